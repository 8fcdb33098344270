//! The parsers and the inputs that a trace may be of.

use super::columns::Row;
use super::machine::Parser;
use super::said::Verb;
use super::stack::Names;
use super::{Dress, is_token_only};
use crate::grammar::Terminal;
use crate::key::bench::Bench;
use crate::key::subject::Numbering;
use crate::key::text::pattern;
use crate::parser::Kind;
use indexmap::IndexSet;
use std::collections::{BTreeMap, BTreeSet};

/// The parsers that a trace may be of: those of the key's own tables, or else any.
pub(super) fn dresses(bench: &Bench<'_>) -> Vec<Dress> {
    let (subject, memory, mut dresses) = (bench.subject, &bench.memory, Vec::new());
    let mut add =
        |parser: Parser, names: Names, numbering: Option<&Numbering>, slips: &BTreeSet<_>| {
            for numbering in numbering.map_or_else(|| subject.numberings(), |own| vec![own.clone()])
            {
                dresses.push(Dress {
                    parser: parser.clone(),
                    names: names.clone(),
                    numbering,
                    slips: slips.clone(),
                });
            }
        };
    let none = BTreeSet::new();
    for named in memory.named.iter().rev().take(8) {
        let names = Names(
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
            &named.slips,
        );
    }
    if let Ok(table) = subject.tables.ll() {
        add(Parser::Ll(table), Names::default(), memory.ll_numbering.as_ref(), &none);
    }
    let said = bench
        .context
        .marks
        .kind
        .into_iter()
        .chain(bench.context.lead.iter().flat_map(|line| crate::key::words::kinds(&line.text)));
    let tabled: Vec<_> = memory
        .named
        .iter()
        .filter(|named| named.numbering.is_some())
        .map(|named| named.table.kind())
        .collect();
    let usual =
        [Kind::Slr, Kind::Lalr, Kind::Lr1, Kind::Lr0].into_iter().filter(|_| tabled.is_empty());
    for kind in said
        .chain(usual)
        .filter(|kind| *kind != Kind::Ll1 && !tabled.contains(kind))
        .collect::<IndexSet<_>>()
    {
        for table in subject.variants().into_iter().filter_map(|tables| tables.lr(kind).ok()) {
            let numbered = Names(
                table.automaton().states().map(|state| (state, state.0.to_string())).collect(),
            );
            add(Parser::Lr(table.clone(), false), numbered, None, &none);
            add(Parser::Lr(table, false), Names::default(), None, &none);
        }
    }
    dresses
}

/// What the input may be: as the first row has it, as the others do, or as the text above does.
pub(super) fn inputs(rows: &[Row<'_>], bench: &Bench<'_>) -> IndexSet<Vec<Terminal>> {
    let quoted = bench.context.lead.iter().take(2).flat_map(|line| {
        let marked =
            pattern!(r#""([^"]+)"|[:=]\s*([^:=]+?)[:.]?$|(\S+?)[:.]?$"#).captures_iter(&line.text);
        line.spans.iter().map(String::as_str).chain(marked.map(|found| found.extract::<1>().1[0]))
    });
    let quoted =
        quoted.filter_map(|text| bench.subject.sentence(text)).filter(|tokens| !tokens.is_empty());
    let shifted = |late: usize| {
        let consumes = |row: &Row<'_>| {
            row.said.iter().any(|said| matches!(said.verb, Verb::Shift | Verb::Match | Verb::Take))
                && row.made.is_none()
        };
        let mut tokens = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            let is_last = at + 1 == rows.len();
            if is_last || rows.get(at + late).is_some_and(consumes) {
                let own = row
                    .tokens()
                    .or_else(|| rows[..at].iter().rev().find_map(Row::tokens))
                    .unwrap_or_default();
                tokens.extend(if is_last { own } else { &own[..own.len().min(1)] });
            }
        }
        tokens
    };
    let first =
        rows[0].tokens().filter(|_| !is_token_only(rows) || rows.len() < 3).map(<[_]>::to_vec);
    let second = rows.get(1).and_then(Row::tokens).filter(|_| !is_token_only(rows));
    let from_second = second.into_iter().flat_map(|rest| {
        let fronts = bench.cfg().alphabet().take(60).map(move |token| [&[token], rest].concat());
        [rest.to_vec()].into_iter().chain(fronts)
    });
    let mut changes: Vec<_> =
        rows.iter().filter_map(|row| row.tokens()?.first().copied()).collect();
    changes.dedup();
    let named = rows
        .iter()
        .flat_map(|row| row.said[1].symbols.iter().flatten())
        .filter_map(|symbol| symbol.terminal())
        .collect();
    let unstated = [if rows.iter().all(|row| row.input.is_none()) { named } else { changes }];
    let mut earley = bench.subject.tables.earley();
    let from_second: Vec<_> = from_second
        .enumerate()
        .filter(|(at, tokens)| *at == 0 || earley.accepts(tokens) == Some(true))
        .map(|(_, tokens)| tokens)
        .take(4)
        .collect();
    first
        .into_iter()
        .chain(quoted.take(3))
        .chain([shifted(0), shifted(1)])
        .chain(from_second)
        .chain(unstated)
        .collect()
}
