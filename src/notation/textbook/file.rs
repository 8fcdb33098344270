//! A file's rules and directives, and what they say of a word whichever way the bodies are read.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::head::Group;
use super::vocabulary::is_letter_name;
use super::word::{Word, WordKind};
use crate::base::diagnostic::{Diagnostic, Doubt};
use crate::base::source::Source;
use crate::notation::directive::{Directive, Meaning};
use crate::notation::options::Options;

pub struct File<'a> {
    pub source: &'a Source,
    pub options: &'a Options,
    pub groups: &'a [Group],
    pub directives: &'a [Directive],
    /// The names that rules define, as written.
    pub heads: FxHashSet<&'a str>,
    /// The names that some directive makes terminals.
    pub declared: FxHashSet<&'a str>,
    /// Every nonterminal is a capital, with any digits and primes.
    pub is_lettered: bool,
    marks: Vec<(Meaning, &'a str)>,
}

impl<'a> File<'a> {
    pub fn new(
        source: &'a Source,
        options: &'a Options,
        groups: &'a [Group],
        directives: &'a [Directive],
    ) -> Self {
        let heads: FxHashSet<_> = groups.iter().map(|group| group.head.text.as_str()).collect();
        let terminals = directives.iter().flat_map(Directive::terminals);
        let declared = terminals.map(|name| name.text.as_str()).collect();
        let is_lettered = heads.iter().all(|name| is_letter_name(name));
        let mut marks = Vec::new();
        for directive in directives {
            if let Directive::Marks(meaning, names) = directive {
                marks.extend(names.iter().map(|name| (*meaning, name.text.as_str())));
            }
        }
        Self { source, options, groups, directives, heads, declared, is_lettered, marks }
    }

    pub fn text(&self, range: &Range<usize>) -> &'a str {
        &self.source.text()[self.source.span(range.clone()).range()]
    }

    /// The marks to which the directives give a meaning.
    pub fn marks(&self, meaning: Meaning) -> impl Iterator<Item = &'a str> + '_ {
        self.marks.iter().filter(move |(own, _)| *own == meaning).map(|&(_, mark)| mark)
    }

    /// The head that a word names.
    pub fn nonterminal(&self, word: &Word) -> Option<&'a str> {
        let found = match word.kind {
            WordKind::Bare => self.heads.get(word.text.as_str()),
            WordKind::Angle => self
                .heads
                .get(word.text.as_str())
                .or_else(|| self.heads.get(&word.text[1..word.text.len() - 1])),
            _ => None,
        };
        found.copied()
    }

    pub fn is_head_of(&self, group: usize, word: &Word) -> bool {
        self.nonterminal(word) == Some(self.groups[group].head.text.as_str())
    }

    /// Whether nothing says what a word is: no quotes, no rule and no directive.
    pub fn is_open(&self, word: &Word) -> bool {
        let text = word.text.as_str();
        word.kind == WordKind::Bare && !self.heads.contains(text) && !self.declared.contains(text)
    }

    pub fn is_on_one_line(&self, first: &Word, second: &Word) -> bool {
        first.touches(second) || !self.text(&(first.range.end..second.range.start)).contains('\n')
    }

    pub fn note(&self, range: &Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::note(message).at(self.source.span(range.clone()))
    }

    pub fn doubt(&self, doubt: Doubt, at: &Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::doubt(doubt, message).at(self.source.span(at.clone()))
    }
}

/// The advice on a doubt: the line for the other reading, and that for these terminals.
pub fn either_way(other: &str, terminals: &str) -> String {
    format!("add the line `{other}` to read it so, or `%terminals {terminals}` to keep this")
}
