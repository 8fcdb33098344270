//! Mutation and crossover of plain text, along its parse tree.
//!
//! An edit replaces the bytes of one subtree or token and leaves the rest as it was, so a user's
//! seeds keep their own spellings. All of this code runs instrumented inside the fuzzer, where
//! parsing is slow: trees are cached, and an output is mostly not parsed at all. An output is also
//! judged here and not in the target, where the oracle's branches would pass for new coverage.

mod edits;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::choices::{Choices, Rng};
use crate::generate::{Sentence, Texts};
use crate::grammar::{Node, Terminal};
use crate::lexer::Lexed;
use crate::oracle::Validity;

/// The cache of trees is emptied when their texts come to this many bytes.
const MOST_CACHED: usize = 1 << 20;
/// A text of many times this length is mutated as many times less often, and so takes the same time.
const SHORT: usize = 24;

/// libFuzzer's own mutation: the data, its size and the most that it may grow to.
pub type Bytewise = fn(&mut [u8], usize, usize) -> usize;

/// A text with its tokens, and its tree if it is a sentence.
struct Parsed {
    text: String,
    lexed: Lexed,
    nodes: Vec<Node>,
}

impl Parsed {
    fn bytes(&self, tokens: &Range<usize>) -> Range<usize> {
        let start =
            self.lexed.ranges.get(tokens.start).map_or(self.text.len(), |first| first.start);
        start..if tokens.is_empty() { start } else { self.lexed.ranges[tokens.end - 1].end }
    }
}

pub struct Mutator {
    texts: Texts,
    cache: FxHashMap<Box<[u8]>, Arc<Parsed>>,
    cached: usize,
    /// Some short inputs, to stand in for long ones.
    short: Vec<Arc<Parsed>>,
    /// The last output, its validity if the target is one that asks, and the input that it came from.
    last: Vec<u8>,
    validity: Option<Validity>,
    asked: bool,
    out: String,
    base: Option<Arc<Parsed>>,
    /// If `out` lexes to these tokens it is a sentence, and needs no parse to show it.
    intended: Option<Vec<Terminal>>,
    spare: Vec<Terminal>,
    gap: Arc<str>,
    sentence: Sentence,
    lexed: Lexed,
}

impl Mutator {
    pub fn new(mut texts: Texts) -> Self {
        let spaces = texts.oracle.lexer.lex(" ") == Lexed::default();
        let gap = if spaces {
            " ".into()
        } else {
            texts.speller.gaps().into_iter().next().unwrap_or_default()
        };
        let (cache, cached, short, last, validity, asked) = Default::default();
        let (out, base, intended, spare, sentence, lexed) = Default::default();
        Self {
            texts,
            cache,
            cached,
            short,
            last,
            validity,
            asked,
            out,
            base,
            intended,
            spare,
            gap,
            sentence,
            lexed,
        }
    }

    pub fn judge(&mut self, text: &str) -> Validity {
        self.asked = true;
        self.validity
            .filter(|_| text.as_bytes() == self.last)
            .unwrap_or_else(|| self.texts.oracle.judge(text))
    }

    /// Mutates the first `size` bytes of `data` to at most `most`, and gives the new size.
    /// With `most` below `size`, it only shrinks.
    pub fn mutate(
        &mut self,
        data: &mut [u8],
        size: usize,
        most: usize,
        seed: u64,
        bytewise: Bytewise,
    ) -> usize {
        let (rng, shrinking) = (&mut Rng::new(seed), most < size);
        let base =
            if shrinking { self.parsed(&data[..size]) } else { self.base_for(&data[..size], rng) };
        // libFuzzer knows the dictionary, and the values that the parser compares its input with.
        if !shrinking && rng.one_in(6) && (1..=most).contains(&base.text.len()) {
            self.forget();
            data[..base.text.len()].copy_from_slice(base.text.as_bytes());
            let size = bytewise(data, base.text.len(), most.min(base.text.len() + 16));
            if self.texts.allows(&String::from_utf8_lossy(&data[..size])) {
                return self.remember(&data[..size]);
            }
        }
        let fits = (0..8).any(|_| {
            self.forget();
            let made =
                if shrinking { self.reduce(&base, rng) } else { self.vary(&base, most, rng) };
            made.is_some()
                && self.out.len() <= most
                && self.out != base.text
                && (shrinking || self.texts.allows(&self.out))
        });
        if !fits {
            self.forget();
            self.out.extend(
                base.text
                    .char_indices()
                    .take_while(|&(at, c)| at + c.len_utf8() <= most)
                    .map(|(_, c)| c),
            );
        }
        self.deliver(data)
    }

    /// Writes the first text, with a subtree of the second for one of its own, to `room`.
    pub fn cross(&mut self, first: &[u8], second: &[u8], room: &mut [u8], seed: u64) -> usize {
        let rng = &mut Rng::new(seed);
        let (base, donor) = (self.base_for(first, rng), self.parsed(second));
        let most = room.len().min(base.text.len() + SHORT + rng.scale(SHORT));
        let crossed = (0..8).any(|tries| {
            self.forget();
            let made = if tries < 3 {
                self.graft(&base, &donor, most, rng)
            } else {
                self.vary(&base, most, rng)
            };
            made.is_some()
                && self.out.len() <= room.len()
                && self.out != base.text
                && self.texts.allows(&self.out)
        });
        if !crossed {
            self.forget();
        }
        self.deliver(room)
    }

    /// The text to mutate, when libFuzzer hands over `input`.
    fn base_for(&mut self, input: &[u8], rng: &mut Rng) -> Arc<Parsed> {
        // libFuzzer mutates its last output again. Mostly start afresh from what that came from.
        let again = input == self.last && !rng.one_in(16);
        let base = self.base.take().filter(|_| again).unwrap_or_else(|| {
            if rng.below(input.len() + 1) > SHORT && !self.short.is_empty() {
                return rng.pick(&self.short).clone();
            }
            let parsed = self.parsed(input);
            if input.len() <= SHORT && !parsed.nodes.is_empty() {
                if self.short.len() == 64 {
                    self.short.swap_remove(rng.below(64));
                }
                self.short.push(parsed.clone());
            }
            parsed
        });
        self.base.insert(base).clone()
    }

    fn deliver(&mut self, room: &mut [u8]) -> usize {
        room[..self.out.len()].copy_from_slice(self.out.as_bytes());
        self.remember(&room[..self.out.len()])
    }

    /// Keeps an output and its validity, and gives its size.
    fn remember(&mut self, output: &[u8]) -> usize {
        output.clone_into(&mut self.last);
        let (oracle, lexed) = (&mut self.texts.oracle, &mut self.lexed);
        self.validity = std::str::from_utf8(output).ok().filter(|_| self.asked).map(|text| {
            oracle.lexer.lex_into(text, lexed);
            let as_intended =
                lexed.error.is_none() && self.intended.as_ref() == Some(&lexed.tokens);
            if as_intended && !oracle.is_lost(&lexed.tokens) {
                Validity::Valid
            } else {
                oracle.judge_lexed(lexed)
            }
        });
        output.len()
    }

    fn forget(&mut self) {
        self.out.clear();
        if let Some(tokens) = self.intended.take() {
            self.spare = tokens;
        }
    }

    fn parsed(&mut self, input: &[u8]) -> Arc<Parsed> {
        if let Some(known) = self.cache.get(input) {
            return known.clone();
        }
        if self.cached > MOST_CACHED {
            self.cache.clear();
            self.cached = 0;
        }
        let (text, oracle) = (String::from_utf8_lossy(input).into_owned(), &mut self.texts.oracle);
        let lexed = oracle.lexer.lex(&text);
        let tree = lexed
            .error
            .is_none()
            .then(|| oracle.earley.parse(&lexed.tokens).ok())
            .flatten()
            .flatten();
        let parsed = Arc::new(Parsed {
            nodes: tree.map_or(Vec::new(), |tree| tree.nodes(oracle.earley.cfg())),
            text,
            lexed,
        });
        self.cached += input.len() + 16;
        self.cache.insert(input.into(), parsed.clone());
        parsed
    }
}
