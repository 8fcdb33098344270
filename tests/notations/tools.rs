//! Where a reader has to agree with Bison, ANTLR or a specification in a detail.

use std::process::Command;

use serde_json::Value;

use super::{analyze, decides};
use crate::common::{BINARY, Folder, has_tool};

#[test]
fn what_is_probably_meant_otherwise_gets_a_warning() {
    for (name, grammar, warning) in [
        ("g.ebnf", "s = '\"' { c } '\"' .\nc = /* any code point */ .", "only a comment"),
        ("g.ebnf", "s ::= 'a' #X20 'b'", "start of a comment"),
        ("g.ebnf", "s ::= 'a' #32 'b'", "start of a comment"),
        ("g.ebnf", "Hex ::= ['a'-'f'];", "takes nothing away"),
        ("g.ebnf", "s ::= 'a' \"\\n\"", "a backslash and a letter"),
        ("g.ebnf", "e ::= e + t | t", "read as a repeat"),
        ("g.abnf", "s = %x22 *( %x20-21 / %x80-FF ) %x22", "not as bytes"),
        ("g.y", "%glr-parser\n%%\ns: %?{ 0 } 'x' | 'y' ;", "predicates are taken to hold"),
        ("g.y", "%expect-rr 1\n%%\ns: 'x' ;", "only to GLR"),
        ("g.g4", "grammar g; p : p '**' <assoc=right> p | 'n' ;", "is ignored here"),
    ] {
        let warnings = analyze(name, grammar).exits(0).json()["warnings"].to_string();
        assert!(warnings.contains(warning), "{grammar}\n{warnings}");
    }
    for (name, grammar) in [
        ("g.ebnf", "#1 the first rule\ns ::= 'a' e # 2 more\ne ::= /* empty */"),
        ("g.abnf", "s = %x80-FF / %x100-10FFFF"),
        ("g.g4", "grammar g; p : <assoc=right> p '**' p | 'n' ;"),
    ] {
        assert_eq!(analyze(name, grammar).exits(0).stderr, "");
    }
}

#[test]
fn escapes_and_code_are_read_as_the_tool_reads_them() {
    decides("g.y", "%%\ns: '\\x041' ;", &["A"], &["\u{4}1"]);
    decides("g.y", "%%\na: 'x' { if (1) <% foo(); } } | 'y' { <% %> };", &["x", "y"], &[""]);
    decides("g.y", "%%\na: 'x' { // comment \\\n  } still comment\n } | 'y';", &["x", "y"], &[""]);
    let stop = "grammar g; s : 'a' EOF ; STOP : '#' -> type(EOF) ; Z : 'z' ;";
    decides("g.g4", stop, &["a", "a#z"], &["az", "#a"]);
}

#[test]
fn expect_passes_the_conflicts_that_bison_passes() {
    let dangling = "s: 'i' s | 'i' s 'e' s | 'x' ;";
    let twice = "s: a | 'x' ; a: 'x' | 'y' ;";
    let both = "s: 'i' s | 'i' s 'e' s | 'x' | a ; a: 'x' | 'y' ;";
    // Precedence cuts off the state that has the conflict.
    let cut_off = "%left 'a'\n%%\ns: x 'a' | 'a' y ; x: %prec 'a' ; y: 'b' | z ; z: 'b' ;";
    let has_bison = has_tool("bison");
    for (declarations, rules, passes) in [
        ("%expect 1\n%%", dangling, true),
        ("%%", dangling, false),
        ("%expect 0\n%%", dangling, false),
        ("%expect 2\n%%", dangling, false),
        ("%expect 1\n%%", "s: 'x' ;", false),
        ("%expect 1\n%%", both, false),
        ("%expect 1\n%expect-rr 2\n%%", both, false),
        ("%expect 1\n%expect-rr 2\n%glr-parser\n%%", both, true),
        ("%glr-parser\n%expect-rr 1\n%%", twice, true),
        ("%glr-parser\n%expect-rr 2\n%%", both, false),
        ("%expect 0", cut_off, true),
    ] {
        let folder = Folder::with("g.y", format!("{declarations}\n{rules}\n"));
        let args = ["check", "g.y", "--parser", "lalr", "--deny", "conflicts", "--cases", "20"];
        assert_eq!(folder.run(&args).code, i32::from(!passes), "{declarations}\n{rules}");
        if has_bison {
            let flags = ["-Werror=conflicts-sr", "-Werror=conflicts-rr", "-o", "p.c", "g.y"];
            let bison = Command::new("bison").args(flags).current_dir(folder.path()).output();
            assert_eq!(bison.unwrap().status.success(), passes, "{declarations}\n{rules}");
        }
    }
    let folder = Folder::with("g.y", format!("%expect 1\n%%\n{dangling}"));
    folder
        .run(&["check", "g.y", "--parser", "lalr,lr1", "--deny", "conflicts", "--cases", "20"])
        .exits(0);
    folder.run(&["transform", "g.y", "--to", "yacc"]).prints("%expect 1\n");
    let factored = folder.run(&["transform", "g.y", "--to", "yacc", "--left-factor"]);
    assert!(!factored.notes("`%expect` is left out").stdout.contains("%expect"));
}

#[test]
fn a_file_that_asks_for_ielr_gets_the_table_that_acts_as_that() {
    let grammar = "%define lr.type ielr\n%%\ns: 'p' x 'm' | 'p' y 'n' | 'q' x 'n' | 'q' y 'm'; x: 'z'; y: 'z';";
    let folder = Folder::with("g.y", grammar);
    folder.run(&["table", "g.y", "--summary"]).prints("LR(1): 6 rules, 14 states, no conflicts");
    folder.run(&["table", "g.y", "--summary", "--kind", "lalr"]).prints("2 reduce/reduce");
}

/// A tree with brackets around each node that has several children.
fn bracketed(nodes: &Value, at: usize) -> String {
    let child = |index: &Value| bracketed(nodes, index.as_u64().unwrap() as usize);
    match nodes[at]["children"].as_array().map(Vec::as_slice) {
        None => nodes[at]["text"].as_str().unwrap().to_owned(),
        Some([only]) => child(only),
        Some(children) => format!("({})", String::from_iter(children.iter().map(child))),
    }
}

#[test]
fn operators_that_share_a_token_group_as_in_antlr() {
    let shift = "e : e '<' '<' e | e '+' e | e '<' e | ID ;";
    let shared =
        "s : e | ':' t ; e : e '&' e | e '|' e | '[' e ']' | ID ; t : t '|' t | t '&' t | ID ;";
    let mixed =
        "e : e '[' e ']' | <assoc=right> e '^' e | '-' e | e ('*' | '/') e | '!' e | e '?' | ID ;";
    for (rules, text, tree) in [
        (shift, "a+b<c", "((a+b)<c)"),
        (shift, "a+b<<c<d", "((a+(b<<c))<d)"),
        (shared, ":a|b&c", "(:((a|b)&c))"),
        (shared, "a|b&c", "(a|(b&c))"),
        (mixed, "-a^b^c[d*e/f]", "(-(a^(b^(c[((d*e)/f)]))))"),
        (mixed, "a*!b*c?", "((a*(!(b*c)))?)"),
    ] {
        let folder = Folder::with("g.g4", format!("grammar g; {rules} ID : [a-z] ;"));
        let run = folder.run(&["parse", "g.g4", "--tree", "--json", "--input", text]);
        assert_eq!(bracketed(&run.json()["tree"], 0), tree);
    }
}

#[test]
fn a_suggested_command_runs_in_any_posix_shell() {
    let rules =
        "S -> '\\n' X m '\\n' | '\\n' Y n '\\n' | q q q X n | q q q Y m\nX -> z\nY -> z\n%skip / /";
    let folder = Folder::with("g.cfg", rules);
    let report =
        folder.run(&["check", "g.cfg", "--parser", "lalr", "--cases", "200", "--verbose"]).stdout;
    let mut commands = report.lines().filter_map(|line| line.trim().strip_prefix("see"));
    let command = commands.find(|command| command.contains("\\n")).expect(&report);
    let command =
        command.replacen("sentential", BINARY, 1).replace("--parser lalr", "--parser lr1");
    let run =
        Command::new("sh").args(["-c", &command]).current_dir(folder.path()).output().unwrap();
    assert!(run.status.success(), "{command}\n{run:?}");
}

#[test]
fn a_junit_file_holds_no_character_that_xml_forbids() {
    let folder = Folder::with("key.md", "S -> a\n\nFIRST(S) = { b\u{ffff} }\n");
    folder.run(&["key", "check", "key.md", "--junit", "j.xml"]);
    let xml = folder.read("j.xml");
    assert!(xml.contains("<testcase") && !xml.contains('\u{ffff}'), "{xml}");
}
