//! Small inputs of kinds that other grammar tools have got wrong.

use serde_json::json;

use super::{cfg, found};
use crate::common::json as reference;
use crate::common::{Folder, repository};

const STRATEGIES: [&str; 5] = ["mixed", "plain", "uniform", "cover", "shortest"];

fn analyze(grammar: &str) -> serde_json::Value {
    cfg(grammar, "analyze", &["--json"]).exits(0).json()
}

#[test]
fn a_nullable_chain_predicts_on_the_end() {
    let table = cfg("P -> Q\nQ -> x | ε", "table", &["--kind", "ll1", "--json"]).json();
    assert_eq!(table["rows"][0]["rules"], json!({"x": [1], "$": [1]}));
}

#[test]
fn first_and_follow_see_through_nullable_symbols() {
    let sets = analyze("P -> L z\nL -> L x | ε");
    assert_eq!(
        (&sets["first"]["L"], &sets["follow"]["L"], &sets["nullable"]),
        (&json!(["x"]), &json!(["z", "x"]), &json!(["L"]))
    );
    let sets = analyze("P -> O y\nO -> x | ε");
    assert_eq!((&sets["first"]["P"], &sets["nullable"]), (&json!(["y", "x"]), &json!(["O"])));
    assert_eq!(analyze("P -> k P T | z\nT -> m P | ε")["follow"]["T"], json!(["m", "$"]));
}

#[test]
fn an_empty_language_is_in_no_lr_class_and_says_why_it_has_nothing() {
    let classes = &analyze("P -> P")["classes"];
    assert!(["lr0", "slr", "lalr", "lr1"].iter().all(|kind| classes[kind] == false));
    cfg("P -> P", "generate", &[]).exits(2).notes("the language is empty");
    cfg("P -> P", "check", &[]).exits(2).notes("nothing was checked");
}

#[test]
fn every_parser_ends_on_a_cyclic_grammar() {
    let grammar = "P -> O | O P\nO -> x | ε";
    for parser in ["ll1", "lr0", "slr", "lalr", "lr1", "earley"] {
        let run = Folder::with("g.cfg", grammar).feed(
            &["parse", "g.cfg", "--parser", parser, "--lines", "--tree", "--json"],
            "\nx\nx x x\n",
        );
        assert_eq!(run.json_lines().len(), 3);
    }
    assert!(
        found(&cfg(grammar, "check", &["--json"]).exits(0).notes("cycle"), "disagreement")
            .is_empty()
    );
}

#[test]
fn merging_states_loses_two_sentences() {
    let grammar = "P -> p X m | p Y n | q Y m | q X n\nX -> z\nY -> z";
    assert_eq!(cfg(grammar, "table", &["--kind", "lr1", "--json"]).json()["states"], 14);
    assert_eq!(
        (&analyze(grammar)["classes"]["lr1"], &analyze(grammar)["classes"]["lalr"]),
        (&json!(true), &json!(false))
    );
    assert_eq!(
        found(&cfg(grammar, "check", &["--parser", "lalr", "--json"]).exits(0), "lost"),
        ["p z n", "q z m"]
    );
}

#[test]
fn generation_ends_under_every_strategy() {
    let folder = Folder::with("g.cfg", "E -> E + E | E * E | ( E ) | x");
    for strategy in STRATEGIES {
        let sentences =
            folder.run(&["generate", "g.cfg", "-n", "40", "--strategy", strategy]).exits(0).stdout;
        folder.feed(&["parse", "g.cfg", "--lines"], sentences).exits(0);
    }
}

#[test]
fn json_under_a_small_limit_is_whole() {
    for strategy in STRATEGIES {
        let run = Folder::new().run(&[
            "generate",
            &repository("grammars/json.cfg"),
            "-n",
            "100",
            "--max-length",
            "6",
            "--strategy",
            strategy,
            "--json",
        ]);
        for sentence in run.exits(0).json_lines() {
            assert!(sentence["tokens"].as_array().unwrap().len() <= 6);
            assert!(reference::accepts(sentence["text"].as_str().unwrap(), None), "{sentence}");
        }
    }
}

#[test]
fn tokens_are_never_glued_and_a_name_is_never_a_keyword() {
    let run =
        cfg("S -> if id then id fi\n%token id /[a-z]{2,4}/", "generate", &["-n", "5000"]).exits(0);
    for line in run.stdout.lines() {
        let words: Vec<_> = line.split_whitespace().collect();
        assert!(
            words.len() == 5 && [1, 3].iter().all(|&at| !["if", "then", "fi"].contains(&words[at])),
            "{line:?}"
        );
    }
}

#[test]
fn a_seed_gives_the_same_output_for_any_number_of_jobs() {
    let grammar = repository("grammars/statements.y");
    for command in ["check", "generate"] {
        let run = |jobs, seed| {
            Folder::new()
                .run(&[command, &grammar, "--json", "--jobs", jobs, "--seed", seed])
                .exits(0)
                .stdout
        };
        assert_eq!(run("1", "5"), run("3", "5"));
        assert_ne!(run("1", "5"), run("1", "6"));
    }
}
