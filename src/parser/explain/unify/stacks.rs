//! The states that may lie at some depth of a stack of which only the top is known.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::id::{Id, id};
use crate::grammar::{Nonterminal, Place, Symbol};
use crate::parser::explain::paths::Paths;
use crate::parser::explain::search::Cost;
use crate::parser::lr::State;

/// States of which the stack at an ambiguity is likely to be made.
pub type Guide = FxHashSet<State>;

id!(
    /// A set of states.
    States
);

pub struct Stacks<'a> {
    paths: &'a Paths<'a>,
    sets: IndexSet<Vec<State>, FxBuildHasher>,
    below: FxHashMap<(States, Symbol), States>,
    around: FxHashMap<(States, Nonterminal), Option<(Cost, State)>>,
    parents: FxHashMap<(States, Nonterminal), Rc<[Place]>>,
    /// If given, the only states that count.
    within: Option<Guide>,
    /// The states looked at so far.
    pub work: usize,
}

impl<'a> Stacks<'a> {
    pub fn new(paths: &'a Paths<'a>, within: Option<Guide>) -> Self {
        let (sets, below, around, parents) = Default::default();
        Self { paths, sets, below, around, parents, within, work: 0 }
    }

    pub fn set(&mut self, mut states: Vec<State>) -> States {
        self.work += states.len();
        states.retain(|state| self.within.as_ref().is_none_or(|within| within.contains(state)));
        states.sort_unstable();
        states.dedup();
        States::new(self.sets.insert_full(states).0)
    }

    /// The states that go to one of `set` on a symbol.
    pub fn below(&mut self, set: States, symbol: Symbol) -> States {
        if let Some(&known) = self.below.get(&(set, symbol)) {
            return known;
        }
        let entered = self.sets[set.index()]
            .iter()
            .filter(|&&state| self.paths.automaton.entry_symbol(state) == Some(symbol));
        let below =
            self.set(entered.flat_map(|&state| &self.paths.predecessors[state]).copied().collect());
        *self.below.entry((set, symbol)).or_insert(below)
    }

    /// The fewest tokens around a nonterminal that starts in one of `set`, and in which.
    pub fn around(&mut self, set: States, head: Nonterminal) -> Option<(Cost, State)> {
        *self.around.entry((set, head)).or_insert_with(|| {
            let states = &self.sets[set.index()];
            self.work += states.len();
            states.iter().filter_map(|&state| Some((self.paths.around(state, head)?, state))).min()
        })
    }

    pub fn parents(&mut self, set: States, child: Nonterminal) -> Rc<[Place]> {
        let find = || {
            let states = &self.sets[set.index()];
            let mut places: Vec<_> =
                states.iter().flat_map(|&state| self.paths.parents(state, child)).collect();
            self.work += states.len() + places.len();
            places.sort_unstable();
            places.dedup();
            places.into()
        };
        self.parents.entry((set, child)).or_insert_with(find).clone()
    }
}
