//! The single edits at its first error that make an invalid text a sentence.
//!
//! Two texts with the same first error may differ in whether it is their only one. The edits that
//! mend them tell the two apart.

use std::ops::Range;

use super::edit_kind::{EditKind, EditKinds};
use super::example::{Example, FirstError};
use crate::base::wording::run_together;
use crate::grammar::Terminal;
use crate::lexer::Speller;
use crate::parser::oracle::{Oracle, Validity};

/// Of the tokens that could stand at an error, so many are tried.
const MOST_TOKENS: usize = 24;
/// An unfinished escape may lack several digits.
const MOST_INSERTED: usize = 7;

/// What mends a text.
#[derive(Clone, Debug, Default)]
pub struct Mended {
    pub fixes: EditKinds,
    /// For each kind of edit, a sentence that it gives.
    pub sentences: Vec<(EditKind, String)>,
}

pub fn mend(example: &Example, oracle: &mut Oracle, speller: &mut Speller) -> Mended {
    let mut mended = Mended::default();
    let Some(error) = &example.error else { return mended };
    let gap = if speller.gaps().is_empty() { "" } else { " " };
    for (fix, range, new) in edits(example, error, speller) {
        if mended.fixes.has(fix) {
            continue;
        }
        let (before, after) = (&example.text[..range.start], &example.text[range.end..]);
        let is_glued = error.continuations.is_empty()
            && (run_together(before, &new) || run_together(&new, after));
        let gap = if is_glued { gap } else { "" };
        let text = [before, gap, &new, gap, after].concat();
        if oracle.judge(&text) == Validity::Valid {
            mended.fixes.add(fix);
            mended.sentences.push((fix, text));
        }
    }
    mended
}

fn edits(
    example: &Example,
    error: &FirstError,
    speller: &mut Speller,
) -> Vec<(EditKind, Range<usize>, String)> {
    let (at, lexeme) = (error.at, &error.lexeme);
    let (own, before, insertions) = if error.continuations.is_empty() {
        let before = lexeme.token.checked_sub(1).map(|token| example.ranges[token].clone());
        (whole_word(example, error), before, tokens(&error.expected, speller))
    } else {
        let before = example.text[..at].char_indices().next_back().map(|(start, _)| start..at);
        (example.character_at(at), before, characters(&error.continuations, example, error))
    };
    let mut edits = vec![
        (EditKind::Delete, own.clone(), String::new()),
        (EditKind::Blank, own.clone(), " ".to_owned()),
    ];
    edits.extend(before.map(|before| (EditKind::DeleteBefore, before, String::new())));
    for new in insertions {
        edits.push((EditKind::Insert, at..at, new.clone()));
        if [&example.text[own.clone()], &new]
            .iter()
            .all(|text| text.starts_with(char::is_alphabetic))
        {
            edits.push((EditKind::Reword, own.clone(), new.clone()));
        }
        edits.push((EditKind::Replace, own.clone(), new));
    }
    edits.push((EditKind::Truncate, lexeme.range.start..example.text.len(), String::new()));
    edits
}

/// The token that cannot stand, with the rest of the word that it starts.
fn whole_word(example: &Example, error: &FirstError) -> Range<usize> {
    let Range { start, end } = error.lexeme.range;
    let length = example.text[start..].find(|c: char| !c.is_alphanumeric());
    start..end.max(length.map_or(example.text.len(), |length| start + length))
}

/// The texts of some expected tokens, the shortest first.
fn tokens(expected: &[Terminal], speller: &mut Speller) -> Vec<String> {
    let real = expected.iter().filter(|&&token| token != Terminal::END);
    let mut texts: Vec<_> =
        real.filter_map(|&token| Some(speller.token(token)?.to_string())).collect();
    texts.sort_by_key(String::len);
    texts.truncate(MOST_TOKENS);
    texts
}

/// Some ways to go on with an unfinished token: a plain character, or the one that opened it.
fn characters(continuations: &str, example: &Example, error: &FirstError) -> Vec<String> {
    let opening = example.text[error.lexeme.range.clone()].chars().next();
    let plain = "0an".chars().chain(continuations.chars()).find(|&c| continuations.contains(c));
    let runs =
        plain.into_iter().flat_map(|c| (1..=MOST_INSERTED).map(move |n| c.to_string().repeat(n)));
    runs.chain(opening.map(String::from)).collect()
}
