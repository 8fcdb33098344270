//! A target's side of `sentential fuzz run`: it saves findings, and ends the process at a hang.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::protocol::{Recording, write_whole};
use crate::test::known::{self, Known};
use crate::test::{Failing, Failure, Finding};

/// The watchdog looks so many times within one time-out.
const LOOKS: u32 = 8;

/// What the parser is doing.
#[derive(Default)]
struct Activity {
    runs: u64,
    is_running: bool,
    text: Vec<u8>,
}

pub struct Recorder {
    recording: Recording,
    activity: Arc<Mutex<Activity>>,
    probe: Option<File>,
    /// The findings of earlier processes, and those that this one has saved.
    earlier: Vec<Known>,
    saved: Vec<Known>,
}

fn lock(activity: &Mutex<Activity>) -> MutexGuard<'_, Activity> {
    activity.lock().unwrap_or_else(PoisonError::into_inner)
}

/// To go on would lose findings, and a panic would be taken for the parser's.
fn or_exit<T>(result: std::io::Result<T>) -> T {
    result.unwrap_or_else(|error| {
        eprintln!("error: cannot save a finding: {error}");
        std::process::exit(2)
    })
}

/// Saves an input as it is, and ends the process in the way that libFuzzer takes for a plain stop.
fn save_and_stop(recording: &Recording, failure: Failure, input: &[u8]) -> ! {
    let finding = Known::new(&recording.findings(), failure, input.to_vec(), Vec::new());
    or_exit(write_whole(&finding.path, input));
    std::process::exit(1)
}

/// libFuzzer's own time-out would count all the runs that sort a failure as one.
fn watch(recording: &Recording, activity: &Mutex<Activity>) {
    let (mut runs, mut looks) = (0, 0);
    loop {
        std::thread::sleep(recording.timeout / LOOKS);
        let now = lock(activity);
        looks = if now.is_running && now.runs == runs { looks + 1 } else { 0 };
        runs = now.runs;
        if looks == LOOKS {
            eprintln!("sentential: the parser has not answered in {:?}", recording.timeout);
            save_and_stop(recording, Failure::Hang, &now.text);
        }
    }
}

impl Recorder {
    pub fn start(recording: Recording, earlier: Vec<Known>) -> Self {
        let activity = Arc::<Mutex<Activity>>::default();
        let watched = (recording.clone(), activity.clone());
        std::thread::spawn(move || watch(&watched.0, &watched.1));
        Self { recording, activity, probe: None, earlier, saved: Vec::new() }
    }

    /// Runs the parser on a text, under the eye of the watchdog.
    pub fn watching<R>(&self, text: &[u8], run: impl FnOnce() -> R) -> R {
        let mut activity = lock(&self.activity);
        activity.runs += 1;
        activity.is_running = true;
        text.clone_into(&mut activity.text);
        drop(activity);
        let result = run();
        lock(&self.activity).is_running = false;
        result
    }

    fn probe_path(&self) -> PathBuf {
        self.recording.probes().join(std::process::id().to_string())
    }

    /// The same for a text that libFuzzer does not know of.
    pub fn probing<R>(&mut self, text: &[u8], run: impl FnOnce() -> R) -> R {
        let mut file =
            self.probe.take().unwrap_or_else(|| or_exit(File::create(self.probe_path())));
        or_exit(file.rewind().and_then(|()| file.write_all(text)));
        or_exit(file.set_len(text.len() as u64));
        self.probe = Some(file);
        self.watching(text, run)
    }

    /// Ends the sorting of a failure. If that ran the parser, the `findings` may have changed.
    pub fn finish_sorting(&mut self, findings: impl FnOnce() -> Vec<Finding>) {
        if self.probe.take().is_some() {
            self.save(findings());
            or_exit(std::fs::remove_file(self.probe_path()));
        }
    }

    fn save(&mut self, findings: Vec<Finding>) {
        let folder = self.recording.findings();
        let as_known = |Finding { smallest, neighbours, .. }| {
            Known::new(&folder, smallest.failure, smallest.input, neighbours)
        };
        let findings: Vec<_> = findings.into_iter().map(as_known).collect();
        if findings.iter().map(|own| &own.path).eq(self.saved.iter().map(|own| &own.path)) {
            return;
        }
        let is_among =
            |own: &Known, list: &[Known]| list.iter().any(|other| other.path == own.path);
        for new in findings.iter().filter(|own| !is_among(own, &self.saved)) {
            or_exit(write_whole(&new.path, &new.input));
            let start: String = String::from_utf8_lossy(&new.input).chars().take(100).collect();
            eprintln!("sentential: a finding at {start:?}");
        }
        // A shorter text with the same cause has taken the place of these.
        for old in self.saved.iter().filter(|own| !is_among(own, &findings)) {
            _ = std::fs::remove_file(&old.path);
        }
        self.saved = findings;
        let neighbours = known::neighbours_file(&[&self.earlier[..], &self.saved].concat());
        or_exit(write_whole(&folder.with_file_name(known::NEIGHBOURS), neighbours.as_bytes()));
    }

    /// For a failure that there is no room to shrink.
    pub fn stop_at(&self, failing: &Failing) -> ! {
        save_and_stop(&self.recording, failing.failure, &failing.input)
    }
}
