//! Sorts the failures of a fuzz target by cause, one at a time, as a fuzzer comes upon them.

use super::coverage::Coverage;
use super::feed::Feed;
use super::known::Known;
use super::subject::Subject;
use super::triage::{Failing, Finding, Triage};
use crate::base::diagnostic::Result;
use crate::generate::Texts;

/// The cases that give the passing texts by which causes are told apart. They are short, so that
/// they cannot overflow a stack in the name of the input at hand.
const CASES: usize = 2000;
const MOST_SPARE_TOKENS: usize = 40;

pub struct IncrementalTriage {
    texts: Texts,
    known: Vec<Known>,
    most_findings: usize,
    triage: Option<Triage>,
}

impl IncrementalTriage {
    /// With no room for findings, only the known differences explain a failure.
    pub fn new(mut texts: Texts, known: Vec<Known>, most_findings: usize) -> Self {
        texts.most = texts.plan().shortest_length() + MOST_SPARE_TOKENS;
        Self { texts, known, most_findings, triage: None }
    }

    /// Whether a known difference or a finding explains a failure, and whatever fails once that
    /// is repaired. The first call runs the parser on some thousands of texts.
    pub fn explains(&mut self, failing: &Failing, subject: &mut dyn Subject) -> Result<bool> {
        let mut triage = self.triage.take().map_or_else(|| self.start(subject), Ok)?;
        let is_explained = triage.is_known(failing, &mut self.texts, subject);
        self.triage = Some(triage);
        is_explained
    }

    pub fn findings(&self) -> Vec<Finding> {
        self.triage.as_ref().map_or(Vec::new(), Triage::findings)
    }

    fn start(&mut self, subject: &mut dyn Subject) -> Result<Triage> {
        let texts = &mut self.texts;
        let mut triage = Triage::new(texts, self.most_findings);
        triage.replay_known(&self.known, subject)?;
        let (mut feed, mut coverage) = (Feed::new(texts, None, 0), Coverage::of_generator(texts));
        for _ in 0..CASES {
            let Some(case) = feed.next(texts, &mut coverage, |_| true) else { break };
            triage.observe(&case.input, case.validity, &subject.run(&case.input)?);
        }
        Ok(triage)
    }
}
