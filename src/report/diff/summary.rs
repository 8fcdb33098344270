//! The verdict of a comparison in words, and what was done to reach it.

use super::Report;
use super::finding::unit;
use crate::base::wording::{count, some_of, thousands};
use crate::diff::{Cause, Evidence, Exhaustion, Parsers, Proof, Side, Verdict};
use crate::report::sentence::{shell_word, show_text};

impl Report<'_> {
    /// What follows the verdict's name.
    pub(super) fn claim(&self) -> String {
        let comparison = self.comparison;
        let all_by = |cause| comparison.changes.iter().all(|change| change.cause == cause);
        let claim = match comparison.verdict {
            Verdict::Equivalent => {
                return format!("it is proved that {}", comparison.proof.map_or("", Proof::reason));
            }
            Verdict::SameUpTo if comparison.evidence.all(|&it| it == Evidence::NoneProved) => {
                "it is proved that both accept the same, but not that they group it alike"
            }
            Verdict::SameUpTo if comparison.proof.is_some() => {
                "the rules have one language, and no difference was found between the parsers"
            }
            Verdict::SameUpTo => {
                let length = unit(comparison, comparison.length.unwrap_or(0));
                return format!("the rules agree on all sentences of up to {length}");
            }
            Verdict::Undecided => comparison.doubts.first().map_or("", |doubt| &doubt.what),
            Verdict::Regrouped => "no sentence was found to differ, but a tree does",
            Verdict::Different if all_by(Cause::Parser) => {
                "the difference lies in the parser, and not in the rules"
            }
            Verdict::Different if all_by(Cause::Tokens) => {
                "the difference lies in the token patterns"
            }
            Verdict::Different => "the languages differ",
        };
        claim.to_owned()
    }

    /// What is known of each direction, unless the verdict says it all.
    pub(super) fn directions(&self) -> Option<String> {
        let comparison = self.comparison;
        let say = |side: Side| match comparison.evidence[side] {
            Evidence::Found => format!("{} found", thousands(comparison.only_in(side).count())),
            Evidence::NoneProved => "none, which is proved".to_owned(),
            Evidence::NoneFound if comparison.has_doubts(side) => "undecided".to_owned(),
            Evidence::NoneFound => "none found, which is no proof".to_owned(),
        };
        let (losses, gains) = (say(Side::Old), say(Side::New));
        let is_said = match comparison.verdict {
            Verdict::Equivalent => true,
            Verdict::SameUpTo | Verdict::Undecided => losses == gains,
            Verdict::Different | Verdict::Regrouped => false,
        };
        (!is_said).then(|| format!("Losses: {losses}. Gains: {gains}."))
    }

    /// What was done to reach the verdict, and what to keep in mind.
    pub(super) fn remarks(&self) -> Vec<String> {
        let comparison = self.comparison;
        let in_headline = usize::from(comparison.verdict == Verdict::Undecided);
        let doubts = comparison.doubts.iter().skip(in_headline);
        let mut remarks: Vec<_> =
            doubts.map(|doubt| format!("Undecided: {}.", doubt.what)).collect();
        remarks.extend(self.methods());
        for side in Side::BOTH.into_iter().filter(|&side| !comparison.own_tokens[side].is_empty()) {
            let labels =
                comparison.own_tokens[side].iter().map(|&token| &self.cfgs[side][token].label);
            let (name, labels) = (side.name(), some_of(labels, " ", 20));
            remarks.push(format!("Tokens that only the {name} grammar uses: {labels}"));
        }
        if let Some(flag) = self.rename() {
            remarks
                .push(format!("If these two are one token, pass --rename {}", shell_word(&flag)));
        }
        remarks.extend(comparison.notes.iter().map(|note| format!("Note: {note}.")));
        remarks
    }

    /// The value for `--rename` that pairs the last two tokens.
    pub(super) fn rename(&self) -> Option<String> {
        let tokens = self.comparison.likely_rename?;
        Some(format!("{}={}", self.cfgs.old[tokens.old].label, self.cfgs.new[tokens.new].label))
    }

    fn methods(&self) -> Vec<String> {
        let (comparison, mut remarks) = (self.comparison, Vec::new());
        let has_changes = !comparison.changes.is_empty();
        let by_parsers_alone =
            comparison.changes.iter().all(|change| change.cause == Cause::Parser);
        let by_rules = comparison.changes.iter().any(|change| change.cause == Cause::Rules);
        match (comparison.proof, comparison.length) {
            (Some(Proof::Lockstep), _) => return remarks,
            (Some(proof), Some(_)) => {
                remarks.push(format!(
                    "The rules have one language: it is proved that {}.",
                    proof.reason()
                ));
            }
            (None, Some(length)) if by_parsers_alone && comparison.doubts.is_empty() => {
                remarks.extend(self.extent(length));
            }
            _ => {}
        }
        remarks.extend(match comparison.parsers {
            _ if by_rules => None,
            Parsers::NotCompared => None,
            Parsers::ConflictFree => Some("Neither parser has a conflict to settle.".to_owned()),
            Parsers::Identical => {
                Some("The resolved parsers make the same moves on every input.".to_owned())
            }
            Parsers::Sampled(_) if has_changes || comparison.regrouping.is_some() => None,
            Parsers::Sampled(number) if comparison.verdict == Verdict::Equivalent => {
                Some(format!("The resolved parsers agree on all {}.", count(number, "sentence")))
            }
            Parsers::Sampled(number) => Some(format!(
                "The resolved parsers agree on {}, some aimed at each choice; that is no proof.",
                count(number, "sentence")
            )),
        });
        remarks
    }

    /// How far the rules were compared, where they were not proved alike.
    fn extent(&self, length: usize) -> Vec<String> {
        let comparison = self.comparison;
        let how = match comparison.exhaustion {
            Exhaustion::Fingerprints => "by fingerprints",
            Exhaustion::Enumeration => "by enumeration",
        };
        let mut remarks = vec![format!(
            "No proof was found. The rules were compared to {} {how}.",
            unit(comparison, length)
        )];
        if let Some(sentence) = &comparison.ambiguous {
            let text = show_text(&sentence.text);
            remarks.push(format!("One grammar is ambiguous, so fingerprints do not apply. It has more derivations of: {text}"));
        }
        remarks.push(match comparison.sampled.sentences {
            0 => "No longer sentence was found to sample.".to_owned(),
            number => format!(
                "Beyond that, {} of up to {} agree, aimed at the changed rules and at those out of reach.",
                count(number, "sampled sentence"),
                unit(comparison, comparison.sampled.longest)
            ),
        });
        remarks
    }
}
