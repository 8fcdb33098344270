//! The trees of a changed right side that take an edit: the best one, and then each with one other
//! choice, the nearest first.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::cheapest::Cheapest;
use crate::diff::edits::Edit;
use crate::grammar::{Derivation, Nonterminal, RuleId};

#[derive(Clone)]
pub struct Variant {
    /// Its root is the first step of the right side.
    pub tree: Derivation,
    /// The index of the last rule that was chosen, which in the best tree is the edit.
    pub node: usize,
    /// The number of other choices than the best.
    pub depth: usize,
}

pub struct Variants<'a> {
    cheapest: &'a Cheapest<'a>,
    /// The variants whose last choice has yet to be varied.
    parents: VecDeque<Variant>,
    ready: VecDeque<Variant>,
    /// Each nonterminal is varied once below each step, and each state once.
    varied: FxHashSet<(Option<RuleId>, Nonterminal)>,
}

impl<'a> Variants<'a> {
    pub fn new(cheapest: &'a Cheapest<'a>, edit: Edit) -> Self {
        let best =
            cheapest.steps_before(edit).zip(cheapest.tree(edit.rule)).map(|(before, rest)| {
                Variant {
                    node: before.len(),
                    tree: Derivation([before, rest.0].concat()),
                    depth: 0,
                }
            });
        let (parents, varied) = Default::default();
        Self { cheapest, parents, ready: best.into_iter().collect(), varied }
    }

    fn vary(&mut self, Variant { tree, node, depth }: Variant) {
        let cfg = self.cheapest.cfg;
        let nodes = tree.nodes(cfg);
        let mut is_step = vec![false; nodes.len()];
        let mut step = 0;
        loop {
            is_step[step] = true;
            let Some(&first) = cfg[tree[step]].body.first() else { break };
            step = if first.terminal().is_some() { step + 1 } else { nodes[step + 1].end };
        }
        // The other side may have a symbol before the edit only in some other alternative.
        let before = (0..node).filter(|&at| depth == 0 && !is_step[at]);
        for at in (node + 1..nodes[node].end).chain(before) {
            let above = (0..=at).rev().find(|&above| is_step[above]).filter(|&it| it != at);
            let head = cfg[tree[at]].head;
            if !self.varied.insert((above.map(|above| tree[above]), head)) {
                continue;
            }
            for &rule in cfg.alternatives(head).iter().filter(|&&rule| rule != tree[at]) {
                let Some(part) = self.cheapest.tree(rule) else { continue };
                self.ready.push_back(Variant {
                    tree: Derivation([&tree[..at], &part[..], &tree[nodes[at].end..]].concat()),
                    node: at,
                    depth: depth + 1,
                });
            }
        }
    }
}

impl Iterator for Variants<'_> {
    type Item = Variant;

    fn next(&mut self) -> Option<Variant> {
        while self.ready.is_empty() {
            let parent = self.parents.pop_front()?;
            self.vary(parent);
        }
        let variant = self.ready.pop_front()?;
        self.parents.push_back(variant.clone());
        Some(variant)
    }
}
