//! What the evidence says of a culprit, or of a message.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use super::{Probe, Reach, Rejected};
use crate::base::choices::stable_hash;
use crate::base::diagnostic::Result;
use crate::test::gist::Gist;
use crate::test::triage::culprit::{Culprit, Scope};
use crate::test::triage::edit_kind::EditKinds;
use crate::test::triage::example::Example;
use crate::test::triage::mend::mend;

impl Probe<'_> {
    /// The passing texts that hold a culprit, the newest first, up to `most`. An invalid text counts
    /// only if the same edits mend it.
    pub fn counterexamples(
        &mut self,
        culprit: &Culprit,
        reach: Reach,
        most: usize,
    ) -> Result<Vec<Arc<Example>>> {
        let (tables, mut found) = (self.memory.tables.clone(), Vec::new());
        let Scope::FirstError(needed) = culprit.scope else {
            let accepted = self.memory.passing.accepted.iter().rev().take(reach.count());
            return Ok(accepted
                .filter(|own| culprit.is_in(own, &tables))
                .take(most)
                .cloned()
                .collect());
        };
        for at in (0..self.memory.passing.rejected.len()).rev().take(reach.count()) {
            if found.len() < most
                && culprit.is_in(&self.memory.passing.rejected[at].example, &tables)
            {
                let rejected = self.memory.passing.rejected[at].clone();
                if self.has_only_error(&rejected, needed)? {
                    found.push(rejected.example.clone());
                }
            }
        }
        Ok(found)
    }

    /// Whether no passing text holds a culprit.
    pub fn is_sound(&mut self, culprit: &Culprit, reach: Reach) -> Result<bool> {
        Ok(self.counterexamples(culprit, reach, 1)?.is_empty())
    }

    /// The passing texts to which a culprit of this scope is held, whatever mends them.
    pub fn passing(&self, scope: Scope, reach: Reach) -> impl Iterator<Item = &Example> {
        let passing = &self.memory.passing;
        let (accepted, rejected) = match scope {
            Scope::Anywhere => (&passing.accepted[..], &[][..]),
            Scope::FirstError(_) => (&[][..], &passing.rejected[..]),
        };
        let all = accepted.iter().chain(rejected.iter().map(|rejected| &rejected.example));
        all.rev().take(reach.count()).map(|example| &**example)
    }

    /// How many of the invalid cases with a culprit at their errors the parser accepts, if that is
    /// nearly all of them, and else 0.
    pub fn mostly_accepted(&mut self, culprit: &Culprit) -> Result<usize> {
        const FEWEST: usize = 6;
        const ACCEPTED_FOR_EACH_REJECTED: usize = 6;
        let (Scope::FirstError(needed), tables) = (culprit.scope, self.memory.tables.clone())
        else {
            return Ok(0);
        };
        let passing = &self.memory.passing;
        let accepted: Vec<_> = passing
            .wrongly_accepted
            .iter()
            .filter(|own| culprit.is_in(own, &tables))
            .cloned()
            .collect();
        let cases = passing.rejected[..passing.first_probed.1].iter();
        let rejected: Vec<_> =
            cases.filter(|own| culprit.is_in(&own.example, &tables)).cloned().collect();
        let accepted =
            accepted.iter().filter(|own| self.memory.fixes(own).includes(needed)).count();
        let mut room = accepted / ACCEPTED_FOR_EACH_REJECTED + 1;
        for own in rejected {
            if room == 0 || accepted < FEWEST {
                return Ok(0);
            }
            room -= usize::from(self.has_only_error(&own, needed)?);
        }
        Ok(if room > 0 && accepted >= FEWEST { accepted } else { 0 })
    }

    /// The share of the accepted cases that hold a culprit.
    pub fn share_holding(&self, culprit: &Culprit) -> f64 {
        let (passing, tables) = (&self.memory.passing, &self.memory.tables);
        let cases = &passing.accepted[..passing.first_probed.0];
        let holding = cases.iter().filter(|example| culprit.is_in(example, tables)).count();
        (holding + 1) as f64 / (cases.len() + 1) as f64
    }

    /// Whether the parser says this of plain syntax errors, or there are too few of those to tell.
    pub fn is_syntax_message(&mut self, gist: &Gist) -> Result<bool> {
        const FEWEST_REJECTED: usize = 40;
        const MOST_TRIED: usize = 24;
        const FEWEST_SURE: usize = 4;
        let rejected = &self.memory.passing.rejected;
        if rejected.len() < FEWEST_REJECTED {
            return Ok(true);
        }
        let mut alike: Vec<_> = rejected.iter().filter(|own| own.gist == *gist).cloned().collect();
        alike.sort_by_key(|own| own.example.text.len());
        // Now and then, the edit that mends an error also takes out what the parser spoke of.
        let mut sure = 0;
        for rejected in alike.iter().step_by(alike.len().div_ceil(MOST_TRIED).max(1)) {
            sure += usize::from(self.has_only_error(rejected, EditKinds::default())?);
        }
        Ok(sure >= FEWEST_SURE)
    }

    /// Whether the `needed` edits mend a rejected text, and the parser accepts it once it is mended.
    /// If not, it may reject the text for a reason of its own, which shows nothing.
    fn has_only_error(&mut self, rejected: &Rejected, needed: EditKinds) -> Result<bool> {
        let memory = &mut *self.memory;
        let mend = || mend(&rejected.example, &mut memory.analyzer.oracle, &mut memory.speller);
        let mended = rejected.mended.get_or_init(mend);
        if mended.sentences.is_empty() || !mended.fixes.includes(needed) {
            return Ok(false);
        }
        // With no edit in particular asked for, the least one stands for all.
        let own = mended.sentences.iter().filter(|(fix, _)| needed.has(*fix));
        for (_, sentence) in own.chain(mended.sentences.first().filter(|_| needed.is_empty())) {
            let response = match memory.answers.entry(stable_hash(sentence.as_bytes())) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(self.subject.run(sentence.as_bytes())?),
            };
            if !response.has_parsed() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
