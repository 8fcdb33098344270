//! Decides which words of a file are run together, and how deep to cut them.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::notation::textbook::vocabulary::{OPERATORS, is_known, is_letter_name};
use crate::notation::textbook::word::{Alternative, Word, WordKind};

/// How far words come apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Punctuation,
    /// At nonterminals too, and into letters where those do not make a word.
    Letters,
    /// `%symbols compact`: into letters, but for declared and known words.
    Everything,
}

pub struct Splitter<'a> {
    pub(super) nonterminals: &'a FxHashSet<&'a str>,
    pub(super) declared: &'a FxHashSet<&'a str>,
    /// The length of the longest of either.
    pub(super) longest: usize,
    /// Every word that stands on its own somewhere.
    pub(super) whole: FxHashSet<String>,
    /// The characters that are terminals on their own somewhere.
    pub(super) letters: FxHashSet<char>,
    pub(super) depth: Depth,
    /// Every nonterminal is a capital, with any digits and primes.
    pub(super) lettered: bool,
    /// Some word has a nonterminal right beside a letter.
    pub(super) glued: bool,
    /// Words that could as well be read the other way.
    pub(super) doubts: IndexSet<String>,
    /// In the alternative at hand, the brackets balance only with those that are glued to names.
    pub(super) needs_glued_brackets: bool,
}

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

impl Splitter<'_> {
    pub(super) fn is_symbol(&self, text: &str) -> bool {
        self.nonterminals.contains(text) || self.declared.contains(text)
    }

    /// Whether a word might be several symbols.
    pub(super) fn is_open(&self, word: &Word) -> bool {
        word.kind == WordKind::Bare
            && word.text.chars().nth(1).is_some()
            && !self.is_symbol(&word.text)
    }

    pub(super) fn find_letters(&mut self, alternatives: &[Alternative]) {
        let words = alternatives
            .iter()
            .flat_map(|alternative| &alternative.words)
            .filter(|word| word.kind == WordKind::Bare);
        let stretches =
            words.flat_map(|word| self.stretches(&word.text)).filter(|&(_, symbol)| !symbol);
        self.letters =
            stretches.flat_map(|(text, _)| runs(text)).filter_map(|run| run.parse().ok()).collect();
    }

    pub(super) fn choose_depth(&mut self, alternatives: &[Alternative]) -> Depth {
        let apart = |pair: &[Word]| pair[0].range.end < pair[1].range.start;
        let spaced = alternatives.iter().any(|alternative| alternative.words.windows(2).any(apart));
        let bare_names = || self.nonterminals.iter().filter(|name| !name.starts_with('<'));
        let lettered =
            bare_names().all(|name| is_letter_name(name) || (!spaced && name.chars().count() == 1));
        let open = alternatives.iter().flat_map(|a| {
            a.words.iter().filter(|word| self.is_open(word)).map(|word| (word, a.words.len() > 1))
        });
        let glued: Vec<_> = open
            .filter(|(word, spaced)| self.is_glued(&word.text, *spaced))
            .map(|(word, _)| word.text.clone())
            .collect();
        self.glued = !glued.is_empty();
        let mostly_lettered =
            bare_names().filter(|name| is_letter_name(name)).count() * 2 > bare_names().count();
        if (!glued.is_empty() && (lettered || (!spaced && mostly_lettered)))
            || (lettered && !spaced && bare_names().next().is_some())
        {
            return Depth::Letters;
        }
        self.doubts.extend(glued.into_iter().filter(|_| mostly_lettered));
        Depth::Punctuation
    }

    /// Whether a word has a nonterminal right beside a letter or digit, and is no name of its own.
    fn is_glued(&self, word: &str, spaced: bool) -> bool {
        let stretches = self.stretches(word);
        let touching = |pair: &[(&str, bool)]| {
            pair[0].0.ends_with(is_name_char) && pair[1].0.starts_with(char::is_alphanumeric)
        };
        let lettered = stretches.iter().any(|&(text, symbol)| {
            symbol
                && self.nonterminals.contains(text)
                && text.trim_end_matches(|c: char| c == '\'' || c.is_numeric()).chars().count() == 1
        });
        lettered && stretches.windows(2).any(touching) && !self.is_name(word, spaced)
    }

    /// Whether a word with capitals in it reads as one name: `NUM`, `Else`, `T_INT`.
    pub(super) fn is_name(&self, word: &str, spaced: bool) -> bool {
        if !word.chars().all(|c| c.is_alphanumeric() || c == '_')
            || !word.starts_with(char::is_uppercase)
        {
            return false;
        }
        let stretches = self.stretches(word);
        let loose = || stretches.iter().filter(|&&(_, symbol)| !symbol).map(|&(text, _)| text);
        let known = is_known(&word.to_lowercase());
        if word.chars().all(|c| !c.is_lowercase()) {
            let strays = loose().flat_map(str::chars).filter(|c| !c.is_numeric()).count();
            let symbols = stretches.iter().filter(|&&(_, symbol)| symbol).count();
            return (known && (spaced || strays > 0))
                || strays > 1
                || (strays == 1 && (spaced || symbols == 0));
        }
        let tail = &word[word.chars().next().map_or(0, char::len_utf8)..];
        let wordy = tail.chars().all(char::is_lowercase)
            && tail.chars().count() > 1
            && !is_known(tail)
            && !self.declared.contains(tail);
        known && word.len() > 2
            || wordy && !self.is_alphabet(tail) && (spaced || tail.len() > 3 || !stretches[0].1)
    }

    /// A word cut at the longest nonterminals and declared terminals in it, which are marked.
    pub(super) fn stretches<'w>(&self, word: &'w str) -> Vec<(&'w str, bool)> {
        let mut stretches = Vec::new();
        let mut loose = 0;
        let mut at = 0;
        while let Some(c) = word[at..].chars().next() {
            let fits = |&end: &usize| word.get(at..end).is_some_and(|text| self.is_symbol(text));
            let Some(mut end) = (at + 1..=word.len().min(at + self.longest)).rev().find(fits)
            else {
                at += c.len_utf8();
                continue;
            };
            // Further primes belong to the name, though no rule defines it.
            end = word.len() - word[end..].trim_start_matches('\'').len();
            if loose < at {
                stretches.push((&word[loose..at], false));
            }
            stretches.push((&word[at..end], true));
            loose = end;
            at = end;
        }
        if loose < at {
            stretches.push((&word[loose..], false));
        }
        stretches
    }
}

/// Runs of letters, runs of digits, and single other characters. Primes stay with their letters.
pub(super) fn runs(text: &str) -> Vec<&str> {
    let (mut runs, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = match OPERATORS.iter().find(|operator| rest.starts_with(*operator)) {
            Some(operator) => operator.len(),
            None if first.is_alphabetic() => {
                rest.len()
                    - rest.trim_start_matches(char::is_alphabetic).trim_start_matches('\'').len()
            }
            None => first.len_utf8(),
        };
        runs.push(&rest[..length]);
        rest = &rest[length..];
    }
    runs
}
