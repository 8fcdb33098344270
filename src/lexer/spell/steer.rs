//! Narrows what a speller draws, and leaves what it takes for right as it was.

use std::sync::Arc;

use super::state::{Cursor, Speller, Style};
use crate::base::choices::Plainest;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::{Cfg, Terminal};
use crate::lexer::dfa::Match;
use crate::lexer::pattern::PatternSampler;
use crate::lexer::sample::Sampler;
use crate::lexer::scan::resolve;

/// A weight is rounded to a multiple of one over this.
const GRAIN: f32 = 20.0;
const HEAVIEST: f32 = 1000.0;
/// The matches of one token. Rules that give all their text back could go on for ever.
const MOST_PIECES: usize = 1000;

impl Speller {
    /// A speller that draws the text of each lexical rule from the rule with its index in `drawn`.
    /// `weights` says, for the indices of some rules that skip, how much more often to choose them.
    /// The text of the tokens in `whole` comes from there, and not from their rules.
    pub fn steered(
        cfg: &Cfg,
        drawn: &Lexicon,
        weights: &[(usize, f32)],
        whole: Vec<(Terminal, Arc<PatternSampler>)>,
    ) -> Self {
        let mut speller = Self::new(cfg);
        if let Some(catalog) = Arc::get_mut(&mut speller.catalog) {
            catalog.sampler = Sampler::new(drawn);
            catalog.preferred = whole;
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

    /// Adds the text of one token, divided among the rules as the lexer divides it.
    pub(super) fn add_whole(
        &mut self,
        mut cursor: Cursor,
        token: Terminal,
        text: &str,
    ) -> Option<Cursor> {
        let (catalog, mut at) = (self.catalog.clone(), 0);
        for _ in 0..MOST_PIECES {
            let mode = self.mode(cursor);
            if at == text.len() {
                // The rule that ends the token may match only what follows it.
                let mut closers = self.in_mode(&catalog.emitters[token], mode).into_iter();
                let plain =
                    |rule| self.add_rule(&catalog, cursor, rule, Style::PLAIN, &mut Plainest);
                return closers.find_map(plain).filter(|end| end.length == cursor.length);
            }
            let start = self.lexer.dfa.start(mode);
            let Match::Rule { rule, end } = self.lexer.dfa.longest_match(start, text, at) else {
                return None;
            };
            let (rule, kept) = resolve(self.lexicon(), rule, &text[at..end])?;
            cursor = self.add_match(cursor, rule, &text[at..end])?;
            at += kept.len();
            if let Some(made) = self.lexicon().rules[rule].token() {
                return (made == token && at == text.len()).then_some(cursor);
            }
        }
        None
    }
}
