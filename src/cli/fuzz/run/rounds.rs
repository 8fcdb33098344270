//! Keeps the fuzzer going: past the inputs that end its process, and until nothing new turns up.

use std::time::{Duration, Instant};

use super::findings::Findings;
use super::fuzzer::{Fuzzer, Limit, files_in, is_interrupted};
use super::replay::Replay;
use crate::base::diagnostic::{Diagnostic, Result};

/// A parser that dies this often has to be mended before more can be found.
const MOST_DEATHS: usize = 20;
/// Without a limit of the user's, an update ends after a round that finds nothing, or else at last.
const ROUND: Duration = Duration::from_secs(30);
const LONGEST_UPDATE: Duration = Duration::from_secs(600);
const MOST_CORPUS_ROUNDS: usize = 5;

pub struct Rounds {
    pub fuzzer: Fuzzer,
    pub replay: Replay,
    pub findings: Findings,
    pub deaths: usize,
    /// Whether the last process died with some of the limit left.
    pub has_ended_early: bool,
}

impl Rounds {
    fn found(&self) -> usize {
        files_in(&self.fuzzer.recording.findings()).len()
    }

    /// Why no further process is started, if that is not for the limit.
    pub fn cut_short(&self) -> Option<String> {
        if self.deaths >= MOST_DEATHS {
            Some(format!("the fuzzer died {} times", self.deaths))
        } else if self.found() > self.fuzzer.recording.most_findings {
            Some("there are more findings than --max-findings".to_owned())
        } else {
            is_interrupted().then(|| "interrupted".to_owned())
        }
    }

    /// Runs one process, and tells whether it died.
    fn run_once(&mut self, limit: Limit) -> Result<bool> {
        let status = self.fuzzer.run(limit)?;
        let has_died = self.findings.collect(&self.fuzzer, &mut self.replay)?;
        if !has_died && !status.success() && !is_interrupted() {
            let error =
                Diagnostic::error(format!("the fuzzer failed ({status}), and saved no input"));
            return Err(error.help("its own output above says why").into());
        }
        self.deaths += usize::from(has_died);
        Ok(has_died)
    }

    /// With a limit on time, the fuzzer is started again after a death for as long as that lasts.
    pub fn fuzz(&mut self, mut limit: Limit) -> Result<()> {
        let deadline = limit.time.map(|time| Instant::now() + time);
        self.has_ended_early = false;
        while self.run_once(limit)? {
            self.has_ended_early = deadline.is_none() || self.cut_short().is_some();
            limit.time = deadline.and_then(|end| end.checked_duration_since(Instant::now()));
            if self.has_ended_early || limit.time.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// Runs a round, and tells whether it found nothing new.
    fn is_quiet(&mut self, limit: Limit) -> Result<bool> {
        let before = self.found();
        self.fuzz(limit)?;
        Ok(self.found() == before)
    }

    /// Tells whether the last round of fuzzing found nothing new.
    pub fn update(&mut self, limit: Limit) -> Result<bool> {
        // All of the user's time is spent, and its last quarter shows whether the findings have ended.
        let (mut round, deadline) = (limit, Instant::now() + limit.time.unwrap_or(LONGEST_UPDATE));
        if let Some(time) = limit.time {
            self.fuzz(Limit { time: Some(time * 3 / 4), ..limit })?;
            round.time = Some(time / 4);
        } else if limit.runs.is_none() {
            round.time = Some(ROUND);
        }
        while self.cut_short().is_none() {
            if self.is_quiet(round)? {
                return Ok(true);
            }
            if limit.time.is_some() || Instant::now() >= deadline {
                self.settle_corpus()?;
                break;
            }
        }
        Ok(false)
    }

    /// A new process learns the causes from their texts alone, and may draw them narrower. This
    /// goes on until one gets through the corpus, as plain `cargo fuzz run` will have to.
    fn settle_corpus(&mut self) -> Result<()> {
        for _ in 0..MOST_CORPUS_ROUNDS {
            if self.cut_short().is_some() || self.is_quiet(Limit { time: None, runs: Some(0) })? {
                break;
            }
        }
        Ok(())
    }
}
