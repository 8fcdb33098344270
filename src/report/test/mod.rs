//! The result of `test`, for people and in JSON.

mod json;
mod rules;

use std::fmt::Write;

use serde_json::Value;

pub use rules::{percent, rules_line};

use super::sentence::show_text;
use super::{BAD, CAUTION, GOOD, STRONG};
use crate::base::wording::{count, printable, some_of, thousands};
use crate::test::{Failing, Outcome, Stop};

/// A failing input, with all that is printed of it.
pub struct Shown {
    pub failing: Failing,
    /// `{"tokens": […], "text": "…"}`.
    pub sentence: Value,
    /// Why the grammar rejects it, if the parser should have.
    pub why: Option<String>,
    /// The file that holds it, unless that could not be written.
    pub file: Option<String>,
    /// A shell command that runs the program on it.
    pub command: Option<String>,
    /// 0 if they were not counted.
    pub cases: usize,
    pub flaky: bool,
}

/// A file of the known differences.
pub struct KnownFile {
    pub file: String,
    pub text: String,
    /// The failures that it explains, or `None` if it no longer happens.
    pub cases: Option<usize>,
}

/// What `--update-known` did beside its first run.
pub struct Updated {
    pub folder: String,
    pub runs: usize,
    pub cases: usize,
}

pub struct Tested<'a> {
    pub name: &'a str,
    pub outcome: &'a Outcome,
    pub findings: Vec<Shown>,
    pub unexplained: Vec<Shown>,
    pub known: Vec<KnownFile>,
    /// Too little was checked for a pass.
    pub is_incomplete: bool,
    pub updated: Option<Updated>,
}

impl Tested<'_> {
    pub fn text(&self) -> String {
        let mut out: String = self.findings.iter().map(Shown::text).collect();
        if self.outcome.unexplained > 0 && self.updated.is_none() {
            let failures = count(self.outcome.unexplained, "failure");
            _ = writeln!(
                out,
                "{BAD}unexplained{BAD:#}: {failures}, not shrunk; the shortest are saved"
            );
            for shown in self.unexplained.iter().take(3) {
                let text = show_text(&String::from_utf8_lossy(&shown.failing.input));
                _ = writeln!(out, "  {}: {text}", shown.failing.failure);
                if let Some(file) = &shown.file {
                    _ = writeln!(out, "    in {}", printable(file));
                }
            }
            out.push('\n');
        }
        for gone in self.known.iter().filter(|known| known.cases.is_none()) {
            let advice = if self.updated.is_some() {
                "now an ordinary case"
            } else {
                "--update-known takes it out"
            };
            _ = writeln!(
                out,
                "{CAUTION}no longer happens{CAUTION:#}: {STRONG}{}{STRONG:#}",
                show_text(&gone.text)
            );
            _ = writeln!(out, "  known   in {}; {advice}\n", printable(&gone.file));
        }
        _ = writeln!(out, "{}", rules_line(&self.outcome.rules));
        let exceptions = &self.outcome.counts.exceptions;
        if !exceptions.is_empty() {
            let by_type = exceptions
                .iter()
                .map(|(kind, &exits)| format!("{} {}", thousands(exits), printable(kind)));
            _ = writeln!(
                out,
                "exits by exception: {}; --crash-pattern makes one a crash",
                some_of(by_type, ", ", 8)
            );
        }
        out + &self.verdict() + "\n"
    }

    fn verdict(&self) -> String {
        if let Some(Updated { folder, runs, cases }) = &self.updated {
            let new = count(self.findings.len(), "new difference");
            let cases = count(*cases, "case");
            let all = self.findings.len()
                + self.known.iter().filter(|known| known.cases.is_some()).count();
            let all = thousands(all);
            let folder = printable(folder);
            let runs = count(*runs, "run");
            return format!(
                "{GOOD}recorded{GOOD:#}: {new} from {cases} in {runs}; {folder} holds {all}"
            );
        }
        let (outcome, name) = (self.outcome, printable(self.name));
        let (valid, invalid) = (thousands(outcome.counts.valid), thousands(outcome.counts.invalid));
        let (cases, asides) = (format!("{valid} valid and {invalid} invalid cases"), self.asides());
        if outcome.has_failed() {
            let findings = count(self.findings.len(), "finding");
            let failures = count(outcome.failures(), "failure");
            return format!("{BAD}FAILED{BAD:#}: {findings} from {failures} among {cases}{asides}");
        }
        let new = if outcome.known_failures() > 0 { "new " } else { "" };
        let word = if self.is_incomplete {
            format!("{CAUTION}incomplete{CAUTION:#}")
        } else {
            format!("{GOOD}ok{GOOD:#}")
        };
        format!("{word}: no {new}disagreement with {name} in {cases}{asides}")
    }

    /// Each starts with a semicolon.
    fn asides(&self) -> String {
        let (outcome, mut out) = (self.outcome, String::new());
        for (number, words) in [
            (outcome.known_failures(), "known"),
            (outcome.unexplained, "unexplained"),
            (outcome.counts.replayed, "from the corpus"),
            (outcome.counts.other_errors, "ended in other errors than syntax errors"),
            (outcome.passed_over, "more passed over for being like a hang"),
        ] {
            if number > 0 {
                _ = write!(out, "; {} {words}", thousands(number));
            }
        }
        if outcome.counts.valid == 0 {
            out += "; so it may well reject everything";
        }
        match outcome.stop {
            Stop::Exhausted => out + "; no further text was found",
            Stop::Trouble(_) => out + "; cut short",
            _ => out,
        }
    }
}

impl Shown {
    pub fn text(&self) -> String {
        let Failing { input, failure, response, .. } = &self.failing;
        let text = show_text(&String::from_utf8_lossy(input));
        let mut out = format!("{BAD}{failure}{BAD:#}: {STRONG}{text}{STRONG:#}\n");
        if let Some(why) = &self.why {
            _ = writeln!(out, "  why     {why}");
        }
        for (at, line) in excerpt(response.message()).into_iter().enumerate() {
            _ = writeln!(
                out,
                "  {}    {}",
                if at == 0 { "said" } else { "    " },
                show_text(line.trim())
            );
        }
        let flaky = if self.flaky { "; it passed when run again, and was not shrunk" } else { "" };
        if self.cases > 0 {
            _ = writeln!(out, "  seen    in {}{flaky}", count(self.cases, "case"));
        }
        if let Some(file) = &self.file {
            _ = writeln!(out, "  saved   {}", printable(file));
        }
        if let Some(command) = &self.command {
            _ = writeln!(out, "  rerun   {}", printable(command));
        }
        out + "\n"
    }
}

/// The first two lines of some output, and the one that sums it up: mostly the last.
fn excerpt(output: &str) -> Vec<&str> {
    let is_telling =
        |line: &&str| line.contains(char::is_alphanumeric) && !line.contains("RUST_BACKTRACE");
    let mut lines: Vec<_> = output.lines().filter(is_telling).collect();
    if let Some(summary) = lines.iter().position(|line| line.starts_with("SUMMARY: ")) {
        return vec![lines[0], lines[summary]];
    }
    if lines.len() > 4 {
        lines.splice(2..lines.len() - 1, ["…"]);
    }
    lines
}
