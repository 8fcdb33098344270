//! A single cell of an LR table, stated in a line.

use super::explain::Explainer;
use super::reference::Reference;
use super::sheet::Sheet;
use crate::key::Topic;
use crate::key::bench::Bench;
use crate::key::document::Cell;
use crate::key::grid::Fit;
use crate::key::text::quote;
use crate::key::words::state_name;

/// Judges `ACTION[0, a] = s2` by the names that the key has given the states.
pub fn judge_entry(line: usize, [row, column, text]: &[String; 3], bench: &mut Bench<'_>) {
    let subject = bench.subject;
    let name = state_name(row).unwrap_or_default();
    let known =
        bench.memory.named.last().and_then(|named| Some((named, *named.states.get(&name)?)));
    let (Some((named, state)), Some(symbol)) = (known, subject.lone_symbol(column)) else {
        return bench.unread(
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
    let sheet = Sheet::of_cell(
        [&name].into_iter().chain(named.states.keys()).cloned().collect(),
        symbol,
        &cell,
        subject,
    );
    let states: Vec<_> = sheet.names.iter().map(|name| named.states.get(name).copied()).collect();
    let tables = subject.variants().into_iter().find(|tables| {
        tables
            .lr(named.table.kind())
            .is_ok_and(|table| std::sync::Arc::ptr_eq(&table, &named.table))
    });
    let unnumbered =
        Reference::new(subject, &sheet, tables.unwrap_or(&subject.tables), named.table.clone());
    let numberings = named.numbering.clone().map_or_else(|| subject.numberings(), |own| vec![own]);
    let references: Vec<_> = numberings
        .into_iter()
        .map(|numbering| Reference { numbering: Some(numbering), ..unnumbered.clone() })
        .collect();
    let fits = |reference: &Reference<'_>| {
        reference.fit(&sheet.rows[0], 0, state, &|name, state| {
            states[name].is_none_or(|own| own == state)
        }) != Fit::Wrong
    };
    let is_carried = named.slips.contains(&(state, symbol)) || !bench.memory.item_slips.is_empty();
    // Item sets without lookaheads do not say which table an empty cell is of.
    let may_be_empty = named.numbering.is_none() && sheet.rows[0].cells[0].entries().is_empty();
    if sheet.rows[0].cells[0].entries.is_none() {
        bench.unread(line, Topic::Table, format!("{} is not an action", quote(text)));
    } else if references.iter().any(fits)
        || (may_be_empty && references[0].target(state, 0).is_none())
    {
        bench.right(line, Topic::Table, format!("state {name} on {column}"));
    } else if !is_carried {
        let message = Explainer { reference: &references[0], states: &states }.cell(0, 0, state);
        bench.wrong(line, Topic::Table, message);
    }
}
