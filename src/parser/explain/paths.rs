//! An LR automaton read backwards, with the shortest ways into its states and around its gotos.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::search::{Cost, ranked};
use super::search_grammar::SearchGrammar;
use crate::base::id::IdVec;
use crate::grammar::{Nonterminal, Place, Symbol, Terminal};
use crate::parser::action::Action;
use crate::parser::lr::{Automaton, Item, State};

/// The shortest rest of a sentence around a nonterminal that starts in some state.
#[derive(Clone, Copy)]
struct Context {
    cost: Cost,
    /// The nonterminal's place in its parent, and the state in which the parent starts.
    parent: Option<(Place, State)>,
}

pub struct Paths<'a> {
    pub grammar: &'a SearchGrammar,
    pub automaton: &'a Automaton,
    pub predecessors: IdVec<State, Vec<State>>,
    /// The fewest tokens, and then the fewest symbols, that lead to each state, [`ranked`].
    pub distances: IdVec<State, Cost>,
    contexts: FxHashMap<(State, Nonterminal), Context>,
}

impl<'a> Paths<'a> {
    pub fn new(grammar: &'a SearchGrammar, automaton: &'a Automaton) -> Self {
        let mut paths = Self {
            grammar,
            automaton,
            predecessors: IdVec::filled(Vec::new(), automaton.state_count()),
            distances: IdVec::filled(Cost::MAX, automaton.state_count()),
            contexts: FxHashMap::default(),
        };
        paths.find_distances();
        paths.find_contexts();
        paths
    }

    fn find_distances(&mut self) {
        self.distances[State(0)] = 0;
        let mut open = BinaryHeap::from([Reverse((0, State(0)))]);
        while let Some(Reverse((distance, state))) = open.pop() {
            if distance > self.distances[state] {
                continue;
            }
            let moves = self.automaton.transitions(state);
            for (symbol, to) in moves.filter(|&(symbol, _)| self.grammar.derives_something(symbol))
            {
                self.predecessors[to].push(state);
                let further = ranked(self.grammar.cost(&[symbol]), 1).saturating_add(distance);
                if further < self.distances[to] {
                    self.distances[to] = further;
                    open.push(Reverse((further, to)));
                }
            }
        }
    }

    fn find_contexts(&mut self) {
        let (grammar, top) = (self.grammar, self.grammar.cfg.start());
        self.contexts.insert((State(0), top), Context { cost: 0, parent: None });
        let mut open = BinaryHeap::from([Reverse((0, State(0), top))]);
        while let Some(Reverse((around, start, head))) = open.pop() {
            if around > self.contexts[&(start, head)].cost {
                continue;
            }
            for rule in grammar.alternatives(head) {
                let body = &grammar.cfg[rule].body;
                let last = body.iter().rposition(|symbol| symbol.nonterminal().is_some());
                let (mut state, whole) = (start, around + grammar.cost(body));
                for (position, &symbol) in body.iter().enumerate().take(last.map_or(0, |at| at + 1))
                {
                    let cost = whole - grammar.cost(&[symbol]);
                    if let Symbol::N(child) = symbol
                        && self.around(state, child).is_none_or(|known| cost < known)
                    {
                        let parent = Some((Place { rule, position }, start));
                        self.contexts.insert((state, child), Context { cost, parent });
                        open.push(Reverse((cost, state, child)));
                    }
                    state = self.automaton.goto(state, symbol).unwrap_or(state);
                }
            }
        }
    }

    /// The fewest tokens around a nonterminal that starts in a state. `None` if no sentence has it.
    pub fn around(&self, state: State, head: Nonterminal) -> Option<Cost> {
        self.contexts.get(&(state, head)).map(|context| context.cost)
    }

    /// The states in which a nonterminal starts in some sentence.
    pub fn starts(&self, head: Nonterminal) -> Vec<State> {
        self.automaton.states().filter(|&state| self.around(state, head).is_some()).collect()
    }

    /// The places that lead from there to the root, in that shortest sentence.
    pub fn way_up(&self, state: State, head: Nonterminal) -> impl Iterator<Item = Place> + '_ {
        let parent = |state, head| self.contexts.get(&(state, head))?.parent;
        let up = move |&(place, start): &(Place, State)| parent(start, self.grammar.head(place));
        std::iter::successors(parent(state, head), up).map(|(place, _)| place)
    }

    fn place(&self, item: Item) -> Option<Place> {
        let items = self.automaton.items();
        let rule = self.grammar.rule(items.rule(item));
        self.grammar.is_alive(rule).then(|| Place { rule, position: items.dot(item) })
    }

    /// The items of a state that have a nonterminal after their dots.
    pub fn parents(&self, state: State, child: Nonterminal) -> impl Iterator<Item = Place> + '_ {
        self.before(state, Symbol::N(child))
    }

    fn before(&self, state: State, symbol: Symbol) -> impl Iterator<Item = Place> + '_ {
        let moved = self.automaton.goto(state, symbol).map(|to| self.automaton.kernel(to));
        let places = moved.into_iter().flatten().filter_map(|&item| self.place(item));
        places.map(|place| Place { position: place.position - 1, ..place })
    }

    /// The items that call for an action in a cell, but for those that make no sentence.
    pub fn feet(&self, state: State, lookahead: Terminal, action: Action) -> Vec<Place> {
        let (rule, unread) = match action {
            Action::Apply(rule) => (rule, 0),
            Action::Accept(rule) => (self.grammar.rule(rule), 1),
            _ => return self.before(state, Symbol::T(lookahead)).collect(),
        };
        let position = self.grammar.cfg[rule].body.len() - unread;
        Vec::from_iter(self.grammar.is_alive(rule).then_some(Place { rule, position }))
    }
}
