//! Learns the words that the parser knows and the grammar may not: those that it compares its input
//! with, and those of the dictionary.
//!
//! libFuzzer has both, and inserts them at any byte, where few survive a lexer. It has no call that
//! lists them. So it is given one space to mutate, and what it inserts there can stand as a token.

use super::corpus::Entry;
use super::editor::Editor;
use crate::base::choices::Choices;

const LONGEST_WORD: usize = 24;
/// About one ask in a hundred gives a compared word.
const ASKS_AFTER_PROBE: usize = 200;
/// Two strings are compared only as far as the shorter goes, so it takes a long name to see a whole
/// keyword. In a sorted table, these endings lead to the neighbours of the word before them.
const ENDINGS: [&str; 2] = ["AAAAAAAAAAAAAAAA", "zzzzzzzzzzzzzzzz"];

fn is_word_like(word: &[u8]) -> bool {
    let is_name = word[0].is_ascii_alphabetic()
        && word.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b'_');
    let is_operator = word.len() <= 3 && word.iter().all(u8::is_ascii_punctuation);
    let is_run = word
        .windows(3)
        .any(|three| three[0].eq_ignore_ascii_case(&three[1]) && three[1] == three[2]);
    (is_name && !is_run) || is_operator
}

impl Editor {
    /// Puts a long name that starts like a known word in the place of some tokens.
    pub fn probe_words(&mut self, base: &Entry) -> Option<()> {
        let old = self.span(base);
        let rng = &mut self.rng;
        let start = if rng.one_in(4) { self.pool.token(rng) } else { self.pool.word(rng) }?;
        let name = [start, ENDINGS[rng.below(2)]].concat();
        self.out.replace(base, &old, &name);
        self.has_probed = true;
        Some(())
    }

    /// To be called while the output is still the text that ran last.
    pub fn learn_words(&mut self) {
        let asks = if std::mem::take(&mut self.has_probed) { ASKS_AFTER_PROBE } else { 1 };
        for _ in 0..asks {
            let mut bytes = [b' '; LONGEST_WORD + 1];
            let size = (self.bytewise)(&mut bytes, 1, LONGEST_WORD + 1);
            if size > 2
                && let [b' ', word @ ..] | [word @ .., b' '] = &bytes[..size]
                && is_word_like(word)
                && let Ok(word) = std::str::from_utf8(word)
                && !self.pool.has_word(word)
                && !self.is_in_output(word)
            {
                self.pool.add_word(word, &mut self.rng);
            }
        }
    }

    /// One side of each comparison is a part of the input.
    fn is_in_output(&self, word: &str) -> bool {
        self.out
            .text
            .as_bytes()
            .windows(word.len())
            .any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
    }
}
