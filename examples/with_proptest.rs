//! Finds the smallest JSON text that breaks a wrong assumption, with proptest.
//!
//! `cargo run --example with_proptest --features proptest`

use proptest::test_runner::{Config, TestRunner};

fn main() -> Result<(), sentential::Error> {
    let grammar =
        sentential::Grammar::reader().read("json.cfg", include_str!("../grammars/json.cfg"))?;
    let mut runner =
        TestRunner::new(Config { cases: 10_000, failure_persistence: None, ..Config::default() });
    let outcome = runner.run(&grammar.valid_strategy()?, |text| {
        proptest::prop_assert_eq!(
            text.matches('[').count(),
            text.matches(']').count(),
            "brackets come in pairs"
        );
        Ok(())
    });
    println!("{outcome:?}");
    Ok(())
}
