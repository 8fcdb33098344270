//! Inputs of absurd size end in a result, or in a refusal that names its limit.

use super::{cfg, on};
use crate::common::Folder;

fn numbered(count: usize, rule: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|at| rule(at, at + 1) + "\n").collect()
}

#[test]
fn deep_groups_and_huge_repeats_are_refused() {
    let nested = format!("{}\"a\"{}", "(".repeat(200_000), ")".repeat(200_000));
    for (name, grammar) in [
        ("g.abnf", format!("s = {nested}")),
        ("g.ebnf", format!("s ::= {nested}")),
        ("g.cfg", format!("S -> t\n%token t /{nested}/")),
    ] {
        on(name, &grammar, "check", &[]).exits(2).notes("--max-nesting");
    }
    on("g.abnf", "s = 999999999\"a\"", "check", &[]).exits(2).notes("--max-repeat");
    cfg("S -> t\n%token t /(a{1000}){1000}/", "check", &[]).exits(2).notes("--max-repeat");
}

#[test]
fn rules_that_each_double_the_last() {
    for end in ["a", "ε"] {
        let grammar =
            numbered(80, |at, next| format!("A{at} -> A{next} A{next}")) + &format!("A80 -> {end}");
        cfg(&grammar, "check", &[]).exits(2).notes("--max-sentence");
        cfg(&grammar, "generate", &[]).exits(2).notes("--max-sentence");
        cfg(&grammar, "analyze", &["--json"]).exits(0);
        cfg(&grammar, "parse", &["--input", ""]).exits(i32::from(end == "a"));
        cfg(&format!("S -> b | c A0\n{grammar}"), "generate", &["-n", "50"]).exits(0);
    }
}

#[test]
fn a_long_chain_of_rules_is_checked() {
    for link in ["", "a "] {
        let grammar =
            numbered(30_000, |at, next| format!("A{at} -> {link}A{next}")) + "A30000 -> b";
        assert_eq!(
            cfg(&grammar, "check", &["--json", "--cases", "20"]).exits(0).json()["rules"]["used"],
            30_001
        );
    }
}

#[test]
fn a_deeply_nested_input_is_parsed() {
    let (folder, input) = (
        Folder::with("g.cfg", "S -> ( S ) | x"),
        format!("{}x{}", "(".repeat(500_000), ")".repeat(500_000)),
    );
    for parser in ["ll1", "lalr", "earley"] {
        folder.feed(&["parse", "g.cfg", "--parser", parser], &input).exits(0);
    }
    folder.feed(&["parse", "g.cfg", "--trace"], &input).exits(2).notes("too long for a trace");
}

#[test]
fn each_limit_has_a_flag_that_its_refusal_names() {
    let grammar = "S -> S S | a b c";
    for (flag, command) in [
        ("--max-file-size", "analyze"),
        ("--max-rules", "analyze"),
        ("--max-states", "table"),
        ("--max-sentence", "generate"),
    ] {
        cfg(grammar, command, &[flag, "1"]).exits(2).notes(flag);
    }
    cfg(grammar, "parse", &["--parser", "earley", "--input", "abcabc", "--max-steps", "1"])
        .exits(2)
        .notes("--max-steps");
}

#[test]
fn binary_junk_is_no_grammar() {
    let junk: Vec<u8> =
        (0..100_000u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 11) as u8).collect();
    for name in ["g.cfg", "g.y", "g.abnf", "g.ebnf", "g.g4", "g.jff", "g"] {
        Folder::with(name, &junk).run(&["check", name]).exits(2).notes("not a text file");
    }
}

#[test]
fn a_key_with_endless_item_sets_is_unread() {
    let sets: String = (0..10_001).map(|at| format!("I{at}: S → •a\n")).collect();
    Folder::with("key.md", format!("S → a | b\n\n{sets}"))
        .run(&["key", "check", "key.md"])
        .exits(2)
        .prints("more than 10,000 item sets");
}
