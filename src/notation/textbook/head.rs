//! What stands before a rule's body: a label, the head and the arrow.

use std::ops::Range;

use super::arrows::{Arrows, find_arrow, is_weak};
use super::word::{Word, WordKind};
use crate::notation::directive::normalize;

/// A head with all that follows its arrow.
pub struct Group {
    pub head: Word,
    pub arrow: &'static str,
    /// The stretches of text that make up the alternatives, one a line.
    pub parts: Vec<Range<usize>>,
}

/// The start of a rule on a line.
#[derive(Clone)]
pub struct Opening {
    pub head: Word,
    pub arrow: &'static str,
    /// Where the body starts.
    pub body: usize,
}

impl Opening {
    pub fn up_to(self, end: usize) -> Group {
        Group {
            head: self.head,
            arrow: self.arrow,
            parts: std::iter::once(self.body..end).collect(),
        }
    }
}

impl Arrows {
    /// The name that a text starts with, and the rest, trimmed.
    pub fn head_at(self, text: &str) -> Option<(&str, &str)> {
        let from = bracketed(text).map_or(0, str::len);
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace() || c == '|' || self.at(&text[from + at..]).is_some()
        };
        let length =
            from + text[from..].char_indices().find(ends).map_or(text.len() - from, |(at, _)| at);
        let named = text.starts_with(|c: char| {
            c.is_alphanumeric() || "_<$@".contains(c) || (!c.is_ascii() && !"‘’“”".contains(c))
        });
        (named && length > 0).then(|| (&text[..length], text[length..].trim_start()))
    }

    /// The rule that a line opens. The line starts at `start` in its file.
    pub fn opening(self, line: &str, start: usize) -> Option<Opening> {
        let end = start + line.len();
        [unnumbered(line), line, unlettered(line)].into_iter().find_map(|text| {
            let (name, rest) = self.head_at(text)?;
            let arrow = self.at(rest)?;
            let body = end - rest.len() + arrow.len();
            Some(Opening { head: head_word(name, end - text.len()), arrow, body })
        })
    }

    /// The rule after a label with a colon: `R1: S -> a`, `G[S]: S -> a`, `Grammar: S -> a`.
    pub fn opening_after_label(self, line: &str, start: usize) -> Option<Opening> {
        let (label, rest) = line.split_once([':', '：'])?;
        let name = label.split(['[', '(']).next()?.trim_end_matches(|c: char| !c.is_alphabetic());
        let name = name.split_whitespace().next_back()?.to_lowercase();
        let labels = "g p r rule rules production productions grammar bnf ebnf cfg";
        let rest = rest.trim_start();
        let opening = self.opening(rest, start + line.len() - rest.len())?;
        let is_label = labels.split(' ').any(|known| known == name) && find_arrow(label).is_none();
        (is_label && !is_weak(opening.arrow)).then_some(opening)
    }
}

/// The `<long name>` or `⟨long name⟩` with which a text starts.
pub fn bracketed(text: &str) -> Option<&str> {
    let brackets = [('<', '>'), ('⟨', '⟩'), ('〈', '〉'), ('‹', '›')];
    let (_, close) = brackets.into_iter().find(|&(open, _)| text.starts_with(open))?;
    let (end, _) = text.char_indices().take(1000).find(|&(_, c)| c == close)?;
    Some(&text[..end + close.len_utf8()])
}

/// A text without the rule number or bullet that it starts with.
pub fn unnumbered(text: &str) -> &str {
    let inner = text.strip_prefix(['(', '[']).unwrap_or(text);
    let after = inner.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = if after.len() < inner.len() {
        after.strip_prefix([')', ']', '.', ':', ' ', '\t', '\u{a0}'])
    } else {
        None
    };
    let bulleted =
        || text.strip_prefix(['-', '*', '•']).filter(|rest| rest.starts_with(char::is_whitespace));
    rest.or_else(bulleted).map_or(text, str::trim_start)
}

/// A text without the `a.`, `(iv)`, `R1)` or `①` that it starts with.
fn unlettered(text: &str) -> &str {
    if let Some(rest) = text.strip_prefix(|c| ('①'..='⒛').contains(&c)) {
        return rest.trim_start();
    }
    let inner = text.strip_prefix(['(', '[']).unwrap_or(text);
    let after = inner.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
    let label = &inner[..inner.len() - after.len()];
    let is_label = label.len() == 1
        || label.contains(|c: char| c.is_ascii_digit())
        || (!label.is_empty() && label.chars().all(|c| "ivxIVX".contains(c)));
    let rest = after.strip_prefix(".)").or_else(|| after.strip_prefix([')', ']', '.']));
    rest.filter(|_| is_label).map_or(text, str::trim_start)
}

pub fn head_word(name: &str, start: usize) -> Word {
    let kind = if name.len() > 2 && name.starts_with('<') && name.ends_with('>') {
        WordKind::Angle
    } else {
        WordKind::Bare
    };
    Word { text: normalize(name), kind, range: start..start + name.len() }
}
