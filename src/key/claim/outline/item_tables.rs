//! Finds item sets in tables.

use super::item_headings::name_in;
use super::item_set::{ItemSet, has_item};
use super::items::at;
use crate::key::document::block::{Block, Cell, Line, Table};
use crate::key::text::pattern;
use crate::key::words::state_name;

/// The transitions in a cell beside some items: `E: 1, T → I2`, or a state under its symbol.
fn moves<'a>(text: &'a str, title: &'a str) -> impl Iterator<Item = String> + 'a {
    pattern!(r"\n|[,;] +").split(text).filter_map(move |piece| {
        let (on, to) = piece
            .rsplit_once([':', '→'])
            .or(Some((title, piece)).filter(|_| title.chars().count() < 4))?;
        Some(format!("on {} go to I{}", on.trim(), state_name(to)?))
    })
}

/// Whether each row starts with one item of a state, as in the propagation of LALR lookaheads.
pub fn is_propagation(table: &Table) -> bool {
    let name = |row: &Vec<Cell>| {
        let (name, item) = row[0].text.split_once(':')?;
        state_name(name).filter(|_| has_item(item) && !item.trim().contains('\n'))
    };
    let names: Option<Vec<_>> = table.rows[1..].iter().map(name).collect();
    let is_single = |row: &Vec<Cell>| row[0].text.matches('→').count() == 1;
    table.width() > 1
        && table.rows[1..].iter().all(is_single)
        && names.is_some_and(|names| names.windows(2).any(|pair| pair[0] == pair[1]))
}

/// A row for each state or each item, or states side by side in cells of their own.
pub fn in_table(table: &Table) -> Vec<ItemSet> {
    let is_named = |text: &str| {
        text.lines()
            .next()
            .is_some_and(|first| name_in(first.split('→').next().unwrap_or("")).is_some())
    };
    let side_by_side = table.rows.iter().any(|row| {
        row.iter().filter(|cell| is_named(&cell.text)).count() > 1
            && !row.iter().any(|cell| has_item(&cell.text) && !is_named(&cell.text))
    });
    let mut lines = Vec::new();
    for row in if side_by_side { table.transposed().rows } else { table.rows.clone() } {
        let first_items = row.iter().position(|cell| has_item(&cell.text)).unwrap_or(row.len());
        let (before, items) = row.split_at(if side_by_side { 0 } else { first_items });
        let titles: Vec<_> = before
            .iter()
            .filter(|cell| cell.text.contains(char::is_numeric))
            .map(|cell| state_name(&cell.text).map_or(cell.text.clone(), |name| format!("I{name}")))
            .collect();
        if !titles.is_empty() {
            lines.push(Line::new(row[0].line, titles.join(" = ")));
        } else if !items.is_empty() && before.first().is_some_and(|cell| !cell.text.is_empty()) {
            // A name such as `accept` ends the state above, though it has no number.
            lines.push(Line::new(row[0].line, row[0].text.clone()));
        }
        for (column, cell) in (before.len()..).zip(items) {
            if side_by_side || has_item(&cell.text) {
                lines.extend(cell.text.lines().map(|text| Line::new(cell.line, text.trim())));
            } else {
                lines.extend(
                    moves(&cell.text, &table.rows[0][column].text)
                        .map(|text| Line::new(cell.line, text)),
                );
            }
        }
    }
    let blocks: Vec<_> = lines.into_iter().map(Block::Line).collect();
    let (mut sets, mut from) = (Vec::new(), 0);
    while from < blocks.len() {
        let (found, length) = at(&blocks[from..], true).unwrap_or((Vec::new(), 1));
        sets.extend(found);
        from += length;
    }
    sets
}
