//! Adds the text of one lexical rule.

use std::sync::Arc;

use super::state::{Catalog, Cursor, Open, Speller, Style};
use crate::base::choices::{Choices, Plainest, Rng};
use crate::base::id::Id;
#[cfg(feature = "cli")]
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Effect, Lexicon, Provenance};
use crate::lexer::dfa::{Dfa, State};
use crate::lexer::layout;
use crate::lexer::scan::{Lexer, resolve};

impl Speller {
    pub(super) fn add_rule(
        &mut self,
        catalog: &Catalog,
        from: Cursor,
        rule: usize,
        style: Style,
        choices: &mut impl Choices,
    ) -> Option<Cursor> {
        if self.lexicon().rules[rule].mode != self.mode(from) {
            return None;
        }
        let draws =
            if catalog.sampler.is_fixed(rule) { 1 } else { 3 * usize::from(style.vary_tokens) };
        (0..draws).find_map(|_| self.add_drawn(catalog, from, rule, style, choices)).or_else(|| {
            let text = self.plainest(rule)?;
            self.add_match(from, rule, &text)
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
        let breaks = |c: char| c != '\t' && crate::base::wording::is_unprintable(c);
        let fits = !(style.one_line && drawn.contains(breaks));
        let cursor = if fits { self.add_match(from, rule, &drawn) } else { None };
        self.drawn = drawn;
        cursor
    }

    /// Adds as much of a match as its rule keeps. The rest is left to the text that follows.
    pub(super) fn add_match(
        &mut self,
        from: Cursor,
        index: usize,
        matched: &str,
    ) -> Option<Cursor> {
        let rule = &self.lexer.lexicon.rules[index];
        if self.avoids_names && rule.provenance == Provenance::Placeholder {
            return None;
        }
        let kept = rule.cut.as_ref().map_or(Some(matched), |cut| cut.apply(matched))?;
        if kept.len() == matched.len() {
            return self.append(from, matched, rule.effect);
        }
        let state = self.extend_open(from, kept)?;
        self.push(from, kept, index, Open { state, awaits: Some(index as u32), is_met: false })
    }

    /// Adds one lexeme, if it lexes with this effect and no earlier lexeme grows into it.
    pub(super) fn append(&mut self, from: Cursor, text: &str, effect: Effect) -> Option<Cursor> {
        if self.keeps_line && effect == Effect::Skip && layout::would_end_line(text) {
            return None;
        }
        let state = self.extend_open(from, text)?;
        let (rule, kept) = winner(&self.lexer.lexicon, &self.lexer.dfa, state, text, effect)?;
        if kept.len() < text.len() {
            return None;
        }
        self.push(from, text, rule, Open { state, awaits: None, is_met: true })
    }

    /// Runs the open lexemes over a new one, and gives its own state unless one of them takes it.
    fn extend_open(&mut self, from: Cursor, text: &str) -> Option<State> {
        let mode = self.mode(from);
        let Lexer { lexicon, dfa, .. } = &mut self.lexer;
        self.open.truncate(from.open.1);
        'open: for at in from.open.0..from.open.1 {
            let mut open = self.open[at];
            for c in text.chars() {
                open.state = dfa.step(open.state, c);
                match (open.state, dfa.accepted(open.state), open.awaits) {
                    (State::DEAD, ..) if open.is_met => continue 'open,
                    (State::DEAD | State::OVERFLOW, ..) | (_, Some(_), None) => return None,
                    (_, Some(rule), Some(awaited)) => {
                        open.is_met = act_alike(lexicon, rule, awaited as usize);
                    }
                    (_, None, _) => {}
                }
            }
            if !self.open[from.open.1..].contains(&open) {
                self.open.push(open);
            }
        }
        let line_start = from.length == 0 || self.text.as_bytes()[from.length - 1] == b'\n';
        let start = dfa.start_at(mode, line_start);
        Some(dfa.run(start, text))
    }

    fn push(&mut self, from: Cursor, text: &str, rule: usize, open: Open) -> Option<Cursor> {
        let modes = self.change_modes(from.modes, rule)?;
        self.open.push(open);
        self.text.truncate(from.length);
        self.text.push_str(text);
        Some(Cursor { length: self.text.len(), modes, open: (from.open.1, self.open.len()) })
    }

    /// The rules that make a token and are not hidden by others, by their indices.
    #[cfg(feature = "cli")]
    pub fn rules_of(&mut self, token: Terminal) -> Vec<usize> {
        let mut rules = self.catalog.emitters[token].clone();
        rules.retain(|&index| {
            let Some(text) = self.plainest(index) else { return false };
            let Lexer { lexicon, dfa, .. } = &mut self.lexer;
            let rule = &lexicon.rules[index];
            let start = dfa.start_at(rule.mode, rule.at_line_start);
            let state = dfa.run(start, &text);
            let is_its_own =
                winner(lexicon, dfa, state, &text, rule.effect).is_some_and(|it| it.0 == index);
            // Another text of a pattern may well be its own.
            is_its_own || !self.catalog.sampler.is_fixed(index)
        });
        rules
    }

    /// The shortest match found on which a rule's effect wins in its mode.
    pub(super) fn plainest(&mut self, index: usize) -> Option<Arc<str>> {
        if let Some(known) = &self.plainest[index] {
            return known.clone();
        }
        let Lexer { lexicon, dfa, .. } = &mut self.lexer;
        let rule = &lexicon.rules[index];
        let mut wins = |text: &str| {
            let start = dfa.start_at(rule.mode, rule.at_line_start);
            let state = dfa.run(start, text);
            winner(lexicon, dfa, state, text, rule.effect)
                .is_some_and(|(winner, _)| lexicon.rules[winner].cut == rule.cut)
        };
        let mut text = String::new();
        self.catalog.sampler.draw(index, &mut Plainest, &mut text);
        let mut best = wins(&text).then(|| text.clone());
        if best.is_none() && !self.catalog.sampler.is_fixed(index) {
            let mut rng = Rng::new(rule.mode.index() as u64);
            let rank = |text: &str| (text.contains(|c: char| !c.is_ascii_graphic()), text.len());
            for _ in 0..400 {
                self.catalog.sampler.draw(index, &mut rng, &mut text);
                if best.as_ref().is_none_or(|best| rank(&text) < rank(best)) && wins(&text) {
                    best = Some(text.clone());
                }
            }
        }
        self.plainest[index].insert(best.map(Arc::from)).clone()
    }
}

/// The rule that wins on a text and what it keeps, if it gives the text this effect.
fn winner<'a>(
    lexicon: &Lexicon,
    dfa: &Dfa,
    state: State,
    text: &'a str,
    effect: Effect,
) -> Option<(usize, &'a str)> {
    let (index, kept) = resolve(lexicon, dfa.accepted(state)?, text)?;
    let rule = &lexicon.rules[index];
    let matches_nothing = text.is_empty() && (rule.changes.is_empty() || lexicon.is_scanner);
    (rule.effect == effect && !matches_nothing).then_some((index, kept))
}

fn act_alike(lexicon: &Lexicon, one: usize, other: usize) -> bool {
    let (one, other) = (&lexicon.rules[one], &lexicon.rules[other]);
    (one.effect, &one.changes, &one.cut) == (other.effect, &other.changes, &other.cut)
}
