//! The viable-prefix automaton, and its LR(0) construction.
//!
//! States are numbered breadth first, and a state's successors in the order in which their
//! symbols appear in its closure. That gives the numbering of the Dragon book.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::items::{Item, Items};
use crate::base::bits;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::{Limit, Limits};
use crate::grammar::Symbol;
use crate::parser::action::State;

/// Lists of `T`, one for each state, in one allocation.
#[derive(Clone, Debug)]
pub(super) struct Lists<T> {
    pub(super) values: Vec<T>,
    starts: Vec<u32>,
}

impl<T> Lists<T> {
    fn new() -> Self {
        Self { values: Vec::new(), starts: vec![0] }
    }

    /// Ends the list that `values` has been collecting.
    pub(super) fn close(&mut self) {
        self.starts.push(self.values.len() as u32);
    }

    #[inline]
    pub(super) fn range(&self, state: State) -> Range<usize> {
        self.starts[state.index()] as usize..self.starts[state.index() + 1] as usize
    }

    #[inline]
    pub(super) fn of(&self, state: State) -> &[T] {
        &self.values[self.range(state)]
    }
}

#[derive(Clone, Debug)]
pub struct Automaton {
    pub(super) items: Arc<Items>,
    pub(super) kernels: Lists<Item>,
    /// By terminal index, in rising order.
    pub(super) shifts: Lists<(u32, State)>,
    /// By nonterminal index, in rising order.
    pub(super) gotos: Lists<(u32, State)>,
    /// The items with the dot at the end, in the order of their rules.
    pub(super) completed: Lists<Item>,
    /// The state and symbol from which each state was first reached.
    pub(super) parents: Vec<Option<(State, Symbol)>>,
}

/// The items of one closure, grouped by the symbol after their dots.
pub(super) struct Successors<T> {
    pub(super) groups: Vec<Vec<T>>,
    /// The codes of the symbols with a group, as they first appeared.
    pub(super) order: Vec<usize>,
    pub(super) targets: Vec<State>,
    present: Vec<u64>,
}

impl<T: Clone> Successors<T> {
    pub(super) fn new(symbols: usize) -> Self {
        let present = vec![0; bits::words_for(symbols)];
        Self {
            groups: vec![Vec::new(); symbols],
            order: Vec::new(),
            targets: vec![State(0); symbols],
            present,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, code: usize, value: T) {
        if self.groups[code].is_empty() {
            self.order.push(code);
            bits::insert(&mut self.present, code);
        }
        self.groups[code].push(value);
    }

    /// Gives the automaton the transitions in `targets`, and ends the state.
    pub(super) fn finish_state(&mut self, automaton: &mut Automaton) {
        let terminals = automaton.items.terminal_count();
        for code in bits::ones(&self.present) {
            match code.checked_sub(terminals) {
                Some(nonterminal) => {
                    automaton.gotos.values.push((nonterminal as u32, self.targets[code]))
                }
                None => automaton.shifts.values.push((code as u32, self.targets[code])),
            }
            self.groups[code].clear();
        }
        self.present.fill(0);
        self.order.clear();
        automaton.shifts.close();
        automaton.gotos.close();
        automaton.completed.close();
    }
}

impl Automaton {
    pub(super) fn empty(items: Arc<Items>) -> Self {
        let (kernels, completed) = (Lists::new(), Lists::new());
        Self {
            items,
            kernels,
            shifts: Lists::new(),
            gotos: Lists::new(),
            completed,
            parents: Vec::new(),
        }
    }

    pub(super) fn add_state(
        &mut self,
        kernel: impl Iterator<Item = Item>,
        parent: Option<(State, Symbol)>,
    ) -> State {
        self.kernels.values.extend(kernel);
        self.kernels.close();
        self.parents.push(parent);
        State::new(self.parents.len() - 1)
    }

    pub fn lr0(items: Arc<Items>, limits: &Limits) -> Result<Self, Diagnostic> {
        let mut automaton = Self::empty(items.clone());
        automaton.add_state(items.start().iter().copied(), None);
        // Most kernels are one item, and need no hashing. No transition leads to state 0.
        let mut by_item = vec![State(0); items.count()];
        let mut by_kernel: FxHashMap<Box<[Item]>, State> = FxHashMap::default();
        let mut successors = Successors::new(items.symbol_count());
        let mut added = vec![false; items.symbol_count()];
        let mut closure = Vec::new();
        let mut key = Vec::new();
        let mut state = State(0);
        let mut work = 0;
        while state.index() < automaton.state_count() {
            closure.clear();
            closure.extend_from_slice(automaton.kernel(state));
            items.close(&mut closure, &mut added);
            work += closure.len();
            limits.allow(
                Limit::States,
                automaton.state_count().max(work / 500),
                "the LR(0) automaton",
            )?;
            let completed = automaton.completed.values.len();
            for &item in &closure {
                match items.next(item) {
                    Some(symbol) => successors.add(items.code(symbol), item.advanced()),
                    None => automaton.completed.values.push(item),
                }
            }
            automaton.completed.values[completed..].sort_unstable();
            for &code in &successors.order {
                let kernel = &successors.groups[code];
                let mut add = || {
                    automaton.add_state(kernel.iter().copied(), Some((state, items.symbol(code))))
                };
                successors.targets[code] = if let [item] = kernel[..] {
                    if by_item[item.index()] == State(0) {
                        by_item[item.index()] = add();
                    }
                    by_item[item.index()]
                } else {
                    key.clone_from(kernel);
                    key.sort_unstable();
                    match by_kernel.get(&key[..]) {
                        Some(&known) => known,
                        None => *by_kernel.entry(key[..].into()).or_insert_with(add),
                    }
                };
            }
            successors.finish_state(&mut automaton);
            state.0 += 1;
        }
        Ok(automaton)
    }

    pub fn items(&self) -> &Items {
        &self.items
    }

    pub fn state_count(&self) -> usize {
        self.parents.len()
    }

    pub fn states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        (0..self.state_count()).map(State::new)
    }

    pub fn kernel(&self, state: State) -> &[Item] {
        self.kernels.of(state)
    }

    /// A state's transitions: on terminals, then on nonterminals.
    pub fn transitions(&self, state: State) -> impl Iterator<Item = (Symbol, State)> + '_ {
        let terminals = self.items.terminal_count() as u32;
        let gotos = self.gotos.of(state).iter().map(move |&(index, to)| (terminals + index, to));
        self.shifts
            .of(state)
            .iter()
            .copied()
            .chain(gotos)
            .map(|(code, to)| (self.items.symbol(code as usize), to))
    }

    #[inline]
    pub fn goto(&self, state: State, symbol: Symbol) -> Option<State> {
        let (row, index) = match symbol {
            Symbol::T(terminal) => (self.shifts.of(state), terminal.0),
            Symbol::N(nonterminal) => (self.gotos.of(state), nonterminal.0),
        };
        row.binary_search_by_key(&index, |&(index, _)| index).ok().map(|at| row[at].1)
    }

    /// The state and symbol from which a state was first reached. State 0 has none.
    #[cfg(feature = "check")]
    pub fn parent(&self, state: State) -> Option<(State, Symbol)> {
        self.parents[state.index()]
    }

    /// The symbol on which a state is entered. State 0 has none.
    pub fn entry_symbol(&self, state: State) -> Option<Symbol> {
        self.parents[state.index()].map(|(_, symbol)| symbol)
    }

    /// A viable prefix of the fewest symbols that leads to a state.
    pub fn prefix(&self, state: State) -> Vec<Symbol> {
        let up = std::iter::successors(self.parents[state.index()], |(parent, _)| {
            self.parents[parent.index()]
        });
        let mut prefix: Vec<_> = up.map(|(_, symbol)| symbol).collect();
        prefix.reverse();
        prefix
    }
}
