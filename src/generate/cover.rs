//! A covering set: short sentences that use every rule, and then every rule in every place.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::derive::Sentence;
use super::plan::Plan;
use crate::base::id::IdVec;
use crate::grammar::{Nonterminal, Place, RuleId, Symbol};

/// The tokens that a sentence may spend on covering more than its own target.
const SPARE: usize = 10;

/// The sentences, in order: first enough for every rule, then the rest.
pub struct Cover {
    plan: Arc<Plan>,
    most: usize,
    /// The rules, the deepest first, so that one sentence covers those above its own.
    order: Vec<RuleId>,
    used: IdVec<RuleId, bool>,
    placed: FxHashSet<(Place, RuleId)>,
    /// For each nonterminal and each place, how many of its choices are known to be covered.
    used_up_to: IdVec<Nonterminal, usize>,
    placed_up_to: FxHashMap<Place, usize>,
    /// An index into `order`, gone through twice, and a position in that rule.
    target: (usize, usize),
}

impl Cover {
    /// Leaves out what no sentence of at most `most` tokens covers.
    pub fn new(plan: Arc<Plan>, most: usize) -> Self {
        let mut order: Vec<_> =
            plan.rules.iter().copied().filter(|&rule| plan.least_with(rule) <= most).collect();
        order.sort_by_key(|&rule| Reverse(plan.contexts.size(plan.cfg[rule].head)));
        Self {
            used: IdVec::filled(false, plan.cfg.rule_count()),
            placed: FxHashSet::default(),
            used_up_to: IdVec::filled(0, plan.cfg.nonterminal_count()),
            placed_up_to: FxHashMap::default(),
            target: (0, 0),
            plan,
            most,
            order,
        }
    }

    /// The first choice for a place that has not stood there, with the tokens that it adds.
    fn unplaced(&mut self, place: Place, head: Nonterminal) -> Option<(RuleId, usize)> {
        let choices = &self.plan.choices[head];
        let known = self.placed_up_to.entry(place).or_default();
        *known += choices[*known..]
            .iter()
            .take_while(|choice| self.placed.contains(&(place, choice.rule)))
            .count();
        choices.get(*known).map(|choice| (choice.rule, choice.least))
    }

    fn unused(&mut self, head: Nonterminal) -> Option<(RuleId, usize)> {
        let (choices, known) = (&self.plan.choices[head], &mut self.used_up_to[head]);
        *known += choices[*known..].iter().take_while(|choice| self.used[choice.rule]).count();
        choices.get(*known).map(|choice| (choice.rule, choice.least))
    }

    fn build(&mut self, route: &[Place], last: RuleId, spare: usize) -> Sentence {
        let plan = self.plan.clone();
        let mut spare = spare.min(SPARE);
        let mut route = route.iter();
        let mut sentence = Sentence::default();
        let mut pending = vec![(Symbol::N(plan.cfg.start()), None, true)];
        let mut detours = 4 * SPARE;
        while let Some((symbol, place, guided)) = pending.pop() {
            let Symbol::N(head) = symbol else {
                sentence.tokens.extend(symbol.terminal());
                continue;
            };
            let onward = if guided { route.next() } else { None };
            let rule = if guided {
                onward.map_or(last, |place| place.rule)
            } else {
                let fresh = self
                    .unused(head)
                    .filter(|&(_, cost)| cost <= spare)
                    .or_else(|| self.unplaced(place?, head));
                fresh.filter(|&(_, cost)| cost <= spare && detours > 0).map_or(
                    plan.smallest.rule(head),
                    |(rule, cost)| {
                        spare -= cost;
                        detours -= 1;
                        rule
                    },
                )
            };
            self.used[rule] = true;
            self.placed.extend(place.map(|place| (place, rule)));
            sentence.derivation.push(rule);
            let child = |(position, &symbol)| {
                (
                    symbol,
                    Some(Place { rule, position }),
                    onward.is_some_and(|place| place.position == position),
                )
            };
            pending.extend(plan.cfg[rule].body.iter().enumerate().rev().map(child));
        }
        sentence
    }
}

impl Iterator for Cover {
    type Item = Sentence;

    fn next(&mut self) -> Option<Sentence> {
        let plan = self.plan.clone();
        loop {
            let (index, position) = self.target;
            if index >= 2 * self.order.len() {
                return None;
            }
            let rule = self.order[index % self.order.len()];
            let route = || plan.contexts.path(&plan.cfg, plan.cfg[rule].head);
            let room = self.most - plan.least_with(rule);
            match plan.cfg[rule].body.get(position).filter(|_| index >= self.order.len()) {
                None if !self.used[rule] => return Some(self.build(&route(), rule, room)),
                None => self.target = (index + 1, 0),
                Some(symbol) => {
                    let place = Place { rule, position };
                    match symbol.nonterminal().and_then(|head| self.unplaced(place, head)) {
                        Some((child, cost)) if cost <= room => {
                            return Some(self.build(
                                &[route(), vec![place]].concat(),
                                child,
                                room - cost,
                            ));
                        }
                        _ => self.target = (index, position + 1),
                    }
                }
            }
        }
    }
}
