//! Withdraws the mistake in a set that only lacks members, where a later passage adds some.

use rustc_hash::FxHashMap;

use crate::key::judge::outcome::Outcome;
use crate::key::verdict::{Status, withdraw};

pub fn check(outcomes: &mut [Outcome<'_>]) {
    let results: FxHashMap<_, _> = outcomes.iter().flat_map(|own| own.superseded.clone()).collect();
    for claim in outcomes.iter_mut().flat_map(|own| &mut own.claims) {
        if let Some(result) = results.get(&claim.line) {
            let reason = format!("this may be a step towards the set at line {result}");
            withdraw(std::slice::from_mut(claim), Status::Wrong, &reason);
        }
    }
}
