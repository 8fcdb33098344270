//! Judges traces of predictive and shift-reduce parsers.
//!
//! A trace does not say which parser it is of, on which side its stack has the top, or whether an
//! action stands beside the configuration before it or after it. So each guess is followed through,
//! and the one under which the fewest rows are wrong is taken.

mod actions;
mod candidates;
mod explain;
mod guess;
mod layout;
mod machine;
mod mistake;
mod replay;
mod walk;

use std::mem::discriminant;

use super::attempt::Attempt;
use crate::base::wording::count;
use crate::key::claim::outline::trace::{header, is_of_pushdown_automaton};
use crate::key::claim::read::trace_action::Verb;
use crate::key::claim::read::trace_rows::{self, Row};
use crate::key::document::block::Table;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use guess::Guess;
use mistake::Mistake;
use replay::{Fault, Replay};
use walk::Walk;

/// More mistakes than this, all through a trace, are likelier a convention that we do not know.
const MOST_MISTAKES: usize = 4;
/// So are this many of one kind, such as a step that the author always leaves out.
const HABIT: usize = 3;

pub fn judge(table: &Table, attempt: &mut Attempt<'_>) {
    let line = table.line();
    if is_of_pushdown_automaton(table) {
        let reason = "the moves of a pushdown automaton are not checked";
        return attempt.unread(line, Topic::Trace, reason);
    }
    let rows = trace_rows::rows(table, &header(table).unwrap_or_default(), attempt.grammar);
    if let Some(input) = foreign_input(&rows) {
        let reason = format!("the input {input} is not made of the terminals");
        return attempt.unrelated(line, Topic::Trace, &reason);
    }
    let mut parsers = candidates::named_parsers(attempt);
    if rows.iter().flat_map(|row| &row.stated).all(|stated| stated.number.is_none()) {
        parsers.dedup_by(|a, b| a.is_like(b));
    }
    let inputs = candidates::inputs(&rows, attempt);
    let is_followed =
        |walk: &Walk| walk.wrong_rows * 2 <= rows.len() + 1 || walk.mistakes[0].row > 1;
    match guess::best(&guess::all(&rows, &parsers, &inputs, attempt.grammar)) {
        Some((guess, walk)) if is_followed(&walk) => report(line, &guess, &walk, attempt),
        _ => attempt.unrelated(line, Topic::Trace, "this trace does not follow a parser"),
    }
}

/// An input that shows the trace to be of another grammar. In a single row it may be a slip.
fn foreign_input(rows: &[Row<'_>]) -> Option<String> {
    let inputs = rows.iter().filter_map(|row| row.input.as_ref());
    let foreign: Vec<_> = inputs.filter(|(_, tokens)| tokens.is_none()).collect();
    match foreign.first() {
        None if rows.is_empty() => Some("of this trace".to_owned()),
        Some((cell, _)) if foreign.len() > 1 || rows.len() == 1 => Some(quote(&cell.text)),
        _ => None,
    }
}

fn report(line: usize, guess: &Guess<'_>, walk: &Walk, attempt: &mut Attempt<'_>) {
    let replay = guess.replay();
    let (rows, is_predictive) = (replay.rows, replay.machine.is_predictive());
    if walk.mistakes.len() > MOST_MISTAKES && walk.wrong_rows * 5 > rows.len() {
        let (at, first) = explain::mistake(&walk.mistakes[0], &replay);
        let reason = format!(
            "so many rows differ that this trace may follow another convention: at line {at}, {first}"
        );
        return attempt.unread(line, Topic::Trace, reason);
    }
    for mistake in &walk.mistakes {
        if !mistake.is_foreign_rule(&replay)
            && explain::is_carried(mistake, &replay, &guess.named.mistakes, attempt)
        {
            continue;
        }
        let (at, message) = explain::mistake(mistake, &replay);
        match doubt(mistake, walk, &replay) {
            None => attempt.wrong(at, Topic::Trace, message),
            Some(doubt) => attempt.unread(at, Topic::Trace, format!("{doubt}: {message}")),
        }
        if let Some(claim) = attempt.claims.last_mut().filter(|_| mistake.spread > 0) {
            claim.end_line = rows[mistake.row + mistake.spread].action.line.max(at);
        }
    }
    attempt.misfit += walk.wrong_rows.saturating_sub(walk.mistakes.len());
    for row in rows.iter().filter(|row| row.action_of(is_predictive).verb == Verb::Unknown) {
        let reason = format!("{} is not an action", quote(&row.action.text));
        attempt.unread(row.action.line, Topic::Trace, reason);
    }
    for (cell, _) in
        rows.iter().filter_map(|row| row.matched.as_ref()).filter(|(_, form)| form.is_none())
    {
        let reason = format!("{} is not a part of the input", quote(&cell.text));
        attempt.unread(cell.line, Topic::Trace, reason);
    }
    if walk.wrong_rows == 0 && attempt.is_clean() {
        let kind = if is_predictive { "LL(1)" } else { "shift-reduce" };
        let input = quote(&attempt.cfg().show_tokens(guess.tokens));
        let summary = format!("{kind} trace of {input} in {}", count(rows.len(), "row"));
        attempt.right(line, Topic::Trace, summary);
    }
}

/// Why a row that differs may be no mistake.
fn doubt(mistake: &Mistake, walk: &Walk, replay: &Replay<'_>) -> Option<&'static str> {
    let is_off_from_the_top = !mistake.recovers
        && mistake.row <= 2
        && mistake.fault != Fault::Action
        && replay.rows.len() - mistake.row >= 3;
    let kind = |own: &Mistake| {
        let stated = replay.stated(own.row).filter(|_| own.fault == Fault::Action);
        (discriminant(&own.fault), stated.map(|stated| stated.verb))
    };
    let alike = walk.mistakes.iter().filter(|other| kind(other) == kind(mistake)).count();
    if is_off_from_the_top {
        Some("the trace could not be followed from here on")
    } else if walk.mistakes.len() > 1
        && walk.mistakes[0].row == 0
        && walk.mistakes[0].fault != Fault::Action
    {
        Some("even the first row differs, so the columns may mean something else")
    } else if alike >= HABIT && !mistake.is_foreign_rule(replay) {
        Some("several rows differ in this way, which may be a convention of the author's")
    } else {
        None
    }
}
