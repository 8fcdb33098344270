//! The parser under test, what it can answer, and the ways in which that can be wrong.

use std::fmt;

use crate::base::diagnostic::Result;
use crate::parser::oracle::Validity;

/// What a parser did with a text. Each message is whatever it said.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub enum Response {
    Accept,
    Reject(String),
    /// It failed, but not with a syntax error.
    OtherError(String),
    /// It parsed the text, and a property of the user's does not hold.
    Fail(String),
    Crash(String),
    Hang,
}

impl Response {
    /// The response of a parser that says only whether it accepts.
    pub fn of_verdict(accepts: bool) -> Self {
        if accepts { Self::Accept } else { Self::Reject(String::new()) }
    }

    pub fn message(&self) -> &str {
        match self {
            Self::Reject(message)
            | Self::OtherError(message)
            | Self::Fail(message)
            | Self::Crash(message) => message,
            Self::Accept | Self::Hang => "",
        }
    }

    /// Whether the parser died of a signal. The first line of a crash is our own, and says so.
    #[cfg(feature = "cli")]
    pub fn is_by_signal(&self) -> bool {
        let Self::Crash(message) = self else { return false };
        let first = message.lines().next().unwrap_or("");
        first.starts_with("signal ")
            || (first.starts_with("exit code ") && first.contains(": signal "))
    }

    /// Whether the parser took the text for a sentence.
    pub fn has_parsed(&self) -> bool {
        matches!(self, Self::Accept | Self::Fail(_))
    }

    /// What is wrong with this response to a text, if anything.
    ///
    /// Another error on an invalid text proves nothing: the parser may have stopped at it first.
    pub fn failure(&self, validity: Validity) -> Option<Failure> {
        match (self, validity) {
            (Self::Crash(_), _) => Some(Failure::Crash),
            (Self::Hang, _) => Some(Failure::Hang),
            (Self::Reject(_), Validity::Valid) => Some(Failure::RejectsValid),
            (Self::Accept | Self::Fail(_), Validity::Invalid) => Some(Failure::AcceptsInvalid),
            (Self::Fail(_), _) => Some(Failure::Property),
            _ => None,
        }
    }
}

/// A way in which a parser is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Failure {
    /// It panics, dies of a signal, or ends with its language's report of a fault.
    Crash,
    /// It does not answer in time.
    Hang,
    /// It rejects a sentence of the grammar.
    RejectsValid,
    /// It accepts a text that is no sentence.
    AcceptsInvalid,
    /// It parses a text, and reports that a property such as a round trip does not hold.
    Property,
}

impl Failure {
    pub(crate) const ALL: [Self; 5] =
        [Self::Crash, Self::Hang, Self::RejectsValid, Self::AcceptsInvalid, Self::Property];
}

/// The name in JSON.
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["crash", "hang", "rejects-valid", "accepts-invalid", "property"][*self as usize])
    }
}

/// How long to wait for an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    /// The user's time-out.
    Full,
    /// Well beyond the slowest answer so far. Such a hang is only a likely one.
    Short,
}

/// A parser under test. An `Err` means that it could not be run, and ends the job.
pub trait Subject {
    fn run(&mut self, input: &[u8]) -> Result<Response>;

    /// The responses to several inputs, in order. They end with the first hang. `meanwhile` is
    /// called once, and if possible while the parser works.
    fn run_all(&mut self, inputs: &[&[u8]], meanwhile: &mut dyn FnMut()) -> Result<Vec<Response>> {
        meanwhile();
        inputs.iter().map(|input| self.run(input)).collect()
    }

    /// How many inputs it is worth handing over at once.
    fn most_at_once(&self) -> usize {
        64
    }

    /// Whether a hang can be ended.
    fn has_timeout(&self) -> bool {
        false
    }

    fn set_patience(&mut self, _: Patience) {}

    /// Makes sure that each response so far was the one to its own input.
    fn check_in_step(&mut self) -> Result<()> {
        Ok(())
    }

    /// Whether an `Err` has put the earlier responses in doubt.
    #[cfg(feature = "cli")]
    fn has_broken_protocol(&self) -> bool {
        false
    }
}
