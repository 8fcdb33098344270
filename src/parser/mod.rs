//! The parsers: predictive, shift-reduce and Earley.

pub mod descent;
pub mod earley;
#[cfg(feature = "cli")]
pub mod explain;
pub mod ll;
mod llk;
mod loop_guard;
pub mod lr;
pub mod oracle;
mod table_parser;
pub mod table_text;
mod tables;
#[cfg(test)]
mod tests;
#[cfg(feature = "cli")]
pub mod token_names;
mod trace;

use std::fmt;

pub use llk::Lookahead;
pub use table_parser::{Recognizer, TableParser};
pub use tables::Tables;
pub use trace::Step;

use crate::grammar::{RuleId, Terminal};

/// A kind of parse table, and the class of grammars for which it has no conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Predictive, with one token of lookahead.
    Ll1,
    /// Shift-reduce without lookahead.
    Lr0,
    /// LR(0) states that reduce on FOLLOW sets.
    Slr,
    /// LR(0) states with exact lookaheads, as yacc builds them.
    Lalr,
    /// Canonical LR(1).
    Lr1,
}

impl Kind {
    pub(crate) const ALL: [Self; 5] = [Self::Ll1, Self::Lr0, Self::Slr, Self::Lalr, Self::Lr1];

    /// The name on the command line and in JSON.
    pub(crate) fn key(self) -> &'static str {
        ["ll1", "lr0", "slr", "lalr", "lr1"][self as usize]
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["LL(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][*self as usize])
    }
}

/// What a parser made of some tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Accept,
    /// An error at the token with this index. The number of tokens means the end of the input.
    Reject(usize),
    /// A resolved table goes round for ever at this token without reading it.
    Loop(usize),
}

impl Verdict {
    pub fn accepts(self) -> bool {
        self == Self::Accept
    }

    pub fn position(self) -> Option<usize> {
        match self {
            Self::Accept => None,
            Self::Reject(position) | Self::Loop(position) => Some(position),
        }
    }
}

/// A cell of a table: a state or a nonterminal, and a lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    pub row: u32,
    pub lookahead: Terminal,
}

/// What a table-driven parser does in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    Shift(lr::State),
    /// Reduce by a rule, or in a predictive parser expand by it.
    Apply(RuleId),
    /// With a written augmentation, by that rule.
    Accept(Option<RuleId>),
    /// A predictive parser finds the terminal on its stack in the input.
    Match,
    Error,
}

/// Watches a table-driven parser. The unit type watches nothing, and costs nothing.
pub trait Observer {
    /// The parser looks at a cell, with `position` tokens read.
    #[inline]
    fn consult(&mut self, _cell: Cell, _position: usize) {}

    /// The parser expands or reduces by a rule.
    #[inline]
    fn apply(&mut self, _rule: RuleId) {}
}

impl Observer for () {}

/// Collects the rules applied.
impl Observer for Vec<RuleId> {
    #[inline]
    fn apply(&mut self, rule: RuleId) {
        self.push(rule);
    }
}

/// Collects the cells consulted.
impl Observer for Vec<(Cell, usize)> {
    fn consult(&mut self, cell: Cell, position: usize) {
        self.push((cell, position));
    }
}
