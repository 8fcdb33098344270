//! Keys that are easily misread. A difference is wrong only where the reading is certain.
//!
//! The lines marked `!` must be the wrong ones, and those marked `?` the unread ones.

use super::lines;
use crate::common::Folder;

const SUMS: &str = "E -> T X\nX -> + T X | ε\nT -> id | ( E )\n\n";
const NESTED: &str = "S -> a S b | c\n\n";
const TRACE: &str = "| Stack | Input | Action |\n|-|-|-|\n| $ S | a c b $ | S -> a S b |\n";
const TRACE_END: &str = "| $ b S | c b $ | S -> c |\n| $ b c | c b $ | match c |\n| $ b | b $ | match b |\n| $ | $ | match |";
const STEPS: &str = "| Sentential form | Rule |\n|-|-|\n| S | S -> a S b |\n";

/// What a key shows, and its parts.
const KEYS: &[(&str, &[&str])] = &[
    (
        "rules in a sentence that was not read",
        &[SUMS, "Take now E -> E + n | n.\n\n?FOLLOW(E) = {+, $}"],
    ),
    (
        "the same, where other claims hold",
        &[
            SUMS,
            "Not so for E -> E + n | n.\n\nFIRST(X) = {+, ε}\nFIRST(T) = {id, (}\n!FOLLOW(E) = {$}",
        ],
    ),
    (
        "a state with a word for its name",
        &[
            "S' -> S\nS -> a S b | c\n\n| State | Items |\n|-|-|\n",
            "| s0 | [S' -> .S], [S -> .aSb], [S -> .c] |\n| s1 | [S -> a.Sb], [S -> .aSb], [S -> .c] |\n",
            "| s2 | [S -> aS.b] |\n| s3 | [S -> aSb.] |\n| s4 | [S -> c.] |\n| accept | [S' -> S.] |",
        ],
    ),
    ("a rule that is only quoted", &[SUMS, "We look at T -> ( E ) now.\n\n!FOLLOW(E) = {$}"]),
    (
        "a grammar in a picture",
        &[SUMS, "Consider the following grammar.\n\n![](g.png)\n\n?The grammar is not LL(1)."],
    ),
    (
        "the next exercise",
        &["# Exercise 1\n\n", SUMS, "# Exercise 2\n\n?The grammar is not LL(1)."],
    ),
    (
        "the next exercise, on the same grammar",
        &[
            "# Exercise 1\n\n",
            SUMS,
            "# Exercise 2\n\nTake the grammar above.\n\n!The grammar is not LL(1).",
        ],
    ),
    ("most claims fail", &[SUMS, "?FIRST(X) = {id}\n?FIRST(T) = {+}\n?FOLLOW(E) = {(}"]),
    ("a stray quote", &[SUMS, "?FIRST(X) = {ε', '+'}"]),
    ("another name for a terminal", &[SUMS, "?FIRST(T) = {ident, (}"]),
    ("one letter for another", &[NESTED, "!FIRST(S) = {a, d}"]),
    ("the share of each rule", &[SUMS, "?FIRST(T) = {id}\n?FIRST(T) = {(}"]),
    (
        "a round of working under its own heading",
        &[SUMS, "# i = 0\n\n?FOLLOW(E) = {$}\n\n# i = 1\n\nFOLLOW(E) = {$, )}"],
    ),
    (
        "a repeat of EBNF",
        &["<list> ::= [ <item>* ]\n<item> ::= x\n\n?<list> => [ <item> <item> ] => [ x <item> ]"],
    ),
    ("a rule twice", &["S -> n | S + n | n\n\n?The grammar is SLR(1)."]),
    ("words in a rule", &["S -> aSb | cSorNothing\n\n?FOLLOW(S) = {$}"]),
    ("a grammar of one rule", &["S -> a | S a\n\nGrammar:\n\nS -> a\n\nFOLLOW(S) = {$}"]),
    ("slashes between alternatives", &["S -> aS/b/ε\n\nFIRST(S) = {a, b, ε}\n!FOLLOW(S) = {b, $}"]),
    (
        "rules as a program takes them",
        &["E=TR\nR=+TR\nR=#\nT=i\n\nFIRST(R) = {+, #}\n!FOLLOW(T) = {$}"],
    ),
    ("a bar for a terminal", &["S -> a | | | b\n\nFIRST(S) = {a, '|', b}"]),
    ("a set beside each rule", &["```\nS -> a S b   LA = {a}\n!   | c      LA = {b}\n```"]),
    ("FIRST for the lookaheads of a nonterminal", &[SUMS, "LA(X) = {+, ε}\n!LA(T) = {id}"]),
    (
        "a list of cells",
        &[
            SUMS,
            "| NT | Token | Rule |\n|-|-|-|\n| E | id | E -> T X |\n| X | $ | X -> ε |\n!| X | + | X -> ε |",
        ],
    ),
    (
        "a column of another grammar",
        &[
            SUMS,
            "?| | id | % | $ |\n|-|-|-|-|\n| E | T X | | |\n?| X | | % T X | |\n| T | id | | |",
        ],
    ),
    (
        "a wrong token after match",
        &[NESTED, TRACE, "!| $ b S a | a c b $ | match the terminal \"b\" |\n", TRACE_END],
    ),
    ("no token after match", &[NESTED, TRACE, "?| $ b S a | a c b $ | Match aS |\n", TRACE_END]),
    (
        "a step that is always left out",
        &[
            "S -> b A b A b A\nA -> a\n\n| Stack | Input | Action |\n|-|-|-|\n| $ S | b a b a b a $ | S -> b A b A b A |\n| $ A b A b A b | b a b a b a $ | match b |\n?| $ A b A b A | a b a b a $ | match a |\n| $ A b A b | b a b a $ | match b |\n?| $ A b A | a b a $ | match a |\n| $ A b | b a $ | match b |\n?| $ A | a $ | match a |\n| $ | $ | accept |",
        ],
    ),
    (
        "the rule beside a form",
        &[
            NESTED,
            STEPS,
            "| a S b | S -> a S b |\n| a a S b b | S -> c |\n!| a a c b b | S -> a S b |",
        ],
    ),
    ("no rule beside a form", &[NESTED, STEPS, "?| a S b | S -> a |\n| a c b | |"]),
    (
        "steps behind an ellipsis",
        &[NESTED, "S => a S b => ... => a a c b b\n\n!S => a S b => ... => a a c b"],
    ),
    ("a rewrite by its looks", &["E -> E + n | n\n\nAnd so:\n\nE -> n E'\nE' -> + n E' | ε"]),
    ("the same, with a difference", &["E -> E + n | n\n\nAnd so:\n\n?E -> n E'\nE' -> + n | ε"]),
    (
        "a mistaken item, and no grammar",
        &[
            "I0:\nS' -> .S\nS -> .aS\n!S -> .a\n\nI1:\nS' -> S.\n\nI2:\nS -> a.S\nS -> .aS\nS -> .b\n\nI3:\nS -> b.\n\nI4:\nS -> aS.",
        ],
    ),
    (
        "a nonterminal for its terminals",
        &["N -> Digit N | .\nDigit -> 0 | 1\n\n?FIRST(N) = {Digit, .}"],
    ),
    ("ε with its name", &["S -> a S | e (epsilon)\n\nFIRST(S) = {a, ε}"]),
    (
        "both a class and its opposite",
        &[SUMS, "The grammar is LL(1).\n\n?The grammar is not LL(1)."],
    ),
    (
        "a class far below",
        &[SUMS, "# Building\n\n# Running\n\n# Messages\n\n?The grammar is not LL(1)."],
    ),
    ("the first step of a closure", &[NESTED, "?closure({S' -> .S}) = {S' -> .S}"]),
    ("one step of a log", &[SUMS, "FIRST(X) = {+, ε}\n\n?Stack: [$, X, T]"]),
    ("a remark inside an expression", &[SUMS, "?FOLLOW(T) = FIRST(X) (without ε) ∪ FOLLOW(E)"]),
    (
        "a relation that a sentence demands",
        &[SUMS, "?For one entry in each cell we need FIRST(E) ∩ FIRST(T) = ∅ to hold here."],
    ),
    ("TeX inside code", &[SUMS, "FIRST(X) = `{+, \\epsilon}`"]),
    (
        "labelled rules with colons",
        &["```\np1: S : A b\np2:   | c\n\np3: A : a\n```\n\nLA(p1) = {a}\n!LA(p2) = {b}"],
    ),
    (
        "the rules of another grammar in a table",
        &[
            SUMS,
            "| | id | + | ( | ) | $ |\n|-|-|-|-|-|-|\n?| E | E + T, T | | E + T, T | | |\n| X | | + T X | | ε | ε |\n| T | id | | ( E ) | | |",
        ],
    ),
    ("a capital that is also a verb", &["G: E -> E + n | n\n\nFIRST(E) = {n}"]),
    (
        "cells without a name for the table",
        &["sum -> n rest\nrest -> + n rest | ε\n\n[sum, n] -> n rest\n![rest, $] -> + n rest"],
    ),
    ("sets that nothing names", &[SUMS, "?T: + ) $\n\nAnd then\n\n?Result: {), $}"]),
];

#[test]
fn only_what_is_certain_is_wrong() {
    let folder = Folder::new();
    let mut expected = Vec::new();
    for (number, (_, parts)) in KEYS.iter().enumerate() {
        let (mut text, mut wrong, mut unread) = (String::new(), Vec::new(), Vec::new());
        for (line, marked) in (1..).zip(parts.concat().lines()) {
            let bare = marked.strip_prefix(['!', '?']).filter(|_| !marked.starts_with("!["));
            match bare {
                Some(_) if marked.starts_with('!') => wrong.push(line),
                Some(_) => unread.push(line),
                None => {}
            }
            text += &format!("{}\n", bare.unwrap_or(marked));
        }
        folder.write(&format!("{number:03}.md"), text);
        expected.push((wrong, unread));
    }
    let files = folder.run(&["key", "check", ".", "--json"]).json_lines();
    assert_eq!(files.len(), KEYS.len());
    let mut failures = String::new();
    for (((name, _), file), expected) in KEYS.iter().zip(files).zip(expected) {
        let is_empty = file["claims"].as_array().unwrap().is_empty();
        if is_empty || (lines(&file, "wrong"), lines(&file, "unread")) != expected {
            failures += &format!("{name}: expected {expected:?}, found {}\n", file["claims"]);
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
