//! The files of grmtools. tests/generators holds their verdicts to lrlex and lrpar.

use super::{analyze, decides, decides_in, refuses};
use crate::common::Folder;

const ARGS: [&str; 3] = ["g.y", "--lexicon", "g.l"];

fn with_lexer(body: &str, lexer: &str) -> Folder {
    let folder = Folder::with("g.y", format!("%%\nS: {body} ;"));
    folder.write("g.l", lexer);
    folder
}

#[test]
fn each_kind_is_told_from_bison_by_its_content() {
    let rows: [(&str, &[&str], &[&str]); 7] = [
        (
            "%start E\n%%\nE -> Result<u64, ()>: E '+' 'INT' { Ok(1) } | 'INT' { Ok(1) } ;",
            &["INT+INT"],
            &["+"],
        ),
        (
            "%%\n// First.\nS -> ::std::vec::Vec<[u8; 2]>\n: \"A\" 'A' { f(&'a {}) };\n%%\nfn f() {}",
            &["A A"],
            &["A"],
        ),
        (
            "%grmtools{yacckind: Original(NoAction), test_files: [\"*.a}\"]}\n%token A\n%%\nS: A 'A';",
            &["A A"],
            &["A"],
        ),
        (
            "%actiontype Vec<u8>\n%epp A 'an \\'a\\''\n%%\nS: %empty { } | ''' S '\\' { };",
            &["", "'\\"],
            &["'"],
        ),
        ("%parse-param p: &'a u8\n%avoid_insert 'N'\n%%\nS: N \"N\";", &["N N"], &["N"]),
        ("%implicit_tokens WS\n%%\nS: 'A' 'B';", &["A B", "WS A WS WS B WS"], &["WS"]),
        ("%%\nS: 'INT' | S '==' 'INT';", &["INT==INT"], &["INT=INT"]),
    ];
    for (grammar, valid, invalid) in rows {
        decides("g.y", grammar, valid, invalid);
        decides("g", grammar, valid, invalid);
    }
    let bison = "%parse-param {a::b *p}\n%%\ns: 'a' {\np->x = a ? b : c;\n} error;";
    assert!(analyze("g.y", bison).exits(0).stderr.is_empty());
}

#[test]
fn a_rule_of_the_lexer_matches_as_a_regex_does() {
    let rows: [(&str, &str, &[&str], &[&str]); 9] = [
        ("'A'", "%%\n=|== 'A'", &["="], &["=="]),
        ("'A'", "%%\na?(ab)? 'A'", &["a", "aab"], &["ab", ""]),
        (
            "'A' 'B'",
            "%%\nif 'A'\n[a-z]+ 'B'\nno 'C'\n[ ] ;\n! 'D'",
            &["if iffy", "if no"],
            &["if if", "if x!"],
        ),
        ("'A'", "%%\n'.*?' 'A'", &["'\n'"], &["'a'b'"]),
        ("'A' 'A'", "%%\na 'A'\n//.*?$ ;\n\\n ;", &["a//a\na//"], &["a//a"]),
        ("'A' 'B'", "%%\n(?i)\\bor\\b 'A'\n\\w+ 'B'\n\\  ;", &["OR ore"], &["ore", "or or"]),
        (
            "'A'",
            "%grmtools{!dot_matches_new_line, case_insensitive, posix_escapes}\n%%\na.\\b\\q 'A'",
            &["A.\x08Q"],
            &["a\n\x08q"],
        ),
        ("'A' 'B'", "%%\n<< 'A'\n<> 'B'", &["<<<>"], &["<<"]),
        (
            "'A'",
            "%grmtools{allow_wholeline_comments}\n// Before.\n%%\n// b 'A'\na 'A'\n%%\n",
            &["a"],
            &["// b"],
        ),
    ];
    for (body, lexer, valid, invalid) in rows {
        decides_in(&with_lexer(body, lexer), &ARGS, valid, invalid);
    }
}

#[test]
fn start_states_are_pushed_popped_and_replaced() {
    let lexer =
        "%s IN\n%x EX\n%%\n<IN,EX>b 'B'\na 'A'\n\\( <+IN>;\n\\) <-IN>;\n! <EX>;\n<EX>- <-EX>;";
    let folder = with_lexer("| S 'A' | S 'B'", lexer);
    decides_in(&folder, &ARGS, &["((a)b)a", "))a", "((!b-a"], &["b", "()b", "!a", "((!-b"]);
}

#[test]
fn an_assertion_that_is_not_followed_gives_no_verdict() {
    for (lexer, text) in [("%%\n[0-9]+\\b 'A'\nx 'B'", "1x"), ("%%\n1\\b. 'A'\nx 'B'", "1 x")] {
        let folder = with_lexer("'A' 'B'", lexer);
        folder.run(&[&["parse", "--input", text], &ARGS[..]].concat()).exits(2);
    }
}

#[test]
fn only_rules_that_are_not_expected_to_be_unused_get_a_warning() {
    let run = analyze("g.y", "%expect-unused U 'X'\n%%\nS: 'A';\nU: 'X';\nV: 'X';").exits(0);
    assert!(run.stderr.contains("`V` is unreachable") && !run.stderr.contains("`U`"), "{run:#?}");
}

#[test]
fn mistakes_are_refused_at_their_places() {
    for (grammar, place, message) in [
        ("%%\nS -> (): Itme;\nItem -> (): ;", "2:10", "did you mean `Item`?"),
        ("%union { }\n%%\nS -> (): ;", "1:1", "no declaration `%union`"),
        ("%%\nS -> (): 'a' { \"{\" };", "2:14", "never closed"),
        ("%%\nS -> (): 'a' { } 'b';", "2:18", "expected `|` or `;`"),
        ("%%\nS -> (): 'a' %prec 'b';", "2:20", "has no precedence"),
        ("%start T\n%%\nS -> (): ;", "1:8", "no rule defines"),
    ] {
        refuses("g.y", grammar, place, message);
    }
    for (lexer, place, message) in [
        ("%%\na 'A'\nb 'B'\nc C", "4:1", "not a rule of lrlex"),
        ("%x A\n%%\n<B>a 'A'", "3:1", "`B` is not declared"),
        ("D [0-9]\n%%\na 'A'", "1:1", "only `%s` and `%x`"),
        ("%%\n(a 'A'", "2:1", "bad pattern"),
        ("%%\na{99999} 'A'", "2:1", "--max-repeat"),
        ("%grmtools{longest}\n%%\na 'A'", "1:11", "not known"),
    ] {
        let run = with_lexer("'A'", lexer).run(&[&["analyze"], &ARGS[..]].concat());
        run.exits(2).notes(&format!("g.l:{place}")).notes(message);
    }
}
