//! The parts of the search that put sentences to the parsers one by one.

use super::Search;
use crate::base::choices::Rng;
use crate::base::diagnostic::Result;
use crate::base::wording::count;
use crate::diff::outcome::Exhaustion;
use crate::diff::sample::Sampler;
use crate::diff::side::{Both, Budget, Side};
use crate::generate::shortest;
use crate::grammar::Terminal;
use crate::parser::earley::Earley;
use crate::shrink::shrink_tokens;

/// The sentences of each side that are listed where nothing but the parsers can judge them.
const MOST_LISTED: usize = 5_000;
/// The differing samples that are shrunk, and the most tokens in one.
const MOST_SHRUNK: usize = 4;
const LONGEST_SHRUNK: usize = 2_000;

impl Search<'_> {
    /// Puts the shortest texts of each side to both lexers and parsers.
    pub(super) fn list(&mut self) {
        self.out.exhaustion = Exhaustion::Enumeration;
        for side in Side::BOTH {
            let listed = match self.pair.plan(side) {
                Ok(plan) => shortest(&plan, MOST_LISTED, 0..=self.most).ok(),
                Err(_) => (self.pair.languages[side].rule_count() == 0).then(Vec::new),
            };
            let Some(listed) = listed else { continue };
            let mut whole =
                listed.get(MOST_LISTED - 1).map_or(self.most.saturating_add(1), Vec::len);
            for sentence in listed {
                if self.pair.is_only_in(side, &sentence) {
                    whole = whole.min(sentence.len());
                    self.offer(side, sentence);
                    break;
                }
            }
            self.alike[side] = whole;
        }
    }

    pub(super) fn sample(&mut self) -> Result<()> {
        let plans = Both::each(|side| self.pair.plan(side));
        let deepest = |side: Side| {
            let plan = plans[side].as_ref().ok()?;
            plan.rules.iter().map(|&rule| plan.least_with(rule)).max()
        };
        let long = deepest(Side::Old).max(deepest(Side::New)).unwrap_or(0);
        for side in Side::BOTH {
            if !self.wants(side, self.alike[side]) || self.pair.languages[side].rule_count() == 0 {
                continue;
            }
            let plan = plans[side].clone()?;
            let mut sampler =
                Sampler::new(plan.clone(), self.alike[side], Rng::new(self.rng.word()));
            // Where the fingerprints agree throughout, the changed rules have been tried already.
            let effort = if self.differing.contains(&true) { 4 } else { 1 };
            let budget = Budget(self.budget(60, 1_500, 8_000).0 * effort);
            let missed = sampler.cover_deep_rules(Budget(2_000_000));
            sampler.surround(&self.matching.rules[side], budget);
            sampler.wander(&self.matching.rules[side], long, budget);
            sampler.scatter(self.budget(60, 1_500, 8_000));
            self.try_samples(side, sampler.finish());
            if missed > 0 {
                self.out.notes.push(format!(
                    "no sentence that was compared uses {} of the {} grammar",
                    count(missed, "rule"),
                    side.name()
                ));
            }
        }
        Ok(())
    }

    fn try_samples(&mut self, side: Side, samples: Vec<Vec<Terminal>>) {
        let mut differing = Vec::new();
        for sentence in samples {
            let Some(accepted) = self.pair.derives(side.other(), &sentence) else { break };
            self.out.sampled.sentences += 1;
            self.out.sampled.longest = self.out.sampled.longest.max(sentence.len());
            if !accepted && self.pair.derives(side, &sentence) == Some(true) {
                differing.push(sentence);
            }
            if differing.len() == MOST_SHRUNK {
                break;
            }
        }
        let Some(plan) = self.pair.plan(side).ok().filter(|_| !differing.is_empty()) else {
            return;
        };
        let mut earley = Earley::new(plan.cfg.clone(), plan.limits);
        for sentence in differing {
            if sentence.len() > LONGEST_SHRUNK {
                self.offer(side, sentence);
            } else if self.wants(side, self.alike[side]) {
                let differs = |tokens: &[Terminal]| self.pair.is_only_in(side, tokens);
                let shrunk = shrink_tokens(&sentence, &plan, &mut earley, differs);
                self.offer(side, shrunk);
            }
        }
    }
}
