//! Conflicts and ambiguity, as `analyze` and `table` tell them.
#![cfg(feature = "cli")]

use crate::common::{Folder, Run, repository};
use serde_json::{Value, json};

fn run(command: &str, grammar: &str, flags: &[&str]) -> Run {
    Folder::new().feed(&[&[command, "-"], flags].concat(), grammar.replace("; ", "\n"))
}

fn shipped(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("grammars/{name}"))).unwrap()
}

fn groups(grammar: &str, kind: &str) -> Vec<Value> {
    let object = run("table", grammar, &["--kind", kind, "--json"]).exits(0).json();
    object["explanations"].as_array().unwrap().clone()
}

fn ambiguity(grammar: &str, code: i32) -> Value {
    let mut object = run("analyze", grammar, &["--ambiguity", "--json"]).exits(code).json();
    assert_eq!(object["ambiguous"], object["ambiguity"]["sentence"]);
    object["ambiguity"].take()
}

#[test]
fn each_cause_is_named_with_its_fix() {
    let cases = [
        ("E -> E + n | n", "ll1", "left-recursion", "--remove-left-recursion"),
        ("A -> B x | y; B -> A z", "ll1", "left-recursion", "--remove-left-recursion"),
        ("S -> a b | a c", "ll1", "common-prefix", "--left-factor"),
        ("S -> A a; A -> a | ε", "ll1", "lookahead", "--ll1"),
        ("S -> i S T | x; T -> e S | ε", "ll1", "ambiguity", "one tree"),
        ("S -> a | a b", "lr0", "method", "--kind slr"),
        ("S -> L = R | R; L -> * R | x; R -> L", "slr", "method", "--kind lalr"),
        ("P -> p X m | p Y n | q Y m | q X n; X -> z; Y -> z", "lalr", "method", "--kind lr1"),
        ("S -> A x y | B x z; A -> a; B -> a", "lr1", "lookahead", "writing A or B out"),
        ("E -> E + E | E * E | n", "lalr", "ambiguity", "%left + *"),
        ("S -> A x | B x U; A -> a; B -> a; U -> U u", "lalr", "no-sentence", "--remove-useless"),
    ];
    for (grammar, kind, cause, fix) in cases {
        let [group] = &groups(grammar, kind)[..] else { panic!("not one group: {grammar}") };
        assert_eq!(group["cause"], cause, "{grammar}");
        assert!(group["fix"].as_str().unwrap().contains(fix), "{group}");
    }
}

#[test]
fn a_conflict_has_its_rules_an_input_and_a_sentence_for_each_action() {
    let conflict =
        &groups("S -> A x y | B x z z; A -> a b; B -> b | a b", "lalr")[0]["conflicts"][0];
    assert_eq!([&conflict["input"]["text"], &conflict["lookahead"]], ["a b", "x"]);
    let actions = conflict["actions"].as_array().unwrap().iter();
    let told: Value = actions
        .map(|action| {
            json!([action["rules"][0]["line"], action["sentence"]["text"], action["chosen"]])
        })
        .collect();
    assert_eq!(told, json!([[2, "a b x y", true], [3, "a b x z z", false]]));
    assert_eq!(conflict["ambiguity_ruled_out"], true);
}

#[test]
fn the_precedence_line_that_is_named_settles_the_conflicts() {
    for grammar in [&shipped("dangling-else.cfg"), "E -> E + E | E * E | n", "E -> E + E | n"] {
        let fix = groups(grammar, "lalr")[0]["fix"].clone();
        let line = fix.as_str().unwrap().split('`').nth(1).unwrap();
        assert_eq!(groups(&format!("{line}\n{grammar}"), "lalr"), [] as [Value; 0]);
    }
}

#[test]
fn analyze_tells_each_conflict_once_and_of_a_yacc_file_only_lalr() {
    let kinds = |grammar: &str| -> Value {
        let object = run("analyze", grammar, &["--json"]).exits(0).json();
        object["explanations"]
            .as_array()
            .unwrap()
            .iter()
            .map(|group| group["kind"].clone())
            .collect()
    };
    assert_eq!(kinds(&shipped("dangling-else.cfg")), json!(["ll1", "lalr"]));
    assert_eq!(kinds(&shipped("lalr-not-slr.cfg")), json!(["ll1", "slr"]));
    assert_eq!(kinds("%left '+'\n%%\ne: e '+' e | e '*' e | 'n' | error\n"), json!(["lalr"]));
}

#[test]
fn many_groups_are_cut_short_unless_all_are_asked_for() {
    let grammar: String =
        (0..8).map(|at| format!("S -> k{at} E{at}\nE{at} -> E{at} + E{at} | n\n")).collect();
    let told = |flags| run("table", &grammar, flags).exits(0).stdout.matches("   input ").count();
    assert_eq!(
        [told(&[]), told(&["--all-conflicts"]), told(&["--summary"]), told(&["--format", "csv"])],
        [5, 8, 0, 0]
    );
}

#[test]
fn a_shortest_ambiguous_sentence_comes_with_two_trees() {
    let cases = [
        ("E -> E + E | n", "n + n + n"),
        ("S -> a | a", "a"),
        ("S -> S | a", "a"),
        ("P -> O | O P; O -> x | ε", ""),
        ("P -> O O; O -> x | ε", "x"),
        ("Z -> S $ | a $; S -> a", "a"),
        ("S -> A C | D B; A -> a A b | a b; C -> c C | c; D -> a D | a; B -> b B c | b c", "a b c"),
    ];
    for (grammar, sentence) in cases {
        let found = ambiguity(grammar, 1);
        assert_eq!(
            json!([found["sentence"]["text"], found["shortest"]]),
            json!([sentence, true]),
            "{grammar}"
        );
        assert_ne!(found["derivations"][0], found["derivations"][1]);
        run("analyze", grammar, &["--ambiguity"]).exits(1).prints("has two trees");
    }
}

#[test]
fn a_proof_is_told_from_a_search_that_found_nothing() {
    assert_eq!(ambiguity(&shipped("expressions.cfg"), 0)["proof"], "lr1");
    assert_eq!(ambiguity(&shipped("lr1-not-lalr.cfg"), 0)["proof"], "lr1");
    assert_eq!(ambiguity("S -> A x y | B x z; A -> a; B -> a", 0)["proof"], "search");
    assert_eq!(ambiguity("S -> a | U; U -> U U | U", 0)["verdict"], "unambiguous");
    let flags = ["--ambiguity", "--search-steps", "20000"];
    let open = run("analyze", "S -> a S a | b S b | ε", &flags)
        .exits(0)
        .prints("Undecided: no sentence of up to");
    assert!(!open.stdout.contains("Unambiguous"));
}

#[test]
fn what_precedence_settles_is_told_from_the_rest() {
    let settled = ambiguity(&shipped("calculator.cfg"), 1);
    assert_eq!(
        json!([settled["settled"], settled["unsettled"]["proof"]]),
        json!([true, "precedence"])
    );
    let partly = ambiguity("%left +; E -> E + E | n | if n then E | if n then E else E", 1);
    assert_eq!(json!([partly["sentence"]["text"], partly["settled"]]), json!(["n + n + n", true]));
    assert_eq!(partly["unsettled"]["sentence"]["text"], "if n then n + n");
}

#[test]
fn without_steps_nothing_is_claimed() {
    let object =
        run("analyze", "E -> E + E | n", &["--ambiguity", "--json", "--search-steps", "0"]).json();
    assert_eq!(
        object["ambiguity"],
        json!({ "verdict": "undecided", "sentence": null, "searched": null, "unsettled": null })
    );
    assert_eq!(object["explanations"][1]["cause"], "unexamined");
}

#[test]
fn a_cell_with_a_crowd_of_actions_is_still_ambiguous() {
    let flags = ["--ambiguity", "--search-steps", "50000"];
    run("analyze", &"S -> a\n".repeat(200), &flags).exits(1).prints("and 194 more rules");
}

#[test]
fn a_sentence_too_long_to_write_is_left_out() {
    let doubling: String = (0..80).map(|at| format!("A{at} -> A{0} A{0}\n", at + 1)).collect();
    let object = ambiguity(&format!("S -> A0 | A0\n{doubling}A80 -> x"), 0);
    assert_eq!(object["verdict"], "undecided");
}
