//! The result of `check` on a parsing expression grammar.

use std::fmt::Write;
use std::sync::Arc;

use serde_json::{Value, json};

use super::checked::{Detail, Misfiled};
use super::finding::misfiled;
use crate::base::source::Span;
use crate::base::wording::{count, printable, some_of, thousands};
use crate::check::Stage;
use crate::check::peg::{Loss, Outcome};
use crate::grammar::peg::Operator;
use crate::grammar::{Cfg, Role, RuleId, Terminal};
use crate::parser::oracle::Validity;
use crate::report::sentence::{shell_word, show_text, spelled_json, text_json};
use crate::report::{BAD, CAUTION, GOOD, STRONG};

/// Without `--verbose`, so many losses are shown.
const MOST_SHOWN: usize = 10;
/// The most characters of an expression that are quoted.
const MOST_QUOTED: usize = 60;

pub struct CheckedPeg {
    pub name: String,
    /// `sentential parse GRAMMAR`, with the options that it was read with.
    pub command: String,
    pub cfg: Arc<Cfg>,
    pub outcome: Outcome,
    /// The plainest character of each terminal, by its index.
    pub characters: Vec<String>,
    pub denies_lost: bool,
    pub misfiled: Vec<Misfiled>,
    /// The files of the corpus. They are among the outcome's valid and invalid cases.
    pub replayed: usize,
}

impl CheckedPeg {
    pub fn ran(&self) -> usize {
        self.outcome.valid + self.outcome.invalid
    }

    fn disagreements(&self) -> usize {
        self.misfiled.len() + self.outcome.disagreements.len()
    }

    pub fn fails(&self) -> bool {
        self.disagreements() > 0 || (self.denies_lost && !self.outcome.losses.is_empty())
    }

    fn spell(&self, tokens: &[Terminal]) -> String {
        tokens.iter().map(|token| self.characters[token.0 as usize].as_str()).collect()
    }

    fn rerun(&self, tokens: &[Terminal]) -> String {
        format!("{} --input {}", self.command, shell_word(&self.spell(tokens)))
    }

    /// The rules that the matcher used, and those that a sentence can hold.
    fn coverage(&self) -> (usize, usize) {
        let rules = || self.outcome.rules.values().flatten();
        (rules().filter(|&&is_used| is_used).count(), rules().count())
    }

    fn percent_used(&self) -> String {
        let (used, all) = self.coverage();
        format!("{}%", (100 * used).checked_div(all).unwrap_or(0))
    }

    /// The written rule in which a rule stands.
    fn owner(&self, rule: RuleId) -> &str {
        let head = self.cfg[rule].head;
        &self.cfg[if let Role::Helper(owner) = self.cfg[head].role { owner } else { head }].name
    }

    fn source(&self, rule: RuleId) -> String {
        let text =
            self.cfg[rule].span.as_ref().map_or("", |span| &span.source().text()[span.range()]);
        let text = Vec::from_iter(text.lines().map(str::trim)).join(" ");
        printable(&crate::diff::cut(&text, MOST_QUOTED)).into_owned()
    }

    fn line(&self, rule: RuleId) -> usize {
        self.cfg[rule].span.as_ref().map_or(0, Span::line)
    }

    fn is_greed(&self, loss: &Loss) -> bool {
        self.cfg.operator(self.cfg[loss.rival].head) == Operator::Greedy
    }

    /// Why a sentence is lost, and what mends that.
    fn explain(&self, loss: &Loss) -> (String, &'static str) {
        let taken = match self.spell(&loss.tokens[loss.taken.clone()]) {
            taken if taken.is_empty() => "empty text".to_owned(),
            taken => format!("{taken:?}"),
        };
        let (rival, line, owner) =
            (self.source(loss.rival), self.line(loss.rival), self.owner(loss.rival));
        if self.cfg.peg().is_some_and(|peg| peg.skip == Some(self.cfg[loss.rival].head)) {
            let cause = format!(
                "{taken} is skipped as white space or a comment (line {line}), where a rule needs it"
            );
            return (cause, "make the rule that needs it atomic, or skip less");
        }
        if self.is_greed(loss) {
            let cause = format!(
                "in `{owner}`, {rival} (line {line}) takes {taken}, and never gives it back"
            );
            return (cause, "stop it with a lookahead, as in (!rest ~ item)*");
        }
        let (shadowed, own_line) = (self.source(loss.shadowed), self.line(loss.shadowed));
        let cause = format!(
            "in `{owner}`, {rival} (line {line}) matches {taken} first, so {shadowed} (line {own_line}) is not tried"
        );
        (cause, "put the later alternative first, or end the earlier one with a lookahead")
    }

    pub fn text(&self, detail: Detail) -> String {
        if detail == Detail::Failures && !self.fails() {
            return String::new();
        }
        let (name, start) = (printable(&self.name), &self.cfg[self.cfg.start()].name);
        let mut out = format!("{STRONG}{name}{STRONG:#}: a pest grammar, from `{start}`\n");
        _ = writeln!(out, "\n  cases  {}\n  rules  {}\n", self.cases(), self.rules());
        for file in &self.misfiled {
            out += &misfiled(&self.command, file);
        }
        for tokens in &self.outcome.disagreements {
            let text = show_text(&self.spell(tokens));
            _ = writeln!(
                out,
                "{BAD}disagreement{BAD:#}: the matcher contradicts a derivation of  {text}"
            );
            _ = writeln!(out, "  see     {}\n", self.rerun(tokens));
        }
        let most = if detail == Detail::Everything { usize::MAX } else { MOST_SHOWN };
        for loss in self.outcome.losses.iter().take(most) {
            out += &self.loss(loss);
        }
        if let hidden @ 1.. = self.outcome.losses.len().saturating_sub(most) {
            _ = writeln!(out, "--verbose shows {}\n", count(hidden, "further finding"));
        }
        _ = writeln!(
            out,
            "{}{}",
            self.verdict(),
            if detail == Detail::Summary { "" } else { "\n" }
        );
        out
    }

    fn loss(&self, loss: &Loss) -> String {
        let style = if self.denies_lost { BAD } else { CAUTION };
        let (text, (cause, fix)) = (show_text(&self.spell(&loss.tokens)), self.explain(loss));
        let mut out = format!("{style}lost{style:#}: pest rejects  {STRONG}{text}{STRONG:#}\n");
        _ = writeln!(out, "  cause   {cause}");
        if !self.is_greed(loss) && self.outcome.rules[loss.shadowed] == Some(false) {
            _ = writeln!(out, "          no valid case used that alternative");
        }
        if let Some(span) = &self.cfg[loss.rival].span {
            _ = writeln!(out, "  at      {}", printable(&span.to_string()));
        }
        _ = writeln!(out, "  fix     {fix}\n  see     {}\n", self.rerun(&loss.tokens));
        out
    }

    fn cases(&self) -> String {
        let outcome = &self.outcome;
        let kinds = [
            (self.replayed, "from the corpus"),
            (outcome.stages[Stage::Cover as usize], "covering"),
            (outcome.stages[Stage::Aimed as usize], "aimed"),
            (outcome.stages[Stage::Random as usize], "random"),
            (outcome.stages[Stage::NearMiss as usize], "near misses"),
        ];
        let kinds = kinds.iter().filter(|(number, _)| *number > 0);
        let kinds: Vec<_> =
            kinds.map(|(number, kind)| format!("{} {kind}", thousands(*number))).collect();
        let [valid, invalid, lost] = [outcome.valid, outcome.invalid, outcome.lost].map(thousands);
        format!(
            "{valid} valid, {invalid} invalid, of which {lost} lost\n         {}",
            kinds.join(", ")
        )
    }

    fn rules(&self) -> String {
        let (used, all) = self.coverage();
        let mut text =
            format!("{} of {} used ({})", thousands(used), thousands(all), self.percent_used());
        let unused = self.outcome.rules.iter().filter(|&(_, &is_used)| is_used == Some(false));
        let mut places: Vec<_> = unused
            .map(|(rule, _)| format!("{} (line {})", self.source(rule), self.line(rule)))
            .collect();
        places.dedup();
        if !places.is_empty() {
            _ = write!(text, "; not {}", some_of(places, ", ", 3));
        }
        text
    }

    fn verdict(&self) -> String {
        let lost = match self.outcome.losses.len() {
            0 => None,
            places => Some(format!("order or greed loses sentences in {}", count(places, "place"))),
        };
        if self.ran() == 0 {
            return format!("{BAD}NOT CHECKED{BAD:#}: no case ran");
        }
        if self.fails() {
            let disagreements = Some(self.disagreements()).filter(|&number| number > 0);
            let reasons = disagreements.map(|number| count(number, "disagreement"));
            let reasons: Vec<_> =
                reasons.into_iter().chain(lost.filter(|_| self.denies_lost)).collect();
            return format!("{BAD}FAILED{BAD:#}: {}", reasons.join("; "));
        }
        let caveat =
            lost.map_or(String::new(), |lost| format!("; {lost} (--deny lost fails on that)"));
        format!("{GOOD}ok{GOOD:#}: no disagreement in {}{caveat}", count(self.ran(), "case"))
    }

    /// Its row in the table of several grammars.
    pub fn overview_row(&self) -> Vec<String> {
        let status = if self.fails() { "FAILED" } else { "ok" };
        let loses = if self.outcome.losses.is_empty() { "" } else { "PEG" };
        [&self.name, status, "PEG", &thousands(self.ran()), &self.percent_used(), "", loses]
            .map(str::to_owned)
            .to_vec()
    }

    pub fn json(&self) -> Value {
        let (outcome, (used, all)) = (&self.outcome, self.coverage());
        let sentence = |tokens: &[Terminal]| spelled_json(&self.cfg, tokens, &self.spell(tokens));
        let mut findings = Vec::new();
        for file in &self.misfiled {
            let is_valid = file.expected == Validity::Valid;
            findings.push(json!({
                "kind": "disagreement",
                "parser": "peg",
                "sentence": text_json(&file.tokens, &file.text),
                "fault": if is_valid { "rejects-corpus-file" } else { "accepts-corpus-file" },
                "file": file.path.display().to_string(),
            }));
        }
        for tokens in &outcome.disagreements {
            findings.push(json!({
                "kind": "disagreement",
                "parser": "peg",
                "sentence": sentence(tokens),
                "fault": "contradicts-derivation",
                "command": self.rerun(tokens),
            }));
        }
        for loss in &outcome.losses {
            findings.push(json!({
                "kind": "lost",
                "parser": "peg",
                "sentence": sentence(&loss.tokens),
                "fault": if self.is_greed(loss) { "greed" } else { "order" },
                "cause": self.explain(loss).0,
                "shadowed": (!self.is_greed(loss)).then(|| self.expression_json(loss.shadowed)),
                "shadowed_by": self.expression_json(loss.rival),
                "command": self.rerun(&loss.tokens),
            }));
        }
        json!({
            "grammar": self.name,
            "passed": self.ran() > 0 && !self.fails(),
            "valid": outcome.valid,
            "invalid": outcome.invalid,
            "undecided": outcome.undecided.as_ref().map_or(0, |(_, cases)| *cases),
            "classes": {},
            "rules": { "used": used, "all": all },
            "parsers": [{ "kind": "peg", "conflicts": 0, "lost": outcome.lost, "cells": null }],
            "skipped": [],
            "findings": findings,
            "intended": [],
        })
    }

    fn expression_json(&self, rule: RuleId) -> Value {
        let span = self.cfg[rule].span.as_ref();
        json!({
            "rule": self.owner(rule),
            "text": self.source(rule),
            "file": span.map(|span| span.source().name()),
            "line": span.map(Span::line),
            "column": span.map(Span::column),
        })
    }
}
