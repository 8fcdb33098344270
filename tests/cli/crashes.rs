//! Crashes that end in an exit code.
#![cfg(unix)]

use std::process::Command;

use super::found;
use crate::common::{Folder, Run, has_tool};

const PARENS: &str = "S -> ( S ) | x\n%skip none";
/// It is right on every sentence, and calls `fail` on anything else.
const C_PARSER: &str = "
int main(void) {
    int c, depth = 0;
    while ((c = getchar()) == '(') depth++;
    if (c != 'x') return fail();
    while (depth--) if (getchar() != ')') return fail();
    return getchar() == EOF ? 0 : fail();
}";
const PYTHON_PARSER: &str = r#"
import sys
class ParseError(Exception): pass
t = sys.stdin.buffer.read().decode() + sys.argv[1]
def s(i):
    if t[i] == "x": return i + 1
    if t[i] != "(": raise ParseError(i)
    i = s(i + 1)
    if t[i] != ")": raise ParseError(i)
    return i + 1
if s(0) != len(t) - len(sys.argv[1]): raise ParseError(0)
"#;

fn test(folder: &Folder, options: &[&str], command: &[&str]) -> Run {
    folder.run(
        &[
            &["test", "g.cfg", "--json", "--cases", "30", "--max-length", "9"],
            options,
            &["--"],
            command,
        ]
        .concat(),
    )
}

#[test]
fn a_sanitizers_report_and_a_signal_behind_a_shell_are_crashes() {
    if !has_tool("cc") {
        return;
    }
    for (fail, flag, command) in [
        (
            "char *m = malloc(4); strcpy(m, \"syntax error\"); fputs(m, stderr); return 1;",
            "-fsanitize=address",
            &["./p"][..],
        ),
        ("return *(volatile int *)0;", "-O0", &["sh", "-c", "./p; exit $?"]),
    ] {
        let folder = Folder::with("g.cfg", PARENS);
        let headers = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>";
        folder.write("p.c", format!("{headers}\nstatic int fail(void) {{ {fail} }}{C_PARSER}"));
        assert!(
            Command::new("cc")
                .args(["-w", flag, "p.c", "-o", "p"])
                .current_dir(folder.path())
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(found(&test(&folder, &[], command).exits(1), "crash"), [""]);
        folder.write("bad", "((((y");
        let shrunk = folder
            .run(&[&["shrink", "g.cfg", "bad", "--json", "--"], command].concat())
            .exits(0)
            .json();
        assert_eq!((&shrunk["kind"], &shrunk["sentence"]["text"]), (&"crash".into(), &"".into()));
    }
}

#[test]
fn a_runtimes_fault_is_a_crash_and_a_programs_own_exception_is_counted() {
    if !has_tool("python3") {
        return;
    }
    let folder = Folder::with("g.cfg", PARENS);
    folder.write("p.py", PYTHON_PARSER);
    // With a mark after the text, no index runs out of range.
    let sound = test(&folder, &[], &["python3", "-S", "p.py", "$"]).exits(0).json();
    assert_eq!(sound["exceptions"]["ParseError"], sound["invalid"]);
    assert!(
        found(&test(&folder, &[], &["python3", "-S", "p.py", ""]).exits(1), "crash")
            .contains(&String::new())
    );
    let folder = Folder::with("g.cfg", PARENS);
    let command = ["sh", "-c", "grep -qxE '[(]*x[)]*' && exit; echo BUG; exit 1"];
    assert_eq!(
        found(&test(&folder, &["--crash-pattern", "^BUG"], &command).exits(1), "crash"),
        [""]
    );
}
