//! The texts of a campaign, in an order that depends only on the seed.

use rustc_hash::FxHashSet;

use super::coverage::{Coverage, Unused};
use crate::base::choices::{Choices, Rng, stable_hash};
use crate::generate::{Cover, Mutants, Nested, Texts};
use crate::grammar::Derivation;
use crate::lexer::Style;
use crate::parser::oracle::Validity;

/// After this many draws in a row that give nothing new, there is taken to be no more.
const MOST_REPEATS: usize = 3000;
/// The texts that are remembered, so that none runs twice and memory stays flat.
const MOST_REMEMBERED: usize = 1 << 21;
/// The mutants that are looked at for one case.
const MOST_MUTANTS_TRIED: usize = 50;

/// After so many failed draws in a row, there may be no invalid text at all, and since each failure
/// is slow, only one case in so many is tried for one.
const MOST_FAILED_DRAWS: usize = 8;
const RETRIED_ONE_IN: u64 = 256;

/// An input with what the grammar says of it.
pub struct Case {
    pub input: Vec<u8>,
    pub validity: Validity,
    /// The tree that made a sentence, in the written rules, where the text is sure to follow it.
    pub tree: Option<Derivation>,
}

/// First the empty text. Then valid and invalid texts in turn: a covering set and the mutants of
/// each rule while they last, mixed with random cases.
pub struct Feed {
    cover: Cover,
    mutants: Mutants,
    nested: Option<Nested>,
    only: Option<Validity>,
    seed: u64,
    drawn: u64,
    failed_invalid_draws: usize,
    seen: FxHashSet<u64>,
}

impl Feed {
    pub fn new(texts: &Texts, only: Option<Validity>, seed: u64) -> Self {
        let plan = texts.plan();
        Self {
            cover: Cover::new(plan.clone(), texts.most),
            mutants: Mutants::new(texts, Rng::new(seed)),
            nested: Nested::new(plan),
            only,
            seed,
            drawn: 0,
            failed_invalid_draws: 0,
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
        // A few plain texts come early, so that a parser with one common fault still accepts some.
        texts.style = if number < 32 && number % 4 == 1 { Style::PLAIN } else { Style::VARIED };
        if self.only.map_or(number % 2 == 1, |only| only == Validity::Valid) {
            return self.valid(number, texts, coverage, rng);
        }
        let mutant = if number % 4 == 2 { self.mutant(texts) } else { None };
        let text = mutant.or_else(|| self.near_miss(number, texts, rng))?;
        Some(Case { input: text.into_bytes(), validity: Validity::Invalid, tree: None })
    }

    fn valid(
        &mut self,
        number: u64,
        texts: &mut Texts,
        coverage: &mut Coverage,
        rng: &mut Rng,
    ) -> Option<Case> {
        let covering = if number % 8 == 7 { None } else { self.cover.next() };
        if let Some(sentence) = &covering {
            coverage.miss(&sentence.derivation.as_written(&texts.plan().cfg), Unused::NoText);
        }
        let sentence = match &mut self.nested {
            Some(nested) if covering.is_none() && rng.one_in(4) => {
                Some(nested.draw(texts.most, rng))
            }
            _ => covering,
        };
        let (case, tree) = match sentence {
            Some(sentence) => {
                (texts.spell(&sentence, rng)?, sentence.derivation.as_written(&texts.plan().cfg))
            }
            None => (texts.valid(rng)?, texts.last_derivation().as_written(&texts.plan().cfg)),
        };
        let tree = texts.follows_derivations().then_some(tree);
        Some(Case { input: case.text.into_bytes(), validity: case.validity, tree })
    }

    fn near_miss(&mut self, number: u64, texts: &mut Texts, rng: &mut Rng) -> Option<String> {
        if self.failed_invalid_draws >= MOST_FAILED_DRAWS && !number.is_multiple_of(RETRIED_ONE_IN)
        {
            return None;
        }
        let case = texts.invalid(rng);
        self.failed_invalid_draws = if case.is_some() { 0 } else { self.failed_invalid_draws + 1 };
        case.map(|case| case.text)
    }

    /// The text of the next mutant that is new and no sentence.
    fn mutant(&mut self, texts: &mut Texts) -> Option<String> {
        for tokens in self.mutants.by_ref().take(MOST_MUTANTS_TRIED) {
            let Some(text) = texts.speller.plain(&tokens).map(str::to_owned) else { continue };
            if tokens.len() <= texts.most
                && !self.seen.contains(&stable_hash(text.as_bytes()))
                && let Some(case) = texts.as_invalid(text)
            {
                return Some(case.text);
            }
        }
        None
    }
}
