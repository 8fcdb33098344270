//! The same parser and the same oracle, with libFuzzer's own mutator.
#![no_main]

mod subject;

use sentential::Validity;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(text) = std::str::from_utf8(data) {
        assert_eq!(subject::accepts(text), subject::GRAMMAR.validity(text) == Validity::Valid);
    }
});
