//! Compares how two ANTLR grammars group tokens, which the order of their alternatives decides.

use rustc_hash::FxHashMap;

use super::grouping::{self, Groups};
use super::ordered;
use crate::base::choices::Rng;
use crate::base::diagnostic::Result;
use crate::diff::comparison::Comparison;
use crate::diff::matching::Matching;
use crate::diff::outcome::{Parsers, Regrouping};
use crate::diff::pair::Pair;
use crate::diff::sample::Sampler;
use crate::diff::side::{Both, Budget, Side};
use crate::diff::text;
use crate::grammar::{Associativity, Derivation, Nonterminal, Role, RuleId, Symbol, Terminal};
use crate::shrink::shrink_tokens;

/// The longest sentence that is tried.
const LONGEST: usize = 60;

/// An alternative in terms that both sides share.
#[derive(PartialEq, Eq)]
struct Alternative {
    body: Vec<Symbol>,
    associativity: Option<Associativity>,
    is_lazy: bool,
}

/// For each label, the lists of alternatives that its nonterminals have, of those that `counts`.
fn orders(
    pair: &Pair,
    matching: &Matching,
    side: Side,
    counts: impl Fn(RuleId) -> bool,
) -> FxHashMap<Nonterminal, Vec<Vec<Alternative>>> {
    let (language, labels) = (&pair.languages[side], &matching.labels[side]);
    let label =
        |symbol: &Symbol| symbol.nonterminal().map_or(*symbol, |used| Symbol::N(labels[used]));
    let mut orders = FxHashMap::<_, Vec<_>>::default();
    for head in language.nonterminals() {
        let describe = |rule: RuleId| Alternative {
            body: language[rule].body.iter().map(label).collect(),
            associativity: language[rule].precedence.map(|it| it.associativity),
            is_lazy: ordered::is_lazy(language, head),
        };
        let rules = language.alternatives(head).iter().copied().filter(|&rule| counts(rule));
        let order: Vec<_> = rules.map(describe).collect();
        if !order.is_empty() {
            orders.entry(labels[head]).or_default().push(order);
        }
    }
    orders
}

/// Whether both have the same rules in the same order, and so the same trees.
pub fn has_same_order(pair: &Pair, matching: &Matching) -> bool {
    let orders = Both::each(|side| orders(pair, matching, side, |_| true));
    matching.is_none() && orders.old == orders.new
}

/// Looks for a sentence whose operators group differently. True if the operators are the same.
pub fn compare_operators(
    pair: &mut Pair,
    matching: &Matching,
    seed: u64,
    out: &mut Comparison,
) -> Result<bool> {
    let orders = Both::each(|side| {
        let language = &pair.languages[side];
        orders(pair, matching, side, |rule| {
            language[rule].precedence.is_some()
                && language[language[rule].head].role == Role::Written
        })
    });
    if orders.old == orders.new {
        return Ok(true);
    }
    let mut sentences = Vec::new();
    for side in Side::BOTH {
        let plan = pair.plan(side)?;
        let is_changed = |&rule: &RuleId| {
            let head = plan.cfg[rule].head;
            let owner = if let Role::Helper(owner) = plan.cfg[head].role { owner } else { head };
            let label = &matching.labels[side][owner];
            plan.cfg[rule].precedence.is_some() && orders.old.get(label) != orders.new.get(label)
        };
        let rules: Vec<_> = plan.rules.iter().copied().filter(is_changed).collect();
        let mut sampler = Sampler::new(plan.clone(), 0, Rng::for_case(seed, side as u64));
        sampler.surround(&rules, Budget(30_000));
        sampler.wander(&rules, 0, Budget(5_000));
        sentences.extend(sampler.finish());
    }
    sentences.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    sentences.dedup();
    sentences.retain(|sentence| sentence.len() <= LONGEST);
    out.parsers = Parsers::Sampled(sentences.len());
    if let Some(found) = sentences.iter().find(|sentence| regrouped(pair, sentence).is_some()) {
        let (plan, mut earley) = (pair.plan(Side::Old)?, pair.shared_earley(Side::Old).clone());
        let least = shrink_tokens(found, &plan, &mut earley, |it| regrouped(pair, it).is_some());
        let least = text::with_identifiers(pair, Side::Old, least, |pair, it| {
            regrouped(pair, it).is_some()
        });
        out.regrouping = regrouped(pair, &least).map(|(trees, rules)| Regrouping {
            grammars: pair.grammars(),
            sentence: text::spell(pair, Side::Old, &least),
            trees,
            rules,
        });
    }
    Ok(false)
}

/// The two trees of a sentence, if an operator's group in one crosses a group of the other.
fn regrouped(pair: &mut Pair, shared: &[Terminal]) -> Option<(Both<Derivation>, Both<RuleId>)> {
    let trees = Both::try_each(|side| {
        let (tokens, is_whole) = pair.translate(side, shared);
        is_whole.then(|| ordered::tree(&pair.tables[side], &tokens))?
    })?;
    let groups = Both::each(|side| Groups::new(pair.cfg(side), &trees[side]));
    let rules = grouping::clash(&groups, |ends, rules| {
        let is_operator = |&side: &Side| pair.cfg(side)[rules[side]].precedence.is_some();
        ends.old != ends.new && Side::BOTH.iter().any(is_operator)
    })?;
    Some((trees, rules))
}
