//! Runs two lexers over every text that one grammar may accept.
//!
//! The lexers are in step where both are between lexemes, and have made as many tokens. From there
//! to the next such point, both skip, or each makes one token: that is a class. All else is a
//! divergence. Without one, each text is a string of classes, and the rules can be compared on those.

mod in_step;
mod out_of_step;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::adjacency::Adjacency;
use super::findings::{Classes, Divergence, Excerpt, Findings};
use super::product::Product;
use super::run::{Halt, Phase, Run};
use super::stacks::Stacks;
use crate::diff::side::{Both, Budget, Side};
use crate::grammar::Terminal;
use crate::grammar::lexicon::Mode;
use crate::lexer::State;

/// The steps for each rule of the two lexers, and the least and most in all.
const STEPS_A_RULE: usize = 3_000;
const LEAST_STEPS: usize = 60_000;
const MOST_STEPS: usize = 3_000_000;
/// What making a node costs, in steps.
const NODE: usize = 16;
/// The tokens of a divergence that are followed.
const MOST_TOKENS: usize = 5;
const MOST_DIVERGENCES: usize = 4_000;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    runs: Both<Run>,
    /// The own lexer's mode at the start of the trail's text.
    anchor: Mode,
}

/// One divergence is kept for these tokens, first rules and anchor, within the text and at its end.
type Kind = (Vec<Terminal>, Both<Option<usize>>, Mode, bool);

/// One way to a node.
#[derive(Clone, Default)]
struct Trail {
    before: Rc<Excerpt>,
    /// Since the last token, or the last skipped text that left the mode as it was.
    text: String,
    /// Where in it the token under way starts.
    token_start: usize,
    rules: Both<Option<usize>>,
    longer: Option<Side>,
}

pub struct Walk<'a, 'b> {
    product: &'a mut Product<'b>,
    /// The side whose texts are followed.
    own: Side,
    adjacency: &'a Adjacency,
    classes: &'a mut Classes,
    found: Findings,
    pending: VecDeque<(Node, Trail)>,
    seen: FxHashSet<Node>,
    /// The nodes in step, before their stacks were bounded.
    met: FxHashSet<Node>,
    recorded: FxHashSet<Kind>,
    stacks: Stacks<(Node, Trail)>,
    budget: Budget,
}

impl<'a, 'b> Walk<'a, 'b> {
    pub fn new(
        product: &'a mut Product<'b>,
        own: Side,
        adjacency: &'a Adjacency,
        classes: &'a mut Classes,
    ) -> Self {
        let (found, pending, seen, met, recorded) = Default::default();
        let rules = product.lexicons.old.rules.len() + product.lexicons.new.rules.len();
        let budget = Budget((STEPS_A_RULE * rules).clamp(LEAST_STEPS, MOST_STEPS));
        let stacks = Stacks::new(product.lexicons);
        Self {
            product,
            own,
            adjacency,
            classes,
            found,
            pending,
            seen,
            met,
            recorded,
            stacks,
            budget,
        }
    }

    pub fn run(mut self, starts: &[Both<Mode>]) -> Findings {
        for modes in starts {
            let runs = Both::each(|side| Run::in_mode(modes[side]));
            self.reach(Node { runs, anchor: modes[self.own] }, Trail::default());
        }
        while let Some((node, trail)) = self.pending.pop_front() {
            let is_spent = self.budget.spend(self.product.letters.len()).is_none();
            if is_spent || self.product.is_too_large() {
                self.found.is_partial = true;
                break;
            }
            self.end_text(node.clone(), trail.clone());
            if node.runs.all(|run| run.phase == Phase::Between) {
                self.take_lexemes(&node, &trail);
            } else {
                self.take_letters(&node, &trail);
            }
        }
        self.found.is_partial |= !self.stacks.is_complete || !self.product.is_complete;
        self.found
    }

    /// The rule that applies where nothing else matches.
    fn empty_rule(&self, side: Side, start: State) -> Option<usize> {
        let rules = &self.product.lexicons[side].rules;
        self.product.dfas[side].accepted(start).filter(|&rule| !rules[rule].changes.is_empty())
    }

    /// Applies a rule, or with `None` the lack of one. False if the text is not worth following.
    fn end_lexeme(&mut self, side: Side, run: &mut Run, rule: Option<usize>) -> bool {
        let lexicon = self.product.lexicons[side];
        match rule.map_or(Err(Halt::Error), |rule| run.obey(&lexicon.rules[rule])) {
            Ok(()) if side == self.own => return self.may_be_valid(&run.tokens),
            Ok(()) if run.tokens.len() < 2 => return true,
            Err(Halt::Error) if side == self.own => {}
            Ok(()) | Err(Halt::Error) => {
                run.stop();
                return true;
            }
            Err(Halt::Unknown) => self.found.unknown_rules.extend(rule.map(|rule| (side, rule))),
            Err(Halt::TooDeep) => self.found.is_partial = true,
        }
        false
    }

    fn may_be_valid(&mut self, tokens: &[Terminal]) -> bool {
        let may_be_valid = tokens.iter().all(|&token| self.adjacency.is_used(token))
            && tokens.windows(2).all(|two| self.adjacency.allows(two[0], two[1]));
        self.found.is_partial |= may_be_valid && tokens.len() > MOST_TOKENS;
        may_be_valid && tokens.len() <= MOST_TOKENS
    }

    fn reach(&mut self, mut node: Node, trail: Trail) {
        let (own, other) = node.runs.split_mut(self.own);
        if other.phase == Phase::Between {
            if own.phase == Phase::Between && own.tokens.len() == other.tokens.len() {
                return self.meet(node, trail);
            }
            if own.phase == Phase::Between || own.tokens.len() > 1 {
                other.stop();
            }
        }
        // An excerpt has to fit into a sentence's text, so it does not end inside a comment's mode.
        let is_whole = !own.has_more && (!own.tokens.is_empty() || own.mode() == node.anchor);
        if own.phase == Phase::Between && other.phase == Phase::Stopped && is_whole {
            self.record(&node, trail, false);
        } else if node.runs.any(Run::is_too_large) {
            self.found.is_partial = true;
        } else if self.seen.insert(node.clone()) {
            self.pending.push_back((node, trail));
        }
    }

    /// The lexers are in step again.
    fn meet(&mut self, mut node: Node, mut trail: Trail) {
        let tokens = Both::each(|side| node.runs[side].tokens.pop());
        if tokens.any(Option::is_some) {
            self.classes.add(tokens, &trail.text[trail.token_start..]);
            node.anchor = node.runs[self.own].mode();
        }
        node.runs.old.open.clear();
        node.runs.new.open.clear();
        if !self.met.insert(node.clone()) {
            return;
        }
        self.found.mixes_modes |= node.runs.old.mode() != node.runs.new.mode();
        let own = &node.runs[self.own];
        if !own.has_more && own.mode() == node.anchor {
            let before = Rc::make_mut(&mut trail.before);
            before.text.push_str(&std::mem::take(&mut trail.text));
            before.tokens.extend(tokens[self.own]);
        }
        if !own.has_more {
            trail.token_start = trail.text.len();
        }
        trail.rules = Both::default();
        trail.longer = None;
        let stacks = Both::each(|side| std::mem::take(&mut node.runs[side].modes));
        for (stacks, (mut node, trail)) in self.stacks.bound(stacks, (node, trail)) {
            node.runs.old.modes = stacks.old;
            node.runs.new.modes = stacks.new;
            if self.seen.insert(node.clone()) {
                self.pending.push_back((node, trail));
            }
        }
    }

    fn end_text(&mut self, mut node: Node, mut trail: Trail) {
        for side in [self.own, self.own.other()] {
            let (run, dfa) = (&mut node.runs[side], &mut self.product.dfas[side]);
            if run.open.iter().any(|&state| dfa.accepted_at_end(state).is_some()) {
                return;
            }
            if let Phase::Within(state) = run.phase {
                let rule = dfa.accepted_at_end(state).filter(|_| !trail.text.is_empty());
                trail.rules[side] = trail.rules[side].or(rule);
                if rule.is_none() || !self.end_lexeme(side, run, rule) {
                    return;
                }
            }
        }
        let (own, other) = (&node.runs[self.own], &node.runs[self.own.other()]);
        let can_end =
            own.tokens.last().is_none_or(|&last| self.adjacency.allows(last, Terminal::END));
        if own.has_more || !can_end || trail.text.is_empty() && other.phase == Phase::Stopped {
            return;
        }
        if other.phase == Phase::Stopped || other.has_more || own.tokens.len() != other.tokens.len()
        {
            self.record(&node, trail, true);
        } else if !own.tokens.is_empty() {
            self.classes.add(Both::each(|side| node.runs[side].tokens.first().copied()), "");
        }
    }

    fn record(&mut self, node: &Node, trail: Trail, at_end: bool) {
        if self.found.divergences.len() == MOST_DIVERGENCES {
            self.budget = Budget(0);
            self.found.is_partial = true;
            return;
        }
        let tokens = node.runs[self.own].tokens.clone();
        if self.recorded.insert((tokens.clone(), trail.rules, node.anchor, at_end)) {
            self.found.divergences.push(Divergence {
                excerpt: Excerpt { text: trail.text, tokens },
                before: Rc::unwrap_or_clone(trail.before),
                at_end,
                rules: trail.rules,
                longer: trail.longer,
            });
        }
    }
}
