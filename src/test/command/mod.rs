//! Any program as the parser under test. No shell is involved.

mod batch;
mod process;

use std::ffi::OsString;
use std::fs::File;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use regex::Regex;
use tempfile::TempDir;

use super::{Response, Subject};
use crate::base::budget::in_parallel;
use crate::base::diagnostic::{Error, Result};
use batch::Server;
use process::Process;

/// How to run a program, and how to read its answer.
#[derive(Clone, Debug)]
pub struct Program {
    /// The program and its arguments, in which `{}` stands for a file with the input.
    pub words: Vec<OsString>,
    pub timeout: Duration,
    /// A failure whose output does not match this is not a syntax error.
    pub reject_pattern: Option<Regex>,
    /// Keep one process alive, and speak the batch protocol to it.
    pub batch: bool,
    /// The name of the file that `{}` stands for.
    pub file_name: OsString,
}

impl Program {
    pub fn takes_file(&self) -> bool {
        self.words.iter().skip(1).any(|word| word.to_string_lossy().contains("{}"))
    }

    fn rejection(&self, message: String) -> Response {
        if self.reject_pattern.as_ref().is_none_or(|pattern| pattern.is_match(&message)) {
            Response::Reject(message)
        } else {
            Response::OtherError(message)
        }
    }
}

/// Runs a program on several threads.
pub struct Command {
    program: Program,
    workers: Vec<Worker>,
}

struct Worker {
    /// Declared before the folder, so that the process ends before its folder goes.
    server: Option<Server>,
    file: PathBuf,
    folder: TempDir,
}

impl Command {
    /// From here on, an interrupt ends every process that was started, and then the job.
    pub fn new(program: Program, jobs: NonZeroUsize) -> Result<Self> {
        process::end_all_on_interrupt();
        let worker = |_| {
            let folder = tempfile::Builder::new()
                .prefix("sentential-")
                .tempdir()
                .map_err(|error| Error::new(format!("cannot make a temporary folder: {error}")))?;
            Ok(Worker { server: None, file: folder.path().join(&program.file_name), folder })
        };
        let workers =
            (0..if program.batch { 1 } else { jobs.get() }).map(worker).collect::<Result<_>>()?;
        Ok(Self { program, workers })
    }
}

impl Worker {
    fn run(&mut self, program: &Program, input: &[u8]) -> Result<Response> {
        if program.batch {
            return Server::ask(&mut self.server, program, input);
        }
        let failed = |error| {
            Error::new(format!("cannot write the input to {}: {error}", self.file.display()))
        };
        std::fs::write(&self.file, input).map_err(failed)?;
        // A file as standard input cannot block us, as a pipe that the program does not read would.
        let stdin = if program.takes_file() {
            Stdio::null()
        } else {
            File::open(&self.file).map_err(failed)?.into()
        };
        let path = self.file.to_string_lossy();
        let fill = |(at, word): (usize, &OsString)| {
            word.to_str()
                .filter(|_| at > 0)
                .map_or(word.clone(), |word| word.replace("{}", &path).into())
        };
        let process = Process::start(
            &program.words.iter().enumerate().map(fill).collect::<Vec<_>>(),
            stdin,
            None,
        )?;
        let (ending, output) = process.finish(program.timeout)?;
        // The folder's name differs from run to run, and the report must not.
        let output = output
            .replace(&format!("{}{}", self.folder.path().display(), std::path::MAIN_SEPARATOR), "");
        Ok(match ending {
            process::Ending::Exit(0) => Response::Accept,
            process::Ending::Exit(code)
                if output.is_empty() && program.reject_pattern.is_none() =>
            {
                Response::Reject(format!("exit code {code}"))
            }
            process::Ending::Exit(_) => program.rejection(output),
            process::Ending::Signal(name) => Response::Crash(format!("{name}\n{output}")),
            process::Ending::TimedOut => Response::Hang,
        })
    }
}

impl Subject for Command {
    fn run(&mut self, input: &[u8]) -> Result<Response> {
        self.workers[0].run(&self.program, input)
    }

    fn run_all(&mut self, inputs: &[&[u8]]) -> Result<Vec<Response>> {
        let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(inputs.len()));
        let work = |worker: &mut Worker| {
            let mut done = Vec::new();
            while let Some(at) = Some(next.fetch_add(1, Ordering::Relaxed))
                .filter(|&at| at < end.load(Ordering::Relaxed))
            {
                let response = worker.run(&self.program, inputs[at]);
                if matches!(response, Ok(Response::Hang) | Err(_)) {
                    end.fetch_min(at + 1, Ordering::Relaxed);
                }
                done.push((at, response));
            }
            done
        };
        let mut done: Vec<_> = in_parallel(&mut self.workers, work).into_iter().flatten().collect();
        done.sort_by_key(|&(at, _)| at);
        done.into_iter().take(end.into_inner()).map(|(_, response)| response).collect()
    }
}
