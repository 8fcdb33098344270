//! The JSON parser of the tests, with the fault that `SENTENTIAL_FAULT` names.

#[path = "../../tests/common/json.rs"]
mod json;

use std::sync::LazyLock;

use sentential::Grammar;

pub static GRAMMAR: LazyLock<Grammar> =
    LazyLock::new(|| include_str!("../../grammars/json.cfg").parse().expect("the grammar reads"));

static FAULT: LazyLock<Option<json::Fault>> = LazyLock::new(|| {
    let name = std::env::var("SENTENTIAL_FAULT").ok()?;
    json::faults().into_iter().map(|(fault, _)| fault).find(|fault| format!("{fault:?}") == name)
});

pub fn accepts(text: &str) -> bool {
    json::accepts(text, *FAULT)
}
