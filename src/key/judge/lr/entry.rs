//! A single cell of an LR table, stated in a line.

use super::explain::Explainer;
use super::reference::Reference;
use crate::key::claim::read::lr_table::WrittenTable;
use crate::key::document::block::Cell;
use crate::key::judge::attempt::Attempt;
use crate::key::judge::table_cells::Fit;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use crate::key::words::state_name;

/// Judges `ACTION[0, a] = s2` by the names that the key has given the states.
pub fn judge_entry(line: usize, [row, column, text]: &[String; 3], attempt: &mut Attempt<'_>) {
    let grammar = attempt.grammar;
    let name = state_name(row).unwrap_or_default();
    let known =
        attempt.earlier.named.last().and_then(|named| Some((named, *named.states.get(&name)?)));
    let (Some((named, state)), Some(symbol)) = (known, grammar.lone_symbol(column)) else {
        return attempt.unread(
            line,
            Topic::Table,
            format!(
                "no table or item set above has the state {} and the symbol {}",
                quote(row),
                quote(column)
            ),
        );
    };
    let cell = Cell { line, text: text.clone() };
    let authored = WrittenTable::of_cell(
        [&name].into_iter().chain(named.states.keys()).cloned().collect(),
        symbol,
        &cell,
        grammar,
    );
    let states: Vec<_> =
        authored.names.iter().map(|name| named.states.get(name).copied()).collect();
    let tables = grammar.variants().into_iter().find(|tables| {
        tables
            .lr(named.table.kind())
            .is_ok_and(|table| std::sync::Arc::ptr_eq(&table, &named.table))
    });
    let unnumbered =
        Reference::new(grammar, &authored, tables.unwrap_or(&grammar.tables), named.table.clone());
    let numberings = named.numbering.clone().map_or_else(|| grammar.numberings(), |own| vec![own]);
    let references: Vec<_> = numberings
        .into_iter()
        .map(|numbering| Reference { numbering: Some(numbering), ..unnumbered.clone() })
        .collect();
    let fits = |reference: &Reference<'_>| {
        reference.fit(&authored.rows[0], 0, state, &|name, state| {
            states[name].is_none_or(|own| own == state)
        }) != Fit::Wrong
    };
    let is_carried =
        named.mistakes.contains(&(state, symbol)) || !attempt.earlier.wrong_items.is_empty();
    // Item sets without lookaheads do not say which table an empty cell is of.
    let may_be_empty = named.numbering.is_none() && authored.rows[0].cells[0].entries().is_empty();
    if authored.rows[0].cells[0].entries.is_none() {
        attempt.unread(line, Topic::Table, format!("{} is not an action", quote(text)));
    } else if references.iter().any(fits)
        || (may_be_empty && references[0].target(state, 0).is_none())
    {
        attempt.right(line, Topic::Table, format!("state {name} on {column}"));
    } else if !is_carried {
        let message = Explainer { reference: &references[0], states: &states }.cell(0, 0, state);
        attempt.wrong(line, Topic::Table, message);
    }
}
