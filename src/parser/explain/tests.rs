//! Everything that is shown is held to oracles that share no code with the searches.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::*;
use crate::base::id::IdVec;
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal};
use crate::parser::action::{Action, Cell};
use crate::parser::kind::Kind;
use crate::parser::lr::{State, Table};
use crate::parser::{TableParser, Tables};
use crate::random_grammars::{random_grammar, shipped, tables};

const STEPS: usize = 200_000;

/// The sentences of up to `most` tokens, each with its number of trees, counted up to 2.
fn tree_counts(cfg: &Cfg, most: usize) -> BTreeMap<Vec<Terminal>, usize> {
    type Counts = BTreeMap<Vec<Terminal>, usize>;
    let add = |counts: &mut Counts, string, more: usize| {
        let count = counts.entry(string).or_default();
        *count = (*count + more).min(2);
    };
    let mut yields = IdVec::<Nonterminal, Counts>::filled(Counts::new(), cfg.nonterminal_count());
    loop {
        let mut next = IdVec::filled(Counts::new(), cfg.nonterminal_count());
        for (_, rule) in cfg.rules() {
            let mut strings = Counts::from([(Vec::new(), 1)]);
            for &symbol in &rule.body {
                let single = Counts::from_iter(symbol.terminal().map(|token| (vec![token], 1)));
                let tails = symbol.nonterminal().map_or(&single, |used| &yields[used]);
                for (start, ways) in std::mem::take(&mut strings) {
                    for (tail, more) in
                        tails.iter().filter(|(tail, _)| start.len() + tail.len() <= most)
                    {
                        add(&mut strings, [&start[..], tail].concat(), ways * more);
                    }
                }
            }
            for (string, ways) in strings {
                add(&mut next[rule.head], string, ways);
            }
        }
        if next == yields {
            return std::mem::take(&mut yields[cfg.start()]);
        }
        yields = next;
    }
}

fn shortest_ambiguous(counts: &BTreeMap<Vec<Terminal>, usize>) -> Option<usize> {
    counts.iter().filter(|&(_, &trees)| trees > 1).map(|(tokens, _)| tokens.len()).min()
}

/// Whether a parser that may take any action of each cell can stand at `cell` after `input`.
fn can_reach(cfg: &Cfg, machine: &TableParser, input: &[Terminal], cell: Cell) -> bool {
    let start =
        if let TableParser::Ll(_) = machine { vec![Symbol::N(cfg.start())] } else { Vec::new() };
    let (mut open, mut seen) = (VecDeque::from([(start, 0)]), BTreeSet::new());
    while let Some((stack, at)) = open.pop_front().filter(|_| seen.len() < 200_000) {
        if !seen.insert((stack.clone(), at)) {
            continue;
        }
        let next = input.get(at).copied().unwrap_or(cell.lookahead);
        let without = |count: usize| stack[..stack.len() - count].to_vec();
        let row =
            match (machine, stack.last()) {
                (TableParser::Lr(_, table), _) => {
                    let state = top(table, &stack);
                    open.extend(table.claims(state, next).into_iter().filter_map(|action| {
                        match action {
                            Action::Shift(_) if at < input.len() => {
                                Some(([without(0), vec![Symbol::T(next)]].concat(), at + 1))
                            }
                            Action::Apply(rule) => Some((
                                [without(cfg[rule].body.len()), vec![Symbol::N(cfg[rule].head)]]
                                    .concat(),
                                at,
                            )),
                            _ => None,
                        }
                    }));
                    state.0
                }
                (TableParser::Ll(table), Some(&Symbol::N(head))) => {
                    for rule in table.rules(head, next) {
                        open.push_back((
                            without(1)
                                .into_iter()
                                .chain(cfg[rule].body.iter().rev().copied())
                                .collect(),
                            at,
                        ));
                    }
                    head.0
                }
                (_, top) => {
                    if at < input.len() && top == Some(&Symbol::T(next)) {
                        open.push_back((without(1), at + 1));
                    }
                    continue;
                }
            };
        if (row, at) == (cell.row, input.len()) {
            return true;
        }
    }
    false
}

fn top(table: &Table, stack: &[Symbol]) -> State {
    stack.iter().fold(State(0), |state, &symbol| table.automaton().goto(state, symbol).unwrap())
}

fn grammars(count: u64) -> impl Iterator<Item = String> {
    let random = (0..count).map(|seed| match seed % 8 {
        0 => format!("%left a\n%right b\n{}", random_grammar(seed)),
        1 => random_grammar(seed).replacen("S ->", "Z -> S $\nS ->", 1),
        _ => random_grammar(seed),
    });
    random.chain(shipped().into_iter().map(|(_, text)| text))
}

fn assert_two_trees(cfg: &Cfg, ambiguous: &Ambiguous, text: &str) {
    assert_ne!(ambiguous.trees[0], ambiguous.trees[1], "{text}");
    assert!(ambiguous.trees.iter().all(|tree| tree.derives(cfg, &ambiguous.tokens)), "{text}");
}

fn assert_explained(tables: &Tables, machine: &TableParser, conflict: &Conflict, text: &str) {
    let (cfg, cell) = (tables.cfg(), conflict.cell);
    let text = format!("{text}\n{} {conflict:?}", machine.kind());
    assert_ne!(conflict.cause, Cause::Unexamined, "{text}");
    for example in conflict.examples.iter().flatten() {
        assert_eq!(tables.earley().accepts(&example.tokens), Some(true), "{text}");
        assert_eq!(*example.tokens.get(example.position).unwrap_or(&Terminal::END), cell.lookahead);
        assert!(can_reach(cfg, machine, &example.tokens[..example.position], cell), "{text}");
    }
    if let Some(input) = &conflict.input {
        assert!(can_reach(cfg, machine, &input.tokens, cell), "{text}");
    }
    assert_eq!(conflict.cause == Cause::Ambiguity, conflict.ambiguous.is_some());
    if let Some(ambiguous) = &conflict.ambiguous {
        assert_two_trees(cfg, ambiguous, &text);
    }
    if tables.language().rule_count() == cfg.rule_count() {
        assert_ne!(conflict.cause, Cause::NoSentence, "{text}");
        let told = |(example, &impossible): (&Option<Example>, _)| example.is_some() != impossible;
        assert!(conflict.examples.iter().zip(&conflict.impossible).all(told), "{text}");
    }
}

#[test]
fn every_example_reaches_its_conflict() {
    let mut causes = BTreeSet::new();
    for text in grammars(400) {
        let tables = tables(&text);
        for kind in Kind::ALL {
            let Explanation { machine, groups } = explain(&tables, kind, 2 * STEPS).unwrap();
            assert_eq!(
                groups.iter().map(|group| group.count(kind)).sum::<usize>(),
                machine.conflicts()
            );
            for conflict in groups.iter().flat_map(|group| &group.conflicts) {
                assert_explained(&tables, &machine, conflict, &text);
                causes.insert(conflict.cause);
            }
        }
    }
    assert_eq!(causes.len(), 8, "{causes:?}");
}

#[test]
fn a_conflict_is_put_down_to_merging_just_when_the_canonical_table_lacks_it() {
    for text in grammars(600).filter(|text| !text.contains('%')) {
        let tables = tables(&text);
        if tables.language().rule_count() != tables.cfg().rule_count() {
            continue;
        }
        let (lalr, canonical) = (tables.lr(Kind::Lalr).unwrap(), tables.lr(Kind::Lr1).unwrap());
        let merged = |cell: &Cell| Cell {
            row: top(&lalr, &canonical.automaton().prefix(State(cell.row))).0,
            ..*cell
        };
        let real: BTreeSet<_> = canonical.contests().keys().map(merged).collect();
        for conflict in explain(&tables, Kind::Lalr, STEPS)
            .unwrap()
            .groups
            .iter()
            .flat_map(|group| &group.conflicts)
        {
            assert_eq!(
                conflict.cause == Cause::Method(Kind::Lr1),
                !real.contains(&conflict.cell),
                "{text}"
            );
        }
    }
}

#[test]
fn ambiguity_agrees_with_counting_trees() {
    const MOST: usize = 5;
    let mut seen = [0; 3];
    for text in grammars(1500).filter(|text| text.len() < 300) {
        let tables = tables(&text);
        let counts = tree_counts(tables.language(), MOST);
        let shortest = shortest_ambiguous(&counts);
        match ambiguity(&tables, &[], STEPS).unwrap().any {
            Finding::Ambiguous { witness, least, .. } => {
                seen[0] += 1;
                assert_two_trees(tables.cfg(), &witness, &text);
                let length = witness.tokens.len();
                assert!(length > MOST || counts[&witness.tokens] == 2, "{text}");
                assert!(
                    shortest.is_none_or(|shortest| shortest == length && least == length),
                    "{text}"
                );
            }
            Finding::None(proof) => {
                seen[1 + usize::from(proof == Proof::Search)] += 1;
                assert_eq!(shortest, None, "{text}");
            }
            Finding::NoneBelow(least) => {
                assert!(shortest.is_none() && least > MOST, "{least} {text}")
            }
        }
    }
    assert!(seen.iter().all(|&count| count >= 5), "{seen:?}");
}

#[test]
fn no_table_rules_out_an_ambiguity_that_is_there() {
    for text in grammars(500).filter(|text| !text.contains('%') && text.len() < 300) {
        let tables = tables(&text);
        let Some(shortest) = shortest_ambiguous(&tree_counts(tables.language(), 5)) else {
            continue;
        };
        for kind in [Kind::Ll1, Kind::Lalr, Kind::Lr1] {
            let groups = explain(&tables, kind, STEPS).unwrap().groups;
            let conflicts = groups.iter().flat_map(|group| &group.conflicts);
            let open = conflicts.filter(|conflict| {
                conflict.cause == Cause::Ambiguity
                    || conflict.is_in_doubt()
                    || conflict.shape.is_some()
            });
            let least = open.filter_map(|conflict| conflict.least).min();
            assert!(least.is_some_and(|least| least <= shortest), "{kind} {least:?}\n{text}");
        }
    }
}

#[test]
fn a_search_that_is_cut_short_claims_no_more_than_it_saw() {
    let tables = tables("S -> A | B \n A -> a A b | a a a b b b \n B -> a B b b | a B | a a a a b");
    let counts = tree_counts(tables.language(), 10);
    let shortest = shortest_ambiguous(&counts).unwrap();
    let mut cut = 0;
    for steps in (0..400).chain([STEPS]) {
        match ambiguity(&tables, &[], steps).unwrap().any {
            Finding::Ambiguous { least, .. } => assert!(least <= shortest),
            Finding::NoneBelow(least) => {
                cut += 1;
                assert!(least <= shortest && steps < STEPS);
            }
            Finding::None(_) => panic!("a proof within {steps} steps"),
        }
    }
    assert!(cut > 10);
}
