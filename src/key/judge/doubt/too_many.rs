//! Withdraws the mistakes of a group that has so many that they are likelier one misreading.

use crate::key::claim::outline::part::Body;
use crate::key::judge::outcome::Outcome;
use crate::key::verdict::{Status, withdraw};

pub fn check(outcome: &mut Outcome<'_>) {
    let (wrong, right) = (outcome.count(Status::Wrong), outcome.count(Status::Right));
    let reason = match outcome.group.body {
        Body::Derivation(_) if wrong > 2 => {
            "so many steps differ that this derivation may follow another convention"
        }
        Body::Items(_) if wrong > 3 && wrong > right => {
            "most of these item sets differ, so they may follow another convention"
        }
        _ => return,
    };
    withdraw(&mut outcome.claims, Status::Wrong, reason);
}
