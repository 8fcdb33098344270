//! A body with each of EBNF's marks as a word of its own, and its brackets paired.

use crate::notation::textbook::class;
use crate::notation::textbook::file::File;
use crate::notation::textbook::word::{Word, closer};

pub struct Rule {
    pub group: usize,
    pub words: Vec<Word>,
    /// In the order in which they close.
    pub pairs: Vec<Pair>,
    /// How many brackets have no partner.
    pub strays: usize,
}

/// Two brackets, and the bars that stand directly between them, by their places among the words.
pub struct Pair {
    pub open: usize,
    pub close: usize,
    pub bars: Vec<usize>,
}

impl Rule {
    pub fn new(file: &File<'_>, group: usize, body: &[Word]) -> Self {
        let mut words = Vec::with_capacity(body.len());
        for word in body {
            if file.is_open(word) {
                words.extend(word.cut(|rest| mark_length(file, rest)));
            } else {
                words.push(word.clone());
            }
        }
        let mut pairs = Vec::new();
        let mut strays = 0;
        let mut open = Vec::<(char, Pair)>::new();
        for (at, word) in words.iter().enumerate() {
            let Some(mark) =
                word.text.parse::<char>().ok().filter(|_| word.is_bar() || file.is_open(word))
            else {
                continue;
            };
            if let Some(close) = closer(mark) {
                open.push((close, Pair { open: at, close: at, bars: Vec::new() }));
            } else if let Some((_, pair)) = open.pop_if(|(close, _)| *close == mark) {
                // `( | x | )` lists terminals, and `a ( b | )` may have an empty option.
                let has_empty_option = words[pair.open + 1].is_bar() || words[at - 1].is_bar();
                let follows_symbol = words[..pair.open].last().is_some_and(|word| !word.is_bar());
                if !has_empty_option || (follows_symbol && pair.open + 2 < at) {
                    pairs.push(Pair { close: at, ..pair });
                }
            } else if let (Some((_, pair)), '|') = (open.last_mut(), mark) {
                pair.bars.push(at);
            } else if ")]}".contains(mark) {
                strays += 1;
            }
        }
        Self { group, words, pairs, strays: strays + open.len() }
    }

    pub fn inside(&self, pair: &Pair) -> &[Word] {
        &self.words[pair.open + 1..pair.close]
    }

    /// The word before this place in its alternative.
    pub fn before(&self, at: usize) -> Option<&Word> {
        self.words[..at].last().filter(|word| !word.is_bar())
    }

    /// The word after this place in its alternative.
    pub fn after(&self, at: usize) -> Option<&Word> {
        self.words.get(at + 1).filter(|word| !word.is_bar())
    }
}

/// `++` and `**` stay whole, as they are no suffixes.
fn mark_length(file: &File<'_>, text: &str) -> Option<usize> {
    let is_difference =
        |&length: &usize| text[1..length - 1].split('-').all(|side| file.heads.contains(side));
    if let Some(length) = class::length(text).filter(|length| !is_difference(length)) {
        return Some(length);
    }
    if ["++", "**", "+=", "*="].iter().any(|operator| text.starts_with(operator)) {
        return Some(2);
    }
    text.starts_with(['(', ')', '[', ']', '{', '}', '*', '+', '?']).then_some(1)
}
