//! Regular sets of strings of grammar symbols, as minimal automata.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::base::graph::Graph;
use crate::diff::side::Budget;
use crate::grammar::{Nonterminal, Symbol};

#[derive(Clone, Debug, Default)]
pub struct State {
    pub accepts: bool,
    /// Sorted by symbol.
    pub edges: Vec<(Symbol, usize)>,
}

/// Minimal, with no dead state but perhaps the start, which is state 0.
#[derive(Clone, Debug)]
pub struct Automaton(pub Vec<State>);

impl Automaton {
    pub fn of_bodies<'a>(
        bodies: impl Iterator<Item = &'a [Symbol]>,
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut nfa = Nfa::with_states(2);
        for body in bodies {
            let end = body.iter().fold(0, |from, &symbol| {
                let to = nfa.add_states(1);
                nfa.edges[from].push((symbol, to));
                to
            });
            nfa.skips[end].push(1);
        }
        nfa.accepts[1] = true;
        nfa.minimal(budget)
    }

    pub fn nonterminals(&self) -> impl Iterator<Item = Nonterminal> + '_ {
        self.0.iter().flat_map(|state| &state.edges).filter_map(|(symbol, _)| symbol.nonterminal())
    }

    pub fn next(&self, state: usize, symbol: Symbol) -> Option<usize> {
        let edges = &self.0[state].edges;
        edges.binary_search_by_key(&symbol, |edge| edge.0).ok().map(|at| edges[at].1)
    }

    /// Puts in the place of each edge the set that `meaning` gives for its state and nonterminal.
    pub fn substitute<'a>(
        &self,
        meaning: impl Fn(usize, Nonterminal) -> Option<&'a Self>,
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut nfa = Nfa::with_states(self.0.len());
        for (from, state) in self.0.iter().enumerate() {
            nfa.accepts[from] = state.accepts;
            for &(symbol, to) in &state.edges {
                let Some(inner) = symbol.nonterminal().and_then(|symbol| meaning(from, symbol))
                else {
                    nfa.edges[from].push((symbol, to));
                    continue;
                };
                let base = nfa.add_states(inner.0.len());
                nfa.skips[from].push(base);
                for (at, state) in inner.0.iter().enumerate() {
                    budget.spend(1 + state.edges.len())?;
                    nfa.edges[base + at]
                        .extend(state.edges.iter().map(|&(symbol, to)| (symbol, base + to)));
                    nfa.skips[base + at].extend(state.accepts.then_some(to));
                }
            }
        }
        nfa.minimal(budget)
    }

    /// The least solution of `A = self` with A taken off the front of each string, and with
    /// `both_ends` off its end too: `A α A | A γ | δ A | β` is `δ* β (γ | α δ* β)*`. This is
    /// Arden's rule. Any other A stays a symbol.
    pub fn solve(&self, own: Nonterminal, both_ends: bool, budget: &mut Budget) -> Option<Self> {
        const ENTRY: usize = 0;
        const DONE: usize = 1;
        let (own, mut nfa) = (Symbol::N(own), Nfa::with_states(self.0.len() + 2));
        nfa.accepts[DONE] = true;
        nfa.skips[ENTRY].extend(self.0[0].accepts.then_some(DONE));
        nfa.skips[DONE].extend(self.next(0, own).map(|after| after + 2));
        let entry = self.0[0].edges.iter().filter(|edge| edge.0 != own).map(|&edge| (ENTRY, edge));
        let inner = self
            .0
            .iter()
            .zip(2..)
            .flat_map(|(state, at)| state.edges.iter().map(move |&edge| (at, edge)));
        for (from, (symbol, to)) in entry.chain(inner) {
            nfa.edges[from].push((symbol, to + 2));
            match self.0[to].accepts {
                true if symbol == own && both_ends => nfa.skips[from].push(ENTRY),
                true => nfa.edges[from].push((symbol, DONE)),
                false => {}
            }
        }
        nfa.minimal(budget)
    }
}

#[derive(Default)]
struct Nfa {
    accepts: Vec<bool>,
    edges: Vec<Vec<(Symbol, usize)>>,
    /// Moves that read nothing.
    skips: Vec<Vec<usize>>,
}

impl Nfa {
    fn with_states(count: usize) -> Self {
        let mut nfa = Self::default();
        nfa.add_states(count);
        nfa
    }

    /// Gives the first of them.
    fn add_states(&mut self, count: usize) -> usize {
        let first = self.accepts.len();
        self.accepts.resize(first + count, false);
        self.edges.resize(first + count, Vec::new());
        self.skips.resize(first + count, Vec::new());
        first
    }

    fn minimal(&self, budget: &mut Budget) -> Option<Automaton> {
        merge(&trim(self.subsets(budget)?), budget)
    }

    fn subsets(&self, budget: &mut Budget) -> Option<Vec<State>> {
        let (mut seen, mut round) = (vec![0; self.accepts.len()], 0);
        let mut close = |mut pending: Vec<usize>, budget: &mut Budget| {
            let mut set = Vec::new();
            round += 1;
            while let Some(state) = pending.pop() {
                budget.spend(1)?;
                if std::mem::replace(&mut seen[state], round) != round {
                    if self.accepts[state] || !self.edges[state].is_empty() {
                        set.push(state);
                    }
                    pending.extend(&self.skips[state]);
                }
            }
            set.sort_unstable();
            Some(set)
        };
        let mut sets = IndexSet::<_, FxBuildHasher>::from_iter([close(vec![0], budget)?]);
        let mut states = Vec::new();
        while let Some(set) = sets.get_index(states.len()) {
            let mut moves: Vec<_> =
                set.iter().flat_map(|&state| &self.edges[state]).copied().collect();
            let mut state =
                State { accepts: set.iter().any(|&state| self.accepts[state]), edges: Vec::new() };
            moves.sort_unstable();
            for group in moves.chunk_by(|a, b| a.0 == b.0) {
                let next = close(group.iter().map(|&(_, to)| to).collect(), budget)?;
                state.edges.push((group[0].0, sets.insert_full(next).0));
            }
            states.push(state);
        }
        Some(states)
    }
}

/// Drops the edges to states from which nothing is accepted.
fn trim(mut states: Vec<State>) -> Vec<State> {
    let edges = states
        .iter()
        .zip(0..)
        .flat_map(|(state, from)| state.edges.iter().map(move |edge| (edge.1 as u32, from)));
    let backwards = Graph::new(states.len(), &edges.collect::<Vec<_>>());
    let mut live = vec![false; states.len()];
    let mut pending: Vec<_> = (0..states.len()).filter(|&at| states[at].accepts).collect();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut live[state], true) {
            pending.extend(backwards.successors(state).iter().map(|&from| from as usize));
        }
    }
    for state in states.iter_mut() {
        state.edges.retain(|edge| live[edge.1]);
    }
    states
}

/// Merges the states that accept the same (Moore, 1956), and keeps those that the start reaches.
fn merge(states: &[State], budget: &mut Budget) -> Option<Automaton> {
    let size = states.iter().map(|state| 1 + state.edges.len()).sum::<usize>();
    let (mut classes, mut count) = (vec![0; states.len()], 1);
    loop {
        budget.spend(1 + size / 2)?;
        let mut known = IndexSet::<_, FxBuildHasher>::default();
        let class = |state: &State| {
            let edges: Vec<_> =
                state.edges.iter().map(|&(symbol, to)| (symbol, classes[to])).collect();
            known.insert_full((state.accepts, edges)).0
        };
        classes = states.iter().map(class).collect();
        if std::mem::replace(&mut count, known.len()) == known.len() || count == states.len() {
            break;
        }
    }
    let mut numbers = vec![None; count];
    let mut members = vec![0];
    let mut merged = Vec::new();
    numbers[classes[0]] = Some(0);
    while let Some(&member) = members.get(merged.len()) {
        let mut state: State = states[member].clone();
        for (_, to) in &mut state.edges {
            *to = *numbers[classes[*to]].get_or_insert_with(|| {
                members.push(*to);
                members.len() - 1
            });
        }
        merged.push(state);
    }
    Some(Automaton(merged))
}
