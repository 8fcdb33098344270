//! Texts that differ from a shrunk failure in one part, to learn which parts matter (after
//! Gopinath, Kampmann, Havrikov, Soremekun and Zeller, "Abstracting Failure-Inducing Inputs", 2020).

use std::ops::Range;

use super::example::{Example, LexemeKind};
use crate::base::choices::{Choices, Rng};
use crate::base::wording::run_together;
use crate::generate::{Sentence, Texts};
use crate::grammar::{RuleId, Symbol};
use crate::lexer::Style;

/// Of a longer text's characters, tokens or nodes, about this many are varied.
const MOST_PARTS: usize = 14;
/// Characters to put in another's place. Every class has two or more.
const SUBSTITUTES: &str =
    "a0 Z7\n_é\t-\0😀.bn1\"'/\\u+eE*#,:9\r\u{1}\u{7f}\u{a0}中\u{2028}\u{1d400}()[]{}<>=!&|@$;?";

/// Further ones for a character that is not plain ASCII.
const UNUSUAL: [&str; 4] =
    ["\0\t\u{1f}", "\u{7f}\u{a0}ß", "中\u{2028}\u{ffff}", "😀\u{1d400}\u{10ffff}"];

/// A range of a text with other text in its place, and perhaps other text around the whole.
#[derive(Clone, Debug)]
pub struct Variant {
    pub text: String,
    /// The bytes of the original that it keeps, and where each such range now starts.
    kept: [(Range<usize>, usize); 2],
    /// The bytes of the original that it replaces, and those that stand for them.
    replaced: (Range<usize>, Range<usize>),
}

impl Variant {
    fn replacing(text: &str, range: Range<usize>, new: &str) -> Self {
        let after = range.start + new.len();
        Self {
            text: [&text[..range.start], new, &text[range.end..]].concat(),
            kept: [(0..range.start, 0), (range.end..text.len() + 1, after)],
            replaced: (range.clone(), range.start..after),
        }
    }

    fn around(text: &str, range: Range<usize>, before: &str, after: &str) -> Self {
        let end = before.len() + range.len();
        Self {
            text: [before, &text[range.clone()], after].concat(),
            kept: [(range.clone(), before.len()), (range.end..range.end + 1, end)],
            replaced: (0..0, 0..0),
        }
    }

    /// The bytes that stand for an offset of the original.
    pub fn image_of(&self, at: usize) -> Range<usize> {
        match self.kept.iter().find(|(range, _)| range.contains(&at)) {
            Some((range, start)) => start + at - range.start..start + at - range.start + 1,
            None if self.replaced.0.contains(&at) => self.replaced.1.clone(),
            None => 0..0,
        }
    }
}

/// Up to `most` of some items, evenly spread, the first and the last among them.
pub fn spread<T>(items: Vec<T>, most: usize) -> Vec<T> {
    let (count, step) = (items.len(), items.len().div_ceil(most).max(1));
    let picked = items.into_iter().enumerate().filter(|(at, _)| at % step == 0 || at + 1 == count);
    picked.map(|(_, item)| item).collect()
}

/// Draws the variants of one text.
pub struct Varier<'a> {
    pub texts: &'a mut Texts,
    pub example: &'a Example,
    /// A sentence whose tree stands in for the example's own: the example itself if it is valid.
    pub model: Option<&'a Example>,
    pub rng: Rng,
}

impl Varier<'_> {
    /// Groups of variants. The first few usable ones of each group are enough.
    pub fn groups(mut self) -> Vec<Vec<Variant>> {
        let mut groups = self.contexts();
        groups.extend(self.subtrees());
        groups.extend(self.lexemes());
        groups.extend(self.characters());
        groups.extend(self.wrong_tokens());
        groups
    }

    fn characters(&mut self) -> Vec<Vec<Variant>> {
        let (example, mut groups) = (self.example, Vec::new());
        let mut offsets = spread(example.sites().map(|site| site.at).collect(), MOST_PARTS);
        offsets.extend(example.error.as_ref().map(|error| error.at));
        for at in offsets {
            let (text, range) = (&example.text, example.character_at(at));
            let put = |range: &Range<usize>, c: char| {
                Variant::replacing(text, range.clone(), &c.to_string())
            };
            groups.push(SUBSTITUTES.chars().map(|c| put(&(at..at), c)).collect());
            let Some(own) = text[at..].chars().next() else { continue };
            if !own.is_ascii_graphic() {
                groups.extend(UNUSUAL.map(|alike| alike.chars().map(|c| put(&range, c)).collect()));
            }
            let neighbours =
                [1, -1, 32, -32, 2, -2].map(|step| (own as u32).checked_add_signed(step));
            let neighbours = neighbours.into_iter().flatten().filter_map(char::from_u32);
            groups.push(neighbours.map(|c| put(&range, c)).collect());
            groups
                .push(SUBSTITUTES.chars().filter(|&c| c != own).map(|c| put(&range, c)).collect());
            groups.push(
                SUBSTITUTES.chars().skip(7).filter(|&c| c != own).map(|c| put(&range, c)).collect(),
            );
        }
        groups
    }

    /// Other tokens in the place of one that cannot stand.
    fn wrong_tokens(&mut self) -> Vec<Vec<Variant>> {
        let Some(error) = self.example.error.as_ref().filter(|own| own.continuations.is_empty())
        else {
            return Vec::new();
        };
        let tokens = spread(self.texts.plan().alphabet.clone(), 2 * MOST_PARTS);
        let texts = tokens.into_iter().filter_map(|token| self.texts.speller.token(token));
        texts
            .map(|new| {
                vec![Variant::replacing(&self.example.text, error.lexeme.range.clone(), &new)]
            })
            .collect()
    }

    fn lexemes(&mut self) -> Vec<Vec<Variant>> {
        let (text, mut groups) = (&self.example.text, Vec::new());
        let gaps = self.texts.speller.gaps();
        for lexeme in spread(self.example.lexemes.iter().collect(), MOST_PARTS) {
            let (range, start) = (lexeme.range.clone(), lexeme.range.start);
            let put =
                |range: &Range<usize>, new: &str| Variant::replacing(text, range.clone(), new);
            groups.push(match lexeme.kind {
                LexemeKind::Token(token) => (0..6)
                    .map(|_| put(&range, &self.texts.speller.draw_token(token, &mut self.rng)))
                    .collect(),
                _ => gaps.iter().map(|gap| put(&range, gap)).chain([put(&range, "")]).collect(),
            });
            groups.push(gaps.iter().take(2).map(|gap| put(&(start..start), gap)).collect());
        }
        groups
    }

    /// The symbols of the model's tree, with the bytes of the example that each spans. Where the
    /// two texts differ, a symbol counts if it spans all of the difference, or none of it.
    fn parts(&self) -> Vec<Part> {
        let Some((model, tree)) = self.model.and_then(|model| Some((model, model.tree.as_ref()?)))
        else {
            return Vec::new();
        };
        let (own, other) = (self.example.text.as_bytes(), model.text.as_bytes());
        let before = own.iter().zip(other).take_while(|(own, other)| own == other).count();
        let ends = own[before..].iter().rev().zip(other[before..].iter().rev());
        let after = other.len() - ends.take_while(|(own, other)| own == other).count();
        let shifted = |at: usize| at + own.len() - other.len();
        let nodes =
            tree.nodes.iter().map(|node| (Symbol::N(node.head), model.bytes_of(&node.tokens)));
        let tokens = model.tokens.iter().zip(&model.ranges);
        let mut parts = Vec::new();
        for (symbol, Range { start, end }) in
            nodes.chain(tokens.map(|(&own, range)| (Symbol::T(own), range.clone())))
        {
            if own == other {
                parts.push(Part { symbol, range: start..end, can_move: true, can_change: true });
                continue;
            }
            let mut add = |range: Range<usize>, spans_error: bool| {
                if self.example.text.get(range.clone()).is_some() {
                    parts.push(Part {
                        symbol,
                        range,
                        can_move: spans_error,
                        can_change: !spans_error,
                    });
                }
            };
            if end <= before {
                add(start..end, false);
            } else if start >= after {
                add(shifted(start)..shifted(end), false);
            }
            if start <= before && end >= after {
                add(start..shifted(end), true);
            }
        }
        parts
    }

    /// Derives one subtree anew.
    fn subtrees(&mut self) -> Vec<Vec<Variant>> {
        let parts = self.parts().into_iter().filter(|part| part.can_change);
        let parts = parts.filter_map(|part| Some((part.symbol.nonterminal()?, part.range)));
        let (mut sentence, mut groups) = (Sentence::default(), Vec::new());
        for (head, range) in spread(parts.collect(), 2 * MOST_PARTS) {
            let mut group = Vec::new();
            for spare in [0, 2, 5, 1, 8, 3] {
                if self.texts.plan().choices[head].is_empty() {
                    break;
                }
                self.texts.generator.sized(head, spare, &mut self.rng, &mut sentence);
                if let Some(new) = self.texts.speller.plain(&sentence.tokens) {
                    let (text, new) = (&self.example.text, new.to_owned());
                    let gaps =
                        [self.gap(&text[..range.start], &new), self.gap(&new, &text[range.end..])];
                    group.push(Variant::replacing(
                        text,
                        range.clone(),
                        &[gaps[0], &new, gaps[1]].concat(),
                    ));
                }
            }
            groups.push(group);
        }
        groups
    }

    /// Moves one subtree or token into other sentences.
    fn contexts(&mut self) -> Vec<Vec<Variant>> {
        let mut parts: Vec<_> = self.parts().into_iter().filter(|part| part.can_move).collect();
        parts.retain(|part| !part.range.is_empty());
        let mut groups = Vec::new();
        for part in spread(parts, MOST_PARTS) {
            let plan = self.texts.plan().clone();
            let holds = |&rule: &RuleId| plan.cfg[rule].body.contains(&part.symbol);
            let rules: Vec<RuleId> = plan.rules.iter().copied().filter(holds).collect();
            if !rules.is_empty() {
                groups.push((0..8).filter_map(|_| self.in_context(&part, &rules)).collect());
            }
        }
        groups
    }

    fn in_context(&mut self, part: &Part, rules: &[RuleId]) -> Option<Variant> {
        let (mut sentence, rng) = (Sentence::default(), &mut self.rng);
        self.texts.generator.through(*rng.pick(rules), rng.below(14), rng, &mut sentence);
        let cfg = self.texts.plan().cfg.clone();
        let places: Vec<_> = match part.symbol {
            Symbol::T(token) => (0..sentence.tokens.len())
                .filter(|&at| sentence.tokens[at] == token)
                .map(|at| at..at + 1)
                .collect(),
            Symbol::N(head) => {
                let nodes = sentence.derivation.nodes(&cfg).into_iter();
                nodes.filter(|node| cfg[node.rule].head == head).map(|node| node.tokens).collect()
            }
        };
        let place = places.get(rng.below(places.len().max(1)))?.clone();
        let text = self.texts.speller.spell(&sentence.tokens, Style::PLAIN, rng)?.to_owned();
        let ranges = self.texts.oracle.lexer.lex(&text).ranges;
        let start = ranges.get(place.start).map_or(text.len(), |first| first.start);
        let end = if place.is_empty() { start } else { ranges.get(place.end - 1)?.end };
        let before = &text[..start];
        let own = &self.example.text[part.range.clone()];
        let after = &text[end..];
        let before = [before, self.gap(before, own)].concat();
        let after = [self.gap(own, after), after].concat();
        Some(Variant::around(&self.example.text, part.range.clone(), &before, &after))
    }

    /// What keeps two texts from reading as one word.
    fn gap(&mut self, left: &str, right: &str) -> &'static str {
        if run_together(left, right) && !self.texts.speller.gaps().is_empty() { " " } else { "" }
    }
}

struct Part {
    symbol: Symbol,
    range: Range<usize>,
    /// It holds the whole of what is wrong with an invalid text, or the text is valid.
    can_move: bool,
    /// It holds none of that.
    can_change: bool,
}
