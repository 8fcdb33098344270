//! The right LL(1) table, and how a written cell compares with it.

use std::collections::BTreeMap;

use crate::grammar::{Nonterminal, Terminal};
use crate::key::claim::grammar::symbols::Cited;
use crate::key::claim::read::ll_cell::{Reader, Rules};
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::Member;
use crate::key::document::block::Cell;
use crate::key::judge::attempt::Attempt;
use crate::key::judge::sets::values::{Overrides, Values};
use crate::key::judge::table_cells::Fit;
use crate::key::words;

pub type Place = (Nonterminal, Terminal);

pub type Cells = BTreeMap<Place, Rules>;

/// The table that some sets give.
pub fn cells(attempt: &Attempt<'_>, overrides: Overrides) -> Cells {
    let (values, mut cells) = (Values::new(&attempt.grammar.tables, overrides), Cells::new());
    for (id, rule) in attempt.cfg().rules() {
        for member in values.get(&SetId::Predict(id)) {
            if let Member::Token(token) = member {
                cells
                    .entry((rule.head, token))
                    .or_default()
                    .insert(Cited::Rule(attempt.grammar.first_like(id)));
            }
        }
    }
    cells
}

pub struct Compared<'a> {
    pub place: Place,
    pub cell: &'a Cell,
    /// `None` where the cell was not understood.
    pub written: Option<Rules>,
    pub fit: Fit,
}

pub fn compare<'a>(
    place: Place,
    cell: &'a Cell,
    reader: &Reader<'_>,
    right: &Cells,
) -> Compared<'a> {
    let expected = right.get(&place).cloned().unwrap_or_default();
    let fit = |rules: &Rules| match rules {
        _ if *rules == expected => Fit::Exact,
        _ if !rules.is_empty() && rules.is_subset(&expected) => Fit::Resolved,
        _ => Fit::Wrong,
    };
    if words::CONFLICT.is(&cell.text) && reader.grammar.symbols(&cell.text).is_none() {
        let written =
            if expected.len() > 1 { expected.clone() } else { Rules::from([Cited::Foreign(None)]) };
        return Compared { place, cell, fit: fit(&written), written: Some(written) };
    }
    let written = reader.readings(&cell.text).into_iter().min_by_key(fit);
    Compared { place, cell, fit: written.as_ref().map_or(Fit::Exact, fit), written }
}
