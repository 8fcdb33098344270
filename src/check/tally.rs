//! The counts of a check so far, and the shortest input for each fault.

use std::collections::BTreeMap;

use super::cases::Stage;
use super::judge::Fault;
use super::parser_set::ParserId;
use crate::grammar::Terminal;
use crate::parser::Verdict;

/// What a thread, and then the whole run, has seen. Adding up does not depend on the order.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) valid: usize,
    pub(super) invalid: usize,
    pub(super) undecided: usize,
    pub(super) stages: [usize; Stage::ALL.len()],
    pub(super) lost: BTreeMap<ParserId, usize>,
    /// The shortest input for each fault.
    pub(super) examples: BTreeMap<(ParserId, Fault), Vec<Terminal>>,
}

impl Tally {
    pub(super) fn record(
        &mut self,
        stage: Stage,
        tokens: &[Terminal],
        verdict: Option<Verdict>,
        faults: &[(ParserId, Fault)],
    ) {
        self.stages[stage as usize] += 1;
        *match verdict {
            Some(Verdict::Accept) => &mut self.valid,
            Some(_) => &mut self.invalid,
            None => &mut self.undecided,
        } += 1;
        for &(who, fault) in faults {
            if matches!(fault, Fault::Lost(_)) {
                *self.lost.entry(who).or_default() += 1;
            }
            self.keep((who, fault), tokens);
        }
    }

    fn keep(&mut self, key: (ParserId, Fault), tokens: &[Terminal]) {
        let best = self.examples.entry(key).or_insert_with(|| tokens.to_vec());
        if (tokens.len(), tokens) < (best.len(), best) {
            *best = tokens.to_vec();
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.valid += other.valid;
        self.invalid += other.invalid;
        self.undecided += other.undecided;
        for (sum, count) in self.stages.iter_mut().zip(other.stages) {
            *sum += count;
        }
        for (who, count) in other.lost {
            *self.lost.entry(who).or_default() += count;
        }
        for (key, tokens) in other.examples {
            self.keep(key, &tokens);
        }
    }
}
