//! Cuts the text after each arrow into words.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::comments;
use super::file::File;
use super::head::{Group, bracketed};
use super::word::{Body, Word, WordKind};
use crate::base::diagnostic::Diagnostic;
use crate::notation::directive::normalize;
use crate::notation::literal;

/// The body of each group.
pub fn read(file: &File<'_>, notes: &mut Vec<Diagnostic>) -> Vec<Body> {
    let lines_of = |group: &Group| {
        group.parts.iter().map(|part| cut(file, part.clone(), group.arrow, notes)).collect()
    };
    let mut lines: Vec<Vec<Vec<Word>>> = file.groups.iter().map(lines_of).collect();
    drop_trailing_numbers(&mut lines);
    lines.into_iter().map(|lines| lines.concat()).collect()
}

/// The words of one line.
fn cut(
    file: &File<'_>,
    range: Range<usize>,
    arrow: &str,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Word> {
    let source = file.source;
    let (mut words, mut rest) = (Vec::<Word>::new(), source.text()[range.clone()].trim_start());
    while !rest.is_empty() {
        let start = range.end - rest.len();
        let spaced = words.last().is_none_or(|last| last.range.end < start);
        if let Some(length) = comments::length(file, &(start..range.end), arrow, notes) {
            rest = rest[length..].trim_start();
            continue;
        }
        let (text, kind, length) = if let Some((content, length)) = quoted(rest) {
            (content.nfc().collect(), WordKind::Quoted, length)
        } else if let Some(length) = angled(rest) {
            (normalize(&rest[..length]), WordKind::Angle, length)
        } else if let Some(name) = bracketed(rest).filter(|name| file.heads.contains(name)) {
            (name.to_owned(), WordKind::Bare, name.len())
        } else {
            // `a || b` is an operator far more often than an empty alternative between two others.
            let operator = rest.starts_with("||")
                && words.last().is_some_and(|last| !last.is_bare("|"))
                && !rest[2..].trim().is_empty();
            let length = if operator { 2 } else { bare_length(rest) };
            let span = || source.span(start..start + length);
            if spaced
                && rest.starts_with(['\'', '"', '‘', '“'])
                && rest[..length].chars().nth(1).is_some_and(char::is_alphanumeric)
            {
                notes.push(Diagnostic::error("this quote is not closed on its line").at(span()));
            } else if operator || rest == "//" {
                let help = if operator {
                    "write ε for an empty alternative"
                } else {
                    "a comment needs some text"
                };
                notes.push(
                    Diagnostic::note(format!("`{}` is read as a terminal", &rest[..2]))
                        .at(span())
                        .help(help),
                );
            }
            (normalize(&rest[..length]), WordKind::Bare, length)
        };
        if kind == WordKind::Quoted || !text.is_empty() {
            words.push(Word {
                text: if text == "∣" || text == "｜" { "|".to_owned() } else { text },
                kind,
                range: start..start + length,
            });
        }
        rest = rest[length..].trim_start();
    }
    words
}

/// A quoted terminal. In `' a '` and `' Q | ' P` the quotes are terminals themselves.
fn quoted(text: &str) -> Option<(String, usize)> {
    let loose = |content: &str| {
        content.starts_with(' ')
            && content.ends_with(' ')
            && content.contains(|c: char| c.is_alphanumeric() || c == '|')
    };
    literal::quoted(text).filter(|(content, _)| text.starts_with('"') || !loose(content))
}

/// The length of the `<name>` that a text starts with, with any primes after it.
fn angled(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<')?;
    let name = &inner[..inner.find(['<', '>', '|'])?];
    let closed = inner[name.len()..].starts_with('>');
    let named = name.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        && !name.ends_with(char::is_whitespace);
    (closed && named).then_some(name.len() + 2)
}

fn bare_length(text: &str) -> usize {
    let is_bar = |c: char| "|∣｜".contains(c);
    let mut chars = text.char_indices();
    let Some((_, mut before)) = chars.next() else { return 0 };
    if is_bar(before) {
        return before.len_utf8();
    }
    for (at, c) in chars {
        let rest = &text[at..];
        // After a name or a prime, a single quote is a prime.
        let prime = "'’”".contains(c)
            && (before.is_alphanumeric()
                || "'’′_".contains(before)
                || unicode_normalization::char::is_combining_mark(before));
        let quoted_bar = rest.strip_prefix("'|'").is_some_and(|after| !after.contains('\''));
        let prime = prime && !quoted_bar;
        let comment = (rest.starts_with("//") || rest.starts_with("/*"))
            && rest[2..].starts_with(char::is_whitespace)
            && (rest.starts_with("//") || rest.contains("*/"));
        if c.is_whitespace()
            || is_bar(c)
            || comment
            || angled(rest).is_some()
            || (!prime && quoted(rest).is_some())
        {
            return at;
        }
        before = c;
    }
    text.len()
}

/// Drops the `(1)`, `(2)` … that end every line.
fn drop_trailing_numbers(groups: &mut [Vec<Vec<Word>>]) {
    let number = |line: &Vec<Word>| {
        let last = line.last().filter(|word| word.kind == WordKind::Bare)?;
        last.text.strip_prefix('(')?.strip_suffix(')')?.parse::<usize>().ok()
    };
    let numbers: Option<Vec<usize>> =
        groups.iter().flatten().filter(|line| !line.is_empty()).map(number).collect();
    if numbers.is_some_and(|numbers| numbers.len() > 1 && numbers.is_sorted_by(|a, b| a < b)) {
        for line in groups.iter_mut().flatten() {
            drop(line.pop());
        }
    }
}
