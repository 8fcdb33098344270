//! Follows a string of one side's symbols through a right side of the other.
//!
//! A symbol matches its counterpart, and any nonterminal that derives just that. What can be empty
//! may be passed over.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::id::IdVec;
use crate::diff::proof::Automaton;
use crate::grammar::{Cfg, Nonterminal, Symbol};

pub struct Counterpart<'a> {
    cfg: &'a Cfg,
    labels: &'a IdVec<Nonterminal, Nonterminal>,
    nullable: IdVec<Nonterminal, bool>,
    /// For each nonterminal, the labelled symbols that it derives alone.
    units: FxHashMap<Nonterminal, Rc<FxHashSet<Symbol>>>,
}

impl<'a> Counterpart<'a> {
    pub fn new(cfg: &'a Cfg, labels: &'a IdVec<Nonterminal, Nonterminal>) -> Self {
        Self { cfg, labels, nullable: cfg.nullable(), units: FxHashMap::default() }
    }

    fn vanishes(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|used| self.nullable[used])
    }

    /// These states, and those that they reach without a token, in order.
    pub fn close(&self, right: &Automaton, mut pending: Vec<usize>) -> Vec<usize> {
        let mut states = Vec::new();
        while let Some(state) = pending.pop() {
            if !states.contains(&state) {
                states.push(state);
                let edges = right.0[state].edges.iter();
                pending.extend(edges.filter(|edge| self.vanishes(edge.0)).map(|edge| edge.1));
            }
        }
        states.sort_unstable();
        states
    }

    /// For each of some labelled symbols, the states after it.
    pub fn moves(
        &mut self,
        right: &Automaton,
        states: &[usize],
        symbols: &[Symbol],
    ) -> Vec<Vec<usize>> {
        let mut moves = vec![Vec::new(); symbols.len()];
        for &state in states {
            for (targets, &symbol) in moves.iter_mut().zip(symbols) {
                targets.extend(symbol.terminal().and_then(|_| right.next(state, symbol)));
            }
            for &(edge, to) in &right.0[state].edges {
                let Symbol::N(used) = edge else { continue };
                let units = self.units(used);
                for (targets, symbol) in moves.iter_mut().zip(symbols) {
                    if units.contains(symbol) {
                        targets.push(to);
                    }
                }
            }
        }
        moves.into_iter().map(|targets| self.close(right, targets)).collect()
    }

    fn units(&mut self, root: Nonterminal) -> Rc<FxHashSet<Symbol>> {
        if let Some(known) = self.units.get(&root) {
            return known.clone();
        }
        let (mut seen, mut pending) = (FxHashSet::from_iter([Symbol::N(root)]), vec![root]);
        while let Some(head) = pending.pop() {
            for &rule in self.cfg.alternatives(head) {
                let body = &self.cfg[rule].body;
                let solid = body.iter().filter(|&&symbol| !self.vanishes(symbol)).count();
                for &symbol in body {
                    let is_alone = solid == usize::from(!self.vanishes(symbol));
                    if is_alone && seen.insert(symbol) {
                        pending.extend(symbol.nonterminal());
                    }
                }
            }
        }
        let units = seen.into_iter().map(|symbol| labelled(self.labels, symbol)).collect();
        self.units.entry(root).or_insert(Rc::new(units)).clone()
    }
}

/// A symbol in terms that both sides share.
pub fn labelled(labels: &IdVec<Nonterminal, Nonterminal>, symbol: Symbol) -> Symbol {
    symbol.nonterminal().map_or(symbol, |used| Symbol::N(labels[used]))
}
