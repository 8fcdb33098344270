//! Where a culprit borders on the passing texts: the conditions that it needs, and the nearest texts.

use rustc_hash::FxHashSet;

use super::culprit::{Condition, Culprit, Scope};
use super::example::Site;
use super::probe::{Probe, Reach};
use crate::base::diagnostic::Result;
use crate::parser::Tables;

/// The core of a culprit, and of its other conditions just enough to rule out the passing texts.
pub fn prune(culprit: &Culprit, reach: Reach, probe: &mut Probe<'_>) -> Result<Culprit> {
    let (tables, mut pruned) = (probe.memory.tables.clone(), culprit.core());
    let passing = probe.counterexamples(&pruned, reach, usize::MAX)?;
    let sites: Vec<_> = passing.iter().flat_map(|own| pruned.sites_in(own, &tables)).collect();
    pruned.conditions.extend(needed(&culprit.conditions, &sites, &tables));
    Ok(pruned)
}

/// A few of the conditions, the earlier preferred, that rule out each site that any of them does.
fn needed(conditions: &[Condition], sites: &[Site<'_>], tables: &Tables) -> Vec<Condition> {
    let (mut needed, mut ruled_out) = (Vec::<Condition>::new(), Vec::new());
    for &site in sites {
        let fails = |condition: &&Condition| !condition.holds(site, tables);
        if needed.iter().any(|own| fails(&own)) {
            ruled_out.push(site);
        } else if let Some(&condition) = conditions.iter().find(fails) {
            needed.push(condition);
            ruled_out.push(site);
        }
    }
    // A later condition may do the work of an earlier one.
    for at in (0..needed.len().saturating_sub(1)).rev() {
        let dropped = needed.remove(at);
        if ruled_out.iter().any(|&site| needed.iter().all(|own| own.holds(site, tables))) {
            needed.insert(at, dropped);
        }
    }
    needed
}

/// Recent passing texts that only just fail to hold a culprit, each in a way of its own.
pub fn neighbours(culprit: &Culprit, probe: &Probe<'_>) -> Vec<String> {
    const MOST: usize = 8;
    let (tables, mut near) = (&probe.memory.tables, Vec::new());
    for passing in probe.passing(culprit.scope, Reach::Recent) {
        let misses = |site: Site<'_>| {
            let missed =
                culprit.conditions.iter().enumerate().filter(|(_, own)| !own.holds(site, tables));
            let missed = missed.map(|(at, own)| (at, own.least - own.fact.measure(site, tables)));
            let (missed, by): (Vec<_>, Vec<_>) = missed.unzip();
            (missed.len(), by.iter().sum::<usize>(), missed)
        };
        let nearest = match culprit.scope {
            Scope::Anywhere => passing.sites().map(misses).min(),
            Scope::FirstError(_) => passing.error_site().map(misses),
        };
        near.extend(
            nearest
                .map(|(count, by, missed)| (count, by, passing.text.len(), missed, &passing.text)),
        );
    }
    near.sort();
    let mut ways = FxHashSet::default();
    near.retain(|(count, _, _, missed, _)| *count > 0 && ways.insert(missed.clone()));
    near.into_iter().take(MOST).map(|(.., text)| text.clone()).collect()
}
