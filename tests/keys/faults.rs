//! The keys of `corpus/keys/faults`, each of which is in a form that is easily misjudged.

use super::lines;
use crate::common::{Folder, repository};

/// The start of a file's name, and its lines with a right, a wrong and an unread claim.
type Case = (&'static str, &'static [u64], &'static [u64], &'static [u64]);

const CASES: &[Case] = &[
    ("01", &[11, 15, 18], &[10, 16], &[]),
    ("02", &[8], &[10, 11], &[]),
    ("03", &[8], &[], &[10, 11]),
    ("04", &[19], &[9, 10, 15], &[]),
    ("05", &[], &[], &[]),
    ("06", &[14], &[10], &[]),
    ("07", &[], &[10], &[]),
    ("08", &[], &[19], &[]),
    ("09", &[30], &[], &[]),
    ("10", &[11, 16, 17, 18], &[], &[]),
    ("11", &[8, 9, 13, 14, 18, 19], &[], &[]),
    ("12", &[9], &[], &[]),
    ("13", &[9], &[], &[]),
    ("14", &[7], &[], &[]),
    ("15", &[9], &[], &[]),
    ("16", &[8], &[], &[]),
    ("17", &[7], &[], &[]),
    ("18", &[11], &[], &[]),
    ("19", &[13, 14, 18], &[], &[]),
    ("20", &[8], &[], &[]),
    ("21", &[8], &[15], &[]),
    ("22", &[3, 4], &[5], &[]),
    ("23", &[7], &[14], &[]),
    ("24", &[8], &[10], &[]),
    ("25", &[6], &[], &[]),
    ("26", &[2, 6, 7], &[], &[]),
    ("27", &[6, 8, 10], &[], &[]),
    ("28", &[4, 5, 6], &[], &[]),
    ("29", &[9], &[], &[]),
    ("30", &[12], &[10, 14], &[]),
    ("31", &[5, 6, 7, 8, 9, 10, 12], &[], &[]),
    ("33", &[8, 8, 9, 9], &[], &[]),
    ("34", &[6, 7], &[], &[]),
    ("35", &[5, 8], &[], &[]),
    ("36", &[3, 4, 5, 6, 7, 8, 8], &[8, 8], &[]),
    ("37", &[2], &[9], &[]),
    ("39", &[], &[6], &[]),
    ("40", &[19], &[9, 10, 15], &[]),
];

#[test]
fn each_key_has_its_verdicts() {
    let folder = repository("corpus/keys/faults");
    let run = Folder::with("empty", "").run(&["key", "check", &folder, "--json"]);
    let files = run.json_lines();
    for &(start, right, wrong, unread) in CASES {
        let is_meant = |file: &&serde_json::Value| {
            file["file"].as_str().unwrap()[folder.len() + 1..].starts_with(start)
        };
        let file = files.iter().find(is_meant).unwrap();
        let found = ["right", "wrong", "unread"].map(|status| lines(file, status));
        assert_eq!(found, [right, wrong, unread], "{file:#}");
    }
}
