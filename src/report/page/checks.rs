//! What a run of `check` found, and the rules that it covered.

use indexmap::IndexSet;

use super::Page;
use super::grammar::MOST_ROWS;
use super::html::{aside, scroller, text};
use crate::base::id::Id;
use crate::base::wording::{count, thousands};
use crate::check::{Fault, Finding, Outcome, ParserId};
use crate::grammar::{Dialect, RuleId};
use crate::report::check::{explain, verdicts};
use crate::report::sentence::{self, show_text};

/// With more rules than this, only those that no case used are listed.
const MOST_LISTED: usize = 150;

impl Page<'_> {
    /// The author of a yacc file has no use for what the other tables lose.
    fn telling<'a>(&self, outcome: &'a Outcome) -> Vec<&'a Finding> {
        let own = ParserId::Table(self.machine.kind());
        let is_course = self.tables().cfg().dialect() == Dialect::Plain;
        let matters =
            |finding: &&Finding| is_course || finding.who == own || finding.fault.is_disagreement();
        outcome.findings.iter().filter(matters).collect()
    }

    /// A tone, a word, and the grounds for it.
    pub(super) fn check_verdict(&self) -> (&'static str, &'static str, String) {
        let outcome = match self.outcome {
            Ok(outcome) if outcome.valid + outcome.invalid > 0 => outcome,
            Ok(_) => return ("bad", "Nothing was checked", "no case ran".to_owned()),
            Err(error) => return ("bad", "Nothing was checked", error.message.clone()),
        };
        let cases = format!(
            "{} valid and {} invalid cases",
            thousands(outcome.valid),
            thousands(outcome.invalid)
        );
        let lost = self
            .telling(outcome)
            .into_iter()
            .filter(|finding| matches!(finding.fault, Fault::Lost(_)));
        let losers: IndexSet<_> = lost.map(|finding| finding.who.to_string()).collect();
        if outcome.findings.iter().any(|finding| finding.fault.is_disagreement()) {
            ("bad", "The parsers disagree", format!("see the findings of {cases}"))
        } else if losers.is_empty() {
            ("good", "Checked", format!("no disagreement in {cases}"))
        } else {
            let names = Vec::from_iter(losers).join(", ");
            (
                "caution",
                "Checked",
                format!("no disagreement in {cases}, but sentences are lost by {names}"),
            )
        }
    }

    pub(super) fn findings(&self) -> String {
        let Ok(outcome) = self.outcome else {
            return aside(&format!("Nothing was checked: {}.", self.check_verdict().2));
        };
        let findings = self.telling(outcome);
        if findings.is_empty() {
            return "<p>None: no parser disagreed with the grammar, and this one lost no sentence.</p>\n"
                .to_owned();
        }
        let rows: String = findings.iter().map(|finding| self.finding(finding)).collect();
        let head = ["finding", "parser", "input", "why"]
            .map(|name| format!("<th scope=\"col\">{name}</th>"))
            .concat();
        scroller(
            "Findings",
            &format!(
                "<table class=\"list findings\"><thead><tr>{head}</tr></thead><tbody>\n{rows}</tbody></table>"
            ),
        ) + &aside(
            "A sentence is lost when a parser rejects it because of how a conflict was resolved.",
        )
    }

    fn finding(&self, finding: &Finding) -> String {
        let cfg = self.tables().cfg();
        let (tone, word) = match finding.fault {
            Fault::Lost(_) => ("caution", "lost"),
            Fault::Intended(_) => ("good", "refused on purpose"),
            _ => ("bad", "disagreement"),
        };
        let why =
            explain(self.parser_set, finding).unwrap_or_else(|| verdicts(cfg, finding).join("; "));
        format!(
            "<tr><td class=\"{tone}\"><strong>{word}</strong></td><td>{}</td><td><code>{}</code></td><td>{}</td></tr>\n",
            text(&finding.who.to_string()),
            text(&show_text(&sentence::text(cfg, self.texts, &finding.tokens))),
            text(&why),
        )
    }

    pub(super) fn coverage(&self) -> String {
        let Ok(outcome) = self.outcome else { return String::new() };
        let (coverage, is_short) = (outcome.rule_coverage(), outcome.rules.len() <= MOST_LISTED);
        let row = |(at, used): (usize, &Option<bool>)| {
            let (tone, word) = match used {
                Some(true) => ("good", "✓ used"),
                Some(false) => ("bad", "✗ not used"),
                None => ("caution", "in no sentence"),
            };
            let (rule, number) = (self.rule(RuleId::new(at)), at + 1);
            format!(
                "<tr><th scope=\"row\">{number}</th><td>{rule}</td><td class=\"{tone}\"><strong>{word}</strong></td></tr>\n"
            )
        };
        let listed =
            outcome.rules.iter().enumerate().filter(|&(_, &used)| is_short || used != Some(true));
        let rows: String = listed.take(MOST_ROWS).map(row).collect();
        let others = if is_short || rows.is_empty() {
            ""
        } else {
            " The others, and those that no sentence can use:"
        };
        format!(
            "<p><meter max=\"{}\" value=\"{}\"></meter> The valid cases used {} of {}.{others}</p>\n{}",
            coverage.all,
            coverage.used,
            thousands(coverage.used),
            count(coverage.all, "rule"),
            if rows.is_empty() {
                rows
            } else {
                scroller(
                    "Coverage",
                    &format!("<table class=\"list\"><tbody>\n{rows}</tbody></table>"),
                )
            },
        )
    }
}
