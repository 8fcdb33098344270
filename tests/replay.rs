//! Replays `corpus/` through the bodies of the fuzz targets.

use std::path::{Path, PathBuf};

use sentential::__private::{Parsers, READERS, arbitrary_grammar, read};
use sentential::Grammar;

use crate::common::files_under;

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn every_reader_survives_every_saved_input() {
    let inputs = files_under(&repository("corpus/readers"));
    assert!(!inputs.is_empty());
    for path in inputs.into_iter().chain(files_under(&repository("grammars"))) {
        println!("{}", path.display());
        let bytes = std::fs::read(&path).unwrap();
        READERS.iter().for_each(|extension| read(extension, &bytes));
        arbitrary_grammar(&bytes);
    }
}

#[test]
fn the_parsers_agree_on_every_saved_case() {
    let mut replayed = 0;
    for grammar in crate::common::shipped_grammars() {
        let cases = files_under(&repository("corpus").join(grammar.file_stem().unwrap()));
        let parsers = Parsers::new(&Grammar::load(&grammar).unwrap());
        let mut compare = parsers.comparer();
        cases.iter().for_each(|case| compare(&std::fs::read_to_string(case).unwrap()));
        replayed += cases.len();
    }
    assert!(replayed >= 5);
}
