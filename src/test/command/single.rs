//! One process for each input, on several threads.

use std::fs::File;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use tempfile::TempDir;

use super::process::{Collector, Process};
use super::program::{Clock, Program};
use crate::base::budget::in_parallel;
use crate::base::diagnostic::{Error, Result};
use crate::test::subject::{Patience, Response, Subject};

pub struct Single {
    program: Program,
    workers: Vec<Worker>,
}

struct Worker {
    collector: Collector,
    clock: Clock,
    file: PathBuf,
    folder: TempDir,
}

impl Single {
    pub fn new(program: Program, clock: Clock, jobs: NonZeroUsize) -> Result<Self> {
        let worker = |_| {
            let folder = tempfile::Builder::new()
                .prefix("sentential-")
                .tempdir()
                .map_err(|error| Error::new(format!("cannot make a temporary folder: {error}")))?;
            let file = folder.path().join(&program.file_name);
            Ok(Worker { collector: Collector::new(), clock, file, folder })
        };
        Ok(Self { workers: (0..jobs.get()).map(worker).collect::<Result<_>>()?, program })
    }
}

impl Worker {
    /// Writes the input, and gives the program's standard input.
    fn prepare(&self, program: &Program, input: &[u8]) -> std::io::Result<Stdio> {
        // Some file systems flush a file that is emptied and written again, so it is cut afterwards.
        let mut file = File::options().write(true).create(true).truncate(false).open(&self.file)?;
        file.write_all(input)?;
        file.set_len(input.len() as u64)?;
        // A file as standard input cannot block us, as a pipe that the program does not read would.
        Ok(if program.takes_file() { Stdio::null() } else { File::open(&self.file)?.into() })
    }

    fn run(&mut self, program: &Program, input: &[u8]) -> Result<Response> {
        let (path, mut command) = (self.file.to_string_lossy(), Command::new(&program.words[0]));
        let stdin = self.prepare(program, input);
        command.stdin(
            stdin.map_err(|error| {
                Error::new(format!("cannot write the input to {path}: {error}"))
            })?,
        );
        for word in &program.words[1..] {
            match word.to_str() {
                Some(word) => command.arg(word.replace("{}", &path)),
                None => command.arg(word),
            };
        }
        let (started, process) = (Instant::now(), Process::start(command, None, &self.collector)?);
        let (ending, output) = process.finish(self.clock.timeout(), &mut self.collector)?;
        // The folder's name differs from run to run, and the report must not.
        let folder = format!("{}{}", self.folder.path().display(), std::path::MAIN_SEPARATOR);
        let response = program.response(ending, output.replace(&folder, ""));
        if response != Response::Hang {
            self.clock.record(started.elapsed());
        }
        Ok(response)
    }
}

impl Subject for Single {
    fn run(&mut self, input: &[u8]) -> Result<Response> {
        self.workers[0].run(&self.program, input)
    }

    fn run_all(&mut self, inputs: &[&[u8]], meanwhile: &mut dyn FnMut()) -> Result<Vec<Response>> {
        meanwhile();
        let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(inputs.len()));
        let work = |worker: &mut Worker| {
            let mut done = Vec::new();
            loop {
                let at = next.fetch_add(1, Ordering::Relaxed);
                if at >= end.load(Ordering::Relaxed) {
                    return done;
                }
                let response = worker.run(&self.program, inputs[at]);
                if matches!(response, Ok(Response::Hang) | Err(_)) {
                    end.fetch_min(at + 1, Ordering::Relaxed);
                }
                done.push((at, response));
            }
        };
        let mut done: Vec<_> = in_parallel(&mut self.workers, work).into_iter().flatten().collect();
        done.sort_by_key(|&(at, _)| at);
        done.into_iter().take(end.into_inner()).map(|(_, response)| response).collect()
    }

    fn has_timeout(&self) -> bool {
        true
    }

    fn set_patience(&mut self, patience: Patience) {
        for worker in &mut self.workers {
            worker.clock.patience = patience;
        }
    }
}
