//! What a page shows when it is not told.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::base::choices::Rng;
use crate::generate::{Generator, Plan, Sentence};
use crate::grammar::{Dialect, Terminal};
use crate::parser::explain::{Explanation, authors_kind};
use crate::parser::{Kind, TableParser, Tables};

const DRAWS: u64 = 400;
/// The tokens that a sample may have beyond those of the shortest sentence.
const SPARE: usize = 6;

/// For a course, the simplest LR table with lookahead that has no conflict.
pub fn kind(tables: &Tables) -> Kind {
    let kinds = [Kind::Slr, Kind::Lalr, Kind::Lr1].into_iter();
    let mut kinds = kinds.filter(|_| tables.cfg().dialect() == Dialect::Plain);
    let fits = |&kind: &Kind| tables.class(kind) == Some(true) && tables.machine(kind).is_ok();
    kinds.find(fits).unwrap_or_else(|| authors_kind(tables))
}

/// A sentence that leads the parser to its first conflict, or else a short one that uses many rules.
pub fn sentence(
    tables: &Tables,
    machine: &TableParser,
    explanations: &[Explanation],
    seed: u64,
) -> Option<Vec<Terminal>> {
    let own =
        explanations.iter().filter(|explanation| explanation.machine.kind() == machine.kind());
    let conflicts = own.flat_map(|explanation| &explanation.groups).map(|group| group.first());
    let mut examples = conflicts.flat_map(|conflict| {
        let tokens = conflict.examples.iter().flatten().map(|example| &example.tokens);
        tokens
            .filter(|tokens| machine.path(tokens).1.iter().any(|&(cell, _)| cell == conflict.cell))
    });
    if let Some(tokens) = examples.find(|tokens| machine.verdict(tokens).accepts()) {
        return Some(tokens.clone());
    }
    let plan = Plan::new(tables.language().clone(), *tables.limits()).ok()?;
    let (most, mut generator) = (plan.shortest_length() + SPARE, Generator::new(plan.clone()));
    let draw = |case| {
        let mut sentence = Sentence::default();
        generator.plain(most, &mut Rng::for_case(seed, case), &mut sentence);
        sentence
    };
    let draws = if most > 1000 { 1 } else { DRAWS };
    let best = (0..draws).map(draw).max_by_key(|Sentence { tokens, derivation }| {
        let rules = FxHashSet::from_iter(derivation.iter());
        let words = FxHashSet::from_iter(tokens);
        (machine.verdict(tokens).accepts(), words.len(), rules.len(), Reverse(derivation.len()))
    });
    best.map(|sentence| sentence.tokens)
}
