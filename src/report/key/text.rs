//! The verdicts on keys, for a terminal.

use anstyle::Style;

use super::file::File;
use crate::base::wording::{count, printable, thousands};
use crate::key::Status;
use crate::report::{BAD, CAUTION, GOOD};

fn style(status: Status) -> Style {
    match status {
        Status::Right => GOOD,
        Status::Wrong => BAD,
        Status::Unread => CAUTION,
    }
}

/// `12 right, 1 wrong, 0 unread`, and what `--known` adds.
fn tally(files: &[File]) -> String {
    let mut parts = Vec::new();
    for status in [Status::Right, Status::Wrong, Status::Unread] {
        let number = files.iter().map(|file| file.count_new(status)).sum();
        let style = if number > 0 { style(status) } else { Style::new() };
        parts.push(format!("{style}{} {}{style:#}", thousands(number), status.key()));
    }
    let known = files.iter().map(|file| file.comparison.accepted.len()).sum();
    if known > 0 {
        parts.push(format!("{} known", thousands(known)));
    }
    let lost = files.iter().map(|file| file.comparison.lost.len()).sum();
    if lost > 0 {
        parts.push(format!("{BAD}{} lost{BAD:#}", thousands(lost)));
    }
    parts.join(", ")
}

/// A line for each new finding, or for `all` claims, and one for the file.
pub fn text(file: &File, all: bool) -> String {
    let name = printable(&file.name);
    let mut lines = Vec::new();
    let mut add = |line: usize, style: Style, verdict: &str, message: &str| {
        let place = file.place(line).map_or(String::new(), |place| format!(" ({place})"));
        let words = printable(&format!("{message}{place}")).into_owned();
        lines.push((
            line,
            format!("{name}:{}: {style}{verdict}{style:#}: {words}\n", file.shown(line)),
        ));
    };
    for (claim, is_known) in file.claims_and_known() {
        let (verdict, message) = (claim.status.key(), file.message(&claim.message));
        if is_known && all {
            add(claim.line, Style::new(), &format!("known {verdict}"), &message);
        } else if !is_known && (all || claim.status != Status::Right) {
            add(claim.line, style(claim.status), verdict, &message);
        }
    }
    for lost in &file.comparison.lost {
        add(*lost.start(), BAD, "lost", &file.lost_message(lost));
    }
    if file.claims().is_empty() && lines.is_empty() {
        return format!("{name}: no claim found\n");
    }
    lines.sort_by_key(|&(line, _)| line);
    lines.dedup();
    let listed: String = lines.into_iter().map(|(_, text)| text).collect();
    format!("{listed}{name}: {}\n", tally(std::slice::from_ref(file)))
}

/// The last line for several files.
pub fn summary(files: &[File]) -> String {
    let among = |test: fn(&File) -> bool, what: &str| {
        let number = files.iter().filter(|file| test(file)).count();
        if number == 0 { String::new() } else { format!(", {number} {what}") }
    };
    let wrong = among(|file| file.count_new(Status::Wrong) > 0, "with mistakes");
    let empty = among(|file| file.outcome.is_ok() && file.claims().is_empty(), "without claims");
    let failed = among(|file| file.outcome.is_err(), "unreadable");
    format!("{}{wrong}{empty}{failed}: {}\n", count(files.len(), "file"), tally(files))
}
