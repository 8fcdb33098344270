//! The textbook notation: what people write on a board.
//!
//! `markup` and `lines` find the rules, `body` cuts each into words, and `reading` makes a grammar
//! of those. Then `bars`, `ebnf` and `empty` each ask whether some terminals were meant otherwise.
//! Where only that makes sense they read the words again, with a note. Where both ways do, the
//! terminals stay, and a warning names the line that settles it.

mod alternatives;
mod arrows;
mod bars;
mod body;
mod class;
mod comments;
mod doubts;
mod ebnf;
mod empty;
mod expression;
mod file;
mod groups;
mod head;
mod lines;
mod lower;
mod markup;
mod names;
mod reading;
mod set;
mod split;
mod stops;
mod vocabulary;
mod word;

use std::ops::Range;

use rustc_hash::FxHashSet;

#[cfg(feature = "cli")]
pub use arrows::has_arrow;
#[cfg(feature = "cli")]
pub use vocabulary::{is_empty_word, needs_quotes};

use super::directive::Directive;
use super::errors::no_rules;
use super::lexicon_files;
use super::options::Options;
use crate::base::diagnostic::{Diagnostic, Doubt, Error, Result};
use crate::base::source::{Source, Span};
use crate::grammar::Draft;
use crate::grammar::lexicon::LexRule;
use file::File;
use reading::Reading;

pub(super) fn read(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let source = &markup::as_plain_text(source, notes);
    let (groups, directives) = lines::read(source, &options.limits, notes);
    if groups.is_empty() {
        return Err(Error::take(notes).err().unwrap_or_else(|| no_rules(source, "S -> a S b | ε")));
    }
    let file = File::new(source, options, &groups, &directives);
    let mut bodies = body::read(&file, notes);
    stops::settle(&file, &mut bodies, notes);
    let mut reading = Reading::new(&file, bodies)?;
    reading = bars::settle(&file, reading, notes)?;
    reading = ebnf::settle(&file, reading, notes)?;
    reading = empty::settle(&file, reading, notes)?;
    notes.append(&mut reading.notes);
    notes.extend(doubts::find(&file, &reading));
    notes.extend(names::check(&file, &reading));
    Error::take(notes)?;
    drop_repeats(notes);
    spell(reading.cfg.to_draft(), &file, notes)
}

/// One line settles a doubt for the whole file, so its first place is enough. So is one doubt for
/// a place.
fn drop_repeats(notes: &mut Vec<Diagnostic>) {
    let (mut seen, mut places) = (FxHashSet::default(), Vec::<Range<usize>>::new());
    notes.retain(|note| {
        let Some(place) = note.span.as_ref().map(Span::range) else { return true };
        match note.doubt {
            Some(Doubt::Undefined) => true,
            None => note.message != comments::TAKEN || seen.insert(note.message.clone()),
            Some(_) => {
                let overlaps =
                    |other: &Range<usize>| other.start < place.end && place.start < other.end;
                let is_new = !places.iter().any(overlaps) && seen.insert(note.message.clone());
                if is_new {
                    places.push(place);
                }
                is_new
            }
        }
    });
}

/// Applies the lines that give tokens their text, and those that steer.
fn spell(mut draft: Draft, file: &File<'_>, notes: &mut Vec<Diagnostic>) -> Result<Draft> {
    draft.steering = file.directives.iter().filter_map(Directive::steer).cloned().collect();
    draft.lexicon.rules.push(LexRule::white_space());
    lexicon_files::declare(&mut draft, file.directives, notes);
    Error::take(notes)?;
    if file.options.lexicons.is_empty()
        && draft.lexicon.is_plain()
        && draft.lexicon.modes.is_empty()
        && file.directives.iter().any(|directive| matches!(directive, Directive::Skip(None)))
    {
        lexicon_files::split_into_characters(&mut draft);
    }
    Ok(draft)
}
