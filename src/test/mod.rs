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

#[cfg(feature = "cli")]
pub use campaign::DEFAULT_MOST_FINDINGS;
pub use campaign::{Campaign, Options};
pub use closure::Closure;
#[cfg(feature = "cli")]
pub use counts::Counts;
pub use coverage::Shortfall;
#[cfg(feature = "cli")]
pub use coverage::{Coverage, RuleShare, Unused};
#[cfg(feature = "cli")]
pub use gist::{Gist, gist};
pub use incremental::IncrementalTriage;
pub use outcome::{Outcome, Stop};
#[cfg(feature = "cli")]
pub use subject::Patience;
pub use subject::{Failure, Response, Subject};
#[cfg(feature = "cli")]
pub use triage::reduce;
pub use triage::{Failing, Finding};
#[cfg(feature = "cli")]
pub use update::update_known;
