//! Opens grammars, keys and inputs.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Loaded, Options};
use crate::base::decode;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;

/// The name of a file in messages. `-` is standard input.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The bytes of a file, or of standard input for `-`.
pub fn bytes(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), (limits.file_size as u64).saturating_add(1));
    let outcome = if path == Path::new("-") {
        std::io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    outcome.map_err(|error| Error::new(format!("cannot read {}: {error}", name(path))))?;
    limits.allow(Limit::FileSize, bytes.len(), &name(path))?;
    Ok(bytes)
}

/// A document, decoded, with `\n` for line ends.
pub fn source(path: &Path, limits: &Limits, notes: &mut Vec<Diagnostic>) -> Result<Source> {
    decode::document(&name(path), &bytes(path, limits)?, notes)
}

pub fn grammar(path: &Path, options: &Options) -> Result<Loaded> {
    let mut notes = Vec::new();
    let mut loaded = super::read(&source(path, &options.limits, &mut notes)?, options)?;
    loaded.notes.splice(..0, notes);
    Ok(loaded)
}
