use super::rules::Rules;
use super::*;
use crate::base::limits::Limits;
use crate::grammar::Cfg;
use crate::grammar::Symbol;
use crate::parser::{Kind, Tables};
use crate::random_grammars::{brute_force, cfg, random_grammar};

fn after(text: &str, step: Step) -> Vec<String> {
    let result = apply(&cfg(text), step, &Limits::default()).unwrap();
    result.rules().map(|(rule, _)| result.show_rule(rule)).collect()
}

fn is_ll1(cfg: &Cfg) -> bool {
    Tables::new(cfg.clone(), Limits::default()).class(Kind::Ll1) == Some(true)
}

fn has_done(step: Step, cfg: &Cfg) -> bool {
    let mut rules = cfg.rules().map(|(_, rule)| rule);
    let reused = rules.clone().any(|rule| rule.body.contains(&Symbol::N(cfg.start())));
    match step {
        Step::RemoveLeftRecursion => cfg.left_recursive().is_empty(),
        Step::RemoveEmpty => {
            rules.all(|rule| !rule.body.is_empty() || (rule.head == cfg.start() && !reused))
        }
        Step::RemoveUnits => rules.all(|rule| !matches!(rule.body[..], [Symbol::N(_)])),
        Step::LeftFactor => is_left_factored(cfg),
        Step::Ll1 => cfg.left_recursive().is_empty(),
        Step::RemoveUseless => cfg.language().rule_count() == cfg.rule_count(),
    }
}

#[test]
fn each_step_does_its_job_and_keeps_the_language() {
    use Step::*;
    for text in (0..1200).map(random_grammar) {
        let before = cfg(&text);
        let sentences = brute_force(&before, 4);
        for step in [RemoveLeftRecursion, RemoveEmpty, RemoveUnits, LeftFactor, Ll1, RemoveUseless]
        {
            let limits = Limits { rules: 400, ..Limits::default() };
            let Ok(result) = apply(&before, step, &limits) else { continue };
            assert!(has_done(step, &result), "{step:?} is not done on\n{text}");
            assert_eq!(brute_force(&result, 4), sentences, "{step:?} on\n{text}");
        }
    }
}

#[test]
fn what_to_ll1_finds_is_ll1_with_the_same_language() {
    let mut mended = 0;
    for text in (0..3000).map(random_grammar) {
        let before = cfg(&text);
        if let Some(result) = to_ll1(&before, &Limits::default()) {
            assert!(is_ll1(&result), "{text}");
            assert_eq!(brute_force(&result, 5), brute_force(&before, 5), "{text}");
            mended += usize::from(!is_ll1(&before.language()));
        }
    }
    assert!(mended > 400, "only {mended} grammars were mended");
}

#[test]
fn left_recursion_goes_as_in_the_dragon_book() {
    assert_eq!(
        after("S -> A a | b\nA -> A c | S d | ε", Step::RemoveLeftRecursion),
        ["S → A a", "S → b", "A → b d A'", "A → A'", "A' → c A'", "A' → a d A'", "A' → ε"]
    );
}

#[test]
fn empty_rules_go_and_the_empty_sentence_stays() {
    assert_eq!(
        after("P -> O O\nO -> x | ε", Step::RemoveEmpty),
        ["P → O O", "P → O", "P → ε", "O → x"]
    );
}

#[test]
fn the_usual_obstacles_to_ll1_are_overcome() {
    for text in [
        "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id",
        "E -> E + E | E * E | - E | E ! | ( E ) | id",
        "S -> a S b | a b",
        "S -> A | B\nA -> id = n\nB -> id ( )",
        "S -> A a b\nA -> a | ε",
        "S -> L , end\nL -> L , x | x",
        "S -> A | B\nA -> a A | b\nB -> a B | c",
    ] {
        assert!(to_ll1(&cfg(text), &Limits::default()).is_some_and(|cfg| is_ll1(&cfg)), "{text}");
    }
    assert!(to_ll1(&cfg("S -> a S a | b S b | ε"), &Limits::default()).is_none());
}

#[test]
fn the_left_corner_transform_keeps_the_language() {
    let mut done = 0;
    for text in (0..1200).map(random_grammar) {
        let before = cfg(&text);
        let mut rules = Rules::new(&before, 400);
        if !before.left_recursive().is_empty() && left_corner::by_corners(&mut rules).is_ok() {
            let result = rules.finish(&before);
            assert!(result.left_recursive().is_empty(), "{text}");
            assert_eq!(brute_force(&result, 4), brute_force(&before, 4), "{text}");
            done += 1;
        }
    }
    assert!(done > 400, "only {done} grammars were rewritten");
}

#[test]
fn a_long_ring_of_left_recursion_stays_small() {
    let ring: String =
        (0..30).map(|at| format!("A{at} -> A{0} x | A{0} y | z\n", (at + 1) % 30)).collect();
    assert!(after(&ring, Step::RemoveLeftRecursion).len() < 200);
}
