//! Judges LR(0), SLR, LALR and LR(1) tables, full or compacted.

pub mod align;
pub mod choose;
pub mod entry;
pub mod explain;
pub mod mistakes;
pub mod reference;

use std::collections::BTreeSet;

use super::attempt::{Attempt, FOREIGN, NamedStates, WRONG};
use super::witness;
use crate::base::wording::{count, some_of};
use crate::grammar::Symbol;
use crate::key::claim::read::grid::Grid;
use crate::key::claim::read::lr_table::{WrittenCell, WrittenTable};
use crate::key::document::block::Table;
use crate::key::judge::table_cells::{
    doubt_table, is_unrelated, overlooks, report_foreign_columns,
};
use crate::key::text::quote;
use crate::key::verdict::Topic;
use crate::parser::Kind;
use crate::parser::lr::State;
use choose::Choice;
use explain::Explainer;
use mistakes::{Mistakes, Place, shows_conflicts, wrong_cells};

/// With more rows than this that are no state, the others may be paired with the wrong ones.
const MOST_SPARE_ROWS: usize = 2;

/// Judges a table, if its rows are states and its columns symbols, or the other way round.
pub fn judge(table: &Table, attempt: &mut Attempt<'_>) -> bool {
    let grammar = attempt.grammar;
    let turned = table.transposed();
    let read = |table| {
        let grid = Grid::new(table, grammar)?;
        let authored = WrittenTable::new(&grid, grammar)?;
        let understood = authored.written().filter(|written| !written.entries().is_empty()).count();
        (understood > authored.written().filter(|written| written.entries.is_none()).count())
            .then_some((grid, authored))
    };
    let Some((grid, authored)) = [table, &turned].into_iter().find_map(read) else { return false };
    let announced = choose::announced(attempt.context);
    let Some(mut choice) = choose::best(&authored, &announced, attempt) else {
        attempt.unread(
            grid.line,
            Topic::Table,
            "the right table passes a limit; raise it with --max-states",
        );
        return true;
    };
    let mut wrong = wrong_cells(&choice, attempt);
    let lines: BTreeSet<_> = wrong.own.iter().map(|&(row, ..)| row).collect();
    let spare = choice.alignment.states[..authored.rows.len()]
        .iter()
        .filter(|state| state.is_none())
        .count();
    if !announced.is_empty() && (lines.len() > 1 || spare > 1) {
        let fits = |other: &Choice<'_>| {
            other.alignment.cost * 4 < choice.alignment.cost.max(1)
                && other.missing().is_empty()
                && !announced.contains(&other.reference.table.kind())
        };
        if let Some(other) = choose::best(&authored, &[], attempt).filter(fits) {
            let explainer =
                Explainer { reference: &choice.reference, states: &choice.alignment.states };
            let example = wrong.own.first().map_or(String::new(), |&(row, column, state)| {
                format!(". For one, {}", explainer.cell(row, column, state))
            });
            let (is, said) = (other.reference.table.kind(), choice.reference.table.kind());
            attempt.wrong(
                grid.line,
                Topic::Table,
                format!("this is given as the {said} table, but is the {is} table{example}"),
            );
            (wrong, choice) = (wrong_cells(&other, attempt), other);
        }
    }
    report(&grid, &choice, &wrong, attempt);
    true
}

fn report(grid: &Grid<'_>, choice: &Choice<'_>, mistakes: &Mistakes, attempt: &mut Attempt<'_>) {
    let (reference, authored, states) =
        (&choice.reference, choice.reference.authored, &choice.alignment.states);
    let kind = reference.table.kind();
    let filled = authored.written().filter(|written| !written.entries().is_empty()).count();
    if is_unrelated(
        choice.alignment.cost,
        filled
            + mistakes
                .own
                .iter()
                .filter(|&&(row, column, _)| authored.rows[row].cells[column].entries().is_empty())
                .count(),
    ) {
        return attempt.unrelated(
            grid.line,
            Topic::Table,
            "most cells of this table are not those of an LR table",
        );
    }
    report_foreign_columns(grid, attempt);
    for written in authored.written().filter(|written| written.entries.is_none()) {
        attempt.unread(
            written.cell.line,
            Topic::Table,
            format!("{} is not an action", quote(&written.cell.text)),
        );
    }
    let explainer = Explainer { reference, states };
    let mut messages = report_rows(grid, choice, &explainer, attempt);
    let line = |&(row, column, _): &Place| authored.rows[row].cells[column].cell.line;
    // Empty cells are wrong along with a wrong default.
    let is_own = |&&(row, column, state): &&Place| {
        reference.default_fits(&authored.rows[row], state)
            || !authored.rows[row].cells[column].entries().is_empty()
    };
    let mut own: Vec<_> = mistakes.own.iter().filter(is_own).copied().collect();
    own.sort_by_key(line);
    for (index, same) in own.chunk_by(|a, b| line(a) == line(b)).enumerate() {
        let described = some_of(
            same.iter().map(|&(row, column, state)| explainer.cell(row, column, state)),
            ". Also, ",
            2,
        );
        let shown = if attempt.explain && index < witness::MOST_SEARCHES {
            explainer.sentence(same)
        } else {
            String::new()
        };
        messages.push((line(&same[0]), described + &shown));
        attempt.misfit += (same.len() - 1) * WRONG;
    }
    attempt.wrong_cells(messages);
    let spare = states[..authored.rows.len()].iter().filter(|state| state.is_none()).count();
    if !grid.foreign.is_empty() {
        doubt_table("it has other symbols", attempt);
    } else if spare > MOST_SPARE_ROWS {
        doubt_table("it has other states", attempt);
    }
    let all = mistakes.own.iter().chain(&mistakes.carried);
    let named = NamedStates {
        table: reference.table.clone(),
        states: authored
            .names
            .iter()
            .zip(states)
            .filter_map(|(name, state)| Some((name.clone(), (*state)?)))
            .collect(),
        numbering: reference.numbering.clone(),
        compact: authored.takes() || grid.default.is_some(),
        mistakes: all.map(|&(_, column, state)| (state, authored.columns[column])).collect(),
    };
    if !named.mistakes.is_empty() {
        attempt.earlier.classes.insert(kind, !shows_conflicts(authored));
    } else if attempt.is_clean() {
        let compacted = if authored.takes() || (named.compact && kind != Kind::Lr0) {
            "compacted "
        } else {
            ""
        };
        let missing = choice.missing().len();
        let left_out = if missing > 0 {
            format!(", without {}", count(missing, "other"))
        } else {
            String::new()
        };
        attempt.right(
            grid.line,
            Topic::Table,
            format!("{compacted}{kind} table of {}{left_out}", count(authored.rows.len(), "state")),
        );
    }
    attempt.earlier.named.push(named);
}

/// The rows that are too many or too few, the missing columns and the wrong defaults.
fn report_rows(
    grid: &Grid<'_>,
    choice: &Choice<'_>,
    explainer: &Explainer<'_>,
    attempt: &mut Attempt<'_>,
) -> Vec<(usize, String)> {
    let (reference, authored, states) =
        (&choice.reference, choice.reference.authored, &choice.alignment.states);
    let (kind, mut messages) = (reference.table.kind(), Vec::new());
    let (mut missing, mut spare) = (choice.missing(), 0);
    let trusts_items = attempt.earlier.wrong_items.is_empty();
    let mut first_rows = rustc_hash::FxHashMap::default();
    for (at, row) in
        authored.rows.iter().enumerate().filter(|&(at, _)| Some(at) != reference.after_end)
    {
        let name = &authored.names[at];
        let Some(state) = states[at] else {
            spare += 1;
            let instead = missing.first().map_or(String::new(), |&state| {
                format!(", and {} has no row", explainer.kernel(state))
            });
            messages.extend(trusts_items.then(|| {
                (
                    row.line,
                    format!(
                        "row {name} is not a state of the {kind} automaton, which has {}{instead}",
                        reference.cells.len()
                    ),
                )
            }));
            continue;
        };
        let first = *first_rows.entry(state).or_insert(at);
        if first != at && trusts_items {
            messages.push((
                row.line,
                format!(
                    "rows {} and {name} are the same state, {}",
                    authored.names[first],
                    explainer.kernel(state)
                ),
            ));
        }
        let default = row.default.as_ref().filter(|_| !reference.default_fits(row, state));
        messages.extend(default.map(|written: &WrittenCell<'_>| {
            (written.cell.line, explainer.default(at, written, state))
        }));
    }
    missing.drain(..spare.min(missing.len()));
    if trusts_items && overlooks(grid, missing.len(), reference.cells.len(), attempt) {
        let name = |&state: &State| match states.iter().position(|&own| own == Some(state)) {
            Some(at) => format!("state {}, {}", authored.names[at], explainer.kernel(state)),
            None => format!("the state {}", explainer.kernel(state)),
        };
        messages.push((
            grid.line,
            format!(
                "the {kind} table has no row for {}",
                some_of(missing.iter().map(name), ", nor for ", 3)
            ),
        ));
    } else if !missing.is_empty() {
        attempt.misfit += FOREIGN / 2;
    }
    let (cfg, automaton) = (attempt.cfg(), reference.table.automaton());
    let shown: BTreeSet<_> = authored.columns.iter().copied().collect();
    let needed: BTreeSet<_> = first_rows
        .keys()
        .flat_map(|&state| automaton.transitions(state))
        .map(|(symbol, _)| symbol)
        .collect();
    // A table may be just the actions, or just the gotos.
    let has_half = |symbol: &&Symbol| {
        shown.iter().any(|other| other.terminal().is_some() == symbol.terminal().is_some())
    };
    let lacking: Vec<_> =
        needed.difference(&shown).filter(has_half).map(|&symbol| cfg.label(symbol)).collect();
    if grid.foreign.is_empty()
        && overlooks(grid, lacking.len(), cfg.terminal_count() + cfg.nonterminal_count(), attempt)
    {
        messages.push((
            grid.line,
            format!(
                "the {kind} table has no column for {}, which has entries",
                some_of(lacking, ", ", 6)
            ),
        ));
    }
    messages
}
