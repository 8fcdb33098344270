//! One process for many inputs.
//!
//! It is sent a line with the input's length in bytes, and then the input. It answers with one
//! line: `accept`, `reject` or `error`, and after a space any message.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use super::Program;
use super::process::{Ending, Process};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::test::Response;

const LONGEST_ANSWER: u64 = 1 << 20;

pub struct Server {
    process: Process,
    requests: Sender<Vec<u8>>,
    answers: Receiver<String>,
    answered: bool,
}

fn broken(what: String) -> Error {
    let help = "with --batch, read a line with a length and then that many bytes, answer `accept` or `reject` on one line, and flush";
    Diagnostic::error(format!("the command {what}")).help(help).into()
}

impl Server {
    /// Writing and reading have a thread each, so that a stuck program cannot block the caller.
    fn start(program: &Program) -> Result<Self> {
        let (reader, writer) =
            std::io::pipe().map_err(|error| Error::new(format!("cannot make a pipe: {error}")))?;
        let mut process = Process::start(&program.words, Stdio::piped(), Some(writer.into()))?;
        let ((requests, requested), (answer, answers)) =
            (mpsc::channel::<Vec<u8>>(), mpsc::sync_channel(1));
        if let Some(mut stdin) = process.take_stdin() {
            std::thread::spawn(move || {
                requested.iter().try_for_each(|request| stdin.write_all(&request))
            });
        }
        std::thread::spawn(move || {
            let (mut reader, mut line) = (BufReader::new(reader), Vec::new());
            while reader
                .by_ref()
                .take(LONGEST_ANSWER)
                .read_until(b'\n', &mut line)
                .is_ok_and(|length| length > 0)
                && answer.send(String::from_utf8_lossy(&line).trim().to_owned()).is_ok()
            {
                line.clear();
            }
        });
        Ok(Self { process, requests, answers, answered: false })
    }

    /// Asks the server in `slot`, which is started if need be, and taken away if it dies or hangs.
    pub fn ask(slot: &mut Option<Self>, program: &Program, input: &[u8]) -> Result<Response> {
        let server = slot.take().map_or_else(|| Self::start(program), Ok)?;
        server.process.clear_output();
        // If it has stopped reading, the wait for its answer finds out why.
        _ = server.requests.send([format!("{}\n", input.len()).as_bytes(), input].concat());
        let line = match server.answers.recv_timeout(program.timeout) {
            Ok(line) => line,
            Err(RecvTimeoutError::Timeout) => {
                return server.process.finish(Duration::ZERO).map(|_| Response::Hang);
            }
            Err(RecvTimeoutError::Disconnected) => {
                return match server.process.finish(program.timeout)? {
                    (Ending::Exit(0), _) if !server.answered => {
                        Err(broken("ended without an answer".to_owned()))
                    }
                    (Ending::Exit(code), output) => {
                        Ok(Response::Crash(format!("exit code {code}\n{output}")))
                    }
                    (Ending::Signal(name), output) => {
                        Ok(Response::Crash(format!("{name}\n{output}")))
                    }
                    (Ending::TimedOut, _) => Ok(Response::Hang),
                };
            }
        };
        *slot = Some(Self { answered: true, ..server });
        match line.split_once(' ').unwrap_or((&line, "")) {
            ("accept", _) => Ok(Response::Accept),
            ("reject", message) => Ok(program.rejection(message.to_owned())),
            ("error", message) => Ok(Response::OtherError(message.to_owned())),
            _ => Err(broken(format!("answered {:?}", line.chars().take(80).collect::<String>()))),
        }
    }
}
