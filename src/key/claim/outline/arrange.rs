//! Puts the tables of a document into the form that the other readers expect.

use super::tables::{Shape, shape};
use super::{layout_tables, trace};
use crate::key::document::block::{Block, Cell, Line, Table};
use crate::key::words;

/// A longer table is not searched for a second part.
const MOST_ROWS: usize = 2_000;

/// Joins the parts of split tables, and turns layout into lines.
pub fn arrange(blocks: Vec<Block>) -> Vec<Block> {
    let (mut arranged, mut last_table) = (Vec::<Block>::new(), None::<usize>);
    for block in blocks {
        let Block::Table(mut table) = block else {
            if !matches!(&block, Block::Line(line) if !line.text.contains('→')) {
                last_table = None;
            }
            arranged.push(block);
            continue;
        };
        table = trace::with_headings(&table).unwrap_or(table);
        put_labels_first(&mut table);
        if let Some(Block::Table(earlier)) = last_table.map(|at| &mut arranged[at])
            && join(earlier, &table)
        {
            continue;
        }
        match layout_tables::as_lines(&table) {
            Some(lines) => arranged
                .extend(lines.into_iter().chain([Line::new(table.line(), "")]).map(Block::Line)),
            None => {
                last_table = Some(arranged.len());
                arranged.push(Block::Table(table));
            }
        }
    }
    arranged
}

/// Moves the column of a parse table's states or nonterminals to the front.
fn put_labels_first(table: &mut Table) {
    let header = &table.rows[0];
    let is_label = |at: usize| {
        let is_corner = header[at].text.is_empty()
            && table.rows[1..].iter().all(|row| !row[at].text.is_empty());
        words::STATE.is(&header[at].text) || words::NONTERMINAL.is(&header[at].text) || is_corner
    };
    let has_gaps = table.rows[1..].iter().any(|row| words::BLANK.is(&row[0].text));
    let is_parse = header.iter().any(|cell| cell.text == "$") && has_gaps;
    if let Some(at) = (0..header.len())
        .find(|&at| is_label(at))
        .filter(|_| is_parse && !header[0].text.is_empty())
    {
        table.rows.iter_mut().for_each(|row| row[..=at].rotate_right(1));
    }
}

/// Adds a table to the one above, if it has more columns for its rows or more rows for its columns.
fn join(first: &mut Table, second: &Table) -> bool {
    let are_parts = [shape(first), shape(second)].contains(&Shape::Parse)
        && holds_only_entries(first)
        && holds_only_entries(second);
    if !are_parts || second.rows.len() < 2 || first.rows.len() > MOST_ROWS + 1 {
        return false;
    }
    let is_in_first =
        |row: &Vec<Cell>| first.rows[1..].iter().any(|own| own[0].text == row[0].text);
    let is_column_of_first =
        |cell: &Cell| first.rows[0][1..].iter().any(|own| own.text == cell.text);
    let [above, below] = [&*first, second].map(|table| table.rows[0].iter().map(|cell| &cell.text));
    let has_same_columns = above.eq(below);
    if has_same_columns && !second.rows[1..].iter().any(is_in_first) {
        first.rows.extend_from_slice(&second.rows[1..]);
        true
    } else if !has_same_columns
        && second.rows[1..].iter().all(is_in_first)
        && !second.rows[0][1..].iter().any(is_column_of_first)
    {
        add_columns(first, second);
        true
    } else {
        false
    }
}

/// The part of a parse table without an end marker, such as the gotos, still holds only entries.
fn holds_only_entries(table: &Table) -> bool {
    let is_entry = |cell: &Cell| {
        words::BLANK.is(&cell.text) || cell.text.contains(|c: char| c.is_numeric() || c == '→')
    };
    match shape(table) {
        Shape::Parse => true,
        Shape::Unknown => table.rows[1..].iter().all(|row| row[1..].iter().all(is_entry)),
        _ => false,
    }
}

fn add_columns(first: &mut Table, second: &Table) {
    first.rows[0].extend_from_slice(&second.rows[0][1..]);
    for row in &mut first.rows[1..] {
        let blank = vec![Cell { line: row[0].line, text: String::new() }; second.width()];
        let more = second.rows[1..].iter().find(|other| other[0].text == row[0].text);
        row.extend_from_slice(&more.unwrap_or(&blank)[1..]);
    }
}
