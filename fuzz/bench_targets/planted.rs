//! A differential target, as `fuzz init` writes one.
#![no_main]

mod subject;

sentential::fuzz_grammar!(subject::GRAMMAR.clone(), |input| input
    .assert_agrees(subject::accepts(input.text())));
