//! How text divides into a grammar's terminals.

use super::Terminal;
use super::pattern::{Fragment, Pattern, char_set};
use crate::base::id::{IdVec, id};
use crate::base::source::Span;

id!(
    /// A set of lexical rules that are active together. Lexing starts in mode 0.
    Mode
);

/// What becomes of the text that a rule matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Token(Terminal),
    Skip,
    /// It is the start of whatever matches next.
    More,
    /// It is an error: a token that the grammar does not know.
    Reject,
    /// The real lexer runs code here that was not understood, so no verdict is sure.
    Unread,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Set(Mode),
    Push(Mode),
    /// With no mode to return to, the text is an error.
    Pop,
}

/// Where a lexical rule comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// A directive, a lexer rule or a lexicon file.
    Declared,
    /// A literal in the rules, or the default white space.
    Implied,
    /// A token has no spelling, and its name stands in.
    Placeholder,
}

#[derive(Clone, Debug)]
pub struct LexRule {
    pub pattern: Pattern,
    pub effect: Effect,
    pub mode: Mode,
    pub changes: Vec<ModeChange>,
    pub provenance: Provenance,
    pub span: Option<Span>,
}

impl LexRule {
    pub fn new(pattern: Pattern, effect: Effect, provenance: Provenance) -> Self {
        Self { pattern, effect, mode: Mode::default(), changes: Vec::new(), provenance, span: None }
    }

    /// Skips one space, tab or line break, so that a token such as `'\n'` wins the tie.
    pub fn white_space() -> Self {
        let blanks = char_set([' ', '\t', '\n', '\r'].map(|c| (c, c)));
        Self::new(Pattern::Class(blanks), Effect::Skip, Provenance::Implied)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// The longest match wins, and of equal ones the earlier rule. Empty text is matched only by a
    /// rule that changes the mode, where nothing else matches.
    pub rules: Vec<LexRule>,
    pub fragments: IdVec<Fragment, Pattern>,
    /// Each terminal is one character of a class, no two classes overlap, and nothing is skipped.
    pub character_level: bool,
}

impl Lexicon {
    /// Whether the author described real text, and not just the names of terminals.
    pub fn is_declared(&self) -> bool {
        self.character_level
            || self.rules.iter().any(|rule| rule.provenance == Provenance::Declared)
    }

    /// The tokens that are spelled only by their names.
    pub fn unspelled(&self) -> Vec<Terminal> {
        let having = |placeholder: bool| {
            let rules = self
                .rules
                .iter()
                .filter(move |r| (r.provenance == Provenance::Placeholder) == placeholder);
            rules.filter_map(|rule| {
                if let Effect::Token(token) = rule.effect { Some(token) } else { None }
            })
        };
        let spelled: std::collections::BTreeSet<_> = having(false).collect();
        let unspelled: std::collections::BTreeSet<_> = having(true).collect();
        unspelled.difference(&spelled).copied().collect()
    }
}
