//! The edits inside tokens, most of them libFuzzer's own. It knows the dictionary, and the values
//! that the parser compares its input with.

use std::ops::Range;

use super::corpus::Entry;
use super::editor::Editor;
use crate::base::choices::Choices;
use crate::grammar::Terminal;
use crate::lexer::{Piece, PieceKind};

/// The most bytes that one of libFuzzer's edits may add.
const GROWTH: usize = 16;

impl Editor {
    /// Makes a slip in a token, or after the last one.
    pub fn mistype(&mut self, base: &Entry) -> Option<()> {
        let at = self.rng.below(base.tokens.len() + 1);
        let kind = match base.tokens.get(at) {
            Some(&Terminal::END) | None => PieceKind::Junk,
            Some(&token) => PieceKind::Token(token),
        };
        let tail = base.ranges.last().map_or(0, |last| last.end)..base.text.len();
        let piece = Piece { kind, range: base.ranges.get(at).cloned().unwrap_or(tail) };
        let (range, slip) = self.texts.slip(&base.text, &[piece], &mut self.rng);
        self.out.text.extend([&base.text[..range.start], &slip, &base.text[range.end..]]);
        Some(())
    }

    pub fn mutate_token(&mut self, base: &Entry) -> Option<()> {
        let tokens = self.span(base);
        self.mutate_range(base, base.bytes(&tokens))
    }

    pub fn mutate_text(&mut self, base: &Entry) -> Option<()> {
        self.mutate_range(base, 0..base.text.len())
    }

    fn mutate_range(&mut self, base: &Entry, range: Range<usize>) -> Option<()> {
        if range.is_empty() {
            return None;
        }
        let most = range.len() + GROWTH;
        self.bytes.clear();
        self.bytes.extend_from_slice(base.text[range.clone()].as_bytes());
        self.bytes.resize(most, 0);
        let mut size = (self.bytewise)(&mut self.bytes, range.len(), most);
        while self.rng.one_in(3) {
            size = (self.bytewise)(&mut self.bytes, size, most);
        }
        let text = std::str::from_utf8(&self.bytes[..size]).ok()?;
        self.out.text.extend([&base.text[..range.start], text, &base.text[range.end..]]);
        Some(())
    }

    /// Takes out some characters, whatever tokens they belong to.
    pub fn erase(&mut self, base: &Entry) -> Option<()> {
        let start = self.rng.below(base.text.len().max(1));
        let end = start + 1 + self.rng.scale(base.text.len().saturating_sub(start + 1));
        self.out.text.extend([base.text.get(..start)?, base.text.get(end..)?]);
        Some(())
    }
}
