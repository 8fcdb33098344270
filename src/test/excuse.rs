//! Tells a fuzz target whether a failure is one of the known differences.

use super::campaign::{Campaign, Options};
use super::known::Known;
use super::subject::{Failure, Subject};
use super::triage::{Failing, Triage};
use crate::base::budget::Budget;
use crate::base::diagnostic::Result;
use crate::generate::Texts;

/// The cases that give the passing texts by which causes are told apart. They are short, so that
/// they cannot overflow a stack in the name of the input at hand.
const CASES: usize = 2000;
const MOST_SPARE_TOKENS: usize = 40;

pub struct Excuser {
    texts: Texts,
    known: Vec<Known>,
    triage: Option<Triage>,
}

impl Excuser {
    pub fn new(mut texts: Texts, known: Vec<Known>) -> Self {
        texts.most = texts.plan().shortest_length() + MOST_SPARE_TOKENS;
        Self { texts, known, triage: None }
    }

    pub fn may_excuse_crashes(&self) -> bool {
        self.known.iter().any(|known| known.failure.is_none_or(|own| own == Failure::Crash))
    }

    /// The first call runs the parser on some thousands of texts.
    pub fn is_known(&mut self, failing: &Failing, subject: &mut dyn Subject) -> Result<bool> {
        let triage = self.triage.get_or_insert_with(|| {
            let budget = Budget { cases: Some(CASES), ..Budget::default() };
            let options =
                Options { budget, known: &self.known, most_findings: 0, ..Options::default() };
            Campaign::new(&mut self.texts, subject, options).run_keeping_triage().1
        });
        triage.is_known(failing, &mut self.texts, subject)
    }
}
