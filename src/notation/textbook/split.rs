//! Takes run-together symbols apart, as a reader would: `aSb`, `+TE'`, `(E)`.
//!
//! The file as a whole decides. Letters are split only where nonterminals are single capitals
//! and something shows that the author runs symbols together. In any other file a word comes
//! apart only at punctuation beside a known symbol.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::body::{Alternative, Word, WordKind};
use super::lines::Group;
use super::words::{OPERATORS, is_empty_word, is_known, is_letter_name};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::base::words::some_of;
use crate::notation::directive::{Directive, Symbols};

/// How far words come apart.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    Punctuation,
    /// At nonterminals too, and into letters where those do not make a word.
    Letters,
    /// `%symbols compact`: into letters, but for declared and known words.
    Everything,
}

struct Splitter<'a> {
    nonterminals: FxHashSet<&'a str>,
    declared: FxHashSet<&'a str>,
    /// The length of the longest of either.
    longest: usize,
    /// Every word that stands on its own somewhere.
    whole: FxHashSet<String>,
    /// The characters that are terminals on their own somewhere.
    letters: FxHashSet<char>,
    depth: Depth,
    /// Every nonterminal is a capital, with any digits and primes.
    lettered: bool,
    /// Some word has a nonterminal right beside a letter.
    glued: bool,
    /// Words that could as well be read the other way.
    doubts: IndexSet<String>,
}

pub fn split(
    source: &Source,
    alternatives: &mut [Alternative],
    groups: &[Group],
    directives: &[Directive],
    notes: &mut Vec<Diagnostic>,
) {
    let setting = directives
        .iter()
        .rev()
        .find_map(|d| if let Directive::Symbols(symbols) = d { Some(*symbols) } else { None });
    let nonterminals: FxHashSet<_> = groups.iter().map(|group| group.head.text.as_str()).collect();
    let declared: FxHashSet<_> =
        directives.iter().flat_map(Directive::terminals).map(|name| name.text.as_str()).collect();
    let longest = nonterminals.iter().chain(&declared).map(|name| name.len()).max().unwrap_or(0);
    let whole = alternatives
        .iter()
        .flat_map(|alternative| &alternative.words)
        .map(|word| word.text.clone())
        .collect();
    let mut splitter = Splitter {
        lettered: nonterminals.iter().all(|name| is_letter_name(name)),
        nonterminals,
        declared,
        longest,
        whole,
        letters: FxHashSet::default(),
        depth: Depth::Letters,
        glued: false,
        doubts: IndexSet::new(),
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
            let mut start = word.range.start;
            for part in parts {
                // Normalising may have changed lengths, and then each part gets the whole word's place.
                let range = if word.range.len() == word.text.len() {
                    start..start + part.len()
                } else {
                    word.range.clone()
                };
                start += part.len();
                if !["ε", "ϵ"].contains(&part) {
                    alternative.words.push(Word {
                        text: part.to_owned(),
                        kind: WordKind::Bare,
                        range,
                    });
                }
            }
        }
    }
    if setting.is_none() {
        notes.extend(splitter.note(source, alternatives, first_split));
    }
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// Runs of letters, runs of digits, and single other characters. Primes stay with their letters.
fn runs(text: &str) -> Vec<&str> {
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

impl Splitter<'_> {
    fn is_symbol(&self, text: &str) -> bool {
        self.nonterminals.contains(text) || self.declared.contains(text)
    }

    /// Whether a word might be several symbols.
    fn is_open(&self, word: &Word) -> bool {
        word.kind == WordKind::Bare
            && word.text.chars().nth(1).is_some()
            && !self.is_symbol(&word.text)
    }

    fn find_letters(&mut self, alternatives: &[Alternative]) {
        let words = alternatives
            .iter()
            .flat_map(|alternative| &alternative.words)
            .filter(|word| word.kind == WordKind::Bare);
        let stretches =
            words.flat_map(|word| self.stretches(&word.text)).filter(|&(_, symbol)| !symbol);
        self.letters =
            stretches.flat_map(|(text, _)| runs(text)).filter_map(|run| run.parse().ok()).collect();
    }

    fn choose_depth(&mut self, alternatives: &[Alternative]) -> Depth {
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
    fn is_name(&self, word: &str, spaced: bool) -> bool {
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
    fn stretches<'w>(&self, word: &'w str) -> Vec<(&'w str, bool)> {
        let (mut stretches, mut loose, mut at) = (Vec::new(), 0, 0);
        while let Some(c) = word[at..].chars().next() {
            let fits = |&end: &usize| word.get(at..end).is_some_and(|text| self.is_symbol(text));
            let Some(mut end) = (at + 1..=word.len().min(at + self.longest)).rev().find(fits)
            else {
                at += c.len_utf8();
                continue;
            };
            // Further primes belong to the name, though no rule defines it.
            end = word.len() - word[end..].trim_start_matches('\'').len();
            stretches.extend((loose < at).then_some((&word[loose..at], false)));
            stretches.push((&word[at..end], true));
            (loose, at) = (end, end);
        }
        stretches.extend((loose < at).then_some((&word[loose..], false)));
        stretches
    }

    fn parts<'w>(&mut self, word: &'w str, spaced: bool) -> Vec<&'w str> {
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
    fn is_alphabet(&self, run: &str) -> bool {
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
            self.doubts.extend(all_letters.then(|| run.to_owned()));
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

    /// Parts `(expr)` and `id,`, and leaves `*)`, `if-stmt` and `sq)` whole.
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
        if known || pair || punctuated || worded { parts } else { vec![word] }
    }

    /// The one note on how the file was read.
    fn note(
        &self,
        source: &Source,
        alternatives: &[Alternative],
        first_split: Option<std::ops::Range<usize>>,
    ) -> Option<Diagnostic> {
        let words = || alternatives.iter().flat_map(|alternative| &alternative.words);
        let doubts = some_of(self.doubts.iter().map(|word| format!("`{word}`")), ", ", 6);
        let Some(range) = first_split else {
            let place = words().find(|word| self.doubts.contains(&word.text))?;
            let message = format!(
                "two readings are plausible for {doubts}: read as one terminal, and not as symbols run together"
            );
            let help = "settle it with `%symbols spaced` or `%symbols compact`";
            return Some(
                Diagnostic::warning(message).at(source.span(place.range.clone())).help(help),
            );
        };
        let terminals: IndexSet<_> = words()
            .filter(|word| {
                word.kind == WordKind::Quoted || !self.nonterminals.contains(word.text.as_str())
            })
            .map(|word| &word.text)
            .collect();
        let message = format!(
            "symbols run together here; the terminals are: {}",
            some_of(terminals, " ", 60)
        );
        Some(match self.doubts.first() {
            None => Diagnostic::note(message).at(source.span(range)),
            Some(first) => Diagnostic::warning(message).at(source.span(range)).help(format!(
                "two readings are plausible for {doubts}; settle it with `%symbols spaced`, `%symbols compact` or `%terminals {first}`"
            )),
        })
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
