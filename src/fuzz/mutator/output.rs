//! The text that an edit writes.

use std::ops::Range;
use std::sync::Arc;

use super::corpus::Entry;
use crate::base::wording::run_together;
use crate::grammar::Terminal;

#[derive(Default)]
pub struct Output {
    pub text: String,
    /// The tokens of a sentence, where the edit means to write one. If the text does lex to them,
    /// it needs no parse to show that it is valid.
    intended: Vec<Terminal>,
    is_intended: bool,
    /// What keeps two words apart.
    gap: Arc<str>,
}

impl Output {
    pub fn new(gap: Arc<str>) -> Self {
        Self { gap, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.is_intended = false;
    }

    /// Writes as much of a text as fits in `most` bytes.
    pub fn copy_start(&mut self, text: &str, most: usize) {
        self.clear();
        let fitting = text.char_indices().take_while(|&(at, c)| at + c.len_utf8() <= most);
        self.text.extend(fitting.map(|(_, c)| c));
    }

    /// Appends a text, after a gap if two words would run together.
    pub fn push(&mut self, text: &str) {
        if run_together(&self.text, text) {
            self.text.push_str(&self.gap);
        }
        self.text.push_str(text);
    }

    /// A text with the gap that it needs if it is to follow itself.
    pub fn repeatable(&self, text: &str) -> String {
        [text, if run_together(text, text) { &self.gap } else { "" }].concat()
    }

    /// Appends what an entry has before one of its tokens.
    pub fn push_before(&mut self, entry: &Entry, token: usize) {
        self.push(&entry.text[..entry.bytes(&(token..token)).start]);
    }

    /// Appends what an entry has after some of its tokens.
    pub fn push_after(&mut self, entry: &Entry, tokens: &Range<usize>) {
        self.push(&entry.text[entry.bytes(tokens).end..]);
    }

    /// Writes an entry with a text in the place of some tokens.
    pub fn replace(&mut self, base: &Entry, old: &Range<usize>, text: &str) {
        self.push_before(base, old.start);
        self.push(text);
        self.push_after(base, old);
    }

    /// The same where the text's tokens are `new`, and make a sentence there.
    pub fn replace_validly(
        &mut self,
        base: &Entry,
        old: &Range<usize>,
        text: &str,
        new: &[Terminal],
    ) {
        self.replace(base, old, text);
        self.intended.clear();
        self.intended.extend_from_slice(&base.tokens[..old.start]);
        self.intended.extend_from_slice(new);
        self.intended.extend_from_slice(&base.tokens[old.end..]);
        self.is_intended = true;
    }

    pub fn intends(&self, tokens: &[Terminal]) -> bool {
        self.is_intended && self.intended == tokens
    }
}
