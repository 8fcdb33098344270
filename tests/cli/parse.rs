use serde_json::json;

use super::cfg;
use crate::common::Folder;

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";

#[test]
fn states_are_numbered_as_in_the_dragon_book() {
    let table = cfg(EXPRESSIONS, "table", &["--kind", "slr", "--format", "csv"]).exits(0).stdout;
    let rows: Vec<_> = table.lines().collect();
    assert_eq!(
        [rows[1], rows[5], rows[9], rows[10]],
        ["0,,,s4,,s5,,1,2,3", "4,,,s4,,s5,,8,2,3", "8,s6,,,s11,,,,,", "9,r1,s7,,r1,,r1,,,"]
    );
}

#[test]
fn the_compacted_table_and_its_trace() {
    let table = cfg(EXPRESSIONS, "table", &["--kind", "slr", "--compact", "--format", "csv"])
        .exits(0)
        .stdout;
    let rows = [
        "0,,,s4,,L6,,,1,2,L4",
        "1,s6,,,,,acc,,,,",
        "2,,s7,,,,,r2,,,",
        "4,,,s4,,L6,,,8,2,L4",
        "6,,,s4,,L6,,,,9,L4",
        "7,,,s4,,L6,,,,,L3",
        "8,s6,,,L5,,,,,,",
        "9,,s7,,,,,r1,,,",
    ];
    assert_eq!(table.lines().skip(1).collect::<Vec<_>>(), rows);
    let run = cfg(
        EXPRESSIONS,
        "parse",
        &["--parser", "slr", "--compact", "--trace", "--input", "id", "--json"],
    )
    .exits(0)
    .json();
    let actions: Vec<_> = run["trace"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step["action"].as_str().unwrap())
        .collect();
    assert_eq!(actions, ["L6: F → id", "L4: T → F", "goto 2", "reduce E → T", "goto 1", "accept"]);
}

#[test]
fn item_sets_have_kernel_closure_and_lookaheads() {
    let items = &cfg("S -> C C\nC -> c C | d", "table", &["--kind", "lalr", "--items", "--json"])
        .json()["items"];
    assert_eq!(items[3]["kernel"], json!(["C → c • C, c/d/$"]));
    assert_eq!(items[2]["closure"], json!(["C → • c C, $", "C → • d, $"]));
    assert_eq!(items[0]["goto"], json!({"S": 1, "C": 2, "c": 3, "d": 4}));
}

#[test]
fn every_parser_gives_the_same_error() {
    for parser in ["lr0", "slr", "lalr", "lr1", "earley"] {
        let error = cfg(EXPRESSIONS, "parse", &["--parser", parser, "--input", "(id id", "--json"])
            .exits(1)
            .json();
        assert_eq!(
            (&error["position"], &error["expected"], &error["column"]),
            (&json!(2), &json!(["+", "*", ")"]), &json!(5)),
            "{parser}"
        );
    }
    // The table reads on into a rule that makes no sentence, but the first error is before that.
    for parser in ["ll1", "lalr", "earley"] {
        assert_eq!(
            cfg(
                "S -> a B | c\nB -> b B",
                "parse",
                &["--parser", parser, "--input", "a b", "--json"]
            )
            .json()["position"],
            0
        );
    }
}

#[test]
fn trees_follow_precedence_and_derivations_come_both_ways() {
    let run = cfg(
        "%left +\n%left *\nE -> E + E | E * E | n",
        "parse",
        &["--input", "n*n+n", "--derivation", "--tree", "--json"],
    )
    .json();
    assert_eq!(
        run["derivation"]["leftmost"],
        json!(["E", "E + E", "E * E + E", "n * E + E", "n * n + E", "n * n + n"])
    );
    assert_eq!(
        run["derivation"]["rightmost"],
        json!(["E", "E + E", "E + n", "E * E + n", "E * n + n", "n * n + n"])
    );
    assert_eq!(run["tree"][0], json!({"symbol": "E", "rule": 1, "children": [1, 7, 8]}));
}

#[test]
fn lines_files_and_standard_input() {
    let folder = Folder::with("g.cfg", "S -> a S | ε");
    let verdicts = |run: super::Run| {
        run.json_lines().iter().map(|line| line["accepted"] == true).collect::<Vec<_>>()
    };
    assert_eq!(
        verdicts(
            folder.feed(&["parse", "g.cfg", "--lines", "--json"], b"a a\r\n\nb\n\xff\na").exits(1)
        ),
        [true, true, false, false, true]
    );
    folder.write("in.txt", "a");
    assert_eq!(
        verdicts(folder.run(&["parse", "g.cfg", "missing.txt", "in.txt", "--json"]).exits(2)),
        [true]
    );
    folder.feed(&["parse", "g.cfg", "--lines"], "").exits(2).notes("nothing was parsed");
    folder.feed(&["parse", "-", "in.txt"], "S -> a").exits(0);
}

#[test]
fn a_symbol_never_reaches_the_terminal_as_a_control_code() {
    let grammar = "S -> '\\x1b[31m' S | \u{1b}x\u{9b} | \u{202e}T\n\u{202e}T -> '\\a' | '\\a'";
    for command in [
        &["analyze"][..],
        &["table"],
        &["check"],
        &["table", "--items"],
        &["parse", "--input", "\u{1b}[31m?", "--trace"],
        &["analyze", "--json"],
    ] {
        let run = cfg(grammar, command[0], &command[1..]);
        assert!(
            !(run.stdout + &run.stderr).contains(['\u{1b}', '\u{9b}', '\u{7}', '\u{202e}']),
            "{command:?}"
        );
    }
}
