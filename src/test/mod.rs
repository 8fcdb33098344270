//! A user's parser as one more parser: a closure or a command, held to the oracle on real text.

mod campaign;
mod cause;
mod closure;
#[cfg(feature = "cli")]
pub mod command;
mod feed;

pub use campaign::{Campaign, Counts, Finding, Options, Stop};
pub use cause::complaint;
pub use closure::Closure;

use std::fmt;

use crate::base::diagnostic::Result;
use crate::oracle::Validity;

/// What a parser did with a text. Each message is whatever it said.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Response {
    Accept,
    Reject(String),
    /// It failed, but not with a syntax error.
    OtherError(String),
    Crash(String),
    Hang,
}

impl Response {
    pub fn message(&self) -> &str {
        match self {
            Self::Reject(message) | Self::OtherError(message) | Self::Crash(message) => message,
            Self::Accept | Self::Hang => "",
        }
    }

    /// What is wrong with this response to a text, if anything.
    ///
    /// Another error on an invalid text proves nothing: the parser may have stopped at it first.
    pub fn failure(&self, validity: Validity) -> Option<Failure> {
        match (self, validity) {
            (Self::Crash(_), _) => Some(Failure::Crash),
            (Self::Hang, _) => Some(Failure::Hang),
            (Self::Reject(_), Validity::Valid) => Some(Failure::RejectsValid),
            (Self::Accept, Validity::Invalid) => Some(Failure::AcceptsInvalid),
            _ => None,
        }
    }
}

/// A way in which a parser is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Failure {
    /// It panics, or dies of a signal.
    Crash,
    /// It does not answer in time.
    Hang,
    /// It rejects a sentence of the grammar.
    RejectsValid,
    /// It accepts a text that is no sentence.
    AcceptsInvalid,
}

/// The name in JSON.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["crash", "hang", "rejects-valid", "accepts-invalid"][*self as usize])
    }
}

/// A parser under test. An `Err` means that it could not be run, and ends the job.
pub trait Subject {
    fn run(&mut self, input: &[u8]) -> Result<Response>;

    /// The responses to several inputs, in order. They end with the first hang.
    fn run_all(&mut self, inputs: &[&[u8]]) -> Result<Vec<Response>> {
        let mut responses = Vec::new();
        for input in inputs {
            responses.push(self.run(input)?);
            if responses.last() == Some(&Response::Hang) {
                break;
            }
        }
        Ok(responses)
    }
}
