//! Tells the steps of working a set out from the claim of what it comes to.
//!
//! A step has only members of the right set, and the key gives the same set again with another.

use super::statement::Statement;
use super::values::Values;
use crate::key::claim::read::set_members::Set;
use crate::key::judge::attempt::Attempt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Final,
    /// It may be a step, or a result that is contradicted elsewhere.
    Unclear,
    Step,
}

/// The stage of each statement that is not the right set, by its place in `all`.
pub fn stages(all: &[Statement<'_>], wrong: &[usize], truth: &Values<'_>) -> Vec<Stage> {
    let grows_later = |at: usize| {
        let own = &all[at].assertions[0].members.set;
        is_part(&all[at], truth)
            && versions(&all[at], &all[at + 1..]).any(|set| set.len() > own.len())
    };
    let growing = wrong.iter().filter(|&&at| grows_later(at)).count();
    let stage = |&at: &usize| {
        let stated = all[at].stated;
        let are_lines = || all[at..].iter().all(|own| own.stated.of.is_none());
        if grows_later(at) && (stated.draft || (growing > 1 && are_lines())) {
            Stage::Step
        } else if stated.of.is_none() && (grows_later(at) || is_share(at, all, truth)) {
            Stage::Unclear
        } else {
            Stage::Final
        }
    };
    wrong.iter().map(stage).collect()
}

/// Notes the lines that are short of members, and supersedes those of earlier groups that these
/// statements complete.
pub fn relate_to_earlier(all: &[Statement<'_>], truth: &Values<'_>, attempt: &mut Attempt<'_>) {
    for statement in all {
        for assertion in &statement.assertions {
            let Some(short) = attempt.earlier.short_sets.get(assertion.id()) else { continue };
            if assertion.members.set.len() > short.1.len()
                && assertion.members.set.is_superset(&short.1)
            {
                attempt.superseded.push((short.0, statement.stated.line));
                attempt.earlier.short_sets.remove(assertion.id());
                attempt.earlier.overrides.remove(assertion.id());
            }
        }
    }
    for statement in all {
        let (stated, first) = (statement.stated, &statement.assertions[0]);
        let may_be_step = stated.of.is_none() || stated.draft;
        if may_be_step && is_part(statement, truth) && !statement.agrees_with(truth, attempt) {
            let short = (stated.line, first.members.set.clone());
            attempt.earlier.short_sets.insert(first.id().clone(), short);
        }
    }
}

fn is_part(statement: &Statement<'_>, truth: &Values<'_>) -> bool {
    let first = &statement.assertions[0];
    statement.unknown().is_empty() && first.members.set.is_subset(&truth.get(first.id()))
}

/// What some statements give for the same set as this one.
fn versions<'a>(
    own: &'a Statement<'_>,
    among: &'a [Statement<'_>],
) -> impl Iterator<Item = &'a Set> {
    let firsts = among.iter().map(|other| &other.assertions[0]);
    firsts.filter(|other| other.id() == own.assertions[0].id()).map(|other| &other.members.set)
}

/// Whether this is what one rule adds to a set, beside another part that another rule adds.
fn is_share(at: usize, all: &[Statement<'_>], truth: &Values<'_>) -> bool {
    let first = &all[at].assertions[0];
    let (own, whole) = (&first.members.set, truth.get(first.id()));
    let is_other_part =
        |set: &Set| set.is_subset(&whole) && !set.is_subset(own) && !set.is_superset(own);
    is_part(&all[at], truth) && versions(&all[at], all).any(is_other_part)
}
