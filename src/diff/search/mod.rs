//! Compares the languages of two sets of rules: the cheap and sure methods first.

mod trials;

use super::by_length::{self, SentencesByLength};
use super::comparison::Comparison;
use super::fingerprint::{Chart, Descent, Weights};
use super::matching::Matching;
use super::normal_form::Binary;
use super::options::Options;
use super::outcome::{Exhaustion, Proof};
use super::pair::Pair;
use super::side::{Both, Budget, Side};
use super::{proof, text};
use crate::base::choices::Rng;
use crate::base::diagnostic::Result;
use crate::base::limits::Limit;
use crate::grammar::Terminal;

/// Most differences show by this length, at a small part of the cost.
const FIRST_LENGTH: usize = 10;

/// A sentence in the shared terminals that only one side's rules derive.
pub struct Difference {
    pub sentence: Vec<Terminal>,
    /// It is proved that this side has no shorter one.
    pub is_shortest: bool,
}

/// The shortest difference found for each side. `is_included` tells for each side that the other is
/// known to have all its sentences. How far the search went is written to `out`.
pub fn compare_rules(
    pair: &mut Pair,
    matching: &Matching,
    is_included: Both<bool>,
    options: &Options,
    out: &mut Comparison,
) -> Result<Both<Option<Difference>>> {
    let binaries = &Both::each(|side| Binary::new(&pair.languages[side]));
    let (found, alike, differing, chart) = Default::default();
    let (rng, most) = (Rng::new(options.seed), options.max_length);
    Search { pair, matching, is_included, binaries, chart, rng, most, found, alike, differing, out }
        .run()
}

struct Search<'a> {
    pair: &'a mut Pair,
    matching: &'a Matching,
    is_included: Both<bool>,
    binaries: &'a Both<Binary>,
    chart: Chart,
    rng: Rng,
    most: usize,
    /// The shortest sentence so far that only this side has.
    found: Both<Option<Vec<Terminal>>>,
    /// The other side has every sentence of this one that is shorter than this.
    alike: Both<usize>,
    /// For each length so far, whether the fingerprints differ.
    differing: Vec<bool>,
    out: &'a mut Comparison,
}

impl Search<'_> {
    fn run(mut self) -> Result<Both<Option<Difference>>> {
        let mut budget = Budget(self.pair.limits().steps.saturating_mul(4));
        let mut length = FIRST_LENGTH.min(self.most);
        let mut within_limits = self.fingerprint(length, &mut budget).is_some();
        while self.differing.is_empty() && length > 0 {
            length /= 2;
            self.fingerprint(length, &mut budget);
        }
        if self.pair.is_exact && self.found.all(Option::is_none) {
            self.out.proof =
                proof::search(&self.pair.languages, self.matching, &self.pair.limits());
            if self.out.proof.is_none() && self.is_included.all(|&it| it) {
                self.out.proof = Some(Proof::Embedding);
            }
            if self.out.proof.is_some() {
                return Ok(Both::default());
            }
        }
        while within_limits && length < self.most && self.found.all(Option::is_none) {
            length = self.most.min(length.saturating_mul(2).max(4 * FIRST_LENGTH));
            within_limits = self.fingerprint(length, &mut budget).is_some();
        }
        if self.pair.is_exact {
            self.slice()
        } else {
            self.list()
        }
        self.sample()?;
        self.descend_further();
        if !within_limits && self.found.all(Option::is_none) {
            let note = "longer fingerprints pass the limit on steps (--max-steps) or on memory";
            self.out.notes.push(note.to_owned());
        }
        self.conclude()
    }

    /// Steps for a search, in proportion to the grammars within some bounds.
    fn budget(&self, a_rule: usize, least: usize, most: usize) -> Budget {
        let rules = self.pair.languages.old.rule_count().max(self.pair.languages.new.rule_count());
        Budget(rules.saturating_mul(a_rule).clamp(least, most))
    }

    /// Whether a sentence of this length that only this side has is possible, and would be news.
    fn wants(&self, side: Side, length: usize) -> bool {
        !self.is_included[side]
            && length >= self.alike[side]
            && self.found[side].as_ref().is_none_or(|found| length < found.len())
    }

    /// Keeps a sentence if Earley confirms it.
    fn offer(&mut self, side: Side, sentence: Vec<Terminal>) -> bool {
        let confirmed = self.wants(side, sentence.len()) && self.pair.is_only_in(side, &sentence);
        if confirmed {
            self.found[side] = Some(sentence);
        }
        confirmed
    }

    /// Takes in that the other side has all of this side's sentences of a length.
    fn settle(&mut self, side: Side, length: usize) {
        if self.alike[side] == length {
            self.alike[side] += 1;
            while self.pair.is_exact && self.differing.get(self.alike[side]) == Some(&false) {
                self.alike[side] += 1;
            }
        }
    }

    fn fingerprint(&mut self, most: usize, budget: &mut Budget) -> Option<()> {
        let weights =
            Weights::random(self.pair.languages.old.terminal_count(), most, &mut self.rng);
        let prints =
            Both::try_each(|side| self.chart.fingerprints(&self.binaries[side], &weights, budget))?;
        let known_to_differ = self.differing.contains(&true);
        self.differing = prints.old.iter().zip(&prints.new).map(|(old, new)| old != new).collect();
        let first = self.differing.iter().position(|&differs| differs);
        if self.pair.is_exact {
            self.alike = Both::each(|_| first.unwrap_or(most + 1));
        }
        if let Some(length) = first.filter(|_| !known_to_differ) {
            for side in Side::BOTH {
                self.descend(side, length, &mut Budget(self.pair.limits().steps.saturating_mul(4)));
            }
        }
        Some(())
    }

    /// Follows the difference between the fingerprints of a length down to one sentence.
    fn descend(&mut self, side: Side, length: usize, budget: &mut Budget) {
        if !self.wants(side, length) {
            return;
        }
        let terminals = self.pair.languages.old.terminal_count();
        let mut descent = Descent { binaries: self.binaries, terminals, chart: &mut self.chart };
        let Some(sentence) = descent.sentence(side, length, &mut self.rng, budget) else { return };
        if !self.offer(side, sentence.clone())
            && self.pair.is_exact
            && self.out.ambiguous.is_none()
            && Side::BOTH.iter().all(|&side| self.pair.derives(side, &sentence) == Some(true))
        {
            self.out.ambiguous = Some(text::spell(self.pair, Side::Old, &sentence));
        }
    }

    /// Ambiguity can hide a witness among the sentences that are only counted differently.
    fn descend_further(&mut self) {
        let mut budget = self.budget(40_000, 1_000_000, 100_000_000);
        let lengths: Vec<_> = (0..self.differing.len()).filter(|&at| self.differing[at]).collect();
        for round in 1..=12 {
            for &length in lengths.iter().take(2 * round) {
                for side in Side::BOTH {
                    self.descend(side, length, &mut budget);
                }
            }
        }
    }

    fn slice(&mut self) {
        let Some(first) = self.differing.iter().position(|&differs| differs) else { return };
        // Once there is a witness, all that is left to find is one for the other direction.
        let share = if self.found.any(Option::is_some) { 4 } else { 1 };
        let budget = Budget(self.budget(20_000, 4_000_000, 24_000_000).0 / share);
        let mut slices = SentencesByLength::new(self.binaries, budget);
        for length in first..=self.most.min(by_length::LONGEST) {
            if Side::BOTH.iter().all(|&side| !self.wants(side, length.max(self.alike[side]))) {
                return;
            }
            let differences = match length {
                0 => Some(Both::each(|side| self.binaries[side].has_empty.then(Vec::new))),
                _ => slices.differences(length),
            };
            let Some(mut differences) = differences else { return };
            self.out.exhaustion = Exhaustion::Enumeration;
            for side in Side::BOTH {
                match differences[side].take() {
                    Some(sentence) => _ = self.offer(side, sentence),
                    None => self.settle(side, length),
                }
            }
        }
    }

    fn conclude(mut self) -> Result<Both<Option<Difference>>> {
        let alike =
            Both::each(|side| if self.is_included[side] { usize::MAX } else { self.alike[side] });
        self.out.length =
            alike.old.min(alike.new).checked_sub(1).map(|length| length.min(self.most));
        if self.found.all(Option::is_none) && self.out.length.is_none() {
            return Err(self
                .pair
                .limits()
                .refusal(Limit::Steps, "comparing these grammars")
                .into());
        }
        Ok(Both::each(|side| {
            let sentence = self.found[side].take()?;
            Some(Difference { is_shortest: sentence.len() <= alike[side], sentence })
        }))
    }
}
