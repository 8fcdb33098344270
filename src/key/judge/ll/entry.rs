//! A single cell of an LL(1) table, stated in a line.

use super::compare::{cells, compare};
use super::explain::{message, name};
use crate::grammar::Symbol;
use crate::key::claim::read::ll_cell::Reader;
use crate::key::document::block::Cell;
use crate::key::judge::attempt::Attempt;
use crate::key::judge::sets::values::Overrides;
use crate::key::judge::table_cells::Fit;
use crate::key::text::quote;
use crate::key::verdict::Topic;

/// Judges `M[A, a] = …`, which may name just one of the rules of its cell.
pub fn judge_entry(line: usize, [row, column, text]: &[String; 3], attempt: &mut Attempt<'_>) {
    let grammar = attempt.grammar;
    let (Some(head), Some(Symbol::T(token))) =
        (grammar.nonterminal(row), grammar.lone_symbol(column))
    else {
        return attempt.unread(
            line,
            Topic::Table,
            format!("{} is not a terminal of {}", quote(column), grammar.title()),
        );
    };
    let (right, cell) = (cells(attempt, Overrides::new()), Cell { line, text: text.clone() });
    let reader = Reader { grammar, head, numbering: &grammar.numberings()[0], by_number: false };
    let compared = compare((head, token), &cell, &reader, &right);
    match (&compared.written, compared.fit) {
        (None, _) => attempt.unread(line, Topic::Table, format!("{} is not a rule", quote(text))),
        (_, Fit::Exact | Fit::Resolved) => {
            attempt.right(line, Topic::Table, name(compared.place, attempt))
        }
        _ if compare(
            compared.place,
            &cell,
            &reader,
            &cells(attempt, attempt.earlier.overrides.clone()),
        )
        .fit != Fit::Wrong => {}
        _ => attempt.wrong(line, Topic::Table, message(&compared, &right, attempt)),
    }
}
