//! One process for many inputs, which are sent ahead of their answers.
//!
//! When the process dies or hangs with several inputs before it, which one did that is not sure:
//! it may have read ahead, or held back answers. So those inputs are sent again, one at a time.

use std::time::Duration;

use super::program::{Clock, Program};
use super::server::Server;
use crate::base::diagnostic::Result;
use crate::test::subject::{Patience, Response, Subject};

/// At the start, and after a crash or a hang, so many inputs in a row are sent one at a time.
const ONE_AT_A_TIME: usize = 16;
const MOST_AT_ONCE: usize = 1024;
/// How long to listen for an answer too many.
const SURPLUS_WAIT: Duration = Duration::from_millis(20);

/// Whether the server can take an input before it has answered the last.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SendingAhead {
    Untried,
    Works,
    /// It loses what it has read ahead, as one does that makes a new buffer for each input.
    Fails,
}

pub struct Batch {
    program: Program,
    clock: Clock,
    server: Option<Server>,
    sending_ahead: SendingAhead,
    /// The answers since the server was started.
    answered: usize,
    has_broken_protocol: bool,
}

impl Batch {
    pub fn new(program: Program, clock: Clock) -> Self {
        Self {
            program,
            clock,
            server: None,
            sending_ahead: SendingAhead::Untried,
            answered: 0,
            has_broken_protocol: false,
        }
    }

    /// Sends some inputs at once. The responses end with the one at which the server fell silent,
    /// which is then gone.
    fn exchange(&mut self, inputs: &[&[u8]], meanwhile: &mut dyn FnMut()) -> Result<Vec<Response>> {
        let mut server = self.server.take().map_or_else(|| Server::start(&self.program), Ok)?;
        server.send(inputs).inspect_err(|_| self.has_broken_protocol = true)?;
        meanwhile();
        let mut responses = Vec::with_capacity(inputs.len());
        while responses.len() < inputs.len() {
            let answer = server.answer(&self.program, &mut self.clock);
            match answer.inspect_err(|_| self.has_broken_protocol = true)? {
                Ok(response) => responses.push(response),
                Err(silence) => {
                    self.answered = 0;
                    responses.push(server.finish(silence, &self.clock)?);
                    return Ok(responses);
                }
            }
        }
        self.answered += inputs.len();
        self.server = Some(server);
        Ok(responses)
    }

    /// The responses to the first few of some inputs, at least one.
    fn run_ahead(
        &mut self,
        inputs: &[&[u8]],
        meanwhile: &mut dyn FnMut(),
    ) -> Result<Vec<Response>> {
        let mut responses = self.exchange(inputs, meanwhile)?;
        if self.server.is_some() {
            self.sending_ahead = SendingAhead::Works;
            return Ok(responses);
        }
        let (silent_at, ending) = (responses.len() - 1, responses.pop());
        if self.sending_ahead == SendingAhead::Untried {
            responses.clear();
        }
        for input in &inputs[responses.len()..] {
            responses.push(self.run(input)?);
            if self.server.is_none() {
                return Ok(responses);
            }
        }
        match (self.sending_ahead, ending) {
            (SendingAhead::Untried, _) => self.sending_ahead = SendingAhead::Fails,
            // It took earlier inputs to bring this crash about, and it must not be lost for that.
            (_, Some(crash @ Response::Crash(_))) => responses[silent_at] = crash,
            _ => {}
        }
        Ok(responses)
    }
}

impl Subject for Batch {
    fn run(&mut self, input: &[u8]) -> Result<Response> {
        Ok(self.exchange(&[input], &mut || {})?.swap_remove(0))
    }

    fn run_all(&mut self, inputs: &[&[u8]], meanwhile: &mut dyn FnMut()) -> Result<Vec<Response>> {
        let (mut responses, mut meanwhile) = (Vec::with_capacity(inputs.len()), Some(meanwhile));
        let mut once = || meanwhile.take().into_iter().for_each(|work| work());
        while responses.len() < inputs.len() && responses.last() != Some(&Response::Hang) {
            let rest = &inputs[responses.len()..];
            if self.answered < ONE_AT_A_TIME
                || self.sending_ahead == SendingAhead::Fails
                || rest.len() == 1
            {
                responses.push(self.run(rest[0])?);
            } else {
                responses.extend(self.run_ahead(&rest[..rest.len().min(MOST_AT_ONCE)], &mut once)?);
            }
        }
        once();
        Ok(responses)
    }

    fn most_at_once(&self) -> usize {
        MOST_AT_ONCE
    }

    fn has_timeout(&self) -> bool {
        true
    }

    fn set_patience(&mut self, patience: Patience) {
        self.clock.patience = patience;
    }

    fn check_in_step(&mut self) -> Result<()> {
        let checked =
            self.server.as_mut().map_or(Ok(()), |server| server.check_in_step(SURPLUS_WAIT));
        checked.inspect_err(|_| self.has_broken_protocol = true)
    }

    fn has_broken_protocol(&self) -> bool {
        self.has_broken_protocol
    }
}
