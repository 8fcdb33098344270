//! A file in a notation that is not read gets one error that names it.

use super::{analyze, decides};
use crate::common::Folder;

#[track_caller]
fn is_named(file: &str, grammar: &str, notation: &str) {
    let run =
        analyze(file, grammar).exits(2).notes(&format!("is a {notation} grammar")).notes("ANTLR 4");
    assert_eq!(run.stderr.matches("error").count(), 1, "{}", run.stderr);
}

#[test]
fn by_its_extension_and_by_its_content() {
    for (notation, file, grammar) in [
        ("GBNF", "g.gbnf", "root ::= [a-z]+ \"\\n\""),
        ("Lark", "g.lark", "start: item+\nitem: \"(\" item* \")\" | WORD\nWORD: /[a-z]+/"),
        ("Lark", "g.lark", "sum: NUMBER\n%import common.NUMBER"),
        (
            "tree-sitter",
            "grammar.js",
            "module.exports = grammar({\n  name: 'g',\n  rules: { s: $ => 'a' }\n});",
        ),
        ("Menhir", "g.mly", "%token A\n%start <unit> s\n%%\ns: l = list(A) { () }"),
        ("Menhir", "g.mly", "%token A\n%start <unit> s\n%%\ns:\n  | A { () }"),
        (
            "Lemon",
            "g.y",
            "%token_type {int}\n%left PLUS.\ne(A) ::= e(B) PLUS N. { A = B; }\ne ::= N.",
        ),
        ("Jison", "g.jison", "%lex\n%%\n\"a\" return 'A'\n/lex\n%%\ns: A ;"),
        ("nearley", "g.ne", "main -> \"a\":+ {% id %}"),
        ("PEG", "g.peg", "Sum <- Num ('+' Num)*\nNum <- [0-9]+"),
        ("PEG", "g.pegjs", "sum = a:num \"+\" b:num { return a + b; }\nnum = [0-9]"),
    ] {
        for name in [file, "g", "g.txt"] {
            is_named(name, grammar, notation);
        }
    }
    is_named("g.ne", "main -> \"a\" \"b\"", "nearley");
    is_named("g.gbnf", "root ::= \"a\"{2,3}", "GBNF");
}

#[test]
fn a_file_that_means_the_same_in_a_notation_of_ours_is_read() {
    decides(
        "g.gbnf",
        "# words\nword ::= [a-z]+\nroot ::= word (\" \" word)*",
        &["a bc"],
        &["a  b"],
    );
    decides("g.mly", "%token A\n%start s\n%%\ns: A s { 1 } | A { 0 }", &["A A"], &[""]);
    decides("g.jison", "%%\ns: 'a' s | 'b' ;", &["ab"], &["a"]);
    decides("g.lemon", "s ::= A s.\ns ::= B.", &["A B"], &["A"]);
    decides("g", "s = { \"a\" } ;", &["aaa"], &["b"]);
    decides("g.bnf", "<f> ::= { return x }", &["{ return x }"], &["x"]);
    decides("g.bnf", "root ::= a \"\\n\"", &["a\n"], &["a"]);
    decides("g", "start: a start | b", &["a b"], &["a"]);
    let folder = Folder::with("g.pest", "file = { \"a\" }");
    folder.run(&["parse", "g.pest", "--notation", "ebnf", "--input", "aaa"]).exits(0);
}
