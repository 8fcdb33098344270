//! Judges traces of predictive and shift-reduce parsers.
//!
//! A trace does not say which parser it is of, on which side its stack has the top, or whether an
//! action stands beside the configuration before it or after it. So each guess is followed through,
//! and the one under which the fewest rows are wrong is taken.

pub mod candidates;
pub mod explain;
pub mod follow;
pub mod machine;
pub mod stack;
pub mod walk;

use super::attempt::Attempt;
use crate::base::wording::count;
use crate::grammar::Terminal;
use crate::key::claim::outline::trace::header;
use crate::key::claim::read::trace_action::Verb;
use crate::key::claim::read::trace_rows::{self, Row};
use crate::key::document::block::Table;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use candidates::{NamedParser, inputs, is_token_only, named_parsers};
use machine::Machine;
use stack::{Layout, Names, Stack, Vote};
use walk::{Walk, Walker};

/// The wrong rows that may be followed in one round of guesses.
const MOST_ROWS: usize = 3_000;
/// More mistakes than this, all through a trace, are likelier a habit of its author.
const MOST_MISTAKES: usize = 4;

#[derive(Clone)]
struct Guess<'a> {
    named: &'a NamedParser,
    tokens: &'a [Terminal],
    late: bool,
    top_first: bool,
    token_only: bool,
    names: Names,
    layouts: Option<Vec<Layout>>,
}

impl<'a> Guess<'a> {
    fn walker<'w>(&'w self, rows: &'w [Row<'w>], attempt: &'w Attempt<'w>) -> Walker<'w> {
        Walker {
            machine: Machine {
                cfg: attempt.cfg(),
                parser: &self.named.parser,
                tokens: self.tokens,
            },
            stack: Stack {
                grammar: attempt.grammar,
                names: &self.names,
                top_first: self.top_first,
            },
            rows,
            numbering: &self.named.numbering,
            layouts: self.layouts.as_deref(),
            late: self.late,
            token_only: self.token_only,
        }
    }

    /// Follows the trace loosely to learn its layouts and names, and then strictly by those.
    fn follow(mut self, rows: &[Row<'_>], most: usize, attempt: &Attempt<'_>) -> (Self, Walk) {
        let loose = self.walker(rows, attempt).walk(most);
        if loose.cost > most {
            return (self, loose);
        }
        let usual = |column: usize| {
            let hits = |layout: &Layout| {
                loose.layouts.iter().filter(|&&hit| hit == (column, *layout)).count()
            };
            Layout::ALL
                .into_iter()
                .rev()
                .max_by_key(hits)
                .filter(|layout| hits(layout) > 0)
                .unwrap_or(Layout::Symbols)
        };
        self.layouts = Some((0..rows[0].stacks.len()).map(usual).collect());
        let votes = self.walker(rows, attempt).walk(most).votes;
        self.names = elected(self.names, votes);
        let walk = self.walker(rows, attempt).walk(most);
        (self, walk)
    }
}

/// Adds, for each state without a name, the one that it is given most often.
fn elected(mut names: Names, votes: Vec<Vote>) -> Names {
    let mut counts = indexmap::IndexMap::<Vote, usize>::new();
    votes.into_iter().for_each(|vote| *counts.entry(vote).or_default() += 1);
    counts.sort_by_cached_key(|_, &count| std::cmp::Reverse(count));
    for (state, name) in counts.into_keys() {
        if names.allow(state, &name) {
            names.0.insert(state, name);
        }
    }
    names
}

pub fn judge(table: &Table, attempt: &mut Attempt<'_>) {
    let rows = trace_rows::rows(table, &header(table).unwrap_or_default(), attempt.grammar);
    if table.cells().any(|cell| cell.text.starts_with("δ(")) {
        return attempt.unread(
            table.line(),
            Topic::Trace,
            "the moves of a pushdown automaton are not checked",
        );
    }
    let foreign: Vec<_> = rows
        .iter()
        .filter_map(|row| row.input.as_ref())
        .filter(|(_, tokens)| tokens.is_none())
        .collect();
    if rows.is_empty() || foreign.len() > 1 || foreign.len() == rows.len() {
        let input =
            foreign.first().map_or("of this trace".to_owned(), |(cell, _)| quote(&cell.text));
        return attempt.unrelated(
            table.line(),
            Topic::Trace,
            &format!("the input {input} is not made of the terminals"),
        );
    }
    let (mut named_parsers, inputs) = (named_parsers(attempt), inputs(&rows, attempt));
    if rows.iter().flat_map(|row| &row.stated).all(|stated| stated.number.is_none()) {
        named_parsers.dedup_by(|a, b| a.is_like(b));
    }
    let may_be_late = rows[0].stated.iter().any(|stated| stated.verb == Verb::Blank);
    let conventions = [(false, false), (false, true), (true, true), (true, false)]
        .into_iter()
        .filter(|&(late, _)| may_be_late || !late);
    let token_only = is_token_only(&rows);
    let guesses = inputs
        .iter()
        .flat_map(|tokens| named_parsers.iter().map(move |named| (tokens, named)))
        .flat_map(|(tokens, named)| {
            conventions.clone().map(move |(late, top_first)| Guess {
                named,
                tokens,
                late,
                top_first,
                token_only,
                names: named.names.clone(),
                layouts: None,
            })
        });
    let mut best: Option<(Guess<'_>, Walk)> = None;
    // Most traces are right or nearly so, and a wrong guess is then given up within a row or two.
    for bound in [0, 1, 2, 4, 10, rows.len()] {
        for guess in guesses
            .clone()
            .filter(|guess| bound < 4 || guess.walker(&rows, attempt).starts_well())
            .take(MOST_ROWS / (bound + 1) + 8)
        {
            let Some(most) =
                best.as_ref().map_or(Some(bound), |(_, walk)| walk.cost.checked_sub(1))
            else {
                break;
            };
            let (guess, walk) = guess.follow(&rows, most, attempt);
            if walk.cost <= most {
                best = Some((guess, walk));
            }
        }
        if best.is_some() {
            break;
        }
    }
    let Some((guess, walk)) =
        best.filter(|(_, walk)| walk.cost * 2 <= rows.len() + 1 || walk.mistakes[0].row > 1)
    else {
        return attempt.unrelated(
            table.line(),
            Topic::Trace,
            "this trace does not follow a parser",
        );
    };
    let walker = guess.walker(&rows, attempt);
    if walk.mistakes.len() > MOST_MISTAKES && walk.cost * 5 > rows.len() {
        let (line, first) = explain::mistake(&walk.mistakes[0], &walker);
        let reason = format!(
            "so many rows differ that this trace may follow another convention: at line {line}, {first}"
        );
        return attempt.unread(table.line(), Topic::Trace, reason);
    }
    let findings: Vec<_> = walk
        .mistakes
        .iter()
        .filter(|mistake| !explain::is_carried(mistake, &walker, &guess.named.mistakes, attempt))
        .map(|mistake| (explain::mistake(mistake, &walker), mistake))
        .collect();
    let which = usize::from(!walker.machine.is_predictive());
    let summary = format!(
        "{} trace of {} in {}",
        if which == 0 { "LL(1)" } else { "shift-reduce" },
        quote(&attempt.cfg().show_tokens(guess.tokens)),
        count(rows.len(), "row")
    );
    for ((line, message), mistake) in findings {
        // Rows that are all off from near the top are more likely a convention than a mistake.
        if mistake.recovers
            || mistake.row > 2
            || mistake.fault == walk::Fault::Action
            || rows.len() - mistake.row < 3
        {
            attempt.wrong(line, Topic::Trace, message);
        } else {
            attempt.unread(
                line,
                Topic::Trace,
                format!("the trace could not be followed from here on: {message}"),
            );
        }
    }
    attempt.misfit += walk.cost.saturating_sub(walk.mistakes.len());
    for row in rows.iter().filter(|row| row.stated[which].verb == Verb::Unknown) {
        attempt.unread(
            row.action.line,
            Topic::Trace,
            format!("{} is not an action", quote(&row.action.text)),
        );
    }
    if walk.cost == 0 && attempt.is_clean() {
        attempt.right(table.line(), Topic::Trace, summary);
    }
}
