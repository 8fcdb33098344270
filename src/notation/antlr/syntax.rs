//! An ANTLR file as it is written: its rules, their alternatives and their atoms.

use super::scan::Word;
use super::sets::Set;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::notation::ast::Expr;

#[derive(Clone, Debug)]
pub enum Atom {
    /// A parser rule, a token or a lexer rule.
    Name(String),
    Literal(String),
    Set(Set),
    /// `.`
    Any,
    /// `~`
    Not(Box<Expr<Atom>>),
    End,
}

/// What follows `->` in a lexer rule.
#[derive(Clone, Debug)]
pub struct Command {
    pub(super) name: Word,
    pub(super) argument: Option<Word>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub(super) body: Expr<Atom>,
    /// The body with its code.
    pub(super) span: Span,
    /// `<assoc=right>`
    pub(super) groups_right: bool,
    pub(super) commands: Vec<Command>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub(super) name: Word,
    pub(super) alternatives: Vec<Alternative>,
    pub(super) fragment: bool,
    /// `None` is the default mode.
    pub(super) mode: Option<String>,
    pub(super) case_insensitive: Option<bool>,
    /// The literal that is all of a lexer rule, and so a second name for its token.
    pub(super) literal: Option<String>,
    pub(super) code: Vec<(Code, Span)>,
}

/// Code in the target language, by what ignoring it can do to a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Lexer,
    ParserPredicate,
    ParserAction,
    /// Members, a base class or the arguments of a rule: only other code can use them.
    ParserData,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Lexer,
    Parser,
    Combined,
}

#[derive(Clone, Debug)]
pub struct File {
    pub(super) kind: FileKind,
    pub(super) name: Word,
    pub(super) imports: Vec<Word>,
    pub(super) vocabulary: Option<Word>,
    pub(super) case_insensitive: bool,
    /// Those of `tokens { … }`.
    pub(super) tokens: Vec<Word>,
    pub(super) modes: Vec<String>,
    pub(super) rules: Vec<Rule>,
    /// Code outside the rules.
    pub(super) code: Vec<(Code, Span)>,
    pub(super) notes: Vec<Diagnostic>,
}

pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Rule {
    pub(super) fn is_lexical(&self) -> bool {
        is_token_name(&self.name.text)
    }
}

impl File {
    pub(super) fn absorb(&mut self, other: Self) {
        self.rules.extend(other.rules);
        self.tokens.extend(other.tokens);
        self.modes.extend(other.modes);
        self.code.extend(other.code);
        self.notes.extend(other.notes);
    }

    pub(super) fn take_lexer(&mut self, mut lexer: Self) {
        lexer.rules.retain(Rule::is_lexical);
        // A combined grammar's lexer has tokens for the literals of its parser rules too.
        self.kind = if lexer.kind == FileKind::Combined { lexer.kind } else { self.kind };
        self.case_insensitive = lexer.case_insensitive;
        self.absorb(lexer);
    }
}
