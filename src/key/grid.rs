//! What LL and LR tables share: their headings, and which rows and entries they leave out.

use super::bench::Bench;
use super::document::{Cell, Table};
use super::subject::Subject;
use super::text::{pattern, quote};
use super::{Topic, words};
use crate::grammar::{Symbol, Terminal};

/// A table whose columns are symbols.
pub struct Grid<'a> {
    pub line: usize,
    /// The index of each symbol's column.
    pub columns: Vec<(usize, Symbol)>,
    /// The column of the action for any lookahead.
    pub default: Option<usize>,
    /// The columns that are filled in, and headed by no symbol.
    pub strangers: Vec<&'a Cell>,
    pub rows: Vec<&'a [Cell]>,
    /// Whether an ellipsis stands for more rows or columns.
    pub elided: bool,
}

fn heading(text: &str, subject: &Subject) -> Option<Symbol> {
    let titled = pattern!(
        r"(?i)^(?:action|goto|acci[oó]n|a[cç][aã]o|ir[ _]a|desvio)\s*[:(\[\s]\s*(.+?)[)\]]?$"
    );
    (subject.lone_symbol(text))
        .or_else(|| subject.lone_symbol(&titled.captures(text)?[1]))
        // A title for all the columns may stand in one of them, above its symbol.
        .or_else(|| subject.lone_symbol(text.rsplit_once('\n')?.1))
}

impl<'a> Grid<'a> {
    pub fn new(table: &'a Table, subject: &Subject) -> Option<Self> {
        let is_header = |row: &Vec<Cell>| {
            let filled = row[1..].iter().filter(|cell| !cell.text.is_empty());
            let symbols =
                filled.clone().filter(|cell| heading(&cell.text, subject).is_some()).count();
            symbols > 0 && symbols * 2 >= filled.count()
        };
        let top = table.rows.iter().take(3).position(is_header)?;
        let mut header: Vec<_> = table.rows[top].iter().collect();
        // A header without its corner ends one cell early.
        if header[header.len() - 1].text.is_empty() && heading(&header[0].text, subject).is_some() {
            header.rotate_right(1);
        }
        let is_repeat =
            |row: &[Cell]| row.iter().zip(&table.rows[top]).all(|(a, b)| a.text == b.text);
        let mut rows: Vec<_> =
            table.rows[top + 1..].iter().map(Vec::as_slice).filter(|row| !is_repeat(row)).collect();
        let elided = rows.extract_if(.., |row| row[0].text.contains('…')).count() > 0
            || header.iter().any(|cell| cell.text == "…");
        let line = table.rows[top][0].line;
        let mut grid =
            Self { line, columns: Vec::new(), default: None, strangers: Vec::new(), rows, elided };
        let has_end = header[1..]
            .iter()
            .any(|cell| heading(&cell.text, subject) == Some(Symbol::T(Terminal::END)));
        for (at, cell) in header.into_iter().enumerate().skip(1) {
            let title = if cell.text.is_empty() && top > 0 {
                &table.rows[top - 1][at].text
            } else {
                &cell.text
            };
            let is_default = (title == "*"
                || words::DEFAULT.is(title)
                || words::ACTION.is(title)
                || words::REDUCE.is(title))
                && subject.symbol(title).is_none();
            match heading(&cell.text, subject).filter(|_| !is_default) {
                Some(symbol) => grid.columns.push((at, symbol)),
                None if subject.is_empty_word(title) && !has_end => {
                    grid.columns.push((at, Symbol::T(Terminal::END)))
                }
                None if is_default => grid.default = Some(at),
                None if title == "…"
                    || grid.rows.iter().all(|row| words::BLANK.is(&row[at].text)) => {}
                None => grid.strangers.push(cell),
            }
        }
        (!grid.rows.is_empty() && !grid.columns.is_empty()).then_some(grid)
    }

    pub fn report_strangers(&self, bench: &mut Bench<'_>) {
        for cell in &self.strangers {
            let message = format!(
                "the column {} is not a symbol of {}",
                quote(&cell.text),
                bench.subject.title()
            );
            bench.unread(cell.line, Topic::Table, message);
        }
    }

    /// Whether leaving out so many of some rows or columns is an oversight, and not an excerpt.
    pub fn overlooks(&self, missing: usize, all: usize, bench: &Bench<'_>) -> bool {
        let announced =
            bench.context.lead.first().is_some_and(|line| words::PARTIAL.occur_in(&line.text));
        missing > 0
            && missing * 3 <= all
            && !self.elided
            && !announced
            && !bench.context.marks.partial
    }
}

/// Whether so many wrong cells, of those filled in or to be filled in, speak of another grammar.
pub fn is_unrelated(wrong: usize, filled: usize) -> bool {
    wrong > 3 && wrong * 5 > filled * 3
}

/// How a cell compares with the one that the construction gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// It shows only some of the actions of a conflict.
    Resolved,
    Wrong,
}
