//! Proofs that two grammars have one language. Equivalence is undecidable, so each may give up.

mod automaton;
mod equations;
mod predictive;

use std::sync::Arc;

pub use automaton::Automaton;

use super::matching::Matching;
use super::outcome::Proof;
use super::side::{Both, Budget};
use crate::base::limits::Limits;
use crate::grammar::Cfg;
use crate::transform::to_ll1;
use equations::{Solving, Systems};

/// A larger grammar has no LL(1) form that a quick search would find.
const MOST_PREDICTIVE_RULES: usize = 2_000;
/// Grammars of up to so many symbols can afford to have everything substituted.
const SMALL: usize = 200;
/// Past so many symbols, only the first attempt could finish within its budget.
const LARGE: usize = 10_000;

/// A proof that needs no search.
pub fn at_a_glance(languages: &Both<Arc<Cfg>>, matching: &Matching) -> Option<Proof> {
    if languages.all(|cfg| cfg.rule_count() == 0) {
        return Some(Proof::Empty);
    }
    matching.is_none().then_some(Proof::Renaming)
}

pub fn search(languages: &Both<Arc<Cfg>>, matching: &Matching, limits: &Limits) -> Option<Proof> {
    let size = |cfg: &Cfg| cfg.rules().map(|(_, rule)| rule.body.len() + 1).sum::<usize>();
    let size = size(&languages.old) + size(&languages.new);
    let systems = Systems::new(languages, &mut Budget(100_000 + 100 * size));
    let mut attempts = [
        (Some(&matching.partners), Solving::Fully, 300_000 + 20 * size),
        (None, Solving::Fully, 400_000),
        (Some(&matching.partners), Solving::LeftRecursion, 100_000),
    ];
    if size <= SMALL {
        // Only without partners does a regular language show as one.
        attempts.swap(0, 1);
    }
    let worthwhile = if size <= LARGE { attempts.len() } else { 1 };
    let by_equations =
        attempts.into_iter().take(worthwhile).find_map(|(partners, solving, steps)| {
            systems.clone()?.prove(partners, solving, &mut Budget(steps))
        });
    by_equations.or_else(|| {
        languages.all(|cfg| cfg.rule_count() <= MOST_PREDICTIVE_RULES).then_some(())?;
        let forms = Both::try_each(|side| to_ll1(&languages[side], limits))?;
        predictive::prove(&forms).then_some(Proof::Predictive)
    })
}
