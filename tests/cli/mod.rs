//! The core commands, run as a user would run them.

mod batch;
mod bison;
mod causes;
mod check;
mod coverage;
mod crashes;
mod descent;
mod files;
mod fuzz_derive;
mod fuzz_init;
mod generate;
mod limits;
mod parse;
mod programs;
mod steering;
mod textbook;
mod traps;
mod yacc;

use crate::common::{Folder, Run};

/// Runs a command on a grammar, which goes in as its first argument.
fn on(name: &str, grammar: &str, command: &str, args: &[&str]) -> Run {
    Folder::with(name, grammar).run(&[&[command, name], args].concat())
}

fn cfg(grammar: &str, command: &str, args: &[&str]) -> Run {
    on("g.cfg", grammar, command, args)
}

/// The rules as they were read, separated by `; `.
fn rules(run: &Run) -> String {
    run.json()["predict"]
        .as_array()
        .unwrap()
        .iter()
        .map(|rule| rule["text"].as_str().unwrap())
        .collect::<Vec<_>>()
        .join("; ")
}

/// The texts of the findings of a kind.
fn found(run: &Run, kind: &str) -> Vec<String> {
    let findings = run.json()["findings"].as_array().unwrap().clone();
    findings
        .iter()
        .filter(|finding| finding["kind"] == kind)
        .map(|finding| finding["sentence"]["text"].as_str().unwrap().to_owned())
        .collect()
}
