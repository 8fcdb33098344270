//! Groups the operators of a tree as ANTLR does, by precedence climbing.
//!
//! An LR parser ranks a token once for all rules, and by one token of lookahead. ANTLR ranks each
//! alternative, so its trees differ where operators share a token.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cfg::Cfg;
use super::derivation::{Derivation, Node};
use super::ignored::Operator;
use super::symbols::{Role, RuleId};
use crate::base::source::Span;

/// The same operators and operands in the same order, grouped by the order of their rules.
pub fn regroup(cfg: &Cfg, tree: &Derivation) -> Derivation {
    if cfg.ignored().operators.is_empty() {
        return tree.clone();
    }
    let place = |span: &Span| (span.source().text().as_ptr(), span.range());
    let by_place: FxHashMap<_, _> =
        cfg.ignored().operators.iter().map(|it| (place(&it.span), it)).collect();
    let mut operators = FxHashMap::default();
    for (id, rule) in cfg.rules().filter(|(_, rule)| cfg[rule.head].role == Role::Written) {
        operators
            .extend(rule.span.as_ref().and_then(|span| Some((id, *by_place.get(&place(span))?))));
    }
    let old = Tree { cfg, nodes: tree.nodes(cfg), operators };
    let (mut new, mut pending) = (Derivation::default(), vec![Part::Nodes(0..tree.len())]);
    let mut groups = Vec::new();
    while let Some(part) = pending.pop() {
        match part {
            Part::Nodes(nodes) if nodes.is_empty() => {}
            Part::Nodes(Range { start, end }) if old.operator(start).is_some() => {
                pending.push(Part::Nodes(old.nodes[start].end..end));
                pending.push(old.climb(start, &mut groups));
            }
            Part::Nodes(Range { start, end }) => {
                new.push(old.nodes[start].rule);
                pending.push(Part::Nodes(start + 1..end));
            }
            Part::Group(at) => {
                let Group { node, left, right } = groups[at].clone();
                new.push(old.nodes[node].rule);
                pending.extend(right);
                pending.push(Part::Nodes(old.between_operands(node)));
                pending.extend(left);
            }
        }
    }
    new
}

/// A part of the new tree.
#[derive(Clone)]
enum Part {
    /// These nodes of the old one, in preorder.
    Nodes(Range<usize>),
    Group(usize),
}

/// An operator's node with its new operands.
#[derive(Clone)]
struct Group {
    node: usize,
    left: Option<Part>,
    right: Option<Part>,
}

struct Tree<'a> {
    cfg: &'a Cfg,
    nodes: Vec<Node>,
    operators: FxHashMap<RuleId, &'a Operator>,
}

impl Tree<'_> {
    fn operator(&self, node: usize) -> Option<&Operator> {
        self.operators.get(&self.nodes[node].rule).copied()
    }

    /// The nodes below an operator that belong to neither operand.
    fn between_operands(&self, node: usize) -> Range<usize> {
        let (mut start, mut end) = (node + 1, self.nodes[node].end);
        let Some(operator) = self.operator(node) else { return start..end };
        if operator.has_left_operand {
            start = self.nodes[start].end;
        }
        if operator.has_right_operand {
            // It is the last child, or the last of the helpers that hold the rest of the alternative.
            let mut child = start;
            while self.nodes[child].end < end || self.is_helper(child) {
                child = if self.nodes[child].end < end { self.nodes[child].end } else { child + 1 };
            }
            end = child;
        }
        start..end
    }

    fn is_helper(&self, node: usize) -> bool {
        self.cfg[self.cfg[self.nodes[node].rule].head].role != Role::Written
    }

    /// An operator with the operators and operands below it, from left to right.
    fn in_order(&self, root: usize) -> Vec<usize> {
        let (mut order, mut pending) = (Vec::new(), vec![(root, false)]);
        while let Some((node, is_opened)) = pending.pop() {
            match self.operator(node).filter(|_| !is_opened) {
                None => order.push(node),
                Some(operator) => {
                    if operator.has_right_operand {
                        pending.push((self.between_operands(node).end, false));
                    }
                    pending.push((node, true));
                    if operator.has_left_operand {
                        pending.push((node + 1, false));
                    }
                }
            }
        }
        order
    }

    /// Groups an operator and those below it anew.
    fn climb(&self, root: usize, groups: &mut Vec<Group>) -> Part {
        let rank = |node: usize| Reverse(self.nodes[node].rule);
        let mut finish = |group: Group| {
            groups.push(group);
            Some(Part::Group(groups.len() - 1))
        };
        // The operators that wait for the end of their right operand, and what has been read of that.
        let (mut waiting, mut operand) = (Vec::<Group>::new(), None);
        for node in self.in_order(root) {
            let Some(operator) = self.operator(node) else {
                operand = Some(Part::Nodes(node..self.nodes[node].end));
                continue;
            };
            let binds_first = |earlier: &mut Group| {
                let is_tied = rank(earlier.node) == rank(node);
                operator.has_left_operand
                    && (rank(earlier.node) > rank(node) || (is_tied && !operator.groups_right))
            };
            while let Some(earlier) = waiting.pop_if(binds_first) {
                operand = finish(Group { right: operand, ..earlier });
            }
            let group = Group { node, left: operand.take(), right: None };
            if operator.has_right_operand {
                waiting.push(group);
            } else {
                operand = finish(group);
            }
        }
        while let Some(earlier) = waiting.pop() {
            operand = finish(Group { right: operand, ..earlier });
        }
        operand.unwrap_or(Part::Nodes(0..0))
    }
}
