//! Runs a parser on many texts, and has triage sort what it gets wrong.
//!
//! Failures are looked at only after a round of fixed size, so the findings are the same however
//! many cases run at once.

use std::time::{Duration, Instant};

use super::coverage::Coverage;
use super::feed::{Case, Feed};
use super::known::Known;
use super::outcome::{Outcome, Stop};
use super::selection::{DEFAULT_CASES, Selection};
use super::subject::{Patience, Response, Subject};
use super::tally::Tally;
use super::triage::Triage;
use crate::base::budget::Budget;
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::parser::oracle::Validity;

pub const DEFAULT_MOST_FINDINGS: usize = 100;
/// The cases between two rounds of triage. Their passing texts are what tells causes apart.
const ROUND: usize = 8192;
/// Each hang costs a time-out, so hangs are sorted as soon as there are this many.
const MOST_PENDING_HANGS: usize = 6;
const FIRST_BATCH: usize = 16;
/// Under a deadline, batches grow only while each takes less than this.
const QUICK_BATCH: Duration = Duration::from_millis(50);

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
    source: Selection<'a>,
    subject: &'a mut dyn Subject,
    options: Options<'a>,
    tally: Tally,
    /// The indices of the known differences that no longer happen.
    gone: Vec<usize>,
}

impl<'a> Campaign<'a> {
    pub fn new(texts: &'a mut Texts, subject: &'a mut dyn Subject, options: Options<'a>) -> Self {
        let source = Selection {
            feed: Feed::new(texts, options.only, options.budget.seed),
            coverage: Coverage::of_generator(texts),
            triage: Triage::new(texts, options.most_findings),
            texts,
            budget: options.budget,
            drawn: 0,
            passed_over: 0,
            is_exhausted: false,
        };
        Self { source, subject, options, tally: Tally::default(), gone: Vec::new() }
    }

    pub fn run(self) -> Outcome {
        self.run_keeping_triage().0
    }

    /// The same, with the triage that can sort further failures.
    pub fn run_keeping_triage(mut self) -> (Outcome, Triage) {
        let stop = self.run_cases().unwrap_or_else(Stop::Trouble);
        self.tally.catch_up(&mut self.source);
        let Selection { mut triage, coverage, passed_over, .. } = self.source;
        let Tally { mut counts, failures, hangs, .. } = self.tally;
        for failing in failures.into_iter().chain(hangs) {
            triage.give_up_on(failing);
        }
        counts.slow += triage.slow;
        let cases_of = |index| (!self.gone.contains(&index)).then(|| triage.known_cases(index));
        let outcome = Outcome {
            stop,
            counts,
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
        let mut cases = self.saved_cases();
        let mut batch_size = FIRST_BATCH;
        let mut sorted_at = 0;
        while !self.source.is_spent() {
            let started = Instant::now();
            let done = self.source.drawn;
            cases = self.play(cases, batch_size)?;
            if let Some(stop) = self.tally.rejects_everything(&mut self.source, false) {
                return Ok(stop);
            }
            if done >= sorted_at + ROUND {
                self.sort_failures()?;
                sorted_at = done;
            }
            if let Some(progress) = self.options.progress {
                progress(done, self.options.budget.total(DEFAULT_CASES));
            }
            if self.options.budget.deadline.is_none() || started.elapsed() < QUICK_BATCH {
                batch_size = (2 * batch_size).min(self.subject.most_at_once());
            }
        }
        self.finish(cases)
    }

    fn finish(&mut self, last_cases: Vec<Case>) -> Result<Stop> {
        self.play(last_cases, 0)?;
        if let Some(stop) = self.tally.rejects_everything(&mut self.source, true) {
            return Ok(stop);
        }
        self.sort_failures()?;
        self.subject.check_in_step()?;
        Ok(if self.source.is_exhausted { Stop::Exhausted } else { Stop::Budget })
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
        self.tally.counts.replayed = cases.len();
        cases
    }

    /// Runs some cases. Meanwhile it counts the earlier answers and draws the `next` so many cases,
    /// which it gives.
    fn play(&mut self, mut cases: Vec<Case>, next: usize) -> Result<Vec<Case>> {
        let mut drawn = None;
        while !cases.is_empty() {
            let patience = if self.tally.has_hung { Patience::Short } else { Patience::Full };
            let inputs: Vec<_> = cases.iter().map(|case| &case.input[..]).collect();
            let mut meanwhile = || {
                self.tally.catch_up(&mut self.source);
                drawn.get_or_insert_with(|| self.source.draw(next));
            };
            self.subject.set_patience(patience);
            let responses = self.subject.run_all(&inputs, &mut meanwhile)?;
            self.subject.set_patience(Patience::Full);
            for (case, response) in cases.drain(..responses.len()).zip(responses) {
                self.take_answer(case, response)?;
            }
            if self.tally.hangs.len() >= MOST_PENDING_HANGS {
                self.source.triage.sort(&mut self.tally.hangs, self.source.texts, self.subject)?;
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

    fn take_answer(&mut self, case: Case, mut response: Response) -> Result<()> {
        // A busy machine is no fault of the parser's, so the first hang has to happen twice.
        if response == Response::Hang && !self.tally.has_hung {
            response = self.subject.run(&case.input)?;
            self.tally.has_hung = response == Response::Hang;
            self.tally.counts.slow += usize::from(!self.tally.has_hung);
        }
        let is_hang = response == Response::Hang;
        self.tally.uncounted.push((case, response));
        if is_hang {
            self.tally.catch_up(&mut self.source);
        }
        Ok(())
    }

    fn sort_failures(&mut self) -> Result<()> {
        self.tally.catch_up(&mut self.source);
        self.tally.failures.append(&mut self.tally.hangs);
        self.source.triage.sort(&mut self.tally.failures, self.source.texts, self.subject)?;
        for text in std::mem::take(&mut self.source.triage.accepted) {
            let case = Case { input: text.into_bytes(), validity: Validity::Valid, tree: None };
            self.source.cover(&case, true);
        }
        Ok(())
    }
}
