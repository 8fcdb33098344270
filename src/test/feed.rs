//! The texts of a campaign, in an order that depends only on the seed.

use rustc_hash::FxHashSet;

use super::coverage::{Coverage, Unused};
use crate::base::choices::{Rng, stable_hash};
use crate::generate::{Cover, Texts};
use crate::grammar::Derivation;
use crate::lexer::Style;
use crate::oracle::Validity;

/// After this many draws in a row that give nothing new, there is taken to be no more.
const MOST_REPEATS: usize = 3000;
/// The texts that are remembered, so that none runs twice and memory stays flat.
const MOST_REMEMBERED: usize = 1 << 21;

/// An input with what the grammar says of it.
pub struct Case {
    pub input: Vec<u8>,
    pub validity: Validity,
    /// The tree that made a sentence, in the written rules, where the text is sure to follow it.
    pub tree: Option<Derivation>,
}

/// First the empty text, then a covering set and its near misses mixed with random cases.
pub struct Feed {
    cover: Cover,
    only: Option<Validity>,
    seed: u64,
    drawn: u64,
    seen: FxHashSet<u64>,
}

impl Feed {
    pub fn new(texts: &Texts, only: Option<Validity>, seed: u64) -> Self {
        Self {
            cover: Cover::new(texts.plan().clone(), texts.most),
            only,
            seed,
            drawn: 0,
            seen: FxHashSet::default(),
        }
    }

    /// Whether a text is new. After this it is not.
    pub fn is_new(&mut self, text: &[u8]) -> bool {
        if self.seen.len() == MOST_REMEMBERED {
            self.seen.clear();
        }
        self.seen.insert(stable_hash(text))
    }

    /// The next new case that is `wanted`. `coverage` is told of the sentences that had no text.
    pub fn next(
        &mut self,
        texts: &mut Texts,
        coverage: &mut Coverage,
        mut wanted: impl FnMut(&Case) -> bool,
    ) -> Option<Case> {
        (0..MOST_REPEATS).find_map(|_| {
            let case = self.draw(texts, coverage)?;
            let fits = case.validity != Validity::Unsure
                && self.only.is_none_or(|only| only == case.validity);
            (fits && self.is_new(&case.input) && wanted(&case)).then_some(case)
        })
    }

    fn draw(&mut self, texts: &mut Texts, coverage: &mut Coverage) -> Option<Case> {
        let (number, rng) = (self.drawn, &mut Rng::for_case(self.seed, self.drawn));
        self.drawn += 1;
        if number == 0 {
            return Some(Case { input: Vec::new(), validity: texts.oracle.judge(""), tree: None });
        }
        let valid = self.only.map_or(number % 2 == 1, |only| only == Validity::Valid);
        // A few plain texts come early, so that a parser with one common fault still accepts some.
        texts.style = if number < 32 && number % 4 == 1 { Style::PLAIN } else { Style::VARIED };
        let covering = if valid && number % 8 != 7 { self.cover.next() } else { None };
        let (case, tree) = match covering {
            Some(sentence) => {
                let tree = sentence.derivation.as_written(&texts.plan().cfg);
                coverage.miss(&tree, Unused::NoText);
                (texts.spell(&sentence, rng)?, Some(tree))
            }
            None if valid => {
                (texts.valid(rng)?, Some(texts.last_derivation().as_written(&texts.plan().cfg)))
            }
            None => (texts.invalid(rng)?, None),
        };
        let tree = tree.filter(|_| texts.follows_derivations());
        Some(Case { input: case.text.into_bytes(), validity: case.validity, tree })
    }
}
