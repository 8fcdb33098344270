//! The ways in which a cause takes in another failure.

use super::{Cause, Standing, Study};
use crate::base::diagnostic::Result;
use crate::parser::Tables;
use crate::test::subject::Failure;
use crate::test::triage::culprit::{Condition, Culprit, Scope};
use crate::test::triage::edit_kind::EditKinds;
use crate::test::triage::example::Example;
use crate::test::triage::fact::Fact;
use crate::test::triage::learn::{closeness, cost, likely_sites};
use crate::test::triage::probe::{Memory, Probe, Reach};
use crate::test::triage::prune::prune;
use crate::test::triage::symptom::Symptom;

/// Where a message names the cause, its culprit may be held by this share of the accepted cases.
const MOST_SHARED: f64 = 0.3;
const MOST_SHARED_KEPT: usize = 4;
const MOST_ADDED_COST: usize = 4;

impl Cause {
    /// What it may have in common with another failure, the most specific first. The likeliest sites
    /// of the two need not match, so each culprit is also put to the likest site of the other text.
    pub fn shared_with(&self, study: &Study, tables: &Tables) -> Vec<Culprit> {
        let mut shared = Vec::new();
        for own in &self.shared {
            shared.extend(study.culprits.iter().filter_map(|other| own.shared_with(other)));
            shared.extend(at_likest_site(own, &study.example, tables));
        }
        if let Some(first) = &self.first {
            shared.extend(
                study.culprits.iter().filter_map(|other| at_likest_site(other, first, tables)),
            );
        }
        shared.sort_by_cached_key(|culprit| std::cmp::Reverse(closeness(culprit)));
        shared.dedup();
        shared
    }

    /// Takes in a text with the same first error as one of its own, whatever comes after that.
    pub fn extend_to(&mut self, example: &Example, probe: &mut Probe<'_>) -> Result<bool> {
        let own_fixes = probe.memory.fixes(example);
        let widened = |own: &Culprit| match own.scope {
            Scope::FirstError(fixes) => {
                let has_second_error = fixes.shared_with(own_fixes).is_empty();
                Some(own.widened_to(
                    example.error_site()?,
                    if has_second_error { fixes } else { own_fixes },
                    &probe.memory.tables,
                ))
            }
            Scope::Anywhere => None,
        };
        let shared: Vec<_> = self.shared.iter().filter_map(widened).collect();
        self.merge(&shared, usize::MAX, probe)
    }

    /// Takes in another failure, if no passing text holds what the two have in common. That can be
    /// so by chance, where it is a tangle of conditions. So it must be about as simple as the
    /// culprit of one of the two: the other's has this `cost`.
    pub fn merge(
        &mut self,
        shared: &[Culprit],
        other: usize,
        probe: &mut Probe<'_>,
    ) -> Result<bool> {
        let most = other.max(cost(&self.culprits[0])).saturating_add(MOST_ADDED_COST);
        let mut sound = Vec::new();
        for culprit in shared {
            if sound.len() < MOST_SHARED_KEPT + 2 && probe.is_sound(culprit, Reach::All)? {
                sound.push((prune(culprit, Reach::All, probe)?, culprit.clone()));
            }
        }
        sound.retain(|(pruned, _)| cost(pruned) <= most);
        sound.sort_by_key(|(pruned, _)| cost(pruned));
        let Some((best, _)) = sound.first() else { return Ok(false) };
        self.culprits.push(best.clone());
        self.shared =
            sound.into_iter().take(MOST_SHARED_KEPT).map(|(_, culprit)| culprit).collect();
        Ok(true)
    }

    /// Takes in another failure at the same kind of token, of which the parser says the same telling
    /// thing. No fact may draw the line that it names, so some passing texts may be like the two.
    pub fn merge_by_message(
        &mut self,
        study: &Study,
        pruned: &Culprit,
        symptom: &Symptom,
        probe: &Probe<'_>,
    ) -> bool {
        if symptom.failure != Failure::RejectsValid
            || !symptom.is_telling
            || self.symptom.failure != symptom.failure
            || self.symptom.gist != symptom.gist
            || (is_one_character(&self.culprits[0]) && is_one_character(pruned))
        {
            return false;
        }
        let by_characters = probe.memory.tables.cfg().lexicon().character_level;
        // One of the two sites is the likeliest of its text, since any two texts may share some token.
        let with_own =
            study.culprits.iter().filter_map(|other| self.shared.first()?.shared_with(other));
        let with_other = self.shared.iter().filter_map(|own| own.shared_with(&study.culprits[0]));
        let found = with_own.chain(with_other).find(|shared| {
            (by_characters || shared.kind().is_some()) && probe.share_holding(shared) <= MOST_SHARED
        });
        self.culprits_with_message.extend(found.as_ref().map(Culprit::core));
        found.is_some()
    }

    /// Takes in another accepted error, where the parser lets in all that the two are examples of but
    /// for an exception or two. A keyword in the place of a name is such a kind of error.
    pub fn merge_with_exceptions(&mut self, study: &Study, probe: &mut Probe<'_>) -> Result<bool> {
        let shared = self.shared.first().and_then(|own| own.shared_with(&study.culprits[0]));
        let Some(shared) = shared.filter(|own| own.scope.is_mendable()) else { return Ok(false) };
        let (near, mut best) = (shared.up_to_site(), (0, None));
        let core = near.conditions.partition_point(|own| own.fact.distance() == 0);
        for &more in &near.conditions[core..] {
            let conditions = [&near.conditions[..core], &[more]].concat();
            let culprit = Culprit { conditions, scope: near.scope };
            let accepted = probe.mostly_accepted(&culprit)?;
            if accepted > best.0 {
                best = (accepted, Some(culprit));
            }
        }
        let Some(culprit) = best.1 else { return Ok(false) };
        self.culprits.push(culprit);
        self.shared = vec![shared];
        Ok(true)
    }

    /// Where its input and another are one text to the lexer: the part of a token in which they
    /// differ, whatever stands there.
    pub fn differing_part(&self, other: &Example, tables: &Tables) -> Option<Culprit> {
        let own = self
            .first
            .as_ref()
            .filter(|own| own.tokens == other.tokens && own.states == other.states)?;
        let mut pairs = own.sites().zip(other.sites());
        let (site, twin) = pairs.find(|(site, twin)| site.character(0) != twin.character(0))?;
        let mut part = Culprit::of(site, Scope::Anywhere, tables).widened_to(
            twin,
            EditKinds::default(),
            tables,
        );
        let read = site.at - site.lexeme.range.start;
        part.conditions.retain(|condition| match condition.fact {
            Fact::Kind(_) | Fact::State(_) => true,
            Fact::Character(offset @ ..0, Some(c)) => {
                !c.is_alphanumeric() && usize::from(offset.unsigned_abs()) <= read
            }
            _ => false,
        });
        other.error.is_none().then_some(part)
    }

    /// Whether it has grown to explain another cause's own input.
    pub fn covers(&self, other: &Self, memory: &mut Memory) -> bool {
        other.first.as_ref().is_some_and(|first| self.explains(first, &other.symptom, memory))
    }

    /// Takes over the failures of a cause that it covers, and leaves that one spent.
    pub fn absorb(&mut self, other: &mut Self) {
        self.cases += std::mem::take(&mut other.cases);
        self.culprits.append(&mut other.culprits);
        self.errors.append(&mut other.errors);
        self.culprits_with_message.append(&mut other.culprits_with_message);
        if other.smallest.input.len() < self.smallest.input.len() {
            self.smallest = other.smallest.clone();
        }
        other.standing = Standing::Absorbed;
    }
}

/// Whether a pruned culprit is one character with at most the one beside it, as an escape is.
/// Such a fault is told exactly, and needs no message to say what else belongs to it.
fn is_one_character(pruned: &Culprit) -> bool {
    let is_exact = |own: &Condition| matches!(own.fact, Fact::Character(0, _));
    pruned.conditions.iter().any(is_exact) && cost(pruned) <= 2
}

/// A culprit widened to the site of a text at which it loses the least.
fn at_likest_site(culprit: &Culprit, example: &Example, tables: &Tables) -> Option<Culprit> {
    let sites = likely_sites(example).into_iter().filter(|_| culprit.scope == Scope::Anywhere);
    let widened = sites.map(|site| culprit.widened_to(site, EditKinds::default(), tables));
    widened.max_by_key(|own| {
        own.conditions.iter().map(|condition| condition.least.min(64)).sum::<usize>()
    })
}
