//! `--allow gains` and `--rename`.

use super::{diff_antlr, diff_files};

const WORDS: &str = "ID:[a-z]+; WS:' ' -> skip;";

#[test]
fn only_losses_fail_the_gate() {
    let rules = format!("s:e EOF; e:e '*' e | e '+' e | '(' e ')' | id; id:ID; {WORDS}");
    for (replacement, code, losses, gains) in [
        (("'(' e ')'", "'(' e? ')'"), 0, "none-proved", "found"),
        (
            ("'(' e ')'", "'(' list ')' | id; list:e (',' e)* | '!'; x:'?'"),
            0,
            "none-proved",
            "found",
        ),
        (("| id;", "| id | id '+=' e;"), 0, "none-proved", "found"),
        (("| id; id:ID", "| id | 'not' '!'; id:ID|'not'"), 0, "none-proved", "found"),
        // The new keyword is no longer a name.
        (("| id;", "| id | 'not' '!';"), 1, "found", "found"),
        (("| '(' e ')'", ""), 1, "found", "none-proved"),
        (("e '*' e | e '+' e", "e '+' e | e '*' e | '!'"), 1, "none-proved", "found"),
        (("| id;", "| {p()}? id | '!';"), 2, "none-found", "found"),
    ] {
        let result =
            diff_antlr(&rules, replacement, &["--json", "--allow", "gains"]).exits(code).json();
        assert_eq!([&result["losses"], &result["gains"]], [losses, gains], "{replacement:?}");
    }
}

#[test]
fn a_rule_that_is_added_to_yacc_may_take_sentences_away() {
    let old = "%left '+'\n%%\ns: e | k 'x' 'y';\nk: %empty;\ne: e '+' e | 'n';";
    for (added, code, losses) in [("'m'", 0, "none-proved"), ("'x' 'z'", 1, "found")] {
        let new = old.replace("'n'", &format!("'n' | {added}"));
        let run = diff_files(&[("g.y", old, &new)], &["--json", "--allow", "gains"]).exits(code);
        assert_eq!(run.json()["losses"], losses, "{added}");
    }
}

#[test]
fn tokens_are_paired_on_request() {
    let files = [("g.y", "%token REF X\n%%\ns: REF X '=';", "%token REF_P X\n%%\ns: REF_P X '=';")];
    diff_files(&files, &[]).exits(1).prints("pass --rename REF=REF_P");
    diff_files(&files, &["--rename", "REF=REF_P"]).exits(0).prints("equivalent");
    diff_files(&files, &["--rename", "REF=REF_P", "--rename", "'='='='"]).exits(0);
    diff_files(&files, &["--rename", "REFF=REF_P"]).exits(2).notes("did you mean `REF`?");
    diff_files(&files, &["--rename", "REF"]).exits(2).notes("old name and its new one");
}
