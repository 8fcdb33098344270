//! Runs a parser on many texts, and shrinks and groups what it gets wrong.
//!
//! Texts run in rounds of fixed size, and failures are looked at only between rounds. So the
//! findings are the same however many run at once.

use rustc_hash::FxHashMap;

use super::cause::{Cause, complaint};
use super::feed::Feed;
use super::{Failure, Response, Subject};
use crate::base::budget::Budget;
use crate::base::choices::stable_hash;
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::oracle::Validity;
use crate::shrink::shrink_bytes;

const DEFAULT_CASES: usize = 5000;
const ROUND: usize = 64;
const MOST_FINDINGS: usize = 12;
/// The failures of one round that are shrunk, the shortest first.
const MOST_SHRUNK_A_ROUND: usize = 3;
/// Once this many failures with one complaint have shrunk to known findings, no more are tried.
const MOST_REPEATS: usize = 6;
/// The runs that shrinking one failure may take. Of them only a few may time out.
const SHRINK_RUNS: usize = 1500;
const SHRINK_HANGS: usize = 24;
/// A parser that has accepted none of this many sentences is taken to reject everything.
const MOST_REFUSALS: usize = 100;

#[derive(Default)]
pub struct Options<'a> {
    pub budget: Budget,
    pub only: Option<Validity>,
    /// Inputs to replay first, beside the budget.
    pub corpus: &'a [Vec<u8>],
    /// Is told the cases done and the cases in all, now and then.
    pub progress: Option<&'a dyn Fn(usize, usize)>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub failure: Failure,
    pub input: Vec<u8>,
    pub validity: Validity,
    pub response: Response,
    /// The failing cases that seem to have this cause.
    pub cases: usize,
    /// It did not fail when it was run again, and so could not be shrunk.
    pub flaky: bool,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub valid: usize,
    pub invalid: usize,
    pub replayed: usize,
    pub accepted: usize,
    pub rejected: usize,
    pub other_errors: usize,
    pub failed: usize,
    /// Rejections that read like a Rust panic, which exits with a code and not by a signal.
    pub panics: usize,
    /// Time-outs that did not happen again.
    pub slow: usize,
}

/// Why a campaign ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Budget,
    /// Every text that the generator finds has run.
    Exhausted,
    /// Each further hang would cost a whole time-out.
    Hang,
    EnoughFindings,
    /// With what it said of a short sentence.
    RejectsEverything(Vec<u8>, Response),
}

struct Failing {
    input: Vec<u8>,
    failure: Failure,
    response: Response,
}

pub struct Campaign<'a, S> {
    texts: &'a mut Texts,
    subject: &'a mut S,
    pub findings: Vec<Finding>,
    pub counts: Counts,
    /// Failures that have not been looked at.
    pending: Vec<Failing>,
    repeats: FxHashMap<(Failure, String), usize>,
    /// What the parser did on the texts that shrinking has tried.
    known: FxHashMap<u64, Response>,
}

impl<'a, S: Subject> Campaign<'a, S> {
    pub fn new(texts: &'a mut Texts, subject: &'a mut S) -> Self {
        Self {
            texts,
            subject,
            findings: Vec::new(),
            counts: Counts::default(),
            pending: Vec::new(),
            repeats: FxHashMap::default(),
            known: FxHashMap::default(),
        }
    }

    /// After an `Err`, `findings` still holds what was found before it.
    pub fn run(&mut self, options: &Options<'_>) -> Result<Stop> {
        let (budget, total) = (options.budget, options.budget.total(DEFAULT_CASES));
        let mut feed = Feed::new(self.texts, options.only, budget.seed);
        let owned = |(input, _): &(Vec<u8>, Validity)| budget.shard.owns(stable_hash(input));
        let saved = options
            .corpus
            .iter()
            .filter(|input| feed.is_new(input))
            .map(|input| (input.clone(), self.judge(input)));
        let mut round: Vec<_> = saved
            .filter(owned)
            .filter(|(_, validity)| options.only.is_none_or(|only| only == *validity))
            .collect();
        self.counts.replayed = round.len();
        let (mut drawn, mut exhausted) = (0, false);
        loop {
            let hung = self.play(&round)?;
            let last = exhausted || drawn >= total || budget.is_late();
            // Until it has accepted something, its rejections may be about something else entirely.
            let refusing = self.counts.accepted + self.counts.other_errors == 0
                && self.pending.iter().all(|case| case.failure == Failure::RejectsValid);
            match self
                .pending
                .iter()
                .min_by_key(|case| case.input.len())
                .filter(|_| refusing && self.findings.is_empty())
            {
                Some(case)
                    if self.counts.valid >= MOST_REFUSALS
                        || (last && (drawn > 0 || self.counts.valid > 1)) =>
                {
                    return Ok(Stop::RejectsEverything(case.input.clone(), case.response.clone()));
                }
                Some(_) if !last => {}
                _ => self.triage(if drawn == 0 { MOST_FINDINGS } else { MOST_SHRUNK_A_ROUND })?,
            }
            if hung && self.findings.iter().any(|finding| finding.failure == Failure::Hang) {
                return Ok(Stop::Hang);
            } else if self.findings.len() >= MOST_FINDINGS {
                return Ok(Stop::EnoughFindings);
            } else if last {
                return Ok(if exhausted { Stop::Exhausted } else { Stop::Budget });
            }
            options.progress.iter().for_each(|progress| progress(drawn, total));
            let wanted = ROUND.min(total - drawn);
            round = std::iter::from_fn(|| feed.next(self.texts))
                .take(wanted)
                .map(|case| (case.text.into_bytes(), case.validity))
                .collect();
            (drawn, exhausted) = (drawn + round.len(), round.len() < wanted);
            round.retain(owned);
        }
    }

    pub fn judge(&mut self, input: &[u8]) -> Validity {
        // Whether bytes that are not UTF-8 are wrong depends on an encoding, which no grammar gives.
        std::str::from_utf8(input).map_or(Validity::Unsure, |text| self.texts.oracle.judge(text))
    }

    /// Runs some cases, and tells whether one hung.
    fn play(&mut self, mut round: &[(Vec<u8>, Validity)]) -> Result<bool> {
        while !round.is_empty() {
            let mut responses = self
                .subject
                .run_all(&round.iter().map(|(input, _)| &input[..]).collect::<Vec<_>>())?;
            let (done, rest) = round.split_at(responses.len());
            // A busy machine is no fault of the parser's, so a hang has to happen twice.
            if let (Some(last @ Response::Hang), Some((input, _))) =
                (responses.last_mut(), done.last())
            {
                *last = self.subject.run(input)?;
                self.counts.slow += usize::from(*last != Response::Hang);
            }
            let hung = responses.last() == Some(&Response::Hang);
            done.iter()
                .zip(responses)
                .for_each(|((input, validity), response)| self.record(input, *validity, response));
            if hung {
                return Ok(true);
            }
            round = rest;
        }
        Ok(false)
    }

    fn record(&mut self, input: &[u8], validity: Validity, response: Response) {
        let counts = &mut self.counts;
        counts.valid += usize::from(validity == Validity::Valid);
        counts.invalid += usize::from(validity == Validity::Invalid);
        match &response {
            Response::Accept => counts.accepted += 1,
            Response::Reject(message) => {
                (counts.rejected, counts.panics) = (
                    counts.rejected + 1,
                    counts.panics + usize::from(message.contains("panicked at")),
                )
            }
            Response::OtherError(_) => counts.other_errors += 1,
            Response::Crash(_) | Response::Hang => {}
        }
        if let Some(failure) = response.failure(validity) {
            counts.failed += 1;
            self.pending.push(Failing { input: input.to_vec(), failure, response });
        }
    }

    fn cause(&mut self, case: &Failing) -> Cause {
        Cause::new(
            &mut self.texts.oracle,
            &String::from_utf8_lossy(&case.input),
            case.failure,
            &case.response,
        )
    }

    /// Shrinks up to `most` of the pending failures that no finding explains.
    fn triage(&mut self, mut most: usize) -> Result<()> {
        let mut pending = std::mem::take(&mut self.pending);
        pending.sort_by_key(|case| (case.input.len(), case.failure));
        for case in pending {
            let cause = self.cause(&case);
            if let Some(finding) =
                self.findings.iter_mut().find(|finding| finding.cause.explains(&cause))
            {
                finding.cases += 1;
                continue;
            }
            let (key, first) = (
                (case.failure, cause.complaint),
                self.findings.iter().all(|finding| finding.failure != case.failure),
            );
            if !first
                && (most == 0
                    || self.repeats.get(&key) >= Some(&MOST_REPEATS)
                    || self.findings.len() >= MOST_FINDINGS)
            {
                continue;
            }
            most = most.saturating_sub(1);
            let found = self.shrink(case)?;
            match self.findings.iter_mut().find(|known| {
                known.cause.is_same(&found.cause) || (found.flaky && known.failure == found.failure)
            }) {
                Some(known) => {
                    *self.repeats.entry(key).or_default() += 1;
                    known.cases += 1;
                    if (found.input.len(), &found.input) < (known.input.len(), &known.input)
                        && !found.flaky
                    {
                        *known = Finding { cases: known.cases, ..found };
                    }
                }
                None => self.findings.push(found),
            }
        }
        self.findings.sort_by_key(|finding| (finding.failure, finding.input.len()));
        Ok(())
    }

    fn shrink(&mut self, mut case: Failing) -> Result<Finding> {
        let validity = self.judge(&case.input);
        let flaky = case.failure != Failure::Hang
            && self.subject.run(&case.input)?.failure(validity) != Some(case.failure);
        if !flaky {
            let needed = matches!(case.failure, Failure::RejectsValid | Failure::AcceptsInvalid)
                .then_some(validity);
            let (failure, place) = (case.failure, complaint(&case.response));
            let same = |response: &Response| {
                response.failure(validity) == Some(failure)
                    && (failure != Failure::Crash || complaint(response) == place)
            };
            (case.input, case.response) =
                self.reduce(&case.input, case.response.clone(), needed, SHRINK_RUNS, same)?;
        }
        let (cause, validity) = (self.cause(&case), self.judge(&case.input));
        Ok(Finding {
            failure: case.failure,
            input: case.input,
            validity,
            response: case.response,
            cases: 1,
            flaky,
            cause,
        })
    }

    /// The simplest input found, of the `needed` validity, to which the response is the `same`.
    pub fn reduce(
        &mut self,
        input: &[u8],
        mut response: Response,
        needed: Option<Validity>,
        runs: usize,
        same: impl Fn(&Response) -> bool,
    ) -> Result<(Vec<u8>, Response)> {
        let (mut oracle, mut trouble, mut hangs) = (self.texts.oracle.clone(), None, 0);
        // Many lexers take `ifx` for one word. A rejection must not shrink to that other cause.
        let keeps_apart = needed == Some(Validity::Valid)
            && !self.texts.speller.gaps().is_empty()
            && !oracle.lexer.joins_words(&String::from_utf8_lossy(input));
        let shrunk = shrink_bytes(input, self.texts, runs, |candidate| {
            if trouble.is_some() || hangs == SHRINK_HANGS {
                return Some(false);
            }
            if needed.is_some()
                && std::str::from_utf8(candidate).ok().map(|text| oracle.judge(text)) != needed
            {
                return None;
            }
            if keeps_apart && oracle.lexer.joins_words(&String::from_utf8_lossy(candidate)) {
                return None;
            }
            let own = self.known.get(&stable_hash(candidate)).cloned().or_else(|| {
                let own =
                    self.subject.run(candidate).map_err(|error| trouble = Some(error)).ok()?;
                hangs += usize::from(own == Response::Hang);
                self.known.insert(stable_hash(candidate), own.clone());
                Some(own)
            });
            Some(own.filter(&same).map(|own| response = own).is_some())
        });
        trouble.map_or(Ok((shrunk, response)), Err)
    }
}
