//! Each printed parser is built, and held to its grammar with `test`.

use std::process::Command;

use super::cfg;
use crate::common::{Folder, has_tool, repository};

/// Names that would break a careless printer.
const AWKWARD: &str = "S' -> '\"' S' '\\\\' | '*/' self | '??/' | @ T | ε\nT -> 中 | 'a b' | int | INT | word\n%token word /[é-ü]+/";

fn hold(format: &str, file: &str, build: &[&str], run: &[&str]) {
    if !has_tool(build.first().unwrap_or(&run[0])) {
        return;
    }
    let json = std::fs::read_to_string(repository("grammars/json.cfg")).unwrap();
    for grammar in [&json, AWKWARD] {
        let folder = Folder::with("g.cfg", grammar);
        folder.write(
            file,
            folder.run(&["table", "g.cfg", "--kind", "ll1", "--format", format]).exits(0).stdout,
        );
        if let [compiler, flags @ ..] = build {
            let output =
                Command::new(compiler).args(flags).current_dir(folder.path()).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        }
        let cases = if build.is_empty() { "80" } else { "600" };
        folder
            .run(&[&["test", "g.cfg", "--timeout", "60s", "--cases", cases, "--"], run].concat())
            .exits(0);
    }
}

#[test]
fn rust() {
    hold("rust", "p.rs", &["rustc", "-Dwarnings", "p.rs"], &["./p"]);
}

#[test]
fn c() {
    hold(
        "c",
        "p.c",
        &["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "p.c", "-o", "p"],
        &["./p", "{}"],
    );
}

#[test]
fn python() {
    hold("python", "p.py", &[], &["python3", "p.py"]);
}

#[test]
fn a_grammar_that_is_not_ll1_is_refused() {
    cfg("E -> E + n | n", "table", &["--format", "c"]).exits(2).notes("not LL(1)");
}
