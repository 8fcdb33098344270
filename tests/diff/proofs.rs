//! `equivalent` is a proof of everything.

use serde_json::json;

use super::{changes, diff_antlr, diff_files, exit_code};

const WORDS: &str = "ID:[a-z]+; WS:[ ]+ -> skip;";

#[test]
fn a_changed_scanner_is_compared() {
    let plain = "%x S\n%%\n\"if\" return IF;\n[a-z]+ return ID;\n[0-9]+ return NUM;\n[ ]+ ;\n";
    let strings =
        format!("{plain}\\\" BEGIN(S);\n<S>[a-z]+ ;\n<S>\\\" {{BEGIN(INITIAL);return STR;}}\n");
    let aliased = "%token ID NUM IF \"if\"\n%%\ns: ID | NUM | IF ID;";
    let all = "%token ID NUM STR IF\n%%\ns: ID|NUM|STR|IF ID;";
    for (grammar, scanner, (before, after), loss) in [
        (aliased, plain, ("\"if\" return IF;\n", ""), "-if a"),
        (all, plain, ("[0-9]+ return NUM;\n", ""), "-0"),
        (all, &strings, ("<S>[a-z]+ ;", "<S>[a-y]+ ;\n<S>z return 1;"), "-\"z\""),
    ] {
        let files = [("g.y", grammar, grammar), ("s.l", scanner, &scanner.replace(before, after))];
        assert_eq!(changes(&diff_files(&files, &["--json"]).exits(1))[0], loss, "{scanner}");
    }
    let unread = format!("{plain}\"#\" {{ return directive(1); }}\n");
    let changed = unread.replace("(1)", "(2)");
    diff_files(&[("g.y", all, all), ("s.l", &unread, &unread)], &[]).exits(0).prints("equivalent");
    diff_files(&[("g.y", all, all), ("s.l", &unread, &changed)], &[]).exits(2).prints("undecided");
}

#[test]
fn a_glr_parser_is_run_as_one() {
    let split = "%glr-parser\n%token N\n%%\ns: a 'x' 'y'|b 'x' 'z'; a:N; b:N;";
    let chain = "%glr-parser\n%token N\n%left '<'\n%%\ne: e '<' e|N;";
    for (old, (before, after), expected) in [
        (split, ("%glr-parser", ""), "-N x z"),
        (chain, ("%left", "%nonassoc"), "-N < N < N"),
        // An ambiguity is an error.
        (chain, ("%left '<'", ""), "-N < N < N"),
    ] {
        let run = diff_files(&[("g.y", old, &old.replace(before, after))], &["--json"]).exits(1);
        assert_eq!(changes(&run), [expected], "{old}");
    }
}

#[test]
fn code_is_an_obstacle_only_if_it_changed() {
    let guarded = format!("s:(a|b) EOF; a:{{p()}}? ID; b:ID ID; {WORDS}");
    let lexical = format!("s:ID EOF; K:'k' {{f();}}; {WORDS}");
    let plain = format!("s:(ID|ID ID) EOF; {WORDS}");
    for (rules, replacement, verdict, says) in [
        (&plain, ("|", "|{false}? "), "undecided", "a predicate was added (new/G.g4:2)"),
        (&guarded, ("p()", "q()"), "undecided", "a predicate"),
        (&guarded, ("{p()}? ID", "ID {p()}?"), "undecided", "a predicate"),
        (&guarded, ("(a|b)", "(a|b|ID)"), "undecided", "around a predicate"),
        (&guarded, ("{p()}", "{ p( ) /* why */ }"), "equivalent", "proved"),
        (&guarded, ("(a|b) EOF; a:", "(c|b) EOF; c:"), "equivalent", "proved"),
        (&guarded, ("b:ID ID", "b:ID c; c:ID"), "equivalent", "proved"),
        (&lexical, ("f()", "g()"), "undecided", "code in the lexer"),
        (&lexical, ("s:ID", "s:t; t:ID"), "equivalent", "proved"),
        (&plain, ("EOF", "EOF {print();}"), "equivalent", "proved"),
    ] {
        diff_antlr(rules, replacement, &[]).exits(exit_code(verdict)).prints(verdict).prints(says);
    }
    let old = "%%\ns: 'x' { if (bad()) YYERROR; } | 'y' { print(); };";
    for (before, after, code) in
        [("bad", "worse", 2), ("print", "log", 0), ("'y'", "%?{ ok } 'y'", 2)]
    {
        diff_files(&[("g.y", old, &old.replace(before, after))], &[]).exits(code);
    }
}

#[test]
fn antlr_trees_follow_the_order_of_alternatives() {
    let dangling = format!("s:t EOF; t:'if' t 'else' t|'if' t|ID; {WORDS}");
    let swap = ("'if' t 'else' t|'if' t", "'if' t|'if' t 'else' t");
    diff_antlr(&dangling, swap, &[]).exits(0);
    diff_antlr(&dangling, swap, &["--trees"])
        .exits(1)
        .prints("old tree: [t 'if' [t 'if' ID] 'else' ID]")
        .prints("new tree: [t 'if' [t 'if' ID 'else' ID]]");
    diff_antlr(&dangling, ("s:t EOF; t:", "s:t EOF; t:"), &["--trees"])
        .exits(0)
        .prints("equivalent");
    let operators = format!("s:e EOF; e:'-' e|e '*' e|e ('+'|'-') e|ID; {WORDS}");
    for (replacement, verdict) in [
        (("e '*' e|e ('+'|'-') e", "e ('+'|'-') e|e '*' e"), "regrouped"),
        (("|e '*'", "|<assoc=right> e '*'"), "regrouped"),
        (("'-' e|e '*' e", "e '*' e|'-' e"), "regrouped"),
        (("'-' e|e '*' e|e ('+'|'-') e|ID", "ID|'-' e|e '*' e|e ('+'|'-') e"), "equivalent"),
    ] {
        diff_antlr(&operators, replacement, &[]).exits(exit_code(verdict)).prints(verdict);
    }
}

#[test]
fn every_start_symbol_is_compared() {
    let old = "%token N\n%start a b\n%%\na:N; b:N N;";
    let run = diff_files(&[("g.y", old, &old.replace("N N", "N N N"))], &["--json"]).exits(1);
    assert_eq!(changes(&run), ["-N N", "+N N N"]);
    assert_eq!(run.json()["changes"][0]["start"], json!("b"));
    diff_files(&[("g.y", old, &old.replace("N N", "N N N"))], &["--start", "a"]).exits(0);
    diff_files(&[("g.y", old, &old.replace("a b", "a"))], &[]).exits(2).prints("start at `b`");
    let entries = format!("s:ID EOF; t:ID ID EOF; {WORDS}");
    diff_antlr(&entries, ("ID ID", "ID ID?"), &[]).exits(1).prints("from `t`");
}
