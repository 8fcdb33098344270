//! Random sentences of an exact length, by counting derivations (Hickey and Cohen, 1983).

use std::sync::Arc;

use super::derive::Sentence;
use super::lengths::{Lengths, Tally};
use super::plan::Plan;
use crate::base::choices::Choices;
use crate::base::diagnostic::Diagnostic;
use crate::grammar::{Symbol, Terminal};

/// A count too large for a float: `value` × 2^(256 × `scale`). Only exact operations touch the
/// scale, so it is the same on every platform.
#[derive(Clone, Copy, Debug, Default)]
struct Count {
    value: f64,
    scale: i32,
}

const STEP: f64 = f64::from_bits((1023 + 256) << 52);

impl Count {
    const ONE: Self = Self { value: 1.0, scale: 0 };

    fn times(self, other: Self) -> Self {
        if self.value == 0.0 || other.value == 0.0 {
            return Self::default();
        }
        Self { value: self.value * other.value, scale: self.scale + other.scale }.normal()
    }

    fn plus(self, other: Self) -> Self {
        let scale = self.scale.max(other.scale);
        Self { value: self.at(scale) + other.at(scale), scale }.normal()
    }

    /// The value at a scale no lower than its own.
    fn at(self, scale: i32) -> f64 {
        match scale - self.scale {
            0 => self.value,
            1 => self.value / STEP,
            _ => 0.0,
        }
    }

    fn normal(self) -> Self {
        if self.value >= STEP {
            Self { value: self.value / STEP, scale: self.scale + 1 }
        } else {
            self
        }
    }
}

struct Counting;

impl Tally for Counting {
    type Value = Count;

    fn single(&self, _: Option<Terminal>) -> Count {
        Count::ONE
    }

    fn add_product(&self, sum: &mut Count, left: &Count, right: &Count) -> usize {
        *sum = sum.plus(left.times(*right));
        1
    }
}

/// How to choose among the ways to reach a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighting {
    /// Every derivation has the same chance, and so every sentence of an unambiguous grammar.
    Derivations,
    /// Every alternative that can reach the length has the same chance.
    Alternatives,
}

pub struct Exact {
    plan: Arc<Plan>,
    counts: Lengths<Count>,
}

impl Exact {
    /// Prepares for sentences of up to `most` tokens.
    pub fn new(plan: Arc<Plan>, most: usize) -> Result<Self, Diagnostic> {
        Ok(Self { counts: Lengths::new(&plan, &Counting, most)?, plan })
    }

    /// The lengths that sentences have, up to the most that was prepared for.
    pub fn lengths(&self) -> Vec<usize> {
        let by_spare = self.counts.nonterminals[self.plan.cfg.start()].iter().enumerate();
        by_spare
            .filter(|(_, count)| count.value > 0.0)
            .map(|(spare, _)| spare + self.plan.shortest_length())
            .collect()
    }

    /// A sentence of one of the [`Self::lengths`]. `None` if it strays too long in a cycle.
    pub fn draw(
        &self,
        length: usize,
        weighting: Weighting,
        choices: &mut impl Choices,
    ) -> Option<Sentence> {
        let (plan, mut sentence) = (&*self.plan, Sentence::default());
        let mut pending =
            vec![(Symbol::N(plan.cfg.start()), length.checked_sub(plan.shortest_length())?)];
        let at = |counts: &[Count], spare: usize| counts.get(spare).copied().unwrap_or_default();
        while let Some((symbol, mut spare)) = pending.pop() {
            let Symbol::N(head) = symbol else {
                sentence.tokens.extend(symbol.terminal());
                continue;
            };
            if spare == 0 && plan.least(head) == 0 {
                plan.smallest.derive(&plan.cfg, head, &mut sentence.derivation);
                continue;
            }
            if sentence.derivation.len() > plan.limits.sentence {
                return None;
            }
            let fitting = plan.fitting(head, spare);
            let weights = fitting
                .iter()
                .map(|choice| at(&self.counts.tails[choice.rule][0], spare - choice.least));
            let choice = if plan.weights.is_some() && weighting == Weighting::Alternatives {
                let possible = fitting.iter().zip(weights).filter(|(_, count)| count.value > 0.0);
                let possible: Vec<_> = possible.map(|(&choice, _)| choice).collect();
                (!possible.is_empty())
                    .then(|| plan.pick(&possible, |choice| choice.rule, choices))?
            } else {
                fitting[weighted(weights, weighting, choices)?]
            };
            sentence.derivation.push(choice.rule);
            spare -= choice.least;
            let first = pending.len();
            for (&symbol, rest) in
                plan.cfg[choice.rule].body.iter().zip(&self.counts.tails[choice.rule][1..])
            {
                let own = symbol
                    .nonterminal()
                    .map_or(&[Count::ONE][..], |symbol| &self.counts.nonterminals[symbol]);
                let weights = own
                    .iter()
                    .take(spare + 1)
                    .enumerate()
                    .map(|(share, count)| count.times(at(rest, spare - share)));
                let share = weighted(weights, weighting, choices)?;
                pending.push((symbol, share));
                spare -= share;
            }
            pending[first..].reverse();
        }
        Some(sentence)
    }
}

/// The index of one of the weights that are not zero.
fn weighted(
    weights: impl Iterator<Item = Count> + Clone,
    weighting: Weighting,
    choices: &mut impl Choices,
) -> Option<usize> {
    const GRAIN: usize = 1 << 30;
    let weights = weights.enumerate().filter(|(_, count)| count.value > 0.0);
    let weights = weights.map(|(at, count)| {
        (at, if weighting == Weighting::Derivations { count } else { Count::ONE })
    });
    let total = weights.clone().fold(Count::default(), |total, (_, count)| total.plus(count));
    let (mut rest, mut last) = (total.value * choices.below(GRAIN) as f64 / GRAIN as f64, None);
    for (at, count) in weights {
        rest -= count.at(total.scale);
        last = Some(at);
        if rest < 0.0 {
            break;
        }
    }
    last
}
