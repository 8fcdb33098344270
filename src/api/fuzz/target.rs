//! The state of a fuzz target, and what it does with each input.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::input::{self, Body, Judge};
use crate::api::grammar::Grammar;
use crate::base::diagnostic::Error;
use crate::fuzz::fatal::FatalInputs;
use crate::fuzz::mutator::{Bytewise, Mutator};
use crate::fuzz::protocol::Recording;
use crate::fuzz::recorder::Recorder;
use crate::parser::oracle::Validity;
use crate::test::known::{self, Known};
use crate::test::{Closure, Failing, Failure, IncrementalTriage, Response, Subject};

/// The state behind [`fuzz_grammar!`](crate::fuzz_grammar).
pub struct FuzzTarget {
    grammar: Grammar,
    mutator: Mutex<Mutator>,
    fatal: FatalInputs,
    /// `None` if every failure ends the process.
    failures: Option<Mutex<Failures>>,
}

/// What lets a target go on after a failure.
struct Failures {
    sorter: IncrementalTriage,
    /// Under `sentential fuzz run`, new failures are recorded.
    recorder: Option<Recorder>,
    catches_panics: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Judge for FuzzTarget {
    fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    fn validity(&self, text: &str) -> Validity {
        lock(&self.mutator).judge(text)
    }
}

/// A target's closure on the texts that sorting a failure tries.
struct Probed<'a> {
    parser: &'a mut dyn Subject,
    recorder: Option<&'a mut Recorder>,
}

impl Subject for Probed<'_> {
    fn run(&mut self, input: &[u8]) -> Result<Response, Error> {
        match &mut self.recorder {
            Some(recorder) => recorder.probing(input, || self.parser.run(input)),
            None => self.parser.run(input),
        }
    }
}

impl FuzzTarget {
    /// A target with the known differences of a corpus, as under plain `cargo fuzz`.
    pub fn new(grammar: &Grammar, corpus: &Path) -> Result<Self, Error> {
        Self::with_recording(grammar, &grammar.known_folder(Some(corpus)), None)
    }

    pub(super) fn with_recording(
        grammar: &Grammar,
        known_folder: &Path,
        recording: Option<Recording>,
    ) -> Result<Self, Error> {
        let (texts, limits) = (grammar.texts()?, grammar.tables().limits());
        let mut known = known::load(known_folder, limits)?;
        let (mut recorder, mut most_findings) = (None, 0);
        if let Some(recording) = recording {
            let earlier = known::load(&recording.findings(), limits)?;
            most_findings = recording.most_findings.saturating_sub(earlier.len());
            known.extend_from_slice(&earlier);
            recorder = Some(Recorder::start(recording, earlier));
        }
        let fatal = known.iter().filter(|own| own.is_fatal()).map(|own| own.input.clone());
        let fatal = FatalInputs::new(fatal.collect());
        known.retain(|own| !fatal.contains(&own.input));
        let may_be_crash = |own: &Known| own.failure.is_none_or(|own| own == Failure::Crash);
        let failures = (recorder.is_some() || !known.is_empty()).then(|| Failures {
            catches_panics: recorder.is_some() || known.iter().any(may_be_crash),
            sorter: IncrementalTriage::new(texts.clone(), known, most_findings),
            recorder,
        });
        Ok(Self {
            grammar: grammar.clone(),
            mutator: Mutex::new(Mutator::new(texts.clone(), fatal.clone())),
            fatal,
            failures: failures.map(Mutex::new),
        })
    }

    /// Tells whether the input is worth keeping: it is text, and the parser is right about it.
    pub fn run(&self, data: &[u8], body: Body<'_>) -> bool {
        let Ok(text) = std::str::from_utf8(data) else { return false };
        if self.fatal.contains(data) {
            return false;
        }
        if let Some(failures) = &self.failures {
            let failures = &mut *lock(failures);
            let Some(failing) = self.failing(text, body, failures) else { return true };
            if self.is_explained(&failing, body, failures) {
                return false;
            }
            if let Some(recorder) = &failures.recorder {
                recorder.stop_at(&failing);
            }
        }
        input::run(body, text, self);
        true
    }

    fn failing(&self, text: &str, body: Body<'_>, failures: &Failures) -> Option<Failing> {
        let no_verdict = || Response::OtherError(String::new());
        let mut parser = Closure::new(|text: &str| {
            input::verdict(body, text, self).map_or_else(no_verdict, Response::of_verdict)
        });
        let response = match &failures.recorder {
            Some(recorder) => {
                recorder.watching(text.as_bytes(), || parser.run(text.as_bytes())).ok()?
            }
            None if failures.catches_panics => parser.run(text.as_bytes()).ok()?,
            None => parser.run_uncaught(text),
        };
        // A target that only calls its parser never pays for the oracle.
        if response == no_verdict() {
            return None;
        }
        let validity = self.validity(text);
        response.failure(validity)?;
        Failing::new(text.into(), validity, response)
    }

    fn is_explained(&self, failing: &Failing, body: Body<'_>, failures: &mut Failures) -> bool {
        let mut parser = Closure::new(|text: &str| {
            if self.fatal.contains(text.as_bytes()) || self.fatal.resembles(text.as_bytes()) {
                return Response::OtherError(String::new());
            }
            match input::verdict(body, text, self) {
                Some(accepts) => Response::of_verdict(accepts),
                // It has no opinion, but it did not crash either.
                None if self.grammar.validity(text) == Validity::Valid => Response::Accept,
                None => Response::OtherError(String::new()),
            }
        });
        let Failures { sorter, recorder, .. } = failures;
        let mut subject = Probed { parser: &mut parser, recorder: recorder.as_mut() };
        let is_explained = sorter.explains(failing, &mut subject).unwrap_or(false);
        if let Some(recorder) = recorder {
            recorder.finish_sorting(|| sorter.findings());
        }
        is_explained
    }

    /// libFuzzer's custom mutator.
    pub fn mutate(
        &self,
        data: &mut [u8],
        size: usize,
        most: usize,
        seed: u32,
        bytewise: Bytewise,
    ) -> usize {
        lock(&self.mutator).seeded(seed, bytewise).mutate(data, size, most.min(data.len()))
    }

    /// libFuzzer's custom crossover.
    pub fn cross(
        &self,
        first: &[u8],
        second: &[u8],
        room: &mut [u8],
        seed: u32,
        bytewise: Bytewise,
    ) -> usize {
        lock(&self.mutator).seeded(seed, bytewise).cross(first, second, room)
    }
}
