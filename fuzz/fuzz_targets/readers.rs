//! The readers. `SENTENTIAL_READER` picks one by its file extension; by default each reads every input.
#![no_main]

use std::sync::LazyLock;

use sentential::__private::{READERS, read};

static CHOSEN: LazyLock<Option<String>> = LazyLock::new(|| {
    let chosen = std::env::var("SENTENTIAL_READER").ok()?;
    assert!(READERS.contains(&chosen.as_str()), "SENTENTIAL_READER is one of {READERS:?}");
    Some(chosen)
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| match &*CHOSEN {
    Some(extension) => read(extension, data),
    None => READERS.iter().for_each(|extension| read(extension, data)),
});
