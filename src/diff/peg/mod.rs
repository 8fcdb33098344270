//! Compares two grammars of which at least one is a parsing expression grammar.
//!
//! What holds of context-free shadows says nothing of ordered choice, so the only proof is that of
//! `proof`. Without one, texts are put to the oracles of both sides (`judges`): all the short ones
//! (`short`), and many aimed at each rule (`texts`). `witness` shrinks and explains those that differ.

mod judges;
mod proof;
mod short;
mod texts;
mod witness;

use std::sync::Arc;

use super::comparison::Comparison;
use super::outcome::{Doubt, Exhaustion, Proof};
use super::side::{Both, Side};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::generate::{Texts, Unspelled};
use crate::parser::Tables;
use judges::Judges;

/// With `compares_trees`, any difference in the trees counts, and not only one that order decides.
pub fn compare(
    tables: Both<Arc<Tables>>,
    max_length: usize,
    compares_trees: bool,
    seed: u64,
) -> Result<Comparison> {
    for side in Side::BOTH {
        refuse_token_names(&tables[side], side)?;
    }
    let mut comparison = Comparison::new(max_length, true);
    comparison.exhaustion = Exhaustion::Enumeration;
    let is_proved = proof::match_alike(Both::each(|side| &**tables[side].cfg()));
    comparison.proof = is_proved.then_some(Proof::Ordered);
    if !is_proved || compares_trees {
        let mut judges = Judges::new(&tables, compares_trees);
        let exhausted = short::compare_all(&mut judges, max_length);
        let shortest = Both::each(|side| judges.shortest_only_in(side).unwrap_or(exhausted + 1));
        comparison.length = shortest.old.min(shortest.new).checked_sub(1);
        // A side without texts has an empty language, or passes a limit.
        let mut generators = Both::each(|side| {
            Texts::new(tables[side].clone(), Unspelled::Avoid, &mut Vec::new()).ok()
        });
        for side in Side::BOTH {
            match &mut generators[side] {
                Some(generator) => texts::compare_many(&mut judges, side, generator, seed),
                None if tables[side].language().rule_count() == 0 => {}
                None => {
                    let what = format!("no text of the {} grammar could be drawn", side.name());
                    comparison.doubts.push(Doubt::of(side, what));
                }
            }
        }
        witness::report(&mut judges, &mut generators, shortest, &mut comparison);
    }
    comparison.conclude(Both::each(|_| is_proved), !compares_trees);
    Ok(comparison)
}

fn refuse_token_names(tables: &Tables, side: Side) -> Result<(), Diagnostic> {
    let cfg = tables.cfg();
    let Some(&token) = cfg.lexicon().unspelled().first() else { return Ok(()) };
    let message = format!(
        "a pest grammar can only be compared as text, and the {} grammar does not spell {}",
        side.name(),
        cfg[token].label
    );
    Err(Diagnostic::error(message).at(cfg[token].span.clone()))
}
