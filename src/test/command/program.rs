//! How to run a user's program, and what the way in which it ends means.

use std::ffi::OsString;
use std::time::Duration;

use regex::Regex;

use super::process::Ending;
use crate::test::crash_report::CrashReport;
use crate::test::subject::{Patience, Response};

/// A shell exits with 128 plus the signal that ended its child. These are the signals of faults.
const SIGNALS: [(i32, &str); 7] = [
    (4, "SIGILL"),
    (5, "SIGTRAP"),
    (6, "SIGABRT"),
    (7, "SIGBUS"),
    (8, "SIGFPE"),
    (10, "SIGBUS or SIGUSR1"),
    (11, "SIGSEGV"),
];

#[derive(Clone, Debug)]
pub struct Program {
    /// The program and its arguments, in which `{}` stands for a file with the input.
    pub words: Vec<OsString>,
    pub timeout: Duration,
    /// A failure whose output does not match this is not a syntax error.
    pub reject_pattern: Option<Regex>,
    /// Output that matches this makes any ending a crash.
    pub crash_pattern: Option<Regex>,
    /// Keep one process alive, and speak the batch protocol to it.
    pub batch: bool,
    /// The name of the file that `{}` stands for.
    pub file_name: OsString,
}

impl Program {
    pub fn takes_file(&self) -> bool {
        self.words.iter().skip(1).any(|word| word.to_string_lossy().contains("{}"))
    }

    pub(super) fn says_crash(&self, output: &str) -> bool {
        self.crash_pattern.as_ref().is_some_and(|pattern| pattern.is_match(output))
    }

    pub(super) fn rejection(&self, message: String) -> Response {
        if self.reject_pattern.as_ref().is_none_or(|pattern| pattern.is_match(&message)) {
            Response::Reject(message)
        } else {
            Response::OtherError(message)
        }
    }

    /// The response of a process that was started for one input.
    pub(super) fn response(&self, ending: Ending, output: String) -> Response {
        let code = match ending {
            Ending::TimedOut => return Response::Hang,
            Ending::Signal(name) => return Response::Crash(format!("{name}\n{output}")),
            Ending::Exit(code) => code,
        };
        if let Some((number, name)) = SIGNALS.iter().find(|(number, _)| 128 + number == code) {
            return Response::Crash(format!(
                "exit code {code}: signal {number} ({name})\n{output}"
            ));
        }
        // A sanitizer may report a fault and let the program go on.
        let is_fault =
            |report: CrashReport| report.is_fault && (code != 0 || report.is_from_sanitizer());
        if self.says_crash(&output) || CrashReport::find(&output).is_some_and(is_fault) {
            Response::Crash(format!("exit code {code}\n{output}"))
        } else if code == 0 {
            Response::Accept
        } else if output.is_empty() && self.reject_pattern.is_none() {
            Response::Reject(format!("exit code {code}"))
        } else {
            self.rejection(output)
        }
    }
}

/// How long to wait for a program, given how long it has taken so far.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub full: Duration,
    pub patience: Patience,
    pub slowest: Option<Duration>,
}

impl Clock {
    pub fn timeout(&self) -> Duration {
        match (self.patience, self.slowest) {
            (Patience::Short, Some(slowest)) => {
                self.full.min(4 * slowest + Duration::from_millis(50))
            }
            _ => self.full,
        }
    }

    /// Takes note of the time that an answer took.
    pub fn record(&mut self, taken: Duration) {
        self.slowest = self.slowest.max(Some(taken));
    }
}
