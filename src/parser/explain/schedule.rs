//! Shares a budget of steps out among the conflicts of a table.

use rustc_hash::FxHashSet;

use super::conflict::{Cause, Conflict};
use super::examine::Examiner;
use super::unify::{Guide, Unifier};
use crate::parser::kind::Kind;

/// The part of the budget that one search for an ambiguity may take in each round, and whether
/// only one conflict of each group has a turn. Most conflicts yield to a short search, and one that
/// yields to a long one shows the way to the rest of its group.
const ROUNDS: [(usize, bool); 6] =
    [(1000, false), (100, true), (20, true), (1000, false), (100, false), (20, false)];

/// Examines groups of like conflicts, so that each group has one example before any has two.
pub fn examine(examiner: &Examiner<'_>, groups: &mut [Vec<Conflict>], steps: usize) {
    let turns = groups
        .iter()
        .enumerate()
        .flat_map(|(at, group)| (0..group.len()).map(move |turn| (turn, at)));
    let mut turns: Vec<_> = turns.collect();
    turns.sort_unstable();
    let (mut guides, mut left) = (vec![Guide::default(); groups.len()], steps / 2);
    let mut unfinished = turns.clone();
    for most in [steps / 1000, steps / 20] {
        unfinished.retain(|&(turn, at)| {
            !spend(&mut left, most, |steps| {
                examiner.illustrate(&mut groups[at][turn], &mut guides[at], steps)
            })
        });
    }
    left += steps - steps / 2;
    let mut unifier = Unifier::new(examiner.paths, examiner.machine.kind() == Kind::Ll1);
    for (part, one_each) in ROUNDS {
        let mut served = FxHashSet::default();
        for &(turn, at) in &turns {
            let (conflict, guide) = (&mut groups[at][turn], &mut guides[at]);
            if is_open(conflict) && (!one_each || served.insert(at)) {
                spend(&mut left, steps / part, |steps| {
                    examiner.unify(&mut unifier, conflict, guide, steps)
                });
            }
        }
    }
}

/// Whether an ambiguity has been neither shown nor ruled out.
fn is_open(conflict: &Conflict) -> bool {
    matches!(conflict.cause, Cause::LeftRecursion | Cause::CommonPrefix | Cause::Lookahead)
        && conflict.least.is_some()
        && conflict.examples.iter().flatten().count() > 1
}

/// Runs a job on at most `most` of the steps that are `left`, and tells whether they were enough.
fn spend(left: &mut usize, most: usize, job: impl FnOnce(&mut usize)) -> bool {
    let mut share = most.min(*left);
    // A second try on the last crumbs would undo the first.
    if share == 0 || share < most / 50 {
        return false;
    }
    *left -= share;
    job(&mut share);
    *left += share;
    share > 0
}
