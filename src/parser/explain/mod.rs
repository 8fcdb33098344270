//! Why a table has a conflict, and whether a grammar is ambiguous, shown with sentences.
//!
//! `reach` and `predict` find the shortest input that meets an LR or an LL conflict, and finish it
//! for each action. `unify` looks for one sentence that two of the actions can both finish.
//! Whatever a search finds is replayed on the table (`replay`) before it is believed.

mod ambiguity;
mod conflict;
mod examine;
mod groups;
mod paths;
mod predict;
mod reach;
mod replay;
mod schedule;
mod search;
mod search_grammar;
#[cfg(test)]
mod tests;
mod unify;

pub use ambiguity::{Ambiguity, Finding, Proof, ambiguity};
pub use conflict::{Cause, Conflict};
pub use groups::{Explanation, Group, authors_kind, explain, overview};
pub use replay::{Ambiguous, Example, Fork};

/// The steps that one explanation of a table, or one search for ambiguity, takes by default.
pub const DEFAULT_STEPS: usize = 4_000_000;
