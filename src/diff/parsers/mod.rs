//! Compares the resolved parsers of two grammars: the sentences that they take, and their trees.
//!
//! Tables that move in step settle it. Otherwise both parsers run on sentences that reach each
//! contested cell by each of its actions, since only there can a parser part from its grammar.

mod aim;
mod grouping;
mod lockstep;

use std::cell::LazyCell;
use std::sync::Arc;

use indexmap::IndexSet;

use super::changes::Changes;
use super::pair::Pair;
use super::sample::Sampler;
use super::side::Budget;
use super::{Both, Cause, Comparison, Options, Parsers, Regrouping, Scope, Side, Witness, witness};
use crate::base::choices::Rng;
use crate::base::diagnostic::Result;
use crate::generate::shortest;
use crate::grammar::{Cfg, Derivation, Dialect, RuleId, Terminal};
use crate::notation::Notation;
use crate::parser::earley::Earley;
use crate::parser::{Action, Cell, Kind, Machine};
use crate::shrink::shrink_tokens;
use grouping::Groups;

/// A grammar of up to so many rules has this many of its shortest sentences tried in order.
const SMALL: usize = 150;
const MOST_LISTED: usize = 2_000;

/// Adds what it finds, and tells whether nothing is left to doubt.
pub fn compare(
    pair: &mut Pair,
    changes: &Changes,
    options: &Options,
    out: &mut Comparison,
) -> Result<bool> {
    let cfgs = Both::each(|side| pair.cfg(side).clone());
    let generated =
        Both::each(|side| matches!(cfgs[side].dialect(), Dialect::Yacc | Dialect::Ielr));
    let (real, every_tree) = (generated.all(|&it| it), options.scope == Scope::Trees);
    let is_glr = cfgs.any(|cfg| cfg.dialect() == Dialect::Glr);
    let has_precedence = cfgs.any(|cfg| cfg.has_precedence());
    if out.witnesses.len() == 2
        || !(real || every_tree || has_precedence)
        || pair.languages.any(|cfg| cfg.rule_count() == 0)
    {
        return Ok(true);
    }
    if cfgs.old.lexicon().character_level != cfgs.new.lexicon().character_level {
        out.notes.push("trees of tokens cannot be compared with trees of characters".into());
        return Ok(!every_tree);
    }
    let kind =
        |side: Side| if cfgs[side].dialect() == Dialect::Ielr { Kind::Lr1 } else { Kind::Lalr };
    let machines = match (
        pair.tables.old.machine(kind(Side::Old)),
        pair.tables.new.machine(kind(Side::New)),
    ) {
        (Ok(old), Ok(new)) => Both { old, new },
        (Err(limit), _) | (_, Err(limit)) => {
            out.notes.push(format!("the parsers were not compared: {limit}"));
            return Ok(false);
        }
    };
    let contested = Both::each(|side| !machines[side].contested().is_empty());
    let only_precedence = changes.is_none()
        && Both::try_each(|side| notation(&cfgs[side])).is_none_or(|both| both.old == both.new);
    // A grammar with conflicts and no precedence says nothing about how they are to be settled,
    // unless taking the precedence out was all the change.
    let silent = |&side: &Side| contested[side] && !generated[side] && !cfgs[side].has_precedence();
    if let Some(side) =
        Side::BOTH.into_iter().find(silent).filter(|_| !every_tree && !only_precedence)
    {
        out.notes.push(format!(
            "the {} grammar has conflicts and no precedence, so grouping was not compared",
            side.name()
        ));
        return Ok(true);
    }
    if contested.all(|&it| !it) && !every_tree {
        out.parsers = Parsers::ConflictFree;
        return Ok(true);
    }
    if lockstep::holds(pair, &machines) {
        out.parsers = Parsers::Identical;
        return Ok(true);
    }
    let mut trial = Trial { pair, machines, real, every_tree, is_glr };
    trial.run(changes, options, out)?;
    Ok(false)
}

fn notation(cfg: &Cfg) -> Option<Notation> {
    Notation::of_path(cfg[cfg.start()].span.as_ref()?.source().name().as_ref())
}

/// One parser's run.
struct Run {
    tokens: Vec<Terminal>,
    tree: Option<Derivation>,
}

/// What tells the parsers apart on one sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Finding {
    OnlyIn(Side),
    Regrouped,
}

struct Trial<'a> {
    pair: &'a mut Pair,
    machines: Both<Arc<Machine>>,
    /// Whether these are the parsers that the authors ship, so that every lost sentence counts.
    real: bool,
    every_tree: bool,
    /// A GLR parser loses nothing to a conflict, but precedence still groups its operators.
    is_glr: bool,
}

impl Trial<'_> {
    fn run(&mut self, changes: &Changes, options: &Options, out: &mut Comparison) -> Result<()> {
        let (sentences, listed_below) = self.sentences(changes, options.seed)?;
        out.parsers = Parsers::Sampled(sentences.len());
        let mut wanted: Vec<_> = Side::BOTH
            .into_iter()
            .filter(|&side| out.witnesses.iter().all(|witness| witness.only_in != side))
            .map(Finding::OnlyIn)
            .chain(out.witnesses.is_empty().then_some(Finding::Regrouped))
            .collect();
        for sentence in sentences {
            let Some(finding) = self.examine(&sentence).filter(|finding| wanted.contains(finding))
            else {
                continue;
            };
            wanted.retain(|&other| other != finding);
            let plan = self.pair.plan(Side::Old)?;
            let mut earley = Earley::new(plan.cfg.clone(), plan.limits);
            let sentence = shrink_tokens(&sentence, &plan, &mut earley, |tokens| {
                self.examine(tokens) == Some(finding)
            });
            match finding {
                Finding::OnlyIn(side) => out.witnesses.push(self.witness(
                    side,
                    &sentence,
                    sentence.len() <= listed_below,
                )?),
                Finding::Regrouped => out.regrouping = self.regrouping(&sentence),
            }
        }
        Ok(())
    }

    /// The sentences to try, the shortest first, and a length below which they are all there are.
    fn sentences(&mut self, changes: &Changes, seed: u64) -> Result<(Vec<Vec<Terminal>>, usize)> {
        let (mut sentences, mut listed_below) = (IndexSet::new(), 0);
        for side in Side::BOTH {
            let (plan, mut rng) = (self.pair.plan(side)?, Rng::for_case(seed, side as u64));
            if side == Side::Old && plan.cfg.rule_count() <= SMALL {
                let most = plan.shortest_length() + 20;
                if let Ok(listed) = shortest(&plan, MOST_LISTED, 0..=most) {
                    listed_below = listed.get(MOST_LISTED - 1).map_or(most + 1, Vec::len);
                    sentences.extend(listed);
                }
            }
            let shared = self.pair.shared_terminals(side);
            for own in aim::at_contests(&self.pair.tables[side], &self.machines[side], &mut rng) {
                sentences.insert(own.iter().map(|&token| shared[token]).collect());
            }
            let mut sampler = Sampler::new(plan.clone(), 0, rng);
            sampler.surround(&changes.rules[side], Budget(20_000));
            sampler.wander(&changes.rules[side], 0, Budget(20_000));
            if self.every_tree {
                sampler.cover_deep_rules(Budget(200_000));
                sampler.wander(&plan.rules, 0, Budget(40_000));
            }
            sampler.scatter(Budget(10_000));
            sentences.extend(sampler.finish());
        }
        sentences.sort_by(|a, b| a.len().cmp(&b.len()));
        Ok((sentences.into_iter().collect(), listed_below))
    }

    fn parse(&mut self, side: Side, shared: &[Terminal]) -> Option<Run> {
        let (tokens, whole) = self.pair.translate(side, shared);
        let tree = whole.then(|| self.machines[side].parse(self.pair.cfg(side), &tokens).1)?;
        Some(Run { tokens, tree })
    }

    fn examine(&mut self, shared: &[Terminal]) -> Option<Finding> {
        let runs = Both::try_each(|side| self.parse(side, shared))?;
        let accepts = |&side: &Side| runs[side].tree.is_some() && runs[side.other()].tree.is_none();
        if let Some(side) = Side::BOTH.into_iter().find(accepts) {
            let other = side.other();
            let machine = &self.machines[other];
            let refused = || {
                machine
                    .path(&runs[other].tokens)
                    .1
                    .last()
                    .is_some_and(|&(cell, _)| machine.is_forbidden(cell))
            };
            if self.real || (!self.is_glr && refused()) {
                let in_both =
                    Side::BOTH.iter().all(|&side| self.pair.accepts(side, shared) == Some(true));
                return in_both.then_some(Finding::OnlyIn(side));
            }
        }
        self.regrouped(runs).map(|_| Finding::Regrouped)
    }

    /// The two trees of a sentence, if they differ in a way that counts, with a rule from each.
    fn regrouped(&mut self, mut runs: Both<Run>) -> Option<(Both<Derivation>, Both<RuleId>)> {
        let trees = Both::try_each(|side| match runs[side].tree.take() {
            None if self.every_tree && !self.real => {
                witness::derivation(self.pair, side, &runs[side].tokens)
                    .ok()
                    .filter(|tree| !tree.is_empty())
            }
            tree => tree,
        })?;
        let groups = Both::each(|side| Groups::new(self.pair.cfg(side), &trees[side]));
        // Each position at which a parser chose, and whether by default and not by precedence.
        let choices = LazyCell::new(|| {
            let of = |side: Side| {
                let machine = &self.machines[side];
                self.contests(side, &runs[side].tokens)
                    .map(|(cell, at)| (at, machine.is_conflict(cell)))
            };
            Vec::from_iter(of(Side::Old).chain(of(Side::New)))
        });
        let is_decided = |position: usize| {
            choices.iter().any(|&(at, by_default)| at == position && (self.real || !by_default))
                && !(self.is_glr && choices.iter().any(|&(_, by_default)| by_default))
        };
        let rules = grouping::clash(&groups, |ends| {
            self.every_tree || (ends.old != ends.new && is_decided(ends.old.min(ends.new)))
        })?;
        Some((trees, rules))
    }

    /// The contested cells that a run consults, each with the number of tokens read by then.
    fn contests(
        &self,
        side: Side,
        tokens: &[Terminal],
    ) -> impl DoubleEndedIterator<Item = (Cell, usize)> {
        let machine = &self.machines[side];
        machine.path(tokens).1.into_iter().filter(|&(cell, _)| machine.rivals(cell).is_some())
    }

    fn regrouping(&mut self, shared: &[Terminal]) -> Option<Regrouping> {
        let runs = Both::try_each(|side| self.parse(side, shared))?;
        let (trees, rules) = self.regrouped(runs)?;
        Some(Regrouping { sentence: self.pair.spell(Side::Old, shared), trees, rules })
    }

    fn witness(&mut self, side: Side, shared: &[Terminal], shortest: bool) -> Result<Witness> {
        let (sentence, other) = (self.pair.spell(side, shared), side.other());
        let derivation = self.parse(side, shared).and_then(|run| run.tree).unwrap_or_default();
        let tokens = self.pair.translate(other, shared).0;
        let (cfg, machine) = (self.pair.cfg(other), &self.machines[other]);
        let (mut rules, mut refusal) =
            (Both::<Vec<RuleId>>::default(), "it runs into an error".to_owned());
        if let Some((cell, position)) = self.contests(other, &tokens).next_back() {
            let rivals = machine.rivals(cell).unwrap_or_default();
            let reduced =
                |action: &Action| if let Action::Apply(rule) = *action { Some(rule) } else { None };
            rules[other] = rivals.iter().filter_map(reduced).collect();
            let choice = match machine.chosen(cell) {
                Action::Error => "%nonassoc makes that an error".to_owned(),
                action if machine.is_conflict(cell) => {
                    format!("a conflict is settled as {}", machine.show_action(cfg, action))
                }
                action => format!("precedence chooses {}", machine.show_action(cfg, action)),
            };
            refusal = format!(
                "after token {position} it is in {}, where {choice}",
                machine.show_cell(cfg, cell)
            );
        }
        Ok(Witness {
            only_in: side,
            cause: Cause::Parser,
            sentence,
            shortest,
            derivation,
            rules,
            refusal,
        })
    }
}
