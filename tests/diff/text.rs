//! The verdict is about text.

use super::{changes, diff_antlr, diff_files, exit_code};

const WORDS: &str = "ID:[a-z]+; WS:[ ]+ -> skip;";

/// Some rules, a part of them with its replacement, the verdict, and the changes.
type Row<'a> = (&'a str, (&'a str, &'a str), &'a str, &'a [&'a str]);

#[track_caller]
fn check(rows: &[Row<'_>]) {
    for &(rules, replacement, verdict, expected) in rows {
        let run = diff_antlr(&rules.replace("WORDS", WORDS), replacement, &["--json"]);
        assert_eq!(run.json()["verdict"], verdict, "{rules}\n{}", run.stdout);
        assert_eq!(changes(&run), expected, "{rules}");
        run.exits(exit_code(verdict));
    }
}

#[test]
fn the_longest_match_counts() {
    check(&[
        ("s:t EOF; t:ID ('<' t '>')?; WORDS", ("ID:", "SHR:'>>'; ID:"), "different", &["-a<a<a>>"]),
        (
            "s:A B C EOF; A:'a'; B:'b'; C:'c'; WS:' '->skip;",
            ("WS:", "X:'abc'; WS:"),
            "different",
            &["-abc"],
        ),
        (
            "s:Z Z EOF; Z:[ab] 'b'; WS:' '->skip;",
            ("[ab] 'b'", "[ab]+"),
            "different",
            &["-abab", "+a a"],
        ),
        // No sentence has `>` twice in a row.
        ("s:ID '>' ID EOF; WORDS", ("ID:", "SHR:'>>'; ID:"), "equivalent", &[]),
        // Of the two places in which `>` can follow `>`, only the longer sentence is lost.
        (
            "s:(ID '>' '>' | t '=') EOF; t:ID ('<' t '>')?; WORDS",
            ("s:(", "s:(ID '>>' | "),
            "different",
            &["-a<a<a>>="],
        ),
    ]);
}

#[test]
fn skipped_text_counts() {
    check(&[
        ("s:ID ID EOF; WORDS", ("[ ]+", "' '"), "equivalent", &[]),
        ("s:ID ID EOF; WORDS", ("[ ]+", "[ \\t]+"), "different", &["+a a\t"]),
        (
            "s:ID EOF; C:'#' ~'\\n'* -> skip; N:'\\n' -> skip; WORDS",
            ("* ->", "* '\\n'? ->"),
            "equivalent",
            &[],
        ),
        (
            "s:ID EOF; C:'#' ~'\\n'* -> skip; N:'\\n' -> skip; WORDS",
            ("* ->", "* '\\n' ->"),
            "different",
            &["-a#"],
        ),
    ]);
}

#[test]
fn tokens_may_be_cut_and_named_in_any_way() {
    check(&[
        ("s:'let' id EOF; id:ID; WORDS", ("id:ID", "id:ID|'when'"), "equivalent", &[]),
        (
            "s:(HEX|DEC) EOF; HEX:'0x'[0-9a-f]+; DEC:[0-9]+;",
            ("(HEX|DEC) EOF; HEX:'0x'[0-9a-f]+; DEC:", "NUM EOF; NUM:'0x'[0-9a-f]+|"),
            "equivalent",
            &[],
        ),
        (
            "s:A B EOF; A:'a'; B:'b';",
            ("A B EOF; A:'a'; B:", "B A EOF; B:'a'; A:"),
            "equivalent",
            &[],
        ),
        ("s:~A EOF; A:'a'; B:'b';", ("~A", "B"), "equivalent", &[]),
        (
            "s:(ID|K) EOF; K:'if'; ID:[a-z]+; C:'/*' (C|.)*? '*/' -> skip;",
            ("'if'", "'is'"),
            "equivalent",
            &[],
        ),
        ("s:ID '<' '=' ID EOF; ID:[a-z]+;", ("'<' '='", "'<='"), "equivalent", &[]),
        (
            "s:N ('.' N)? EOF; N:[0-9]+;",
            ("N ('.' N)? EOF;", "(N|F) EOF; F:N '.' N;"),
            "equivalent",
            &[],
        ),
        ("s:ID '<' '=' ID EOF; WORDS", ("'<' '='", "'<='"), "different", &["-a < = a"]),
        // The keyword is soft in one place only.
        ("s:(id | '@' ID) EOF; id:ID; WORDS", ("id:ID", "id:ID|'when'"), "different", &["-@ when"]),
    ]);
}

#[test]
fn a_difference_of_the_rules_alone_is_said_to_be_one() {
    let hidden = "s:(A | '(' B ')') EOF; A:[0-9]+; B:[0-9];";
    diff_antlr(hidden, (" | '(' B ')'", ""), &[]).exits(0).prints("only the rules differ");
    diff_antlr(hidden, (" | '(' B ')'", ""), &["--rules-only"]).exits(1).prints("with token names");
    // No text holds a token without a rule, unless it is declared for code to make.
    let undefined = "s:(A | A UNDEFINED) EOF; A:'a';";
    diff_antlr(undefined, (" | A UNDEFINED", ""), &[]).exits(0).prints("only the rules differ");
    diff_antlr(&format!("tokens {{ UNDEFINED }} {undefined}"), (" | A UNDEFINED", ""), &[])
        .exits(1)
        .prints("with token names");
    // Bison's parser shifts `x`, and never comes to the new rule.
    let old = "%%\ns: 'x' 'y' | e 'x' 'z';\ne: %empty;";
    diff_files(&[("g.y", old, &old.replace("'z'", "'w'"))], &[])
        .exits(0)
        .prints("only the rules differ");
}

#[test]
fn modes_count() {
    let string = "Q:'\"' -> pushMode(S); mode S; T:[a-z]+; E:'\"' -> popMode;";
    let pieces = "Q:'\"' -> more,pushMode(S); mode S; STR:'\"' -> popMode; T:[a-z] -> more;";
    let nested = "O:'(' -> pushMode(M); mode M; O2:'(' -> type(O),pushMode(M); C:')' -> popMode;";
    for (rules, lexer, (before, after), expected) in [
        ("s:(Q T* E)* EOF;", string, (" -> popMode", ""), &["-\"\"\"\""][..]),
        ("s:STR EOF;", pieces, ("a-z", "a-y"), &["-\"z\""]),
        ("s:x EOF; x:O x* C;", nested, ("(O),pushMode", "(O),mode"), &["-(())"]),
        ("s:STR+ EOF;", pieces, (pieces, "STR:'\"' [a-z]* '\"';"), &[]),
    ] {
        let parser = format!("parser grammar P; options{{tokenVocab=L;}} {rules}");
        let old = format!("lexer grammar L; {lexer}");
        let files = [("P.g4", &*parser, &*parser), ("L.g4", &old, &old.replace(before, after))];
        let run = diff_files(&files, &["--json"]);
        assert_eq!(changes(&run), expected, "{lexer}");
        run.exits(i32::from(!expected.is_empty()));
    }
}

#[test]
fn a_witness_has_identifiers_where_it_can() {
    let rules = "s:'class' id '{' id id ';' '}' EOF; id:'sealed'|ID; WORDS".replace("WORDS", WORDS);
    let run = diff_antlr(&rules, ("';'", "';'?"), &["--json"]);
    assert_eq!(changes(&run), ["+class a { a a }"]);
}
