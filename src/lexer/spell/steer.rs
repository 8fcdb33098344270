//! Narrows what a speller draws, and leaves what it takes for right as it was.

use std::sync::Arc;

use super::Speller;
use crate::grammar::Cfg;
use crate::grammar::lexicon::Lexicon;
use crate::lexer::sample::Sampler;

/// A weight is rounded to a multiple of one over this.
const GRAIN: f32 = 20.0;
const HEAVIEST: f32 = 1000.0;

impl Speller {
    /// A speller that draws the text of each lexical rule from the rule with its index in `drawn`.
    /// `weights` says, for the indices of some rules that skip, how much more often to choose them.
    pub fn steered(cfg: &Cfg, drawn: &Lexicon, weights: &[(usize, f32)]) -> Self {
        let mut speller = Self::new(cfg);
        if let Some(catalog) = Arc::get_mut(&mut speller.catalog) {
            catalog.sampler = Sampler::new(drawn);
            if !weights.is_empty() {
                let copies = |rule: usize| {
                    let own = weights.iter().filter(|&&(weighted, _)| weighted == rule);
                    let weight: f32 = own.map(|&(_, weight)| weight).product();
                    std::iter::repeat_n(rule, (weight.min(HEAVIEST) * GRAIN).ceil() as usize)
                };
                catalog.gaps = catalog.gaps.iter().copied().flat_map(copies).collect();
            }
        }
        speller
    }
}
