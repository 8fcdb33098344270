//! Each separate change is listed.

use super::{changes, diff_antlr, diff_files};

const WORDS: &str = "ID:[a-z]+; WS:' ' -> skip;";

#[test]
fn an_intended_change_hides_no_other() {
    for (rules, replacement, expected) in [
        (
            "s:stmt EOF; stmt:'goto' | 'let' ID ('=' ID)? ';';",
            ("'goto' | 'let' ID ('=' ID)?", "'let' ID '=' ID"),
            &["-goto", "-let a ;", "+let goto = a ;"][..],
        ),
        // The shortest statement is the one that goes.
        (
            "s:t EOF; t:';' | ID | '?' t (':' t)?;",
            ("';' | ID | '?' t (':' t)?", "ID | '?' t ':' t"),
            &["-;", "-? a"],
        ),
        // Two changes to one alternative.
        ("s:'(' '+'? ID '!'? EOF;", ("'+'? ID '!'?", "'+' ID '!'"), &["-( a", "-( + a"]),
        // One token before two optional parts is one change.
        ("s:'(' '+'? '-'? ID EOF;", ("'('", "'(' '*'"), &["-( a", "+( * a"]),
        // A refactoring beside the change is none.
        (
            "s:'(' t ')' u EOF; t:ID | t ',' ID; u:'!' | '?';",
            ("t ')' u EOF; t:ID | t ',' ID; u:'!' | '?'", "ID (',' ID)* ')' u EOF; u:'!'"),
            &["-( a ) ?"],
        ),
        // One use of a rule takes less, and another alternative still starts with all of it.
        (
            "s:(';' | e '=' | e '!') EOF; e:ID | '-' e;",
            ("';' | e '=' | e '!'", "ID '=' | e '!'"),
            &["-;", "-- a ="],
        ),
        // One use of a rule takes less than before.
        (
            "s:(';' | e '=' e) EOF; e:p | e '+' p; p:ID;",
            ("';' | e '=' e", "e '=' p"),
            &["-;", "-a = a + a"],
        ),
    ] {
        let run = diff_antlr(&format!("{rules} {WORDS}"), replacement, &["--json"]).exits(1);
        assert_eq!(changes(&run), expected, "{rules}");
    }
}

#[test]
fn each_change_names_its_own_rules() {
    let rules = format!("s:stmt EOF;\nstmt:';'\n| 'let' ID ('=' ID)?;\n{WORDS}");
    let run = diff_antlr(&rules, ("';'\n| 'let' ID ('=' ID)?", "'let' ID '=' ID"), &["--json"]);
    let result = run.json();
    let rules = |change: usize| {
        let rules = result["changes"][change]["rules"].as_array().unwrap().iter();
        Vec::from_iter(
            rules.map(|rule| format!("{} {}", rule["side"].as_str().unwrap(), rule["line"])),
        )
    };
    assert_eq!(rules(0), ["old 3"]);
    assert_eq!(rules(1), ["old 4", "new 3"]);
}

#[test]
fn a_loss_by_the_parser_is_listed_beside_one_by_the_rules() {
    let old = "%left '<'\n%%\ne: e '<' e | 'n' | 'm';";
    let new = "%nonassoc '<'\n%%\ne: e '<' e | 'n';";
    assert_eq!(changes(&diff_files(&[("g.y", old, new)], &["--json"])), ["-m", "-n < n < n"]);
}

#[test]
fn markdown_keeps_a_grammar_s_signs_from_being_markup() {
    diff_antlr(
        &format!("s:(ID | '`' | '*' ID) EOF; {WORDS}"),
        (" | '`' | '*' ID", ""),
        &["--format", "markdown"],
    )
    .exits(1)
    .prints("### `new/G.g4`: different")
    .prints("#### Losses\n\n1. `` ` `` (1 token")
    .prints("2. `* a` (2 tokens). The new grammar rejects it: it has no token '\\*'.")
    .prints("   ```diff\n   - old/G.g4:2: ");
}
