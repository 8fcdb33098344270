//! Mutation and crossover of plain text, along its parse tree.
//!
//! An edit replaces the bytes of one subtree or token and leaves the rest as it was, so a user's
//! seeds keep their own spellings. All of this code runs instrumented inside the fuzzer, where
//! parsing is slow: trees are cached, and an output is mostly not parsed at all.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::choices::{Choices, Rng};
use crate::generate::{Sentence, Texts, recursion};
use crate::grammar::{Node, Nonterminal, Terminal};
use crate::lexer::{Lexed, Piece, PieceKind};
use crate::oracle::Validity;

/// The cache of trees is emptied when their texts come to this many bytes.
const MOST_CACHED: usize = 1 << 20;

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
    /// The last output, and the input that it came from.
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
        let (cache, cached, out, base, intended, spare, sentence, lexed) = Default::default();
        Self { texts, cache, cached, out, base, intended, spare, gap, sentence, lexed }
    }

    pub fn judge(&mut self, text: &str) -> Validity {
        if let Some(intended) = self.intended.as_ref().filter(|_| text == self.out) {
            self.texts.oracle.lexer.lex_into(text, &mut self.lexed);
            if self.lexed.error.is_none()
                && self.lexed.tokens == *intended
                && !self.texts.oracle.is_forbidden(intended)
            {
                return Validity::Valid;
            }
        }
        self.texts.oracle.judge(text)
    }

    /// A mutation of `input` in at most `most` bytes. Below the input's size, it only shrinks.
    pub fn mutate(&mut self, input: &[u8], most: usize, seed: u64) -> &[u8] {
        let (rng, shrinking) = (&mut Rng::new(seed), most < input.len());
        // libFuzzer mutates its last output again. Mostly start afresh from what that came from.
        let again = input == self.out.as_bytes() && !shrinking && !rng.one_in(8);
        let base = self.base.take().filter(|_| again).unwrap_or_else(|| self.parsed(input));
        let fits = (0..8).any(|_| {
            self.forget();
            let made =
                if shrinking { self.reduce(&base, rng) } else { self.vary(&base, most, rng) };
            made.is_some() && self.out.len() <= most && self.out != base.text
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
        self.base = Some(base);
        self.out.as_bytes()
    }

    /// The first text with a subtree of the second in the place of one of its own.
    pub fn cross(&mut self, first: &[u8], second: &[u8], most: usize, seed: u64) -> &[u8] {
        let rng = &mut Rng::new(seed);
        let again = first == self.out.as_bytes();
        let (base, donor) = (
            self.base.take().filter(|_| again).unwrap_or_else(|| self.parsed(first)),
            self.parsed(second),
        );
        let crossed = (0..4).any(|_| {
            self.forget();
            self.graft(&base, &donor, rng).is_some()
                && self.out.len() <= most
                && self.out != base.text
        });
        if !crossed {
            return self.mutate(base.text.as_bytes(), most, seed);
        }
        self.base = Some(base);
        self.out.as_bytes()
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

    fn head(&self, node: &Node) -> Nonterminal {
        self.texts.oracle.earley.cfg()[node.rule].head
    }

    fn vary(&mut self, base: &Parsed, most: usize, rng: &mut Rng) -> Option<()> {
        match (rng.below(32), base.nodes.is_empty()) {
            (0, _) | (..16, true) => {
                self.texts.generator.mixed(
                    self.texts.plan().shortest_length() + 16,
                    rng,
                    &mut self.sentence,
                );
                self.out.push_str(self.texts.speller.spell(
                    &self.sentence.tokens,
                    self.texts.style,
                    rng,
                )?);
                self.intended = Some(self.sentence.tokens.clone());
                Some(())
            }
            (..12, _) => self.regrow(base, rng.scale(8), rng),
            (..15, _) => self.graft(base, base, rng),
            (15, _) => self.pump(base, most, rng),
            (..20, false) => self.respell(base, rng),
            (..22, _) => self.reduce(base, rng),
            (..27, _) => self.misplace(base, rng),
            _ => self.mistype(base, rng),
        }
    }

    fn reduce(&mut self, base: &Parsed, rng: &mut Rng) -> Option<()> {
        match rng.below(8) {
            0..3 if !base.nodes.is_empty() => {
                let (outer, inner) = recursion(self.texts.oracle.earley.cfg(), &base.nodes, rng)?;
                let inner = &base.nodes[inner].tokens;
                self.replace(
                    base,
                    &base.nodes[outer].tokens,
                    &base.text[base.bytes(inner)],
                    Some(&base.lexed.tokens[inner.clone()]),
                    rng,
                );
            }
            3..5 if !base.nodes.is_empty() => return self.regrow(base, 0, rng),
            0..6 if !base.lexed.tokens.is_empty() => {
                let first = rng.below(base.lexed.tokens.len());
                self.replace(
                    base,
                    &(first..first + 1 + rng.scale(base.lexed.tokens.len() - first - 1)),
                    "",
                    None,
                    rng,
                );
            }
            _ => {
                let first = rng.below(base.text.len().max(1));
                let gone = first..first + 1 + rng.scale(base.text.len().saturating_sub(first + 1));
                self.out.extend(
                    base.text.char_indices().filter(|(at, _)| !gone.contains(at)).map(|(_, c)| c),
                );
            }
        }
        Some(())
    }

    /// Derives one subtree anew.
    fn regrow(&mut self, base: &Parsed, spare: usize, rng: &mut Rng) -> Option<()> {
        let node = rng.pick(&base.nodes);
        let head =
            Some(self.head(node)).filter(|&head| !self.texts.plan().choices[head].is_empty())?;
        let mut sentence = std::mem::take(&mut self.sentence);
        self.texts.generator.sized(head, spare, rng, &mut sentence);
        let text =
            self.texts.speller.spell(&sentence.tokens, self.texts.style, rng).map(str::to_owned);
        let made =
            text.map(|text| self.replace(base, &node.tokens, &text, Some(&sentence.tokens), rng));
        self.sentence = sentence;
        made
    }

    fn graft(&mut self, base: &Parsed, donor: &Parsed, rng: &mut Rng) -> Option<()> {
        if base.nodes.is_empty() || donor.nodes.is_empty() {
            return None;
        }
        let (node, from) = (rng.pick(&base.nodes), rng.below(donor.nodes.len()));
        let other = donor.nodes[from..]
            .iter()
            .chain(&donor.nodes[..from])
            .find(|other| self.head(other) == self.head(node))?;
        self.replace(
            base,
            &node.tokens,
            &donor.text[donor.bytes(&other.tokens)],
            Some(&donor.lexed.tokens[other.tokens.clone()]),
            rng,
        );
        Some(())
    }

    /// Nests or lengthens: repeats what lies between a node and a descendant like it.
    fn pump(&mut self, base: &Parsed, most: usize, rng: &mut Rng) -> Option<()> {
        let (outer, inner) = recursion(self.texts.oracle.earley.cfg(), &base.nodes, rng)?;
        let (outer, inner) = (&base.nodes[outer].tokens, &base.nodes[inner].tokens);
        let [before, middle, after] =
            [outer.start..inner.start, inner.clone(), inner.end..outer.end];
        let room = most.saturating_sub(base.text.len())
            / (base.bytes(&before).len() + base.bytes(&after).len() + 2);
        let times = 2 + if rng.one_in(8) { rng.scale(room) } else { rng.below(3) };
        let (mut text, mut tokens) = (String::new(), Vec::new());
        for part in std::iter::repeat_n(&before, times)
            .chain([&middle])
            .chain(std::iter::repeat_n(&after, times))
        {
            join(&mut text, &base.text[base.bytes(part)], &self.gap, false);
            tokens.extend_from_slice(&base.lexed.tokens[part.clone()]);
        }
        self.replace(base, outer, &text, Some(&tokens), rng);
        Some(())
    }

    /// Gives one token another text.
    fn respell(&mut self, base: &Parsed, rng: &mut Rng) -> Option<()> {
        let at = rng.below(base.lexed.tokens.len().max(1));
        let token = *base.lexed.tokens.get(at)?;
        let text = self.texts.speller.draw_token(token, rng);
        self.replace(base, &(at..at + 1), &text, Some(&[token]), rng);
        Some(())
    }

    /// Inserts, replaces or deletes one token.
    fn misplace(&mut self, base: &Parsed, rng: &mut Rng) -> Option<()> {
        let (alphabet, count) = (&self.texts.plan().alphabet, base.lexed.tokens.len());
        let token = *alphabet.get(rng.below(alphabet.len().max(1)))?;
        let (at, edit) = (rng.below(count + 1), rng.below(3));
        let text = if edit == 2 { "".into() } else { self.texts.speller.token(token)? };
        self.replace(base, &(at..count.min(at + edit.min(1))), &text, None, rng);
        Some(())
    }

    fn mistype(&mut self, base: &Parsed, rng: &mut Rng) -> Option<()> {
        let at = rng.below(base.lexed.tokens.len() + 1);
        let piece = match base.lexed.tokens.get(at) {
            Some(&token) => {
                Piece { kind: PieceKind::Token(token), range: base.lexed.ranges[at].clone() }
            }
            None => Piece {
                kind: PieceKind::Junk,
                range: base.lexed.ranges.last().map_or(0, |last| last.end)..base.text.len(),
            },
        };
        let (range, slip) = self.texts.slip(&base.text, &[piece], rng);
        self.out.extend([&base.text[..range.start], &slip, &base.text[range.end..]]);
        Some(())
    }

    /// Writes `base` with some tokens replaced. `valid` gives the new ones if that makes a sentence.
    fn replace(
        &mut self,
        base: &Parsed,
        tokens: &Range<usize>,
        text: &str,
        valid: Option<&[Terminal]>,
        rng: &mut Rng,
    ) {
        let (bytes, airy) = (base.bytes(tokens), rng.one_in(8));
        self.out.push_str(&base.text[..bytes.start]);
        join(&mut self.out, text, &self.gap, airy);
        join(&mut self.out, &base.text[bytes.end..], &self.gap, airy);
        if let Some(middle) = valid {
            let mut intended = std::mem::take(&mut self.spare);
            intended.clear();
            [&base.lexed.tokens[..tokens.start], middle, &base.lexed.tokens[tokens.end..]]
                .iter()
                .for_each(|part| intended.extend_from_slice(part));
            self.intended = Some(intended);
        }
    }
}

/// Appends a text, after a gap if two words would run together.
fn join(out: &mut String, text: &str, gap: &str, airy: bool) {
    let wordy = |c: char| c.is_alphanumeric() || c == '_';
    if !text.is_empty() && (airy || (out.ends_with(wordy) && text.starts_with(wordy))) {
        out.push_str(gap);
    }
    out.push_str(text);
}
