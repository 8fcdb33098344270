//! The wrong cells of a table, apart from those that follow from earlier mistakes.

use super::choose::Choice;
use crate::grammar::Symbol;
use crate::key::claim::read::lr_table::{Entry, WrittenTable};
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::Member;
use crate::key::judge::attempt::Attempt;
use crate::key::judge::sets::values::Values;
use crate::key::judge::table_cells::Fit;
use crate::parser::lr::State;
use crate::parser::{Action, Kind};

/// A row, a column, and the row's state.
pub type Place = (usize, usize, State);

#[derive(Default)]
pub struct Mistakes {
    pub own: Vec<Place>,
    /// Those that follow from wrong sets or item sets.
    pub carried: Vec<Place>,
}

pub fn wrong_cells(choice: &Choice<'_>, attempt: &Attempt<'_>) -> Mistakes {
    let (reference, authored, states) =
        (&choice.reference, choice.reference.authored, &choice.alignment.states);
    let reaches = |name: usize, state| states[name] == Some(state);
    let rows = (0..authored.rows.len()).filter_map(|row| Some((row, states[row]?)));
    let places = rows.flat_map(|(row, state)| {
        (0..authored.columns.len()).map(move |column| (row, column, state))
    });
    let fit =
        |place: Place| (place, reference.fit(&authored.rows[place.0], place.1, place.2, &reaches));
    let misfits: Vec<_> = places.map(fit).filter(|&(_, fit)| fit != Fit::Exact).collect();
    let chosen = |&&((row, column, _), fit): &&(Place, Fit)| {
        fit == Fit::Resolved && !authored.rows[row].cells[column].entries().is_empty()
    };
    let (kind, context) = (reference.table.kind(), attempt.context);
    let told = context.comments.resolved
        || attempt.cfg().has_precedence()
        || (context.resolves && !shows_conflicts(authored));
    // Nobody overlooks every one of several conflicts.
    let evident = !shows_conflicts(authored)
        && kind != Kind::Lr0
        && misfits.iter().filter(chosen).count() > 1;
    let values = Values::new(&attempt.grammar.tables, attempt.earlier.overrides.clone());
    let is_carried = |&(row, column, state): &Place| {
        let symbol = authored.columns[column];
        let slipped =
            |symbol| attempt.earlier.wrong_items.contains(&(authored.names[row].clone(), symbol));
        let believes = |action: &Action| match (*action, symbol) {
            (Action::Apply(rule), Symbol::T(token)) => {
                values.get(&SetId::Follow(attempt.cfg()[rule].head)).contains(&Member::Token(token))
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
            || authored.rows[row].cells[column]
                .entries()
                .iter()
                .any(|entry| matches!(entry, Entry::Reduce(_)));
        slipped(Some(symbol))
            || (slipped(None) && reduces)
            || (kind == Kind::Slr
                && !attempt.earlier.overrides.is_empty()
                && reference.fit_to(&believed, &authored.rows[row], column, state, &reaches)
                    == Fit::Exact)
    };
    let wrong = misfits
        .iter()
        .filter(|misfit| !(misfit.1 == Fit::Resolved && (told || (evident && chosen(misfit)))));
    let (carried, own) = wrong.map(|&(place, _)| place).partition(is_carried);
    Mistakes { own, carried }
}

pub fn shows_conflicts(authored: &WrittenTable<'_>) -> bool {
    authored
        .written()
        .any(|written| written.entries().len() > 1 || written.entries() == [Entry::Conflict])
}
