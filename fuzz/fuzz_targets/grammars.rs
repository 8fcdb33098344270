//! `check` on arbitrary grammars.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| sentential::__private::arbitrary_grammar(data));
