//! One cause of failures: its smallest input, what the parser says of it, and its culprits.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::class::Class;
use super::culprit::{Condition, Culprit, Scope};
use super::example::Example;
use super::fact::Fact;
use super::fix::Fixes;
use super::learn::{closeness, cost, likely_sites};
use super::probe::{Memory, Probe, Reach};
use super::prune::{neighbours, prune};
use super::reduce::Failing;
use crate::base::diagnostic::Result;
use crate::parser::Tables;
use crate::test::gist::{Gist, gist};
use crate::test::known::Known;
use crate::test::subject::Failure;

/// Where a message names the cause, its culprit may be held by this share of the accepted cases.
const MOST_SHARED: f64 = 0.3;
const MOST_SHARED_KEPT: usize = 4;
const MOST_ADDED_COST: usize = 4;

/// How a failure shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symptom {
    pub failure: Failure,
    pub gist: Gist,
    /// The gist tells this failure from others, as `number too large` does and `syntax error` does not.
    pub is_telling: bool,
}

impl Symptom {
    pub fn of(
        failing: &Failing,
        is_syntax_message: impl FnOnce(&Gist) -> Result<bool>,
    ) -> Result<Self> {
        let (failure, gist) = (failing.failure, gist(&failing.response, &failing.input));
        let is_telling = match failure {
            Failure::Hang | Failure::AcceptsInvalid => false,
            _ if gist.words.is_empty() => false,
            Failure::Crash | Failure::Property => true,
            Failure::RejectsValid => {
                !gist.words[0].starts_with("exit code") && !is_syntax_message(&gist)?
            }
        };
        Ok(Self { failure, gist, is_telling })
    }

    /// Whether one cause could show in both ways. The end of a message may name its subject.
    pub fn is_compatible(&self, other: &Self) -> bool {
        let start = |own: &Self| (own.gist.place.clone(), own.gist.words.first().cloned());
        let differ = self.is_telling && other.is_telling && start(self) != start(other);
        self.failure == other.failure && !differ
    }
}

/// A shrunk failure, and what was learnt from it.
pub struct Study {
    pub shrunk: Failing,
    pub example: Arc<Example>,
    /// At least one, the likeliest first.
    pub culprits: Vec<Culprit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    New,
    /// The known difference with this index.
    Known(usize),
    /// Its failures did not happen again, so nothing was learnt of it.
    Flaky,
    /// Another cause has turned out to cover it.
    Absorbed,
}

pub struct Cause {
    pub smallest: Failing,
    pub symptom: Symptom,
    pub standing: Standing,
    pub cases: usize,
    /// All that its failures have in common, at each of a few likely sites.
    shared: Vec<Culprit>,
    /// The text from which they were first learnt.
    first: Option<Arc<Example>>,
    /// A text that holds one of these is taken to fail by this cause.
    pub culprits: Vec<Culprit>,
    /// The same, but only if the parser says what it says of this cause.
    culprits_with_message: Vec<Culprit>,
    /// The first errors of its shrunk failures, each with what stands right before it.
    errors: Vec<Culprit>,
    /// What the parser has said of its failures.
    pub gists: FxHashSet<Gist>,
    /// Texts much like its own on which the parser is right, or for a known difference was right.
    pub neighbours: Vec<String>,
    pub repairs: usize,
    pub repair_hint: usize,
}

impl Cause {
    pub fn flaky(smallest: Failing, symptom: Symptom) -> Self {
        Self {
            gists: FxHashSet::from_iter([symptom.gist.clone()]),
            smallest,
            symptom,
            standing: Standing::Flaky,
            cases: 0,
            shared: Vec::new(),
            first: None,
            culprits: Vec::new(),
            culprits_with_message: Vec::new(),
            errors: Vec::new(),
            neighbours: Vec::new(),
            repairs: 0,
            repair_hint: 0,
        }
    }

    pub fn new(study: Study, symptom: Symptom, probe: &mut Probe<'_>) -> Result<Self> {
        let mut culprits = vec![prune(&study.culprits[0], Reach::All, probe)?];
        culprits.extend(any_wide_letter(&culprits[0]));
        let neighbours = neighbours(&culprits[0], probe);
        let mut flaky = Self::flaky(study.shrunk.clone(), symptom);
        flaky.add_error_of(&study);
        Ok(Self {
            standing: Standing::New,
            shared: study.culprits,
            first: Some(study.example),
            culprits,
            neighbours,
            ..flaky
        })
    }

    pub fn known_as(self, index: usize, known: &Known) -> Self {
        Self { standing: Standing::Known(index), neighbours: known.neighbours.clone(), ..self }
    }

    pub fn is_known(&self) -> bool {
        matches!(self.standing, Standing::Known(_))
    }

    pub fn is_finding(&self) -> bool {
        matches!(self.standing, Standing::New | Standing::Flaky)
    }

    pub fn has_culprits(&self) -> bool {
        matches!(self.standing, Standing::New | Standing::Known(_))
    }

    /// Whether a text passed when this difference was recorded.
    pub fn is_known_apart_from(&self, example: &Example) -> bool {
        self.is_known() && self.neighbours.contains(&example.text)
    }

    pub fn is_held_by(&self, example: &Example, memory: &mut Memory) -> bool {
        let tables = memory.tables.clone();
        for culprit in self.culprits.iter().filter(|culprit| culprit.is_in(example, &tables)) {
            match culprit.scope {
                Scope::FirstError(needed) if !memory.fixes(example).includes(needed) => {}
                _ => return true,
            }
        }
        // A parser that gets past an error does so whatever comes later.
        example
            .error_site()
            .is_some_and(|error| self.errors.iter().any(|own| own.holds_at(error, &tables)))
    }

    /// Remembers the error that a study has shown the parser to get past.
    pub fn add_error_of(&mut self, study: &Study) {
        let at_error = study.culprits.iter().take(1).filter(|own| own.scope != Scope::Anywhere);
        self.errors.extend(at_error.map(Culprit::up_to_site));
    }

    /// Whether a text that fails so is taken to fail by this cause.
    pub fn explains(&self, example: &Example, symptom: &Symptom, memory: &mut Memory) -> bool {
        if !self.has_culprits()
            || !self.symptom.is_compatible(symptom)
            || self.is_known_apart_from(example)
        {
            return false;
        }
        let says_the_same = self.symptom.gist == symptom.gist;
        let with_message = if says_the_same { &self.culprits_with_message[..] } else { &[] };
        (says_the_same && symptom.gist.place.is_some())
            || with_message.iter().any(|own| own.is_in(example, &memory.tables))
            || self.is_held_by(example, memory)
    }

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
            if sound.len() < 2 * MOST_SHARED_KEPT && probe.is_sound(culprit, Reach::All)? {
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
        symptom: &Symptom,
        probe: &Probe<'_>,
    ) -> bool {
        if symptom.failure != Failure::RejectsValid
            || !symptom.is_telling
            || *symptom != self.symptom
        {
            return false;
        }
        let by_characters = probe.memory.tables.cfg().lexicon().character_level;
        let pairs =
            self.shared.iter().flat_map(|own| study.culprits.iter().map(move |other| (own, other)));
        let found = pairs.filter_map(|(own, other)| own.shared_with(other)).find(|shared| {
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

/// Where a culprit is some letters outside ASCII: the same for any such letter. Parsers disagree on
/// these one by one, with the version of Unicode that they know.
fn any_wide_letter(culprit: &Culprit) -> Option<Culprit> {
    if culprit.least(Fact::Class(0, Class::WideLetter)) == 0 {
        return None;
    }
    let is_exact = |own: &Condition| matches!(own.fact, Fact::Character(0, _) | Fact::CodePoint);
    let mut wide = culprit.core();
    wide.conditions.retain(|own| !is_exact(own) && own.fact != Fact::Class(0, Class::Astral));
    Some(wide)
}

/// A culprit widened to the site of a text at which it loses the least.
fn at_likest_site(culprit: &Culprit, example: &Example, tables: &Tables) -> Option<Culprit> {
    let sites = likely_sites(example).into_iter().filter(|_| culprit.scope == Scope::Anywhere);
    let widened = sites.map(|site| culprit.widened_to(site, Fixes::default(), tables));
    widened.max_by_key(|own| {
        own.conditions.iter().map(|condition| condition.least.min(64)).sum::<usize>()
    })
}
