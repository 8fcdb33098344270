//! The last resort where the lexers differ: short sentences, each in several spellings.

use super::Lister;
use crate::base::choices::Rng;
use crate::diff::sample::Sampler;
use crate::diff::side::Budget;
use crate::diff::text;
use crate::generate::shortest;
use crate::lexer::{Spacing, Style};

/// A grammar of up to so many rules has this many of its shortest sentences tried in order.
const SMALL: usize = 150;
const MOST_LISTED: usize = 400;
/// The tokens of the drawn sentences, in all and in one.
const DRAWN: usize = 6_000;
const LONGEST: usize = 40;
/// The characters of the random spellings.
const VARIED: usize = 40_000;

impl Lister<'_> {
    /// A text that only this side accepts.
    pub(super) fn try_texts(&mut self, seed: u64) -> Option<String> {
        let (plan, side) = (self.pair.plan(self.side).ok()?, self.side);
        let mut sentences = Vec::new();
        if plan.cfg.rule_count() <= SMALL {
            let lengths = 0..=plan.shortest_length() + 12;
            sentences = shortest(&plan, MOST_LISTED, lengths).unwrap_or_default();
        }
        let mut sampler = Sampler::new(plan, 0, Rng::new(seed));
        sampler.scatter(Budget(DRAWN));
        sentences.extend(sampler.finish());
        sentences.retain(|sentence| sentence.len() <= LONGEST);
        for shared in &sentences {
            for spacing in [Spacing::Spaced, Spacing::Tight] {
                let mut layouts = text::layouts(self.pair, side, shared, spacing).into_iter();
                if let Some(laid) =
                    layouts.find(|laid| text::separates(self.pair, side, &laid.text))
                {
                    return Some(laid.text);
                }
            }
        }
        let (mut rng, mut budget) = (Rng::new(seed), Budget(VARIED));
        for shared in sentences.iter().cycle() {
            let tokens = self.pair.translate(side, shared).0;
            let varied = self.pair.speller(side).spell(&tokens, Style::VARIED, &mut rng);
            let varied = varied.map(str::to_owned);
            budget.spend(20 + varied.as_ref().map_or(0, String::len))?;
            if let Some(varied) = varied.filter(|it| text::separates(self.pair, side, it)) {
                return Some(self.shorten(varied));
            }
        }
        None
    }

    /// Takes out characters for as long as the text still separates the sides.
    fn shorten(&mut self, text: String) -> String {
        let mut letters: Vec<char> = text.chars().collect();
        for width in [16, 4, 3, 2, 1] {
            let mut at = 0;
            while at + width <= letters.len() {
                let shorter: String = letters[..at].iter().chain(&letters[at + width..]).collect();
                if text::separates(self.pair, self.side, &shorter) {
                    letters.drain(at..at + width);
                } else {
                    at += 1;
                }
            }
        }
        letters.into_iter().collect()
    }
}
