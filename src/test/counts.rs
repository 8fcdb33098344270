//! The tallies of a run.

use std::collections::BTreeMap;

use super::crash_report::CrashReport;
use super::subject::Response;
use crate::parser::oracle::Validity;

#[derive(Clone, Debug, Default)]
pub struct Counts {
    pub valid: usize,
    pub invalid: usize,
    pub replayed: usize,
    pub accepted: usize,
    pub rejected: usize,
    pub other_errors: usize,
    /// Time-outs that did not happen again.
    pub slow: usize,
    /// The exits by an exception of the program's own, by its type.
    pub exceptions: BTreeMap<String, usize>,
}

impl Counts {
    pub fn record(&mut self, validity: Validity, response: &Response) {
        self.valid += usize::from(validity == Validity::Valid);
        self.invalid += usize::from(validity == Validity::Invalid);
        match response {
            Response::Accept | Response::Fail(_) => self.accepted += 1,
            Response::Reject(_) => self.rejected += 1,
            Response::OtherError(_) => self.other_errors += 1,
            Response::Crash(_) | Response::Hang => return,
        }
        let output = response.message();
        if let Some(exception) = output.contains('\n').then(|| CrashReport::find(output)).flatten()
        {
            *self.exceptions.entry(exception.kind).or_default() += 1;
        }
    }

    pub fn cases(&self) -> usize {
        self.valid + self.invalid
    }
}
