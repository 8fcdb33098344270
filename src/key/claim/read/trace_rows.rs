//! The columns of a trace, and its rows as far as they can be read without a parser.

use super::trace_action::StatedAction;
use super::trace_action::Verb;
use crate::grammar::{Symbol, Terminal};
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::trace::Role;
use crate::key::document::block::{Cell, Line, Table};
use crate::key::text::{enclosed, pattern};
use crate::key::words;
use std::collections::BTreeMap;

pub struct Row<'a> {
    pub stacks: Vec<&'a Cell>,
    /// The cell, with its tokens unless it holds something else.
    pub input: Option<(&'a Cell, Option<Vec<Terminal>>)>,
    pub matched: Option<(&'a Cell, Option<Vec<Symbol>>)>,
    pub made: Option<(&'a Cell, Option<Symbol>)>,
    pub action: Cell,
    /// The action as a predictive parser would mean it, and as an LR parser would.
    pub stated: [StatedAction; 2],
    /// Whether an ellipsis stands above it.
    pub after_gap: bool,
}

impl Row<'_> {
    pub fn line(&self) -> usize {
        self.stacks.first().map_or(self.action.line, |cell| cell.line)
    }

    pub fn action_of(&self, predictive: bool) -> &StatedAction {
        &self.stated[usize::from(!predictive)]
    }

    pub fn tokens(&self) -> Option<&[Terminal]> {
        self.input.as_ref()?.1.as_deref()
    }
}

/// The tokens of the input that is left, however it is set out.
pub fn tokens(text: &str, grammar: &Grammar) -> Option<Vec<Terminal>> {
    let listed = || {
        grammar.symbols(
            &enclosed(text, &[('[', ']'), ('"', '"'), ('\'', '\'')])
                .unwrap_or(text)
                .replace(", ", " "),
        )
    };
    let marked = || grammar.symbols(text.rsplit(['•', '|', '↑', '▸']).next()?);
    let mut symbols = grammar
        .symbols(text)
        .or_else(listed)
        .or_else(marked)
        .or_else(|| grammar.symbols(&grammar.with_tokens(text)))
        .or_else(|| words::BLANK.is(text).then(Vec::new))?;
    let end = Symbol::T(Terminal::END);
    if symbols.first() == Some(&end) && symbols.last() != Some(&end) {
        symbols.reverse();
    }
    symbols.into_iter().filter(|&symbol| symbol != end).map(Symbol::terminal).collect()
}

/// The inputs that the lines above a trace seem to give.
pub fn announced_inputs(lead: &[Line], grammar: &Grammar) -> Vec<Vec<Terminal>> {
    let set_off = pattern!(r#""([^"]+)"|[:=]\s*([^:=]+?)[:.]?$|(\S+?)[:.]?$"#);
    let mut inputs = Vec::new();
    for line in lead.iter().take(2) {
        let marked = set_off.captures_iter(&line.text).map(|found| found.extract::<1>().1[0]);
        for text in line.spans.iter().map(String::as_str).chain(marked) {
            inputs.extend(grammar.sentence(text).filter(|tokens| !tokens.is_empty()));
        }
    }
    inputs
}

pub fn rows<'a>(table: &'a Table, roles: &[Role], grammar: &Grammar) -> Vec<Row<'a>> {
    let columns =
        |wanted: &'static [Role]| (0..roles.len()).filter(move |&at| wanted.contains(&roles[at]));
    let body = &table.rows[1..];
    let inputs: Vec<_> = columns(&[Role::Input]).collect();
    let input = inputs
        .iter()
        .copied()
        .max_by_key(|&at| body.iter().map(|row| row[at].text.len()).sum::<usize>());
    // A column for the lookahead may hold a token that the rest of the input then lacks.
    let apart = |&at: &usize| {
        Some(at) != input
            && input.is_some_and(|rest| {
                body.iter().filter(|row| row[rest].text.starts_with(&row[at].text)).count() * 2
                    < body.len()
            })
    };
    let lookahead = inputs.iter().copied().find(apart);
    let (mut rows, mut after_gap) = (Vec::new(), false);
    for cells in body {
        if cells.iter().filter(|cell| !cell.text.is_empty()).take(2).any(|cell| cell.text == "…")
        {
            after_gap = true;
            continue;
        }
        let filled =
            |wanted| columns(wanted).map(|at| &cells[at]).filter(|cell| !cell.text.is_empty());
        let mut texts: Vec<_> = filled(&[Role::Action])
            .chain(filled(&[Role::Rule]))
            .map(|cell| cell.text.clone())
            .collect();
        texts.extend(
            filled(&[Role::Goto])
                .filter(|cell| !words::BLANK.is(&cell.text))
                .map(|cell| format!("goto {}", cell.text)),
        );
        let line =
            columns(&[Role::Action, Role::Rule]).next().map_or(cells[0].line, |at| cells[at].line);
        let action = Cell { line, text: texts.join("; ") };
        let read = |at: usize| {
            (
                &cells[at],
                tokens(
                    format!("{} {}", lookahead.map_or("", |at| &cells[at].text), cells[at].text)
                        .trim(),
                    grammar,
                ),
            )
        };
        rows.push(Row {
            stacks: columns(&[Role::Stack, Role::States]).map(|at| &cells[at]).collect(),
            input: input.filter(|&at| !cells[at].text.is_empty() || lookahead.is_some()).map(read),
            matched: filled(&[Role::Matched])
                .find(|cell| !words::BLANK.is(&cell.text) || grammar.form(&cell.text).is_some())
                .map(|cell| {
                    (
                        cell,
                        grammar.form(&cell.text).or_else(|| {
                            Some(tokens(&cell.text, grammar)?.into_iter().map(Symbol::T).collect())
                        }),
                    )
                }),
            made: filled(&[Role::Made]).next().map(|cell| (cell, grammar.symbol(&cell.text))),
            stated: [true, false]
                .map(|predictive| StatedAction::read(&action.text, predictive, grammar)),
            action,
            after_gap: std::mem::take(&mut after_gap),
        });
    }
    if only_pushes_start(&rows, grammar) {
        rows.remove(0);
    }
    learn_verbs(&mut rows, grammar);
    rows
}

/// Reads a verb that we do not know as a shift, if a token leaves the input at most of its rows.
fn learn_verbs(rows: &mut [Row<'_>], grammar: &Grammar) {
    let verb = |row: &Row<'_>| {
        row.action.text.chars().take_while(|c| c.is_alphabetic()).collect::<String>()
    };
    // For each verb, the rows at which a token leaves, less twice those at which none does.
    let mut shifts = BTreeMap::<String, isize>::new();
    for pair in
        rows.windows(2).filter(|pair| pair[0].stated.iter().all(|own| own.verb == Verb::Unknown))
    {
        let inputs = pair[0].tokens().zip(pair[1].tokens());
        let consumes = inputs.is_some_and(|(before, after)| before.get(1..) == Some(after));
        *shifts.entry(verb(&pair[0])).or_default() += if consumes { 1 } else { -2 };
    }
    for row in rows {
        let own = verb(row);
        if !own.is_empty()
            && !words::MATCH.is(&own)
            && shifts.get(&own).is_some_and(|&lead| lead > 0)
        {
            let text = row.action.text.replacen(&own, "shift", 1);
            row.stated =
                [true, false].map(|predictive| StatedAction::read(&text, predictive, grammar));
        }
    }
}

/// Whether the first row comes before a predictive parser has its start symbol on the stack.
fn only_pushes_start(rows: &[Row<'_>], grammar: &Grammar) -> bool {
    let [first, second, ..] = rows else { return false };
    let stack = |row: &Row<'_>| grammar.form(&row.stacks.first()?.text);
    stack(first) == Some(Vec::new())
        && stack(second) == Some(vec![Symbol::N(grammar.cfg().start())])
        && first.tokens() == second.tokens()
        && !first.action.text.contains('→')
        && !words::REDUCE.occur_in(&first.action.text)
        && rows.len() > 2
}
