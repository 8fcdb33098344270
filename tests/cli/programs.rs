//! `test` and `shrink`, on small shell scripts.
#![cfg(unix)]

use std::process::Command;
use std::time::Duration;

use super::found;
use crate::common::{BINARY, Folder, Run, has_tool, repository};

/// The language is `a+`, and this is a sound parser for the text in `$t`.
const SOUND: &str = r#"case "$t" in ""|*[!a]*) echo "syntax error" >&2; exit 1;; esac"#;

fn folder(faults: &str) -> Folder {
    let folder = Folder::with("g.cfg", "%skip none\nS -> a S | a");
    folder.write(
        "p.sh",
        format!("t=$(cat $1 | tr '\\n\\0' NZ)\necho \"$t\" >> log\n{faults}\n{SOUND}\n"),
    );
    folder
}

fn test(folder: &Folder, args: &[&str]) -> Run {
    let cases = if args.contains(&"--cases") { &[][..] } else { &["--cases", "100"] };
    folder.run(&[&["test", "g.cfg", "--json"], cases, args, &["--", "sh", "p.sh"]].concat())
}

#[test]
fn each_kind_of_finding_is_shrunk() {
    test(&folder(""), &[]).exits(0);
    for (fault, kind, least) in [
        (r#"case "$t" in aaa*) exit 3;; esac"#, "rejects-valid", "aaa"),
        (r#"case "$t" in "") exit 0;; esac"#, "accepts-invalid", ""),
        (r#"case "$t" in aa*) kill -SEGV $$;; esac"#, "crash", "aa"),
        (r#"case "$t" in aa*) sleep 60;; esac"#, "hang", "aa"),
    ] {
        assert_eq!(
            found(
                &test(&folder(fault), &["--timeout", if kind == "hang" { "1s" } else { "60s" }])
                    .exits(1),
                kind
            ),
            [least]
        );
    }
}

#[test]
fn findings_are_saved_and_replayed_first_and_do_not_depend_on_jobs() {
    let fault = r#"case "$t" in aaaa*) exit 1;; esac"#;
    let (one, two) = (folder(fault), folder(fault));
    assert_eq!(test(&one, &["--jobs", "1"]).stdout, test(&two, &["--jobs", "3"]).stdout);
    let replayed = test(&one, &["--cases", "0"]).exits(1);
    assert_eq!(
        (found(&replayed, "rejects-valid"), &replayed.json()["replayed"]),
        (vec!["aaaa".to_owned()], &1.into())
    );
}

#[test]
fn the_input_goes_to_a_file_where_braces_stand() {
    let folder = folder("test -f \"$1\" || exit 1");
    folder.run(&["test", "g.cfg", "--cases", "30", "--", "sh", "p.sh", "{}"]).exits(0);
}

#[test]
fn a_missing_or_refusing_command_gets_one_message() {
    for (command, message) in
        [("no-such-program", "cannot run `no-such-program`"), ("false", "rejects everything")]
    {
        let folder = folder("");
        let run = folder.run(&["test", "g.cfg", "--", command]).exits(2).notes(message);
        assert_eq!(
            (
                run.stdout.as_str(),
                run.stderr.matches("error:").count(),
                folder.path().join("corpus").exists()
            ),
            ("", 1, false)
        );
    }
}

#[test]
fn a_reject_pattern_tells_syntax_errors_from_others() {
    let folder = folder(r#"case "$t" in aa) echo "undefined name"; exit 1;; esac"#);
    assert_eq!(test(&folder, &["--reject-pattern", "syntax e"]).exits(0).json()["other_errors"], 1);
    test(&folder, &["--reject-pattern", "never said"])
        .exits(2)
        .notes("none of its errors was a syntax error");
    test(&folder, &[]).exits(1);
}

#[test]
fn shards_share_out_the_cases_and_only_picks_a_kind() {
    let inputs = |args: &[&str]| {
        let folder = folder("");
        test(&folder, args).exits(0);
        folder.read("log").lines().map(str::to_owned).collect::<Vec<_>>()
    };
    let (mut whole, mut parts) =
        (inputs(&[]), [inputs(&["--shard", "1/2"]), inputs(&["--shard", "2/2"])].concat());
    whole.sort();
    parts.sort();
    assert_eq!((whole.len(), &whole), (100, &parts));
    assert!(
        inputs(&["--only", "valid"])
            .iter()
            .all(|text| !text.is_empty() && text.chars().all(|c| c == 'a'))
    );
}

fn is_running(pid: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", pid.trim()]).output().unwrap().stdout;
    state.trim_ascii().first().is_some_and(|&state| state != b'Z')
}

fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    (0..3000).any(|_| condition() || (std::thread::sleep(Duration::from_millis(10)), false).1)
}

#[test]
fn the_whole_process_group_ends_on_a_hang_and_on_an_interrupt() {
    let script = "sleep 600 & echo $! >> pids; wait";
    let folder = folder(script);
    test(&folder, &["--timeout", "300ms"]).exits(1);
    assert!(eventually(|| !folder.read("pids").lines().any(is_running)));
    let folder = self::folder(script);
    let mut child = Command::new(BINARY)
        .args(["test", "g.cfg", "--timeout", "10m", "--", "sh", "p.sh"])
        .current_dir(folder.path())
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    assert!(eventually(
        || std::fs::read(folder.path().join("pids")).is_ok_and(|pids| !pids.is_empty())
    ));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(2));
    assert!(eventually(|| !folder.read("pids").lines().any(is_running)));
}

#[test]
fn batch_keeps_one_process_and_restarts_it_after_a_crash() {
    if !has_tool("python3") {
        return;
    }
    let server = std::fs::read_to_string(repository("examples/batch_server.py")).unwrap();
    let folder = Folder::with(
        "p.py",
        server.replace("    try:\n", "    assert b'null,null' not in data\n    try:\n"),
    );
    let run = folder
        .run(&[
            "test",
            &repository("grammars/json.cfg"),
            "--batch",
            "--json",
            "--",
            "python3",
            "p.py",
        ])
        .exits(1);
    assert_eq!(
        (found(&run, "crash"), found(&run, "accepts-invalid").iter().any(|text| text == "NaN")),
        (vec!["null,null".to_owned()], true)
    );
    folder
        .run(&["test", &repository("grammars/json.cfg"), "--batch", "--", "cat"])
        .exits(2)
        .notes("answered");
}

#[test]
fn shrink_reduces_a_file_valid_or_not_and_leaves_it_alone() {
    let folder = Folder::with("p.sh", "if grep -q 'true' $1; then kill -ABRT $$; fi");
    let shrink = |content: &[u8]| {
        folder.write("big.json", content);
        let run = folder.run(&[
            "shrink",
            &repository("grammars/json.cfg"),
            "big.json",
            "--json",
            "--",
            "sh",
            "p.sh",
            "{}",
        ]);
        assert_eq!(std::fs::read(folder.path().join("big.json")).unwrap(), content);
        run
    };
    for content in
        [&br#"{"a": [1, 2, {"b": [null, true]}], "c": 3}"#[..], b"{{ 1 true ]", b"\xff\xfe[true"]
    {
        assert_eq!(shrink(content).exits(0).json()["sentence"]["text"], "true");
    }
    shrink(b"[1]").exits(2).notes("does not fail");
}
