//! Takes run-together symbols apart, as a reader would: `aSb`, `+TE'`, `(E)`.
//!
//! The file as a whole decides. Letters are split only where nonterminals are single capitals
//! and something shows that the author runs symbols together. In any other file a word comes
//! apart only at punctuation beside a known symbol.

mod note;
mod parts;
mod splitter;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::file::File;
use super::word::{Alternative, Word, WordKind, is_balanced};
use crate::base::diagnostic::Diagnostic;
use crate::notation::directive::{Directive, Symbols};
use splitter::{Depth, Splitter};

pub fn split(file: &File<'_>, alternatives: &mut [Alternative], notes: &mut Vec<Diagnostic>) {
    let setting = file
        .directives
        .iter()
        .rev()
        .find_map(|d| if let Directive::Symbols(symbols) = d { Some(*symbols) } else { None });
    let (nonterminals, declared) = (&file.heads, &file.declared);
    let longest = nonterminals.iter().chain(declared).map(|name| name.len()).max().unwrap_or(0);
    let whole = alternatives
        .iter()
        .flat_map(|alternative| &alternative.words)
        .map(|word| word.text.clone())
        .collect();
    let mut splitter = Splitter {
        lettered: file.is_lettered,
        nonterminals,
        declared,
        longest,
        whole,
        letters: FxHashSet::default(),
        depth: Depth::Letters,
        glued: false,
        doubts: IndexSet::new(),
        needs_glued_brackets: false,
    };
    splitter.find_letters(alternatives);
    splitter.depth = match setting {
        Some(Symbols::Spaced) => return,
        Some(Symbols::Compact) => Depth::Everything,
        None => splitter.choose_depth(alternatives),
    };
    let mut first_split = None;
    for alternative in alternatives.iter_mut() {
        let spaced = alternative.words.len() > 1;
        splitter.needs_glued_brackets = needs_glued_brackets(&alternative.words);
        for word in std::mem::take(&mut alternative.words) {
            let parts = if splitter.is_open(&word) {
                splitter.parts(&word.text, spaced)
            } else {
                Vec::new()
            };
            if parts.len() < 2 {
                alternative.words.push(word);
                continue;
            }
            first_split.get_or_insert(word.range.clone());
            let mut start = 0;
            for part in parts {
                if !["ε", "ϵ"].contains(&part) || splitter.is_symbol(part) {
                    alternative.words.push(word.part(start..start + part.len()));
                }
                start += part.len();
            }
        }
    }
    if setting.is_none() {
        notes.extend(splitter.note(file.source, alternatives, first_split));
    }
}

fn needs_glued_brackets(words: &[Word]) -> bool {
    let bare = || words.iter().filter(|word| word.kind == WordKind::Bare);
    let alone = bare().filter(|word| word.is_punctuation());
    is_balanced(bare().flat_map(|word| word.text.chars()))
        && !is_balanced(alone.flat_map(|word| word.text.chars()))
}
