//! A child in a process group of its own, so that nothing it starts outlives it.

use std::ffi::OsString;
use std::io::Read;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;

use crate::base::diagnostic::{Diagnostic, Error, Result};

/// Of a program's output, about this much is kept from the start and as much from the end.
const KEPT: usize = 16 << 10;

/// The groups that are running, or `None` once the user has interrupted.
static GROUPS: Mutex<Option<Vec<u32>>> = Mutex::new(Some(Vec::new()));

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn end_all_on_interrupt() {
    static HANDLER: Once = Once::new();
    // Without a handler an interrupt still ends this process, which is the best that is left.
    HANDLER.call_once(|| {
        _ = ctrlc::set_handler(|| lock(&GROUPS).take().into_iter().flatten().for_each(kill_group))
    });
}

fn interrupted() -> Error {
    Error::new("interrupted")
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    // The group is gone already when the program has ended and left nothing behind.
    _ = Pid::from_raw(leader as i32).map(|group| kill_process_group(group, Signal::KILL));
}

#[cfg(not(unix))]
fn kill_group(leader: u32) {
    _ = Command::new("taskkill").args(["/F", "/T", "/PID", &leader.to_string()]).output();
}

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

pub struct Process {
    child: Child,
    output: Arc<Mutex<Vec<u8>>>,
    /// Closes when the output does.
    drained: Receiver<()>,
}

impl Process {
    /// Standard error is collected, and standard output too unless it is given a place.
    pub fn start(words: &[OsString], stdin: Stdio, stdout: Option<Stdio>) -> Result<Self> {
        let cannot = |error: std::io::Error| {
            let message =
                Diagnostic::error(format!("cannot run `{}`: {error}", words[0].to_string_lossy()));
            let name = words[0].to_string_lossy();
            Error::from(if name.contains(' ') {
                message.help(
                    "no shell is involved: give the program and its arguments as separate words",
                )
            } else if !name.contains('/') && std::path::Path::new(&words[0]).is_file() {
                message.help(format!("a program in this folder is `./{name}`"))
            } else {
                message
            })
        };
        let (mut reader, writer) = std::io::pipe().map_err(cannot)?;
        let stdout = match stdout {
            Some(own) => own,
            None => writer.try_clone().map_err(cannot)?.into(),
        };
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(stdin).stdout(stdout).stderr(writer);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command.spawn().map_err(cannot)?;
        let (output, (done, drained)) = (Arc::new(Mutex::new(Vec::new())), mpsc::channel());
        let process = Self { child, output: output.clone(), drained };
        lock(&GROUPS).as_mut().ok_or_else(interrupted)?.push(process.child.id());
        std::thread::spawn(move || {
            let (mut buffer, _done) = ([0; 8192], done);
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                let mut output = lock(&output);
                output.extend_from_slice(&buffer[..length]);
                let surplus = output.len().saturating_sub(2 * KEPT);
                if surplus > 0 {
                    output.drain(KEPT..KEPT + surplus);
                }
            }
        });
        Ok(process)
    }

    pub fn take_stdin(&mut self) -> Option<ChildStdin> {
        self.child.stdin.take()
    }

    /// Forgets the output so far.
    pub fn clear_output(&self) {
        lock(&self.output).clear();
    }

    /// Waits for the program, or ends it at the time-out. Gives how it ended and what it wrote.
    pub fn finish(mut self, timeout: Duration) -> Result<(Ending, String)> {
        let (leader, (alive, watch)) = (self.child.id(), mpsc::channel::<()>());
        let watchdog = std::thread::spawn(move || {
            (watch.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout))
                .then(|| kill_group(leader))
        });
        let status = self
            .child
            .wait()
            .map_err(|error| Error::new(format!("cannot wait for the program: {error}")))?;
        drop(alive);
        let timed_out = matches!(watchdog.join(), Ok(Some(())));
        kill_group(leader);
        // A process that has left the group may hold the pipe open for good.
        _ = self.drained.recv_timeout(Duration::from_millis(500));
        lock(&GROUPS).as_ref().ok_or_else(interrupted)?;
        let output = String::from_utf8_lossy(&lock(&self.output)).trim().to_owned();
        Ok((if timed_out { Ending::TimedOut } else { status.into() }, output))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if !matches!(self.child.try_wait(), Ok(Some(_))) {
            kill_group(self.child.id());
            _ = self.child.wait();
        }
        lock(&GROUPS)
            .iter_mut()
            .for_each(|groups| groups.retain(|&leader| leader != self.child.id()));
    }
}
