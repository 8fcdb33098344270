//! Runs the binary as a user would.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

/// The sentences that sampling alone draws from each side.
const SAMPLES: &str = "1000";

pub fn sentential(args: &[&str], files: &[&Path]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sentential"));
    command.args(["--jobs", "1"]).args(args).args(files).output().expect("the binary runs")
}

pub fn objects(output: &Output) -> Vec<Value> {
    let lines = String::from_utf8_lossy(&output.stdout).into_owned();
    lines.lines().map(|line| serde_json::from_str(line).expect("a JSON line")).collect()
}

pub fn tokens(sentence: &Value) -> String {
    let names = sentence["tokens"].as_array().expect("a sentence").iter().filter_map(Value::as_str);
    Vec::from_iter(names).join(" ")
}

/// Whether Earley accepts every one of these sentences. An unknown token counts as a refusal.
pub fn accepts_all(grammar: &Path, sentences: &[String]) -> bool {
    let input = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sentences.txt");
    std::fs::write(&input, sentences.iter().map(|line| format!("{line}\n")).collect::<String>())
        .expect("a scratch file");
    let args = ["parse", "--tokens", "--lines", "--parser", "earley", "--json"];
    let verdicts = objects(&sentential(&args, &[grammar, &input]));
    verdicts.len() == sentences.len() && verdicts.iter().all(|verdict| verdict["accepted"] == true)
}

pub fn samples(grammar: &Path) -> Vec<String> {
    objects(&sentential(&["generate", "--json", "-n", SAMPLES], &[grammar]))
        .iter()
        .map(tokens)
        .collect()
}

/// The result of `diff --rules-only`.
pub fn diff(old: &Path, new: &Path) -> Value {
    objects(&sentential(&["diff", "--rules-only", "--json"], &[old, new])).remove(0)
}
