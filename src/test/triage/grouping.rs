//! The causes found so far, and how a failure that none of them explains gets one.

use rustc_hash::FxHashMap;

use super::cause::{Cause, Standing, Study};
use super::culprit::Scope;
use super::example::Example;
use super::learn::{closeness, cost};
use super::probe::{Memory, Probe, Reach};
use super::prune::prune;
use super::reduce::{Failing, Goal};
use super::study::{SHRINK_RUNS, learn_from, shrink_alike, smaller};
use super::symptom::Symptom;
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::parser::Tables;
use crate::parser::oracle::Validity;
use crate::test::gist::{Gist, gist};
use crate::test::known::Known;
use crate::test::subject::{Failure, Response};

/// Shrinking can slide to another cause. It is done again, with that one barred, up to so many times.
const MOST_SLIDES: usize = 3;
const MOST_LOOKALIKES: usize = 3;

#[derive(Default)]
pub struct Causes {
    pub list: Vec<Cause>,
    /// Whether each gist of a rejection is one that plain syntax errors get too.
    syntax_messages: FxHashMap<Gist, bool>,
}

impl Causes {
    pub fn symptom(&mut self, failing: &Failing, probe: &mut Probe<'_>) -> Result<Symptom> {
        Symptom::of(failing, |gist| {
            if !self.syntax_messages.contains_key(gist) {
                self.syntax_messages.insert(gist.clone(), probe.is_syntax_message(gist)?);
            }
            Ok(self.syntax_messages[gist])
        })
    }

    /// The cause that explains a failure. A known one comes first, and then one of which the
    /// parser has said the same.
    pub fn explaining(
        &self,
        example: &Example,
        symptom: &Symptom,
        probe: &mut Probe<'_>,
    ) -> Option<usize> {
        let explains = |&at: &usize| self.list[at].explains(example, symptom, probe.memory);
        let rank =
            |&at: &usize| (!self.list[at].is_known(), !self.list[at].gists.contains(&symptom.gist));
        (0..self.list.len()).filter(explains).min_by_key(rank)
    }

    /// Gives a cause to a failure that none explains: an old one, widened, or a new one if
    /// `may_add` allows that.
    pub fn explain(
        &mut self,
        failing: &Failing,
        may_add: &dyn Fn(&Self) -> bool,
        texts: &mut Texts,
        probe: &mut Probe<'_>,
    ) -> Result<Option<usize>> {
        let (example, symptom) = (probe.analyze(&failing.input), self.symptom(failing, probe)?);
        // A neighbour of a known difference used to pass. However alike the two are, this is new.
        if self.list.iter().any(|cause| cause.is_known_apart_from(&example)) {
            if !may_add(self) {
                return Ok(None);
            }
            let study = learn_from(failing.clone(), &self.list, texts, probe)?;
            return self.add(study, &symptom, texts, probe).map(Some);
        }
        let mut found = None;
        for tries in 0..=MOST_SLIDES {
            // An invalid text that has to stay clear of a culprit shrinks to one with two errors.
            let barred = if tries == 0 && example.error.is_some() { &[] } else { &self.list[..] };
            let shrunk = shrink_alike(failing, &symptom, barred, texts, probe)?;
            if let Some(at) = self.explaining_but_for_blanks(&shrunk, &symptom, probe)? {
                return Ok(Some(at));
            }
            let is_same_error = example.has_error_of(&probe.analyze(&shrunk.input));
            let Some(at) = self.place(shrunk, &symptom, may_add, texts, probe)? else {
                return Ok(None);
            };
            if let Some(at) = self.explaining(&example, &symptom, probe) {
                return Ok(Some(at));
            }
            if self.list[at].extend_to(&example, probe)? || is_same_error {
                return Ok(Some(at));
            }
            found = Some(at);
        }
        Ok(found)
    }

    /// The cause that explains a shrunk sentence once its white space is taken out, if it then fails
    /// as before. Shrinking has kept that white space only to stay clear of the cause's culprit.
    fn explaining_but_for_blanks(
        &self,
        shrunk: &Failing,
        symptom: &Symptom,
        probe: &mut Probe<'_>,
    ) -> Result<Option<usize>> {
        let mut input = shrunk.input.clone();
        input.retain(|byte| !byte.is_ascii_whitespace());
        if input.len() == shrunk.input.len() || shrunk.validity != Validity::Valid {
            return Ok(None);
        }
        let example = probe.analyze(&input);
        let is_valid = example.validity == Validity::Valid;
        let Some(at) = self.explaining(&example, symptom, probe).filter(|_| is_valid) else {
            return Ok(None);
        };
        let response = probe.ask(&input, &example)?;
        let fails_alike = response.failure(Validity::Valid) == Some(symptom.failure)
            && gist(&response, &input) == symptom.gist;
        Ok(fails_alike.then_some(at))
    }

    /// The cause of a shrunk failure.
    fn place(
        &mut self,
        shrunk: Failing,
        symptom: &Symptom,
        may_add: &dyn Fn(&Self) -> bool,
        texts: &mut Texts,
        probe: &mut Probe<'_>,
    ) -> Result<Option<usize>> {
        if let Some(at) = self.explaining(&probe.analyze(&shrunk.input), symptom, probe) {
            return Ok(Some(at));
        }
        let study = learn_from(shrunk, &self.list, texts, probe)?;
        let merged = self.merge(&study, symptom, probe)?;
        if merged.is_some() || !may_add(self) {
            return Ok(merged);
        }
        self.add(study, symptom, texts, probe).map(Some)
    }

    fn add(
        &mut self,
        study: Study,
        symptom: &Symptom,
        texts: &mut Texts,
        probe: &mut Probe<'_>,
    ) -> Result<usize> {
        let mut cause = Cause::new(study, symptom.clone(), probe)?;
        self.simplify(&mut cause, texts, probe)?;
        self.list.push(cause);
        Ok(self.list.len() - 1)
    }

    /// Adds the cause of a known difference. One that is not shrunk yet may slide to a new fault,
    /// which must not become known by that. So the file's own text has to hold the culprit.
    pub fn add_known(
        &mut self,
        index: usize,
        failing: Failing,
        known: &Known,
        texts: &mut Texts,
        probe: &mut Probe<'_>,
    ) -> Result<()> {
        let (example, symptom) = (probe.analyze(&failing.input), self.symptom(&failing, probe)?);
        let mut others = Vec::new();
        for _ in 0..if known.is_shrunk() { 0 } else { MOST_SLIDES } {
            let shrunk = shrink_alike(&failing, &symptom, &others, texts, probe)?;
            let cause =
                Cause::new(learn_from(shrunk, &self.list, texts, probe)?, symptom.clone(), probe)?;
            if cause.is_held_by(&example, probe.memory) {
                self.list.push(cause.known_as(index, known));
                return Ok(());
            }
            others.push(cause);
        }
        self.list.push(
            Cause::new(learn_from(failing, &self.list, texts, probe)?, symptom, probe)?
                .known_as(index, known),
        );
        Ok(())
    }

    /// The cause that takes in a shrunk failure. Known ones are asked first, and then the likest.
    fn merge(
        &mut self,
        study: &Study,
        symptom: &Symptom,
        probe: &mut Probe<'_>,
    ) -> Result<Option<usize>> {
        let compatible = self
            .list
            .iter()
            .enumerate()
            .filter(|(_, cause)| cause.has_culprits() && cause.symptom.is_compatible(symptom));
        let mut candidates: Vec<_> = compatible
            .map(|(at, cause)| (at, cause.shared_with(study, &probe.memory.tables)))
            .collect();
        candidates.sort_by_key(|(at, shared)| {
            (!self.list[*at].is_known(), std::cmp::Reverse(shared.first().map(closeness)))
        });
        let pruned = prune(&study.culprits[0], Reach::All, probe)?;
        let (mut merged, own_cost) = (None, cost(&pruned));
        for (at, shared) in &candidates {
            let cause = &mut self.list[*at];
            if cause.merge_with_exceptions(study, probe)? || cause.merge(shared, own_cost, probe)? {
                merged = Some(*at);
                break;
            }
        }
        let mut order = candidates.iter().map(|&(at, _)| at);
        let merged = merged.or_else(|| {
            order.find(|&at| self.list[at].merge_by_message(study, &pruned, symptom, probe))
        });
        let compatible: Vec<_> = candidates.iter().map(|&(at, _)| at).collect();
        let merged =
            merged.or_else(|| self.merge_lookalikes(&compatible, study, &probe.memory.tables));
        if let Some(cause) = merged.map(|at| &mut self.list[at]) {
            cause.gists.insert(symptom.gist.clone());
            cause.add_error_of(study);
            if study.shrunk.input.len() < cause.smallest.input.len() {
                cause.smallest = study.shrunk.clone();
            }
        }
        if let Some(at) = merged {
            self.absorb_into(at, probe.memory);
        }
        Ok(merged)
    }

    /// Takes in a failure that differs from several causes only in characters that the lexer does
    /// not tell apart. The parser then goes by a table, as for escapes in names, and there
    /// would be no end of such findings.
    fn merge_lookalikes(
        &mut self,
        compatible: &[usize],
        study: &Study,
        tables: &Tables,
    ) -> Option<usize> {
        let part = |&at: &usize| Some((at, self.list[at].differing_part(&study.example, tables)?));
        let mut alike: Vec<_> = compatible.iter().filter_map(part).collect();
        let (at, part) = (alike.len() >= MOST_LOOKALIKES).then(|| alike.swap_remove(0))?;
        self.list[at].culprits.push(part);
        Some(at)
    }

    /// Lets a cause that has grown take over the new ones that it now covers.
    fn absorb_into(&mut self, grown: usize, memory: &mut Memory) {
        for at in 0..self.list.len() {
            if let Ok([own, other]) = self.list.get_disjoint_mut([grown, at])
                && other.standing == Standing::New
                && own.covers(other, memory)
            {
                own.absorb(other);
            }
        }
    }

    /// Shrinks a new cause's input further, now that its culprit can hold the cause fixed.
    fn simplify(&self, cause: &mut Cause, texts: &mut Texts, probe: &mut Probe<'_>) -> Result<()> {
        let symptom = &cause.symptom;
        let fits = |own: &Example, memory: &mut Memory| {
            let is_mended_alike = match cause.culprits[0].scope {
                Scope::FirstError(needed) => memory.fixes(own).includes(needed),
                Scope::Anywhere => true,
            };
            let is_its_own =
                symptom.gist.place.is_some() || (is_mended_alike && cause.is_held_by(own, memory));
            is_its_own && !self.list.iter().any(|other| other.explains(own, symptom, memory))
        };
        let fails = |response: &Response, input: &[u8], validity| {
            response.failure(validity) == Some(symptom.failure)
                && (!symptom.is_telling || gist(response, input) == symptom.gist)
        };
        if symptom.failure != Failure::Hang {
            let goal = Goal { runs: SHRINK_RUNS, fits: &fits, fails: &fails };
            cause.smallest = smaller(&cause.smallest, &goal, texts, probe)?;
        }
        Ok(())
    }
}
