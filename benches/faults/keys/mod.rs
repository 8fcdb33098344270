//! `key check` on public answer keys: its verdicts against labels, and the spoiled lines that it notices.

mod labels;
mod spoil;

use std::collections::HashMap;
use std::path::Path;

use regex::Regex;

use crate::binary::{objects, sentential};
use labels::{Claim, Key, Shape};

/// What one run says of a key.
struct Run {
    /// The class of each line in the page that `--report` writes.
    marks: HashMap<usize, String>,
    /// The line and the message of each wrong claim.
    wrong: Vec<(usize, String)>,
    /// Whether the exit code was 0, for all the versions that ran together.
    passes: bool,
}

impl Run {
    /// Checks some versions of a key in one run, which takes far less time than one run each.
    fn of_each(name: &str, versions: &[String]) -> Vec<Self> {
        if versions.is_empty() {
            return Vec::new();
        }
        let folder = tempfile::tempdir().expect("a scratch folder");
        let mut paths = vec![folder.path().join("report.html")];
        for (number, text) in versions.iter().enumerate() {
            paths.push(folder.path().join(format!("{number}-{name}")));
            std::fs::write(&paths[number + 1], text).expect("a scratch file");
        }
        let paths: Vec<_> = paths.iter().map(AsRef::as_ref).collect();
        let output = sentential(&["key", "check", "--json", "--report"], &paths);
        let mut runs = Vec::new();
        for file in objects(&output) {
            let claims = file["claims"].as_array().expect("claims").iter();
            let wrong = claims.filter(|claim| claim["status"] == "wrong").map(|claim| {
                (claim["line"].as_u64().expect("a line") as usize, claim["message"].to_string())
            });
            runs.push(Self {
                marks: HashMap::new(),
                wrong: wrong.collect(),
                passes: output.status.success(),
            });
        }
        let row = Regex::new(r#"<tr id="key([0-9]+)-([0-9]+)" class="([a-z]+)""#)
            .expect("a valid pattern");
        for found in row.captures_iter(&std::fs::read_to_string(paths[0]).expect("a report")) {
            let [version, line] = [1, 2].map(|at| found[at].parse::<usize>().expect("a number"));
            runs[version].marks.insert(line, found[3].to_owned());
        }
        runs
    }

    fn mark(&self, line: usize) -> &str {
        self.marks.get(&line).map_or("none", String::as_str)
    }

    /// Whether half of a claim's lines have one of some marks. For prose, one line is enough.
    fn marks_as(&self, claim: &Claim, marks: &[&str]) -> bool {
        let marked = claim.lines.iter().filter(|&&line| marks.contains(&self.mark(line))).count();
        marked > 0 && (claim.shape == Shape::Prose || 2 * marked >= claim.lines.len())
    }
}

const JUDGED: [&str; 3] = ["right", "wrong", "checked"];

/// How many of some cases had a property.
#[derive(Clone, Copy, Default)]
struct Share {
    some: usize,
    all: usize,
}

impl Share {
    fn add(&mut self, has_it: bool) {
        self.some += usize::from(has_it);
        self.all += 1;
    }

    fn print(self, what: &str) {
        let percent = 100.0 * self.some as f64 / self.all.max(1) as f64;
        println!("{what}: {} of {} ({percent:.1}%)", self.some, self.all);
    }
}

pub fn measure(folder: &Path) {
    let keys = labels::keys(folder);
    println!("{}: {} keys", folder.display(), keys.len());
    let unedited = |key: &Key| Run::of_each(key.name, &[key.lines.join("\n")]);
    let runs: Vec<_> = keys.iter().flat_map(unedited).collect();
    hold_to_labels(&keys, &runs);
    spoil_each_line(&keys, &runs);
}

fn hold_to_labels(keys: &[Key], runs: &[Run]) {
    let [mut judged, mut unread, mut true_wrong, mut passing] = [Share::default(); 4];
    for (key, run) in keys.iter().zip(runs) {
        for claim in &key.claims {
            let is_judged = run.marks_as(claim, &JUDGED);
            let is_unread = !is_judged && run.marks_as(claim, &["unread"]);
            judged.add(is_judged);
            unread.add(is_unread);
            if !is_judged {
                let fate = if is_unread { "unread" } else { "passed over" };
                println!("{}:{}: {fate}", key.name, claim.lines[0]);
            }
        }
        if !key.has_mistakes_labelled {
            continue;
        }
        for (line, message) in &run.wrong {
            let is_true = key.mistakes.iter().any(|lines| lines.contains(line));
            true_wrong.add(is_true);
            if !is_true {
                println!("{}:{line}: wrong, and not labelled so: {message}", key.name);
            }
        }
        if !key.mistakes.is_empty() {
            passing.add(run.passes);
        }
    }
    judged.print("claims judged");
    unread.print("claims listed as unread");
    if passing.all > 0 {
        true_wrong.print("wrong verdicts at a labelled mistake");
        passing.print("files with a mistake that exit 0");
    }
}

/// `SPOIL_EVERY=N` takes only every Nth line, for a quicker run.
fn spoil_each_line(keys: &[Key], runs: &[Run]) {
    let step = std::env::var("SPOIL_EVERY").map_or(1, |step| step.parse().expect("a number"));
    let [mut noticed, mut noticed_in_good_lines] = [Share::default(); 2];
    for (key, before) in keys.iter().zip(runs) {
        let mut spoils = Vec::new();
        for claim in key.claims.iter().filter(|claim| claim.shape != Shape::Prose) {
            spoils.extend(
                claim
                    .lines
                    .iter()
                    .filter_map(|&line| Some((line, spoil::spoil(key, line, claim.shape)?))),
            );
        }
        let spoils: Vec<_> = spoils.into_iter().step_by(step).collect();
        let version = |(line, spoiled): &(usize, String)| {
            let mut lines = key.lines.clone();
            lines[line - 1].clone_from(spoiled);
            lines.join("\n")
        };
        let versions: Vec<_> = spoils.iter().map(version).collect();
        for ((line, spoiled), after) in spoils.iter().zip(Run::of_each(key.name, &versions)) {
            let is_noticed = ["wrong", "unread"].contains(&after.mark(*line));
            noticed.add(is_noticed);
            if ["right", "checked"].contains(&before.mark(*line)) {
                noticed_in_good_lines.add(is_noticed);
            }
            if !is_noticed {
                let marks = format!("{} then {}", before.mark(*line), after.mark(*line));
                println!("{}:{line}: spoil missed, {marks}: {}", key.name, spoiled.trim());
            }
        }
    }
    noticed.print("spoils that end as wrong or unread at their line");
    noticed_in_good_lines.print("  of those in lines that had passed");
}
