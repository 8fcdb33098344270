//! What a line or a cell says of a grammar's sets.

use super::set_assertion::{Assertion, Meaning, Unread, meaning};
use super::set_chain::{self, Chain};
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::set_names::{Function, next_call};
use crate::key::claim::outline::sets::StatedSet;
use crate::key::text::{is_general, pattern, quote};
use crate::key::verdict::Topic;

pub enum Reading<'a> {
    /// A definition, or prose that only looks like a statement.
    NoClaim,
    Unread(Topic, String),
    Values(Topic, Vec<Assertion>),
    Relation(Topic, Chain<'a>),
}

/// One reading for each statement that it holds.
pub fn read<'a>(stated: &'a StatedSet, grammar: &Grammar) -> Vec<Reading<'a>> {
    let chains = chains(stated, grammar);
    let topic = stated.topic().unwrap_or(Topic::Other);
    if chains.is_empty() {
        let names_symbol =
            next_call(&stated.text).is_some_and(|call| grammar.form(call.argument).is_some());
        if !names_symbol || !stated.text.contains(['{', '=']) || is_general(&stated.text) {
            return vec![Reading::NoClaim];
        }
        let reason = format!("what {} says of the set was not understood", quote(&stated.text));
        return vec![Reading::Unread(topic, reason)];
    }
    let mut readings = Vec::new();
    for chain in chains {
        let own = next_call(chain.text).filter(|_| stated.of.is_none());
        let topic = own.and_then(|call| call.function).map_or(topic, Function::topic);
        readings.push(match meaning(&chain, grammar) {
            Ok(Meaning::Relation | Meaning::Values(_)) if is_cut_short(&chain, stated) => {
                let reason = format!("what follows {} was not understood", quote(chain.text));
                Reading::Unread(topic, reason)
            }
            Ok(Meaning::Nothing) => Reading::NoClaim,
            // The rules for working sets out use the same capitals as any grammar.
            Ok(Meaning::Relation) if is_general(&stated.text) => Reading::NoClaim,
            Ok(Meaning::Relation) => Reading::Relation(topic, chain),
            Ok(Meaning::Values(assertions)) => Reading::Values(topic, assertions),
            Err(Unread(reason)) => Reading::Unread(topic, reason),
        });
    }
    readings
}

/// Whether an expression goes on after a remark, as in `FIRST(B) (without ε) ∪ FOLLOW(A)`.
fn is_cut_short(chain: &Chain<'_>, stated: &StatedSet) -> bool {
    let after = stated.text.split_once(chain.text).map_or("", |(_, after)| after);
    pattern!(r"^\s*(?:\([^()]*\)|[\p{Ll} ]*ε)\s*[∪∩]").is_match(after)
}

fn chains<'a>(stated: &'a StatedSet, grammar: &Grammar) -> Vec<Chain<'a>> {
    match &stated.of {
        Some((function, argument)) => {
            vec![set_chain::of_cell(*function, argument, &stated.text, grammar)]
        }
        None if pattern!(r"=\s*\(\s*\pL+\([^=]*\)\s*=").is_match(&stated.text) => {
            // Equations inside brackets are working, and the claim is what they lead to.
            let outcome = stated.text.rsplit_once('⇒').map_or("", |(_, outcome)| outcome);
            set_chain::chains(outcome, grammar)
        }
        None => set_chain::chains(&stated.text, grammar),
    }
}
