//! A child in a process group of its own, so that nothing it starts outlives it.

use std::io::{PipeReader, Read};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::watch;
use crate::base::diagnostic::{Diagnostic, Error, Result};

/// Of a program's output, about this much is kept from the start and as much from the end.
const KEPT: usize = 16 << 10;

pub enum Ending {
    Exit(i32),
    Signal(String),
    TimedOut,
}

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Self {
        // On Windows a crash is an exit code with the high bit set.
        let name = || status.to_string().trim_end_matches(" (core dumped)").replacen(':', "", 1);
        status.code().filter(|&code| code >= 0).map_or_else(|| Self::Signal(name()), Self::Exit)
    }
}

/// A thread that reads the output of one process after another. Starting one for each process
/// would cost a good part of what starting the process does.
pub struct Collector {
    pipes: Sender<PipeReader>,
    output: Arc<Mutex<Vec<u8>>>,
    /// Is told when a pipe has closed.
    drained: Receiver<()>,
}

fn lock(output: &Mutex<Vec<u8>>) -> MutexGuard<'_, Vec<u8>> {
    output.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Collector {
    pub fn new() -> Self {
        let ((pipes, given), (done, drained)) = (mpsc::channel::<PipeReader>(), mpsc::channel());
        let collector = Self { pipes, output: Arc::default(), drained };
        let output = collector.output.clone();
        std::thread::spawn(move || {
            let mut buffer = [0; 8192];
            for mut pipe in given {
                while let Ok(length @ 1..) = pipe.read(&mut buffer) {
                    let mut output = lock(&output);
                    output.extend_from_slice(&buffer[..length]);
                    let surplus = output.len().saturating_sub(2 * KEPT);
                    if surplus > 0 {
                        output.drain(KEPT..KEPT + surplus);
                    }
                }
                _ = done.send(());
            }
        });
        collector
    }

    /// Forgets the output so far.
    pub fn clear(&self) {
        lock(&self.output).clear();
    }

    /// The output of a process that has ended.
    fn take(&mut self) -> String {
        let is_drained = self.drained.recv_timeout(Duration::from_millis(500)).is_ok();
        let output = std::mem::take(&mut *lock(&self.output));
        if !is_drained {
            // A process that has left the group may hold the pipe open for good.
            *self = Self::new();
        }
        String::from_utf8_lossy(&output).trim().to_owned()
    }
}

pub struct Process(Child);

impl Process {
    /// Standard error goes to the collector, and standard output too unless it is given a place.
    pub fn start(
        mut command: Command,
        stdout: Option<Stdio>,
        collector: &Collector,
    ) -> Result<Self> {
        let name = command.get_program().to_string_lossy().into_owned();
        let cannot = |error| cannot_run(&name, &error);
        let (reader, writer) = std::io::pipe().map_err(cannot)?;
        let stdout = match stdout {
            Some(own) => own,
            None => writer.try_clone().map_err(cannot)?.into(),
        };
        command.stdout(stdout).stderr(writer);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let process = Self(command.spawn().map_err(cannot)?);
        drop(command);
        watch::add(process.0.id())?;
        _ = collector.pipes.send(reader);
        Ok(process)
    }

    pub fn take_stdin(&mut self) -> Option<ChildStdin> {
        self.0.stdin.take()
    }

    /// Waits for the program, or ends it at the time-out. Gives how it ended and what it wrote.
    pub fn finish(
        mut self,
        timeout: Duration,
        collector: &mut Collector,
    ) -> Result<(Ending, String)> {
        let leader = self.0.id();
        watch::set_timeout(leader, timeout);
        let status = self
            .0
            .wait()
            .map_err(|error| Error::new(format!("cannot wait for the program: {error}")))?;
        watch::kill_group(leader);
        let timed_out = watch::remove(leader)?;
        Ok((if timed_out { Ending::TimedOut } else { status.into() }, collector.take()))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if !matches!(self.0.try_wait(), Ok(Some(_))) {
            watch::kill_group(self.0.id());
            _ = self.0.wait();
        }
        _ = watch::remove(self.0.id());
    }
}

fn cannot_run(name: &str, error: &std::io::Error) -> Error {
    let message = Diagnostic::error(format!("cannot run `{name}`: {error}"));
    Error::from(if name.contains(' ') {
        message.help("no shell is involved: give the program and its arguments as separate words")
    } else if !name.contains('/') && std::path::Path::new(name).is_file() {
        message.help(format!("a program in this folder is `./{name}`"))
    } else {
        message
    })
}
