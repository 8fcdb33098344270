//! How much of a grammar a run has reached, and what a yacc file's own parser is held to.

use std::process::Command;

use serde_json::json;

use crate::common::{Folder, has_tool};

const STATEMENTS: &str = "%token SELECT FROM ID\n%%\nstmts: stmt | stmts ';' stmt ;\n\
                          stmt: %empty | SELECT ID | SELECT ID FROM ID | SELECT '*' FROM ID ;";
const SCANNER: &str = "%%\n[a-z]+ { int k = keyword(yytext); if (k) return k; return ID; }\n[;*] return yytext[0];\n[ \\t\\r\\n]+ ;\n";

#[test]
fn a_run_that_reaches_few_rules_is_no_pass() {
    if !has_tool("python3") {
        return;
    }
    let judge = r"def judge(t): return 'accept' if re.fullmatch(r'[; \t\r\n]*', t) else 'reject'";
    let test = |grammar: &str, args: &[&str]| {
        let folder = Folder::with("g.y", grammar);
        folder.write("g.l", SCANNER);
        folder.write("words.h", "{\"select\", SELECT},\n{\"from\", FROM},\n");
        folder.serve("g.y", judge, &[&["--lexicon", "g.l", "--cases", "300"], args].concat())
    };
    assert_eq!(
        test(STATEMENTS, &[]).exits(0).json()["rules"],
        json!({ "all": 6, "spellable": 3, "accepted": 3 })
    );
    let floored =
        test(STATEMENTS, &["--min-rules", "80"]).exits(2).notes("used 3 of 6 rules (50%)").json();
    assert!(floored["unused_reason"].as_str().unwrap().contains("no spelling"));
    assert_ne!(floored["warnings"], json!([]));
    let larger = STATEMENTS.replace("%empty", "%empty | FROM");
    test(&larger, &[]).exits(2).notes("only 3 of 7 rules (42%) can be spelled");
    test(&larger, &["--min-rules", "40"]).exits(0);
    test(STATEMENTS, &["--lexicon", "words.h"]).exits(1);
}

#[test]
fn parse_names_the_rules_that_no_input_uses() {
    let folder = Folder::with("g.cfg", "S -> a S\nS -> b\nS -> c\nS -> d");
    let args = ["parse", "g.cfg", "--coverage", "-i", "a b", "-i", "d", "-i", "c c"];
    folder.run(&args).exits(1).prints("line 3: S → c").prints("used 3 of 4 (75%)");
    let last = folder.run(&[&args[..], &["--json"]].concat()).json_lines().pop().unwrap();
    assert_eq!((&last["rules"]["accepted"], &last["unused"][0]["rule"]), (&json!(3), &json!(3)));
}

#[test]
fn bisons_parser_is_not_blamed_for_what_precedence_or_a_conflict_loses() {
    if !has_tool("bison") || !has_tool("cc") {
        return;
    }
    let code = "%{\n#include <stdio.h>\n\
        int yylex(void) { int c; while ((c = getchar()) == ' ' || c == 9 || c == 10 || c == 13); return c == EOF ? 0 : c ? c : 1; }\n\
        void yyerror(const char *m) { puts(m); }\n%}\n";
    for rules in [
        "%left '-'\n%precedence 't'\n%precedence 'c'\n%%\ne: 'n' | e '-' e | 't' e | 't' e 'c' e ;",
        "%%\ns: a 'x' 'y' | b 'x' 'z' | s ',' 'n' ; a: 'n' ; b: 'n' ;",
    ] {
        let folder = Folder::with(
            "g.y",
            format!("{code}{rules}\n%%\nint main(void) {{ return yyparse(); }}\n"),
        );
        for command in [&["bison", "-Wnone", "-o", "p.c", "g.y"][..], &["cc", "p.c", "-o", "p"]] {
            assert!(
                Command::new(command[0])
                    .args(&command[1..])
                    .current_dir(folder.path())
                    .status()
                    .unwrap()
                    .success()
            );
        }
        folder.run(&["test", "g.y", "--cases", "400", "--", "./p"]).exits(0);
    }
}
