//! Tells a trace by the headings of its columns, or else by its looks.

use super::context::lines;
use crate::key::document::block::Table;
use crate::key::document::block::{Block, Cell, Line};
use crate::key::text::{pattern, squeeze};
use crate::key::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Stack,
    States,
    Input,
    Matched,
    Action,
    Goto,
    Rule,
    /// The nonterminal that a reduction has just made.
    Made,
    Other,
}

fn role(text: &str) -> Role {
    let roles = [
        (words::MATCHED, Role::Matched),
        (words::ACTION, Role::Action),
        (words::INPUT, Role::Input),
        (words::STACK, Role::Stack),
        (words::STATE, Role::States),
        (words::SYMBOLS, Role::Stack),
        (words::GOTO, Role::Goto),
        (words::RULE, Role::Rule),
        (words::MADE, Role::Made),
    ];
    let has_side = words::SIDE.occur_in(text);
    if text.chars().count() > 48
        || (words::ASIDE.occur_in(text) && !has_side && !words::ACTION.occur_in(text))
    {
        return Role::Other;
    }
    roles.into_iter().find(|(words, _)| words.occur_in(text)).map_or(Role::Other, |(_, role)| role)
}

/// The role of each column, if the table is a trace.
pub fn header(table: &Table) -> Option<Vec<Role>> {
    let header = table.rows.first().filter(|row| row.len() <= 10 && table.rows.len() > 1)?;
    let roles: Vec<_> = header.iter().map(|cell| role(&cell.text)).collect();
    let has = |role| roles.contains(&role);
    let stacked = header
        .iter()
        .zip(&roles)
        .any(|(cell, &role)| role == Role::Stack && words::STACK.occur_in(&cell.text));
    let spans =
        header.windows(2).any(|pair| pair[0].text == pair[1].text && !pair[0].text.is_empty());
    let acts = has(Role::Action) || has(Role::Rule);
    let is_trace = (stacked && (has(Role::Input) || acts))
        || (has(Role::Input)
            && acts
            && (has(Role::States) || has(Role::Stack) || has(Role::Matched)));
    (is_trace && !spans).then_some(roles)
}

pub fn is_of_pushdown_automaton(table: &Table) -> bool {
    table.cells().any(|cell| cell.text.starts_with("δ("))
}

/// The column in which an input that ends in its marker gets shorter from row to row.
fn input_column(rows: &[Vec<Cell>]) -> Option<usize> {
    let is_input = |&at: &usize| {
        let inputs: Vec<_> = rows.iter().map(|row| squeeze(&row[at].text)).collect();
        let shrinks = inputs.windows(2).filter(|pair| pair[0].ends_with(&pair[1])).count();
        let ended = inputs.iter().filter(|text| text.ends_with(['$', '#', '§', '⊣'])).count();
        (shrinks + 1).min(ended) * 5 >= rows.len() * 4
            && inputs[0].len() > inputs[rows.len() - 1].len()
    };
    (1..rows.first()?.len()).rev().find(is_input).filter(|_| rows.len() > 2)
}

/// A trace that has no headings, or none that we know, under headings that we do.
pub fn with_headings(table: &Table) -> Option<Table> {
    if table.width() > 6 || header(table).is_some() {
        return None;
    }
    let input = input_column(&table.rows[1..])?;
    let has_header = !table.rows[0][input].text.contains(['$', '#', '§', '⊣']);
    let rows = &table.rows[usize::from(has_header)..];
    let is_count = |at: usize| {
        let number =
            |row: &[Cell]| row[at].text.trim_matches(['(', ')', '.']).parse::<usize>().ok();
        rows.windows(2).all(|pair| {
            number(&pair[0]).is_some_and(|step| step.checked_add(1) == number(&pair[1]))
        })
    };
    let heading = |(at, cell): (usize, &Cell)| {
        let text = match at {
            _ if at == input => "input",
            _ if at == input + 1 => "action",
            _ if has_header && role(&cell.text) != Role::Other => &cell.text,
            _ if at < input && !is_count(at) => "stack",
            _ => "",
        };
        Cell { line: cell.line, text: text.to_owned() }
    };
    let headings = table.rows[0].iter().enumerate().map(heading).collect();
    Some(Table { rows: [headings].into_iter().chain(rows.iter().cloned()).collect() })
}

/// The trace that some lines lay out with bars or wide spaces, and the number of those lines.
pub fn in_lines(blocks: &[Block]) -> Option<(Table, usize)> {
    in_columns(blocks).or_else(|| labelled(blocks))
}

/// A log in which each value has its label: `Stack: $ E  Input: id $  Action: …`, on one line or several.
fn labelled(blocks: &[Block]) -> Option<(Table, usize)> {
    let label = pattern!(format!(
        r"(?:^|[\s|,;])(?:({stack})|({input}|next)|{action})\s?:",
        stack = words::STACK,
        input = words::INPUT,
        action = words::ACTION
    ));
    let first = lines(blocks).next().filter(|line| line.text.contains(':'))?;
    label.find(&first.text).filter(|found| found.start() < 12)?;
    let blank = |line: usize| vec![Cell { line, text: String::new() }; 3];
    let (mut rows, mut length, mut last_column) = (Vec::new(), 0, 3);
    for (at, line) in
        lines(blocks).enumerate().take(6_000).filter(|(_, line)| !line.text.is_empty())
    {
        let labels: Vec<_> = label.captures_iter(&line.text).collect();
        if labels.is_empty() {
            break;
        }
        for (index, found) in labels.iter().enumerate() {
            let column = (0..2).find(|&column| found.get(column + 1).is_some()).unwrap_or(2);
            if column <= last_column {
                rows.push(blank(line.number));
            }
            let end =
                labels.get(index + 1).map_or(line.text.len(), |next| next.get_match().start());
            let text =
                line.text[found.get_match().end()..end].trim_matches([' ', '\t', '|']).to_owned();
            rows.last_mut()?[column] = Cell { line: line.number, text };
            last_column = column;
        }
        length = at + 1;
    }
    let is_trace =
        rows.iter().filter(|row| !row[0].text.is_empty() && !row[1].text.is_empty()).count() > 2;
    let heading = |text: &str| Cell { line: first.number, text: text.to_owned() };
    rows.insert(0, ["stack", "input", "action"].map(heading).into());
    is_trace.then_some((Table { rows }, length))
}

fn in_columns(blocks: &[Block]) -> Option<(Table, usize)> {
    let cells = |line: &Line| {
        let gap = if line.text.contains('|') { pattern!(r"\|") } else { pattern!(r"\t+| {2,}") };
        let cell = |text: &str| Cell { line: line.number, text: text.trim().to_owned() };
        let cells: Vec<_> = gap.split(&line.text).take(7).map(cell).collect();
        Some(cells).filter(|cells| cells.iter().skip(1).any(|cell| cell.text.ends_with(['$', '#'])))
    };
    let mut rows: Vec<_> = lines(blocks).take(2_000).map_while(cells).collect();
    let (length, width) = (rows.len(), rows.iter().map(Vec::len).max()?);
    for row in &mut rows {
        row.resize(width, Cell { line: row[0].line, text: String::new() });
    }
    Some((with_headings(&Table { rows })?, length))
}
