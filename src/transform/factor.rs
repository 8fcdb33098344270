//! Left-factoring: alternatives that start alike share their start.

use indexmap::IndexMap;
#[cfg(feature = "cli")]
use rustc_hash::FxHashSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rules::{Body, Grown, Rules};
#[cfg(feature = "cli")]
use crate::grammar::Cfg;
use crate::grammar::{Nonterminal, Symbol};

/// Whether no two alternatives of a nonterminal start with the same symbol.
#[cfg(feature = "cli")]
pub fn is_left_factored(cfg: &Cfg) -> bool {
    let mut starts = FxHashSet::default();
    cfg.rules()
        .all(|(_, rule)| rule.body.first().is_none_or(|&first| starts.insert((rule.head, first))))
}

pub fn left_factor(rules: &mut Rules) -> Grown {
    rules.heads().try_for_each(|head| factor(rules, head, &mut Tails::default()))
}

/// The nonterminals that stand for sets of bodies. Reusing them lets repeated factoring come to an
/// end. That is sound only without left recursion, so the default remembers nothing.
#[derive(Default)]
pub struct Tails(Option<FxHashMap<Vec<Body>, Nonterminal>>);

impl Tails {
    pub fn of(rules: &Rules) -> Self {
        Self(Some(rules.heads().map(|head| (sorted(rules.of(head)), head)).collect()))
    }
}

fn sorted(bodies: &[Body]) -> Vec<Body> {
    let mut bodies = bodies.to_vec();
    bodies.sort_unstable();
    bodies.dedup();
    bodies
}

/// Factors a nonterminal, and then the new ones that this makes.
pub fn factor(rules: &mut Rules, head: Nonterminal, known: &mut Tails) -> Grown {
    let mut pending = vec![head];
    while let Some(head) = pending.pop() {
        rules.set(head, rules.of(head).to_vec())?;
        let mut groups = IndexMap::<Option<Symbol>, Vec<Body>, FxBuildHasher>::default();
        for body in rules.of(head) {
            groups.entry(body.first().copied()).or_default().push(body.clone());
        }
        let mut bodies = Vec::new();
        for group in groups.into_values() {
            if group.len() == 1 {
                bodies.extend(group);
                continue;
            }
            let shared =
                |body: &Body| body.iter().zip(&group[0]).take_while(|(a, b)| a == b).count();
            let prefix = &group[0][..group.iter().map(shared).min().unwrap_or(0)];
            let mut tails = Vec::new();
            group.iter().try_for_each(|body| rules.join(&mut tails, &[&body[prefix.len()..]]))?;
            tails.sort_by_key(Vec::is_empty);
            let memory = known.0.as_mut().filter(|_| !rules.vanishes(prefix));
            let tail = match memory.as_ref().and_then(|memory| memory.get(&sorted(&tails))) {
                Some(&tail) => tail,
                None => {
                    let tail = rules.fresh(head, tails.iter().any(|tail| rules.vanishes(tail)));
                    if let Some(memory) = memory {
                        _ = memory.insert(sorted(&tails), tail);
                    }
                    rules.set(tail, tails)?;
                    pending.push(tail);
                    tail
                }
            };
            rules.join(&mut bodies, &[prefix, &[Symbol::N(tail)]])?;
        }
        rules.set(head, bodies)?;
    }
    Ok(())
}
