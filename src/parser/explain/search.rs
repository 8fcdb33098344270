//! A* over any space, within a number of steps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;

pub type Cost = u64;

/// A cost that is ordered by `major`, and on a tie by the sum of the `minor` parts.
pub fn ranked(major: Cost, minor: Cost) -> Cost {
    major.saturating_mul(1 << 24).saturating_add(minor.min(1 << 16))
}

/// The `major` part of a sum of [`ranked`] costs.
pub fn major(cost: Cost) -> Cost {
    cost >> 24
}

pub struct Edge<N, M> {
    pub to: N,
    pub by: M,
    pub cost: Cost,
    /// Of the way from `to` to a goal. The path found is a cheapest one if this is never too high.
    pub estimate: Cost,
}

pub enum Visit {
    Goal,
    /// The node's edges were listed, which took this many steps beside one for each.
    Expanded(usize),
}

pub enum Outcome<N, M> {
    /// The moves to a goal, and the goal.
    Found(Vec<M>, N),
    /// No goal can be reached.
    Exhausted,
    /// The steps ran out, and no goal costs less than this.
    Spent(Cost),
}

/// The best way known to a node.
struct Way<M> {
    cost: Cost,
    from: Option<u32>,
    by: M,
}

pub fn cheapest<N: Clone + Hash + Eq, M: Copy>(
    mut edges: Vec<Edge<N, M>>,
    steps: &mut usize,
    mut visit: impl FnMut(&N, &mut Vec<Edge<N, M>>) -> Visit,
) -> Outcome<N, M> {
    let mut ways = IndexMap::<N, Way<M>, FxBuildHasher>::default();
    let mut open = BinaryHeap::new();
    let mut from = None;
    let mut so_far = 0 as Cost;
    loop {
        *steps = steps.saturating_sub(edges.len());
        for edge in edges.drain(..) {
            let cost = so_far.saturating_add(edge.cost);
            let (way, entry) = (Way { cost, from, by: edge.by }, ways.entry(edge.to));
            if !matches!(&entry, Entry::Occupied(known) if known.get().cost <= cost) {
                let at = entry.insert_entry(way).index() as u32;
                open.push(Reverse((cost.saturating_add(edge.estimate), Reverse(cost), at)));
            }
        }
        let (bound, at) = loop {
            match open.pop() {
                Some(Reverse((bound, Reverse(cost), at))) if ways[at as usize].cost == cost => {
                    break (bound, at);
                }
                Some(_) => {}
                None => return Outcome::Exhausted,
            }
        };
        let Some((node, way)) = ways.get_index(at as usize).filter(|_| *steps > 0) else {
            return Outcome::Spent(bound);
        };
        from = Some(at);
        so_far = way.cost;
        match visit(node, &mut edges) {
            Visit::Expanded(work) => *steps = steps.saturating_sub(work + 1),
            Visit::Goal => {
                let back = std::iter::successors(Some(way), |way| Some(&ways[way.from? as usize]));
                let mut moves: Vec<_> = back.map(|way| way.by).collect();
                moves.reverse();
                return Outcome::Found(moves, node.clone());
            }
        }
    }
}
