//! The readers of ABNF, EBNF, ANTLR 4, JFLAP and lexicons, mostly through the binary.

mod abnf;
mod antlr;
mod ebnf;
mod flex;
mod flex_random;
mod foreign;
mod grmtools;
mod jflap;
mod lalrpop;
mod lexicons;
mod lowering;
mod pest;
mod pest_random;
mod tools;
mod typed;

use crate::common::{Folder, Run, repository};

/// Which of the texts a grammar accepts.
fn verdicts(folder: &Folder, args: &[&str], texts: &[&str]) -> Vec<bool> {
    let names: Vec<_> = (0..texts.len()).map(|at| format!("input-{at}")).collect();
    names.iter().zip(texts).for_each(|(name, text)| _ = folder.write(name, text));
    let names = names.iter().map(String::as_str);
    let args: Vec<_> = ["parse", "--json"].iter().chain(args).copied().chain(names).collect();
    let run = folder.run(&args);
    assert_eq!(run.json_lines().len(), texts.len(), "{run:#?}");
    run.json_lines().iter().map(|line| line["accepted"] == true).collect()
}

#[track_caller]
fn decides_in(folder: &Folder, args: &[&str], valid: &[&str], invalid: &[&str]) {
    let texts = [valid, invalid].concat();
    for (at, accepted) in verdicts(folder, args, &texts).into_iter().enumerate() {
        assert_eq!(accepted, at < valid.len(), "{:?}", texts[at]);
    }
}

/// The grammar gives these verdicts, and accepts the text that it generates.
#[track_caller]
fn decides(name: &str, grammar: &str, valid: &[&str], invalid: &[&str]) {
    let folder = Folder::with(name, grammar);
    decides_in(&folder, &[name], valid, invalid);
    round_trips(&folder, name);
}

#[track_caller]
fn round_trips(folder: &Folder, name: &str) -> Vec<String> {
    let lines = folder.run(&["generate", name, "-n", "30", "--json"]).exits(0).json_lines();
    let texts: Vec<_> = lines.iter().map(|line| line["text"].as_str().unwrap()).collect();
    assert!(!texts.is_empty());
    decides_in(folder, &[name], &texts, &[]);
    texts.into_iter().map(str::to_owned).collect()
}

fn analyze(name: &str, grammar: &str) -> Run {
    Folder::with(name, grammar).run(&["analyze", name, "--json"])
}

/// `place` is the line and the column.
#[track_caller]
fn refuses(name: &str, grammar: &str, place: &str, message: &str) {
    analyze(name, grammar).exits(2).notes(&format!("{name}:{place}")).notes(message);
}

const SHIPPED: [&str; 5] =
    ["semver.abnf", "settings.ebnf", "amount.iso-ebnf", "Query.g4", "anbn.jff"];

fn shipped(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("grammars/{name}"))).unwrap()
}

#[test]
fn the_content_tells_the_notation() {
    for name in SHIPPED {
        let piped = Folder::new().feed(&["analyze", "-", "--json"], shipped(name)).exits(0).json();
        assert_eq!(piped["first"], analyze(name, &shipped(name)).json()["first"], "{name}");
    }
    decides("g", "<e> ::= <e> * ( x ) | x", &["x * ( x )"], &["x x"]);
    decides("g", "S : x\n  = x", &["x = x"], &["x"]);
}

#[test]
fn ordinary_files_read_the_same() {
    for name in SHIPPED {
        let text = shipped(name);
        let first = analyze(name, &text).json()["first"].clone();
        let mut variants = vec![format!("\u{feff}{}", text.replace('\n', "\r\n"))];
        if !name.ends_with("jff") {
            variants
                .extend([text.replace(' ', "\u{a0}"), format!("My grammar, version 2\n{text}")]);
        }
        for variant in variants {
            assert_eq!(analyze(name, &variant).exits(0).json()["first"], first, "{variant}");
        }
    }
    decides("g.abnf", "a = “x” %s“Y”", &["XY"], &["Xy"]);
    decides("g.ebnf", "a ::= ‘x’ cafe\u{301}\ncafé ::= “y”", &["xy"], &["x"]);
}

#[test]
fn sizes_past_a_limit_are_refused_by_name() {
    let nested = |head: &str, core: &str| {
        format!("{head}{}{core}{}", "(".repeat(200_000), ")".repeat(200_000))
    };
    let chain: String =
        (0..30_000).map(|n| format!("fragment F{n} : 'x' F{} ;\n", n + 1)).collect();
    let doubling: String =
        (0..80).map(|n| format!("F{n} : F{0} 'x' | F{0} 'y' ;\n", n + 1)).collect();
    for (name, grammar, flag) in [
        ("g.abnf", nested("a = ", "\"x\""), "--max-nesting"),
        ("g.ebnf", nested("a ::= ", "'x'"), "--max-nesting"),
        ("g.ebnf", format!("a ::= 'x'{}", " - 'y'".repeat(200_000)), "--max-nesting"),
        ("g.g4", nested("grammar g; a : ", "'x'"), "--max-nesting"),
        ("g.g4", format!("grammar g; a : {}'x';", "~".repeat(200_000)), "--max-nesting"),
        ("g.g4", format!("grammar g; a : A; A : F0;\n{chain}F30000 : 'x';"), "--max-nesting"),
        ("g.g4", format!("grammar g; a : F0;\n{doubling}F80 : 'x';"), "--max-rules"),
        ("g.jff", "<a>".repeat(200_000), "--max-nesting"),
        ("g.abnf", "a = 999999999\"a\"".to_owned(), "--max-repeat"),
        ("g.abnf", format!("a = {}", "*9999\"a\" ".repeat(100)), "--max-rules"),
        ("g.ebnf", "a = 99999999999999999999 * 'a';".to_owned(), "--max-repeat"),
    ] {
        analyze(name, &grammar).exits(2).notes(flag);
    }
    let folder = Folder::with("g.abnf", "a = 9999(9999(9999\"a\"))");
    folder.run(&["generate", "g.abnf"]).exits(2).notes("--max-sentence");
}

#[test]
fn a_general_extension_may_hide_another_notation() {
    let abnf = "; pairs\npair = \"a\" [pair] \"b\"";
    decides("g.bnf", abnf, &["aabb"], &["aab"]);
    analyze("g.txt", abnf).notes("--notation abnf");
    let both = "list ::= '[' item* ']'\nitem ::= [a-z]+";
    analyze("g.bnf", both).notes("--notation ebnf");
    refuses("g.bnf", "S -> a\n= b", "2:1", "not a rule");
}
