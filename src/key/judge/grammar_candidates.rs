//! The grammars that a group of claims may be about, and how likely each is beforehand.

use super::attempt::{FOREIGN, WRONG};
use crate::key::claim::grammar::catalog::{Catalog, REACH};
use crate::key::claim::outline::part::{Body, Group};

/// Where a group stands among the grammars.
#[derive(Clone, Copy, Default)]
pub struct Position {
    /// The number of entries above it.
    pub above: usize,
    /// The grammar of the last group or quotation, until another grammar comes.
    pub current: Option<usize>,
}

/// The entry that a group is about, where the text says so.
pub fn pointed_to(catalog: &Catalog, group: &Group, above: usize) -> Option<usize> {
    let prose = if let Body::Prose(prose) = &group.body { Some(prose) } else { None };
    if prose.is_some_and(|prose| prose.of_next) && above < catalog.entries.len() {
        return Some(above);
    }
    let name = prose.and_then(|prose| prose.named.as_ref()).or(group.context.named.as_ref())?;
    let nearest = &catalog.entries[above.checked_sub(1)?].block;
    // `G` is anybody's name.
    let is_generic = name == "G" && nearest.name.is_none();
    catalog.entries[..above]
        .iter()
        .rposition(|entry| entry.block.name.as_ref() == Some(name))
        .filter(|_| !is_generic)
}

/// The grammars to try, each with the misfit that it starts from.
pub fn candidates(
    catalog: &Catalog,
    group: &Group,
    at: Position,
    pointed: Option<usize>,
) -> Vec<(usize, usize)> {
    let (entries, above) = (&catalog.entries, at.above);
    let of = |entry: usize| entries[entry].readings.iter().flatten().copied();
    let handicap = match &group.body {
        Body::Table(..) | Body::Trace(_) | Body::Items(_) | Body::Derivation(_) => WRONG - 1,
        _ => WRONG + 1,
    };
    let mut candidates = Vec::new();
    let mut add = |entry: usize, first: usize, others: usize| {
        for (at, grammar) in of(entry).enumerate() {
            candidates.push((grammar, if at == 0 { first } else { others }));
        }
    };
    // A grammar that is given piece by piece is whole at its last piece.
    let pieces = entries[above..].iter().take_while(|entry| entry.completes).count();
    let likeliest = pointed.or((above + pieces).checked_sub(1).filter(|_| at.current.is_none()));
    if let Some(entry) = likeliest {
        add(entry, 0, 1);
    }
    for entry in (above.saturating_sub(REACH)..above).rev() {
        let is_near = pointed.is_none()
            && (entry + 1 == above || of(entry).any(|own| Some(own) == at.current));
        let is_original = matches!(&group.body, Body::Prose(prose) if prose.of_original)
            && catalog.alphabet(entry) == catalog.alphabet(above - 1);
        let start = if is_near || is_original { 1 } else { handicap };
        // The pieces before the last are no grammars of their own.
        if !entries.get(entry + 1).is_some_and(|next| next.completes) {
            add(entry, start, start);
        }
    }
    match entries.get(above) {
        // Sets stand above the table that spells their grammar out.
        Some(next) if next.is_implied && !matches!(group.body, Body::Prose(_)) => {
            add(above, handicap + 1, handicap + 2)
        }
        // A float may stand above its grammar.
        Some(_) if matches!(group.body, Body::Table(..)) => add(above, 4 * FOREIGN, 4 * FOREIGN),
        _ => {}
    }
    if let Some(current) = at.current.filter(|_| pointed.is_none()) {
        candidates.insert(0, (current, 0));
    }
    candidates.extend(catalog.given.map(|given| (given, if above == 0 { 0 } else { handicap })));
    let mut seen = rustc_hash::FxHashSet::default();
    candidates.retain(|&(grammar, _)| seen.insert(grammar));
    candidates
}
