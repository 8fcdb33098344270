//! Which files `key check` reads, and which it must not write over.

use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::wording::some_of;
use crate::key::Format;
use crate::notation::load;
use crate::report::key::GENERATOR;

/// A file itself, or the files in a folder and below it that may be keys. The documents that have
/// no reader are named in `notes`.
pub fn keys_in(path: &Path, notes: &mut Vec<Diagnostic>) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    // Office programs keep a lock file, `~$name`, beside an open document.
    let is_visible = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name.starts_with("~$"))
    };
    let (mut keys, mut others) = (Vec::new(), Vec::new());
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
        let entry =
            entry.map_err(|error| Error::new(format!("cannot read the folder: {error}")))?;
        let file = entry.into_path();
        let Some(format) = Format::of(&file).filter(|_| file.is_file()) else { continue };
        match format.conversion() {
            Some(advice) => others.push((advice, file)),
            None if is_our_report(&file) => {}
            None => keys.push(file),
        }
    }
    // A PDF beside its source is no further key.
    others.retain(|(_, other)| {
        !keys.iter().any(|key| key.with_extension("") == other.with_extension(""))
    });
    others.sort();
    for alike in others.chunk_by(|a, b| a.0 == b.0) {
        let names = some_of(alike.iter().map(|(_, file)| load::name(file)), ", ", 5);
        let message = format!("not checked, for want of a reader: {names}");
        notes.push(Diagnostic::warning(message).help(alike[0].0));
    }
    Ok(keys)
}

fn is_our_report(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(200).read_to_end(&mut head));
    read.is_ok() && String::from_utf8_lossy(&head).contains(GENERATOR)
}

/// Refuses to write the file that a flag names over one that is read.
pub fn protect<'a>(
    flag: &str,
    output: &Path,
    mut inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<()> {
    let Ok(output) = output.canonicalize() else { return Ok(()) };
    match inputs.find(|input| input.canonicalize().is_ok_and(|input| input == output)) {
        Some(input) => Err(Error::new(format!(
            "{flag} would replace {}: give it another file",
            load::name(input)
        ))),
        None => Ok(()),
    }
}
