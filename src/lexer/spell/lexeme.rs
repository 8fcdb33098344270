//! Adds the text of one lexical rule.

use std::sync::Arc;

use super::{Catalog, Cursor, Speller, Style};
use crate::base::choices::{Choices, Plainest, Rng};
use crate::base::id::Id;
use crate::grammar::lexicon::{Effect, LexRule};
use crate::lexer::{Lexer, State};

impl Speller {
    pub(super) fn add_rule(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        rule: usize,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let (mode, effect) = (self.lexicon().rules[rule].mode, self.lexicon().rules[rule].effect);
        if mode != self.modes[from.modes].0 {
            return None;
        }
        let draws =
            if catalog.sampler.is_fixed(rule) { 1 } else { 3 * usize::from(style.vary_tokens) };
        (0..draws).find_map(|_| self.add_drawn(catalog, from, rule, style, choices)).or_else(|| {
            let text = self.plainest(rule)?;
            self.append(from, &text, effect)
        })
    }

    pub(super) fn add_drawn(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        rule: usize,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        let mut drawn = std::mem::take(&mut self.drawn);
        catalog.sampler.draw(rule, choices, &mut drawn);
        let breaks = |c: char| c != '\t' && crate::base::words::is_unprintable(c);
        let fits = !(style.one_line && drawn.contains(breaks));
        let cursor =
            if fits { self.append(from, &drawn, self.lexicon().rules[rule].effect) } else { None };
        self.drawn = drawn;
        cursor
    }

    /// Adds one lexeme, if it lexes with this effect and no earlier lexeme grows into it.
    pub(super) fn append(&mut self, from: Cursor, text: &str, effect: Effect) -> Option<Cursor> {
        let dfa = &mut self.lexer.dfa;
        self.open.truncate(from.open.1);
        'open: for at in from.open.0..from.open.1 {
            let mut state = self.open[at];
            for c in text.chars() {
                state = dfa.step(state, c);
                if state == State::DEAD {
                    continue 'open;
                }
                if dfa.accepted(state).is_some() || state == State::OVERFLOW {
                    return None;
                }
            }
            if !self.open[from.open.1..].contains(&state) {
                self.open.push(state);
            }
        }
        let start = dfa.start(self.modes[from.modes].0);
        let state = text.chars().fold(start, |state, c| dfa.step(state, c));
        let rule = dfa
            .accepted(state)
            .filter(|&rule| yields(&self.lexicon().rules[rule], effect, text))?;
        let modes = self.change_modes(from.modes, rule)?;
        self.open.push(state);
        self.text.truncate(from.length);
        self.text.push_str(text);
        Some(Cursor { length: self.text.len(), modes, open: (from.open.1, self.open.len()) })
    }

    /// The shortest text found on which a rule's effect wins in its mode.
    pub(super) fn plainest(&mut self, rule: usize) -> Option<Arc<str>> {
        if let Some(known) = &self.plainest[rule] {
            return known.clone();
        }
        let Lexer { lexicon, dfa } = &mut self.lexer;
        let (mode, effect) = (lexicon.rules[rule].mode, lexicon.rules[rule].effect);
        let mut wins = |text: &str| {
            let start = dfa.start(mode);
            let state = text.chars().fold(start, |state, c| dfa.step(state, c));
            dfa.accepted(state).is_some_and(|winner| yields(&lexicon.rules[winner], effect, text))
        };
        let mut text = String::new();
        self.catalog.sampler.draw(rule, &mut Plainest, &mut text);
        let mut best = wins(&text).then(|| text.clone());
        if best.is_none() && !self.catalog.sampler.is_fixed(rule) {
            let mut rng = Rng::new(mode.index() as u64);
            let rank = |text: &str| (text.contains(|c: char| !c.is_ascii_graphic()), text.len());
            for _ in 0..400 {
                self.catalog.sampler.draw(rule, &mut rng, &mut text);
                if best.as_ref().is_none_or(|best| rank(&text) < rank(best)) && wins(&text) {
                    best = Some(text.clone());
                }
            }
        }
        self.plainest[rule].insert(best.map(Arc::from)).clone()
    }
}

/// Whether the rule that wins on a text gives it this effect.
fn yields(winner: &LexRule, effect: Effect, text: &str) -> bool {
    winner.effect == effect && !(text.is_empty() && winner.changes.is_empty())
}
