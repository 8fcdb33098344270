use std::io::Read;
use std::process::{Command, Stdio};

use super::cfg;
use crate::common::json;
use crate::common::{BINARY, Folder, repository};

fn texts(args: &[&str]) -> Vec<String> {
    let run = Folder::new()
        .run(&[&["generate", &repository("grammars/json.cfg"), "--json"], args].concat())
        .exits(0);
    run.json_lines().iter().map(|line| line["text"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn real_text_is_valid_and_reaches_the_edges() {
    let all = texts(&["-n", "2000"]);
    assert!(all.iter().all(|text| json::accepts(text, None)));
    for edge in [
        "\\u",
        "\\/",
        "E+",
        "e-",
        "-0",
        "\t",
        "\r",
        "\u{10ffff}",
        "é",
        "\"\"",
        "],[",
        "[[[[[[[[[[",
        "\u{7f}",
    ] {
        assert!(all.iter().any(|text| text.contains(edge)), "{edge:?}");
    }
}

#[test]
fn near_misses_are_invalid_inside_tokens_and_between_them() {
    let all = texts(&["-n", "2000", "--invalid"]);
    assert!(all.iter().all(|text| !json::accepts(text, None)));
    for fault in [json::Fault::LeadingZero, json::Fault::RawControl, json::Fault::TrailingText] {
        assert!(all.iter().any(|text| json::accepts(text, Some(fault))), "{fault:?}");
    }
}

#[test]
fn lengths_are_kept_or_refused() {
    let grammar = "S -> a S b | ε";
    assert_eq!(
        cfg(grammar, "generate", &["--strategy", "shortest", "-n", "3"]).stdout,
        "\na b\na a b b\n"
    );
    for strategy in ["mixed", "plain", "uniform", "shortest"] {
        assert_eq!(
            cfg(grammar, "generate", &["--strategy", strategy, "--length", "4", "-n", "1"]).stdout,
            "a a b b\n"
        );
        cfg(grammar, "generate", &["--strategy", strategy, "--length", "3"])
            .exits(2)
            .notes("no sentence has exactly 3 tokens");
    }
    cfg("S -> a a", "generate", &["--max-length", "1"]).exits(2).notes("the shortest has 2 tokens");
}

#[test]
fn plain_gives_each_alternative_the_same_chance() {
    for grammar in ["S -> a | T\nT -> b | c c", "%skip none\nS -> a | T\nT -> b | c c"] {
        let out = cfg(grammar, "generate", &["--strategy", "plain", "-n", "8000"]).stdout;
        let share = |first: char| out.lines().filter(|line| line.starts_with(first)).count();
        assert!((3800..4200).contains(&share('a')) && (1850..2150).contains(&share('c')));
    }
}

#[test]
fn plain_stays_in_the_language_and_within_its_bound() {
    for grammar in [
        "S -> S S | ( S ) | ε",
        "S -> A | a-very-long-terminal-indeed S S\nA -> S | B B B\nB -> ε | b | A c",
    ] {
        let folder = Folder::with("g.cfg", grammar);
        let out = folder
            .run(&["generate", "g.cfg", "--strategy", "plain", "-n", "500", "--max-length", "7"])
            .stdout;
        assert_eq!(
            out.lines().map(|line| line.split_whitespace().count()).max().map(|most| most / 2),
            Some(3)
        );
        folder.feed(&["parse", "g.cfg", "--lines"], out).exits(0);
    }
}

#[test]
fn a_token_that_no_text_lexes_to_is_left_out_with_a_warning() {
    let run = cfg("S -> A | B\n%token A /[a-z]+/\n%token B /[a-c]/", "generate", &["--json"])
        .exits(0)
        .notes("no text lexes to these tokens: B");
    assert!(run.json_lines().iter().all(|line| line["tokens"][0] == "A"));
    cfg("S -> A A\n%token A /[a-z]+/\n%skip none", "generate", &[]).exits(2).notes("would join");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(BINARY);
    command
        .args(["generate", &repository("grammars/json.cfg"), "-n", "1000000000"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
