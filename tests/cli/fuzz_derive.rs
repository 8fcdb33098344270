//! The call that `fuzz init` derives for a generated parser, where `--call` is not given.

use crate::common::{Folder, Run};

const LALRPOP: (&str, &str) = ("src/g.lalrpop", "grammar;\npub List = Item+;\npub Item = \"a\";");
const PEST: (&str, &str) =
    ("src/g.pest", "list = { SOI ~ item+ ~ EOI }\nitem = { \"a\" }\nquiet = _{ item }");
const GRMTOOLS: (&str, &str) = ("src/g.y", "%%\nList -> (): 'A' { } | List 'A' { };");

const DERIVE: &str = "#[derive(Parser)] #[grammar = \"g.pest\"]";
const MODULES: &str = "lrlex_mod!(\"g.l\"); lrpar::lrpar_mod!(\"g.y\");";

fn project((name, grammar): (&str, &str), library: &str) -> Folder {
    let manifest =
        "[package]\nname = \"my-crate\"\n[dependencies]\npest = \"2.7\"\nlrlex = \"0.14\"\n";
    let folder = Folder::with("Cargo.toml", manifest);
    folder.write("src/lib.rs", library);
    folder.write("src/g.l", "%%\na 'A'");
    folder.write(name, grammar);
    folder
}

fn init(folder: &Folder, grammar: &str, flags: &[&str]) -> Run {
    folder.run(&[&["fuzz", "init", grammar], flags].concat())
}

/// The target and the manifest together hold each of `parts`.
#[track_caller]
fn writes(folder: &Folder, parts: &[&str]) {
    let written = folder.read("fuzz/fuzz_targets/g.rs") + &folder.read("fuzz/Cargo.toml");
    for part in parts {
        assert!(written.contains(part), "no {part:?} in:\n{written}");
    }
}

#[test]
fn a_function_that_runs_the_parser_comes_before_the_parser_itself() {
    let list = "{ g::ListParser::new().parse(s) }";
    let rows: [(_, String, &[&str]); 9] = [
        (LALRPOP, "lalrpop_mod!(#[allow(x)] pub g);".into(), &["my_crate::g::ListParser::new", "[\"lalrpop\"]"]),
        (
            LALRPOP,
            "mod a { lalrpop_mod!(b, \"/g.rs\"); pub use self::b::{ListParser as P}; } pub use a::*;".into(),
            &["LazyLock<my_crate::P>"],
        ),
        (
            LALRPOP,
            format!("lalrpop_mod!(pub g); pub fn parse<'a>(s: &'a str) -> io::Result<X<'a>> {list}"),
            &["my_crate::parse(input.text())", ".start(\"List\")"],
        ),
        (
            LALRPOP,
            "lalrpop_mod!(g); type Parsed<T> = Result<T, ()>; pub fn parse_item(s: &str) -> Parsed<()> { g::ItemParser::new() }".into(),
            &["my_crate::parse_item(", ".start(\"Item\")"],
        ),
        (
            LALRPOP,
            format!("lalrpop_mod!(g); pub struct T; mod m {{ impl std::str::FromStr for crate::T {{ fn from_str(s: &str) -> Result<Self, ()> {list} }} }}"),
            &["parse::<my_crate::T>()"],
        ),
        (
            ("src/g.lalrpop", "grammar;\npub List = { \"a\", ! };"),
            "pub mod g;".into(),
            &["accepted && input.is_valid()"],
        ),
        (
            PEST,
            format!("pub mod p {{ {DERIVE} pub struct P; }}"),
            &["<my_crate::p::P as pest::Parser<_>>::parse(my_crate::p::Rule::r#list, input.text()).is_ok()", "pest = { version = \"2.7\" }", "[\"pest\"]"],
        ),
        (
            PEST,
            format!("{DERIVE} struct P; pub struct D; impl D {{ pub fn parse<T: AsRef<str>>(s: T) -> Result<D> {{ P::parse(Rule::list, s) }} }}"),
            &["my_crate::D::parse(input.text())"],
        ),
        (
            GRMTOOLS,
            format!("{MODULES} pub fn parse(s: &str) -> Result<(), ()> {{ g_y::parse(&lexer) }}"),
            &["my_crate::parse(", "\"/../src/g.l\"", "[\"grmtools\"]"],
        ),
    ];
    for (grammar, library, parts) in rows {
        let folder = project(grammar, &library);
        init(&folder, grammar.0, &[]).exits(0).prints("the target calls my_crate::");
        writes(&folder, parts);
    }
}

#[test]
fn modules_are_followed_into_their_files() {
    let folder =
        project(LALRPOP, "mod a; #[cfg(test)] pub mod tests; pub use crate::a::b::c::parse;");
    folder.write("src/a.rs", "pub mod b;");
    folder.write(
        "src/a/b/mod.rs",
        "#[path = \"other.rs\"] pub mod c; #[path = \"mod.rs\"] mod circle;",
    );
    let parser =
        "lalrpop_mod!(g); pub fn parse(s: &str) -> Result<(), ()> { g::ListParser::new() }";
    folder.write("src/a/b/other.rs", parser);
    init(&folder, LALRPOP.0, &[]).exits(0);
    writes(&folder, &["my_crate::parse("]);
}

#[test]
fn a_start_without_eoi_has_to_match_all_of_the_text() {
    let folder = project(PEST, &format!("{DERIVE} pub struct P;"));
    init(&folder, PEST.0, &["--start", "quiet"])
        .exits(2)
        .notes("does not tell how much it matched");
    init(&folder, PEST.0, &["--start", "item"]).exits(0);
    writes(&folder, &["Rule::r#item", "pairs.as_str() == input.text()"]);
}

#[test]
fn public_modules_of_grmtools_are_called_and_any_error_is_a_rejection() {
    let folder = project(GRMTOOLS, MODULES);
    folder.write(
        "build.rs",
        ".visibility(lrpar::Visibility::Public) .visibility(lrlex::Visibility::Public)",
    );
    init(&folder, GRMTOOLS.0, &[]).exits(0);
    writes(
        &folder,
        &["my_crate::g_l::lexerdef", "my_crate::g_y::parse(&lexer).1.is_empty()", "\"0.14\""],
    );
}

#[test]
fn with_a_given_call_the_feature_joins_those_that_are_there() {
    let folder = project(LALRPOP, "");
    let manifest = "[package]\nname = \"f\"\nmetadata.cargo-fuzz = true\n[dependencies]\n\
                    sentential = { git = \"x\", features = [\"pest\"] }\n";
    folder.write("fuzz/Cargo.toml", manifest);
    init(&folder, LALRPOP.0, &["--call", "crate::f"]).exits(0);
    writes(&folder, &["my_crate::f(", "features = [\"pest\", \"lalrpop\"]"]);
}

#[test]
fn what_cannot_be_derived_is_refused_with_what_to_pass() {
    let runs = "pub fn run(s: &str) -> Result<(), ()> { g::ListParser::new() }";
    let opens = "pub fn parse(path: &str) -> Result<(), ()> { g::ListParser::new() }";
    let with_argument = ("src/g.lalrpop", "grammar(scale: u8);\npub List = \"a\";");
    for (grammar, library, why, help) in [
        (LALRPOP, "lalrpop_mod!(g);".to_owned(), "is not public", "add a `pub fn parse"),
        (
            LALRPOP,
            format!("lalrpop_mod!(g); {runs}"),
            "is not public",
            "`--call my_crate::run --start List`",
        ),
        (LALRPOP, format!("lalrpop_mod!(g); {opens}"), "is not public", "`--call my_crate::parse"),
        (LALRPOP, opens.replace("path", "s"), "no module", "`--call my_crate::parse --start List`"),
        (LALRPOP, "lalrpop_mod!(g); pub struct T; impl T { pub fn parse(&self, s: &str) -> Result<(), ()> { g::ListParser::new() } }".to_owned(), "is not public", "add a `pub fn"),
        (with_argument, "lalrpop_mod!(pub g);".to_owned(), "further arguments", "add a `pub fn"),
        (
            PEST,
            format!("mod p {{ {DERIVE} pub struct P; }}"),
            "`p::P` is not public",
            "add a `pub fn",
        ),
        (GRMTOOLS, MODULES.to_owned(), "modules public", "add a `pub fn"),
        (("g.cfg", "S -> a"), String::new(), "not for pest", "--call my_crate::parse"),
    ] {
        let folder = project(grammar, &library);
        init(&folder, grammar.0, &[]).exits(2).notes(why).notes(help);
        assert!(!folder.path().join("fuzz").exists());
    }
}
