//! What came of a campaign.

use super::counts::Counts;
use super::coverage::RuleShare;
use super::subject::Response;
use super::triage::{Failing, Finding};
use crate::base::diagnostic::Error;

/// Why a campaign ended.
#[derive(Clone, Debug)]
pub enum Stop {
    Budget,
    /// Every text that the generator finds has run.
    Exhausted,
    /// With what it said of a short sentence.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    RejectsEverything(Vec<u8>, Response),
    /// The parser could not be run, or the user interrupted.
    Trouble(Error),
}

#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Outcome {
    pub stop: Stop,
    pub counts: Counts,
    pub rules: RuleShare,
    pub findings: Vec<Finding>,
    /// For each known difference the failures that it explains, or `None` if it no longer happens.
    pub known: Vec<Option<usize>>,
    pub unexplained: usize,
    /// The shortest few of them.
    pub unexplained_kept: Vec<Failing>,
    /// The cases that were drawn again, since they held the culprit of a hang.
    pub passed_over: usize,
}

impl Outcome {
    pub fn known_failures(&self) -> usize {
        self.known.iter().flatten().sum()
    }

    #[cfg(feature = "cli")]
    pub fn failures(&self) -> usize {
        let explained: usize = self.findings.iter().map(|finding| finding.cases).sum();
        explained + self.known_failures() + self.unexplained
    }

    pub fn has_failed(&self) -> bool {
        !self.findings.is_empty() || self.unexplained > 0
    }
}
