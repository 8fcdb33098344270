//! Counts each failure under a finding, as known, or as unexplained.

use std::sync::Arc;

use super::cause::{Cause, Standing};
use super::example::Example;
use super::grouping::Causes;
use super::probe::{Memory, Probe};
use super::reduce::Failing;
use super::repair::repair;
use super::symptom::Symptom;
use crate::base::choices::stable_hash;
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::parser::oracle::Validity;
use crate::test::known::Known;
use crate::test::subject::{Failure, Response, Subject};

/// The first so many failures of each cause run again repaired, and after them one in so many.
const FIRST_REPAIRS: usize = 100;
const REPAIR_ONE_IN: u64 = 16;
/// The failures of one round that may be shrunk without giving a new finding.
const MOST_FRUITLESS: usize = 300;
/// The unexplained failures that are kept.
const MOST_KEPT: usize = 10;
/// The repaired texts that may hang before the rest of them are dropped.
const MOST_HANGS: usize = 4;

/// One cause of failures, with the smallest input found for it.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Finding {
    pub smallest: Failing,
    /// The failures that are put down to it.
    pub cases: usize,
    /// It did not fail when it was run again, and so could not be shrunk.
    pub flaky: bool,
    /// Texts much like it on which the parser is right.
    pub neighbours: Vec<String>,
}

/// A failure on its way through triage.
struct Pending {
    failing: Failing,
    /// If it is a repaired text: the cause under which its case is counted so far.
    counted: Option<usize>,
}

pub struct Triage {
    memory: Memory,
    causes: Causes,
    most_findings: usize,
    fruitless: usize,
    /// The known differences that still happen and have no cause yet, with their indices.
    unread: Vec<(usize, Failing, Known)>,
    pub unexplained: usize,
    /// The shortest of them.
    pub unexplained_kept: Vec<Failing>,
    /// Time-outs that did not happen again.
    pub slow: usize,
    /// Repaired sentences that the parser accepted, until they are taken.
    pub accepted: Vec<String>,
}

impl Triage {
    pub fn new(texts: &Texts, most_findings: usize) -> Self {
        Self {
            memory: Memory::new(texts),
            causes: Causes::default(),
            most_findings,
            fruitless: 0,
            unread: Vec::new(),
            unexplained: 0,
            unexplained_kept: Vec::new(),
            slow: 0,
            accepted: Vec::new(),
        }
    }

    /// Runs the known differences, and gives the indices of those that no longer happen.
    pub fn replay_known(
        &mut self,
        known: &[Known],
        subject: &mut dyn Subject,
    ) -> Result<Vec<usize>> {
        let mut gone = Vec::new();
        for (index, entry) in known.iter().enumerate() {
            if entry.failure == Some(Failure::Hang) && !subject.has_timeout() {
                continue;
            }
            let validity = self.memory.analyzer.analyze(&entry.input).validity;
            let failing = Failing::new(entry.input.clone(), validity, subject.run(&entry.input)?);
            match failing.filter(|own| entry.failure.is_none_or(|failure| failure == own.failure)) {
                Some(failing) => self.unread.push((index, failing, entry.clone())),
                None => gone.push(index),
            }
        }
        Ok(gone)
    }

    /// Takes note of what the parser did with a case.
    pub fn observe(&mut self, input: &[u8], validity: Validity, response: &Response) {
        self.memory.keep_case(input, validity, response);
    }

    /// Whether an input holds the culprit of a hang.
    pub fn would_hang(&mut self, input: &[u8]) -> bool {
        let is_hang =
            |cause: &&Cause| cause.has_culprits() && cause.symptom.failure == Failure::Hang;
        let mut hangs = self.causes.list.iter().filter(is_hang).peekable();
        hangs.peek().is_some() && {
            let example = self.memory.analyzer.analyze(input);
            hangs.any(|cause| cause.is_held_by(&example, &mut self.memory))
        }
    }

    /// Counts some failures, and takes them out of the list. After an `Err` the rest are still there.
    pub fn sort(
        &mut self,
        failures: &mut Vec<Failing>,
        texts: &mut Texts,
        subject: &mut dyn Subject,
    ) -> Result<()> {
        if failures.is_empty() {
            return Ok(());
        }
        self.memory.read_cases();
        self.fruitless = 0;
        // The shortest are the quickest to shrink, and the least likely to have two causes.
        failures.sort_by_key(|own| std::cmp::Reverse((own.input.len(), own.failure)));
        let mut repaired = Vec::new();
        while let Some(failing) = failures.last().cloned() {
            repaired.extend(self.count(Pending { failing, counted: None }, texts, subject)?);
            failures.pop();
        }
        // A repair may give a text with another culprit, and the repair of that the first again.
        for _ in 0..4 {
            let mut pending = self.rerun(std::mem::take(&mut repaired), subject)?;
            pending.sort_by_key(|own| own.failing.input.len());
            for own in pending {
                repaired.extend(self.count(own, texts, subject)?);
            }
        }
        Ok(())
    }

    /// Whether a known difference explains one failure, and whatever fails once that is repaired.
    pub fn is_known(
        &mut self,
        failing: &Failing,
        texts: &mut Texts,
        subject: &mut dyn Subject,
    ) -> Result<bool> {
        let before = self.unexplained;
        self.sort(&mut vec![failing.clone()], texts, subject)?;
        self.accepted.clear();
        Ok(self.unexplained == before)
    }

    /// Counts one failure. Gives its repaired text, if that is to be run, with the cause that has its case.
    fn count(
        &mut self,
        Pending { failing, counted }: Pending,
        texts: &mut Texts,
        subject: &mut dyn Subject,
    ) -> Result<Option<(Arc<Example>, usize)>> {
        self.read_known(failing.failure, texts, subject)?;
        let mut probe = Probe { memory: &mut self.memory, subject };
        let example = probe.analyze(&failing.input);
        let symptom = self.causes.symptom(&failing, &mut probe)?;
        let found = match self.causes.explaining(&example, &symptom, &mut probe) {
            Some(at) => at,
            None => match self.find_cause(&failing, &symptom, texts, subject)? {
                Search::Found(at) => at,
                Search::OnlySlow(None) => return Ok(None),
                Search::OnlySlow(Some(failing)) => {
                    return self.count(Pending { failing, counted }, texts, subject);
                }
                Search::GivenUp => {
                    self.leave_unexplained(failing, counted);
                    return Ok(None);
                }
            },
        };
        let owner = self.count_under(found, counted);
        let cause = &mut self.causes.list[found];
        let says_more = cause.gists.insert(symptom.gist);
        let is_sampled = cause.repairs < FIRST_REPAIRS
            || stable_hash(&failing.input).is_multiple_of(REPAIR_ONE_IN);
        if failing.validity != Validity::Valid
            || cause.standing == Standing::Flaky
            || !(says_more || is_sampled)
        {
            return Ok(None);
        }
        cause.repairs += 1;
        let mut hint = cause.repair_hint;
        let culprits: Vec<_> = self.causes.list.iter().flat_map(|cause| &cause.culprits).collect();
        let mut probe = Probe { memory: &mut self.memory, subject };
        let repaired = repair(&example, &culprits, &mut hint, texts, &mut probe);
        self.causes.list[found].repair_hint = hint;
        Ok(repaired.filter(|own| own.text != example.text).map(|own| (own, owner)))
    }

    /// Learns the causes of the known differences of one kind.
    fn read_known(
        &mut self,
        failure: Failure,
        texts: &mut Texts,
        subject: &mut dyn Subject,
    ) -> Result<()> {
        let unread: Vec<_> =
            self.unread.extract_if(.., |(_, own, _)| own.failure == failure).collect();
        let mut probe = Probe { memory: &mut self.memory, subject };
        for (index, failing, known) in unread {
            self.causes.add_known(index, failing, &known, texts, &mut probe)?;
        }
        Ok(())
    }

    fn find_cause(
        &mut self,
        failing: &Failing,
        symptom: &Symptom,
        texts: &mut Texts,
        subject: &mut dyn Subject,
    ) -> Result<Search> {
        let most = self.most_findings;
        let may_add =
            |causes: &Causes| causes.list.iter().filter(|own| own.is_finding()).count() < most;
        // With no room for a finding, a failure is shrunk only to see whether it is a known one.
        let has_known = self.causes.list.iter().any(|cause| cause.is_known());
        if self.fruitless >= MOST_FRUITLESS || !(may_add(&self.causes) || has_known) {
            return Ok(Search::GivenUp);
        }
        let again = subject.run(&failing.input)?;
        if again.failure(failing.validity) != Some(failing.failure) {
            // A busy machine is no fault of the parser's, so a hang has to happen twice.
            if failing.failure == Failure::Hang {
                self.slow += 1;
                return Ok(Search::OnlySlow(Failing::new(
                    failing.input.clone(),
                    failing.validity,
                    again,
                )));
            }
            let is_its_own = |cause: &Cause| {
                cause.standing == Standing::Flaky && cause.symptom.failure == failing.failure
            };
            if !self.causes.list.iter().any(is_its_own) && may_add(&self.causes) {
                self.causes.list.push(Cause::flaky(failing.clone(), symptom.clone()));
            }
            return Ok(self
                .causes
                .list
                .iter()
                .position(is_its_own)
                .map_or(Search::GivenUp, Search::Found));
        }
        let before = self.causes.list.len();
        let mut probe = Probe { memory: &mut self.memory, subject };
        let found = self.causes.explain(failing, &may_add, texts, &mut probe)?;
        self.fruitless += usize::from(self.causes.list.len() == before);
        Ok(found.map_or(Search::GivenUp, Search::Found))
    }

    /// A case counts once. If its repaired text fails too, a finding takes it from a known cause.
    fn count_under(&mut self, found: usize, counted: Option<usize>) -> usize {
        let causes = &mut self.causes.list;
        match counted {
            Some(owner) if !causes[owner].is_known() || causes[found].is_known() => {
                return owner;
            }
            Some(owner) => causes[owner].cases -= 1,
            None => {}
        }
        causes[found].cases += 1;
        found
    }

    fn leave_unexplained(&mut self, failing: Failing, counted: Option<usize>) {
        if let Some(owner) = counted {
            if !self.causes.list[owner].is_known() {
                return;
            }
            self.causes.list[owner].cases -= 1;
        }
        self.give_up_on(failing);
    }

    /// Counts a failure as unexplained.
    pub fn give_up_on(&mut self, failing: Failing) {
        self.unexplained += 1;
        let kept = &mut self.unexplained_kept;
        kept.insert(kept.partition_point(|own| own.input.len() <= failing.input.len()), failing);
        kept.truncate(MOST_KEPT);
    }

    /// Runs repaired texts, and gives those that still fail.
    fn rerun(
        &mut self,
        repaired: Vec<(Arc<Example>, usize)>,
        subject: &mut dyn Subject,
    ) -> Result<Vec<Pending>> {
        let (examples, owners): (Vec<_>, Vec<_>) = repaired.into_iter().unzip();
        let responses =
            Probe { memory: &mut self.memory, subject }.ask_all(&examples, MOST_HANGS)?;
        let mut pending = Vec::new();
        for ((example, owner), response) in examples.iter().zip(owners).zip(responses) {
            if response.has_parsed() {
                self.accepted.push(example.text.clone());
            }
            let failing =
                Failing::new(example.text.clone().into_bytes(), example.validity, response);
            pending.extend(failing.map(|failing| Pending { failing, counted: Some(owner) }));
        }
        Ok(pending)
    }

    /// The causes that are not known, by their kind and length. One that only shrinking or a
    /// repair came upon counts its own input as its one case.
    pub fn findings(&self) -> Vec<Finding> {
        let finding = |cause: &Cause| Finding {
            smallest: cause.smallest.clone(),
            cases: cause.cases.max(1),
            flaky: cause.standing == Standing::Flaky,
            neighbours: cause.neighbours.clone(),
        };
        let causes = self.causes.list.iter().filter(|cause| cause.is_finding());
        let mut findings: Vec<_> = causes.map(finding).collect();
        findings.sort_by_key(|own| (own.smallest.failure, own.smallest.input.len()));
        findings
    }

    /// The failures that are put down to the known difference with an index.
    pub fn known_cases(&self, index: usize) -> usize {
        let causes =
            self.causes.list.iter().filter(|cause| cause.standing == Standing::Known(index));
        causes.map(|cause| cause.cases).sum()
    }
}

/// What came of the search for a failure's cause.
enum Search {
    Found(usize),
    GivenUp,
    /// It was a time-out, and did not happen again. With more time, the parser may fail otherwise.
    OnlySlow(Option<Failing>),
}
