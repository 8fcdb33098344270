//! Judges LR(0), SLR, LALR and LR(1) tables, full or compacted.

mod align;
mod choose;
mod entry;
mod explain;
mod reference;
mod sheet;
mod slips;

use std::collections::BTreeSet;

use super::bench::{Bench, FOREIGN, Named, WRONG};
use super::document::Table;
use super::grid::{self, Grid};
use super::text::quote;
use super::{Topic, witness};
use crate::base::words::{count, some_of};
use crate::grammar::Symbol;
use crate::parser::Kind;
use crate::parser::lr::State;
use choose::Choice;
pub use entry::judge_entry;
use explain::Explainer;
use sheet::{Sheet, Written};
use slips::{Slips, shows_conflicts, wrong_cells};

/// A row, a column, and the row's state.
type Place = (usize, usize, State);

/// Judges a table, if its rows are states and its columns symbols, or the other way round.
pub fn judge(table: &Table, bench: &mut Bench<'_>) -> bool {
    let subject = bench.subject;
    let turned = table.transposed();
    let read = |table| {
        let grid = Grid::new(table, subject)?;
        let sheet = Sheet::new(&grid, subject)?;
        let understood = sheet.written().filter(|written| !written.entries().is_empty()).count();
        (understood > sheet.written().filter(|written| written.entries.is_none()).count())
            .then_some((grid, sheet))
    };
    let Some((grid, sheet)) = [table, &turned].into_iter().find_map(read) else { return false };
    let announced = choose::announced(bench.context);
    let Some(mut choice) = choose::best(&sheet, &announced, bench) else {
        bench.unread(
            grid.line,
            Topic::Table,
            "the right table passes a limit; raise it with --max-states",
        );
        return true;
    };
    let mut wrong = wrong_cells(&choice, bench);
    let lines: BTreeSet<_> = wrong.own.iter().map(|&(row, ..)| row).collect();
    let spare =
        choice.alignment.states[..sheet.rows.len()].iter().filter(|state| state.is_none()).count();
    if !announced.is_empty() && (lines.len() > 1 || spare > 1) {
        let fits = |other: &Choice<'_>| {
            other.alignment.cost * 4 < choice.alignment.cost.max(1)
                && other.missing().is_empty()
                && !announced.contains(&other.reference.table.kind())
        };
        if let Some(other) = choose::best(&sheet, &[], bench).filter(fits) {
            let explainer =
                Explainer { reference: &choice.reference, states: &choice.alignment.states };
            let example = wrong.own.first().map_or(String::new(), |&(row, column, state)| {
                format!(". For one, {}", explainer.cell(row, column, state))
            });
            let (is, said) = (other.reference.table.kind(), choice.reference.table.kind());
            bench.wrong(
                grid.line,
                Topic::Table,
                format!("this is given as the {said} table, but is the {is} table{example}"),
            );
            (wrong, choice) = (wrong_cells(&other, bench), other);
        }
    }
    report(&grid, &choice, &wrong, bench);
    true
}

fn report(grid: &Grid<'_>, choice: &Choice<'_>, slips: &Slips, bench: &mut Bench<'_>) {
    let (reference, sheet, states) =
        (&choice.reference, choice.reference.sheet, &choice.alignment.states);
    let kind = reference.table.kind();
    let filled = sheet.written().filter(|written| !written.entries().is_empty()).count();
    if grid::is_unrelated(
        choice.alignment.cost,
        filled
            + slips
                .own
                .iter()
                .filter(|&&(row, column, _)| sheet.rows[row].cells[column].entries().is_empty())
                .count(),
    ) {
        return bench.unrelated(
            grid.line,
            Topic::Table,
            "most cells of this table are not those of an LR table",
        );
    }
    grid.report_strangers(bench);
    for written in sheet.written().filter(|written| written.entries.is_none()) {
        bench.unread(
            written.cell.line,
            Topic::Table,
            format!("{} is not an action", quote(&written.cell.text)),
        );
    }
    let explainer = Explainer { reference, states };
    let mut messages = report_rows(grid, choice, &explainer, bench);
    let line = |&(row, column, _): &Place| sheet.rows[row].cells[column].cell.line;
    // Empty cells are wrong along with a wrong default.
    let is_own = |&&(row, column, state): &&Place| {
        reference.default_fits(&sheet.rows[row], state)
            || !sheet.rows[row].cells[column].entries().is_empty()
    };
    let mut own: Vec<_> = slips.own.iter().filter(is_own).copied().collect();
    own.sort_by_key(line);
    for (index, same) in own.chunk_by(|a, b| line(a) == line(b)).enumerate() {
        let described = some_of(
            same.iter().map(|&(row, column, state)| explainer.cell(row, column, state)),
            ". Also, ",
            2,
        );
        let shown = if bench.explain && index < witness::MOST_SEARCHES {
            explainer.sentence(same)
        } else {
            String::new()
        };
        messages.push((line(&same[0]), described + &shown));
        bench.misfit += (same.len() - 1) * WRONG;
    }
    bench.wrong_cells(messages);
    let all = slips.own.iter().chain(&slips.carried);
    let named = Named {
        table: reference.table.clone(),
        states: sheet
            .names
            .iter()
            .zip(states)
            .filter_map(|(name, state)| Some((name.clone(), (*state)?)))
            .collect(),
        numbering: reference.numbering.clone(),
        compact: sheet.takes() || grid.default.is_some(),
        slips: all.map(|&(_, column, state)| (state, sheet.columns[column])).collect(),
    };
    if !named.slips.is_empty() {
        bench.memory.classes.insert(kind, !shows_conflicts(sheet));
    } else if bench.is_clean() {
        let compacted =
            if sheet.takes() || (named.compact && kind != Kind::Lr0) { "compacted " } else { "" };
        let missing = choice.missing().len();
        let left_out = if missing > 0 {
            format!(", without {}", count(missing, "other"))
        } else {
            String::new()
        };
        bench.right(
            grid.line,
            Topic::Table,
            format!("{compacted}{kind} table of {}{left_out}", count(sheet.rows.len(), "state")),
        );
    }
    bench.memory.named.push(named);
}

/// The rows that are too many or too few, the missing columns and the wrong defaults.
fn report_rows(
    grid: &Grid<'_>,
    choice: &Choice<'_>,
    explainer: &Explainer<'_>,
    bench: &mut Bench<'_>,
) -> Vec<(usize, String)> {
    let (reference, sheet, states) =
        (&choice.reference, choice.reference.sheet, &choice.alignment.states);
    let (kind, mut messages) = (reference.table.kind(), Vec::new());
    let (mut missing, mut spare) = (choice.missing(), 0);
    let trusts_items = bench.memory.item_slips.is_empty();
    let mut first_rows = rustc_hash::FxHashMap::default();
    for (at, row) in
        sheet.rows.iter().enumerate().filter(|&(at, _)| Some(at) != reference.after_end)
    {
        let name = &sheet.names[at];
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
                    sheet.names[first],
                    explainer.kernel(state)
                ),
            ));
        }
        let default = row.default.as_ref().filter(|_| !reference.default_fits(row, state));
        messages.extend(default.map(|written: &Written<'_>| {
            (written.cell.line, explainer.default(at, written, state))
        }));
    }
    missing.drain(..spare.min(missing.len()));
    if trusts_items && grid.overlooks(missing.len(), reference.cells.len(), bench) {
        let name = |&state: &State| match states.iter().position(|&own| own == Some(state)) {
            Some(at) => format!("state {}, {}", sheet.names[at], explainer.kernel(state)),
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
        bench.misfit += FOREIGN / 2;
    }
    let (cfg, automaton) = (bench.cfg(), reference.table.automaton());
    let shown: BTreeSet<_> = sheet.columns.iter().copied().collect();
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
    if grid.strangers.is_empty()
        && grid.overlooks(lacking.len(), cfg.terminal_count() + cfg.nonterminal_count(), bench)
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
