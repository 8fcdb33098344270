//! The trees of an edit: the best one, and then each with one other choice, the nearest first.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::cheapest::Cheapest;
use crate::grammar::{Derivation, Nonterminal, RuleId};

pub struct Variant {
    /// With the edit at its root.
    pub tree: Derivation,
    /// The index of the last rule that was chosen.
    pub node: usize,
    /// The position of that rule's first token.
    pub position: usize,
    /// The number of choices.
    pub depth: usize,
}

pub struct Variants<'a> {
    cheapest: &'a Cheapest<'a>,
    /// The variants whose last subtree has yet to be varied.
    parents: VecDeque<(Derivation, usize, usize)>,
    ready: VecDeque<Variant>,
    /// Each nonterminal is varied once below each step, and each state once.
    varied: FxHashSet<(Option<RuleId>, Nonterminal)>,
}

impl<'a> Variants<'a> {
    pub fn new(cheapest: &'a Cheapest<'a>, edit: RuleId) -> Self {
        let best = cheapest.tree(edit).map(|tree| Variant { tree, node: 0, position: 0, depth: 0 });
        let (parents, varied) = Default::default();
        Self { cheapest, parents, ready: best.into_iter().collect(), varied }
    }

    fn vary(&mut self, tree: &Derivation, root: usize, depth: usize) {
        let cfg = self.cheapest.cfg;
        let nodes = tree.nodes(cfg);
        // The edit, and the steps that follow it in its own right side.
        let mut is_on_path = vec![false; nodes.len()];
        let mut step = 0;
        loop {
            is_on_path[step] = true;
            let Some(&first) = cfg[tree[step]].body.first() else { break };
            step = if first.terminal().is_some() { step + 1 } else { nodes[step + 1].end };
        }
        for at in root + 1..nodes[root].end {
            let above = (0..=at).rev().find(|&above| is_on_path[above]).filter(|&it| it != at);
            let head = cfg[tree[at]].head;
            if !self.varied.insert((above.map(|above| tree[above]), head)) {
                continue;
            }
            for &rule in cfg.alternatives(head).iter().filter(|&&rule| rule != tree[at]) {
                let Some(part) = self.cheapest.tree(rule) else { continue };
                self.ready.push_back(Variant {
                    tree: Derivation([&tree[..at], &part[..], &tree[nodes[at].end..]].concat()),
                    node: at,
                    position: nodes[at].tokens.start,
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
            let (tree, root, depth) = self.parents.pop_front()?;
            self.vary(&tree, root, depth);
        }
        let variant = self.ready.pop_front()?;
        self.parents.push_back((variant.tree.clone(), variant.node, variant.depth));
        Some(variant)
    }
}
