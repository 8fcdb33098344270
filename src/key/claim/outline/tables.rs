//! Tells what a table holds.

use super::{item_set, set_tables, trace};
use crate::key::document::block::{Cell, Table};
use crate::key::text::pattern;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Trace,
    Sets,
    Items,
    Parse,
    Unknown,
}

pub fn shape(table: &Table) -> Shape {
    let count = |test: fn(&str) -> bool| table.cells().filter(|cell| test(&cell.text)).count();
    let is_action =
        |cell: &&Cell| pattern!(r"^(?i:[sdr]|shift |reduce )\d+\b").is_match(&cell.text);
    let actions = table.rows.iter().flat_map(|row| &row[1..]).filter(is_action).count();
    let dotted = count(item_set::has_item);
    let has_end_column = table.rows[0][1..].iter().any(is_end);
    if !has_end_column && trace::header(table).is_some() {
        return Shape::Trace;
    }
    if actions == 0 && dotted * 2 > table.rows.len().max(count(|text| text.contains('→'))) {
        return Shape::Items;
    }
    let has_set_columns = set_tables::header(table).is_some();
    let has_set_rows = !has_set_columns && has_set_rows(table);
    let is_marked = has_end_column || (!has_set_rows && has_end_further_down(table));
    if !is_marked && (has_set_columns || has_set_rows) {
        return Shape::Sets;
    }
    if table.width() < 2 || table.rows.len() < 2 {
        return Shape::Unknown;
    }
    let is_filled = count(|text| !text.is_empty()) >= table.width() + table.rows.len() - 1;
    let is_lr = actions > 2 && count(|text| pattern!(r"^(?i:r\d+|acc\w*)$").is_match(text)) > 0;
    if (is_marked && is_filled) || is_lr || is_ll(table) {
        Shape::Parse
    } else if has_set_columns {
        Shape::Sets
    } else {
        Shape::Unknown
    }
}

fn is_end(cell: &Cell) -> bool {
    ["$", "#"].contains(&cell.text.as_str())
}

/// A row or two with the name of a set, among many, are those of nonterminals with such names.
fn has_set_rows(table: &Table) -> bool {
    let is_named = |row: &&Vec<Cell>| set_tables::column_function(&row[0].text).is_some();
    table.rows.iter().filter(is_named).count() * 3 >= table.rows.len()
        && set_tables::header(&table.transposed()).is_some()
}

/// Whether the end marker heads a column in a second row of headings, or labels a row.
fn has_end_further_down(table: &Table) -> bool {
    let names_sets =
        table.rows[0].iter().any(|cell| set_tables::column_function(&cell.text).is_some());
    let heads_column =
        !names_sets && table.rows.get(1).is_some_and(|row| row[1..].iter().any(is_end));
    table.width() > 2 && (heads_column || table.rows[1..].iter().any(|row| is_end(&row[0])))
}

/// Whether several columns hold rules for the names of their rows.
fn is_ll(table: &Table) -> bool {
    let is_own_rule = |row: &[Cell], at: usize| {
        let rest = row[at].text.strip_prefix(&row[0].text);
        rest.is_some_and(|rest| rest.trim_start().starts_with('→'))
    };
    (1..table.width()).filter(|&at| table.rows.iter().any(|row| is_own_rule(row, at))).count() > 1
}

/// A table without the full stop after the rule of each cell.
pub fn without_stops(table: &Table) -> Table {
    let mut table = table.clone();
    if table.cells().all(|cell| !item_set::has_item(cell.text.trim_end_matches('.'))) {
        for cell in table.rows.iter_mut().flatten().filter(|cell| cell.text.contains('→')) {
            cell.text = cell.text.trim_end_matches('.').trim_end().to_owned();
        }
    }
    table
}
