//! Opens grammars, keys and inputs.

use std::fs::File;
use std::io::Read;
use std::path::Path;
#[cfg(any(feature = "cli", feature = "pest"))]
use std::path::PathBuf;

use super::options::Neighbours;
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

/// The files on disk beside a grammar.
pub struct Folder;

impl Neighbours for Folder {
    fn open(
        &self,
        beside: &Source,
        name: &str,
        limits: &Limits,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Source> {
        source(&Path::new(beside.name()).with_file_name(name), limits, notes)
    }
}

/// The other readable files with the same extension in a source's folder.
#[cfg(any(feature = "cli", feature = "pest"))]
pub(super) fn siblings(of: &Source) -> impl Iterator<Item = Source> {
    let own = Path::new(of.name());
    let entries = std::fs::read_dir(own.with_file_name(".")).into_iter().flatten().flatten();
    let fits = move |path: &PathBuf| {
        path.extension() == own.extension() && path.file_name() != own.file_name() && path.is_file()
    };
    entries
        .map(|entry| entry.path())
        .filter(fits)
        .filter_map(|path| source(&path, &Limits::default(), &mut Vec::new()).ok())
}
