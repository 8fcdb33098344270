//! The result of `check` on one grammar.

mod checked;
mod finding;
mod json;
mod peg;

use std::fmt::Write;

pub use checked::{Checked, Detail, Misfiled};
pub use finding::{explain, verdicts};
pub use peg::CheckedPeg;

use super::grid::{Format, Grid};
use super::{BAD, GOOD, STRONG};
use crate::base::wording::{count, printable, some_of, thousands};
use crate::check::{Coverage, Fault, ParserId, Stage};
use crate::grammar::RuleId;
use crate::parser::{Kind, TableParser};

fn percent(coverage: Coverage) -> String {
    // Rounded down, so that 100% means all.
    format!("{}%", (100 * coverage.used).checked_div(coverage.all).unwrap_or(0))
}

impl Checked {
    pub fn is_failure(&self, fault: Fault) -> bool {
        fault.is_disagreement() || (self.denies_lost && matches!(fault, Fault::Lost(_)))
    }

    pub fn fails(&self) -> bool {
        !self.conflicts.is_empty()
            || !self.misfiled.is_empty()
            || self.outcome.findings.iter().any(|finding| self.is_failure(finding.fault))
    }

    pub fn ran(&self) -> usize {
        self.outcome.valid + self.outcome.invalid + self.unlexed
    }

    fn classes(&self) -> String {
        let members: Vec<_> = Kind::ALL
            .into_iter()
            .filter(|&kind| self.class(kind) == Some(true))
            .map(|kind| kind.to_string())
            .collect();
        if members.is_empty() { "none".to_owned() } else { members.join(" ") }
    }

    /// The class, for the kinds that the check was asked to run.
    fn class(&self, kind: Kind) -> Option<bool> {
        let asked = self.parser_set.machine(kind).is_some()
            || self.parser_set.skipped.iter().any(|&(skipped, _)| skipped == kind);
        asked.then(|| self.parser_set.tables.class(kind)).flatten()
    }

    pub fn text(&self, detail: Detail) -> String {
        if detail == Detail::Failures && !self.fails() {
            return String::new();
        }
        let (cfg, mut out) = (self.parser_set.tables.cfg(), String::new());
        let sizes = format!(
            "{}, {}",
            count(cfg.rule_count(), "rule"),
            count(cfg.alphabet().count(), "terminal")
        );
        _ = writeln!(out, "{STRONG}{}{STRONG:#}: {sizes}\n", printable(&self.name));
        for line in self.parsers().render(Format::Text).lines() {
            _ = writeln!(out, "  {line}");
        }
        _ = writeln!(out, "\n  cases  {}\n  rules  {}\n", self.cases(), self.rules());
        out += &finding::all(self, detail);
        _ = writeln!(
            out,
            "{}{}",
            self.verdict(),
            if detail == Detail::Summary { "" } else { "\n" }
        );
        out
    }

    fn parsers(&self) -> Grid {
        let mut grid =
            Grid::new(["parser", "in class", "states", "conflicts", "cells run", "cases lost"]);
        let class = |kind| {
            self.class(kind).map_or("?", |member| if member { "yes" } else { "no" }).to_owned()
        };
        for (who, conflicts) in self.parser_set.parsers() {
            let mut row = vec![
                who.to_string(),
                String::new(),
                String::new(),
                thousands(conflicts),
                String::new(),
                String::new(),
            ];
            match who {
                ParserId::Table(kind) => {
                    row[1] = class(kind);
                    if let Some(TableParser::Lr(_, table)) = self.parser_set.machine(kind) {
                        row[2] = thousands(table.automaton().state_count());
                    }
                    row[4] = self
                        .outcome
                        .cells
                        .iter()
                        .find(|&&(of, _)| of == kind)
                        .map_or(String::new(), |&(_, cells)| percent(cells));
                    row[5] = thousands(self.outcome.lost.get(&who).copied().unwrap_or(0));
                }
                ParserId::Compact(_) => {
                    row[2] = self
                        .parser_set
                        .compact
                        .iter()
                        .map(|(compact, _)| thousands(compact.states().count()))
                        .collect()
                }
                ParserId::Transformed | ParserId::Earley => {}
            }
            grid.rows.push(row);
        }
        for &(kind, _) in &self.parser_set.skipped {
            grid.rows.push(vec![
                kind.to_string(),
                class(kind),
                "skipped".to_owned(),
                String::new(),
                String::new(),
                String::new(),
            ]);
        }
        grid
    }

    fn cases(&self) -> String {
        let outcome = &self.outcome;
        let part = |stage: Stage| {
            let number = outcome.stages[stage as usize]
                + if stage == Stage::Corpus { self.unlexed } else { 0 };
            let what = match (stage, outcome.short_length) {
                (Stage::Corpus, _) => "from the corpus".to_owned(),
                (Stage::Short, Some(length)) => {
                    format!("short (all up to {})", count(length, "token"))
                }
                (Stage::Short, None) => "short".to_owned(),
                (Stage::Cover, _) => "covering".to_owned(),
                (Stage::Aimed, _) => "aimed".to_owned(),
                (Stage::Random, _) => "random".to_owned(),
                (Stage::NearMiss, _) => "near misses".to_owned(),
            };
            (number > 0).then(|| format!("{} {what}", thousands(number)))
        };
        let parts: Vec<_> = Stage::ALL.into_iter().filter_map(part).collect();
        format!(
            "{} valid, {} invalid\n         {}",
            thousands(outcome.valid),
            thousands(outcome.invalid + self.unlexed),
            parts.join(", ")
        )
    }

    fn rules(&self) -> String {
        let (cfg, coverage) = (self.parser_set.tables.cfg(), self.outcome.rule_coverage());
        let mut text = format!(
            "{} of {} used ({})",
            thousands(coverage.used),
            thousands(coverage.all),
            percent(coverage)
        );
        if coverage.all < cfg.rule_count() {
            _ = write!(text, ", and {} in no sentence", thousands(cfg.rule_count() - coverage.all));
        }
        if coverage.used < coverage.all {
            let place = |rule: RuleId| {
                format!(
                    "{}{}",
                    cfg[cfg[rule].head].label,
                    cfg[rule]
                        .span
                        .iter()
                        .map(|span| format!(" (line {})", span.line()))
                        .collect::<String>()
                )
            };
            _ = write!(text, "; not {}", some_of(self.outcome.unused_rules().map(place), ", ", 3));
        }
        text
    }

    fn losers(&self) -> Vec<String> {
        self.outcome.lost.keys().map(ParserId::to_string).collect()
    }

    fn verdict(&self) -> String {
        let findings = |wanted: fn(Fault) -> bool| {
            self.outcome.findings.iter().filter(|finding| wanted(finding.fault)).count()
        };
        let disagreements = findings(Fault::is_disagreement) + self.misfiled.len();
        let lost = findings(|fault| matches!(fault, Fault::Lost(_)));
        if self.ran() == 0 {
            return format!("{BAD}NOT CHECKED{BAD:#}: no case ran");
        }
        if self.fails() {
            let reasons = [
                (disagreements > 0).then(|| count(disagreements, "disagreement")),
                (self.denies_lost && lost > 0)
                    .then(|| format!("sentences lost by {}", self.losers().join(", "))),
                (!self.conflicts.is_empty()).then(|| {
                    let unlike = match self.parser_set.tables.cfg().ignored().expected {
                        Some(_) => " unlike `%expect`",
                        None => "",
                    };
                    format!(
                        "conflicts{unlike} in {} (--parser picks which count)",
                        some_of(self.conflicts.iter().map(|(kind, _)| kind.to_string()), ", ", 5)
                    )
                }),
            ];
            return format!(
                "{BAD}FAILED{BAD:#}: {}",
                reasons.into_iter().flatten().collect::<Vec<_>>().join("; ")
            );
        }
        let mut caveat = if lost > 0 {
            format!(
                "; conflicts lose sentences in {} (--deny lost fails on that)",
                self.losers().join(", ")
            )
        } else {
            String::new()
        };
        if self.denies_conflicts
            && self.parser_set.checked_tables.iter().any(|it| it.machine.conflicts() > 0)
        {
            caveat.insert_str(0, "; the conflicts are those of `%expect`");
        }
        format!("{GOOD}ok{GOOD:#}: no disagreement in {}{caveat}", count(self.ran(), "case"))
    }
}

/// A table with a row for each grammar of a run.
pub fn overview() -> Grid {
    Grid::new(["grammar", "", "classes", "cases", "rules", "cells", "loses sentences"])
}

/// `None` for a grammar that could not be checked.
pub fn overview_row(name: &str, checked: Option<&Checked>) -> Vec<String> {
    let Some(checked) = checked else {
        return [name, "NOT CHECKED", "", "", "", "", ""].map(str::to_owned).to_vec();
    };
    let cells = checked.outcome.cells.iter().fold(Coverage::default(), |sum, (_, more)| Coverage {
        used: sum.used + more.used,
        all: sum.all + more.all,
    });
    let status = if checked.fails() { "FAILED" } else { "ok" };
    vec![
        name.to_owned(),
        status.to_owned(),
        checked.classes(),
        thousands(checked.ran()),
        percent(checked.outcome.rule_coverage()),
        percent(cells),
        checked.losers().join(" "),
    ]
}
