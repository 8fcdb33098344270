//! `key check` and `key write`, through the binary.

mod documents;
mod doubts;
mod faults;
mod files;
mod forms;
mod known;
mod random;

use serde_json::Value;

/// The lines of a file's claims that have a status.
fn lines(file: &Value, status: &str) -> Vec<u64> {
    let claims = file["claims"].as_array().unwrap().iter();
    claims
        .filter(|claim| claim["status"] == status)
        .map(|claim| claim["line"].as_u64().unwrap())
        .collect()
}
