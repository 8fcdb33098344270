//! The shipped keys, encodings, folders, exit codes and reports.

use super::lines;
use crate::common::{Folder, repository};

fn shipped(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("corpus/keys/{name}"))).unwrap()
}

#[test]
fn the_right_keys_pass_with_every_claim_read() {
    let run =
        Folder::new().run(&["key", "check", &repository("corpus/keys/right"), "--json"]).exits(0);
    let counts: Vec<_> = run.json_lines().iter().map(|file| lines(file, "right").len()).collect();
    assert_eq!(counts, [8, 6, 15, 13, 35, 8, 13]);
}

#[test]
fn each_mistake_is_named_once_with_its_reason() {
    let (folder, key) = (Folder::new(), repository("corpus/keys/wrong/midterm.md"));
    let file = folder.run(&["key", "check", &key, "--json"]).exits(1).json();
    assert_eq!((lines(&file, "wrong"), lines(&file, "unread")), (vec![7, 27, 32, 38], vec![]));
    folder
        .run(&["key", "check", &key])
        .prints("FOLLOW(E) is given as {$}, but is {), $}. ) is missing: ) follows E in T → ( E )")
        .prints("carries over to lines 8, 9")
        .prints("should go to 4")
        .prints("the table accepts `( ( x )`, which is not a sentence")
        .prints("it loses `b c b`");
}

#[test]
fn sheets_are_held_to_the_given_grammar() {
    let (sheets, grammar) =
        (repository("corpus/keys/sheets"), repository("grammars/expressions.cfg"));
    let folder = Folder::with(
        "slr.csv",
        shipped("sheets/expressions-slr.csv").replace("3;;r1;s5", "3;;r1;s2"),
    );
    let file =
        folder.run(&["key", "check", "slr.csv", "--grammar", &grammar, "--json"]).exits(1).json();
    assert_eq!(lines(&file, "wrong"), [7]);
    folder.run(&["key", "check", "slr.csv"]).exits(2).prints("give it with --grammar");
    if cfg!(feature = "xlsx") {
        folder
            .run(&["key", "check", &sheets, "--grammar", &grammar])
            .exits(0)
            .prints("2 files: 8 right");
    }
}

#[test]
fn the_tables_that_we_print_pass_in_every_format() {
    let (folder, grammar) = (Folder::new(), repository("grammars/lalr-not-slr.cfg"));
    for (format, extension) in
        [("csv", "csv"), ("markdown", "md"), ("latex", "tex"), ("text", "txt")]
    {
        for kind in ["ll1", "lr0", "slr", "lalr", "lr1"] {
            let table = folder.run(&["table", &grammar, "--kind", kind, "--format", format]).stdout;
            folder.write(&format!("{kind}.{extension}"), table);
        }
    }
    folder.run(&["key", "check", ".", "--grammar", &grammar]).exits(0).prints("20 files: 20 right");
}

#[test]
fn an_encoding_or_a_word_processor_changes_nothing() {
    let key = shipped("right/booleens.txt").replace("{ ou, # }", "{ ou }");
    let utf16: Vec<u8> =
        format!("\u{feff}{key}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        key.clone().into_bytes(),
        format!("\u{feff}{}", key.replace('\n', "\r\n")).into_bytes(),
        key.replace('\n', "\r").into_bytes(),
        key.replace('\'', "’").replace(" = ", "\u{a0}=\u{a0}").into_bytes(),
        key.replace('é', "e\u{301}").replace('è', "e\u{300}").into_bytes(),
        key.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        utf16,
    ];
    for bytes in variants {
        let file = Folder::with("key.txt", bytes)
            .run(&["key", "check", "key.txt", "--json"])
            .exits(1)
            .json();
        assert_eq!((lines(&file, "wrong"), lines(&file, "right").len()), (vec![15], 7));
    }
}

#[test]
fn what_was_not_checked_is_no_pass() {
    let folder = Folder::with("notes/readme.md", "Nothing to see.\n");
    folder.run(&["key", "check", "notes"]).exits(2).notes("nothing was checked");
    folder.write("notes/key.md", "S -> a S | b\n\nFIRST(S) = {a, b}\n");
    folder.run(&["key", "check", "notes"]).exits(0).prints("2 files, 1 without claims: 1 right");
    folder.write("notes/more.md", "S -> a S | b\n\nFIRST(Q) = {a}\n");
    folder.run(&["key", "check", "notes"]).exits(2).prints("more.md:3: unread");
    folder.run(&["key", "check", "notes", "--allow-unread"]).exits(0);
    folder.write("notes/junk.md", [0, 159, 146, 150, 0, 1, 2]);
    folder.run(&["key", "check", "notes", "--allow-unread"]).exits(2).notes("not a text file");
    folder.write("notes/wrong.md", "S -> a S | b\n\nFIRST(S) = {a}\n");
    folder.run(&["key", "check", "notes"]).exits(1);
}

#[test]
fn junit_has_a_case_for_each_claim() {
    let folder = Folder::with(
        "key.md",
        "S -> '<' S | b\n\nFIRST(S) = {b}\nFOLLOW(S) = {$}\n\nLAST(S) = {b}\n",
    );
    folder.run(&["key", "check", "key.md", "--junit", "out/keys.xml"]).exits(1);
    let xml = folder.read("out/keys.xml");
    for part in
        ["tests=\"3\"", "failures=\"1\"", "errors=\"1\"", "line 3: first", "&lt; is missing"]
    {
        assert!(xml.contains(part), "no {part} in {xml}");
    }
}

#[test]
fn symbols_reach_the_terminal_as_text() {
    let run = Folder::new()
        .feed(&["key", "check", "-"], "S -> a | b\n\nFIRST(S) = {a, b, \x1b}\n")
        .exits(1);
    assert!(!run.stdout.contains('\x1b'));
}

#[test]
fn written_keys_pass_for_the_shipped_grammars_and_awkward_names() {
    let folder = Folder::new();
    let awkward = [
        (
            "a.cfg",
            "S -> '|' S '&' | ',' '.' | '->' e | '$' '#' | '||' '\\\\' | 'a b' '_' | '{' '}' '%' | ε\n",
        ),
        (
            "b.cfg",
            "%symbols spaced\n%start input\nfirst -> stack 0 1 | ab a b\ninput -> first action ;\naction -> match | 'ε'\n",
        ),
        (
            "c.y",
            "%token NUM\n%nonassoc '<'\n%left '+'\n%%\ne: e '<' e | e '+' { } e | NUM | error ';';\n",
        ),
        ("e.ebnf", "s ::= [A-F0-9] s | 'x-1'\n"),
        ("f.cfg", "S -> 'a 1' S | b_2\n"),
        ("g.cfg", "S -> '[' n C ']'\nC -> ',' | ε\n"),
        ("d.abnf", "list = \"(\" [item *(\",\" item)] \")\"\nitem = 1*%x30-32 / list\n"),
    ];
    let mut grammars: Vec<_> =
        awkward.iter().map(|(name, text)| folder.write(name, text)).collect();
    grammars.extend(crate::common::shipped_grammars());
    for (number, grammar) in grammars.iter().enumerate() {
        let grammar = grammar.to_str().unwrap();
        let sentences = folder
            .run(&["generate", grammar, "-n", "3", "--strategy", "shortest", "--json"])
            .json_lines();
        let input = sentences.last().map_or("", |sentence| sentence["text"].as_str().unwrap());
        for (format, extension) in [("markdown", "md"), ("latex", "tex")] {
            let key = folder
                .run(&[
                    "key", "write", grammar, "--format", format, "--input", input, "--input", "",
                ])
                .exits(0);
            folder.write(&format!("keys/{number}.{extension}"), key.stdout);
        }
    }
    for file in folder.run(&["key", "check", "keys", "--json"]).json_lines() {
        let claims = file["claims"].as_array().unwrap();
        let off: Vec<_> = claims.iter().filter(|claim| claim["status"] != "right").collect();
        assert!(off.is_empty(), "{}: {off:#?}", file["file"]);
        for kind in
            ["nullable", "first", "follow", "predict", "table", "class", "membership", "derivation"]
        {
            assert!(
                claims.iter().any(|claim| claim["kind"] == kind),
                "{} has no {kind}",
                file["file"]
            );
        }
    }
}
