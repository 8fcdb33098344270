//! Removes useless, empty and unit rules.

#[cfg(feature = "cli")]
use rustc_hash::FxHashSet;

#[cfg(feature = "cli")]
use super::rules::{Body, Grown, Rules};
use crate::grammar::Cfg;
#[cfg(feature = "cli")]
use crate::grammar::Symbol;

pub fn remove_useless(cfg: &Cfg) -> Cfg {
    let (useful, mut draft) = (cfg.useful(), cfg.to_draft());
    draft.retain_nonterminals(|symbol| useful[symbol]);
    draft.finish()
}

/// Only a start symbol that no body uses keeps an empty rule.
#[cfg(feature = "cli")]
pub fn remove_empty(rules: &mut Rules) -> Grown {
    let start = rules.start;
    let reused = rules
        .heads()
        .flat_map(|head| rules.of(head))
        .flatten()
        .any(|&symbol| symbol == Symbol::N(start));
    for head in rules.heads() {
        let mut bodies = Vec::new();
        for body in rules.of(head).to_vec() {
            bodies.extend(variants(rules, &body)?);
            // Joining nothing checks the count, so that many long rules cannot pile up unseen.
            rules.join(&mut bodies, &[])?;
        }
        bodies.retain(|body| !body.is_empty() && body[..] != [Symbol::N(head)]);
        bodies.extend((head == start && rules.nullable[start] && !reused).then(Vec::new));
        rules.set(head, bodies)?;
    }
    if rules.nullable[start] && reused {
        rules.start = rules.fresh(start, true);
        rules.set(rules.start, vec![vec![Symbol::N(start)], Vec::new()])?;
    }
    Ok(())
}

/// A body with each choice of its nullable symbols left out, the whole body first.
#[cfg(feature = "cli")]
fn variants(rules: &mut Rules, body: &[Symbol]) -> Grown<Vec<Body>> {
    let (mut variants, mut rest) = (vec![Vec::new()], body);
    while let Some(at) = rest.iter().position(|&symbol| rules.vanishes(&[symbol])) {
        let mut longer = Vec::new();
        for variant in &variants {
            rules.join(&mut longer, &[variant, &rest[..=at]])?;
            rules.join(&mut longer, &[variant, &rest[..at]])?;
        }
        let mut seen = FxHashSet::default();
        longer.retain(|variant| seen.insert(variant.clone()));
        variants = longer;
        rest = &rest[at + 1..];
    }
    let mut whole = Vec::new();
    variants.iter().try_for_each(|variant| rules.join(&mut whole, &[variant, rest]))?;
    Ok(whole)
}

/// Puts in the place of each unit rule the bodies that it leads to.
#[cfg(feature = "cli")]
pub fn remove_units(rules: &mut Rules) -> Grown {
    let cfg = rules.snapshot();
    // Children come first, so that a long chain is not walked once for each of its links.
    let mut order = Vec::new();
    cfg.unit_graph(&rules.nullable).components(|members| order.extend_from_slice(members));
    for head in order.into_iter().map(crate::grammar::Nonterminal) {
        let (mut bodies, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![vec![Symbol::N(head)]];
        while let Some(body) = pending.pop() {
            match body[..] {
                [Symbol::N(unit)] if seen.insert(unit) => {
                    pending.extend(rules.of(unit).iter().rev().cloned());
                }
                [Symbol::N(_)] => {}
                _ => rules.join(&mut bodies, &[&body])?,
            }
        }
        rules.set(head, bodies)?;
    }
    Ok(())
}
