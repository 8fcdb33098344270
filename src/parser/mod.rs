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
#[cfg(feature = "cli")]
mod trace;

#[cfg(feature = "check")]
pub use action::Observer;
pub use action::{Action, Cell, Verdict};
pub use kind::Kind;
pub use llk::Lookahead;
pub use table_parser::{Recognizer, TableParser};
pub use tables::Tables;
#[cfg(feature = "cli")]
pub use trace::Step;
