//! Near misses: sentences with one thing wrong. Some are still valid, so Earley has the last word.

use super::{Generator, Sentence};
use crate::base::choices::Choices;
use crate::grammar::Terminal;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::pattern::Pattern;

impl Generator {
    /// Replaces `out` by a sentence with one token edited, or with one subtree damaged.
    pub fn near_miss(
        &mut self,
        sentence: &Sentence,
        choices: &mut impl Choices,
        out: &mut Vec<Terminal>,
    ) {
        out.clone_from(&sentence.tokens);
        let Some(&other) =
            (!self.plan.alphabet.is_empty()).then(|| choices.pick(&self.plan.alphabet))
        else {
            return;
        };
        let (length, edit) = (out.len(), choices.below(16));
        if length == 0 {
            return out.push(other);
        }
        // In a large alphabet, a token from the sentence itself is the likelier slip.
        let other = if choices.one_in(3) { *choices.pick(&sentence.tokens) } else { other };
        let at = choices.below(length);
        match edit {
            0..3 => drop(out.remove(at)),
            3..7 => out.insert(choices.below(length + 1), other),
            7..10 => out[at] = other,
            10 => out.swap(at, (at + 1) % length),
            11 => out.insert(at, out[at]),
            12 => out.truncate(at),
            _ if sentence.derivation.is_empty() => out.insert(at, other),
            _ => self.damage(sentence, choices, out),
        }
    }

    /// Derives as if one rule had lost a symbol, doubled it, or had another in its place.
    fn damage(&mut self, sentence: &Sentence, choices: &mut impl Choices, out: &mut Vec<Terminal>) {
        let nodes = sentence.derivation.nodes(&self.plan.cfg);
        let range = choices.pick(&nodes).tokens.clone();
        let mut other = Sentence::default();
        match choices.below(3) {
            0 => {}
            1 => other.tokens = sentence.tokens[range.clone()].repeat(2),
            _ => {
                let head = self.plan.cfg[*choices.pick(&self.plan.rules)].head;
                self.sized(head, choices.below(4), choices, &mut other);
            }
        }
        out.splice(range, other.tokens);
    }
}

/// Characters that lenient lexers let through.
const STRAYS: &str =
    "\0\u{1}\t\n\u{b}\u{c}\r\u{1f}\u{7f}\u{85}\u{a0}é٣\u{2028}\u{feff}😀 \"'\\/+-.,_#0xeE";
/// What other languages allow between tokens or as one.
const FOREIGN: [&str; 10] =
    ["/**/", "//\n", "#\n", "''", "\"\"", "NaN", "Infinity", "0x1", "nil", "\\\n"];

/// Makes near misses inside tokens and between them.
#[derive(Clone)]
pub struct Typist {
    /// The characters that the lexicon names, and those just outside its classes.
    telling: Vec<char>,
}

impl Typist {
    pub fn new(lexicon: &Lexicon) -> Self {
        fn collect(pattern: &Pattern, found: &mut Vec<char>) {
            match pattern {
                Pattern::Literal(text) => found.extend(text.chars()),
                Pattern::Class(set) => {
                    let edges = set.iter().take(8).flat_map(|range| {
                        let (first, last) = (range.start() as u32, range.end() as u32);
                        [first.saturating_sub(1), first, last, last + 1]
                    });
                    found.extend(edges.filter_map(char::from_u32));
                }
                Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                    parts.iter().for_each(|part| collect(part, found))
                }
                Pattern::Repeat { body, .. } => collect(body, found),
                Pattern::Call(_) | Pattern::End => {}
            }
        }
        let mut telling = vec![' '];
        lexicon
            .rules
            .iter()
            .map(|rule| &rule.pattern)
            .chain(lexicon.fragments.values())
            .for_each(|pattern| collect(pattern, &mut telling));
        telling.sort_unstable();
        telling.dedup();
        Self { telling }
    }

    /// A piece of text with one slip in it. `kin` is other text of its kind, to borrow from.
    pub fn mistype(&self, text: &str, kin: &str, choices: &mut impl Choices) -> String {
        let mut chars: Vec<char> = text.chars().collect();
        let other = match choices.below(8) {
            0..2 if !kin.is_empty() => *choices.pick(&kin.chars().collect::<Vec<_>>()),
            0..4 => *choices.pick(&self.telling),
            4..7 => *choices.pick(&STRAYS.chars().collect::<Vec<_>>()),
            _ => char::from(choices.below(128) as u8),
        };
        let (at, gap) = (choices.below(chars.len().max(1)), choices.below(chars.len() + 1));
        match choices.below(16) {
            15 => return (*choices.pick(&FOREIGN)).to_owned(),
            edit if edit < 6 || chars.is_empty() => chars.insert(gap, other),
            ..9 => chars[at] = other,
            9..11 => drop(chars.remove(at)),
            11 => chars.insert(at, chars[at]),
            12 => chars.truncate(at),
            13 => drop(chars.drain(at..chars.len().min(at + 2 + choices.below(3)))),
            _ => {
                chars[at] = if chars[at].is_lowercase() {
                    chars[at].to_ascii_uppercase()
                } else {
                    chars[at].to_ascii_lowercase()
                }
            }
        }
        chars.into_iter().collect()
    }
}
