use std::collections::{BTreeMap, BTreeSet};

use super::exact::{Exact, Weighting};
use super::*;
use crate::base::choices::{Plainest, Rng};
use crate::base::limits::Limits;
use crate::grammar::{Place, Symbol};
use crate::parser::oracle::Validity;
use crate::random_grammars::*;

fn plans(count: u64) -> impl Iterator<Item = (String, std::sync::Arc<Plan>)> {
    let plan = |text: String| {
        Plan::new(tables(&text).language().clone(), Limits::default()).ok().map(|plan| (text, plan))
    };
    (0..count).map(random_grammar).filter_map(plan)
}

#[test]
fn every_strategy_gives_whole_derivations_within_the_bound() {
    let mut sentence = Sentence::default();
    for (text, plan) in plans(500) {
        let most = plan.shortest_length() + 9;
        for strategy in [Strategy::Mixed, Strategy::Plain, Strategy::Uniform, Strategy::Cover] {
            let mut stream = Stream::new(&plan, strategy, Length::AtMost(most), 30).unwrap();
            let mut rng = Rng::new(1);
            for drawn in 0..30 {
                if !stream.next(&mut rng, &mut sentence) {
                    assert!(strategy == Strategy::Cover && drawn > 0, "{text}");
                    break;
                }
                assert!(
                    sentence.derivation.derives(&plan.cfg, &sentence.tokens),
                    "{strategy:?}\n{text}"
                );
                assert!(sentence.tokens.len() <= most, "{strategy:?}\n{text}");
            }
        }
        Generator::new(plan.clone()).mixed(most, &mut Plainest, &mut sentence);
        assert_eq!(sentence.tokens.len(), plan.shortest_length());
    }
}

#[test]
fn shortest_and_exact_lengths_match_brute_force() {
    for (text, plan) in plans(800) {
        let sentences = brute_force(&plan.cfg, 6);
        assert_eq!(
            BTreeSet::from_iter(shortest(&plan, usize::MAX, 0..=6).unwrap()),
            sentences,
            "{text}"
        );
        let mut lengths: Vec<_> = sentences.iter().map(Vec::len).collect();
        lengths.sort_unstable();
        let first: Vec<_> = shortest(&plan, 5, 0..=6).unwrap().iter().map(Vec::len).collect();
        assert_eq!(first, lengths[..lengths.len().min(5)], "{text}");
        lengths.dedup();
        if plan.shortest_length() <= 6 {
            let exact = Exact::new(plan.clone(), 6).unwrap();
            assert_eq!(exact.lengths(), lengths, "{text}");
            for length in lengths {
                assert_eq!(
                    exact
                        .draw(length, Weighting::Derivations, &mut Rng::new(2))
                        .unwrap()
                        .tokens
                        .len(),
                    length
                );
            }
        }
    }
}

#[test]
fn uniform_gives_each_sentence_the_same_chance() {
    let tables = tables("S -> ( S ) S | ε");
    let exact =
        Exact::new(Plan::new(tables.language().clone(), Limits::default()).unwrap(), 600).unwrap();
    let (mut rng, mut seen) = (Rng::new(3), BTreeMap::<_, usize>::new());
    for _ in 0..14_000 {
        *seen
            .entry(exact.draw(8, Weighting::Derivations, &mut rng).unwrap().tokens)
            .or_default() += 1;
    }
    assert_eq!(seen.len(), 14);
    assert!(seen.values().all(|count| (880..1120).contains(count)), "{seen:?}");
    assert_eq!(exact.draw(600, Weighting::Derivations, &mut rng).unwrap().tokens.len(), 600);
}

#[test]
fn cover_puts_every_rule_in_every_place() {
    for (text, plan) in plans(500) {
        let cfg = &plan.cfg;
        let mut seen = BTreeSet::new();
        let mut roots = BTreeSet::new();
        for sentence in Cover::new(plan.clone(), usize::MAX) {
            let mut pending = vec![None];
            for &rule in sentence.derivation.iter() {
                seen.extend(pending.pop().unwrap().map(|place| (place, rule)));
                let inner = (0..cfg[rule].body.len())
                    .rev()
                    .filter(|&at| matches!(cfg[rule].body[at], Symbol::N(_)));
                pending.extend(inner.map(|position| Some(Place { rule, position })));
                roots.insert(rule);
            }
        }
        let wanted: usize = cfg
            .rules()
            .flat_map(|(_, rule)| rule.nonterminals())
            .map(|used| cfg.alternatives(used).len())
            .sum();
        assert_eq!((seen.len(), roots.len()), (wanted, cfg.rule_count()), "{text}");
    }
}

#[test]
fn texts_lex_back_and_near_misses_are_invalid() {
    let extra = [
        "S -> if id then id fi | id id\n%token id /[a-z]{2,4}/",
        "S -> a S | / S | * S | - S | - - | num | id\n%token num /[0-9]+(\\.[0-9]+)?(e[0-9])?/\n%token id /\\w+/\n%skip /\\/\\/[^\\n]*/\n%skip /\\/\\*.*?\\*\\//\n%skip /\\s/",
        "S -> num . num | num S\n%token num /[0-9]+\\.[0-9]|[0-9]/\n%skip none",
    ];
    for text in shipped().into_iter().map(|(_, text)| text).chain(extra.map(String::from)) {
        let mut texts = Texts::new(tables(&text), Unspelled::Use, &mut Vec::new()).unwrap();
        let mut rng = Rng::new(4);
        let mut sentence = Sentence::default();
        let mut spelled = 0;
        for _ in 0..300 {
            texts.generator.mixed(40, &mut rng, &mut sentence);
            if let Some(case) = texts.spell(&sentence, &mut rng) {
                assert_eq!(
                    tokens(texts.oracle.cfg(), &case.text),
                    sentence.tokens,
                    "{:?}",
                    case.text
                );
                spelled += 1;
            }
            let miss = texts.invalid(&mut rng).unwrap();
            assert_eq!(texts.oracle.judge(&miss.text), Validity::Invalid);
        }
        assert!(
            spelled == 300
                || (spelled > 20 && (text.contains("%skip none") || text.contains("%nonassoc"))),
            "{spelled}\n{text}"
        );
    }
}

#[test]
fn nested_sentences_are_whole_derivations_within_the_bound() {
    let mut longest = 0;
    for (text, plan) in plans(500) {
        let Some(mut nested) = Nested::new(&plan) else { continue };
        let mut rng = Rng::new(1);
        for spare in [0, 1, 5, 5, 30, 30] {
            let sentence = nested.draw(plan.shortest_length() + spare, &mut rng);
            assert!(sentence.derivation.derives(&plan.cfg, &sentence.tokens), "{text}");
            assert!(sentence.tokens.len() <= plan.shortest_length() + spare, "{text}");
            longest = longest.max(sentence.tokens.len());
        }
    }
    assert!(longest > 20);
}
