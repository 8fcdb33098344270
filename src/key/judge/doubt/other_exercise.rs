//! Withdraws the mistakes in a passage that is about a grammar which the key does not state.
//!
//! Solutions often leave the grammar in the book or on the exercise sheet. What then differs from
//! the nearest grammar is no mistake.

use crate::key::claim::outline::part::Body;
use crate::key::judge::outcome::Outcome;
use crate::key::verdict::{Status, withdraw};

pub fn check(mut outcomes: &mut [Outcome<'_>]) {
    while let Some(first) = outcomes.first() {
        let start = first.group.context.passage;
        let length = outcomes.iter().take_while(|own| own.group.context.passage <= start).count();
        let (passage, rest) = outcomes.split_at_mut(length);
        if let Some(sign) = passage.iter().find_map(sign) {
            for outcome in passage {
                let line = outcome.grammar.and_then(|grammar| grammar.line);
                if let Some(line) = line.filter(|&line| line < start) {
                    let reason = format!("{sign}; by the grammar at line {line}");
                    withdraw(&mut outcome.claims, Status::Wrong, &reason);
                }
            }
        }
        outcomes = rest;
    }
}

/// What shows that a group is about another grammar than those above its passage.
fn sign(outcome: &Outcome<'_>) -> Option<String> {
    let group = outcome.group;
    if let Some(number) = &group.context.cited {
        return Some(format!("the grammar of exercise {number} is not in this file"));
    }
    let is_collection = matches!(&group.body, Body::Items(sets) if sets.len() > 2);
    (is_collection && outcome.grammar.is_none())
        .then(|| format!("the items at line {} are those of another grammar", group.line))
}
