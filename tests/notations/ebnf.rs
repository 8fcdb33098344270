use super::*;

#[test]
fn w3c_classes_labels_and_constraints() {
    let grammar = "[1] a ::= [^a-y#x30] b+ [ WFC: Some Name ]\n[2a] b ::= #x21 | [\\-] | /* or */\n  [01]\n[3] c ::= 'c'";
    decides("g.ebnf", grammar, &["z!", "é\\-01"], &["a!", "0!", "z", "z !"]);
}

#[test]
fn rules_below_terminals_are_tokens() {
    let grammar = "s ::= 'if' NAME SIGN\n@terminals\nNAME ::= LETTER+ - 'do'\nLETTER ::= [a-z]\nSIGN ::= '!'?";
    decides("g.ebnf", grammar, &["if  iffy", "if dot !"], &["ifx", "if if", "if do", "if a b"]);
    decides("g.ebnf", "s ::= 'a' 'b'\n@pass '_'+", &["a__b"], &["a b"]);
    decides_in(
        &Folder::with("g.ebnf", grammar),
        &["g.ebnf", "--start", "NAME"],
        &["if"],
        &["do", "a b"],
    );
}

#[test]
fn a_difference_of_regular_languages() {
    let grammar = "data ::= '<' (any* - (any* ']]' any*)) '>'\nany ::= [a-z] | #x5D";
    decides("g.ebnf", grammar, &["<>", "<a]b]>"], &["<]]>", "<a]]b>"]);
    assert_eq!(analyze("g.ebnf", grammar).stderr, "");
    decides(
        "g.ebnf",
        "a ::= b - 'xy'\nb ::= [xy]* - ('x'+ - 'xx')",
        &["", "xx", "yx"],
        &["x", "xxx", "xy"],
    );
    refuses("g.ebnf", "a ::= b - 'x'\nb ::= '(' b ')' | 'x'", "1:7", "`b` is recursive");
}

#[test]
fn undefined_names_are_tokens() {
    let grammar = "call = function name, '(', [number], ')';";
    analyze("g.ebnf", grammar).exits(0).notes("no rule defines `function name`, `number`");
    decides("g.ebnf", grammar, &["function_name ( number )"], &["f(1)"]);
    let folder = Folder::with("g.ebnf", grammar);
    folder.write("words", "%token function_name /[a-z]+/\n%token number /[0-9]+/");
    decides_in(&folder, &["g.ebnf", "--lexicon", "words"], &["f( 12 )"], &["f(g)"]);
    decides("g.ebnf", "s ::= NAME '=' INT\nINT ::= [0-9]+", &["NAME = 12"], &["NAME = 1 2"]);
}

#[test]
fn iso_names_repeats_and_second_spellings() {
    let grammar = "whole thing = 2 * non-zero, (/ '.' /), (: digit-zero ! 'x' :), {tail}- (* a (* nested *) note *).\n\
        non-zero = digit - zero; digit = '0' | '1' | '2'; zero = '0'; tail = '[', wholething, ']' | '!';";
    decides("g.ebnf", grammar, &["12!", "11.2x![21!]"], &["10!", "12", "120!", "1!"]);
}

#[test]
fn wirth_and_bnf_with_brackets() {
    decides(
        "g.ebnf",
        "list = item { \",\" item } .\nitem = \"a\" … \"c\" [ \"!\" ] .",
        &["a,c!"],
        &["d", "a,"],
    );
    let grammar = "<n> ::= [ <sign> ] '1'\n<sign> ::= '-'";
    decides("g.ebnf", grammar, &["1", "-1"], &["s1"]);
    analyze("g.ebnf", grammar).notes("read as an option");
}

#[test]
fn what_cannot_be_read_is_located() {
    for (grammar, place, message) in [
        ("a ::= 'x' &'y'", "1:11", "lookahead with `&` is not supported"),
        ("a ::= 'x' / 'y'", "1:11", "ordered choice"),
        ("a = 'x', ? any letter ?;", "1:10", "special sequence"),
        ("a ::= B B /* ws: explicit */\n@terminals\nB ::= 'b'", "1:11", "ws: explicit"),
        ("a ::= B\n@terminals\nB ::= B 'x' | 'x'", "3:1", "left-recursive"),
        ("a ::= 'x'\na ::= 'y'", "2:1", "defined already"),
        ("a ::= [a-", "1:7", "never closed"),
        ("a = ('x';", "1:5", "never closed"),
    ] {
        refuses("g.ebnf", grammar, place, message);
    }
}

#[test]
fn a_class_takes_code_points_as_regular_expressions_write_them() {
    decides("g.ebnf", r"a ::= [\x41-\u0043\u{e9}\]", &["B", "é", "\\"], &["x", "u", "4", "D"]);
    analyze("g.ebnf", r"a ::= [^\n]").notes("a backslash and a letter");
}
