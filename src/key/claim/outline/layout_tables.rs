//! Turns a table that only lays out rules, statements or steps into lines again.

use super::tables::{Shape, shape};
use super::{entries, prose_tables, set_tables, sets};
use crate::key::document::block::{Cell, Line, Role, Table};
use crate::key::text::{pattern, unquoted};
use crate::key::words;

pub fn as_lines(table: &Table) -> Option<Vec<Line>> {
    let shape = shape(table);
    let has_end_column = table.rows[0].iter().any(|cell| words::END.is(&cell.text));
    let may_list_cells = match shape {
        Shape::Unknown => true,
        Shape::Parse => !has_end_column,
        Shape::Sets => set_tables::header(table).is_none(),
        Shape::Trace | Shape::Items => false,
    };
    if may_list_cells && let Some(lines) = entries::as_lines(table) {
        return Some(lines);
    }
    let states_sets = states_sets(table);
    if shape != Shape::Unknown && !(shape == Shape::Sets && states_sets) {
        return None;
    }
    if let Some(lines) = prose_tables::as_lines(table) {
        return Some(lines);
    }
    if states_sets {
        return Some(row_by_row(table, statement));
    }
    let has_steps = table.cells().any(|cell| cell.text.contains('⇒'));
    let has_set = |row: &Vec<Cell>| row[1..].iter().any(|cell| cell.text.starts_with('{'));
    let has_sets = table.rows.len() > 1 && table.rows[1..].iter().all(has_set);
    if has_sets || !(has_steps || has_rules(table) || table.width() == 1) {
        None
    } else if table.rows.iter().any(|row| arrows(row) > 1) {
        Some(column_by_column(table))
    } else if has_steps {
        Some(row_by_row(table, |cells| cells.join(" ")))
    } else {
        Some(row_by_row(table, rule))
    }
}

/// Whether most rows name a set themselves, as in `FIRST(A) | {a}`.
fn states_sets(table: &Table) -> bool {
    let names_set = |row: &Vec<Cell>| {
        sets::has_call(&row[0].text)
            || row.iter().any(|cell| sets::has_call(&cell.text) && cell.text.contains('='))
    };
    table.rows.iter().filter(|row| names_set(row)).count() * 2 > table.rows.len()
        && (set_tables::header(table).is_none() || names_set(&table.rows[0]))
        && (table.width() <= 3 || table.rows[0].iter().any(|cell| cell.text.contains('=')))
}

fn arrows(row: &[Cell]) -> usize {
    row.iter().filter(|cell| unquoted(&cell.text, '→').next().is_some()).count()
}

fn has_rules(table: &Table) -> bool {
    let is_rule =
        |row: &&Vec<Cell>| arrows(row) > 0 || row.iter().any(|cell| cell.text.starts_with('|'));
    table.rows.iter().filter(is_rule).count() * 2 >= table.rows.len()
}

/// Grammars side by side, with an empty heading to end each.
fn column_by_column(table: &Table) -> Vec<Line> {
    let mut lines = Vec::new();
    for column in table.transposed().rows {
        for cell in column {
            lines.extend(cell.text.lines().map(|text| Line::new(cell.line, text.trim())));
        }
        lines.push(Line { role: Role::Heading, ..Line::new(table.line(), "") });
    }
    lines
}

fn row_by_row(table: &Table, join: fn(&[&str]) -> String) -> Vec<Line> {
    let mut lines = Vec::new();
    for row in &table.rows {
        let filled: Vec<_> =
            row.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty()).collect();
        lines.extend(join(&filled).lines().map(|text| Line::new(row[0].line, text.trim())));
    }
    lines
}

/// The line between two cells may stand for `=`.
fn statement(cells: &[&str]) -> String {
    let ends_in_value = cells.len() == 2 || cells.last().is_some_and(|text| text.starts_with('{'));
    let has_sign = cells.iter().any(|text| text.contains('='));
    cells.join(if ends_in_value && !has_sign { " = " } else { " " })
}

/// Beside a cell with a whole rule stand its number and remarks.
fn rule(cells: &[&str]) -> String {
    let whole = cells.iter().find(|text| pattern!(r"\S\s*→\s*\S").is_match(text));
    let number = cells.iter().find(|text| pattern!(r"^\(?[rRpP]?\d+[.)]?$").is_match(text));
    match (number, whole) {
        (Some(number), Some(whole)) => format!("{number} {whole}"),
        (None, Some(whole)) => (*whole).to_owned(),
        (_, None) => cells.join(" "),
    }
}
