//! The rules of a nonterminal as one automaton, with its helpers written out.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::id::IdVec;
use crate::diff::proof::Automaton;
use crate::diff::side::Budget;
use crate::grammar::{Cfg, Nonterminal, Symbol};

/// The steps for one nonterminal, and for all together.
const STEPS: usize = 400_000;
const ALL_STEPS: usize = 10_000_000;

pub struct Expander<'a> {
    cfg: &'a Cfg,
    /// The nonterminals that are never written out.
    is_kept: IdVec<Nonterminal, bool>,
    /// The others, once they are known not to embed themselves.
    inlined: FxHashMap<Nonterminal, Automaton>,
    visited: FxHashSet<Nonterminal>,
    budget: Budget,
}

impl<'a> Expander<'a> {
    pub fn new(cfg: &'a Cfg, is_kept: IdVec<Nonterminal, bool>) -> Self {
        let (inlined, visited) = Default::default();
        Self { cfg, is_kept, inlined, visited, budget: Budget(ALL_STEPS) }
    }

    /// Left recursion becomes a repeat. With `None`, the automaton is that of the start symbol as a
    /// body. What would cost too much to write out stays a symbol.
    pub fn expand(&mut self, head: Option<Nonterminal>) -> Automaton {
        let plain = match head {
            Some(head) => self.plain(head),
            None => unbounded([&[Symbol::N(self.cfg.start())][..]].into_iter()),
        };
        for used in plain.nonterminals() {
            self.prepare(used);
        }
        self.normal_form(&plain, head, false).unwrap_or(plain)
    }

    fn plain(&self, head: Nonterminal) -> Automaton {
        unbounded(self.cfg.alternatives(head).iter().map(|&rule| &self.cfg[rule].body[..]))
    }

    /// Solves a nonterminal that is not kept, after those below it.
    fn prepare(&mut self, root: Nonterminal) {
        let mut pending = vec![(root, false)];
        while let Some((head, is_ready)) = pending.pop() {
            if is_ready {
                let solved = self.normal_form(&self.plain(head), Some(head), true);
                let is_free = |solved: &Automaton| solved.nonterminals().all(|used| used != head);
                self.inlined.extend(solved.filter(is_free).map(|solved| (head, solved)));
            } else if !self.is_kept[head] && self.visited.insert(head) {
                pending.push((head, true));
                for &rule in self.cfg.alternatives(head) {
                    pending.extend(self.cfg[rule].nonterminals().map(|used| (used, false)));
                }
            }
        }
    }

    fn normal_form(
        &mut self,
        plain: &Automaton,
        head: Option<Nonterminal>,
        both_ends: bool,
    ) -> Option<Automaton> {
        let allowed = STEPS.min(self.budget.0);
        let mut budget = Budget(allowed);
        let solved = self.solve(plain.clone(), head, both_ends, &mut budget);
        self.budget.spend(allowed - budget.0);
        solved
    }

    fn solve(
        &self,
        mut right: Automaton,
        head: Option<Nonterminal>,
        both_ends: bool,
        budget: &mut Budget,
    ) -> Option<Automaton> {
        let meaning = |_, used| self.inlined.get(&used);
        while right.nonterminals().any(|used| self.inlined.contains_key(&used)) {
            right = right.substitute(meaning, budget)?;
        }
        match head.filter(|&head| right.nonterminals().any(|used| used == head)) {
            Some(head) => right.solve(head, both_ends, budget),
            None => Some(right),
        }
    }
}

fn unbounded<'a>(bodies: impl Iterator<Item = &'a [Symbol]>) -> Automaton {
    Automaton::of_bodies(bodies, &mut Budget(usize::MAX)).expect("the budget has no end")
}
