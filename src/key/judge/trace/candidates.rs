//! The parsers and the inputs that a trace may be of.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexSet;

use super::machine::Parser;
use crate::grammar::{Symbol, Terminal};
use crate::key::claim::grammar::symbols::Numbering;
use crate::key::claim::read::trace_action::Verb;
use crate::key::claim::read::trace_rows::{Row, announced_inputs};
use crate::key::claim::read::trace_stack::StateNames;
use crate::key::judge::attempt::Attempt;
use crate::key::words::kinds;
use crate::parser::Kind;
use crate::parser::lr::State;

/// A parser with the author's names and numbers.
#[derive(Clone)]
pub struct NamedParser {
    pub parser: Parser,
    /// The trace itself has to show the others.
    pub names: StateNames,
    pub numbering: Numbering,
    pub mistakes: BTreeSet<(State, Symbol)>,
}

impl NamedParser {
    /// Whether two differ in the numbers of their rules at most.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_same = match (&self.parser, &other.parser) {
            (Parser::Ll(_), Parser::Ll(_)) => true,
            (Parser::Lr(a, by_default), Parser::Lr(b, too)) => {
                Arc::ptr_eq(a, b) && by_default == too
            }
            _ => false,
        };
        is_same && self.names.0 == other.names.0 && self.mistakes == other.mistakes
    }
}

pub fn is_token_only(rows: &[Row<'_>]) -> bool {
    let long =
        rows.iter().filter(|row| row.tokens().is_some_and(|tokens| tokens.len() > 1)).count();
    let tokens: IndexSet<_> = rows.iter().filter_map(Row::tokens).collect();
    long == 0 || (long == 1 && tokens.len() > 4)
}

/// The parsers that a trace may be of: those of the key's own tables, or else any.
pub fn named_parsers(attempt: &Attempt<'_>) -> Vec<NamedParser> {
    let (grammar, earlier, mut named_parsers) = (attempt.grammar, &attempt.earlier, Vec::new());
    let mut add = |parser: Parser,
                   names: StateNames,
                   numbering: Option<&Numbering>,
                   mistakes: &BTreeSet<_>| {
        for numbering in numbering.map_or_else(|| grammar.numberings(), |own| vec![own.clone()]) {
            named_parsers.push(NamedParser {
                parser: parser.clone(),
                names: names.clone(),
                numbering,
                mistakes: mistakes.clone(),
            });
        }
    };
    let none = BTreeSet::new();
    for named in earlier.named.iter().rev().take(8) {
        let names = StateNames(
            named
                .states
                .iter()
                .map(|(name, &state)| (state, name.clone()))
                .collect::<BTreeMap<_, _>>(),
        );
        add(
            Parser::Lr(named.table.clone(), named.compact),
            names,
            named.numbering.as_ref(),
            &named.mistakes,
        );
    }
    if let Ok(table) = grammar.tables.ll() {
        add(Parser::Ll(table), StateNames::default(), earlier.ll_numbering.as_ref(), &none);
    }
    let stated = attempt
        .context
        .comments
        .kind
        .into_iter()
        .chain(attempt.context.lead.iter().flat_map(|line| kinds(&line.text)));
    let tabled: Vec<_> = earlier
        .named
        .iter()
        .filter(|named| named.numbering.is_some())
        .map(|named| named.table.kind())
        .collect();
    let usual =
        [Kind::Slr, Kind::Lalr, Kind::Lr1, Kind::Lr0].into_iter().filter(|_| tabled.is_empty());
    for kind in stated
        .chain(usual)
        .filter(|kind| *kind != Kind::Ll1 && !tabled.contains(kind))
        .collect::<IndexSet<_>>()
    {
        for table in grammar.variants().into_iter().filter_map(|tables| tables.lr(kind).ok()) {
            let numbered = StateNames(
                table.automaton().states().map(|state| (state, state.0.to_string())).collect(),
            );
            add(Parser::Lr(table.clone(), false), numbered, None, &none);
            add(Parser::Lr(table, false), StateNames::default(), None, &none);
        }
    }
    named_parsers
}

/// What the input may be, the likeliest first: as the first row has it, as the text above does, or
/// as the other rows do.
pub fn inputs(rows: &[Row<'_>], attempt: &Attempt<'_>) -> IndexSet<Vec<Terminal>> {
    let (mut inputs, token_only) = (IndexSet::new(), is_token_only(rows));
    if let Some(first) = rows[0].tokens().filter(|_| !token_only || rows.len() < 3) {
        inputs.insert(first.to_vec());
    }
    inputs.extend(announced_inputs(&attempt.context.lead, attempt.grammar).into_iter().take(3));
    inputs.extend([consumed(rows, false), consumed(rows, true)]);
    if let Some(second) = rows.get(1).and_then(Row::tokens).filter(|_| !token_only) {
        inputs.insert(second.to_vec());
        let mut earley = attempt.grammar.tables.earley();
        let longer = attempt.cfg().alphabet().take(60).map(|token| [&[token], second].concat());
        inputs.extend(longer.filter(|tokens| earley.accepts(tokens) == Some(true)).take(3));
    }
    inputs.insert(mentioned(rows));
    inputs
}

/// The token of each row that consumes one, and what is left in the last row.
fn consumed(rows: &[Row<'_>], late: bool) -> Vec<Terminal> {
    let consumes = |row: &Row<'_>| {
        let mut verbs = row.stated.iter().map(|stated| stated.verb);
        row.made.is_none()
            && verbs.any(|verb| matches!(verb, Verb::Shift | Verb::Match | Verb::Take))
    };
    let (mut tokens, mut left): (_, &[Terminal]) = (Vec::new(), &[]);
    for (at, row) in rows.iter().enumerate() {
        left = row.tokens().unwrap_or(left);
        if at + 1 == rows.len() {
            tokens.extend(left);
        } else if consumes(&rows[at + usize::from(late)]) {
            tokens.extend(left.first());
        }
    }
    tokens
}

/// Each new lookahead, or without a column for the input, the tokens that the actions name.
fn mentioned(rows: &[Row<'_>]) -> Vec<Terminal> {
    if rows.iter().all(|row| row.input.is_none()) {
        let named = rows.iter().flat_map(|row| row.action_of(false).symbols.iter().flatten());
        return named.filter_map(|symbol| symbol.terminal()).collect();
    }
    let mut tokens: Vec<_> = rows.iter().filter_map(|row| row.tokens()?.first().copied()).collect();
    tokens.dedup();
    tokens
}
