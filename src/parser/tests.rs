use std::collections::BTreeSet;

use super::*;
use crate::base::choices::Rng;
use crate::base::limits::Limits;
use crate::generate::{Generator, Plan, Sentence};
use crate::grammar::{Cfg, Derivation, Symbol, Terminal};
use crate::random_grammars::*;

/// The prefixes of sentences, by brute force over a grammar that may stop anywhere.
fn viable_prefixes(language: &Cfg, most: usize) -> Sentences {
    let mut draft = language.to_draft();
    let cut: Vec<_> = language
        .nonterminals()
        .map(|symbol| draft.nonterminals.push(language[symbol].clone()))
        .collect();
    for (_, rule) in language.rules() {
        let head = cut[rule.head.0 as usize];
        draft.rule(head, rule.body.clone(), None);
        for (at, symbol) in rule.body.iter().enumerate() {
            let last = symbol.nonterminal().map(|symbol| Symbol::N(cut[symbol.0 as usize]));
            draft.rule(head, rule.body[..at].iter().copied().chain(last).collect(), None);
        }
    }
    draft.start = cut[language.start().0 as usize];
    brute_force(&draft.finish(), most)
}

#[test]
fn earley_agrees_with_brute_force() {
    let mut accepted = 0;
    for text in (0..1500).map(random_grammar) {
        let tables = tables(&text);
        let (cfg, mut earley) = (tables.cfg(), tables.earley());
        let (sentences, prefixes) = (brute_force(cfg, 5), viable_prefixes(tables.language(), 5));
        for string in all_strings(cfg, 5) {
            let error = (0..string.len())
                .find(|&at| !prefixes.contains(&string[..=at]))
                .unwrap_or(string.len());
            let right =
                if sentences.contains(&string) { Verdict::Accept } else { Verdict::Reject(error) };
            assert_eq!(earley.recognize(&string).unwrap(), right, "{text}{string:?}");
            if let Some(tree) = earley.parse(&string).unwrap() {
                assert!(
                    tree.as_written(tables.language()).derives(cfg, &string),
                    "{text}{string:?}"
                );
                accepted += 1;
            }
            if string.len() < 4 {
                let next = cfg
                    .alphabet()
                    .filter(|&token| prefixes.contains(&[&string[..], &[token]].concat()));
                let next: Vec<_> = next.chain(right.accepts().then_some(Terminal::END)).collect();
                assert_eq!(earley.expected(&string).unwrap(), next, "{text}{string:?}");
            }
        }
    }
    assert!(accepted > 5000, "{accepted}");
}

#[test]
fn earley_builds_trees_for_long_sentences() {
    let (mut rng, mut sentence) = (Rng::new(0), Sentence::default());
    for text in (0..600).map(random_grammar) {
        let tables = tables(&text);
        let Ok(plan) = Plan::new(tables.language().clone(), Limits::default()) else { continue };
        let (mut generator, mut earley) = (Generator::new(plan), tables.earley());
        for _ in 0..30 {
            generator.mixed(60, &mut rng, &mut sentence);
            let tree = earley.parse(&sentence.tokens).unwrap().expect(&text);
            assert!(tree.derives(tables.language(), &sentence.tokens), "{text}{sentence:?}");
            assert_eq!(
                Derivation::from_reductions(tables.language(), &tree.reductions(tables.language())),
                Some(tree)
            );
        }
    }
}

#[test]
fn every_parser_agrees_with_earley() {
    let mut exact = 0;
    for text in (0..1500).map(random_grammar) {
        let tables = tables(&text);
        let (cfg, mut earley) = (tables.cfg(), tables.earley());
        let reduced = tables.language().rule_count() == cfg.rule_count();
        for kind in Kind::ALL {
            let (machine, member) = (tables.machine(kind).unwrap(), tables.class(kind).unwrap());
            assert_eq!(member, machine.contested().is_empty(), "{kind}\n{text}");
            let mut recognizer = Recognizer::new(cfg, machine.clone());
            exact += usize::from(member && reduced);
            for string in all_strings(cfg, 4) {
                let (verdict, tree) = machine.parse(cfg, &string);
                let right = earley.recognize(&string).unwrap();
                assert_eq!(
                    verdict.accepts(),
                    tree.as_ref().is_some_and(|tree| tree.derives(cfg, &string))
                );
                assert!(right.accepts() || !verdict.accepts(), "{kind}\n{text}{string:?}");
                assert_eq!(recognizer.verdict(&string), verdict, "{kind}\n{text}{string:?}");
                if member {
                    assert_eq!(
                        tree,
                        earley
                            .parse(&string)
                            .unwrap()
                            .map(|tree| tree.as_written(tables.language()))
                    );
                    assert!(!reduced || verdict == right, "{kind}\n{text}{string:?}");
                }
                let (traced, steps) = machine.trace(cfg, &string);
                let last = steps.last().unwrap();
                assert_eq!(
                    (traced, matches!(last.action, Action::Accept(_))),
                    (verdict, verdict.accepts())
                );
            }
        }
    }
    assert!(exact > 500, "{exact}");
}

/// LALR by the book: the canonical states merged by their cores.
#[test]
fn lalr_is_canonical_lr1_merged() {
    for text in (0..1500).map(random_grammar) {
        let tables = tables(&text);
        if tables.language().rule_count() != tables.cfg().rule_count() {
            continue;
        }
        let facts = |kind| {
            let table = tables.lr(kind).unwrap();
            let (mut items, mut reductions) = (BTreeSet::new(), BTreeSet::new());
            for (state, set) in
                table.automaton().states().zip(table.item_sets(tables.cfg(), tables.sets()))
            {
                let core: BTreeSet<_> = table.automaton().kernel(state).iter().copied().collect();
                items.extend(
                    set.into_iter()
                        .flat_map(|(item, on)| on.into_iter().map(move |on| (item, on)))
                        .map(|f| (core.clone(), f)),
                );
                for (action, on) in table.reductions(state) {
                    reductions.extend(
                        crate::grammar::terminals_in(on).map(|on| (core.clone(), action, on)),
                    );
                }
            }
            (items, reductions)
        };
        assert_eq!(facts(Kind::Lalr), facts(Kind::Lr1), "{text}");
    }
}

#[test]
fn a_loop_is_reported_only_where_the_parser_never_ends() {
    let chain: String = (0..100).map(|at| format!("A{at} -> A{} E\n", at + 1)).collect();
    let tables = tables(&format!("S -> A0 S | ε\n{chain}A100 -> x\nE -> ε"));
    let input = tokens(tables.cfg(), &"x ".repeat(300));
    for kind in [Kind::Ll1, Kind::Lalr] {
        assert_eq!(tables.machine(kind).unwrap().verdict(&input), Verdict::Accept);
    }
    let tables = crate::random_grammars::tables("E -> E + x | x");
    assert_eq!(
        tables.machine(Kind::Ll1).unwrap().verdict(&tokens(tables.cfg(), "x")),
        Verdict::Loop(0)
    );
}

#[test]
fn right_recursion_takes_earley_linear_steps() {
    for grammar in [
        "L -> x L | ε",
        "L -> x M\nM -> L | ε",
        "L -> x L N | x\nN -> ε",
        "L -> I R\nR -> I R | ε\nI -> x",
    ] {
        let tables = Tables::new(cfg(grammar), Limits { steps: 20_000 * 300, ..Limits::default() });
        let input = tokens(tables.cfg(), &"x".repeat(20_000));
        assert!(tables.earley().parse(&input).unwrap().unwrap().derives(tables.language(), &input));
    }
}

#[test]
fn an_end_token_in_a_rule_matches_only_at_the_end() {
    let tables = tables("%token END 0\n%%\ns: line | s line;\nline: 'x' stop;\nstop: ';' | END;");
    for (text, valid) in [("x", true), ("x;x", true), ("x;", true), ("xx", false), ("", false)] {
        let input = tokens(tables.cfg(), text);
        let tree =
            tables.earley().parse(&input).unwrap().map(|tree| tree.as_written(tables.language()));
        assert_eq!(tree.is_some(), valid, "{text}");
        assert_eq!(
            tables.machine(Kind::Lalr).unwrap().parse(tables.cfg(), &input).1,
            tree,
            "{text}"
        );
    }
}
