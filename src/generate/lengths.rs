//! A table of what each nonterminal and each tail of a rule yields, by length.
//!
//! Lengths are counted as *spare* tokens, beyond the shortest yield, and only as far as a sentence
//! of the wanted length can use them. So a long shortest sentence costs nothing.

use super::plan::Plan;
use crate::base::diagnostic::Diagnostic;
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limit;
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};

/// What is kept of a set of derivations: their number, or their yields.
pub trait Tally {
    type Value: Clone + Default;
    /// The one derivation of a terminal, or of ε.
    fn single(&self, token: Option<Terminal>) -> Self::Value;
    /// Adds every `left` followed by every `right`, and gives the work that this took.
    fn add_product(&self, sum: &mut Self::Value, left: &Self::Value, right: &Self::Value) -> usize;
}

pub struct Lengths<V> {
    /// By spare tokens.
    pub nonterminals: IdVec<Nonterminal, Vec<V>>,
    /// By position in the body, then by spare tokens. The last tail is empty.
    pub tails: IdVec<RuleId, Vec<Vec<V>>>,
}

impl<V: Clone + Default> Lengths<V> {
    /// The table for sentences of up to `most` tokens.
    pub fn new(
        plan: &Plan,
        tally: &impl Tally<Value = V>,
        most: usize,
    ) -> Result<Self, Diagnostic> {
        let (cfg, one) = (&plan.cfg, tally.single(None));
        let room = |rule: RuleId| most.checked_sub(plan.least_with(rule));
        let tails = cfg
            .rules()
            .map(|(_, rule)| [vec![Vec::new(); rule.body.len()], vec![vec![one.clone()]]].concat())
            .collect();
        let mut table =
            Self { nonterminals: IdVec::filled(Vec::new(), cfg.nonterminal_count()), tails };
        let groups = groups(plan);
        let mut work = 0;
        for spare in 0..=most.min(plan.most(cfg.start())).saturating_sub(plan.shortest_length()) {
            let wanted = |&head: &Nonterminal| {
                !cfg.alternatives(head).is_empty()
                    && room(plan.smallest.rule(head)).is_some_and(|room| spare <= room)
            };
            for group in groups.iter().filter(|group| group.iter().any(wanted)) {
                // The members derive each other, and so share one value. Leaving that out of the
                // sum leaves out the derivations that go round the cycle.
                let mut sum = V::default();
                for choice in group.iter().flat_map(|&head| plan.fitting(head, spare)) {
                    if choice.least == 0 {
                        work += table.fill(plan, tally, choice.rule, spare);
                    }
                    let value = table.tails[choice.rule][0].get(spare - choice.least);
                    work += value.map_or(0, |value| tally.add_product(&mut sum, value, &one));
                }
                let sum = if spare == 0 && plan.least(group[0]) == 0 { one.clone() } else { sum };
                for &head in group.iter() {
                    table.nonterminals[head].push(sum.clone());
                }
                plan.limits.allow(Limit::Steps, work, "counting the sentences of this length")?;
            }
            for (rule, _) in
                cfg.rules().filter(|&(rule, _)| room(rule).is_some_and(|room| spare <= room))
            {
                work += table.fill(plan, tally, rule, spare);
                plan.limits.allow(Limit::Steps, work, "counting the sentences of this length")?;
            }
        }
        Ok(table)
    }

    /// Works out a rule's tails for `spare` tokens from what is known so far.
    fn fill(
        &mut self,
        plan: &Plan,
        tally: &impl Tally<Value = V>,
        rule: RuleId,
        spare: usize,
    ) -> usize {
        let (tails, mut work) = (&mut self.tails[rule], 0);
        for (at, &symbol) in plan.cfg[rule].body.iter().enumerate().rev() {
            let token = symbol.terminal().map(|token| tally.single(Some(token)));
            let heads =
                symbol.nonterminal().map_or(token.as_slice(), |symbol| &self.nonterminals[symbol]);
            let (rest, mut sum) = (&tails[at + 1], V::default());
            for own in (spare + 1).saturating_sub(rest.len())..heads.len().min(spare + 1) {
                work += tally.add_product(&mut sum, &heads[own], &rest[spare - own]);
            }
            tails[at].resize(spare, V::default());
            tails[at].push(sum);
            // Each entry stays in memory, which the limit on work has to bound as well.
            work += 32;
        }
        work
    }
}

/// The nonterminals, each after those on which it depends for the same number of spare tokens.
fn groups(plan: &Plan) -> Vec<Vec<Nonterminal>> {
    let tight = plan
        .cfg
        .nonterminals()
        .flat_map(|head| plan.fitting(head, 0).iter().map(move |choice| (head, choice.rule)));
    let edges = tight.flat_map(|(head, rule)| {
        plan.cfg[rule]
            .body
            .iter()
            .filter_map(move |symbol: &Symbol| Some((head.0, symbol.nonterminal()?.0)))
    });
    let mut groups = Vec::new();
    Graph::new(plan.cfg.nonterminal_count(), &edges.collect::<Vec<_>>()).components(|members| {
        groups.push(members.iter().map(|&member| Nonterminal::new(member as usize)).collect())
    });
    groups
}
