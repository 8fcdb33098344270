//! pest: what its files mean, and what each command makes of one.

use sentential::{DiffVerdict, Grammar, Kind, Validity};

use super::{decides_in, shipped};
use crate::common::Folder;

const SPACES: &str = "\nWHITESPACE = _{ \" \" | NEWLINE }";

fn read(grammar: &str) -> Grammar {
    Grammar::reader().read("g.pest", grammar.replace("SPACES", SPACES)).unwrap()
}

fn folder(grammar: &str) -> Folder {
    Folder::with("g.pest", grammar.replace("SPACES", SPACES))
}

/// A grammar, its valid texts and its invalid ones.
const VERDICTS: &[(&str, &[&str], &[&str])] = &[
    (r#"file = { "a" }"#, &["a"], &["aaa", ""]),
    (r#"s = { "<" | "<=" }"#, &["<"], &["<="]),
    (r#"s = { | "a"* ~ "b" | ^"Éc" }"#, &["aab", "ÉC"], &["éc", "aa"]),
    (r#"s = { "\u{e9}\x41\n\'" ~ '\0'..'\t' }"#, &["éA\n'\t"], &["éA\n' "]),
    ("s = { HAN ~ UPPERCASE_LETTER ~ XID_CONTINUE* }", &["字Éa_1"], &["aÉ", "字é"]),
    (
        "//! Top.\n/// A rule.\ns = { NEWLINE } /* a /* nested */ comment */",
        &["\r\n", "\r"],
        &["\n\n"],
    ),
    ("s = { NEWLINE }\nNEWLINE = { \";\" }", &[";"], &["\n"]),
    (
        r#"s = { "a" ~ t } t = @{ "b" ~ u } u = !{ "c" ~ "d" } SPACES"#,
        &["a bc d"],
        &["ab cd", " abcd"],
    ),
    (r#"s = { "a"+ } SPACES"#, &["a ", "a a"], &["a a "]),
    (r#"s = { #tag = t+ } t = { "a" } SPACES"#, &["a", "a a"], &["a "]),
    (r#"s = { list ~ "," } list = { ("a" ~ ",")* ~ "a" }"#, &["a,", "a,a,"], &["a"]),
    (
        r#"s = @{ ("a" ~ ",")* ~ "a" ~ EOI | "a" ~ ("b" ~ "c")* ~ "b" | "-" }"#,
        &["a,a", "abcb"],
        &["a,"],
    ),
    ("s = { PUSH(ASCII_ALPHA+) ~ \"=\" ~ POP }", &["ab=ab"], &["ab=ac", "ab=a"]),
    (
        r#"s = { PUSH_LITERAL("x") ~ PUSH(ANY) ~ PEEK[0..1] ~ PEEK[-1..] ~ POP_ALL }"#,
        &["axaax"],
        &["axaxa"],
    ),
    (r#"s = { "/*" ~ (!"*/" ~ ANY)* ~ "*/" }"#, &["/***/", "/* * / */"], &["/* */ */"]),
    (
        r#"s = { &(a ~ !"b") ~ "a"+ ~ b } a = { "a" ~ a? ~ "b" } b = { "b" ~ b? ~ "c" }"#,
        &["aabbcc"],
        &["aabbc", "abbcc"],
    ),
];

#[test]
fn verdicts_and_generated_texts() {
    for (text, valid, invalid) in VERDICTS {
        let grammar = read(text);
        for (texts, validity) in [(valid, Validity::Valid), (invalid, Validity::Invalid)] {
            for input in *texts {
                assert_eq!(grammar.validity(input), validity, "{input:?} in {text}");
                let error = grammar.earley().first_error(&grammar.tokens(input)).unwrap();
                assert_eq!(error.is_none(), validity == Validity::Valid, "{input:?} in {text}");
            }
        }
        let mut cases = grammar.cases(0).unwrap();
        assert_eq!(grammar.validity(&cases.valid().expect(text)), Validity::Valid, "{text}");
        assert_eq!(grammar.validity(&cases.invalid().expect(text)), Validity::Invalid, "{text}");
    }
}

#[test]
fn bad_files_are_refused_with_their_place() {
    let around = |open: &str, close: &str| {
        format!("s = {{ {}\"a\"{} }}", open.repeat(50_000), close.repeat(50_000))
    };
    for (grammar, place, message) in [
        ("s = { \"a\" \"b\" }".to_owned(), "1:11", "expected"),
        ("s = { item }\nitems = { \"a\" }".to_owned(), "1:7", "did you mean `items`?"),
        ("s = { \"a\" }\ns = { \"b\" }".to_owned(), "2:1", "defined already"),
        ("ANY = { \"a\" }".to_owned(), "1:1", "keyword"),
        (
            "s = { t ~ \"a\" }\nt = { \"b\"? ~ !s }".to_owned(),
            "1:1",
            "`s` is left-recursive through `t`",
        ),
        ("s = { (\"a\"?)* }".to_owned(), "1:7", "would never end"),
        ("s = { \"\\u{d800}\" }".to_owned(), "1:7", "no Unicode character"),
        ("s = { PEEK[99999999999..] }".to_owned(), "1:12", "too large"),
        ("s = { \"a\"{0} }".to_owned(), "1:10", "0 times"),
        ("s = { \"a\"{1000000} }".to_owned(), "1:10", "--max-repeat"),
        ("s = { (\"a\"{200}){200} }".to_owned(), "1:17", "--max-repeat"),
        (around("(", ")"), "1:207", "--max-nesting"),
        (around("!", ""), "1:", "--max-nesting"),
        (around("", "?"), "1:210", "--max-nesting"),
        (around("/*", "*/"), "1:7", "--max-nesting"),
        (around("/* ", ""), "1:7", "never closed"),
        (format!("s = {{ \"{}\" }}", "\\n".repeat(50_000)), "1:7", "--max-nesting"),
    ] {
        let error = Grammar::reader().read("g.pest", &grammar).unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("g.pest:{place}")) && error.contains(message),
            "{error}"
        );
    }
}

#[test]
fn deep_input_and_backtracking_take_linear_steps() {
    let mut limits = sentential::Limits::default();
    limits.steps = 2_000_000;
    let text = r#"s = { t ~ "+" ~ s | t ~ "-" ~ s | t } t = { "(" ~ s ~ ")" | "n" }"#;
    let grammar = Grammar::reader().limits(limits).read("g.pest", text).unwrap();
    let deep = format!("{}n{}", "(".repeat(10_000), ")".repeat(10_000));
    assert_eq!(grammar.validity(&deep), Validity::Valid);
    assert_eq!(grammar.validity(&deep[..deep.len() - 1]), Validity::Invalid);
    assert_eq!(
        grammar.tree(&deep).unwrap().nodes().filter(|node| node.name() == "t").count(),
        10_001
    );
}

#[test]
fn there_is_no_verdict_where_pest_panics_or_hangs() {
    for (grammar, why) in [
        ("s = { \"a\" ~ POP }", "the stack is empty"),
        ("s = { PUSH(\"b\"?) ~ PEEK* }", "for ever"),
        ("s = { PUSH(\"a\") ~ (POP_ALL | \"b\")? }", "may not restore"),
    ] {
        folder(grammar)
            .run(&["parse", "g.pest", "--input", "a"])
            .exits(2)
            .notes(why)
            .notes("g.pest:1:");
    }
}

#[test]
fn the_start_rule_is_named_and_further_files_are_read() {
    let folder = folder("word = { letter+ }\nfile = { SOI ~ word ~ EOI }");
    folder.run(&["parse", "g.pest", "-i", "a"]).exits(2).notes("no rule defines `letter`");
    folder.write("more/base.pest", "letter = { 'a'..'z' }");
    decides_in(&folder, &["g.pest", "--lexicon", "more/base.pest"], &["ab"], &["a1"]);
    folder.write("digits.pest", "letter = { ASCII_DIGIT }");
    folder
        .run(&["parse", "g.pest", "-i", "1"])
        .exits(0)
        .notes("digits.pest")
        .notes("start rule is `file`");
    folder.write("rival.pest", "letter = { ANY }");
    folder.run(&["parse", "g.pest", "-i", "1"]).exits(2).notes("--lexicon");
    Folder::new().feed(&["parse", "-", "-i", "aa"], "file = { \"a\" }").exits(1).notes("EOI");
}

/// A grammar, and for each loss its text and the expression that is to blame.
const LOSSES: &[(&str, &[(&str, &str)])] = &[
    (r#"s = { "a" ~ op ~ "a" } op = { "<" | "<=" } SPACES"#, &[("a<=a", r#""<""#)]),
    (r#"s = { "null" | name } name = @{ 'a'..'z'+ }"#, &[("nulla", r#""null""#)]),
    (r#"s = { "a"* ~ "a" }"#, &[("a", r#""a"*"#)]),
    (r#"s = { "x" | "x" ~ "(" ~ ")" } SPACES"#, &[("x()", r#""x""#)]),
    (r#"s = { "a" ~ "\n" } SPACES"#, &[("a\n", "WHITESPACE")]),
    (r#"s = { ("ab" | "a") ~ "b" }"#, &[("ab", r#""ab""#)]),
    (r#"s = { "<=" | "<" }"#, &[]),
    (r#"s = { "'" ~ ("\\'" | !"'" ~ ANY)* ~ "'" }"#, &[]),
    (r#"s = { name ~ name } name = @{ 'a'..'z'+ } SPACES"#, &[]),
    (r#"s = { name ~ " "* ~ name } name = { 'a'..'z'+ }"#, &[]),
    (r#"s = { if | !if ~ 'a'..'z'+ } if = { "if" ~ !'a'..'z' }"#, &[]),
    (r#"s = { "/*" ~ (!"*/" ~ ANY)* ~ "*/" }"#, &[]),
    (r##"s = { "(" ~ ")" } COMMENT = { "#" ~ (!"\n" ~ ANY)* }"##, &[]),
    (r#"s = { "a" ~ !"b" ~ 'a'..'c' } SPACES"#, &[]),
];

#[test]
fn check_reports_what_order_and_greed_lose() {
    for (grammar, losses) in LOSSES {
        let args = ["check", "g.pest", "--cases", "200", "--deny", "lost", "--json"];
        let report = folder(grammar).run(&args).exits(i32::from(!losses.is_empty())).json();
        let findings = report["findings"].as_array().unwrap().iter();
        let found: Vec<_> = findings
            .map(|it| {
                (
                    it["sentence"]["text"].as_str().unwrap(),
                    it["shadowed_by"]["text"].as_str().unwrap(),
                )
            })
            .collect();
        assert_eq!(found, *losses, "{grammar}");
    }
    let folder = folder(LOSSES[0].0);
    folder
        .run(&["check", "g.pest", "--cases", "99"])
        .exits(0)
        .prints("g.pest:1:31")
        .prints("--deny lost");
    folder.write("corpus/g/accept/meant.txt", "a<=a");
    folder
        .run(&["check", "g.pest", "--cases", "99"])
        .exits(1)
        .prints("the corpus says it should accept");
}

/// Two grammars, their verdict, and the first loss and gain.
const DIFFS: &[(&str, &str, DiffVerdict, [Option<&str>; 2])] = &[
    (r#"s = { "<=" | "<" }"#, r#"s = { "<" | "<=" }"#, DiffVerdict::Different, [Some("<="), None]),
    (
        r#"s = { "let " ~ (name | "nothing") } name = { 'a'..'z'+ }"#,
        r#"s = { "let " ~ ("nothing" | name) } name = { 'a'..'z'+ }"#,
        DiffVerdict::Different,
        [Some("let nothinga"), None],
    ),
    (
        r#"s = { !("for" | "while") ~ 'a'..'z'+ }"#,
        r#"s = { !("for" | "while" | "unless") ~ 'a'..'z'+ }"#,
        DiffVerdict::Different,
        [Some("unless"), None],
    ),
    (
        r#"s = { "count" ~ "a"{1,20} }"#,
        r#"s = { "count" ~ "a"{1,21} }"#,
        DiffVerdict::Different,
        [None, Some("countaaaaaaaaaaaaaaaaaaaaa")],
    ),
    (
        r#"s = { "a" ~ "b" } SPACES"#,
        r#"s = @{ "a" ~ "b" } SPACES"#,
        DiffVerdict::Different,
        [Some("a b"), None],
    ),
    (
        r#"s = { ("if" | "in" | '0'..'9')+ ~ t } t = { "(" ~ s? ~ ")" } SPACES"#,
        r#"top = { word ~ word* ~ "(" ~ top? ~ ")" } word = _{ ASCII_DIGIT | "in" | "if" } SPACES"#,
        DiffVerdict::Equivalent,
        [None, None],
    ),
    (
        r#"s = { "a" ~ "b" | "a" ~ "c"+ }"#,
        r#"s = { "a" ~ ("b" | "c"+) }"#,
        DiffVerdict::SameUpTo,
        [None, None],
    ),
    (
        r#"s = { PUSH("!=" | "=") ~ ("a" | "b" ~ POP) }"#,
        r#"s = { PUSH("=" | "!=") ~ ("b" ~ POP | "a") }"#,
        DiffVerdict::Equivalent,
        [None, None],
    ),
    (
        r#"s = { yes | name } yes = { "y" ~ EOI } name = { 'a'..'z'+ }"#,
        r#"s = { name | yes } yes = { "y" ~ EOI } name = { 'a'..'z'+ }"#,
        DiffVerdict::Regrouped,
        [None, None],
    ),
];

#[test]
fn diff_proves_only_what_holds_for_ordered_choice() {
    for (old, new, verdict, firsts) in DIFFS {
        let diff = read(old).diff(&read(new)).unwrap();
        let found =
            [diff.losses(), diff.gains()].map(|changes| changes.first().map(|it| it.text()));
        assert_eq!((diff.verdict(), found), (*verdict, *firsts), "{old}\n{new}\n{diff}");
    }
    let abnf = Grammar::reader().read("g.abnf", "s = \"<\" / \"<=\"").unwrap();
    assert_eq!(abnf.diff(&read(DIFFS[0].1)).unwrap().losses()[0].text(), "<=");
    assert_eq!(abnf.diff(&read(DIFFS[0].0)).unwrap().verdict(), DiffVerdict::SameUpTo);
}

#[test]
fn what_needs_a_context_free_grammar_says_so() {
    let folder = folder(r#"s = { "a" }"#);
    for args in [
        &["analyze", "g.pest"][..],
        &["table", "g.pest"],
        &["transform", "g.pest"],
        &["report", "g.pest", "-o", "g.html"],
        &["lexicon", "g.pest"],
        &["key", "write", "g.pest"],
        &["parse", "g.pest", "-i", "a", "--parser", "earley"],
        &["parse", "g.pest", "-i", "a", "--trace"],
        &["check", "g.pest", "--deny", "conflicts"],
    ] {
        folder.run(args).exits(2).notes("has no meaning for a pest grammar");
    }
    let grammar = read(r#"s = { "a" }"#);
    assert!(grammar.parser(Kind::Lalr).is_err() && grammar.table(Kind::Ll1).is_err());
    assert_eq!((grammar.first("s"), grammar.is_in_class(Kind::Ll1)), (None, None));
}

#[test]
fn the_example_is_generated_tested_and_shrunk() {
    let text = shipped("filter.pest");
    let whole = pest_vm::Vm::new(pest_meta::parse_and_optimize(&text).unwrap().1);
    let folder = Folder::with("g.pest", &text);
    for (flags, is_valid) in [
        (&["--strategy", "mixed"][..], true),
        (&["--strategy", "plain"], true),
        (&["--strategy", "shortest"], true),
        (&["--strategy", "uniform"], true),
        (&["--strategy", "cover"], true),
        (&["--length", "12"], true),
        (&["--invalid"], false),
    ] {
        let lines = folder
            .run(&[&["generate", "g.pest", "-n", "20", "--json"], flags].concat())
            .exits(0)
            .json_lines();
        assert_eq!(lines.len(), 20, "{flags:?}");
        for text in lines.iter().map(|line| line["text"].as_str().unwrap()) {
            assert_eq!(whole.parse("filter", text).is_ok(), is_valid, "{text:?}");
            assert!(flags[0] != "--length" || text.chars().count() == 12, "{text:?}");
        }
    }
    let grammar = read(&text);
    let report = grammar
        .test()
        .cases(600)
        .run(|text| whole.parse("filter", text).is_ok() && !text.contains("r##\""))
        .unwrap();
    let inputs: Vec<_> = report.findings().iter().map(|finding| finding.text()).collect();
    assert!(
        !inputs.is_empty() && inputs.iter().all(|it| it.contains("r##\"") && it.len() <= 10),
        "{inputs:?}"
    );
}

#[test]
fn steering_names_a_rule_with_and_without_skipping() {
    let grammar = r#"s = { (t | u | "c")+ } t = { "a" } u = @{ "b" ~ t? } WHITESPACE = { " " }"#;
    let grammar = Grammar::reader().lexicon("%avoid t").read("g.pest", grammar).unwrap();
    let mut cases = grammar.cases(0).unwrap();
    let texts: String = (0..50).map(|_| cases.valid().unwrap()).collect();
    assert!(texts.contains('b') && !texts.contains('a'), "{texts}");
}

#[test]
fn a_grammar_that_accepts_every_text_is_tested_on_valid_ones() {
    let report = read(r#"s = { ("{" ~ s ~ "}" | ANY)* }"#).test().cases(200).run(|_| true).unwrap();
    assert_eq!((report.valid(), report.invalid()), (200, 0));
}
