//! Judges traces of predictive and shift-reduce parsers.
//!
//! A trace does not say which parser it is of, on which side its stack has the top, or whether an
//! action stands beside the configuration before it or after it. So each guess is followed through,
//! and the one under which the fewest rows are wrong is taken.

mod candidates;
mod columns;
mod explain;
mod follow;
mod machine;
mod said;
mod stack;
mod walk;

use std::collections::BTreeSet;

use indexmap::IndexSet;

pub use columns::header;

use super::Topic;
use super::bench::Bench;
use super::document::Table;
use super::subject::Numbering;
use super::text::quote;
use crate::base::words::count;
use crate::grammar::{Symbol, Terminal};
use crate::parser::lr::State;
use candidates::{dresses, inputs};
use columns::Row;
use machine::{Machine, Parser};
use said::Verb;
use stack::{Layout, Names, Stack, Vote};
use walk::{Walk, Walker};

/// The wrong rows that may be followed in one round of guesses.
const MOST_ROWS: usize = 3_000;

/// A parser with the author's names and numbers.
#[derive(Clone)]
struct Dress {
    parser: Parser,
    /// The trace itself has to show the others.
    names: Names,
    numbering: Numbering,
    slips: BTreeSet<(State, Symbol)>,
}

#[derive(Clone)]
struct Guess<'a> {
    dress: &'a Dress,
    tokens: &'a [Terminal],
    late: bool,
    top_first: bool,
    token_only: bool,
    names: Names,
    layouts: Option<Vec<Layout>>,
}

impl<'a> Guess<'a> {
    fn walker<'w>(&'w self, rows: &'w [Row<'w>], bench: &'w Bench<'w>) -> Walker<'w> {
        Walker {
            machine: Machine { cfg: bench.cfg(), parser: &self.dress.parser, tokens: self.tokens },
            stack: Stack { subject: bench.subject, names: &self.names, top_first: self.top_first },
            rows,
            numbering: &self.dress.numbering,
            layouts: self.layouts.as_deref(),
            late: self.late,
            token_only: self.token_only,
        }
    }

    /// Follows the trace loosely to learn its layouts and names, and then strictly by those.
    fn follow(mut self, rows: &[Row<'_>], most: usize, bench: &Bench<'_>) -> (Self, Walk) {
        let loose = self.walker(rows, bench).walk(most);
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
        let votes = self.walker(rows, bench).walk(most).votes;
        self.names = elected(self.names, votes);
        let walk = self.walker(rows, bench).walk(most);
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

fn is_token_only(rows: &[Row<'_>]) -> bool {
    let long =
        rows.iter().filter(|row| row.tokens().is_some_and(|tokens| tokens.len() > 1)).count();
    let tokens: IndexSet<_> = rows.iter().filter_map(Row::tokens).collect();
    long == 0 || (long == 1 && tokens.len() > 4)
}

pub fn judge(table: &Table, bench: &mut Bench<'_>) {
    let rows = columns::rows(table, &header(table).unwrap_or_default(), bench.subject);
    let foreign: Vec<_> = rows
        .iter()
        .filter_map(|row| row.input.as_ref())
        .filter(|(_, tokens)| tokens.is_none())
        .collect();
    if rows.is_empty() || foreign.len() > 1 || foreign.len() == rows.len() {
        let input =
            foreign.first().map_or("of this trace".to_owned(), |(cell, _)| quote(&cell.text));
        return bench.unrelated(
            table.line(),
            Topic::Trace,
            &format!("the input {input} is not made of the terminals"),
        );
    }
    let (dresses, inputs) = (dresses(bench), inputs(&rows, bench));
    let may_be_late = rows[0].said.iter().any(|said| said.verb == Verb::Blank);
    let conventions = [(false, false), (false, true), (true, true), (true, false)]
        .into_iter()
        .filter(|&(late, _)| may_be_late || !late);
    let token_only = is_token_only(&rows);
    let guesses = inputs
        .iter()
        .flat_map(|tokens| dresses.iter().map(move |dress| (tokens, dress)))
        .flat_map(|(tokens, dress)| {
            conventions.clone().map(move |(late, top_first)| Guess {
                dress,
                tokens,
                late,
                top_first,
                token_only,
                names: dress.names.clone(),
                layouts: None,
            })
        });
    let mut best: Option<(Guess<'_>, Walk)> = None;
    // Most traces are right or nearly so, and a wrong guess is then given up within a row or two.
    for bound in [0, 1, 2, 4, 10, rows.len()] {
        for guess in guesses
            .clone()
            .filter(|guess| bound < 4 || guess.walker(&rows, bench).starts_well())
            .take(MOST_ROWS / (bound + 1) + 8)
        {
            let Some(most) =
                best.as_ref().map_or(Some(bound), |(_, walk)| walk.cost.checked_sub(1))
            else {
                break;
            };
            let (guess, walk) = guess.follow(&rows, most, bench);
            if walk.cost <= most {
                best = Some((guess, walk));
            }
        }
        if best.is_some() {
            break;
        }
    }
    let Some((guess, walk)) =
        best.filter(|(_, walk)| walk.cost * 2 <= rows.len() + 1 || walk.slips[0].row > 1)
    else {
        return bench.unrelated(table.line(), Topic::Trace, "this trace does not follow a parser");
    };
    let walker = guess.walker(&rows, bench);
    let findings: Vec<_> = walk
        .slips
        .iter()
        .filter(|slip| !explain::is_carried(slip, &walker, &guess.dress.slips, bench))
        .map(|slip| (explain::slip(slip, &walker), slip))
        .collect();
    let which = usize::from(!walker.machine.is_predictive());
    let summary = format!(
        "{} trace of {} in {}",
        if which == 0 { "LL(1)" } else { "shift-reduce" },
        quote(&bench.cfg().show_tokens(guess.tokens)),
        count(rows.len(), "row")
    );
    for ((line, message), slip) in findings {
        // Rows that are all off from near the top are more likely a convention than a mistake.
        if slip.recovers
            || slip.row > 2
            || slip.fault == walk::Fault::Action
            || rows.len() - slip.row < 3
        {
            bench.wrong(line, Topic::Trace, message);
        } else {
            bench.unread(
                line,
                Topic::Trace,
                format!("the trace could not be followed from here on: {message}"),
            );
        }
    }
    bench.misfit += walk.cost.saturating_sub(walk.slips.len());
    for row in rows.iter().filter(|row| row.said[which].verb == Verb::Unknown) {
        bench.unread(
            row.action.line,
            Topic::Trace,
            format!("{} is not an action", quote(&row.action.text)),
        );
    }
    if walk.cost == 0 && bench.is_clean() {
        bench.right(table.line(), Topic::Trace, summary);
    }
}
