//! A text taken apart: its lexemes, and its tree or its first error.

use std::ops::Range;
use std::sync::OnceLock;

use super::edit_kind::EditKinds;
use super::tree::Tree;
use crate::base::choices::stable_hash;
use crate::grammar::{RuleId, Terminal};
use crate::parser::earley::Forks;
use crate::parser::oracle::Validity;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LexemeKind {
    Token(Terminal),
    /// Skipped text, with the index of its lexical rule where that is known.
    Gap(Option<usize>),
    /// Text that does not lex.
    Junk,
    /// The end of the text.
    End,
}

impl LexemeKind {
    /// One bit of a word, which other kinds may share.
    pub fn bit(self) -> u64 {
        1 << if let Self::Token(token) = self { token.0 % 63 } else { 63 }
    }
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub range: Range<usize>,
    /// The index of its own token, or else of the next.
    pub token: usize,
}

/// One character of a text, or its end.
#[derive(Clone, Copy, Debug)]
pub struct Site<'a> {
    pub example: &'a Example,
    pub lexeme: &'a Lexeme,
    pub at: usize,
}

/// The first character of an invalid text that no sentence has there.
#[derive(Clone, Debug)]
pub struct FirstError {
    pub at: usize,
    /// The token that cannot stand, or the part of one that has been read.
    pub lexeme: Lexeme,
    /// The tokens that could stand in its place, in order.
    pub expected: Vec<Terminal>,
    /// Inside a token, the ASCII characters that could go on with it.
    pub continuations: String,
}

impl FirstError {
    /// The same for two errors at which the same was expected and the same came.
    pub fn signature(&self) -> (LexemeKind, u64, u64) {
        (self.lexeme.kind, self.expected_hash(), stable_hash(self.continuations.as_bytes()))
    }

    pub fn expected_hash(&self) -> u64 {
        let bytes: Vec<_> = self.expected.iter().flat_map(|token| token.0.to_le_bytes()).collect();
        stable_hash(&bytes)
    }
}

#[derive(Clone, Debug)]
pub struct Example {
    pub text: String,
    pub validity: Validity,
    /// All of the text in order, and last its end.
    pub lexemes: Vec<Lexeme>,
    pub tokens: Vec<Terminal>,
    /// The bytes of each token.
    pub ranges: Vec<Range<usize>>,
    /// At the offset of each character, a hash of what could go on with its lexeme after it.
    pub states: Vec<u32>,
    /// The [`LexemeKind::bit`] of each lexeme.
    pub kinds: u64,
    pub tree: Option<Tree>,
    pub forks: Forks,
    pub error: Option<FirstError>,
    /// The edits that mend it, once they have been asked for.
    pub fixes: OnceLock<EditKinds>,
}

impl Example {
    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.lexemes.iter().flat_map(|lexeme| self.sites_of(lexeme))
    }

    pub fn sites_of<'a>(&'a self, lexeme: &'a Lexeme) -> impl Iterator<Item = Site<'a>> {
        let Range { start, end } = lexeme.range;
        let offsets = (start..end.max(start + 1)).filter(|&at| self.text.is_char_boundary(at));
        offsets.map(move |at| Site { example: self, lexeme, at })
    }

    /// The rules of its tree, if it has one.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.tree.iter().flat_map(|tree| &tree.nodes).map(|node| node.rule)
    }

    /// Whether two texts have the same first error, after the same token.
    pub fn has_error_of(&self, other: &Self) -> bool {
        let error = |own: &Self| {
            let error = own.error.as_ref()?;
            let before = error.lexeme.token.checked_sub(1).and_then(|token| own.tokens.get(token));
            Some((error.signature(), before.copied()))
        };
        error(self).is_some() && error(self) == error(other)
    }

    pub fn error_site(&self) -> Option<Site<'_>> {
        self.error.as_ref().map(|error| Site { example: self, lexeme: &error.lexeme, at: error.at })
    }

    /// The bytes of some tokens, with the gaps between them.
    pub fn bytes_of(&self, tokens: &Range<usize>) -> Range<usize> {
        let start = self.ranges.get(tokens.start).map_or(self.text.len(), |first| first.start);
        start..if tokens.is_empty() { start } else { self.ranges[tokens.end - 1].end }
    }

    /// The bytes of the character at an offset.
    pub fn character_at(&self, at: usize) -> Range<usize> {
        at..at + self.text[at..].chars().next().map_or(0, char::len_utf8)
    }
}
