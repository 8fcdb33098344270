//! `test` against the most that the program under test can do.

use std::fs::File;
use std::process::{Command, Stdio};

use crate::support::{BINARY, command, compile, output, repository, scratch, seconds};

pub fn run() {
    batch();
    one_process_a_case();
}

/// `sentential test` on JSON, with a corpus of its own. A finding is no error here.
fn test_seconds(options: &str, program: &[&str]) -> f64 {
    let grammar = repository("grammars/json.cfg");
    seconds(|| {
        let mut test =
            command(BINARY, &format!("test --corpus bench-corpus {options}"), &[&grammar]);
        let status = test.arg("--").args(program).stdout(Stdio::null()).status();
        assert!(status.is_ok_and(|status| matches!(status.code(), Some(0 | 1))));
    })
}

/// The example server under `test`, and fed the very same cases from a file.
fn batch() {
    const CASES: usize = 400_000;
    let (server, log) = (repository("examples/batch_server.py"), scratch("requests", ""));
    let (server, log) = (server.to_string_lossy(), log.to_string_lossy());
    let options = format!("--batch --cases {CASES} --max-findings 0");
    let mut record = command(
        BINARY,
        &format!("test --corpus bench-corpus {options}"),
        &[&repository("grammars/json.cfg")],
    );
    record.args(["--", "sh", "-c", "tee \"$0\" | python3 \"$1\"", &log, &server]);
    record.output().expect("the binary runs");
    let alone = seconds(|| {
        let mut python = Command::new("python3");
        let requests = File::open(&*log).expect("the requests were recorded");
        output(python.arg(&*server).stdin(requests).stdout(Stdio::null()))
    });
    let ours = test_seconds(&format!("--batch --cases {CASES}"), &["python3", &server]);
    let rate = |time: f64| CASES as f64 / time;
    println!(
        "test --batch: {:.0} cases/s, the server alone {:.0}: {:.0}%",
        rate(ours),
        rate(alone),
        100.0 * alone / ours
    );
}

/// A program that only exits, under `test` and in a loop that only starts it and waits.
fn one_process_a_case() {
    const CASES: usize = 5000;
    let program = compile(&scratch("exits.c", "int main(void) { return 0; }"));
    let alone = seconds(|| {
        for _ in 0..CASES {
            assert!(Command::new(&program).status().is_ok_and(|status| status.success()));
        }
    });
    let ours = test_seconds(
        &format!("--only valid --jobs 1 --cases {CASES}"),
        &[&program.to_string_lossy()],
    );
    let rate = |time: f64| CASES as f64 / time;
    println!(
        "test, one process a case: {:.0} cases/s, a bare loop {:.0}: {:.0}%",
        rate(ours),
        rate(alone),
        100.0 * alone / ours
    );
}
