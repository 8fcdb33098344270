//! Runs two resolved parsers on sentences that both grammars derive.

use std::cell::LazyCell;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::grouping::{self, Groups};
use super::{aim, ordered, refusal};
use crate::base::choices::Rng;
use crate::base::diagnostic::Result;
use crate::diff::comparison::Comparison;
use crate::diff::matching::Matching;
use crate::diff::outcome::{Cause, Doubt, Parsers, Regrouping, Spelled, Witness};
use crate::diff::pair::Pair;
use crate::diff::sample::Sampler;
use crate::diff::side::{Both, Budget, Side};
use crate::diff::{text, witness};
use crate::generate::shortest;
use crate::grammar::{Derivation, Dialect, RuleId, Terminal};
use crate::parser::TableParser;
use crate::shrink::shrink_tokens;

/// A grammar of up to so many rules has this many of its shortest sentences tried in order.
const SMALL: usize = 150;
const MOST_LISTED: usize = 2_000;
/// The sentences that are shrunk for each side.
const MOST_SHRUNK: usize = 24;

/// What tells the parsers apart on one sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Finding {
    OnlyIn(Side),
    Regrouped,
    /// A parser gave no verdict.
    Unsure,
}

/// The sentences to try.
struct Sentences {
    /// The shortest first.
    all: Vec<Vec<Terminal>>,
    /// For each side, a length below which it has no others.
    listed_below: Both<usize>,
    /// Whether it has no others at all.
    is_whole: Both<bool>,
}

pub struct Trial<'a> {
    pub pair: &'a mut Pair,
    pub matching: &'a Matching,
    pub machines: Both<Arc<TableParser>>,
    pub every_tree: bool,
}

impl Trial<'_> {
    /// Adds what it finds, and tells for each side whether all its sentences were tried.
    pub fn run(&mut self, seed: u64, out: &mut Comparison) -> Result<Both<bool>> {
        let Sentences { all, listed_below, mut is_whole } = self.sentences(seed)?;
        out.parsers = Parsers::Sampled(all.len());
        // Sentences that are lost to the same rules show one change.
        let mut causes = Both::<FxHashSet<Vec<RuleId>>>::default();
        let mut shrunk = Both::<usize>::default();
        for sentence in all {
            match self.examine(&sentence, out.regrouping.is_none()) {
                None => {}
                Some(Finding::Unsure) => is_whole = Both::default(),
                Some(Finding::Regrouped) => {
                    let sentence = self.shrink(&sentence, Finding::Regrouped)?;
                    out.regrouping = self.regrouping(&sentence);
                }
                Some(finding @ Finding::OnlyIn(side)) => {
                    is_whole[side] = false;
                    let cause = self.refusal(side.other(), &sentence).0;
                    if causes[side].contains(&cause) || shrunk[side] == MOST_SHRUNK {
                        continue;
                    }
                    shrunk[side] += 1;
                    let least = self.shrink(&sentence, finding)?;
                    let confirmed = [least, sentence].into_iter().find_map(|shared| {
                        Some((text::confirm(self.pair, side, &shared)?, shared))
                    });
                    let Some((spelled, shared)) = confirmed else { continue };
                    let mut witness = self.witness(side, &shared, spelled)?;
                    witness.shortest = causes[side].is_empty()
                        && shared.len() <= listed_below.old.max(listed_below.new);
                    if causes[side].insert(witness.rules[side.other()].clone()) {
                        out.add(witness);
                    }
                    causes[side].insert(cause);
                }
            }
        }
        for side in
            Side::BOTH.into_iter().filter(|&side| shrunk[side] > 0 && causes[side].is_empty())
        {
            let what = "the parsers differ on some tokens, but no text was found that has them";
            out.doubts.push(Doubt::of(side, what.to_owned()));
        }
        Ok(is_whole)
    }

    fn shrink(&mut self, sentence: &[Terminal], finding: Finding) -> Result<Vec<Terminal>> {
        let plan = self.pair.plan(Side::Old)?;
        let mut earley = self.pair.shared_earley(Side::Old).clone();
        let still = |tokens: &[Terminal]| {
            self.examine(tokens, finding == Finding::Regrouped) == Some(finding)
        };
        let least = shrink_tokens(sentence, &plan, &mut earley, still);
        let Self { pair, matching, machines, every_tree } = self;
        Ok(text::with_identifiers(pair, Side::Old, least, |pair, tokens| {
            let mut trial =
                Trial { pair, matching, machines: machines.clone(), every_tree: *every_tree };
            trial.examine(tokens, finding == Finding::Regrouped) == Some(finding)
        }))
    }

    fn sentences(&mut self, seed: u64) -> Result<Sentences> {
        let mut all = IndexSet::new();
        let mut listed_below = Both::default();
        let mut is_whole = Both::default();
        for side in Side::BOTH {
            let (plan, mut rng) = (self.pair.plan(side)?, Rng::for_case(seed, side as u64));
            let (most, longest) = (plan.shortest_length() + 20, plan.most(plan.cfg.start()));
            // Only the sentences of both count, so one side's list is enough unless it is finite.
            if plan.cfg.rule_count() <= SMALL
                && (side == Side::Old || longest <= most)
                && let Ok(listed) = shortest(&plan, MOST_LISTED, 0..=most)
            {
                listed_below[side] = listed.get(MOST_LISTED - 1).map_or(most + 1, Vec::len);
                is_whole[side] = longest < listed_below[side];
                all.extend(listed);
            }
            let shared = self.pair.shared_terminals(side);
            for own in aim::at_contests(&self.pair.tables[side], &self.machines[side], &mut rng) {
                all.insert(own.iter().map(|&token| shared[token]).collect());
            }
            let mut sampler = Sampler::new(plan.clone(), 0, rng);
            sampler.surround(&self.matching.rules[side], Budget(20_000));
            sampler.wander(&self.matching.rules[side], 0, Budget(20_000));
            if self.every_tree {
                sampler.cover_deep_rules(Budget(200_000));
                sampler.wander(&plan.rules, 0, Budget(40_000));
            }
            sampler.scatter(Budget(10_000));
            all.extend(sampler.finish());
        }
        all.sort_by(|a, b| a.len().cmp(&b.len()));
        Ok(Sentences { all: all.into_iter().collect(), listed_below, is_whole })
    }

    /// A sentence in each side's terminals, if both have them all.
    fn translate(&mut self, shared: &[Terminal]) -> Option<Both<Vec<Terminal>>> {
        Both::try_each(|side| {
            let (tokens, is_whole) = self.pair.translate(side, shared);
            is_whole.then_some(tokens)
        })
    }

    fn examine(&mut self, shared: &[Terminal], with_trees: bool) -> Option<Finding> {
        let tokens = self.translate(shared)?;
        let Some(passes) = Both::try_each(|side| self.pair.passes(side, &tokens[side])) else {
            return Some(Finding::Unsure);
        };
        if let Some(side) =
            Side::BOTH.into_iter().find(|&side| passes[side] && !passes[side.other()])
        {
            let in_both =
                Side::BOTH.iter().all(|&side| self.pair.derives(side, shared) == Some(true));
            return in_both.then_some(Finding::OnlyIn(side));
        }
        with_trees.then(|| self.regrouped(&tokens))?.map(|_| Finding::Regrouped)
    }

    fn tree(&mut self, side: Side, tokens: &[Terminal]) -> Option<Derivation> {
        let cfg = self.pair.cfg(side);
        if self.every_tree && cfg.ignored().prefers_first {
            return ordered::tree(&self.pair.tables[side], tokens);
        }
        match self.machines[side].parse(cfg, tokens).1 {
            None if self.every_tree && !self.pair.is_resolved => {
                witness::derivation(self.pair, side, tokens).ok().filter(|tree| !tree.is_empty())
            }
            tree => tree,
        }
    }

    /// The two trees of a sentence, if they differ in a way that counts, with a rule from each.
    fn regrouped(
        &mut self,
        tokens: &Both<Vec<Terminal>>,
    ) -> Option<(Both<Derivation>, Both<RuleId>)> {
        let trees = Both::try_each(|side| self.tree(side, &tokens[side]))?;
        let groups = Both::each(|side| Groups::new(self.pair.cfg(side), &trees[side]));
        // Each position at which a parser chose, and whether by default and not by precedence.
        let choices = LazyCell::new(|| {
            let of = |side: Side| {
                let machine = &self.machines[side];
                let contests = refusal::contests(machine, &tokens[side]).into_iter();
                contests.map(|(cell, at)| (at, machine.is_conflict(cell)))
            };
            Vec::from_iter(of(Side::Old).chain(of(Side::New)))
        });
        // A GLR parser does not choose by default, so its tree is then not the one built here.
        let is_glr = Side::BOTH.iter().any(|&side| self.pair.cfg(side).dialect() == Dialect::Glr);
        let is_decided = |position: usize| {
            let counts = |by_default: bool| self.pair.is_resolved || !by_default;
            choices.iter().any(|&(at, by_default)| at == position && counts(by_default))
                && !(is_glr && choices.iter().any(|&(_, by_default)| by_default))
        };
        let rules = grouping::clash(&groups, |ends, _| {
            self.every_tree || (ends.old != ends.new && is_decided(ends.old.min(ends.new)))
        })?;
        Some((trees, rules))
    }

    fn regrouping(&mut self, shared: &[Terminal]) -> Option<Regrouping> {
        let tokens = self.translate(shared)?;
        let (trees, rules) = self.regrouped(&tokens)?;
        let sentence = text::spell(self.pair, Side::Old, shared);
        Some(Regrouping { grammars: self.pair.grammars(), sentence, trees, rules })
    }

    fn refusal(&mut self, side: Side, shared: &[Terminal]) -> (Vec<RuleId>, String) {
        let tokens = self.pair.translate(side, shared).0;
        refusal::explain(self.pair.cfg(side), &self.machines[side], &tokens)
    }

    fn witness(&mut self, side: Side, shared: &[Terminal], sentence: Spelled) -> Result<Witness> {
        let mut witness = witness::bare(self.pair, side, Cause::Parser, sentence)?;
        if let (_, Some(tree)) =
            self.machines[side].parse(self.pair.cfg(side), &witness.sentence.tokens)
        {
            witness.derivation = tree;
        }
        (witness.rules[side.other()], witness.refusal) = self.refusal(side.other(), shared);
        Ok(witness)
    }
}
