//! A comparison in JSON.

use serde_json::{Value, json};

use super::Report;
use crate::diff::{Citation, Grammars, Parsers, Side, Spelled, Witness};
use crate::grammar::{Cfg, Derivation};
use crate::report::sentence::{names, spelled_json};
use crate::report::tree::Tree;

fn citation_json(citation: &Citation) -> Value {
    let (file, line) = citation.place.clone().unzip();
    json!({ "side": citation.side.name(), "file": file, "line": line, "rule": citation.text })
}

fn tree_json(grammars: &Grammars, side: Side, derivation: &Derivation) -> Value {
    let cfg = &grammars.cfgs[side];
    Tree::new(cfg, derivation).json(cfg, &[])
}

impl Report<'_> {
    fn sentence_json(&self, cfg: &Cfg, sentence: &Spelled) -> Value {
        let mut value = spelled_json(cfg, &sentence.tokens, &sentence.text);
        if self.comparison.in_characters {
            value["tokens"] = sentence.text.chars().map(String::from).collect();
        }
        value
    }

    fn witness_json(&self, witness: &Witness) -> Value {
        let side = witness.only_in;
        json!({
            "only_in": side.name(),
            "cause": witness.cause.key(),
            "sentence": self.sentence_json(self.cfgs[side], &witness.sentence),
            "token_names": witness.sentence.has_names,
            "start": witness.grammars.start,
            "shortest": witness.shortest,
            "refusal": witness.refusal,
            "rules": Vec::from_iter(witness.citations().iter().map(citation_json)),
            "tree": tree_json(&witness.grammars, side, &witness.derivation),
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
            "losses": comparison.evidence.old.key(),
            "gains": comparison.evidence.new.key(),
            "changes": Vec::from_iter(comparison.changes.iter().map(|change| self.witness_json(change))),
            "undecided": Vec::from_iter(comparison.doubts.iter().map(|doubt| {
                json!({ "only_in": doubt.only_in.map(Side::name), "message": doubt.what })
            })),
            "length": comparison.length,
            "witness": witness.map(|(side, sentence)| self.sentence_json(self.cfgs[side], sentence)),
            "only_in": first.map(|first| first.only_in.name()),
            "shortest": comparison.is_shortest(),
            "cause": first.map(|first| first.cause.key()),
            "method": comparison.proof.map_or(comparison.exhaustion.key(), |proof| proof.key()),
            "sampled": { "sentences": sampled.sentences, "longest": sampled.longest, "parsed": parsed },
            "parsers": parsers,
            "witnesses": Vec::from_iter(comparison.witnesses.iter().map(|witness| self.witness_json(witness))),
            "trees": regrouped.map(|regrouping| both(&|side| tree_json(&regrouping.grammars, side, &regrouping.trees[side]))),
            "ambiguous": comparison.ambiguous.as_ref().map(|sentence| self.sentence_json(self.cfgs.old, sentence)),
            "own_tokens": both(&|side| names(self.cfgs[side], comparison.own_tokens[side].iter().copied()).into()),
            "rename": self.rename(),
            "notes": Vec::from_iter(comparison.doubts.iter().map(|doubt| &doubt.what).chain(&comparison.notes)),
        })
    }
}
