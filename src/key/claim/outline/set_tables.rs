//! Finds claims about nullable, FIRST, FOLLOW and PREDICT in tables.

use super::context::Context;
use super::item_set::has_item;
use super::set_names::{Function, next_call};
use super::sets::{StatedSet, functions};
use crate::key::document::block::{Cell, Table};
use crate::key::words;

/// The function that heads a column: `FIRST`, `Follow(X)`, `Conjunto de primeros`, `Nullable?`.
pub fn column_function(text: &str) -> Option<Function> {
    let whole =
        Function::named(text.split(['(', '[']).next().unwrap_or("").trim_end_matches([' ', '?']));
    let named = || {
        functions(text)
            .first()
            .copied()
            .filter(|_| text.chars().count() < 36 && !text.contains(['=', '∩']))
    };
    whole
        .filter(|_| text.chars().count() > 2 && !text.contains('∩') && !words::EMPTY.is(text))
        .or_else(named)
}

/// The row, among the first, that names the functions of the columns.
pub fn header(table: &Table) -> Option<usize> {
    let names =
        |row: &Vec<Cell>| row.iter().skip(1).any(|cell| column_function(&cell.text).is_some());
    table.rows.iter().take(2).take(table.rows.len() - 1).position(names)
}

/// A table of symbols and sets under a title that names the function, with that for its header.
pub fn with_title(table: &Table, context: &Context) -> Option<Table> {
    let title = context
        .lead
        .first()
        .filter(|title| title.text.len() < 80 && table.width() == 2 && header(table).is_none())
        .filter(|_| !table.rows.iter().any(|row| has_item(&row[1].text)))?;
    let &[function] = &functions(&title.text)[..] else { return None };
    let [label, value] = [0, 1].map(|at| &table.rows[0][at].text);
    let has_header = label.is_empty()
        || words::SYMBOLS.occur_in(label)
        || words::RULE.occur_in(label)
        || words::NONTERMINAL.occur_in(label)
        || words::SET.occur_in(value)
        || words::VALUE.occur_in(value);
    let cell = |text: String| Cell { line: table.line(), text };
    let header = vec![cell(String::new()), cell(format!("{function:?}"))];
    let rows: Vec<_> =
        [header].into_iter().chain(table.rows[usize::from(has_header)..].iter().cloned()).collect();
    (rows.len() > 1).then_some(Table { rows })
}

pub fn in_table(table: &Table, context: &Context) -> Vec<StatedSet> {
    let turned = header(table).is_none().then(|| table.transposed());
    let table = turned.as_ref().unwrap_or(table);
    let Some(top) = header(table) else { return Vec::new() };
    let (header, rows) = (&table.rows[top], &table.rows[top + 1..]);
    let mut functions: Vec<_> = header
        .iter()
        .enumerate()
        .map(|(at, cell)| column_function(&cell.text).filter(|_| at > 0))
        .collect();
    // Before a column of results, that with the function's name holds the working.
    for at in 1..header.len() {
        if functions[at].is_none()
            && words::VALUE.is(&header[at].text)
            && !words::TERMINAL.is(&header[at].text)
        {
            functions[at] = functions[at - 1].take();
        }
    }
    let plain = || (0..header.len()).filter(|&at| functions[at].is_none());
    let is_numbers = |at: usize| rows.iter().all(|row| !row[at].text.contains(char::is_alphabetic));
    let of_rules = plain()
        .find(|&at| rows.iter().filter(|row| row[at].text.contains('→')).count() * 2 > rows.len());
    let label = plain().find(|&at| !is_numbers(at)).unwrap_or(0);
    let (mut stated, mut above) = (Vec::new(), "");
    for row in rows {
        let own = row[label].text.as_str();
        let name = if own.is_empty() { above } else { own };
        for (at, function) in
            functions.iter().enumerate().filter_map(|(at, function)| Some((at, (*function)?)))
        {
            // Of the columns of one function's iterations, the last is the result.
            let superseded = (at + 1..header.len()).any(|later| {
                functions[later] == Some(function)
                    && (row[later].text.len() >= row[at].text.len()
                        || header[later].text == header[at].text)
                    && !row[later].text.is_empty()
            });
            let is_blank = row[at].text.is_empty()
                && (function != Function::Nullable
                    || rows.iter().any(|row| words::truth(&row[at].text) == Some(false)));
            if superseded
                || name.is_empty()
                || (is_blank
                    && (of_rules.is_some()
                        || own.is_empty()
                        || functions.iter().filter(|&&other| other == Some(function)).count() > 1
                        || rows.iter().all(|row| row[at].text.is_empty())))
            {
                continue;
            }
            let argument = of_rules.map_or(name, |rules| &row[rules].text);
            let argument = if argument.starts_with('→') {
                format!("{name} {argument}")
            } else {
                argument.to_owned()
            };
            let argument = next_call(&argument).map_or(argument.as_str(), |call| call.argument);
            let cell = StatedSet::new(
                row[at].line,
                Some((function, argument)),
                &row[at].text.replace('\n', " "),
                context,
            );
            stated.push(StatedSet {
                beside_nullable: functions.contains(&Some(Function::Nullable)),
                ..cell
            });
        }
        above = name;
    }
    stated
}

/// A table of sets under headings that we do not know, as statements `HEADING(row) = cell`.
pub fn under_any_name(table: &Table, context: &Context) -> Vec<StatedSet> {
    let (header, rows) = (&table.rows[0], &table.rows[1..]);
    let mut stated = Vec::new();
    for (at, heading) in header.iter().enumerate().skip(1) {
        let name: String = heading.text.chars().take_while(|c| c.is_alphabetic()).collect();
        if name.chars().count() > 1 && rows.iter().all(|row| row[at].text.starts_with(['{', '∅']))
        {
            for row in rows {
                let text = format!("{name}({}) = {}", row[0].text, row[at].text);
                stated.push(StatedSet::new(row[at].line, None, &text, context));
            }
        }
    }
    stated
}
