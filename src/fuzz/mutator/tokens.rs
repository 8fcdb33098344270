//! The edits of tokens, which need no tree. They reach the parser's errors, and whatever it accepts
//! beyond the grammar (Salls and others, "Token-Level Fuzzing", 2021).

use std::ops::Range;

use super::corpus::Entry;
use super::editor::Editor;
use super::pool::any;
use crate::base::choices::Choices;

impl Editor {
    /// A place before, between or after the tokens. Those near the end are the likeliest, since a
    /// parser has got furthest there.
    fn place(&mut self, base: &Entry) -> usize {
        let count = base.tokens.len();
        if self.rng.one_in(2) { count - self.rng.scale(count) } else { self.rng.below(count + 1) }
    }

    /// Mostly a few tokens, and none only if the text has none.
    pub fn span(&mut self, base: &Entry) -> Range<usize> {
        let start = self.rng.below(base.tokens.len().max(1));
        let rest = base.tokens.len() - start;
        let length = if self.rng.one_in(2) { 1 } else { 1 + self.rng.scale(rest) };
        start..start + length.min(rest)
    }

    /// Appends a word that the parser knows, a subtree, or a token of the donor or of the grammar.
    fn push_word(&mut self) -> Option<()> {
        let rng = &mut self.rng;
        let word = match rng.below(16) {
            0..7 => self.pool.word(rng),
            7..10 => self.pool.any_subtree(rng).map(|subtree| subtree.text.as_str()),
            10..12 => any(&self.donor.ranges, rng).map(|range| &self.donor.text[range.clone()]),
            _ => None,
        };
        self.out.push(word.or_else(|| self.pool.token(rng))?);
        Some(())
    }

    fn push_words(&mut self) -> Option<()> {
        self.push_word()?;
        while self.rng.one_in(3) {
            self.push_word()?;
        }
        Some(())
    }

    fn put_words(&mut self, base: &Entry, old: Range<usize>) -> Option<()> {
        self.out.push_before(base, old.start);
        self.push_words()?;
        self.out.push_after(base, &old);
        Some(())
    }

    pub fn insert(&mut self, base: &Entry) -> Option<()> {
        let at = self.place(base);
        self.put_words(base, at..at)
    }

    pub fn replace(&mut self, base: &Entry) -> Option<()> {
        let old = self.span(base);
        self.put_words(base, old)
    }

    pub fn delete(&mut self, base: &Entry) -> Option<()> {
        let old = self.span(base);
        self.out.replace(base, &old, "");
        Some(())
    }

    /// Cuts the text off, and mostly lets it go on otherwise.
    pub fn cut(&mut self, base: &Entry) -> Option<()> {
        let at = self.place(base);
        self.out.push_before(base, at);
        if self.rng.one_in(8) { Some(()) } else { self.push_words() }
    }

    /// Joins the start of the text to the end of the donor, if possible at a token that both have.
    pub fn splice(&mut self, base: &Entry) -> Option<()> {
        let (at, donor) = (self.place(base), self.donor.clone());
        let from = self.rng.below(donor.tokens.len() + 1);
        let last = at.checked_sub(1).map(|last| base.tokens[last]);
        let alike = (from..donor.tokens.len())
            .chain(0..from)
            .take(32)
            .find(|&other| Some(donor.tokens[other]) == last);
        let from = alike.map_or(from, |alike| alike + 1);
        self.out.push_before(base, at);
        self.out.push_after(&donor, &(from..from));
        Some(())
    }

    /// Puts some of the donor's tokens into the text.
    pub fn borrow(&mut self, base: &Entry) -> Option<()> {
        let (at, donor) = (self.place(base), self.donor.clone());
        let old = if self.rng.one_in(2) { at..at } else { self.span(base) };
        let new = self.span(&donor);
        self.out.replace(base, &old, donor.text_of(&new));
        Some(())
    }

    /// Repeats some tokens many times. Brackets that are never closed nest deepest.
    pub fn repeat_far(&mut self, base: &Entry) -> Option<()> {
        let old = self.span(base);
        let text = self.out.repeatable(base.text_of(&old));
        let room = self.most.saturating_sub(base.text.len() + 2).checked_div(text.len())?;
        let times = self.depth.repeats(room, &mut self.rng);
        self.out.replace(base, &old, &text.repeat(times));
        Some(())
    }
}
