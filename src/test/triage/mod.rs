//! Sorts failures by their causes, without a look inside the parser.
//!
//! A failure that no cause explains is shrunk, and its *culprit* is learnt from variants of the
//! shrunk text. It joins an earlier cause if no passing text holds what the two have in common.
//! Other failures are explained by the culprits that they hold. A sample of them run again with
//! those culprits repaired, so that a common cause hides no other.

mod analyze;
mod cause;
mod class;
mod count;
mod culprit;
mod edit_kind;
mod example;
mod fact;
mod grouping;
mod keyword;
mod learn;
mod mend;
mod probe;
mod prune;
mod reduce;
mod repair;
mod site;
mod study;
mod symptom;
mod tree;
mod variants;

pub use count::{Finding, Triage};
pub use reduce::Failing;
#[cfg(feature = "cli")]
pub use reduce::reduce;
