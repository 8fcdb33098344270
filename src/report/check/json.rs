//! `check --json`.

use serde_json::{Map, Value, json};

use super::checked::Checked;
use super::finding;
use crate::check::{Fault, ParserId};
use crate::parser::oracle::Validity;
use crate::parser::{Kind, Verdict};
use crate::report::sentence;

impl Checked {
    pub fn json(&self) -> Value {
        let (cfg, outcome) = (self.parser_set.tables.cfg(), &self.outcome);
        let (mut findings, mut intended) = (Vec::new(), Vec::new());
        for file in &self.misfiled {
            findings.push(json!({
                "kind": "disagreement",
                "parser": ParserId::Earley.key(),
                "sentence": sentence::text_json(&file.tokens, &file.text),
                "fault": if file.expected == Validity::Valid { "rejects-corpus-file" } else { "accepts-corpus-file" },
                "file": file.path.display().to_string(),
            }));
        }
        for at in 0..outcome.findings.len() {
            let list = if matches!(outcome.findings[at].fault, Fault::Intended(_)) {
                &mut intended
            } else {
                &mut findings
            };
            list.push(self.finding_json(at));
        }
        for (kind, example) in &self.conflicts {
            let sentence = example.as_ref().map(|tokens| sentence::json(cfg, &self.texts, tokens));
            findings
                .push(json!({ "kind": "conflicts", "parser": kind.key(), "sentence": sentence }));
        }
        let parser = |(who, conflicts): (ParserId, usize)| {
            let cells = outcome
                .cells
                .iter()
                .find(|&&(kind, _)| who == ParserId::Table(kind))
                .map(|(_, cells)| json!({ "used": cells.used, "all": cells.all }));
            json!({ "kind": who.key(), "conflicts": conflicts, "lost": outcome.lost.get(&who).unwrap_or(&0), "cells": cells })
        };
        let rules = outcome.rule_coverage();
        json!({
            "grammar": self.name,
            "passed": self.ran() > 0 && !self.fails(),
            "valid": outcome.valid,
            "invalid": outcome.invalid + self.unlexed,
            "undecided": outcome.undecided,
            "classes": Kind::ALL.into_iter().map(|kind| (kind.key(), self.class(kind))).collect::<Value>(),
            "rules": { "used": rules.used, "all": rules.all },
            "parsers": self.parser_set.parsers().into_iter().map(parser).collect::<Value>(),
            "skipped": self.parser_set.skipped.iter().map(|(kind, _)| kind.key()).collect::<Value>(),
            "findings": findings,
            "intended": intended,
        })
    }

    fn finding_json(&self, at: usize) -> Value {
        let found = &self.outcome.findings[at];
        let (kind, fault) = match found.fault {
            Fault::Lost(_) => ("lost", "conflict"),
            Fault::Intended(_) => ("intended", "nonassoc"),
            Fault::AcceptsInvalid => ("disagreement", "accepts-invalid"),
            Fault::RejectsValid => ("disagreement", "rejects-valid"),
            Fault::WrongTree => ("disagreement", "wrong-tree"),
            Fault::WrongPosition => ("disagreement", "wrong-position"),
            Fault::WrongResolution => ("disagreement", "wrong-resolution"),
        };
        let verdict = |&(who, verdict): &(ParserId, Verdict)| {
            (
                who.key(),
                json!({ "accepted": verdict.accepts(), "position": verdict.position(), "loops": matches!(verdict, Verdict::Loop(_)) }),
            )
        };
        json!({
            "kind": kind,
            "parser": found.who.key(),
            "sentence": sentence::json(self.parser_set.tables.cfg(), &self.texts, &found.tokens),
            "fault": fault,
            "cause": finding::explain(&self.parser_set, found),
            "verdicts": found.verdicts.iter().map(verdict).collect::<Map<_, _>>(),
            "command": finding::command(self, found.who, &found.tokens),
            "file": self.saved[at].as_ref().map(|path| path.display().to_string()),
        })
    }
}
