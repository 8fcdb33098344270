//! One process that speaks the batch protocol.
//!
//! It is sent a line with the input's length in bytes, and then the input. It answers with one
//! line: `accept`, `reject`, `error` or `fail`, and after a space any message.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::process::{Collector, Ending, Process};
use super::program::{Clock, Program};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::test::subject::Response;

const LONGEST_ANSWER: usize = 1 << 20;
/// While many answers are due they are fetched only this often, since to wake a reader for each
/// would cost the server more than most answers do.
const FETCH_PAUSE: Duration = Duration::from_micros(300);

pub struct Server {
    process: Process,
    errors: Collector,
    requests: Sender<Vec<u8>>,
    output: Receiver<Vec<u8>>,
    expects_many: Arc<AtomicBool>,
    /// What it has written, of which the bytes before `taken` have been read as answers.
    written: Vec<u8>,
    taken: usize,
    has_answered: bool,
}

/// Why no answer came.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Silence {
    TimedOut,
    Ended,
}

fn broken(what: &str) -> Error {
    let help = "with --batch, read a line with a length and then that many bytes, answer `accept` or `reject` on one line, and flush";
    Diagnostic::error(format!("the command {what}")).help(help).into()
}

impl Server {
    /// Writing and reading have a thread each, so that a stuck program cannot block the caller.
    pub fn start(program: &Program) -> Result<Self> {
        let (mut reader, writer) =
            std::io::pipe().map_err(|error| Error::new(format!("cannot make a pipe: {error}")))?;
        let (mut command, errors) = (Command::new(&program.words[0]), Collector::new());
        command.args(&program.words[1..]).stdin(Stdio::piped());
        // Otherwise this sanitizer goes on after a fault, and no answer tells of it.
        if std::env::var_os("UBSAN_OPTIONS").is_none() {
            command.env("UBSAN_OPTIONS", "halt_on_error=1");
        }
        let mut process = Process::start(command, Some(writer.into()), &errors)?;
        let (requests, requested) = mpsc::channel::<Vec<u8>>();
        if let Some(mut stdin) = process.take_stdin() {
            std::thread::spawn(move || {
                requested.iter().try_for_each(|request| stdin.write_all(&request))
            });
        }
        let (wrote, output) = mpsc::sync_channel(256);
        let expects_many = Arc::<AtomicBool>::default();
        let pauses = expects_many.clone();
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer)
                && wrote.send(buffer[..length].to_vec()).is_ok()
            {
                if pauses.load(Ordering::Relaxed) {
                    std::thread::sleep(FETCH_PAUSE);
                }
            }
        });
        let (written, taken, has_answered) = Default::default();
        Ok(Self { process, errors, requests, output, expects_many, written, taken, has_answered })
    }

    pub fn send(&mut self, inputs: &[&[u8]]) -> Result<()> {
        self.check_in_step(Duration::ZERO)?;
        self.errors.clear();
        self.expects_many.store(inputs.len() > 1, Ordering::Relaxed);
        let mut request = Vec::new();
        for input in inputs {
            _ = writeln!(request, "{}", input.len());
            request.extend_from_slice(input);
        }
        // If it has stopped reading, the wait for its answer finds out why.
        _ = self.requests.send(request);
        Ok(())
    }

    /// Refuses a server that writes, within `wait`, an answer that nobody asked for. Each later
    /// answer would be taken for that of another input.
    pub fn check_in_step(&mut self, wait: Duration) -> Result<()> {
        self.written.extend(self.output.recv_timeout(wait).unwrap_or_default());
        let surplus = String::from_utf8_lossy(&self.written[self.taken..]);
        if surplus.is_empty() || !self.has_answered {
            return Ok(());
        }
        let line: String = surplus.lines().next().unwrap_or("").chars().take(80).collect();
        Err(Diagnostic::error(format!("the command answered twice: {line:?} is one line too many"))
            .help("write exactly one line for each input, with no line break in its message, and all else to standard error")
            .into())
    }

    /// The next answer.
    pub fn answer(
        &mut self,
        program: &Program,
        clock: &mut Clock,
    ) -> Result<Result<Response, Silence>> {
        let (mut searched, mut started) = (self.taken, None);
        let end = loop {
            match self.written[searched..].iter().position(|&byte| byte == b'\n') {
                Some(at) => break searched + at + 1,
                None if self.written.len() - self.taken > LONGEST_ANSWER => {
                    break self.written.len();
                }
                None => {}
            }
            self.written.drain(..std::mem::take(&mut self.taken));
            searched = self.written.len();
            let waited = started.get_or_insert_with(Instant::now).elapsed();
            match self.output.recv_timeout(clock.timeout().saturating_sub(waited)) {
                Ok(bytes) => self.written.extend(bytes),
                Err(RecvTimeoutError::Timeout) => return Ok(Err(Silence::TimedOut)),
                Err(RecvTimeoutError::Disconnected) if searched == 0 => {
                    return Ok(Err(Silence::Ended));
                }
                Err(RecvTimeoutError::Disconnected) => break searched,
            }
        };
        if let Some(started) = started {
            clock.record(started.elapsed());
        }
        let line = String::from_utf8_lossy(&self.written[self.taken..end]);
        self.taken = end;
        self.has_answered = true;
        read_answer(line.trim(), program).map(Ok)
    }

    /// Ends a server that has fallen silent, and gives what that means for its input.
    pub fn finish(mut self, silence: Silence, clock: &Clock) -> Result<Response> {
        let timeout = if silence == Silence::TimedOut { Duration::ZERO } else { clock.timeout() };
        let (ending, output) = self.process.finish(timeout, &mut self.errors)?;
        Ok(match ending {
            _ if silence == Silence::TimedOut => Response::Hang,
            Ending::Exit(0) if !self.has_answered => return Err(broken("ended without an answer")),
            Ending::Exit(code) => Response::Crash(format!("exit code {code}\n{output}")),
            Ending::Signal(name) => Response::Crash(format!("{name}\n{output}")),
            Ending::TimedOut => Response::Hang,
        })
    }
}

fn read_answer(line: &str, program: &Program) -> Result<Response> {
    let (word, message) = line.split_once(' ').unwrap_or((line, ""));
    Ok(match word {
        "accept" => Response::Accept,
        "reject" | "error" | "fail" if program.says_crash(message) => {
            Response::Crash(message.to_owned())
        }
        "reject" => program.rejection(message.to_owned()),
        "error" => Response::OtherError(message.to_owned()),
        "fail" => Response::Fail(message.to_owned()),
        _ => {
            return Err(broken(&format!(
                "answered {:?}",
                line.chars().take(80).collect::<String>()
            )));
        }
    })
}
