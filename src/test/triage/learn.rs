//! Learns the culprit of a shrunk failure from its variants.
//!
//! A culprit starts as all that holds at one site. Each variant that fails too widens it, unless a
//! passing text would then hold it. So it grows only on evidence.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::culprit::{Culprit, Scope};
use super::edit_kind::EditKinds;
use super::example::{Example, Site};
use super::mend::mend;
use super::probe::{Memory, Probe, Reach};
use super::prune::prune;
use super::reduce::Failing;
use super::variants::{Variant, Varier, spread};
use crate::base::choices::{Rng, stable_hash};
use crate::base::diagnostic::Result;
use crate::generate::Texts;
use crate::test::subject::{Failure, Response};

/// The variants of one group that are run.
const MOST_A_GROUP: usize = 3;
const MOST_VARIANTS: usize = 240;
/// A variant that is longer by more bytes than this may well have an error of its own.
const MOST_GROWTH: usize = 3;
const MOST_HANGS: usize = 16;
/// The sites that are tried as the culprit's, and how many of the best are kept.
const MOST_SITES: usize = 24;
const MOST_KEPT: usize = 4;

/// A variant that fails too.
struct Sibling {
    variant: Variant,
    example: Arc<Example>,
    fixes: EditKinds,
}

/// The likeliest culprits of a shrunk failure, the best first. There is at least one.
/// `is_other` tells the texts that another cause makes fail.
pub fn culprits(
    failing: &Failing,
    is_other: &dyn Fn(&Example, &mut Memory) -> bool,
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Result<Vec<Culprit>> {
    let example = probe.analyze(&failing.input);
    let mut siblings = siblings(failing, &example, texts, probe)?;
    if !is_other(&example, probe.memory) {
        siblings.retain(|sibling| !is_other(&sibling.example, probe.memory));
    }
    let (mut starts, mut best) = (Vec::new(), Vec::new());
    if let Some(site) = example.error_site() {
        starts.push((site, Scope::FirstError(probe.memory.fixes(&example))));
    }
    if failing.failure != Failure::AcceptsInvalid || starts.is_empty() {
        starts.extend(likely_sites(&example).into_iter().map(|site| (site, Scope::Anywhere)));
    }
    for (reach, kept) in [(Reach::Recent, MOST_KEPT), (Reach::All, MOST_KEPT)] {
        let mut guesses = Vec::new();
        for &(site, scope) in &starts {
            let (culprit, covered) = widen(site, scope, &siblings, reach, probe)?;
            guesses.push(Guess {
                site,
                scope,
                covered,
                cost: cost(&prune(&culprit, reach, probe)?),
                culprit,
            });
        }
        // Some siblings fail for other reasons, and a wrong site may cover those by chance.
        let enough = guesses.iter().map(|guess| guess.covered).max().unwrap_or(0) * 3 / 4;
        guesses.sort_by_key(|guess| {
            (Reverse(guess.covered.min(enough)), guess.cost, Reverse(guess.covered))
        });
        guesses.truncate(kept);
        starts = guesses.iter().map(|guess| (guess.site, guess.scope)).collect();
        best = guesses.into_iter().map(|guess| guess.culprit).collect();
    }
    Ok(best)
}

/// The culprit as it would be at one site.
struct Guess<'a> {
    site: Site<'a>,
    scope: Scope,
    culprit: Culprit,
    /// The siblings that hold it.
    covered: usize,
    cost: usize,
}

/// The culprit that needs the least beyond its own site is the one that lies on the fault.
pub fn cost(pruned: &Culprit) -> usize {
    pruned.conditions.iter().map(|own| usize::from(own.fact.distance())).sum()
}

/// Every site of a short text. Of a long one, a spread of them and those that lie deepest.
pub fn likely_sites(example: &Example) -> Vec<Site<'_>> {
    let all: Vec<_> = example.sites().collect();
    if all.len() <= MOST_SITES {
        return all;
    }
    // The shrinker has made plain every character that it could.
    let stands_out = |site: &&Site<'_>| {
        site.at == site.lexeme.range.start
            || !site.character(0).is_some_and(|c| c.is_ascii_alphanumeric())
    };
    let mut sites: Vec<_> = all.iter().filter(stands_out).copied().collect();
    let mut deepest = sites.clone();
    let depth = |site: &Site<'_>| {
        example.tree.as_ref().map_or(0, |tree| tree.above(site.lexeme.token).count())
    };
    deepest.sort_by_cached_key(|site| Reverse(depth(site)));
    sites = spread(sites, MOST_SITES);
    deepest.retain(|deep| sites.iter().all(|site| site.at != deep.at));
    sites.extend(deepest.into_iter().take(3));
    sites
}

/// Runs the variants of a failure, and gives those that fail in the same way.
fn siblings(
    failing: &Failing,
    example: &Arc<Example>,
    texts: &mut Texts,
    probe: &mut Probe<'_>,
) -> Result<Vec<Sibling>> {
    let mended = mend(example, &mut texts.oracle, &mut texts.speller).sentences.into_iter().next();
    let model = mended.map_or_else(|| example.clone(), |(_, text)| probe.analyze(text.as_bytes()));
    let rng = Rng::new(stable_hash(&failing.input));
    let groups = Varier { texts, example, model: Some(&model), rng }.groups();
    let (mut variants, mut seen) = (Vec::new(), FxHashSet::from_iter([example.text.clone()]));
    for group in groups {
        let is_usable = |variant: &Variant| {
            seen.insert(variant.text.clone())
                && texts.oracle.judge(&variant.text) == example.validity
                && texts.allows(&variant.text)
        };
        variants.extend(group.into_iter().filter(is_usable).take(MOST_A_GROUP));
    }
    let variants = spread(variants, MOST_VARIANTS);
    let examples: Vec<_> = variants.iter().map(|own| probe.analyze(own.text.as_bytes())).collect();
    let responses = probe.ask_all(&examples, MOST_HANGS)?;
    // Where a construct always ends in another error, as a call of an unknown function does, no
    // accepted text can show what is wrong inside it. The small variants that end so have to.
    let lacks_evidence = probe.memory.has_unaccepted_rule(example);
    let mut siblings = Vec::new();
    for ((variant, example), response) in variants.into_iter().zip(examples).zip(responses) {
        if response.failure(example.validity) == Some(failing.failure) {
            siblings.push(Sibling { variant, fixes: probe.memory.fixes(&example), example });
        } else if lacks_evidence
            && matches!(response, Response::OtherError(_))
            && example.text.len() <= failing.input.len() + MOST_GROWTH
        {
            probe.memory.take_as_passing(&example);
        }
    }
    Ok(siblings)
}

/// The culprit at a site as wide as the siblings make it, and how many of them it covers.
fn widen(
    site: Site<'_>,
    scope: Scope,
    siblings: &[Sibling],
    reach: Reach,
    probe: &mut Probe<'_>,
) -> Result<(Culprit, usize)> {
    let tables = probe.memory.tables.clone();
    let mut culprit = Culprit::of(site, scope, &tables);
    let mut steps = Vec::new();
    for Sibling { variant, example, fixes } in siblings {
        let image = variant.image_of(site.at);
        let sites: Vec<_> = match scope {
            Scope::Anywhere => {
                example.sites().filter(|own| image.contains(&own.at)).take(8).collect()
            }
            Scope::FirstError(_) => example.error_site().into_iter().collect(),
        };
        let widened = sites.into_iter().map(|own| culprit.widened_to(own, *fixes, &tables));
        steps.extend(widened.max_by_key(closeness));
    }
    // A sibling that differs at the site itself may fail for another reason. Once the context has
    // been dropped, more of the passing texts can show that.
    steps.sort_by_cached_key(|step| Reverse(closeness(step)));
    let (mut covered, mut pending) = (0, vec![&steps[..]]);
    while let Some(steps) = pending.pop() {
        let widened = steps.iter().try_fold(culprit.clone(), |own, step| own.shared_with(step));
        // A sibling that none of the same edits mends has a second error.
        match widened.filter(|own| own.scope.is_mendable() == scope.is_mendable()) {
            Some(widened) if widened == culprit || probe.is_sound(&widened, reach)? => {
                culprit = widened;
                covered += steps.len();
            }
            _ if steps.len() > 1 => {
                let (first, second) = steps.split_at(steps.len() / 2);
                pending.extend([second, first]);
            }
            _ => {}
        }
    }
    Ok((culprit, covered))
}

/// How much a culprit still says: first of its own site, and then in all.
pub fn closeness(culprit: &Culprit) -> (usize, usize) {
    let core = culprit.conditions.iter().take_while(|own| own.fact.distance() == 0);
    (core.count(), culprit.conditions.len())
}
