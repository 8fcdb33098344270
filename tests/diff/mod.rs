//! `sentential diff`.

mod gate;
mod listing;
mod proofs;
mod random;
mod text;

use crate::common::{Folder, Run, has_tool, repository};
use serde_json::{Value, json};

/// Runs `diff` on two files with these extensions and texts.
fn diff(old: (&str, &str), new: (&str, &str), flags: &[&str]) -> Run {
    let names = [format!("old.{}", old.0), format!("new.{}", new.0)];
    let folder = Folder::with(&names[0], old.1);
    folder.write(&names[1], new.1);
    folder.run(&[&["diff", &names[0], &names[1]], flags].concat())
}

#[track_caller]
fn verdict(old: (&str, &str), new: (&str, &str), expected: &str) -> Value {
    let run = diff(old, new, &["--json"]);
    assert_eq!(run.json()["verdict"], expected, "{run:#?}");
    run.exits(exit_code(expected)).json()
}

fn exit_code(verdict: &str) -> i32 {
    match verdict {
        "equivalent" | "same-up-to" => 0,
        "undecided" => 2,
        _ => 1,
    }
}

/// Runs `diff` on files in the folders `old` and `new`: each is a name and its two texts. The first
/// is the grammar, and one that ends in `.l` is its scanner.
fn diff_files(files: &[(&str, &str, &str)], flags: &[&str]) -> Run {
    let folder = Folder::new();
    let mut args = vec![format!("old/{}", files[0].0), format!("new/{}", files[0].0)];
    for (name, old, new) in files {
        folder.write(&format!("old/{name}"), old);
        folder.write(&format!("new/{name}"), new);
        if name.ends_with(".l") {
            args.extend([format!("--old-lexicon=old/{name}"), format!("--lexicon=new/{name}")]);
        }
    }
    folder.run(&[&["diff"], &Vec::from_iter(args.iter().map(String::as_str))[..], flags].concat())
}

/// Runs `diff` on a combined ANTLR grammar, and on the same with one part replaced.
#[track_caller]
fn diff_antlr(rules: &str, (before, after): (&str, &str), flags: &[&str]) -> Run {
    assert!(rules.contains(before), "no {before} in {rules}");
    let old = format!("grammar G;\n{rules}");
    diff_files(&[("G.g4", &old, &old.replacen(before, after, 1))], flags)
}

/// The changes of a `--json` run, as `-TEXT` for a loss and `+TEXT` for a gain.
fn changes(run: &Run) -> Vec<String> {
    let show = |change: &Value| {
        let sign = if change["only_in"] == "old" { '-' } else { '+' };
        format!("{sign}{}", change["sentence"]["text"].as_str().unwrap())
    };
    run.json()["changes"].as_array().unwrap().iter().map(show).collect()
}

const SUMS: &str = "E -> E + T | T\nT -> ( E ) | n\n";

#[test]
fn a_proof_names_its_method() {
    let files =
        ["expressions", "expressions-ll1"].map(|name| repository(&format!("grammars/{name}.cfg")));
    let result = Folder::new().run(&["diff", &files[0], &files[1], "--json"]).exits(0).json();
    assert_eq!(
        (&result["verdict"], &result["method"]),
        (&json!("equivalent"), &json!("normal-forms"))
    );
}

#[test]
fn each_direction_gets_its_witness_and_its_lines() {
    let new = ("cfg", "E -> E + T | T\nT -> ( T ) | n | ( )\n");
    let result = verdict(("cfg", SUMS), new, "different");
    assert_eq!(result["witness"], json!({ "tokens": ["(", ")"], "text": "( )" }));
    assert_eq!((&result["only_in"], &result["shortest"]), (&json!("new"), &json!(true)));
    assert_eq!(result["witnesses"][1]["sentence"]["text"], "( n + n )");
    diff(("cfg", SUMS), new, &[])
        .prints("- old.cfg:2: T → ( E )")
        .prints("derivation: [E [T ( )]]");
}

#[test]
fn without_a_proof_the_length_and_the_samples_are_stated() {
    let old = ("cfg", "P -> a P a | b P b | ε");
    let new = ("cfg", "P -> a Q | b R | ε\nQ -> a Q a | b R a | a\nR -> a Q b | b R b | b");
    let result = verdict(old, new, "same-up-to");
    assert_eq!(result["length"], 40);
    assert!(result["sampled"]["longest"].as_u64().unwrap() > 40);
    assert_eq!(diff(old, new, &["--json", "--max-length", "7"]).json()["length"], 7);
    assert_eq!(diff(old, new, &["--json", "--max-length", "0"]).json()["length"], 0);
}

#[test]
fn empty_and_cyclic_grammars_work() {
    verdict(("cfg", "P -> P"), ("cfg", "P -> P x | P y"), "equivalent");
    verdict(("cfg", "P -> O | O P\nO -> x | ε"), ("cfg", "P -> x P | ε"), "equivalent");
    let result = verdict(("cfg", "P -> P"), ("cfg", "P -> P | ε"), "different");
    assert_eq!((&result["witness"]["tokens"], &result["shortest"]), (&json!([]), &json!(true)));
}

fn yacc(declarations: &str) -> String {
    format!("%token N\n{declarations}\n%%\ne: e '+' e | e '*' e | N;\n")
}

#[test]
fn a_change_of_precedence_regroups() {
    let old = yacc("%left '+'\n%left '*'");
    diff(("y", &old), ("y", &yacc("%right '+'\n%left '*'")), &[])
        .exits(1)
        .prints("old tree: [e [e N '+' N] '+' N]")
        .prints("new tree: [e N '+' [e N '+' N]]");
    verdict(("y", &old), ("y", &yacc("%left '*'\n%left '+'")), "regrouped");
    verdict(("y", &old), ("y", &yacc("%left '-'\n%left '+'\n%left '*'")), "equivalent");
    let layered = "%token N\n%%\ne: e '+' t | t; t: t '*' N | N;";
    verdict(("y", &old), ("y", layered), "same-up-to");
    verdict(("y", &old), ("y", &layered.replace("t '*' N", "N '*' t")), "regrouped");
    verdict(("cfg", "%left +\nE -> E + E | n"), ("cfg", "%right +\nE -> E + E | n"), "regrouped");
}

#[test]
fn an_else_that_can_no_longer_be_shifted_is_lost() {
    let text = |order: &str| {
        format!("%token IF ELSE S\n{order}\n%%\ns: IF s %prec THEN | IF s ELSE s | S;")
    };
    let (near, far) =
        (text("%nonassoc THEN\n%nonassoc ELSE"), text("%nonassoc ELSE\n%nonassoc THEN"));
    let result = verdict(("y", &near), ("y", &far), "different");
    assert_eq!(result["cause"], "parser");
    assert_eq!(result["witness"]["text"], "IF S ELSE S");
}

#[test]
fn trees_are_compared_on_request() {
    let (old, new) = (("cfg", SUMS), ("cfg", "E -> T + E | T\nT -> ( E ) | n"));
    verdict(old, new, "equivalent");
    diff(old, new, &["--trees"]).exits(1).prints("regrouped").prints("n + n + n");
    diff(old, ("cfg", "A -> A + B | B\nB -> n | P\nP -> ( A )"), &["--trees"]).exits(0);
}

#[test]
fn a_sentence_that_the_real_parser_loses_is_a_difference() {
    let old = "%%\ns: 'p' 'z' 'm' | 'p' 'z' 'n' | 'q' 'z' 'm' | 'q' 'z' 'n';";
    let new = "%%\ns: 'p' x 'm' | 'p' y 'n' | 'q' y 'm' | 'q' x 'n';\nx: 'z';\ny: 'z';";
    diff(("y", old), ("y", new), &[])
        .exits(1)
        .prints("lies in the parser")
        .prints("p z n")
        .prints("new.y:4");
    let glr = [old, new].map(|text| format!("%glr-parser\n{text}"));
    verdict(("y", &glr[0]), ("y", &glr[1]), "equivalent");
    let result =
        verdict(("y", &yacc("%left '+' '*'")), ("y", &yacc("%nonassoc '+' '*'")), "different");
    assert_eq!((&result["cause"], &result["only_in"]), (&json!("parser"), &json!("old")));
}

#[test]
fn terminals_match_by_name_or_alias() {
    let text =
        |name: &str, alias: &str| format!("%token {name} \"{alias}\"\n%%\ns: \"{alias}\" s | 'x';");
    verdict(("y", &text("TO", "->")), ("y", &text("TO", "=>")), "equivalent");
    verdict(("y", &text("TO", "->")), ("y", &text("ARROW", "->")), "equivalent");
    verdict(("y", &text("TO", "->")), ("cfg", "S -> '->' S | x"), "equivalent");
    diff(("cfg", SUMS), ("cfg", &SUMS.replace('n', "m")), &[])
        .exits(1)
        .prints("only the new grammar uses: m");
}

#[test]
fn changed_patterns_are_compared() {
    let text = |lines: &str| format!("{SUMS}{lines}");
    let old = text("%token n /[0-9]+/");
    let result = verdict(("cfg", &old), ("cfg", &text("%token n /0|[1-9][0-9]*/")), "different");
    assert_eq!((&result["cause"], &result["witness"]["text"]), (&json!("tokens"), &json!("00")));
    verdict(
        ("cfg", &old),
        ("cfg", &text("%token n /[0-9][0-9]*/\n%skip /[ \\t\\r\\n]+/")),
        "equivalent",
    );
    verdict(
        ("cfg", &old),
        ("cfg", &text("%token n /[0-9]+/\n%skip /[ \\t\\r\\n]|#.*/")),
        "different",
    );
    verdict(
        ("cfg", &old),
        ("cfg", "E -> E + T | T\nT -> ( E ) | k\n%token k /[0-9][0-9]*/"),
        "equivalent",
    );
}

#[test]
fn character_classes_may_be_cut_differently() {
    let old = ("abnf", "word = 1*(%x61-6D / %x6E-7A) *DIGIT\n");
    verdict(old, ("ebnf", "word ::= [a-z]+ ([0-4] | [5-9])*"), "equivalent");
    let result = verdict(old, ("ebnf", "word ::= [a-z]+ [0-8]*"), "different");
    assert_eq!((&result["witness"]["tokens"][1], &result["shortest"]), (&json!("9"), &json!(true)));
}

#[test]
fn tokens_and_characters_are_compared_as_text() {
    let tokens = ("cfg", "S -> ( S ) | n\n%token n /[0-9]+/");
    diff(tokens, ("ebnf", "s ::= '(' s ')' | [0-9]+"), &[])
        .exits(0)
        .prints("same-up-to")
        .prints("left aside");
    assert_eq!(
        verdict(tokens, ("ebnf", "s ::= '(' s ')' | [0-9]"), "different")["witness"]["text"],
        "00"
    );
    // The longest match reads `12` as one token, so that text is no sentence of two.
    verdict(("cfg", "S -> n n\n%token n /[0-9]+/"), ("ebnf", "s ::= [0-9]+ [0-9]+"), "different");
    diff(("y", "%token N\n%%\ns: N;"), ("ebnf", "s ::= [0-9]"), &[])
        .exits(2)
        .notes("no spelling for N");
}

#[test]
fn a_revision_is_read_from_git() {
    if !has_tool("git") {
        return;
    }
    let folder = Folder::with("src/g.cfg", SUMS);
    folder.write("P.g4", "parser grammar P; options { tokenVocab = L; } s: N EOF;");
    folder.write("L.g4", "lexer grammar L; N: [0-9]+;");
    #[cfg(unix)]
    for (link, target) in [("link.cfg", "src/g.cfg"), ("out.cfg", "../g.cfg")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    for args in ["init -q", "add .", "-c user.name=t -c user.email=t@example.org commit -qm first"]
    {
        let git = std::process::Command::new("git")
            .args(args.split(' '))
            .current_dir(folder.path())
            .status();
        assert!(git.unwrap().success());
    }
    if cfg!(unix) {
        folder.run(&["diff", "HEAD:link.cfg", "link.cfg"]).exits(0).prints("equivalent");
        folder.run(&["diff", "HEAD:out.cfg", "link.cfg"]).exits(2).notes("symbolic link");
    }
    folder.write("src/g.cfg", format!("{SUMS}T -> - T"));
    folder.write("L.g4", "lexer grammar L; N: [0-9];");
    folder.run(&["diff", "HEAD:src/g.cfg", "src/g.cfg"]).exits(1).prints("+ src/g.cfg:3: T → - T");
    folder.run(&["diff", "HEAD:P.g4", "P.g4"]).exits(1).prints("token patterns");
    folder.run(&["diff", "HEAD:none.cfg", "src/g.cfg"]).exits(2).notes("cannot read HEAD:none.cfg");
}

#[test]
fn huge_sentences_and_long_chains_end_with_an_answer() {
    let doubling = |last: &str| {
        (0..80).map(|at| format!("A{at} -> A{0} A{0}\n", at + 1)).collect::<String>()
            + "A80 -> "
            + last
    };
    verdict(("cfg", &doubling("x")), ("cfg", &doubling("x").replace('A', "B")), "equivalent");
    diff(("cfg", &doubling("x")), ("cfg", &doubling("y")), &[]).exits(2).notes("--max-sentence");
    let chain = |last: &str| {
        (0..5000).map(|at| format!("A{at} -> x A{}\n", at + 1)).collect::<String>()
            + "A5000 -> "
            + last
    };
    verdict(("cfg", &chain("x")), ("cfg", &chain("x").replace('A', "B")), "equivalent");
    verdict(("cfg", &chain("x")), ("cfg", &chain("y")), "different");
}

#[test]
fn error_rules_do_not_stand_in_the_way_of_a_proof() {
    let old = "%left '+'\n%%\ne: e '+' e | 'n' | '(' e ')' | '(' error ')';";
    let new = old.replace("'n'", "'n' { $$ = 1; }");
    assert_eq!(verdict(("y", old), ("y", &new), "equivalent")["parsers"], "identical");
    verdict(("y", old), ("y", &new.replace("left", "right")), "regrouped");
}

#[test]
fn a_literal_is_not_the_token_that_has_its_text_for_a_name() {
    let named = ("g4", "grammar old; s: ALL A; A: 'a'; ALL: 'A'; WS: [ \\t\\r\\n]+ -> skip;");
    let literal = ("cfg", "S -> 'A' 'a'");
    verdict(named, literal, "equivalent");
    verdict(("cfg", "S -> 'a' 'A'"), ("g4", &named.1.replace("old", "new")), "different");
}
