//! The edits. Each writes the mutator's output, or gives `None` if the text has no place for it.

use std::ops::Range;

use super::{Mutator, Parsed};
use crate::base::choices::{Choices, Rng};
use crate::base::words::run_together;
use crate::generate::recursion;
use crate::grammar::{Node, Nonterminal, Terminal};
use crate::lexer::{Piece, PieceKind};

impl Mutator {
    fn head(&self, node: &Node) -> Nonterminal {
        self.texts.oracle.earley.cfg()[node.rule].head
    }

    pub(super) fn vary(&mut self, base: &Parsed, most: usize, rng: &mut Rng) -> Option<()> {
        match (rng.below(32), base.nodes.is_empty()) {
            (0, _) | (..16, true) => {
                self.texts.generator.mixed(
                    self.texts.plan().shortest_length() + 16,
                    rng,
                    &mut self.sentence,
                );
                self.out = self.texts.write_part(&self.sentence, rng)?;
                self.intended = Some(self.sentence.tokens.clone());
                Some(())
            }
            (..12, _) => self.regrow(base, rng.scale(8), rng),
            (..15, _) => self.graft(base, base, most, rng),
            (15, _) => self.pump(base, most, rng),
            (..20, false) => self.respell(base, rng),
            (..22, _) => self.reduce(base, rng),
            (..27, _) => self.misplace(base, rng),
            _ => self.mistype(base, rng),
        }
    }

    pub(super) fn reduce(&mut self, base: &Parsed, rng: &mut Rng) -> Option<()> {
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
        let text = self.texts.write_part(&sentence, rng);
        let made =
            text.map(|text| self.replace(base, &node.tokens, &text, Some(&sentence.tokens), rng));
        self.sentence = sentence;
        made
    }

    pub(super) fn graft(
        &mut self,
        base: &Parsed,
        donor: &Parsed,
        most: usize,
        rng: &mut Rng,
    ) -> Option<()> {
        if base.nodes.is_empty() || donor.nodes.is_empty() {
            return None;
        }
        let (node, from) = (rng.pick(&base.nodes), rng.below(donor.nodes.len()));
        let room = most.saturating_sub(base.text.len()) / 2 + node.tokens.len();
        let other = donor.nodes[from..]
            .iter()
            .chain(&donor.nodes[..from])
            .take(32)
            .find(|other| self.head(other) == self.head(node) && other.tokens.len() <= room)?;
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
    if !text.is_empty() && (airy || run_together(out, text)) {
        out.push_str(gap);
    }
    out.push_str(text);
}
