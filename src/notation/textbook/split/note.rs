//! Tells the author which terminals were found, and where another reading is plausible.

use indexmap::IndexSet;

use super::splitter::Splitter;
use crate::base::diagnostic::{Diagnostic, Doubt};
use crate::base::source::Source;
use crate::base::wording::some_of;
use crate::notation::textbook::word::{Alternative, WordKind};

impl Splitter<'_> {
    /// The one note on how the file was read.
    pub(super) fn note(
        &self,
        source: &Source,
        alternatives: &[Alternative],
        first_split: Option<std::ops::Range<usize>>,
    ) -> Option<Diagnostic> {
        let words = || alternatives.iter().flat_map(|alternative| &alternative.words);
        let doubts = some_of(self.doubts.iter().map(|word| format!("`{word}`")), ", ", 6);
        let Some(range) = first_split else {
            let place = words().find(|word| self.doubts.contains(&word.text))?;
            let message = format!(
                "two readings are plausible for {doubts}: read as one terminal, and not as symbols run together"
            );
            let help = "settle it with `%symbols spaced` or `%symbols compact`";
            return Some(
                Diagnostic::doubt(Doubt::Symbols, message)
                    .at(source.span(place.range.clone()))
                    .help(help),
            );
        };
        let terminals: IndexSet<_> = words()
            .filter(|word| {
                word.kind == WordKind::Quoted
                    || (word.kind != WordKind::Operator
                        && !self.nonterminals.contains(word.text.as_str()))
            })
            .map(|word| &word.text)
            .collect();
        let message = format!(
            "symbols run together here; the terminals are: {}",
            some_of(terminals, " ", 60)
        );
        Some(match self.doubts.first() {
            None => Diagnostic::note(message).at(source.span(range)),
            Some(first) => Diagnostic::doubt(Doubt::Symbols, message).at(source.span(range)).help(format!(
                "two readings are plausible for {doubts}; settle it with `%symbols spaced`, `%symbols compact` or `%terminals {first}`"
            )),
        })
    }
}
