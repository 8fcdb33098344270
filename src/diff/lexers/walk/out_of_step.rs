//! The moves of a walk where a lexer is within a lexeme, a letter at a time.

use super::{NODE, Node, Trail, Walk};
use crate::diff::lexers::run::{Phase, Run};
use crate::diff::side::{Both, Side};
use crate::lexer::State;

/// The empty matches in a row that are followed.
const MOST_EMPTY: usize = 4;

impl Walk<'_, '_> {
    /// Goes on from a node out of step.
    pub(super) fn take_letters(&mut self, node: &Node, trail: &Trail) {
        for &letter in self.product.letters.clone().iter() {
            let dfas = &mut self.product.dfas;
            if !Side::BOTH.iter().all(|&side| node.runs[side].can_take(&mut dfas[side], letter)) {
                continue;
            }
            let own_runs = self.advance(self.own, &node.runs[self.own], letter);
            if own_runs.is_empty() {
                continue;
            }
            let other = self.own.other();
            for (other_run, other_rule) in self.advance(other, &node.runs[other], letter) {
                for (own_run, own_rule) in &own_runs {
                    self.budget.spend(NODE);
                    let mut trail = trail.clone();
                    trail.text.push(letter);
                    trail.rules[self.own] = trail.rules[self.own].or(*own_rule);
                    trail.rules[other] = trail.rules[other].or(other_rule);
                    let runs = Both::of(self.own, own_run.clone(), other_run.clone());
                    self.reach(Node { runs, anchor: node.anchor }, trail);
                }
            }
        }
    }

    /// Each guess for one lexer after a letter, with the rule of a lexeme that ends there.
    fn advance(&mut self, side: Side, run: &Run, letter: char) -> Vec<(Run, Option<usize>)> {
        let mut guesses = Vec::new();
        for begun in self.begin(side, run.clone()) {
            let dfa = &mut self.product.dfas[side];
            if !begun.can_take(dfa, letter) {
                continue;
            }
            let next = begun.after(dfa, letter);
            if next.phase == Phase::Within(State::OVERFLOW) || next.open.contains(&State::OVERFLOW)
            {
                self.found.is_partial = true;
                continue;
            }
            if let Phase::Within(state) = next.phase
                && let Some(rule) = dfa.accepted(state)
            {
                let mut ended = next.clone();
                ended.keep_open(state);
                if self.end_lexeme(side, &mut ended, Some(rule)) {
                    guesses.push((ended, Some(rule)));
                }
            }
            guesses.push((next, None));
        }
        guesses
    }

    /// A lexer between lexemes starts one, or finds that nothing but the empty text matches.
    fn begin(&mut self, side: Side, mut run: Run) -> Vec<Run> {
        let mut begun = Vec::new();
        while run.phase == Phase::Between {
            if begun.len() == MOST_EMPTY {
                self.found.is_partial = true;
                return begun;
            }
            let start = self.product.dfas[side].start(run.mode());
            begun.push(Run { phase: Phase::Within(start), ..run.clone() });
            run.keep_open(start);
            if !self.end_lexeme(side, &mut run, self.empty_rule(side, start)) {
                return begun;
            }
        }
        begun.push(run);
        begun
    }
}
