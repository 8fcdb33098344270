//! Removes left recursion where Paull's algorithm, which can grow exponentially, writes too much.
//!
//! This is the left-corner transform, within each group of mutually left-recursive nonterminals.
//! The new `A/X` derives what is left of an `A` that has started with an `X`. A group of n members
//! grows about n times.

use super::recursion;
use super::rules::{Body, Grown, Rules};
use crate::grammar::{Nonterminal, Symbol};

/// Up to this many more rules, the textbook's result is kept, even where another is smaller.
const MODEST: usize = 2_000;

pub fn remove_left_recursion(rules: &mut Rules) -> Grown {
    let (mut textbook, mut cornered) = (rules.clone(), rules.clone());
    let usual = recursion::remove(&mut textbook).map(|()| textbook);
    if usual.as_ref().is_ok_and(|usual| usual.count() <= rules.count() + MODEST) {
        return usual.map(|usual| *rules = usual);
    }
    let other = by_corners(&mut cornered).map(|()| cornered);
    *rules = match (usual, other) {
        (Ok(usual), Ok(other)) if other.count() < usual.count() => other,
        (usual, other) => usual.or(other)?,
    };
    Ok(())
}

pub(super) fn by_corners(rules: &mut Rules) -> Grown {
    recursion::expose(rules)?;
    for group in rules.snapshot().left_recursive() {
        let bodies: Vec<_> = group.iter().map(|&member| rules.of(member).to_vec()).collect();
        (0..group.len()).try_for_each(|goal| rewrite(rules, &group, &bodies, goal))?;
    }
    rules.nullable = rules.snapshot().nullable();
    // Cycles of unit rules are still there.
    recursion::remove(rules)
}

/// Gives one member `A` the rules `A → β A/B` for each `B → β` that starts outside the group,
/// `A/X → γ A/B` for each `B → X γ`, and `A/A → ε`.
fn rewrite(rules: &mut Rules, group: &[Nonterminal], bodies: &[Vec<Body>], goal: usize) -> Grown {
    let rests: Vec<_> = group.iter().map(|_| rules.fresh(group[goal], false)).collect();
    let (mut starts, mut steps) = (Vec::new(), vec![Vec::new(); group.len()]);
    for (own, &rest) in bodies.iter().zip(&rests) {
        for body in own {
            let first = body.first().and_then(|first| first.nonterminal());
            match first.and_then(|first| group.binary_search(&first).ok()) {
                Some(corner) => {
                    rules.join(&mut steps[corner], &[&body[1..], &[Symbol::N(rest)]])?
                }
                None => rules.join(&mut starts, &[body, &[Symbol::N(rest)]])?,
            }
        }
    }
    steps[goal].push(Vec::new());
    rules.set(group[goal], starts)?;
    rests.into_iter().zip(steps).try_for_each(|(rest, steps)| rules.set(rest, steps))
}
