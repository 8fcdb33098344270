//! What table-driven parsers of either family have in common: cells, actions and verdicts.

use crate::base::id::id;
use crate::grammar::{RuleId, Terminal};

id!(
    /// A state of an LR automaton.
    State
);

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
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub enum Action {
    Shift(State),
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
