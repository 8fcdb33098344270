//! The result of `test`.

use std::fmt::Write;

use serde_json::{Value, json};

use super::sentence::{self, show_text};
use super::{BAD, GOOD, STRONG};
use crate::base::words::{count, printable, some_of, thousands};
use crate::oracle::Oracle;
use crate::test::{Counts, Failure, Finding, Stop};

/// A finding's file, and the command that runs the program on it.
pub struct Saved {
    pub file: String,
    pub command: String,
}

pub struct Tested {
    pub name: String,
    pub counts: Counts,
    pub findings: Vec<Finding>,
    pub saved: Vec<Option<Saved>>,
    /// `None` if the run was cut short.
    pub stop: Option<Stop>,
}

impl Tested {
    pub fn text(&self, oracle: &mut Oracle) -> String {
        let (counts, mut out) = (self.counts, String::new());
        for (finding, saved) in self.findings.iter().zip(&self.saved) {
            let text = String::from_utf8_lossy(&finding.input);
            _ = writeln!(
                out,
                "{BAD}{}{BAD:#}: {STRONG}{}{STRONG:#}",
                finding.failure,
                show_text(&text)
            );
            if finding.failure == Failure::AcceptsInvalid {
                _ = writeln!(out, "  why     {}", why_invalid(oracle, &text));
            }
            for (at, line) in excerpt(finding.response.message()).into_iter().enumerate() {
                _ = writeln!(
                    out,
                    "  {}    {}",
                    if at == 0 { "said" } else { "    " },
                    show_text(line.trim())
                );
            }
            let flaky =
                if finding.flaky { "; it passed when run again, and was not shrunk" } else { "" };
            _ = writeln!(out, "  seen    in {}{flaky}", count(finding.cases, "case"));
            saved
                .iter()
                .for_each(|saved| _ = writeln!(out, "  rerun   {}", printable(&saved.command)));
            out.push('\n');
        }
        let asides = [
            (counts.replayed > 0)
                .then(|| format!("{} from the corpus", thousands(counts.replayed))),
            (counts.other_errors > 0).then(|| {
                format!(
                    "{} ended in other errors than syntax errors",
                    thousands(counts.other_errors)
                )
            }),
            (counts.valid == 0).then(|| "so it may well reject everything".to_owned()),
            match self.stop {
                Some(Stop::Exhausted) => Some("no further text was found".to_owned()),
                Some(Stop::Hang) => Some("stopped at the hang".to_owned()),
                Some(Stop::EnoughFindings) => Some("stopped with enough findings".to_owned()),
                _ => None,
            },
        ];
        let cases = format!(
            "{} valid and {} invalid cases",
            thousands(counts.valid),
            thousands(counts.invalid)
        );
        let asides: String =
            asides.into_iter().flatten().map(|aside| format!("; {aside}")).collect();
        match self.findings.len() {
            0 => {
                out + &format!(
                    "{GOOD}ok{GOOD:#}: no disagreement with {} in {cases}{asides}\n",
                    printable(&self.name)
                )
            }
            found => {
                out + &format!(
                    "{BAD}FAILED{BAD:#}: {} from {} among {cases}{asides}\n",
                    count(found, "finding"),
                    count(counts.failed, "failure")
                )
            }
        }
    }

    pub fn json(&self, oracle: &mut Oracle) -> Value {
        let cfg = oracle.cfg().clone();
        let finding = |(finding, saved): (&Finding, &Option<Saved>)| {
            json!({
                "kind": finding.failure.to_string(),
                "sentence": sentence::text_json(&cfg, &mut oracle.lexer, &String::from_utf8_lossy(&finding.input)),
                "output": finding.response.message(),
                "cases": finding.cases,
                "flaky": finding.flaky,
                "file": saved.as_ref().map(|saved| &saved.file),
                "command": saved.as_ref().map(|saved| &saved.command),
            })
        };
        json!({
            "grammar": self.name,
            "valid": self.counts.valid,
            "invalid": self.counts.invalid,
            "replayed": self.counts.replayed,
            "other_errors": self.counts.other_errors,
            "failures": self.counts.failed,
            "findings": self.findings.iter().zip(&self.saved).map(finding).collect::<Value>(),
        })
    }
}

/// The first line of some output and its last two, which is where the reason mostly stands.
fn excerpt(output: &str) -> Vec<&str> {
    let mut lines: Vec<_> = output
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.contains("RUST_BACKTRACE"))
        .collect();
    if lines.len() > 4 {
        lines.splice(2..lines.len() - 1, ["…"]);
    }
    lines
}

/// Where and why the grammar rejects a text.
fn why_invalid(oracle: &mut Oracle, text: &str) -> String {
    let (lexed, cfg) = (oracle.lexer.lex(text), oracle.cfg().clone());
    let at = oracle.first_error(&lexed.tokens);
    let expected = oracle.earley.expected(&lexed.tokens[..at]).unwrap_or_default();
    let expected = some_of(
        expected.iter().map(|&token| {
            if token == crate::grammar::Terminal::END { "the end" } else { &cfg[token].label }
        }),
        " ",
        12,
    );
    let column = |offset: usize| text[..offset].chars().count() + 1;
    match (lexed.ranges.get(at), lexed.error) {
        (Some(range), _) => format!(
            "{} cannot stand at character {}; expected {expected}",
            cfg[lexed.tokens[at]].label,
            column(range.start)
        ),
        (None, Some(offset)) => format!("no token matches at character {}", column(offset)),
        (None, None) => format!("it ends too early; expected {expected}"),
    }
}
