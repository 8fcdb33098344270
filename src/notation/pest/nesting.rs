//! Holds a file to the limit on nesting before `pest_meta`, which recurses, is given it.

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;

/// `pest_meta` recurses at each escape of a string too, and needs less stack there than for a group.
const ESCAPES_A_LEVEL: usize = 5;

pub fn check(source: &Source, limits: &Limits) -> Result<(), Diagnostic> {
    let text = source.text().as_bytes();
    let mut at = 0;
    let mut groups = 0usize;
    while at < text.len() {
        let place = || source.span(at..at + 1);
        let (length, depth, what) = match &text[at..] {
            [b'(', ..] => {
                groups += 1;
                (1, groups, "this group")
            }
            [b')', ..] => {
                groups = groups.saturating_sub(1);
                (1, 0, "")
            }
            rest @ [b'/', b'/', ..] => (rest.iter().take_while(|&&it| it != b'\n').count(), 0, ""),
            rest @ [b'/', b'*', ..] => {
                // `pest_meta` takes exponential time over comments that are never closed.
                let unclosed = || Diagnostic::error("this comment is never closed").at(place());
                let (length, depth) = block_comment(rest).ok_or_else(unclosed)?;
                (length, depth, "this comment")
            }
            rest @ [b'"' | b'\'', ..] => {
                let (length, escapes) = quoted(rest);
                (length, escapes / ESCAPES_A_LEVEL, "at five escapes to a level, this string")
            }
            _ => (1, 0, ""),
        };
        limits.allow(Limit::Nesting, depth, what).map_err(|refusal| refusal.at(place()))?;
        at += length;
    }
    Ok(())
}

/// The length and the greatest depth of the comment with which a text starts, if it is closed.
fn block_comment(text: &[u8]) -> Option<(usize, usize)> {
    let mut at = 2;
    let mut depth = 1;
    let mut deepest = 1;
    while depth > 0 {
        match text.get(at..at + 2)? {
            b"/*" => depth += 1,
            b"*/" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        deepest = deepest.max(depth);
        at += 2;
    }
    Some((at, deepest))
}

/// The length of the string or character with which a text starts, and the number of its escapes.
fn quoted(text: &[u8]) -> (usize, usize) {
    let (mut at, mut escapes) = (1, 0);
    while at < text.len() && text[at] != text[0] {
        if text[at] == b'\\' {
            escapes += 1;
            at += 1;
        }
        at += 1;
    }
    (at + 1, escapes)
}
