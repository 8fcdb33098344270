//! Cuts each body at its bars, and takes ε, `%prec` and ranges out of the alternatives.

use std::ops::Range;

use super::file::File;
use super::vocabulary::{is_ellipsis, is_empty_word};
use super::word::{Alternative, Body, Word, WordKind};
use crate::base::diagnostic::{Diagnostic, Doubt};

pub fn of(file: &File<'_>, bodies: &[Body], notes: &mut Vec<Diagnostic>) -> Vec<Alternative> {
    let mut all = Vec::new();
    for (group, body) in bodies.iter().enumerate() {
        let first = all.len();
        let bars = body.iter().filter(|word| word.is_bar());
        let openers = [&file.groups[group].head].into_iter().chain(bars);
        for (words, opener) in body.split(Word::is_bar).zip(openers) {
            let range = match words.first().zip(words.last()) {
                Some((first, last)) => first.range.start..last.range.end,
                None => opener.range.clone(),
            };
            all.push(alternative(file, group, words, range, notes));
        }
        fill_ellipses(&mut all, first);
    }
    all
}

fn alternative(
    file: &File<'_>,
    group: usize,
    words: &[Word],
    range: Range<usize>,
    notes: &mut Vec<Diagnostic>,
) -> Alternative {
    let (mut words, mut precedence) = (words.to_vec(), None);
    if let Some(at) = words.iter().position(|word| word.is_bare("%prec")) {
        if at + 2 != words.len() {
            let error =
                Diagnostic::error("`%prec` takes one terminal, at the end of its alternative");
            notes.push(error.at(file.source.span(words[at].range.clone())));
        }
        precedence = words.drain(at..).nth(1);
    }
    // Among other symbols, λ and ∈ are what they are in the lambda calculus and in set theory.
    let alone = words.len() == 1;
    let is_empty = |word: &Word| match word.kind {
        WordKind::Bare => {
            is_empty_word(&word.text)
                && file.is_open(word)
                && (alone || !["λ", "𝜆", "\\lambda", "∈", "є", "Є"].contains(&word.text.as_str()))
        }
        _ => word.text.is_empty(),
    };
    let is_terminal = |word: &Word| file.is_open(word) && !is_empty(word);
    if let Some(empty) = words.iter().find(|word| word.kind == WordKind::Bare && is_empty(word))
        && words.iter().any(is_terminal)
        && words.iter().all(|word| word.kind != WordKind::Operator)
    {
        let message =
            format!("`{}` stands among other symbols, and is read as nothing", empty.text);
        let help = "part alternatives with `|`, start a comment with //, or quote a terminal";
        notes.push(file.doubt(Doubt::Empty, &empty.range, message).help(help));
    }
    words.retain(|word| !is_empty(word));
    Alternative { group, words, precedence, range }
}

/// Writes out `0 | ... | 9`, among the alternatives from `first` on.
fn fill_ellipses(all: &mut Vec<Alternative>, first: usize) {
    let single = |alternative: &Alternative| match &alternative.words[..] {
        [word] => word.text.parse::<char>().ok().filter(char::is_ascii_alphanumeric),
        _ => None,
    };
    for at in (first + 1..all.len().saturating_sub(1)).rev() {
        if matches!(&all[at].words[..], [word] if word.kind == WordKind::Bare && is_ellipsis(&word.text))
            && let Some((low, high)) = single(&all[at - 1]).zip(single(&all[at + 1]))
            && low < high
            && (low..high).all(|c| c.is_ascii_alphanumeric())
        {
            let (group, range) = (all[at].group, all[at].range.clone());
            let filled = |c: char| {
                let word =
                    Word { text: c.to_string(), kind: WordKind::Quoted, range: range.clone() };
                Alternative { group, words: vec![word], precedence: None, range: range.clone() }
            };
            all.splice(at..=at, (low..high).skip(1).map(filled));
        }
    }
}
