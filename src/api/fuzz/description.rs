//! A fuzz target's grammar as files in a folder, from which `sentential fuzz run` reads it again.
//! The target's own code makes the grammar, in whatever way it likes.

use std::path::Path;
#[cfg(feature = "cli")]
use std::path::PathBuf;

use crate::api::grammar::{Grammar, Lexicon};
use crate::base::diagnostic::Error;

pub fn write(grammar: &Grammar, known_folder: &Path, folder: &Path) -> Result<(), Error> {
    let write = |name: &str, content: &[u8]| {
        let path = folder.join(name);
        match std::fs::write(&path, content) {
            Ok(()) => Ok(path),
            Err(error) => Err(Error::new(format!("cannot write {}: {error}", path.display()))),
        }
    };
    let (reader, content) = grammar.source();
    let mut lexicons = String::new();
    for (at, lexicon) in reader.lexicons.iter().enumerate() {
        let path = match lexicon {
            Lexicon::File(path) => path.clone(),
            Lexicon::Text(text) => write(&format!("lexicon-{at}"), text.as_bytes())?,
        };
        lexicons += &format!("{}\n", path.display());
    }
    write("lexicons", lexicons.as_bytes())?;
    if let Some(start) = &reader.start {
        write("start", start.as_bytes())?;
    }
    if let Some(notation) = reader.notation {
        write("notation", format!("{notation:?}").as_bytes())?;
    }
    write("known", known_folder.to_string_lossy().as_bytes())?;
    write("name", grammar.name().as_bytes())?;
    write("grammar", content).map(drop)
}

/// The grammar and the folder of its known differences. `None` if nothing was written.
#[cfg(feature = "cli")]
pub fn read(
    folder: &Path,
    limits: crate::base::limits::Limits,
) -> Result<Option<(Grammar, PathBuf)>, Error> {
    let text = |name: &str| std::fs::read_to_string(folder.join(name)).ok();
    let (Some(name), Some(known), Ok(content)) =
        (text("name"), text("known"), std::fs::read(folder.join("grammar")))
    else {
        return Ok(None);
    };
    let mut reader = Grammar::reader().limits(limits);
    reader.start = text("start");
    reader.notation = text("notation").and_then(|own| clap::ValueEnum::from_str(&own, true).ok());
    for path in text("lexicons").unwrap_or_default().lines() {
        reader = reader.lexicon_file(path);
    }
    Ok(Some((reader.read(&name, content)?, known.into())))
}
