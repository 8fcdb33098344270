//! Sentences aimed at the rules that changed, and at those that short sentences do not reach.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::side::Budget;
use crate::base::choices::{Choices, Rng};
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::generate::{Generator, Plan, Sentence};
use crate::grammar::{Place, RuleId, Symbol, Terminal};

/// The tokens of a sentence beyond what its aim needs.
const SPARE: usize = 16;
/// The tokens of the longest sentences that have no aim.
const LONG: usize = 160;

pub struct Sampler {
    plan: Arc<Plan>,
    generator: Generator,
    uses: Graph,
    rng: Rng,
    sentence: Sentence,
    /// Sentences shorter than this are known to be alike, and are not kept.
    from: usize,
    drawn: FxHashSet<Vec<Terminal>>,
    used: IdVec<RuleId, bool>,
}

impl Sampler {
    pub fn new(plan: Arc<Plan>, from: usize, rng: Rng) -> Self {
        Self {
            generator: Generator::new(plan.clone()),
            uses: plan.cfg.uses(),
            used: IdVec::filled(false, plan.cfg.rule_count()),
            sentence: Sentence::default(),
            drawn: FxHashSet::default(),
            plan,
            rng,
            from,
        }
    }

    /// The sentences drawn, the shortest first.
    pub fn finish(self) -> Vec<Vec<Terminal>> {
        let mut drawn = Vec::from_iter(self.drawn);
        drawn.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        drawn
    }

    /// Keeps the last sentence. Parsing may take cubic time, so long ones cost more than their length.
    fn keep(&mut self, budget: &mut Budget) -> Option<()> {
        let (tokens, length) = (&self.sentence.tokens, self.sentence.tokens.len());
        if length < self.from || !self.drawn.insert(tokens.clone()) {
            return budget.spend(2 + self.sentence.derivation.len() / 16);
        }
        for &rule in self.sentence.derivation.iter() {
            self.used[rule] = true;
        }
        budget.spend(4 + length + length.min(LONG).pow(2) / 40)
    }

    fn route(&self, rule: RuleId) -> Vec<Place> {
        self.plan.contexts.path(&self.plan.cfg, self.plan.cfg[rule].head)
    }

    fn is_affordable(&self, rule: RuleId) -> bool {
        self.plan.rules.binary_search(&rule).is_ok()
    }

    /// Draws along a route, long enough to be kept if it can be.
    fn along(
        &mut self,
        route: &[Place],
        rule: RuleId,
        spare: usize,
        budget: &mut Budget,
    ) -> Option<()> {
        self.generator.along(route, rule, spare, &mut self.rng, &mut self.sentence);
        if let Some(missing @ 1..) = self.from.checked_sub(self.sentence.tokens.len()) {
            self.generator.along(
                route,
                rule,
                spare + missing + missing / 4,
                &mut self.rng,
                &mut self.sentence,
            );
        }
        self.keep(budget)
    }

    /// A sentence for each rule that no shorter one than those kept has. Counts the rules left out.
    pub fn cover_deep_rules(&mut self, mut budget: Budget) -> usize {
        let plan = self.plan.clone();
        let rules = plan.cfg.rules().map(|(rule, _)| rule);
        let mut deep: Vec<_> = rules.filter(|&rule| plan.least_with(rule) >= self.from).collect();
        deep.sort_by_key(|&rule| std::cmp::Reverse(plan.least_with(rule)));
        for &rule in &deep {
            if !self.used[rule]
                && self.is_affordable(rule)
                && self.along(&self.route(rule), rule, 0, &mut budget).is_none()
            {
                break;
            }
        }
        deep.iter().filter(|&&rule| !self.used[rule]).count()
    }

    /// Each of these rules alone, under each of its users, and over each of its children's rules.
    pub fn surround(&mut self, rules: &[RuleId], mut budget: Budget) -> Option<()> {
        let plan = self.plan.clone();
        let rules: Vec<_> =
            rules.iter().copied().filter(|&rule| self.is_affordable(rule)).collect();
        for &rule in &rules {
            self.along(&self.route(rule), rule, 0, &mut budget)?;
        }
        for &rule in &rules {
            for (position, symbol) in plan.cfg[rule].body.iter().enumerate() {
                let route = [self.route(rule), vec![Place { rule, position }]].concat();
                // A list of several hundred keywords must not use up the budget.
                for choice in
                    symbol.nonterminal().iter().flat_map(|&child| &plan.choices[child]).take(80)
                {
                    self.along(&route, choice.rule, 0, &mut budget)?;
                }
            }
            for index in 0..self.uses.successors(plan.cfg[rule].head.index()).len().min(80) {
                if let Some(place) = self.user(rule, index) {
                    self.along(
                        &[self.route(place.rule), vec![place]].concat(),
                        rule,
                        0,
                        &mut budget,
                    )?;
                }
            }
        }
        Some(())
    }

    /// One of the places in which a rule's head stands.
    fn user(&mut self, rule: RuleId, index: usize) -> Option<Place> {
        let head = self.plan.cfg[rule].head;
        let user = RuleId(*self.uses.successors(head.index()).get(index)?);
        let body = &self.plan.cfg[user].body;
        let positions: Vec<_> = (0..body.len()).filter(|&at| body[at] == Symbol::N(head)).collect();
        self.is_affordable(user).then(|| Place { rule: user, position: *self.rng.pick(&positions) })
    }

    /// These rules in random surroundings, now and then in a sentence of `long` tokens or more.
    pub fn wander(&mut self, rules: &[RuleId], long: usize, mut budget: Budget) -> Option<()> {
        let rules: Vec<_> =
            rules.iter().copied().filter(|&rule| self.is_affordable(rule)).collect();
        while !rules.is_empty() {
            let rule = *self.rng.pick(&rules);
            let (mut top, mut below) = (rule, Vec::new());
            for _ in 0..self.rng.scale(8) {
                let users = self.uses.successors(self.plan.cfg[top].head.index()).len();
                let index = self.rng.below(users.max(1));
                let Some(place) = self.user(top, index) else { break };
                below.insert(0, place);
                top = place.rule;
            }
            let spare = self.rng.scale(SPARE) + if self.rng.one_in(24) { long } else { 0 };
            self.along(&[self.route(top), below].concat(), rule, spare, &mut budget)?;
        }
        Some(())
    }

    /// Sentences of every shape.
    pub fn scatter(&mut self, mut budget: Budget) -> Option<()> {
        let (start, least) = (self.plan.cfg.start(), self.plan.shortest_length());
        loop {
            if self.rng.one_in(2) {
                let spare = self.from.saturating_sub(least) + self.rng.scale(SPARE);
                self.generator.sized(start, spare, &mut self.rng, &mut self.sentence);
            } else {
                self.generator.mixed(least + LONG, &mut self.rng, &mut self.sentence);
            }
            self.keep(&mut budget)?;
        }
    }
}
