//! Source files and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A named text. Clones share it.
#[derive(Clone)]
pub struct Source(Arc<Contents>);

struct Contents {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Arc::new(Contents {
            name: name.into(),
            text: text.into(),
            line_starts: OnceLock::new(),
        }))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The place of a range of bytes, moved where needed to lie on characters of the text.
    pub fn span(&self, range: Range<usize>) -> Span {
        let boundary = |at: usize| {
            let mut at = at.min(self.text().len());
            while !self.text().is_char_boundary(at) {
                at -= 1;
            }
            at
        };
        let start = boundary(range.start);
        Span { source: self.clone(), range: start..boundary(range.end).max(start) }
    }

    /// The lines with the offset of each.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.line_starts().iter().copied().zip(self.text().split('\n'))
    }

    fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            std::iter::once(0)
                .chain(self.text().match_indices('\n').map(|(at, _)| at + 1))
                .collect()
        })
    }
}

/// A range of bytes in a source.
#[derive(Clone)]
pub struct Span {
    source: Source,
    range: Range<usize>,
}

impl Span {
    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The line on which the span starts, from 1.
    pub fn line(&self) -> usize {
        self.source.line_starts().partition_point(|&start| start <= self.range.start)
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.source.text()[self.line_range().start..self.range.start].chars().count() + 1
    }

    /// The bytes of the line on which the span starts, without its line break.
    pub fn line_range(&self) -> Range<usize> {
        let (starts, line) = (self.source.line_starts(), self.line());
        starts[line - 1]..starts.get(line).map_or(self.source.text().len(), |next| next - 1)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source.name(), self.line(), self.column())
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
