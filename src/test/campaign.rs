//! Runs a parser on many texts, and has triage sort what it gets wrong.
//!
//! Failures are looked at only after a round of fixed size, so the findings are the same however
//! many cases run at once.

use std::time::{Duration, Instant};

use super::counts::Counts;
use super::coverage::Coverage;
use super::feed::{Case, Feed};
use super::known::Known;
use super::outcome::{Outcome, Stop};
use super::source::{DEFAULT_CASES, Source};
use super::subject::{Failure, Patience, Response, Subject};
use super::triage::{Failing, Triage};
use crate::base::budget::Budget;
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::oracle::Validity;

pub const DEFAULT_MOST_FINDINGS: usize = 100;
/// The cases between two rounds of triage. Their passing texts are what tells causes apart.
const ROUND: usize = 8192;
/// Each hang costs a time-out, so hangs are sorted as soon as there are this many.
const MOST_PENDING_HANGS: usize = 6;
const FIRST_BATCH: usize = 16;
/// Under a deadline, batches grow only while each takes less than this.
const QUICK_BATCH: Duration = Duration::from_millis(50);
/// A parser that has accepted none of this many sentences is taken to reject everything.
const MOST_REFUSALS: usize = 100;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub budget: Budget,
    pub only: Option<Validity>,
    pub most_findings: usize,
    /// Inputs to replay first, beside the budget.
    pub corpus: &'a [Vec<u8>],
    pub known: &'a [Known],
    /// Is told the cases done and the cases in all, now and then.
    pub progress: Option<&'a dyn Fn(usize, usize)>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            budget: Budget::default(),
            only: None,
            most_findings: DEFAULT_MOST_FINDINGS,
            corpus: &[],
            known: &[],
            progress: None,
        }
    }
}

pub struct Campaign<'a> {
    source: Source<'a>,
    subject: &'a mut dyn Subject,
    options: Options<'a>,
    counts: Counts,
    /// Failures that have not been sorted, and the hangs among them apart.
    failures: Vec<Failing>,
    hangs: Vec<Failing>,
    /// A hang has happened twice, so later cases get little time.
    has_hung: bool,
    gone: Vec<usize>,
}

impl<'a> Campaign<'a> {
    pub fn new(texts: &'a mut Texts, subject: &'a mut dyn Subject, options: Options<'a>) -> Self {
        let source = Source {
            feed: Feed::new(texts, options.only, options.budget.seed),
            coverage: Coverage::of_generator(texts),
            triage: Triage::new(texts, options.most_findings),
            texts,
            budget: options.budget,
            drawn: 0,
            passed_over: 0,
            is_exhausted: false,
        };
        let (counts, failures, hangs, gone) = Default::default();
        Self { source, subject, options, counts, failures, hangs, has_hung: false, gone }
    }

    pub fn run(self) -> Outcome {
        self.run_keeping_triage().0
    }

    /// The same, with the triage that can sort further failures.
    pub fn run_keeping_triage(mut self) -> (Outcome, Triage) {
        let stop = self.run_cases().unwrap_or_else(Stop::Trouble);
        let Source { mut triage, coverage, passed_over, .. } = self.source;
        for failing in self.failures.into_iter().chain(self.hangs) {
            triage.give_up_on(failing);
        }
        self.counts.slow += triage.slow;
        let cases_of = |index| (!self.gone.contains(&index)).then(|| triage.known_cases(index));
        let outcome = Outcome {
            stop,
            counts: self.counts,
            rules: coverage.share(),
            findings: triage.findings(),
            known: (0..self.options.known.len()).map(cases_of).collect(),
            unexplained: triage.unexplained,
            unexplained_kept: triage.unexplained_kept.clone(),
            passed_over,
        };
        (outcome, triage)
    }

    fn run_cases(&mut self) -> Result<Stop> {
        self.gone = self.source.triage.replay_known(self.options.known, self.subject)?;
        let (mut cases, mut size, mut sorted_at) = (self.saved_cases(), FIRST_BATCH, 0);
        loop {
            let (started, done) = (Instant::now(), self.source.drawn);
            let is_last = self.source.is_spent();
            cases = self.play(cases, if is_last { 0 } else { size })?;
            if let Some(stop) = self.rejects_everything(is_last) {
                return Ok(stop);
            }
            if is_last || done >= sorted_at + ROUND {
                self.sort_failures()?;
                sorted_at = done;
            }
            if is_last {
                self.subject.check_in_step()?;
                return Ok(if self.source.is_exhausted { Stop::Exhausted } else { Stop::Budget });
            }
            if let Some(progress) = self.options.progress {
                progress(done, self.options.budget.total(DEFAULT_CASES));
            }
            if self.options.budget.deadline.is_none() || started.elapsed() < QUICK_BATCH {
                size = (2 * size).min(self.subject.most_at_once());
            }
        }
    }

    /// The cases of the corpus, the known differences that no longer happen, and their neighbours.
    fn saved_cases(&mut self) -> Vec<Case> {
        let (known, mut cases) = (self.options.known, Vec::new());
        let gone = self.gone.iter().map(|&index| &known[index].input[..]);
        let neighbours = known.iter().flat_map(|own| &own.neighbours).map(String::as_bytes);
        for input in self.options.corpus.iter().map(Vec::as_slice).chain(gone).chain(neighbours) {
            let validity = self.source.texts.oracle.judge_bytes(input);
            let case = Case { input: input.to_vec(), validity, tree: None };
            let is_wanted = self.options.only.is_none_or(|only| only == validity);
            if self.source.feed.is_new(input) && self.source.is_ours(&case) && is_wanted {
                cases.push(case);
            }
        }
        self.counts.replayed = cases.len();
        cases
    }

    /// Runs some cases. Meanwhile it draws the `next` so many, and gives them.
    fn play(&mut self, mut cases: Vec<Case>, next: usize) -> Result<Vec<Case>> {
        let mut drawn = None;
        while !cases.is_empty() {
            self.subject.set_patience(if self.has_hung { Patience::Short } else { Patience::Full });
            let inputs: Vec<_> = cases.iter().map(|case| &case.input[..]).collect();
            let mut draw = || _ = drawn.get_or_insert_with(|| self.source.draw(next));
            let responses = self.subject.run_all(&inputs, &mut draw)?;
            self.subject.set_patience(Patience::Full);
            for (case, response) in cases.drain(..responses.len()).zip(responses) {
                self.record(case, response)?;
            }
            if self.hangs.len() >= MOST_PENDING_HANGS {
                self.source.triage.sort(&mut self.hangs, self.source.texts, self.subject)?;
                self.pass_over_hangs(&mut cases);
                self.pass_over_hangs(drawn.get_or_insert_default());
            }
        }
        Ok(drawn.unwrap_or_else(|| self.source.draw(next)))
    }

    /// Drops the drawn cases that would only hang again, and has others drawn for them.
    fn pass_over_hangs(&mut self, cases: &mut Vec<Case>) {
        let (source, before) = (&mut self.source, cases.len());
        cases.retain(|case| !source.triage.would_hang(&case.input));
        source.passed_over += before - cases.len();
        source.drawn = source.drawn.saturating_sub(before - cases.len());
    }

    fn record(&mut self, case: Case, mut response: Response) -> Result<()> {
        // A busy machine is no fault of the parser's, so the first hang has to happen twice.
        if response == Response::Hang && !self.has_hung {
            response = self.subject.run(&case.input)?;
            self.has_hung = response == Response::Hang;
            self.counts.slow += usize::from(!self.has_hung);
        }
        self.counts.record(case.validity, &response);
        if case.validity == Validity::Valid {
            self.source.cover(&case, response.has_parsed());
        }
        self.source.triage.observe(&case.input, case.validity, &response);
        let pending = if response == Response::Hang { &mut self.hangs } else { &mut self.failures };
        pending.extend(Failing::new(case.input, case.validity, response));
        Ok(())
    }

    fn sort_failures(&mut self) -> Result<()> {
        self.failures.append(&mut self.hangs);
        self.source.triage.sort(&mut self.failures, self.source.texts, self.subject)?;
        for text in std::mem::take(&mut self.source.triage.accepted) {
            let case = Case { input: text.into_bytes(), validity: Validity::Valid, tree: None };
            self.source.cover(&case, true);
        }
        Ok(())
    }

    /// Until a parser has accepted something, its rejections may be about something else entirely.
    fn rejects_everything(&mut self, is_last: bool) -> Option<Stop> {
        let counts = &self.counts;
        let has_seen_enough = counts.valid >= MOST_REFUSALS
            || (is_last && (self.source.drawn > 0 || counts.valid > 1));
        let only_rejects = counts.accepted + counts.other_errors == 0
            && !self.has_hung
            && self.failures.iter().all(|own| own.failure == Failure::RejectsValid);
        if !(has_seen_enough && only_rejects) {
            return None;
        }
        let shortest = self.failures.drain(..).min_by_key(|own| own.input.len())?;
        Some(Stop::RejectsEverything(shortest.input, shortest.response))
    }
}
