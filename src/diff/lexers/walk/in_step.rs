//! The moves of a walk where both lexers start a lexeme, which their product knows.

use super::{NODE, Node, Trail, Walk};
use crate::diff::lexers::product::Match;
use crate::diff::lexers::run::Phase;
use crate::diff::side::{Both, Side};
use crate::grammar::lexicon::Effect;

impl Walk<'_, '_> {
    /// Goes on from a node in step, by whole lexemes.
    pub(super) fn take_lexemes(&mut self, node: &Node, trail: &Trail) {
        let modes = Both::each(|side| node.runs[side].mode());
        let matches = self.product.matches(modes);
        for joint in &matches.joint {
            self.take_match(node, trail, joint, None);
        }
        let states = Both::each(|side| self.product.dfas[side].start(modes[side]));
        let rules = Both::each(|side| self.empty_rule(side, states[side]));
        if rules[self.own].is_some() {
            self.take_match(
                node,
                trail,
                &Match { text: String::new(), states, rules, at_end: false },
                None,
            );
        }
        for side in Side::BOTH {
            for shorter in &matches.longer[side] {
                self.take_match(node, trail, shorter, Some(side));
            }
        }
    }

    fn take_match(&mut self, node: &Node, trail: &Trail, found: &Match, longer: Option<Side>) {
        if longer.is_none() && self.is_same_unknown(found.rules) {
            return;
        }
        self.budget.spend(NODE);
        let (mut node, mut trail) = (node.clone(), trail.clone());
        trail.text.push_str(&found.text);
        trail.longer = longer;
        for side in [self.own, self.own.other()] {
            let (run, state) = (&mut node.runs[side], found.states[side]);
            if longer == Some(side) {
                run.phase = Phase::Within(state);
                continue;
            }
            trail.rules[side] = found.rules[side].or_else(|| self.empty_rule(side, state));
            if !found.at_end {
                run.keep_open(state);
            }
            if !self.end_lexeme(side, run, trail.rules[side]) {
                return;
            }
        }
        if found.at_end { self.end_text(node, trail) } else { self.reach(node, trail) }
    }

    /// Whether both rules do what is not known, and are written alike.
    fn is_same_unknown(&self, rules: Both<Option<usize>>) -> bool {
        let Some(rules) = Both::try_each(|side| rules[side]) else { return false };
        let effects = Both::each(|side| self.product.lexicons[side].rules[rules[side]].effect);
        let is_same = self.product.shapes.old[rules.old] == self.product.shapes.new[rules.new];
        matches!((effects.old, effects.new), (Effect::End, Effect::End))
            || matches!((effects.old, effects.new), (Effect::Unread, Effect::Unread) if is_same)
    }
}
