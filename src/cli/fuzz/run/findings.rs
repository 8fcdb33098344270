//! What a run has found: the files that the target saves, and the inputs on which it died.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::fuzzer::{Fuzzer, files_in};
use super::replay::{Replay, is_fatal};
use crate::base::diagnostic::{Error, Result};
use crate::base::files;
use crate::base::limits::Limits;
use crate::parser::oracle::Validity;
use crate::test::known::{self, Known};
use crate::test::{Failing, Failure, Response};

/// Shrinking a hang waits for many more, so further ones are shown as they were found.
const MOST_SHRUNK_HANGS: usize = 2;

/// A finding, once it has been run again.
pub struct Found {
    pub failing: Failing,
    pub neighbours: Vec<String>,
    /// It failed in the fuzzer, and not on its own.
    pub is_flaky: bool,
}

impl Found {
    fn of(failing: Failing) -> Self {
        Self { failing, neighbours: Vec::new(), is_flaky: false }
    }

    /// Its name and content in a folder of known differences or of artifacts.
    pub fn as_file(&self, folder: &Path) -> Known {
        let Failing { input, failure, .. } = self.failing.clone();
        if failure == Failure::Crash && is_fatal(&self.failing) {
            return Known::fatal_crash(folder, input);
        }
        Known::new(folder, failure, input, self.neighbours.clone())
    }

    /// How far a stack overflow shrinks is a matter of chance, but not what it is made of.
    fn is_like(&self, other: &Self) -> bool {
        let characters = |own: &Self| own.failing.input.iter().copied().collect::<BTreeSet<u8>>();
        let are_fatal = is_fatal(&self.failing) && is_fatal(&other.failing);
        self.failing.failure == other.failing.failure
            && (self.failing.input == other.failing.input
                || (are_fatal && characters(self) == characters(other)))
    }
}

pub struct Findings {
    /// The user's folder of artifacts.
    artifacts: PathBuf,
    limits: Limits,
    /// The inputs that ended a process, and so were not shrunk by the target.
    unshrunk: Vec<Vec<u8>>,
    /// Those that passed libFuzzer's limit on memory. Without that limit they must not be run again.
    out_of_memory: Vec<Vec<u8>>,
    /// The hangs that did not happen again.
    pub slow: usize,
    shrunk_hangs: usize,
    /// Why some finding was not run again, or not shrunk.
    pub trouble: Option<Error>,
}

impl Findings {
    pub fn new(artifacts: PathBuf, limits: Limits) -> Self {
        Self {
            artifacts,
            limits,
            unshrunk: Vec::new(),
            out_of_memory: Vec::new(),
            slow: 0,
            shrunk_hangs: 0,
            trouble: None,
        }
    }

    /// Makes findings of the inputs on which the last process died, so that the next one passes over
    /// them. Tells whether it died.
    pub fn collect(&mut self, fuzzer: &Fuzzer, replay: &mut Replay) -> Result<bool> {
        let (folder, artifacts) = (fuzzer.recording.findings(), files_in(&fuzzer.artifacts()));
        let saved = known::load(&folder, &self.limits)?;
        let is_saved = |input: &[u8]| saved.iter().any(|own| own.input == input);
        let mut has_died_sorting = false;
        for path in files_in(&fuzzer.recording.probes()) {
            // A process may also be stopped from outside while it tries a text.
            let input = read(&path)?;
            if saved.iter().any(|own| own.is_fatal() && own.input == input) {
                has_died_sorting = true;
            } else if let Ok(Some(failing)) = replay.failing(&input)
                && is_fatal(&failing)
            {
                self.keep(&Found::of(failing).as_file(&folder))?;
                has_died_sorting = true;
            }
            _ = std::fs::remove_file(path);
        }
        for path in &artifacts {
            let (input, name) = (read(path)?, path.file_name().unwrap_or_default());
            if name.to_string_lossy().starts_with("oom-") {
                self.keep(&Known::fatal_crash(&folder, input.clone()))?;
                self.out_of_memory.push(input.clone());
            } else if !is_saved(&input) {
                match replay.failing(&input) {
                    // It may be a known difference. The next process finds out.
                    Ok(Some(failing)) if has_died_sorting && !is_fatal(&failing) => {
                        files::write(&fuzzer.corpus.join(name), &input)?;
                    }
                    Ok(Some(failing)) => self.keep(&Found::of(failing).as_file(&folder))?,
                    _ => self.keep(&Known::fatal_crash(&folder, input.clone()))?,
                }
            }
            self.unshrunk.push(input);
            _ = std::fs::remove_file(path);
        }
        Ok(!artifacts.is_empty())
    }

    /// Whatever becomes of the shrinking, the input also stays among the artifacts as it was.
    fn keep(&self, finding: &Known) -> Result<()> {
        let name = finding.path.file_name().unwrap_or_default();
        files::write(&self.artifacts.join(name), &finding.input)?;
        files::write(&finding.path, &finding.input)
    }

    /// Runs each finding again, and shrinks those that the target could not.
    pub fn finish(
        &mut self,
        folder: &Path,
        known: &[Known],
        replay: &mut Replay,
    ) -> Result<Vec<Found>> {
        let mut all: Vec<Found> = Vec::new();
        for entry in known::load(folder, &self.limits)? {
            let is_alike = |own: &Known| own.failure.is_none() || own.failure == entry.failure;
            if known.iter().any(|own| own.input == entry.input && is_alike(own)) {
                continue;
            }
            let Some(found) = self.confirm(entry, replay) else { continue };
            let is_known = |own: &Known| own.is_fatal() && own.input == found.failing.input;
            if !known.iter().any(is_known) && !all.iter().any(|own| own.is_like(&found)) {
                all.push(found);
            }
        }
        all.sort_by_key(|own| (own.failing.failure, own.failing.input.len()));
        Ok(all)
    }

    fn confirm(&mut self, entry: Known, replay: &mut Replay) -> Option<Found> {
        let as_named = as_named(&entry, replay.texts.oracle.judge_bytes(&entry.input));
        if self.out_of_memory.contains(&entry.input) {
            let response = Response::Crash("out of memory, and so not run again or shrunk".into());
            return Some(Found::of(Failing { response, ..as_named }));
        }
        let (failing, is_flaky) = match replay.failing(&entry.input) {
            Ok(Some(failing))
                if failing.failure == Failure::Hang && self.shrunk_hangs == MOST_SHRUNK_HANGS =>
            {
                (failing, false)
            }
            Ok(Some(failing)) if is_fatal(&failing) || self.unshrunk.contains(&entry.input) => {
                self.shrunk_hangs += usize::from(failing.failure == Failure::Hang);
                let shrunk = replay.shrink(&failing).map_err(|error| self.trouble = Some(error));
                (shrunk.ok().flatten().unwrap_or(failing), false)
            }
            Ok(Some(failing)) => (failing, false),
            // A busy machine is no fault of the parser's, so a hang has to happen twice.
            Ok(None) if entry.failure == Some(Failure::Hang) => {
                self.slow += 1;
                return None;
            }
            Ok(None) => (as_named, true),
            Err(error) => {
                self.trouble = Some(error);
                (as_named, false)
            }
        };
        Some(Found { failing, neighbours: entry.neighbours, is_flaky })
    }
}

/// The failure that a file's name tells of.
fn as_named(entry: &Known, validity: Validity) -> Failing {
    let failure = entry.failure.unwrap_or(Failure::Crash);
    let response = match failure {
        Failure::Hang => Response::Hang,
        Failure::Crash => Response::Crash("the fuzzer's output above has the report".to_owned()),
        _ => Response::of_verdict(failure == Failure::AcceptsInvalid),
    };
    Failing { input: entry.input.clone(), validity, failure, response }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path)
        .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))
}
