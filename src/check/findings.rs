//! From the faults that a run saw to a few small findings.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};

use super::judge::{Fault, Judge};
use super::parser_set::ParserId;
use super::tally::Tally;
use crate::generate::Plan;
use crate::grammar::Terminal;
use crate::parser::Verdict;
use crate::shrink::shrink_tokens;

/// For each parser and kind of fault, only the shortest few causes are shrunk and reported.
const MOST_CAUSES: usize = 8;

#[derive(Clone, Debug)]
pub struct Finding {
    pub who: ParserId,
    pub fault: Fault,
    pub tokens: Vec<Terminal>,
    /// What each parser makes of the tokens.
    pub verdicts: Vec<(ParserId, Verdict)>,
}

pub(super) fn shrunk(tally: &Tally, plan: &Plan, judge: &mut Judge<'_>) -> Vec<Finding> {
    let mut examples: Vec<_> = tally.examples.iter().collect();
    examples.sort_by_key(|&(_, tokens)| (tokens.len(), tokens));
    let mut taken = rustc_hash::FxHashMap::<(ParserId, Discriminant<Fault>), usize>::default();
    let (mut found, mut earley) = (BTreeMap::new(), judge.earley.clone());
    for (&(who, mut fault), tokens) in examples {
        let count = taken.entry((who, discriminant(&fault))).or_default();
        *count += 1;
        if *count > MOST_CAUSES {
            continue;
        }
        // A shorter input may have any cause. One of equal length has to keep it, or every cause
        // would end at the same input.
        let mut length = tokens.len();
        let tokens = shrink_tokens(tokens, plan, &mut earley, |candidate| {
            judge.judge(candidate, None);
            let alike = |other: Fault| {
                if candidate.len() < length {
                    discriminant(&other) == discriminant(&fault)
                } else {
                    other == fault
                }
            };
            let again =
                judge.faults.iter().find(|&&(culprit, other)| culprit == who && alike(other));
            again.map(|&(_, other)| (fault, length) = (other, candidate.len())).is_some()
        });
        let key = (
            !fault.is_disagreement(),
            matches!(fault, Fault::Intended(_)),
            who,
            tokens.len(),
            tokens.clone(),
        );
        found.entry(key).or_insert_with(|| Finding {
            who,
            fault,
            verdicts: judge.verdicts(&tokens),
            tokens,
        });
    }
    found.into_values().collect()
}
