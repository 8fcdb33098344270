use std::collections::BTreeSet;

use super::matching::Matching;
use super::pair::Pair;
use super::*;
use crate::base::choices::{Choices, Rng};
use crate::base::limits::Limits;
use crate::grammar::Cfg;
use crate::random_grammars::{brute_force, brute_force_names, cfg, random_grammar, tables};
use crate::transform::{Step, apply};

/// Brute force goes this far.
const DEPTH: usize = 5;

fn compared(old: &str, new: &str) -> Comparison {
    compare(&tables(old), &tables(new), &Options::default()).unwrap()
}

fn wrap(cfg: Cfg) -> Arc<Tables> {
    Arc::new(Tables::new(cfg, Limits::default()))
}

/// The grammar with one word dropped, doubled or replaced.
fn damaged(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<Vec<&str>> =
        text.lines().map(|line| line.split_whitespace().collect()).collect();
    let at = 1 + rng.below(lines.len() - 1);
    let line = &mut lines[at];
    let place = 2 + rng.below(line.len() - 1);
    if place < line.len() && rng.one_in(2) {
        line.remove(place);
    }
    if rng.one_in(2) {
        line.insert(place, *rng.pick(&["a", "b", "S"]));
    }
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}

/// Holds every claim of a comparison against brute force.
fn hold_to_brute_force(sides: &Both<Arc<Tables>>, context: &str) -> Comparison {
    let options = Options { max_length: 8, scope: Scope::Rules, seed: 0 };
    let comparison = compare(&sides.old, &sides.new, &options).unwrap();
    let sentences = Both::each(|side| brute_force_names(sides[side].cfg(), DEPTH));
    let length = |sentence: &String| sentence.split_whitespace().count();
    let shortest =
        Both::each(|side| sentences[side].difference(&sentences[side.other()]).map(length).min());
    for side in Side::BOTH {
        let witness = comparison.witnesses.iter().find(|witness| witness.only_in == side);
        if let Some(least) = shortest[side] {
            let witness =
                witness.unwrap_or_else(|| panic!("no witness in {side:?} for\n{context}"));
            assert!(comparison.length.is_none_or(|length| length < least), "{context}");
            assert_eq!(witness.sentence.tokens.len(), least, "{context}");
            assert!(witness.shortest, "{context}");
        }
        if let Some(Witness { sentence, derivation, .. }) = witness {
            assert!(derivation.derives(sides[side].cfg(), &sentence.tokens), "{context}");
            let short = sentence.tokens.len() <= DEPTH;
            assert!(!short || !sentences[side.other()].contains(&sentence.text), "{context}");
        }
    }
    assert_eq!(comparison.verdict == Verdict::Different, !comparison.witnesses.is_empty());
    comparison
}

#[test]
fn verdicts_on_damaged_grammars_hold_against_brute_force() {
    let mut verdicts = BTreeSet::new();
    for seed in 0..500 {
        let (old, mut rng) = (random_grammar(seed), Rng::new(seed));
        let new = damaged(&old, &mut rng);
        // Rewriting one side hides the damage from the proofs' first glance.
        let step = *rng.pick(&[Step::RemoveUseless, Step::LeftFactor, Step::RemoveLeftRecursion]);
        let Ok(rewritten) = apply(&cfg(&new), step, &Limits { rules: 60, ..Limits::default() })
        else {
            continue;
        };
        let sides = Both { old: tables(&old), new: wrap(rewritten) };
        let comparison = hold_to_brute_force(&sides, &format!("{old}\n{new}{step:?}"));
        verdicts.insert(comparison.verdict.key());
    }
    assert_eq!(verdicts.len(), 3);
}

#[test]
fn transformed_grammars_are_never_different_and_mostly_proved() {
    let (mut proved, mut all) = (0, 0);
    for text in (0..120).map(random_grammar) {
        for step in [
            Step::RemoveLeftRecursion,
            Step::RemoveEmpty,
            Step::RemoveUnits,
            Step::LeftFactor,
            Step::Ll1,
        ] {
            let Ok(new) = apply(&cfg(&text), step, &Limits { rules: 60, ..Limits::default() })
            else {
                continue;
            };
            let comparison =
                hold_to_brute_force(&Both { old: tables(&text), new: wrap(new) }, &text);
            assert_ne!(comparison.verdict, Verdict::Different, "{step:?} on\n{text}");
            proved += usize::from(comparison.verdict == Verdict::Equivalent);
            all += 1;
        }
    }
    assert!(proved * 10 > all * 8, "{proved} of {all}");
}

/// The search would find a difference before it came to the proofs, so they are tried alone.
#[test]
fn no_proof_is_found_for_grammars_that_brute_force_separates() {
    let mut proofs = BTreeSet::new();
    for seed in 0..4000 {
        let (old, mut rng) = (random_grammar(seed), Rng::new(seed));
        let new = damaged(&old, &mut rng);
        let step = *rng.pick(&[Step::RemoveUseless, Step::RemoveUnits, Step::Ll1]);
        let Ok(rewritten) = apply(&cfg(&new), step, &Limits { rules: 40, ..Limits::default() })
        else {
            continue;
        };
        let pair =
            Pair::new(Both { old: tables(&old), new: wrap(rewritten) }, &[], &Options::default())
                .unwrap();
        let matching = Matching::new(&pair.languages);
        let found = proof::at_a_glance(&pair.languages, &matching);
        if let Some(found) =
            found.or_else(|| proof::search(&pair.languages, &matching, &pair.limits()))
        {
            let sentences = Both::each(|side| brute_force_names(pair.cfg(side), DEPTH));
            assert_eq!(sentences.old, sentences.new, "{found:?} for\n{old}\n{new}{step:?}");
            proofs.insert(found.key());
        }
    }
    assert!(proofs.len() >= 4, "{proofs:?}");
}

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";

#[test]
fn the_usual_rewrites_are_proved() {
    for (old, new, proof) in [
        ("S -> a S b | a b", "S -> a X\nX -> S b | b", Proof::NormalForms),
        (
            "S -> S a b | S c | b b | c c",
            "S -> b b X | c c X\nX -> ε | a b X | c X",
            Proof::Automata,
        ),
        (
            "S -> A a | b\nA -> A c | S d | ε",
            "S -> A a | b\nA -> b d X | X\nX -> ε | c X | a d X",
            Proof::Automata,
        ),
        ("S -> a X\nX -> b a X | ε", "T -> Y a\nY -> Y a b | ε", Proof::Automata),
        (
            EXPRESSIONS,
            "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id",
            Proof::NormalForms,
        ),
        (
            EXPRESSIONS,
            "A -> B C\nC -> + A | ε\nB -> D * B | D\nD -> ( A ) | id",
            Proof::NormalForms,
        ),
        (EXPRESSIONS, "E -> E + E | E * E | ( E ) | id", Proof::NormalForms),
        (EXPRESSIONS, "F -> T | F + T\nT -> T * E | E\nE -> id | ( F )", Proof::Renaming),
        ("S -> S S | ( S ) | ε", "S -> ( S ) S | ε", Proof::NormalForms),
        ("S -> a S b | a b", "S -> a X\nX -> a X b | b", Proof::Predictive),
        ("S -> a S b | ε", "S -> a X | ε\nX -> a X b | b", Proof::Predictive),
        ("S -> S a", "T -> T", Proof::Empty),
    ] {
        let comparison = compared(old, new);
        assert_eq!(
            (comparison.verdict, comparison.proof),
            (Verdict::Equivalent, Some(proof)),
            "{old}\n{new}"
        );
    }
}

#[test]
fn other_numbers_of_derivations_are_no_difference() {
    let comparison = compared(
        "S -> a S b S | b S a S | ε",
        "S -> a B | b A | ε\nA -> a S | b A A\nB -> b S | a B B",
    );
    assert_eq!(
        (comparison.verdict, comparison.exhaustion),
        (Verdict::SameUpTo, Exhaustion::Enumeration)
    );
    assert!(comparison.ambiguous.is_some() && comparison.sampled.longest > 40);
}

#[test]
fn length_is_only_what_was_exhausted() {
    let old = "S -> a S a | b S b | c S c | d S d | ε";
    let comparison = compared(old, &format!("{old} | a T a\nT -> a S a | b S b"));
    assert_ne!(comparison.verdict, Verdict::Different);
    let comparison = compared(old, &format!("{old} | a b T b a\nT -> a T a | ε"));
    assert_eq!(comparison.verdict, Verdict::SameUpTo);
    assert!((8..40).contains(&comparison.length.unwrap()), "{:?}", comparison.length);
}

#[test]
fn one_sentence_among_very_many_is_found() {
    let word = "a b b a c a b c c a b a a c b b c a b a c c b a b";
    let old = "S -> a S a | b S b | c S c | a | b | c";
    let comparison = compared(old, &format!("Z -> S | {word}\n{old}"));
    assert_eq!(comparison.witnesses[0].sentence.text, word);
    assert!(comparison.is_shortest() && comparison.length == Some(24));
}

#[test]
fn rules_beyond_the_length_are_reached_by_aimed_sentences() {
    let grammar = |last: &str| format!("S -> x | {} T\nT -> y | {last}", "a ".repeat(60));
    let comparison = compared(&grammar("z z"), &grammar("z"));
    assert_eq!(comparison.witnesses.len(), 2);
    assert!(!comparison.is_shortest() && comparison.length == Some(40));
}

/// Random precedence over a few operators.
fn calculator(rng: &mut Rng) -> String {
    let mut operators = vec!["'+'", "'*'", "'!'"];
    let mut text = String::new();
    while !operators.is_empty() && !rng.one_in(8) {
        let kind = rng.pick(&["%left", "%left", "%right", "%nonassoc"]);
        text += &format!(
            "{kind} {}\n",
            operators.remove(rng.below(operators.len()) * usize::from(rng.one_in(4)))
        );
    }
    text + "%%\ne: e '+' e | e '*' e | '!' e | 'n';\n"
}

#[test]
fn parsers_are_alike_only_if_they_parse_every_short_input_alike() {
    let mut verdicts = BTreeSet::new();
    let sentences = brute_force(&cfg(&calculator(&mut Rng::new(0))), 9);
    for mut rng in (0..60).map(Rng::new) {
        let texts = Both::each(|_| calculator(&mut rng));
        let sides = Both::each(|side| tables(&texts[side]));
        let machines = Both::each(|side| sides[side].machine(crate::parser::Kind::Lalr).unwrap());
        let mut expected = Verdict::Equivalent;
        // Precedence does not change the terminals' ids, so both take the same tokens.
        for tokens in &sentences {
            let trees = Both::each(|side| machines[side].parse(sides[side].cfg(), tokens).1);
            if trees.old.is_some() != trees.new.is_some() {
                expected = Verdict::Different;
            } else if trees.old != trees.new && expected == Verdict::Equivalent {
                expected = Verdict::Regrouped;
            }
        }
        assert_eq!(
            compared(&texts.old, &texts.new).verdict,
            expected,
            "{}\n{}",
            texts.old,
            texts.new
        );
        verdicts.insert(expected.key());
    }
    assert_eq!(verdicts.len(), 3);
}
