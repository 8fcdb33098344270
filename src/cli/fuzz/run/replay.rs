//! The target on one text at a time, each in a process of its own, which may well not survive it.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use regex::Regex;

use crate::base::choices::Rng;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::fuzz::protocol::{PANICKED, REJECTED, Task};
use crate::generate::Texts;
use crate::lexer::Style;
use crate::test::command::{self, Program};
use crate::test::{Failing, Failure, Gist, Patience, Response, Subject, gist, reduce};

const SHRINK_RUNS: usize = 1000;
/// A parser that has accepted none of this many sentences is taken to reject everything.
const MOST_REFUSALS: usize = 100;

pub struct Replay {
    pub texts: Texts,
    target: Box<dyn Subject>,
    on_larger_stack: Box<dyn Subject>,
}

/// Whether a failure ends the process, as a panic need not.
pub fn is_fatal(failing: &Failing) -> bool {
    match &failing.response {
        Response::Crash(message) => !message.starts_with(&format!("exit code {PANICKED}\n")),
        response => *response == Response::Hang,
    }
}

impl Replay {
    pub fn new(target: &Path, timeout: Duration, texts: Texts) -> Result<Self> {
        let subject = |task: Task| {
            let program = Program {
                words: vec![target.into(), task.argument().into()],
                timeout,
                reject_pattern: Regex::new(&regex::escape(REJECTED)).ok(),
                crash_pattern: Regex::new("(?m)^thread '.* panicked at ").ok(),
                batch: false,
                file_name: "input".into(),
            };
            command::subject(&program, NonZeroUsize::MIN)
        };
        let target = subject(Task::Answer)?;
        let on_larger_stack = subject(Task::AnswerOnLargerStack)?;
        Ok(Self { texts, target, on_larger_stack })
    }

    /// Were such a parser's differences recorded, every later run would pass.
    pub fn check_accepts_something(&mut self) -> Result<()> {
        let (mut texts, mut rng) = (self.texts.clone(), Rng::new(0));
        texts.style = Style::PLAIN;
        texts.most = texts.plan().shortest_length() + 12;
        let mut rejected = None;
        for _ in 0..MOST_REFUSALS {
            let Some(case) = texts.valid(&mut rng) else { break };
            match self.target.run(case.text.as_bytes())? {
                Response::Reject(_) => rejected = Some(case.text),
                _ => return Ok(()),
            }
        }
        let Some(text) = rejected else { return Ok(()) };
        let error = Diagnostic::error(format!(
            "the parser rejects every sentence that was tried, such as {text:?}"
        ));
        Err(error.help("check that the target calls the parser of the grammar's start rule").into())
    }

    /// What is wrong with the parser's response to an input, if anything.
    pub fn failing(&mut self, input: &[u8]) -> Result<Option<Failing>> {
        let response = match self.target.run(input)? {
            // The message is only our own mark.
            Response::Reject(_) => Response::of_verdict(false),
            response => response,
        };
        Ok(Failing::new(input.to_vec(), self.texts.oracle.judge_bytes(input), response))
    }

    /// The simplest input found that fails in the same way.
    pub fn shrink(&mut self, failing: &Failing) -> Result<Option<Failing>> {
        // Shrinking a hang meets many more, so it first tries not to wait for each in full.
        if failing.failure == Failure::Hang {
            self.on_larger_stack.run(b"")?;
            if let Some(shrunk) = self.shrink_with(failing, Patience::Short)? {
                return Ok(Some(shrunk));
            }
        }
        self.shrink_with(failing, Patience::Full)
    }

    fn shrink_with(&mut self, failing: &Failing, patience: Patience) -> Result<Option<Failing>> {
        let fails_saying = |said: &Gist, response: &Response, input: &[u8]| {
            response.failure(failing.validity) == Some(failing.failure)
                && (failing.failure != Failure::Crash || gist(response, input) == *said)
        };
        let said = gist(&failing.response, &failing.input);
        // A sanitizer may report one crash otherwise on another thread's stack.
        let said_on_larger_stack = match failing.failure {
            Failure::Crash => gist(&self.on_larger_stack.run(&failing.input)?, &failing.input),
            _ => said.clone(),
        };
        let is_same = |response: &Response, input: &[u8]| {
            fails_saying(&said_on_larger_stack, response, input)
        };
        let needed = matches!(failing.failure, Failure::RejectsValid | Failure::AcceptsInvalid)
            .then_some(failing.validity);
        self.on_larger_stack.set_patience(patience);
        let subject = &mut *self.on_larger_stack;
        let shrunk =
            reduce(&failing.input, needed, SHRINK_RUNS, &is_same, &mut self.texts, subject)?;
        let Some((input, _)) = shrunk else { return Ok(None) };
        Ok(self.failing(&input)?.filter(|own| fails_saying(&said, &own.response, &own.input)))
    }
}
