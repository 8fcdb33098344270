//! The exact set of sentences of each length, as a minimal acyclic automaton.
//!
//! Unlike a fingerprint this is blind to the number of derivations, so it serves for ambiguous
//! grammars. It can grow exponentially, and goes only as far as its budget.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::normal_form::{Binary, Node, Term};
use super::side::{Both, Budget, Side};
use crate::base::id::{Id, IdVec, id};
use crate::grammar::Terminal;

/// The operations recurse once for each token, so this bounds the stack.
pub const LONGEST: usize = 200;
/// What a new state or a remembered result costs, in edges.
const OVERHEAD: usize = 12;

id!(
    /// A set of strings of one length. Equal sets have the same id.
    Set
);

const NOTHING: Set = Set(0);
const EMPTY_STRING: Set = Set(1);

type Edges = Vec<(Terminal, Set)>;

pub struct SentencesByLength<'a> {
    binaries: &'a Both<Binary>,
    /// For each node, its strings by length.
    known: Both<IdVec<Node, Vec<Set>>>,
    states: IndexSet<Edges, FxBuildHasher>,
    products: FxHashMap<(Set, Set), Set>,
    unions: FxHashMap<Vec<Set>, Set>,
    included: FxHashSet<(Set, Set)>,
    budget: Budget,
}

impl<'a> SentencesByLength<'a> {
    pub fn new(binaries: &'a Both<Binary>, budget: Budget) -> Self {
        let (products, unions, included) = Default::default();
        Self {
            binaries,
            known: Both::each(|side| IdVec::filled(vec![NOTHING], binaries[side].nodes.len())),
            states: IndexSet::from_iter([Vec::new(), vec![(Terminal::END, NOTHING)]]),
            products,
            unions,
            included,
            budget,
        }
    }

    /// For each side, a sentence of this length that the other lacks. `None` past the budget.
    pub fn differences(&mut self, length: usize) -> Option<Both<Option<Vec<Terminal>>>> {
        let sets = Both::try_each(|side| self.sentences(side, length))?;
        Both::try_each(|side| {
            let mut sentence = Vec::new();
            Some(self.escape(sets[side], sets[side.other()], &mut sentence)?.then_some(sentence))
        })
    }

    fn sentences(&mut self, side: Side, most: usize) -> Option<Set> {
        let binary = &self.binaries[side];
        for length in 1..=most {
            self.budget.spend(binary.nodes.len() / OVERHEAD)?;
            for (node, sum) in binary.nodes.iter().filter(|(_, sum)| sum.fits(length, most)) {
                if self.known[side][node].len() <= length {
                    let set = self.sum(side, &sum.terms, length)?;
                    self.known[side][node].resize(length, NOTHING);
                    self.known[side][node].push(set);
                }
            }
        }
        Some(binary.start.map_or(NOTHING, |start| self.strings(side, start, most)))
    }

    fn strings(&self, side: Side, node: Node, length: usize) -> Set {
        self.known[side][node].get(length).copied().unwrap_or(NOTHING)
    }

    fn sum(&mut self, side: Side, terms: &[Term], length: usize) -> Option<Set> {
        let mut parts = Vec::new();
        self.budget.spend(terms.len() * length / OVERHEAD)?;
        for &term in terms {
            match term {
                Term::Leaf(token) if length == 1 => {
                    parts.push(self.state(vec![(token, EMPTY_STRING)])?)
                }
                Term::Leaf(_) => {}
                Term::Unit(unit) => parts.push(self.strings(side, unit, length)),
                Term::Product(left, right) => {
                    for share in 1..length {
                        let left = self.strings(side, left, share);
                        let right = self.strings(side, right, length - share);
                        parts.push(self.product(left, right)?);
                    }
                }
            }
        }
        self.union(parts)
    }

    fn state(&mut self, edges: Edges) -> Option<Set> {
        self.budget.spend(edges.len() + OVERHEAD)?;
        Some(Set::new(self.states.insert_full(edges).0))
    }

    fn product(&mut self, left: Set, right: Set) -> Option<Set> {
        if left == NOTHING || right == NOTHING {
            return Some(NOTHING);
        }
        if let Some(known) = (left == EMPTY_STRING)
            .then_some(right)
            .or_else(|| self.products.get(&(left, right)).copied())
        {
            return Some(known);
        }
        let (mut edges, mut last) = (self.states[left.index()].clone(), (NOTHING, NOTHING));
        for (_, next) in &mut edges {
            if last.0 != *next {
                last = (*next, self.product(*next, right)?);
            }
            *next = last.1;
        }
        let product = self.state(edges)?;
        self.products.insert((left, right), product);
        Some(product)
    }

    fn union(&mut self, mut parts: Vec<Set>) -> Option<Set> {
        parts.retain(|&part| part != NOTHING);
        parts.sort_unstable();
        parts.dedup();
        if parts.len() < 2 {
            return Some(parts.pop().unwrap_or(NOTHING));
        }
        if let Some(&known) = self.unions.get(&parts) {
            return Some(known);
        }
        let mut all: Edges =
            parts.iter().flat_map(|part| &self.states[part.index()]).copied().collect();
        self.budget.spend(2 * all.len() + OVERHEAD)?;
        all.sort();
        all.dedup();
        let mut edges = Vec::new();
        for group in all.chunk_by(|a, b| a.0 == b.0) {
            edges.push(match group {
                &[only] => only,
                _ => (group[0].0, self.union(group.iter().map(|&(_, next)| next).collect())?),
            });
        }
        let union = self.state(edges)?;
        self.unions.insert(parts, union);
        Some(union)
    }

    /// Whether `set` has a string that `other` lacks. If so, appends the first such.
    fn escape(&mut self, set: Set, other: Set, sentence: &mut Vec<Terminal>) -> Option<bool> {
        if set == other || set == NOTHING || self.included.contains(&(set, other)) {
            return Some(false);
        }
        if set == EMPTY_STRING {
            return Some(true);
        }
        self.budget.spend(self.states[set.index()].len() + OVERHEAD)?;
        for (token, next) in self.states[set.index()].clone() {
            let rivals = &self.states[other.index()];
            let rival = rivals
                .binary_search_by_key(&token, |edge| edge.0)
                .map_or(NOTHING, |at| rivals[at].1);
            sentence.push(token);
            if self.escape(next, rival, sentence)? {
                return Some(true);
            }
            sentence.pop();
        }
        self.included.insert((set, other));
        Some(false)
    }
}
