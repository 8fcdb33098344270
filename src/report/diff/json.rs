//! A comparison in JSON.

use serde_json::{Value, json};

use super::{Report, rule_text};
use crate::diff::{Parsers, Side, Spelled, Witness};
use crate::grammar::{Derivation, RuleId};
use crate::report::sentence::{names, spelled_json};
use crate::report::tree::Tree;

impl Report<'_> {
    fn sentence_json(&self, side: Side, sentence: &Spelled) -> Value {
        let mut value = spelled_json(self.cfgs[side], &sentence.tokens, &sentence.text);
        if self.comparison.in_characters {
            value["tokens"] = sentence.text.chars().map(String::from).collect();
        }
        value
    }

    fn rule_json(&self, side: Side, rule: RuleId) -> Value {
        let (cfg, span) = (self.cfgs[side], self.cfgs[side][rule].span.as_ref());
        let (file, line) = (span.map(|span| span.source().name()), span.map(|span| span.line()));
        json!({ "side": side.name(), "file": file, "line": line, "rule": rule_text(cfg, rule) })
    }

    fn tree_json(&self, side: Side, derivation: &Derivation) -> Value {
        Tree::new(self.cfgs[side], derivation).json(self.cfgs[side], &[])
    }

    fn witness_json(&self, witness: &Witness) -> Value {
        let rules = Side::BOTH
            .map(|side| witness.rules[side].iter().map(move |&rule| self.rule_json(side, rule)));
        json!({
            "only_in": witness.only_in.name(),
            "cause": witness.cause.key(),
            "sentence": self.sentence_json(witness.only_in, &witness.sentence),
            "shortest": witness.shortest,
            "refusal": witness.refusal,
            "rules": Vec::from_iter(rules.into_iter().flatten()),
            "tree": self.tree_json(witness.only_in, &witness.derivation),
        })
    }

    pub fn json(&self) -> Value {
        let (comparison, first) = (self.comparison, self.comparison.witnesses.first());
        let regrouped = comparison.regrouping.as_ref();
        let witness = first.map(|first| (first.only_in, &first.sentence));
        let witness = witness.or(regrouped.map(|regrouping| (Side::Old, &regrouping.sentence)));
        let both = |value: &dyn Fn(Side) -> Value| json!({ "old": value(Side::Old), "new": value(Side::New) });
        let (parsers, parsed) = match comparison.parsers {
            Parsers::NotCompared => (None, 0),
            Parsers::ConflictFree => (Some("conflict-free"), 0),
            Parsers::Identical => (Some("identical"), 0),
            Parsers::Sampled(number) => (Some("sampled"), number),
        };
        let sampled = comparison.sampled;
        json!({
            "verdict": comparison.verdict.key(),
            "length": comparison.length,
            "witness": witness.map(|(side, sentence)| self.sentence_json(side, sentence)),
            "only_in": first.map(|first| first.only_in.name()),
            "shortest": comparison.is_shortest(),
            "cause": first.map(|first| first.cause.key()),
            "method": comparison.proof.map_or(comparison.exhaustion.key(), |proof| proof.key()),
            "sampled": { "sentences": sampled.sentences, "longest": sampled.longest, "parsed": parsed },
            "parsers": parsers,
            "witnesses": Vec::from_iter(comparison.witnesses.iter().map(|witness| self.witness_json(witness))),
            "trees": regrouped.map(|regrouping| both(&|side| self.tree_json(side, &regrouping.trees[side]))),
            "ambiguous": comparison.ambiguous.as_ref().map(|sentence| self.sentence_json(Side::Old, sentence)),
            "own_tokens": both(&|side| names(self.cfgs[side], comparison.own_tokens[side].iter().copied()).into()),
            "notes": comparison.notes,
        })
    }
}
