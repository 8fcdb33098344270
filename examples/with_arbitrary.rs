//! Draws cases from a fuzzer's bytes, as a structure-aware target would.
//!
//! `cargo run --example with_arbitrary --features arbitrary`

use arbitrary::Unstructured;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let grammar =
        sentential::Grammar::reader().read("json.cfg", include_str!("../grammars/json.cfg"))?;
    for bytes in [
        "",
        "whatever the fuzzer has come up with",
        "and some other bytes, a few more of them this time",
    ] {
        let valid = grammar.arbitrary_valid(&mut Unstructured::new(bytes.as_bytes()))?;
        let invalid = grammar.arbitrary_invalid(&mut Unstructured::new(bytes.as_bytes()))?;
        println!("valid {valid:?}, invalid {invalid:?}");
    }
    Ok(())
}
