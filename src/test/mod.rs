//! A user's parser as one more parser: a closure or a command, held to the oracle on real text.

mod campaign;
mod closure;
#[cfg(feature = "cli")]
pub mod command;
#[cfg(feature = "cli")]
pub mod corpus;
mod counts;
mod coverage;
mod crash_report;
mod feed;
mod gist;
mod incremental;
pub mod known;
mod outcome;
mod selection;
mod subject;
mod tally;
mod triage;
#[cfg(feature = "cli")]
mod update;

pub use campaign::{Campaign, DEFAULT_MOST_FINDINGS, Options};
pub use closure::Closure;
pub use counts::Counts;
pub use coverage::{Coverage, RuleShare, Shortfall, Unused};
pub use gist::gist;
pub use incremental::IncrementalTriage;
pub use outcome::{Outcome, Stop};
pub use subject::{Failure, Patience, Response, Subject};
pub use triage::{Failing, Finding, reduce};
#[cfg(feature = "cli")]
pub use update::update_known;
