//! The wrong cells of a table, apart from those that follow from earlier mistakes.

use super::Place;
use super::choose::Choice;
use super::sheet::{Entry, Sheet};
use crate::grammar::Symbol;
use crate::key::bench::Bench;
use crate::key::grid::Fit;
use crate::key::sets::{Key, Member, World};
use crate::parser::{Action, Kind};

#[derive(Default)]
pub(super) struct Slips {
    pub own: Vec<Place>,
    /// Those that follow from wrong sets or item sets.
    pub carried: Vec<Place>,
}

pub(super) fn wrong_cells(choice: &Choice<'_>, bench: &Bench<'_>) -> Slips {
    let (reference, sheet, states) =
        (&choice.reference, choice.reference.sheet, &choice.alignment.states);
    let reaches = |name: usize, state| states[name] == Some(state);
    let rows = (0..sheet.rows.len()).filter_map(|row| Some((row, states[row]?)));
    let places = rows
        .flat_map(|(row, state)| (0..sheet.columns.len()).map(move |column| (row, column, state)));
    let fit =
        |place: Place| (place, reference.fit(&sheet.rows[place.0], place.1, place.2, &reaches));
    let misfits: Vec<_> = places.map(fit).filter(|&(_, fit)| fit != Fit::Exact).collect();
    let chosen = |&&((row, column, _), fit): &&(Place, Fit)| {
        fit == Fit::Resolved && !sheet.rows[row].cells[column].entries().is_empty()
    };
    let (kind, context) = (reference.table.kind(), bench.context);
    let told = context.marks.resolved
        || bench.cfg().has_precedence()
        || (context.resolves && !shows_conflicts(sheet));
    // Nobody overlooks every one of several conflicts.
    let evident =
        !shows_conflicts(sheet) && kind != Kind::Lr0 && misfits.iter().filter(chosen).count() > 1;
    let world = World::new(&bench.subject.tables, bench.memory.pins.clone());
    let is_carried = |&(row, column, state): &Place| {
        let symbol = sheet.columns[column];
        let slipped =
            |symbol| bench.memory.item_slips.contains(&(sheet.names[row].clone(), symbol));
        let believes = |action: &Action| match (*action, symbol) {
            (Action::Apply(rule), Symbol::T(token)) => {
                world.get(&Key::Follow(bench.cfg()[rule].head)).contains(&Member::Token(token))
            }
            _ => false,
        };
        let others = reference.cells[state][column]
            .iter()
            .copied()
            .filter(|action| !matches!(action, Action::Apply(_)));
        let believed: Vec<_> = others
            .chain(reference.table.reductions(state).map(|(action, _)| action).filter(believes))
            .collect();
        let reduces = believed.iter().any(|action| matches!(action, Action::Apply(_)))
            || sheet.rows[row].cells[column]
                .entries()
                .iter()
                .any(|entry| matches!(entry, Entry::Reduce(_)));
        slipped(Some(symbol))
            || (slipped(None) && reduces)
            || (kind == Kind::Slr
                && !bench.memory.pins.is_empty()
                && reference.fit_to(&believed, &sheet.rows[row], column, state, &reaches)
                    == Fit::Exact)
    };
    let wrong = misfits
        .iter()
        .filter(|misfit| !(misfit.1 == Fit::Resolved && (told || (evident && chosen(misfit)))));
    let (carried, own) = wrong.map(|&(place, _)| place).partition(is_carried);
    Slips { own, carried }
}

pub(super) fn shows_conflicts(sheet: &Sheet<'_>) -> bool {
    sheet
        .written()
        .any(|written| written.entries().len() > 1 || written.entries() == [Entry::Conflict])
}
