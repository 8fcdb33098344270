//! What the lexer makes of a text.

use std::ops::Range;

use crate::grammar::Terminal;

/// A text as tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lexed {
    pub tokens: Vec<Terminal>,
    /// The bytes of each token.
    pub ranges: Vec<Range<usize>>,
    /// Where lexing stopped, if no token starts there. It may be the end of the text.
    pub error: Option<usize>,
    /// The real lexer may well go on: a rule was not understood or too costly to follow, a token
    /// has no spelling, or the text ends inside a token made with `more`, which ANTLR drops.
    pub unsure: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub kind: PieceKind,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    Token(Terminal),
    Skipped,
    /// One character with which no token starts.
    Junk,
}
