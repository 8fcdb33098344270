//! The differential loop: every parser of a grammar against the derivation and against Earley.
//!
//! `cases` numbers the inputs, `judge` holds the parsers to the oracle on one of them, `run`
//! shares the numbers out among threads, and `findings` shrinks what was found.

mod cases;
#[cfg(feature = "cli")]
mod expected;
mod findings;
mod judge;
mod parser_set;
pub mod peg;
mod run;
mod tally;
#[cfg(test)]
mod tests;

pub use cases::Stage;
#[cfg(feature = "cli")]
pub use expected::Expectation;
pub use findings::Finding;
pub use judge::{Fault, Judge};
pub use parser_set::{ParserId, ParserSet};
pub use run::{Coverage, Options, Outcome, conflict_example, run};
