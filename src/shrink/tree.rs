//! Shrinking along the parse tree. An invalid input borrows the tree of a sentence one edit away.

use std::ops::Range;

use super::parser::TreeParser;
use super::target::Target;
use crate::generate::Plan;
use crate::grammar::{Derivation, Node, Nonterminal, RuleId, Symbol, Terminal};
use crate::parser::Verdict;

/// How many other rules, descendants and repairs are tried at one place.
const MOST_TRIED: usize = 12;

/// Tells whether it changed anything.
pub(super) fn shrink<T: Target>(
    units: &mut Vec<T::Unit>,
    plan: &Plan,
    parser: &mut dyn TreeParser,
    target: &mut T,
) -> bool {
    let (mut changed, mut at) = (false, 0);
    'parse: while let Some(nodes) = tree::<T>(units, parser) {
        // The plan may lack rules that the parser has, but the two share their symbols.
        let heads: Vec<Nonterminal> =
            nodes.iter().map(|node| parser.rules()[node.rule].head).collect();
        while at < nodes.len() && !target.is_spent() {
            if let Some(better) = simplify(units, &nodes, &heads, at, plan, target) {
                *units = better;
                changed = true;
                continue 'parse;
            }
            at += 1;
        }
        break;
    }
    changed
}

/// The first candidate for one node that the target takes.
fn simplify<T: Target>(
    units: &[T::Unit],
    nodes: &[Node],
    heads: &[Nonterminal],
    at: usize,
    plan: &Plan,
    target: &mut T,
) -> Option<Vec<T::Unit>> {
    let (range, head) = (nodes[at].tokens.clone(), heads[at]);
    if range.is_empty() {
        return None;
    }
    let attempt = |target: &mut T, parts: [&[T::Unit]; 3]| {
        Some(parts.concat()).filter(|candidate| target.improves(candidate))
    };
    let replace = |target: &mut T, middle: &[T::Unit]| {
        attempt(target, [&units[..range.start], middle, &units[range.end..]])
    };
    let rules = plan.choices[head]
        .iter()
        .map(|choice| choice.rule)
        .filter(|&rule| plan.smallest.of_rule(rule).tokens as usize <= range.len());
    let smallest = |target: &mut T, rule: RuleId| {
        let middle = fresh(plan, &plan.cfg[rule].body, target)?;
        replace(target, &middle)
    };
    let hoist = |target: &mut T| {
        let path = plan.contexts.path(&plan.cfg, head);
        let before: Vec<_> = path
            .iter()
            .flat_map(|place| &plan.cfg[place.rule].body[..place.position])
            .copied()
            .collect();
        let after: Vec<_> = path
            .iter()
            .rev()
            .flat_map(|place| &plan.cfg[place.rule].body[place.position + 1..])
            .copied()
            .collect();
        let (before, after) = (fresh(plan, &before, target)?, fresh(plan, &after, target)?);
        attempt(target, [&before, &units[range.clone()], &after])
    };
    let descend = |target: &mut T| {
        let alike = (at + 1..nodes[at].end)
            .filter(|&inner| heads[inner] == head && nodes[inner].tokens != range);
        let mut alike: Vec<Range<usize>> = alike.map(|inner| nodes[inner].tokens.clone()).collect();
        alike.sort_by_key(|range| std::cmp::Reverse(range.len()));
        // From the smallest up, in halving steps: a failure that needs some depth is soon met.
        let halving = std::iter::successors(alike.len().checked_sub(1), |&index| {
            (index > 0).then_some(index / 2)
        });
        halving
            .chain(0..alike.len().min(MOST_TRIED / 2))
            .find_map(|index| replace(target, &units[alike[index].clone()]))
    };
    let hoisting_helps = (plan.contexts.size(head).tokens as usize) < units.len() - range.len();
    (rules.clone().next().and_then(|rule| smallest(target, rule)))
        .or_else(|| if hoisting_helps { hoist(target) } else { None })
        .or_else(|| descend(target))
        .or_else(|| rules.skip(1).take(MOST_TRIED).find_map(|rule| smallest(target, rule)))
}

/// The shortest yield of some symbols, as units.
fn fresh<T: Target>(plan: &Plan, symbols: &[Symbol], target: &mut T) -> Option<Vec<T::Unit>> {
    let mut tokens = Vec::new();
    for &symbol in symbols {
        let mut derivation = Derivation::default();
        if let Some(symbol) = symbol.nonterminal() {
            plan.smallest.derive(&plan.cfg, symbol, &mut derivation);
        }
        tokens.extend(symbol.terminal().into_iter().chain(derivation.tokens(&plan.cfg)));
    }
    tokens.into_iter().map(|token| target.fresh(token)).collect()
}

/// The nodes of the input's tree, with ranges of units and not of tokens.
fn tree<T: Target>(units: &[T::Unit], parser: &mut dyn TreeParser) -> Option<Vec<Node>> {
    let seen =
        units.iter().enumerate().filter_map(|(at, unit)| Some((T::terminal(unit)?, at..at + 1)));
    let mut seen: Vec<(Terminal, Range<usize>)> = seen.collect();
    let tokens = |seen: &[(Terminal, Range<usize>)]| {
        seen.iter().map(|&(token, _)| token).collect::<Vec<_>>()
    };
    if let Some(error) = parser.verdict(&tokens(&seen))?.position() {
        let start = seen.get(error).map_or(units.len(), |(_, range)| range.start);
        let expected = parser.expected_at(&tokens(&seen), error)?;
        let expected =
            expected.into_iter().filter(|&token| token != Terminal::END).take(4 * MOST_TRIED);
        let present = usize::from(error < seen.len());
        let deletions = [(error..error + present, None), (error.saturating_sub(1)..error, None)];
        let others = expected.flat_map(|token| {
            [
                (error..error, Some((token, start..start))),
                (error..error + present, Some((token, start..start + present))),
            ]
        });
        seen = deletions.into_iter().chain(others).find_map(|(removed, added)| {
            let mut repaired = seen.clone();
            repaired.splice(removed, added);
            (parser.verdict(&tokens(&repaired)) == Some(Verdict::Accept)).then_some(repaired)
        })?;
    }
    let mut nodes = parser.tree(&tokens(&seen))?.nodes(parser.rules());
    for node in &mut nodes {
        let own = &seen[node.tokens.clone()];
        node.tokens =
            own.first().zip(own.last()).map_or(0..0, |(first, last)| first.1.start..last.1.end);
    }
    Some(nodes)
}
