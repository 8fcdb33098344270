//! Judges LL(1) tables.

pub mod compare;
pub mod entry;
pub mod explain;

use std::collections::BTreeSet;

use super::attempt::{Attempt, FOREIGN, WRONG};
use super::sets::values::Overrides;
use super::table_cells::Fit;
use super::witness;
use crate::base::wording::{count, some_of};
use crate::grammar::{Nonterminal, Symbol};
use crate::key::claim::grammar::symbols::{Cited, Grammar};
use crate::key::claim::read::grid::Grid;
use crate::key::claim::read::ll_cell::{Reader, Rules};
use crate::key::document::block::{Cell, Table};
use crate::key::judge::table_cells::{
    doubt_table, is_unrelated, overlooks, report_foreign_columns,
};
use crate::key::text::quote;
use crate::key::verdict::{Status, Topic};
use crate::key::words;
use crate::parser::Kind;
use compare::{Cells, Compared, cells, compare};
use explain::{message, name, sentence};

/// Judges a table, if its rows are nonterminals and its columns terminals, or the other way round.
pub fn judge(table: &Table, attempt: &mut Attempt<'_>) -> bool {
    let (grammar, turned) = (attempt.grammar, table.transposed());
    let Some(grid) = ll_grid(table, &turned, grammar) else { return false };
    let rows = rows(&grid, attempt);
    let right = cells(attempt, Overrides::new());
    let texts = || rows.iter().flat_map(|(_, row)| &row[1..]).map(|cell| &cell.text);
    let has_digits = texts().any(|text| text.contains(char::is_numeric));
    let is_numeric = has_digits
        && texts().all(|text| words::BLANK.is(text) || !text.contains(char::is_alphabetic));
    let numberings = grammar.numberings();
    let mut readings = Vec::new();
    for numbering in &numberings[..if has_digits { numberings.len() } else { 1 }] {
        for by_number in [true, false].into_iter().filter(|&by_number| is_numeric || !by_number) {
            let mut compared = Vec::new();
            for &(head, ref row) in &rows {
                let reader = Reader { grammar, head, numbering, by_number };
                for &(at, symbol) in &grid.columns {
                    if let Symbol::T(token) = symbol {
                        compared.push(compare((head, token), &row[at], &reader, &right));
                    }
                }
            }
            readings.push((numbering, compared));
        }
    }
    let is_miss = |cell: &&Compared<'_>| cell.fit != Fit::Exact || cell.written.is_none();
    let best = readings.iter().min_by_key(|(_, compared)| compared.iter().filter(is_miss).count());
    let Some((numbering, compared)) = best else { return false };
    attempt.earlier.ll_numbering = is_numeric.then(|| (*numbering).clone());
    report(&grid, compared, &right, attempt);
    true
}

/// Whichever of a table and its transpose has nonterminals for rows and terminals for columns.
fn ll_grid<'a>(table: &'a Table, turned: &'a Table, grammar: &Grammar) -> Option<Grid<'a>> {
    let heads = |grid: &Grid<'_>| {
        grid.rows.iter().filter(|row| grammar.nonterminal(&row[0].text).is_some()).count()
    };
    let is_ll = |grid: &Grid<'_>| {
        let labels = grid.rows.iter().filter(|row| !row[0].text.is_empty()).count();
        let terminals =
            grid.columns.iter().filter(|(_, symbol)| symbol.terminal().is_some()).count();
        heads(grid) * 2 >= labels.max(1) && terminals * 2 > grid.columns.len()
    };
    // Turned round, an LR table whose states look like terminals must not pass for one.
    let has_only_heads = |grid: &Grid<'_>| heads(grid) + 1 == turned.rows.len();
    let upright = Grid::new(table, grammar).filter(is_ll);
    upright
        .or_else(|| Grid::new(turned, grammar).filter(|grid| is_ll(grid) && has_only_heads(grid)))
}

/// The rows by their nonterminals. One without a label, or with the same, adds to the row above.
fn rows(grid: &Grid<'_>, attempt: &mut Attempt<'_>) -> Vec<(Nonterminal, Vec<Cell>)> {
    let grammar = attempt.grammar;
    let mut rows: Vec<(Nonterminal, Vec<Cell>)> = Vec::new();
    for &row in &grid.rows {
        let (label, mut head) = (&row[0], grammar.nonterminal(&row[0].text));
        if let Some(meant) = mislabelled(row, grid, attempt) {
            let message = format!(
                "this row is labelled {}, but holds the rules for {}",
                quote(&label.text),
                attempt.cfg()[meant].label
            );
            attempt.wrong(label.line, Topic::Table, message);
            head = Some(meant);
        }
        match (head, rows.last_mut()) {
            (_, Some((above, cells))) if label.text.is_empty() || head == Some(*above) => {
                for (cell, more) in
                    cells.iter_mut().zip(row).skip(1).filter(|(_, more)| !more.text.is_empty())
                {
                    *cell = Cell {
                        line: more.line,
                        text: format!("{}\n{}", cell.text, more.text).trim().to_owned(),
                    };
                }
            }
            (Some(head), _) => rows.push((head, row.to_vec())),
            // The rows of terminals say `match`, and that of an added start symbol says nothing new.
            _ if grammar.lone_symbol(&label.text).is_some()
                || row[1..].iter().any(|cell| grammar.rule(&cell.text) == Some(Cited::Added)) => {}
            _ => attempt.unread(
                label.line,
                Topic::Table,
                format!(
                    "the row {} is not a nonterminal of {}",
                    quote(&label.text),
                    grammar.title()
                ),
            ),
        }
    }
    rows
}

/// The nonterminal that all of a row's rules are for, if no row has its name.
fn mislabelled(row: &[Cell], grid: &Grid<'_>, attempt: &Attempt<'_>) -> Option<Nonterminal> {
    let grammar = attempt.grammar;
    let head = |cell: &Cell| {
        if let Cited::Rule(rule) = grammar.rule(&cell.text)? {
            Some(attempt.cfg()[rule].head)
        } else {
            None
        }
    };
    let mut heads = row[1..].iter().filter(|cell| !words::BLANK.is(&cell.text)).map(head);
    let meant = heads.next()??;
    let is_named = |row: &&[Cell]| grammar.nonterminal(&row[0].text) == Some(meant);
    (heads.all(|other| other == Some(meant))
        && !row[0].text.is_empty()
        && !grid.rows.iter().any(is_named))
    .then_some(meant)
}

fn report(grid: &Grid<'_>, compared: &[Compared<'_>], right: &Cells, attempt: &mut Attempt<'_>) {
    let size = |cell: &Compared<'_>| cell.written.as_ref().map_or(0, Rules::len);
    let filled =
        compared.iter().filter(|cell| size(cell) > 0 || right.contains_key(&cell.place)).count();
    let failing =
        compared.iter().filter(|cell| cell.fit == Fit::Wrong || cell.written.is_none()).count();
    if is_unrelated(failing, filled)
        || compared.iter().all(|cell| size(cell) == 0 && !right.is_empty() && filled > 1)
    {
        return attempt.unrelated(
            grid.line,
            Topic::Table,
            "most cells of this table are not those of the LL(1) table",
        );
    }
    report_foreign_columns(grid, attempt);
    let has_other_symbols = attempt.claims.iter().any(|claim| claim.status == Status::Unread);
    let shows_conflicts = compared.iter().any(|cell| size(cell) > 1);
    let on_purpose =
        attempt.context.comments.resolved || (attempt.context.resolves && !shows_conflicts);
    let believed = (!attempt.earlier.overrides.is_empty())
        .then(|| cells(attempt, attempt.earlier.overrides.clone()));
    let mut wrong = Vec::new();
    for cell in compared {
        let Some(written) = &cell.written else {
            attempt.unread(
                cell.cell.line,
                Topic::Table,
                format!(
                    "{} in {} is not a rule",
                    quote(&cell.cell.text),
                    name(cell.place, attempt)
                ),
            );
            continue;
        };
        if cell.fit != Fit::Exact && !(cell.fit == Fit::Resolved && on_purpose) {
            attempt.earlier.wrong_ll_cells.insert(cell.place);
            attempt.earlier.classes.insert(Kind::Ll1, !shows_conflicts);
            if believed
                .as_ref()
                .is_none_or(|cells| cells.get(&cell.place).unwrap_or(&Rules::new()) != written)
            {
                wrong.push(cell);
            }
        }
    }
    wrong.sort_by_key(|cell| cell.cell.line);
    let mut messages = Vec::new();
    for (index, same) in wrong.chunk_by(|a, b| a.cell.line == b.cell.line).enumerate() {
        let shown = if attempt.explain && index < witness::MOST_SEARCHES {
            sentence(same, attempt)
        } else {
            String::new()
        };
        let described =
            some_of(same.iter().map(|cell| message(cell, right, attempt)), ". Also, ", 3);
        messages.push((same[0].cell.line, described + &shown));
        attempt.misfit += (same.len() - 1) * WRONG;
    }
    attempt.wrong_cells(messages);
    let findings = attempt.claims.len();
    let left_out = report_missing(grid, compared, believed.as_ref().unwrap_or(right), attempt);
    // A symbol without its row or column, and rules that we do not know, suggest another grammar.
    let lacks_symbols = attempt.claims.len() > findings;
    let mut other_rules = Vec::new();
    for cell in &wrong {
        let foreign =
            cell.written.iter().flatten().filter(|cited| matches!(cited, Cited::Foreign(_)));
        other_rules.extend(foreign.map(|cited| (cell.place.0, cited)));
    }
    let repeats = other_rules.len() - other_rules.iter().collect::<BTreeSet<_>>().len();
    if has_other_symbols || (lacks_symbols && !other_rules.is_empty()) {
        doubt_table("it has other symbols", attempt);
    } else if repeats > 1 {
        doubt_table("it keeps to other rules", attempt);
    }
    if attempt.is_clean()
        && compared.iter().all(|cell| {
            !attempt.earlier.wrong_ll_cells.contains(&cell.place) || cell.fit == Fit::Exact
        })
    {
        attempt.right(
            grid.line,
            Topic::Table,
            format!("LL(1) table of {}{left_out}", count(compared.len(), "cell")),
        );
    }
}

/// Reports the rows and columns that were overlooked, and describes those left out on purpose.
fn report_missing(
    grid: &Grid<'_>,
    compared: &[Compared<'_>],
    right: &Cells,
    attempt: &mut Attempt<'_>,
) -> String {
    let (cfg, grammar) = (attempt.cfg(), attempt.grammar);
    let is_added = |head: Nonterminal| head == cfg.start() && grammar.is_augmented_in_effect();
    let needed = || right.keys().filter(|&&(head, _)| !is_added(head));
    let shown: BTreeSet<_> = compared
        .iter()
        .flat_map(|cell| [Symbol::N(cell.place.0), Symbol::T(cell.place.1)])
        .collect();
    let rows: BTreeSet<_> = needed().map(|&(head, _)| Symbol::N(head)).collect();
    let columns: BTreeSet<_> = needed()
        .filter(|&&(head, _)| shown.contains(&Symbol::N(head)))
        .map(|&(_, token)| Symbol::T(token))
        .collect();
    let (mut left_out, all_read) =
        (String::new(), attempt.claims.iter().all(|claim| claim.status != Status::Unread));
    for (what, needed, all) in
        [("row", &rows, cfg.nonterminal_count()), ("column", &columns, cfg.terminal_count())]
    {
        let missing: Vec<_> = needed.difference(&shown).map(|&symbol| cfg.label(symbol)).collect();
        if all_read && overlooks(grid, missing.len(), all, attempt) {
            attempt.wrong(
                grid.line,
                Topic::Table,
                format!(
                    "the LL(1) table has no {what} for {}, which has entries",
                    some_of(&missing, ", ", 6)
                ),
            );
        } else if !missing.is_empty() {
            left_out += &format!(", without {}", count(missing.len(), what));
            attempt.misfit += FOREIGN / 2;
        }
    }
    left_out
}
