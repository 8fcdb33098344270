//! What the judges of LL and LR tables share: how cells fit, and what may be left out.

use super::attempt::Attempt;
use crate::key::claim::read::grid::Grid;
use crate::key::text::quote;
use crate::key::verdict::{Status, Topic, withdraw};
use crate::key::words;

/// Whether so many wrong cells, of those filled in or to be filled in, speak of another grammar.
pub fn is_unrelated(wrong: usize, filled: usize) -> bool {
    wrong > 3 && wrong * 5 > filled * 3
}

/// How a cell compares with the one that the construction gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// It shows only some of the actions of a conflict.
    Resolved,
    Wrong,
}

pub fn report_foreign_columns(grid: &Grid<'_>, attempt: &mut Attempt<'_>) {
    for cell in &grid.foreign {
        let message = format!(
            "the column {} is not a symbol of {}",
            quote(&cell.text),
            attempt.grammar.title()
        );
        attempt.unread(cell.line, Topic::Table, message);
    }
}

/// Withdraws the mistakes of a table that is not wholly one of this grammar, for the reason given.
pub fn doubt_table(reason: &str, attempt: &mut Attempt<'_>) {
    let reason =
        format!("this table may not be that of {}, since {reason}", attempt.grammar.title());
    withdraw(&mut attempt.claims, Status::Wrong, &reason);
}

/// Whether leaving out so many of some rows or columns is an oversight, and not an excerpt.
pub fn overlooks(grid: &Grid<'_>, missing: usize, all: usize, attempt: &Attempt<'_>) -> bool {
    let announced =
        attempt.context.lead.first().is_some_and(|line| words::PARTIAL.occur_in(&line.text));
    missing > 0
        && missing * 3 <= all
        && !grid.elided
        && !announced
        && !attempt.context.comments.partial
}
