//! Holds serde_json to the JSON grammar, as a `#[test]` would with `assert_parser`.
//!
//! `cargo run --example check_a_closure`

fn main() -> Result<(), sentential::Error> {
    let grammar =
        sentential::Grammar::reader().read("json.cfg", include_str!("../grammars/json.cfg"))?;
    let report = grammar
        .test()
        .cases(20_000)
        .run(|text| serde_json::from_str::<serde_json::Value>(text).is_ok())?;
    println!("{report}");
    Ok(())
}
