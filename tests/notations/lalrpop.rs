//! LALRPOP files. tests/generators holds their verdicts to the parsers that LALRPOP builds.

use super::{analyze, decides, decides_in, refuses};
use crate::common::Folder;

fn file(items: &str) -> String {
    format!("grammar;\n{items}")
}

#[test]
fn rules_and_tokens_mean_what_they_do_to_lalrpop() {
    let rows: [(&str, &[&str], &[&str]); 9] = [
        (r#"pub S = "a"? ("b" @L "c")* "d"+ @R;"#, &["d", "a bc\u{a0}bcdd"], &["a", "aad", "bd"]),
        (
            r#"pub S = { M<"x">, M<"yes"> }; M<T> = { T "=" if T == "x", T "!" if T != "x",
               T "~" if T ~~ "^y", T "?" if T !~ "e" };"#,
            &["x=", "x?", "yes!", "yes~"],
            &["x!", "x~", "yes=", "yes?"],
        ),
        (
            r#"pub E = { #[precedence(level="0")] "n", #[precedence(level="1")] "-" E,
               #[precedence(level="2")] #[assoc(side="none")] E "<" E, E ">" E };"#,
            &["--n<-n", "n>n"],
            &["n<n<n", "n>n>n"],
        ),
        (r#"pub S = "if" r"[a-z]+"; Unused = "no";"#, &["if iffy"], &["if if", "if no", "ifx"]),
        (
            r##"match { r"[a-c]" => LOW } else { "a", r"#.*" => { }, _ } pub S = { LOW "!", "a" "?" };"##,
            &["a!#x"],
            &["a?", "a !"],
        ),
        (r#"pub S = "a" "\n"?;"#, &["a\n\n\n"], &["a a"]),
        (r#"pub S = { "a" ";", ! ";" };"#, &["a;"], &[";", "!;"]),
        (
            r#"#[cfg(not(feature = "x"))] pub S = { "a", #[cfg(any(feature = "x"))] "b" };
               #[cfg(feature = "x")] pub S = "c";"#,
            &["a"],
            &["b", "c"],
        ),
        (
            r#"extern { type Error = (); enum T<'a> { "+" => T::Char('+'), "if" => T::If,
               "id" => T::Id(<&'a str>), Bare => T::B } } pub S = "if" "id" "+" Bare;"#,
            &["if id+Bare"],
            &["if x+Bare"],
        ),
    ];
    for (items, valid, invalid) in rows {
        decides("g.lalrpop", &file(items), valid, invalid);
    }
}

#[test]
fn rust_is_skipped_whatever_it_holds() {
    let grammar = r###"#![allow(unused)]
use a::{b, c};
#[LALR]
grammar<'a, T>(f: &'a dyn Fn(u8) -> T) where T: Iterator<Item = [u8]>, for<'b> &'b T: Copy;
/* a /* nested */ comment */
pub(crate) S: Box<dyn Iterator<Item = &'a T>> = {
    <mut r#type:"a"> <(x, mut y):`the pair`> => f(r#"},"#, '}', '\'', "\"}", b'{', br"\" /* } */),
    "b" => |s: &'static str| s // , }
    ,
    "c" =>@L,
}
`the pair` = "x" "y";"###;
    for name in ["g.lalrpop", "g"] {
        decides(name, grammar, &["axy", "b", "c"], &["a"]);
    }
}

#[test]
fn inlining_decides_the_conflicts() {
    let rules = r#"pub S = { A "x" "y", "x" "z" }; INLINE A = "a"?;"#;
    for (attribute, exit) in [("#[inline]", 0), ("", 1)] {
        let folder = Folder::with("g.lalrpop", file(&rules.replace("INLINE", attribute)));
        folder.run(&["check", "g.lalrpop", "--parser", "lr1", "--deny", "conflicts"]).exits(exit);
    }
}

#[test]
fn the_outermost_public_rule_starts_and_diff_compares_them_all() {
    let old = file(r#"Inner = "i"; pub A = "a"; pub B = "b" Inner;"#);
    decides("g.lalrpop", &file(r#"pub A = "a"; pub B = "b"; pub C = A A;"#), &["aa"], &["a"]);
    let run = analyze("g.lalrpop", &old).notes("--start picks another: B");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    let folder = Folder::with("old.lalrpop", &old);
    decides_in(&folder, &["old.lalrpop"], &["a"], &["b i"]);
    decides_in(&folder, &["old.lalrpop", "--start", "B"], &["b i"], &["a"]);
    folder.write("new.lalrpop", old.replace("\"b\" Inner", "\"b\" Inner?"));
    folder.run(&["diff", "old.lalrpop", "new.lalrpop"]).exits(1);
}

#[test]
fn a_change_to_a_fallible_action_or_under_cfg_leaves_diff_undecided() {
    let old = file(r#"pub S = N+; #[inline] N = r"[0-9]+" =>? small(<>); #[cfg(x)] pub T = "t";"#);
    let folder = Folder::with("old.lalrpop", &old);
    folder.write("same.lalrpop", old.replace("N+", "<N+>"));
    folder.write("new.lalrpop", old.replace("small", "even"));
    folder
        .run(&["diff", "old.lalrpop", "same.lalrpop"])
        .exits(0)
        .notes("predicates are taken to hold");
    folder.run(&["diff", "old.lalrpop", "new.lalrpop"]).exits(2).prints("undecided");
    folder.write("new.lalrpop", old.replace("\"t\"", "\"u\""));
    folder.run(&["diff", "old.lalrpop", "new.lalrpop"]).exits(2).prints("undecided");
}

#[test]
fn a_lexicon_spells_the_external_tokens_that_are_no_text() {
    let tokens = r#"extern { enum T { "let" => T::Let, "=" => T::Is, "x" => T::Name(<String>),
        "Indent" => T::Indent, "IntLit" => T::Int } } pub S = "let" "x" "=" "IntLit" "Indent"?;"#;
    let folder = Folder::with("g.lalrpop", file(tokens));
    folder.write("words", "%token x /[a-z]+/\n%token IntLit /[0-9]+/\n");
    let args = ["g.lalrpop", "--lexicon", "words"];
    decides_in(&folder, &args, &["let abc = 12"], &["let let = 1"]);
    folder.run(&[&["generate"], &args[..]].concat()).notes("no spelling for 1 token: Indent");
}

#[test]
fn what_is_not_certain_gets_a_warning() {
    for (items, warning) in [
        (r#"pub S = "a" =>? Ok(());"#, "predicates are taken to hold (1 place)"),
        (r#"pub S = { "a", #[cfg(feature = "x")] "b" };"#, "no cargo feature on"),
        (r#"pub S = "a"; T = "b";"#, "no `pub` rule uses `T`"),
    ] {
        analyze("g.lalrpop", &file(items)).exits(0).notes(warning);
    }
}

#[test]
fn what_lalrpop_refuses_is_refused_at_its_place() {
    let doubling: String = (0..60).map(|n| format!("#[inline] A{n} = A{0} A{0};", n + 1)).collect();
    for (items, place, message) in [
        ("pub S = Itme; Item = ();", "2:9", "did you mean `Item`?"),
        ("pub S = M; M<T> = T;", "2:9", "takes 1 argument, and has 0"),
        ("pub S = (); S = ();", "2:13", "defined twice"),
        ("S = ();", "2:1", "no rule is `pub`"),
        ("#[inline] pub S = \"a\" S?;", "2:15", "inlined into itself"),
        ("pub S = M<S>; M<T> = T if T == \"a\";", "2:27", "given a string"),
        ("match { \"a\" } pub S = \"b\";", "2:23", "not declared"),
        ("extern { enum T { } } pub S = \"b\";", "2:31", "not declared"),
        ("pub S = r\"a*?\";", "2:9", "lazy"),
        ("pub S = r\"a\\b\";", "2:9", "has no `^`"),
        ("pub S = \"\\d\";", "2:11", "no such escape"),
        ("pub S = \"a\" => f(;", "2:17", "never closed"),
        ("#[inlined] pub S = ();", "2:3", "not known here"),
        ("pub S = { \"a\", #[precedence(level=\"1\")] \"b\" };", "2:11", "first alternative"),
        ("pub S = #[precedence(level=\"1\")] #[assoc(side=\"left\")] S;", "2:56", "lowest level"),
        ("pub S = M<S>; M<T> = M<T?>;", "2:22", "--max-nesting"),
        ("pub S = M<S>; M<T> = M<(T T)>;", "2:", "--max-file-size"),
        (&format!("pub S = {};", "\"a\"? ".repeat(40)), "2:9", "--max-"),
        (&format!("pub S = A0; A60 = \"a\"; {doubling}"), "2:", "--max-file-size"),
        (&format!("pub S = {};", "(".repeat(100_000)), "2:", "--max-nesting"),
        (&format!("pub S = S{};", "?".repeat(100_000)), "2:", "--max-nesting"),
    ] {
        refuses("g.lalrpop", &file(items), place, message);
    }
    refuses("g.lalrpop", "pub S = ();", "1:1", "expected `grammar`");
}
