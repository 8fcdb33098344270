//! The text that a token may have: regular expressions, with calls so that they can nest.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::base::diagnostic::Diagnostic;
use crate::base::id::id;

/// A set of characters.
pub type CharSet = ClassUnicode;

id!(
    /// A pattern that other patterns call by name.
    Fragment
);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Exactly this text, which may be empty.
    Literal(String),
    /// One character of the set.
    Class(CharSet),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat {
        body: Box<Pattern>,
        min: u32,
        max: Option<u32>,
        greed: Greed,
    },
    /// May recurse, but not before a character has been read.
    Call(Fragment),
    /// The end of the text.
    End,
}

/// A lazy repeat stops as soon as the rest of its token matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Greed {
    Greedy,
    Lazy,
}

impl Pattern {
    pub fn literal(text: &str) -> Self {
        Self::Literal(text.to_owned())
    }

    /// Text in any mix of upper and lower case.
    pub fn caseless(text: &str) -> Self {
        let fold = |c: char| {
            let mut set = char_set([(c, c)]);
            set.case_fold_simple();
            // Folding adds the Kelvin sign to `k` and the long s to `s`, which no lexer means.
            if c.is_ascii() {
                set.intersect(&char_set([('\0', '\x7f')]));
            }
            Self::Class(set)
        };
        Self::Sequence(text.chars().map(fold).collect())
    }

    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat { body: Box::new(self), min, max, greed: Greed::Greedy }
    }

    /// The size with counted repeats written out.
    pub fn expanded_size(&self) -> usize {
        match self {
            Self::Literal(text) => text.len().max(1),
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().map(Self::expanded_size).fold(1, usize::saturating_add)
            }
            Self::Repeat { body, min, max, .. } => {
                body.expanded_size().saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
            Self::Class(_) | Self::Call(_) | Self::End => 1,
        }
    }
}

pub fn char_set(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
    CharSet::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last)))
}

pub fn single(c: char) -> CharSet {
    char_set([(c, c)])
}

/// The character of a set that has just one.
pub fn only_char(set: &CharSet) -> Option<char> {
    match set.ranges() {
        [only] if only.start() == only.end() => Some(only.start()),
        _ => None,
    }
}

/// The characters in a range of numbers. Surrogates are none, since no text holds them.
pub fn code_points(first: u32, last: u32) -> Result<CharSet, Diagnostic> {
    if first > last {
        return Err(Diagnostic::error("this range ends before it starts"));
    }
    if first > char::MAX.into() {
        return Err(Diagnostic::error("this is past the last character, U+10FFFF"));
    }
    let first = char::from_u32(first).unwrap_or('\u{e000}');
    let last = char::from_u32(last.min(char::MAX.into())).unwrap_or('\u{d7ff}');
    Ok(char_set((first <= last).then_some((first, last))))
}

pub fn set_contains(set: &CharSet, c: char) -> bool {
    let ranges = set.ranges();
    ranges
        .get(ranges.partition_point(|range| range.end() < c))
        .is_some_and(|range| range.start() <= c)
}
