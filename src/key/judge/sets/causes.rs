//! Tells the wrong sets that are mistakes from those that only follow from one.
//!
//! The sets are worked out again with a wrong one held as the author has it, and what then agrees
//! is no mistake of its own.

use super::statement::Statement;
use super::values::{Overrides, Values};
use crate::base::wording::some_of;
use crate::key::judge::attempt::Attempt;

/// Among so many wrong statements the one is sought that explains the most others.
const MOST_SUSPECTS: usize = 24;
/// The wrong statements that one mistake is tried on.
const MOST_EXPLAINED: usize = 400;

pub fn report(mut wrong: Vec<&Statement<'_>>, truth: &Values<'_>, attempt: &mut Attempt<'_>) {
    drop_carried(&mut wrong, attempt);
    while !wrong.is_empty() {
        let (cause, effects) = likeliest_cause(&wrong, truth, attempt);
        let statement = wrong[cause];
        let message =
            statement.message(truth, attempt) + &carries_over(statement, &effects, &wrong);
        let (line, topic) = (statement.stated.line, statement.topic);
        match statement.doubt(truth, attempt) {
            None => attempt.wrong(line, topic, message),
            Some(doubt) => attempt.unread(line, topic, format!("{doubt}: {message}")),
        }
        attempt.misfit += usize::from(effects.len() > 1);
        attempt.earlier.overrides = statement.overridden(truth, attempt);
        let others = (0..wrong.len()).filter(|at| *at != cause && !effects.contains(at));
        wrong = others.map(|at| wrong[at]).collect();
    }
}

/// Takes out what follows from the mistakes of earlier groups, or from the lack of an end marker.
fn drop_carried(wrong: &mut Vec<&Statement<'_>>, attempt: &mut Attempt<'_>) {
    let earlier = &attempt.earlier;
    if earlier.overrides.is_empty() {
        return;
    }
    let is_convention = earlier.is_open_ended && earlier.overrides.len() == 1;
    let believed = Values::new(&attempt.grammar.tables, earlier.overrides.clone());
    for statement in std::mem::take(wrong) {
        if !statement.agrees_with(&believed, attempt) {
            wrong.push(statement);
        } else if is_convention {
            let name = statement.assertions[0].id().show(attempt.cfg());
            let message = format!("{name}, with no end marker");
            attempt.right(statement.stated.line, statement.topic, message);
        }
    }
}

/// The statement that explains the most, and those that it explains, by their places in `wrong`.
fn likeliest_cause(
    wrong: &[&Statement<'_>],
    truth: &Values<'_>,
    attempt: &Attempt<'_>,
) -> (usize, Vec<usize>) {
    let suspects = if wrong.len() > MOST_SUSPECTS { &wrong[..1] } else { wrong };
    let mut best = (0, Vec::new());
    for (at, suspect) in suspects.iter().enumerate() {
        let overrides = suspect.overridden(truth, attempt);
        let effects = explained(wrong, overrides, suspect.unknown(), attempt);
        if effects.len() > best.1.len() {
            best = (at, effects);
        }
    }
    best
}

/// The statements that agree with some wrong sets, and have no strange words but theirs.
fn explained(
    wrong: &[&Statement<'_>],
    overrides: Overrides,
    unknown: &[String],
    attempt: &Attempt<'_>,
) -> Vec<usize> {
    let values = Values::new(&attempt.grammar.tables, overrides);
    let follows = |&at: &usize| {
        wrong[at].unknown().iter().all(|word| unknown.contains(word))
            && wrong[at].failing(&values, attempt).is_empty()
    };
    (0..wrong.len().min(MOST_EXPLAINED)).filter(follows).collect()
}

/// The end of a message, which names the other lines that a mistake has reached.
fn carries_over(cause: &Statement<'_>, effects: &[usize], wrong: &[&Statement<'_>]) -> String {
    let mut lines: Vec<_> = effects.iter().map(|&at| wrong[at].stated.line).collect();
    lines.retain(|&line| line != cause.stated.line);
    lines.dedup();
    let noun = match lines.len() {
        0 => return String::new(),
        1 => "line",
        _ => "lines",
    };
    format!(
        ". The mistake carries over to {noun} {}",
        some_of(lines.iter().map(usize::to_string), ", ", 10)
    )
}
