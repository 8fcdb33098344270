//! One process of libFuzzer, from its flags to what it leaves behind.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::cli::fuzz::paths::shown;
use crate::fuzz::protocol::{Recording, Task};
use crate::test::command;

const TICK: Duration = Duration::from_millis(50);
/// How long the fuzzer has to end by itself after an interrupt.
const GRACE: Duration = Duration::from_secs(1);

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From here on a first interrupt only ends the fuzzing, and a second ends the shrinking too.
pub fn catch_interrupts() {
    _ = ctrlc::set_handler(|| {
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            command::interrupt();
        }
    });
}

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// The user's arguments for libFuzzer, apart from those that hold for a whole run of many processes.
#[derive(Default)]
pub struct Flags {
    pub total_time: Option<Duration>,
    pub timeout: Option<Duration>,
    pub runs: Option<u64>,
    pub seed: Option<u64>,
    others: Vec<String>,
}

impl Flags {
    pub fn parse(words: &[String]) -> Result<Self> {
        let mut flags = Self::default();
        for word in words {
            let (name, value) = word.split_once('=').unwrap_or((word, ""));
            let number = || {
                value
                    .parse::<i64>()
                    .map_err(|_| Error::new(format!("`{word}` needs a number, as in {name}=60")))
            };
            // libFuzzer takes a number that is too small for no limit at all.
            let at_least = |least| number().map(|own| (own >= least).then_some(own as u64));
            match name {
                "-max_total_time" => flags.total_time = at_least(1)?.map(Duration::from_secs),
                "-timeout" => {
                    flags.timeout =
                        Some(Duration::from_secs(at_least(1)?.unwrap_or(u32::MAX.into())))
                }
                "-runs" => flags.runs = at_least(0)?,
                "-seed" => flags.seed = at_least(1)?,
                "-artifact_prefix"
                | "-exact_artifact_path"
                | "-stop_file"
                | "-merge"
                | "-minimize_crash"
                | "-help" => {
                    let error = Diagnostic::error(format!("`fuzz run` cannot pass on {name}"));
                    return Err(error.help("plain `cargo fuzz` works on the same target").into());
                }
                _ => flags.others.push(word.clone()),
            }
        }
        Ok(flags)
    }
}

/// When one process is to end, if nothing ends it sooner.
#[derive(Clone, Copy, Default)]
pub struct Limit {
    pub time: Option<Duration>,
    pub runs: Option<u64>,
}

pub struct Fuzzer {
    pub program: PathBuf,
    pub corpus: PathBuf,
    pub dictionary: PathBuf,
    pub flags: Flags,
    pub recording: Recording,
    pub starts: u64,
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut files: Vec<_> = visible.map(|entry| entry.path()).collect();
    files.sort();
    files
}

impl Fuzzer {
    /// Where libFuzzer saves the input on which it dies.
    pub fn artifacts(&self) -> PathBuf {
        self.recording.folder.join("artifacts")
    }

    fn stop_file(&self) -> PathBuf {
        self.recording.folder.join("stop")
    }

    fn command(&self, limit: Limit) -> Command {
        let mut command = Command::new(&self.program);
        command.stdin(Stdio::null()).stdout(std::io::stderr());
        // As cargo-fuzz does.
        let options = std::env::var("ASAN_OPTIONS").unwrap_or_default();
        command.env("ASAN_OPTIONS", format!("detect_odr_violation=0:{options}"));
        command.arg(Task::Record(self.recording.clone()).argument());
        command.arg(format!("-artifact_prefix={}/", self.artifacts().display()));
        command.arg(format!("-stop_file={}", self.stop_file().display()));
        // The target times each run of the parser itself, and sorts a failure within one of libFuzzer's.
        command.args(["-timeout=0", "-report_slow_units=1000000"]);
        // The bookkeeping of libFuzzer's default schedule takes longer than most parsers do.
        command.arg("-entropic=0");
        command
            .args(self.dictionary.is_file().then(|| format!("-dict={}", shown(&self.dictionary))));
        command.args(
            limit
                .time
                .map(|time| format!("-max_total_time={}", time.as_secs_f64().round().max(1.0))),
        );
        command.args(limit.runs.map(|runs| format!("-runs={runs}")));
        command.args(self.flags.seed.map(|seed| format!("-seed={}", seed + self.starts)));
        command.arg(shown(&self.corpus)).args(&self.flags.others);
        command
    }

    /// Without any limit, it ends at the first finding.
    pub fn run(&mut self, limit: Limit) -> Result<ExitStatus> {
        let cannot = |error| Error::new(format!("cannot run {}: {error}", shown(&self.program)));
        _ = std::fs::remove_file(self.stop_file());
        let earlier = files_in(&self.recording.findings()).len();
        let mut child = self.command(limit).spawn().map_err(cannot)?;
        self.starts += 1;
        let mut interrupted_at = None;
        loop {
            if let Some(status) = child.try_wait().map_err(cannot)? {
                return Ok(status);
            }
            let is_endless = limit.time.is_none() && limit.runs.is_none();
            if is_interrupted()
                || (is_endless && files_in(&self.recording.findings()).len() > earlier)
            {
                _ = std::fs::write(self.stop_file(), "stop");
            }
            if is_interrupted() && interrupted_at.get_or_insert_with(Instant::now).elapsed() > GRACE
            {
                _ = child.kill();
            }
            std::thread::sleep(TICK);
        }
    }
}
