//! `sentential transform`.

use crate::common::{Folder, Run, has_tool};

fn transform(grammar: &str, flags: &[&str]) -> Run {
    Folder::new().feed(&[&["transform", "-"], flags].concat(), grammar)
}

#[test]
fn the_output_reads_like_a_textbook() {
    let run = transform("E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id", &["--ll1"]).exits(0);
    assert_eq!(
        run.stdout,
        "E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id\n"
    );
    run.notes("proved").notes("is LL(1)");
}

#[test]
fn each_flag_does_its_step() {
    for (grammar, flag, expected) in [
        ("P -> P + P | n", "--remove-left-recursion", "P -> n P'\nP' -> + P P' | ε\n"),
        ("P -> P x | P y", "--remove-left-recursion", "P -> x P\n"),
        (
            "S -> O S a | b\nO -> o | ε",
            "--remove-left-recursion",
            "S -> O' S a S' | b S'\nS' -> a S' | ε\nO' -> o\n",
        ),
        ("S -> a S b | a b", "--left-factor", "S -> a S'\nS' -> S b | b\n"),
        ("S -> a S b | ε", "--remove-empty", "S' -> S | ε\nS -> a S b | a b\n"),
        ("S -> A | a\nA -> S | b", "--remove-units", "S -> a | b\n"),
        ("S -> a | A\nA -> A a\nB -> b", "--remove-useless", "S -> a\n"),
        (
            "<a list> ::= <a list> x | x",
            "--ll1",
            "<a list> -> x <a list'>\n<a list'> -> x <a list'> | ε\n",
        ),
    ] {
        let lines = Vec::from_iter(transform(grammar, &[flag]).exits(0).stdout.lines().map(sorted));
        assert_eq!(lines, Vec::from_iter(expected.lines().map(sorted)), "{flag} on {grammar}");
    }
}

/// A rule with its alternatives in order.
fn sorted(line: &str) -> String {
    let (head, body) = line.split_once(" -> ").unwrap_or((line, ""));
    let mut alternatives = Vec::from_iter(body.split(" | "));
    alternatives.sort_unstable();
    format!("{head} -> {}", alternatives.join(" | "))
}

#[test]
fn what_remains_of_the_conflicts_is_said() {
    transform("S -> if S | if S else S | x", &["--ll1"])
        .exits(1)
        .prints("S' -> else S | ε")
        .notes("[S', else]");
}

#[test]
fn growth_past_the_limit_is_refused() {
    let names = Vec::from_iter((0..40).map(|at| format!("O{at}")));
    let options: String = names.iter().map(|name| format!("{name} -> x{name} | ε\n")).collect();
    let run = transform(
        &format!("%symbols spaced\nS -> {}\n{options}", names.join(" ")),
        &["--remove-empty"],
    );
    assert_eq!(run.exits(2).notes("--max-rules").stdout, "");
}

#[test]
fn precedence_is_kept_until_the_rules_change() {
    let grammar = "%left +\n%right NEG\nE -> E + E | - E %prec NEG | n";
    transform(grammar, &["--to", "yacc"])
        .prints("%left '+'\n%right PREC")
        .prints("'-' E %prec PREC");
    transform(grammar, &["--to", "ebnf"]).notes("EBNF has no precedence");
    assert!(
        !transform(grammar, &["--left-factor", "--remove-left-recursion"])
            .notes("precedence is left out")
            .stdout
            .contains('%')
    );
}

const AWKWARD: [(&str, &str); 5] = [
    (
        "a.cfg",
        "%symbols spaced\nS -> aS S | '|' '->' 'ε' '$' \"'\" '\"' '\\n' '#' '//' | 'S' if | T ;\nT -> Z . ;",
    ),
    ("b.cfg", "S -> w S | ε\n%token w /[^\\]\\/ a-f\\-]+é?/\n%skip /\\/\\*.*?\\*\\/| /"),
    ("c.abnf", "list = item *(\",\" SP item)\nitem = 1*3%x21-2B / %x80-10FFFF / \"ab\" / %x00\n"),
    (
        "d.g4",
        "grammar d; s: (ID | '==' | n)* EOF; n: INT; ID: L+; INT: [0-9]+; fragment L: [a-z]; WS: ' '+ -> skip;",
    ),
    ("e.y", "%token A.B END 0\n%%\ns: A.B { } t | error ';' | '\\n' END; t: %empty | t \"<=\";"),
];

#[test]
fn every_notation_written_reads_back_as_the_same_language() {
    let (folder, bison) = (Folder::new(), has_tool("bison"));
    let shipped = crate::common::shipped_grammars();
    for path in AWKWARD.map(|(name, text)| folder.write(name, text)).into_iter().chain(shipped) {
        let path = path.to_str().unwrap();
        for (target, name) in [("textbook", "out.cfg"), ("yacc", "out.y"), ("ebnf", "out.ebnf")] {
            let run = folder.run(&["transform", path, "--to", target]).exits(0);
            assert!(!run.stderr.contains("the rules are kept, but"), "{path}: {run:#?}");
            folder.write(name, &run.stdout);
            if !run.stderr.contains("no place for token patterns")
                && !run.stderr.contains("cannot be written")
            {
                folder.run(&["diff", path, name]).exits(0);
            }
        }
        if bison {
            let output = std::process::Command::new("bison")
                .arg("out.y")
                .current_dir(folder.path())
                .output()
                .unwrap();
            assert!(output.status.success(), "{path}: {}", String::from_utf8_lossy(&output.stderr));
        }
    }
}
