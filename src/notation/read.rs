//! Chooses the reader for a file, and adds its lexicons and the warnings that any grammar can get.

#[cfg(feature = "cli")]
use std::path::Path;

use super::foreign::{self, Foreign};
use super::options::{Loaded, Neighbours, Notation, Options};
use super::{
    abnf, antlr, detect, ebnf, grmtools_signs, jflap, lexicon_files, load, steering, textbook, yacc,
};
use crate::base::diagnostic::Result;
use crate::base::limits::Limit;
use crate::base::source::Source;
use crate::grammar::lint;

/// Whether a file has no language of its own to check: an ANTLR lexer grammar, one that a grammar
/// beside it imports, or a JFLAP file that holds no grammar.
#[cfg(feature = "cli")]
pub fn is_part(source: &Source) -> bool {
    match Notation::of_path(source.name().as_ref()) {
        Some(Notation::Antlr) => antlr::is_part(source, load::siblings(source)),
        Some(Notation::Jflap) => jflap::is_other_structure(source),
        _ => false,
    }
}

/// Reads a grammar. The source's name is its path, where it has one.
pub fn read(source: &Source, options: &Options) -> Result<Loaded> {
    read_among(source, options, &load::Folder)
}

/// The same, with the files that it names taken from `neighbours`.
pub fn read_among(
    source: &Source,
    options: &Options,
    neighbours: &dyn Neighbours,
) -> Result<Loaded> {
    if let Some(notation) = options.notation {
        return read_as(notation, source, options, neighbours);
    }
    let path = source.name().as_ref();
    let read = |notation| match notation {
        Notation::Yacc => read_any_yacc(source, options, neighbours),
        _ => read_as(notation, source, options, neighbours),
    };
    let named = Notation::of_path(path);
    if let Some(notation) = named.filter(|&notation| notation != Notation::Textbook) {
        let named_if_foreign =
            |error| Foreign::of_content(source).map_or(error, |it| it.refusal(source));
        return read(notation).map_err(named_if_foreign);
    }
    if Foreign::of_path(path).is_none() && detect::is_lalrpop(source) {
        return read(Notation::Lalrpop);
    }
    if Foreign::of_path(path).is_none() && foreign::is_pest(source) {
        return read(Notation::Pest);
    }
    if let Some(foreign) = Foreign::of_path(path).or_else(|| Foreign::of_content(source)) {
        let shared = read_shared_part(foreign, source, options, neighbours);
        return shared.ok_or_else(|| foreign.refusal(source));
    }
    let shown = detect::notation(source);
    let with_note = |mut loaded: Loaded, note| {
        loaded.notes.insert(0, note);
        loaded
    };
    match named {
        _ if shown == Notation::Textbook => read(shown),
        None if detect::has_equals_sign(source) => {
            read(shown).or_else(|error| read(Notation::Textbook).map_err(|_| error))
        }
        None => read(shown),
        // `.bnf` and `.txt` are put on files of every notation.
        Some(_) => match (read(Notation::Textbook), read(shown)) {
            (Ok(loaded), Ok(_)) if !detect::has_equals_sign(source) => {
                Ok(with_note(loaded, detect::looks_like(source, shown)))
            }
            (_, Ok(loaded)) => Ok(with_note(loaded, detect::read_instead(source, shown))),
            (textbook, Err(_)) => textbook,
        },
    }
}

/// Reads a `.y` file as Bison does, unless it or its lexer shows that it is for grmtools.
fn read_any_yacc(
    source: &Source,
    options: &Options,
    neighbours: &dyn Neighbours,
) -> Result<Loaded> {
    let read = |notation| read_as(notation, source, options, neighbours);
    if grmtools_signs::is_grammar(source) || options.lexicons.iter().any(grmtools_signs::is_lexer) {
        return read(Notation::Grmtools);
    }
    match read(Notation::Yacc) {
        Err(error) if grmtools_signs::has_quoted_name(source) => {
            let mut loaded = read(Notation::Grmtools).map_err(|_| error)?;
            loaded.notes.insert(0, detect::read_as_grmtools(source));
            Ok(loaded)
        }
        as_bison => as_bison,
    }
}

/// Reads a file of a foreign notation, if it keeps to what one of ours says in the same way.
fn read_shared_part(
    foreign: &Foreign,
    source: &Source,
    options: &Options,
    neighbours: &dyn Neighbours,
) -> Option<Loaded> {
    let overlap = foreign.overlap.as_ref()?;
    if !(overlap.holds)(&foreign::Code::new(source.text())) {
        return None;
    }
    let start = options.start.clone().or(overlap.start.map(str::to_owned));
    read_as(overlap.notation, source, &Options { start, ..options.clone() }, neighbours).ok()
}

pub fn read_as(
    notation: Notation,
    source: &Source,
    options: &Options,
    neighbours: &dyn Neighbours,
) -> Result<Loaded> {
    let (options, steering) = steering::separate(options)?;
    let (options, mut notes) = (&options, Vec::new());
    let mut draft = match notation {
        Notation::Textbook => textbook::read(source, options, &mut notes)?,
        Notation::Yacc => yacc::read(source, options, &mut notes)?,
        Notation::Abnf => abnf::read(source, options, &mut notes)?,
        Notation::Ebnf => ebnf::read(source, options, &mut notes)?,
        Notation::Antlr => antlr::read(source, options, neighbours, &mut notes)?,
        Notation::Jflap => jflap::read(source, options, &mut notes)?,
        #[cfg(feature = "lalrpop")]
        Notation::Lalrpop => super::lalrpop::read(source, options, &mut notes)?,
        #[cfg(not(feature = "lalrpop"))]
        Notation::Lalrpop => return Err(super::errors::without_feature(source, "LALRPOP")),
        #[cfg(feature = "grmtools")]
        Notation::Grmtools => super::grmtools::read(source, options, &mut notes)?,
        #[cfg(not(feature = "grmtools"))]
        Notation::Grmtools => return Err(super::errors::without_feature(source, "grmtools")),
        #[cfg(feature = "pest")]
        Notation::Pest => super::pest::read(source, options, neighbours, &mut notes)?,
        #[cfg(not(feature = "pest"))]
        Notation::Pest => return Err(super::errors::without_feature(source, "pest")),
    };
    if draft.peg.is_none() {
        lexicon_files::add_lexicons(&mut draft, source, notation, options, &mut notes)?;
    }
    draft.steering.extend(steering);
    steering::check_names(&draft)?;
    options.limits.allow(Limit::Rules, draft.rules.len(), source.name())?;
    let cfg = draft.finish();
    if cfg.peg().is_some() {
        // The lints would speak of its shadow.
        return Ok(Loaded { cfg, notation, notes });
    }
    notes.extend([lint::useless(&cfg), lint::cycles(&cfg), lint::duplicates(&cfg)].concat());
    if !options.lexicons.is_empty() {
        notes.extend(lexicon_files::unspelled(&cfg));
    }
    Ok(Loaded { cfg, notation, notes })
}

#[cfg(feature = "cli")]
pub fn read_file(path: &Path, options: &Options) -> Result<Loaded> {
    let mut notes = Vec::new();
    let mut loaded = read(&load::source(path, &options.limits, &mut notes)?, options)?;
    loaded.notes.splice(..0, notes);
    Ok(loaded)
}
