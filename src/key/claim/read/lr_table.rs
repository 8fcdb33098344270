//! An LR table as its author wrote it, with their own names for states and rules.

use indexmap::IndexSet;

use super::grid::Grid;
use crate::grammar::{Symbol, Terminal};
use crate::key::claim::grammar::symbols::{Cited, Grammar};
use crate::key::document::block::Cell;
use crate::key::text::{enclosed, pattern};
use crate::key::words;
use crate::key::words::state_name;

/// A rule by its number, or written out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RuleName {
    Number(usize),
    WrittenCell(Cited),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    /// A shift or a goto, to one of the [`WrittenTable::names`] if it says which.
    Go(Option<usize>),
    Reduce(Option<RuleName>),
    /// Take the symbol and reduce.
    Take(RuleName),
    Accept,
    /// Just the word.
    Conflict,
}

pub struct WrittenCell<'a> {
    pub cell: &'a Cell,
    /// `None` where the cell was not understood.
    pub entries: Option<Vec<Entry>>,
}

impl WrittenCell<'_> {
    pub fn entries(&self) -> &[Entry] {
        self.entries.as_deref().unwrap_or_default()
    }
}

pub struct Row<'a> {
    pub line: usize,
    pub cells: Vec<WrittenCell<'a>>,
    pub default: Option<WrittenCell<'a>>,
}

pub struct WrittenTable<'a> {
    pub columns: Vec<Symbol>,
    pub rows: Vec<Row<'a>>,
    /// The name of each row, and after those the states that have no row.
    pub names: IndexSet<String>,
}

fn label(text: &str) -> Option<String> {
    let plain = pattern!(format!(r"^(?:{state} )?(\pL{{1,2}}'*)$", state = words::STATE));
    state_name(text)
        .or_else(|| Some(plain.captures(text)?[1].to_owned()))
        .or_else(|| state_name(text.split([':', '=', '{']).next()?))
}

impl<'a> WrittenTable<'a> {
    /// `None` unless the rows are states.
    pub fn new(grid: &Grid<'a>, grammar: &Grammar) -> Option<Self> {
        let mut names = IndexSet::new();
        let mut parts: Vec<Vec<&'a [Cell]>> = Vec::new();
        for &row in &grid.rows {
            match parts.last_mut() {
                Some(above) if row[0].text.is_empty() => above.push(row),
                _ => {
                    let mut name = label(&row[0].text)?;
                    while names.contains(&name) {
                        name = format!("{name} (line {})", row[0].line);
                    }
                    names.insert(name);
                    parts.push(vec![row]);
                }
            }
        }
        // Beside `s3` for a shift, and in place of the empty cells, `e1` is an error routine.
        let actions = || {
            grid.rows.iter().flat_map(|row| {
                grid.columns
                    .iter()
                    .filter(|(_, symbol)| symbol.terminal().is_some())
                    .map(|&(at, _)| &row[at].text)
            })
        };
        let routines = actions().any(|text| text.starts_with(['s', 'S']))
            && actions().filter(|text| words::BLANK.is(text)).count() * 8
                < actions().filter(|text| pattern!(r"^e\d").is_match(text)).count();
        let mut reader = Reader { grammar, names, routines };
        let mut written = |rows: &[&'a [Cell]], at: usize| {
            let all = rows.iter().map(|row| reader.cell(&row[at].text)).collect::<Option<Vec<_>>>();
            WrittenCell { cell: &rows[0][at], entries: all.map(|all| all.concat()) }
        };
        let mut row = |rows: &Vec<&'a [Cell]>| Row {
            line: rows[0][0].line,
            cells: grid.columns.iter().map(|&(at, _)| written(rows, at)).collect(),
            default: grid.default.map(|at| written(rows, at)),
        };
        let rows = parts.iter().map(&mut row).collect();
        Some(Self {
            columns: grid.columns.iter().map(|&(_, symbol)| symbol).collect(),
            rows,
            names: reader.names,
        })
    }

    /// A table of one cell, among states that have been named.
    pub fn of_cell(
        names: IndexSet<String>,
        symbol: Symbol,
        cell: &'a Cell,
        grammar: &Grammar,
    ) -> Self {
        let mut reader = Reader { grammar, names, routines: false };
        let cells = vec![WrittenCell { cell, entries: reader.cell(&cell.text) }];
        Self {
            columns: vec![symbol],
            rows: vec![Row { line: cell.line, cells, default: None }],
            names: reader.names,
        }
    }

    pub fn written(&self) -> impl Iterator<Item = &WrittenCell<'a>> {
        self.rows.iter().flat_map(|row| row.cells.iter().chain(&row.default))
    }

    pub fn takes(&self) -> bool {
        self.written().flat_map(WrittenCell::entries).any(|entry| matches!(entry, Entry::Take(_)))
    }

    /// The shifts and gotos of a row, by column.
    pub fn edges(&self, row: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let cells = self.rows.get(row).into_iter().flat_map(|row| row.cells.iter().enumerate());
        cells.flat_map(|(column, written)| {
            written.entries().iter().filter_map(move |entry| {
                if let Entry::Go(to) = entry { Some((column, (*to)?)) } else { None }
            })
        })
    }

    /// The state that some authors have for after shifting `$`. Nothing else leads to it or from it.
    pub fn after_end(&self) -> Option<usize> {
        let edges = || (0..self.rows.len()).flat_map(|row| self.edges(row));
        let is_end = |column: usize| self.columns[column] == Symbol::T(Terminal::END);
        let (_, last) = edges().find(|&(column, _)| is_end(column))?;
        let accepts = |row: &Row<'_>| {
            row.cells.iter().any(|written| written.entries().contains(&Entry::Accept))
        };
        let alone = last < self.rows.len()
            && edges().filter(|&(_, to)| to == last).count() == 1
            && self.edges(last).next().is_none();
        (alone && self.rows.iter().enumerate().all(|(at, row)| at == last || !accepts(row)))
            .then_some(last)
    }
}

struct Reader<'a> {
    grammar: &'a Grammar,
    names: IndexSet<String>,
    routines: bool,
}

impl Reader<'_> {
    fn cell(&mut self, text: &str) -> Option<Vec<Entry>> {
        if words::BLANK.is(text)
            || (self.routines && pattern!(r"^(?:e|err\w* ?)\d+$").is_match(text))
        {
            return Some(Vec::new());
        }
        let remark = pattern!(format!(
            r"(?i)[(\[]?\s*(?:s/r |r/r )?{conflict}[:!]?\s*[)\]]?",
            conflict = words::CONFLICT
        ));
        let bare = remark.replace_all(text, " ");
        let bare = enclosed(bare.trim(), &[('{', '}'), ('[', ']')]).unwrap_or(&bare).trim();
        if bare.is_empty() {
            return Some(vec![Entry::Conflict]);
        }
        if let Some(name) = state_name(bare.trim_start_matches(['s', 'S', 'd', 'D', 'g', 'G']))
            .filter(|name| name.contains('-') && self.names.contains(name))
        {
            return Some(vec![Entry::Go(self.names.get_index_of(&name))]);
        }
        // Rules hold the marks that part actions, so each is first put aside, and `\0` left for it.
        let (mut rest, mut rules) = (bare.to_owned(), Vec::new());
        let mut limit = bare.len();
        for (place, cited) in self.grammar.rules_in(bare).into_iter().rev() {
            let end = place.end.min(limit).max(place.start);
            let is_bracketed = rest[..place.start].trim_end().ends_with(['(', '['])
                && rest[end..].starts_with([')', ']']);
            rest.replace_range(place.start..end + usize::from(is_bracketed), "\0/");
            rules.push(cited);
            limit = place.start;
        }
        let separator =
            pattern!(format!(r"[/,;|\n\t]|\s(?:{or}|{and})\s", or = words::OR, and = words::AND));
        let mut entries = Vec::new();
        for piece in separator.split(&rest).map(str::trim).filter(|piece| !piece.is_empty()) {
            if piece.contains('\0') {
                let rule = RuleName::WrittenCell(rules.pop()?);
                entries.push(if piece.starts_with('L') {
                    Entry::Take(rule)
                } else {
                    Entry::Reduce(Some(rule))
                });
            } else if let Some(entry) = self.entry(piece) {
                entries.push(entry);
            } else {
                let codes = pattern!(r"\pL*\d+|\pL+|\S").find_iter(piece);
                entries.extend(
                    codes.map(|code| self.entry(code.as_str())).collect::<Option<Vec<_>>>()?,
                );
            }
        }
        Some(entries)
    }

    fn entry(&mut self, text: &str) -> Option<Entry> {
        let text = text.trim_end_matches(['.', '!', '*']);
        let parts = pattern!(format!(
            r"^(\pL*)[\s_:(\[]*(?:{action_link}[\s(]*)*?(\pL?\d[\d'-]*)?[)\]]?$",
            action_link = words::ACTION_LINK
        ))
        .captures(text);
        let (verb, object) = parts
            .as_ref()
            .map_or((text, None), |parts| (&parts[1], parts.get(2).map(|object| object.as_str())));
        let number =
            || object?.trim_start_matches(char::is_alphabetic).parse().ok().map(RuleName::Number);
        let lower = verb.to_lowercase();
        let is = |codes: &str| codes.split(' ').any(|code| code == lower);
        let lettered = || {
            [text, text.get(1..)?]
                .into_iter()
                .find_map(|name| self.names.get_index_of(name.trim()))
                .filter(|_| object.is_none())
        };
        Some(match lettered() {
            Some(state) => Entry::Go(Some(state)),
            None if object.is_none() && (words::ACCEPT.is(verb) || is("a ✓ ✔")) => {
                Entry::Accept
            }
            None if is("r") || words::REDUCE.is(verb) => Entry::Reduce(number()),
            None if is("l sr rs") => Entry::Take(number()?),
            None if verb.is_empty()
                || words::TO_STATE.is(verb)
                || words::SHIFT.is(verb)
                || words::GOTO.is(verb)
                || words::STATE.is(verb) =>
            {
                let name = object.and_then(state_name);
                Entry::Go(name.map(|name| self.names.insert_full(name).0))
            }
            None => {
                let (_, object) = text
                    .rsplit_once(' ')
                    .filter(|(verb, _)| words::GOTO.is(verb) || words::SHIFT.is(verb))?;
                Entry::Go(Some(self.names.insert_full(label(object)?).0))
            }
        })
    }
}
