//! The parsers: predictive, shift-reduce, Earley, and the matcher of parsing expressions.

mod action;
pub mod descent;
pub mod earley;
#[cfg(feature = "cli")]
pub mod explain;
mod kind;
pub mod ll;
mod llk;
mod loop_guard;
pub mod lr;
pub mod oracle;
pub mod peg;
mod table_parser;
pub mod table_text;
mod tables;
#[cfg(test)]
mod tests;
#[cfg(feature = "cli")]
pub mod token_names;
mod trace;

pub use action::{Action, Cell, Observer, Verdict};
pub use kind::Kind;
pub use llk::Lookahead;
pub use table_parser::{Recognizer, TableParser};
pub use tables::Tables;
pub use trace::Step;

use crate::grammar::RuleId;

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
