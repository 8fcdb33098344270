//! What worked with the first release (format 1, commit 36bc395) works unchanged.
//!
//! `files.txt` has a hash of each grammar, corpus file and key that it shipped. `commands.jsonl` has what
//! its binary printed for them, with `…` where a value [may change](../../docs/compatibility.md).

mod program;

use serde_json::Value;

use crate::common::{Folder, has_tool, repository};

/// A folder with the files of the first release, and no later one.
fn first_files() -> Folder {
    let folder = Folder::new();
    for line in include_str!("files.txt").lines() {
        let (hash, path) = line.split_once(' ').unwrap();
        let bytes = std::fs::read(repository(path)).unwrap();
        let fnv = bytes
            .iter()
            .fold(0x811c9dc5u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x01000193));
        assert_eq!(format!("{fnv:08x}"), hash, "{path} has to stay as it was released");
        folder.write(path, bytes);
    }
    let server = "examples/batch_server.py";
    folder.write(server, std::fs::read(repository(server)).unwrap());
    folder
}

/// Whether today's value holds all that the recorded one does. Objects may gain fields, and a key may gain claims.
fn holds(today: &Value, recorded: &Value) -> bool {
    match (today, recorded) {
        (_, Value::String(text)) if text == "…" => true,
        (Value::Object(today), Value::Object(recorded)) => {
            recorded.iter().all(|(name, recorded)| match (today.get(name), recorded) {
                (Some(Value::Array(today)), Value::Array(claims)) if name == "claims" => {
                    claims.iter().all(|claim| today.iter().any(|own| holds(own, claim)))
                }
                (today, _) => today.is_some_and(|today| holds(today, recorded)),
            })
        }
        (Value::Array(today), Value::Array(recorded)) => {
            today.len() == recorded.len()
                && today.iter().zip(recorded).all(|(own, other)| holds(own, other))
        }
        _ => today == recorded,
    }
}

#[test]
fn commands_give_the_recorded_exit_codes_and_json() {
    for line in include_str!("commands.jsonl").lines() {
        let recorded: Value = serde_json::from_str(line).unwrap();
        let command = format!("--json {}", recorded["args"].as_str().unwrap());
        if command.contains(" -- ") && !(cfg!(unix) && has_tool("python3")) {
            continue;
        }
        let run = first_files().run(&command.split(' ').collect::<Vec<_>>());
        let today = Value::from(run.json_lines());
        assert_eq!(run.code, recorded["exit"], "{command}\n{}", run.stderr);
        assert!(holds(&today, &recorded["prints"]), "{command}\n{today}\n{}", recorded["prints"]);
    }
}
