//! Tells what a table holds. Those that only lay out lines become lines again.

use super::{entries, items, prose_tables, set_tables, sets, trace};
use crate::key::document::block::{Block, Cell, Line, Role, Table};
use crate::key::text::{pattern, unquoted};
use crate::key::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Trace,
    Sets,
    Items,
    Parse,
    Unknown,
}

pub fn shape(table: &Table) -> Shape {
    let count = |test: &dyn Fn(&str) -> bool| table.cells().filter(|cell| test(&cell.text)).count();
    let headers =
        if table.rows[0].iter().any(|cell| set_tables::column_function(&cell.text).is_some()) {
            1
        } else {
            2
        };
    let top = || table.rows.iter().take(headers).flat_map(|row| &row[1..]);
    let is_turned_sets = set_tables::header(table).is_none()
        && table.rows.iter().any(|row| set_tables::column_function(&row[0].text).is_some());
    let is_end = |cell: &Cell| ["$", "#"].contains(&cell.text.as_str());
    let is_headed = table.rows[0][1..].iter().any(is_end);
    let marked = is_headed
        || (!is_turned_sets
            && table.width() > 2
            && (top().any(is_end) || table.rows[1..].iter().any(|row| is_end(&row[0]))));
    let actions = count(&|text| pattern!(r"^(?i:[sdr]|shift |reduce )\d+\b").is_match(text));
    let reductions = count(&|text| pattern!(r"^(?i:r\d+|acc\w*)$").is_match(text));
    let ruled = |at: usize| {
        table.rows.iter().any(|row| {
            at > 0
                && row[at]
                    .text
                    .strip_prefix(&row[0].text)
                    .is_some_and(|rest| rest.trim_start().starts_with('→'))
        })
    };
    let dotted = count(&items::has_item);
    match () {
        () if !is_headed && trace::header(table).is_some() => Shape::Trace,
        () if dotted * 2 > table.rows.len()
            && dotted * 2 > count(&|text| text.contains('→'))
            && actions == 0 =>
        {
            Shape::Items
        }
        () if !marked
            && (set_tables::header(table).is_some()
                || set_tables::header(&table.transposed()).is_some()) =>
        {
            Shape::Sets
        }
        () if table.width() < 2 || table.rows.len() < 2 => Shape::Unknown,
        () if marked && count(&|text| !text.is_empty()) >= table.width() + table.rows.len() - 1 => {
            Shape::Parse
        }
        () if (actions > 2 && reductions > 0)
            || (0..table.width()).filter(|&at| ruled(at)).count() > 1 =>
        {
            Shape::Parse
        }
        () if set_tables::header(table).is_some() => Shape::Sets,
        () => Shape::Unknown,
    }
}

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
        match as_lines(&table) {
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
    let texts = |cells: &[Cell]| cells.iter().map(|cell| cell.text.clone()).collect::<Vec<_>>();
    let labels = |table: &Table| {
        table.rows.iter().skip(1).map(|row| row[0].text.clone()).collect::<Vec<_>>()
    };
    let (above, below) = (labels(first), labels(second));
    let shapes = [shape(first), shape(second)];
    // The half without an end marker, such as the gotos, still holds only entries.
    let is_half = |table: &Table| {
        let is_entry = |cell: &Cell| {
            words::BLANK.is(&cell.text) || cell.text.contains(|c: char| c.is_numeric() || c == '→')
        };
        shape(table) == Shape::Parse
            || (shape(table) == Shape::Unknown
                && table.rows[1..].iter().all(|row| row[1..].iter().all(is_entry)))
    };
    if !shapes.contains(&Shape::Parse)
        || !is_half(first)
        || !is_half(second)
        || below.is_empty()
        || above.len() > 2000
    {
        return false;
    }
    if texts(&first.rows[0]) == texts(&second.rows[0]) {
        let continues = below.iter().all(|label| !above.contains(label));
        first.rows.extend(second.rows[1..].iter().filter(|_| continues).cloned());
        return continues;
    }
    let columns = texts(&first.rows[0][1..]);
    let continues = below.iter().all(|label| above.contains(label))
        && second.rows[0][1..].iter().all(|cell| !columns.contains(&cell.text));
    for (at, row) in first.rows.iter_mut().enumerate().filter(|_| continues) {
        let more = if at == 0 {
            second.rows.first()
        } else {
            second.rows[1..].iter().find(|other| other[0].text == row[0].text)
        };
        let blank = vec![Cell { line: row[0].line, text: String::new() }; second.width()];
        row.extend_from_slice(&more.unwrap_or(&blank)[1..]);
    }
    continues
}

/// The lines of a table that lays out rules, statements or the steps of a derivation.
fn as_lines(table: &Table) -> Option<Vec<Line>> {
    let shape = shape(table);
    let has_columns =
        shape == Shape::Parse && table.rows[0].iter().any(|cell| words::END.is(&cell.text));
    if matches!(shape, Shape::Unknown | Shape::Parse)
        && !has_columns
        && let Some(lines) = entries::as_lines(table)
    {
        return Some(lines);
    }
    let called = |row: &&Vec<Cell>| {
        sets::has_call(&row[0].text)
            || row.iter().any(|cell| sets::has_call(&cell.text) && cell.text.contains('='))
    };
    let of_calls = table.rows.iter().filter(called).count() * 2 > table.rows.len()
        && (set_tables::header(table).is_none() || called(&&table.rows[0]))
        && (table.width() <= 3 || table.rows[0].iter().any(|cell| cell.text.contains('=')));
    if shape != Shape::Unknown && !(shape == Shape::Sets && of_calls) {
        return None;
    }
    if let Some(lines) = prose_tables::as_lines(table) {
        return Some(lines);
    }
    let arrows =
        |row: &[Cell]| row.iter().filter(|cell| unquoted(&cell.text, '→').next().is_some()).count();
    let stepped = table.cells().any(|cell| cell.text.contains('⇒'));
    let ruled = table
        .rows
        .iter()
        .filter(|row| arrows(row) > 0 || row.iter().any(|cell| cell.text.starts_with('|')))
        .count();
    let has_sets =
        table.rows[1..].iter().all(|row| row[1..].iter().any(|cell| cell.text.starts_with('{')));
    if has_sets && !of_calls && table.rows.len() > 1 {
        return None;
    }
    if !of_calls && !stepped && ruled * 2 < table.rows.len() && table.width() > 1 {
        return None;
    }
    let mut lines = Vec::new();
    if !of_calls && table.rows.iter().any(|row| arrows(row) > 1) {
        // Grammars side by side.
        for column in table.transposed().rows {
            lines.extend(
                column.iter().flat_map(|cell| {
                    cell.text.lines().map(|text| Line::new(cell.line, text.trim()))
                }),
            );
            lines.push(Line { role: Role::Heading, ..Line::new(table.line(), "") });
        }
        return Some(lines);
    }
    for row in &table.rows {
        let mut cells: Vec<_> =
            row.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty()).collect();
        if let Some(whole) = cells
            .iter()
            .position(|text| pattern!(r"\S\s*→\s*\S").is_match(text))
            .filter(|_| !of_calls && !stepped)
        {
            // Beside a whole rule stand its number and remarks.
            let number =
                cells.iter().copied().find(|text| pattern!(r"^\(?[rRpP]?\d+[.)]?$").is_match(text));
            cells = number.into_iter().chain([cells[whole]]).collect();
        }
        let separator = if of_calls
            && (cells.len() == 2 || cells.last().is_some_and(|text| text.starts_with('{')))
            && !cells.iter().any(|text| text.contains('='))
        {
            " = "
        } else {
            " "
        };
        lines.extend(cells.join(separator).lines().map(|text| Line::new(row[0].line, text.trim())));
    }
    Some(lines)
}

/// A table without the full stop after the rule of each cell.
pub fn without_stops(table: &Table) -> Table {
    let mut table = table.clone();
    if table.cells().all(|cell| !items::has_item(cell.text.trim_end_matches('.'))) {
        for cell in table.rows.iter_mut().flatten().filter(|cell| cell.text.contains('→')) {
            cell.text = cell.text.trim_end_matches('.').trim_end().to_owned();
        }
    }
    table
}
