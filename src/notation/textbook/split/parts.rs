//! Cuts one word into symbols, as deep as the file has decided.

use super::splitter::{Depth, Splitter, is_name_char, runs};
use crate::notation::textbook::vocabulary::{OPERATORS, is_empty_word, is_known};
use crate::notation::textbook::word::is_balanced;

impl Splitter<'_> {
    pub(super) fn parts<'w>(&mut self, word: &'w str, spaced: bool) -> Vec<&'w str> {
        if self.depth == Depth::Punctuation {
            let known = |c: char| {
                self.letters.contains(&c) && self.whole.contains(c.encode_utf8(&mut [0; 4]))
            };
            if self.lettered
                && word.chars().all(|c| c.is_alphanumeric() && known(c))
                && !is_known(word)
            {
                self.doubts.insert(word.to_owned());
            }
            return self.at_punctuation(word);
        }
        if self.depth == Depth::Letters && self.is_name(word, spaced) {
            return vec![word];
        }
        let stretches = self.stretches(word);
        let mut parts = Vec::new();
        for &(text, symbol) in &stretches {
            if symbol {
                parts.push(text);
                continue;
            }
            let runs = runs(text);
            for &run in &runs {
                self.add_run(run, stretches.len() > 1 || runs.len() > 1, &mut parts);
            }
        }
        // `x_2` is a name, and so is `t1` where nothing else runs together.
        let numbered =
            !self.glued && word.trim_start_matches(char::is_alphabetic).parse::<u32>().is_ok();
        let indexed = word.starts_with(char::is_alphabetic)
            && (word.contains('_') || numbered)
            && stretches.len() == 1;
        if indexed && self.depth == Depth::Letters && word.chars().all(is_name_char) {
            vec![word]
        } else {
            parts
        }
    }

    /// Whether some letters look drawn from an alphabet, and not like a word.
    pub(super) fn is_alphabet(&self, run: &str) -> bool {
        let within =
            |alphabet: &str| run.chars().all(|c| alphabet.contains(c) || self.letters.contains(&c));
        within("abcde") || within("uvwxyz") || within("pqrs")
    }

    fn add_run<'w>(&mut self, run: &'w str, attached: bool, parts: &mut Vec<&'w str>) {
        let letters = run.trim_end_matches('\'');
        if !run.starts_with(char::is_alphabetic)
            || letters.chars().count() == 1
            || is_empty_word(run)
        {
            return parts.push(run);
        }
        let all_letters = letters.chars().all(|c| self.letters.contains(&c));
        if let Some(words) = known_words(run) {
            if all_letters {
                self.doubts.insert(run.to_owned());
            }
            return parts.extend(words);
        }
        let short = letters.chars().count() <= 3 && letters.chars().all(char::is_lowercase);
        let apart = self.depth == Depth::Everything
            || self.is_alphabet(letters)
            || (short
                && (attached
                    || (self.glued && letters.len() == 2)
                    || !letters.contains(['a', 'e', 'i', 'o', 'u'])));
        // Splitting is in doubt where nothing else shows these letters; keeping, where a word is short.
        if if apart {
            !all_letters && !((attached || self.glued) && self.is_alphabet(letters))
        } else {
            short || attached
        } {
            self.doubts.insert(run.to_owned());
        }
        if apart {
            let starts: Vec<_> =
                letters.char_indices().map(|(at, _)| at).chain([run.len()]).collect();
            parts.extend(starts.windows(2).map(|pair| &run[pair[0]..pair[1]]));
        } else {
            parts.push(run);
        }
    }

    /// Parts `(expr)` and `id,`, and leaves `*)`, `if-stmt` and a lone `sq)` whole.
    fn at_punctuation<'w>(&self, word: &'w str) -> Vec<&'w str> {
        let (mut parts, mut rest) = (Vec::new(), word);
        while let Some(first) = rest.chars().next() {
            let mut length = OPERATORS
                .iter()
                .chain(&["++", "--", "**"])
                .find(|o| rest.starts_with(*o))
                .map_or(first.len_utf8(), |o| o.len());
            if is_name_char(first) {
                let name = rest
                    .split(|c| !is_name_char(c) && c != '-' && c != '.')
                    .next()
                    .unwrap_or(rest)
                    .trim_end_matches(['-', '.']);
                let joined = name
                    .split(['-', '.'])
                    .all(|piece| self.is_symbol(piece) || self.whole.contains(piece));
                length = if joined && !self.is_symbol(name) {
                    name.find(['-', '.']).unwrap_or(name.len())
                } else {
                    name.len()
                };
            }
            parts.push(&rest[..length]);
            rest = &rest[length..];
        }
        let brackets = |part: &&str| "()[]{},;".contains(*part);
        let familiar = |part: &&str| part.starts_with(is_name_char) && self.whole.contains(*part);
        let pair = ["()", "[]", "{}"].iter().any(|pair| word.ends_with(pair))
            && parts.iter().rev().take(2).all(|part| self.whole.contains(*part));
        let known = parts.iter().any(|part| {
            self.nonterminals.contains(part)
                || (self.declared.contains(part) && part.starts_with(is_name_char))
        });
        let punctuated =
            parts.iter().any(familiar) && parts.iter().all(|part| familiar(part) || brackets(part));
        let names = || parts.iter().filter(|part| part.starts_with(is_name_char));
        let worded = self.lettered && names().count() > 1 && names().all(|name| is_known(name));
        let is_plain = names().next().is_some()
            && parts.iter().all(|part| part.starts_with(is_name_char) || brackets(part));
        let stands_alone =
            |part: &&str| part.starts_with(is_name_char) || self.whole.contains(*part);
        let is_glued = is_plain
            && (self.needs_glued_brackets
                || (is_balanced(word.chars()) && parts.iter().all(stands_alone)));
        if known || pair || punctuated || worded || is_glued { parts } else { vec![word] }
    }
}

/// A run of letters as known words, if it is made of nothing else: `id`, `notid`.
fn known_words(run: &str) -> Option<Vec<&str>> {
    if run.is_empty() || run.len() > 24 {
        return run.is_empty().then(Vec::new);
    }
    (2..=run.len())
        .rev()
        .filter(|&end| run.get(..end).is_some_and(is_known))
        .find_map(|end| Some([vec![&run[..end]], known_words(&run[end..])?].concat()))
}
