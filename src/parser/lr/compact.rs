//! The compacted form of an LR table.
//!
//! A state that does nothing but reduce by one rule disappears: whatever led to it takes the
//! symbol and reduces at once. In each other state, the commonest reduction becomes the default.
//! The parser may then reduce further before it finds an error, but never shifts further.

use std::sync::Arc;

use super::table::Table;
use crate::base::id::IdVec;
use crate::grammar::{Cfg, RuleId, Symbol, Terminal, terminals_in};
use crate::parser::action::{Action, Cell, State};

/// What stands in a cell of a compacted table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// As in the full table. Under a nonterminal, a shift is the goto.
    Plain(Action),
    /// `L6`: take the symbol, and reduce by this rule.
    Take(RuleId),
}

#[derive(Clone, Debug)]
pub struct Compact {
    pub(super) table: Arc<Table>,
    pub(super) propagated: IdVec<State, Option<RuleId>>,
    pub(super) defaults: IdVec<State, Option<RuleId>>,
}

impl Compact {
    pub fn new(cfg: &Cfg, table: Arc<Table>) -> Self {
        let automaton = table.automaton();
        let propagated = automaton.states().map(|state| {
            let mut reductions = table.reductions(state);
            match (reductions.next(), reductions.next(), automaton.transitions(state).next()) {
                (Some((Action::Apply(rule), _)), None, None) if !cfg[rule].body.is_empty() => {
                    Some(rule)
                }
                _ => None,
            }
        });
        let defaults = automaton.states().map(|state| {
            let wins = |action, on| {
                table
                    .contests()
                    .get(&Cell { row: state.0, lookahead: on })
                    .is_none_or(|contest| contest.chosen() == action)
            };
            let counted = table.reductions(state).filter_map(|(action, lookaheads)| {
                let Action::Apply(rule) = action else { return None };
                Some((
                    terminals_in(lookaheads).filter(|&on| wins(action, on)).count(),
                    std::cmp::Reverse(rule),
                ))
            });
            counted.max().filter(|&(cells, _)| cells > 0).map(|(_, rule)| rule.0)
        });
        Self { propagated: propagated.collect(), defaults: defaults.collect(), table }
    }

    #[cfg(feature = "check")]
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The rule of a state that has disappeared.
    #[cfg(feature = "cli")]
    pub fn propagated(&self, state: State) -> Option<RuleId> {
        self.propagated[state]
    }

    /// The reduction in a state's default column.
    pub fn default_reduction(&self, state: State) -> Option<RuleId> {
        self.defaults[state]
    }

    /// The states that remain. They keep their numbers.
    pub fn states(&self) -> impl Iterator<Item = State> + '_ {
        self.propagated.ids().filter(|&state| self.propagated[state].is_none())
    }

    /// What an action of the full table becomes.
    #[inline]
    pub fn entry(&self, action: Action) -> Entry {
        match action {
            Action::Shift(to) => self.propagated[to].map_or(Entry::Plain(action), Entry::Take),
            _ => Entry::Plain(action),
        }
    }

    /// What a cell shows. It is empty where the default column says all, and holds an explicit
    /// error where `%nonassoc` overrides that column.
    pub fn entries(&self, state: State, symbol: Symbol) -> Vec<Entry> {
        let actions = match symbol {
            Symbol::T(lookahead)
                if self.is_forbidden(state, lookahead) && self.defaults[state].is_some() =>
            {
                vec![Action::Error]
            }
            Symbol::T(lookahead) => self.table.actions(state, lookahead),
            Symbol::N(_) => {
                self.table.automaton().goto(state, symbol).map(Action::Shift).into_iter().collect()
            }
        };
        let by_default = actions == self.defaults[state].map(Action::Apply).as_slice();
        actions.into_iter().filter(|_| !by_default).map(|action| self.entry(action)).collect()
    }

    pub(super) fn is_forbidden(&self, state: State, lookahead: Terminal) -> bool {
        self.table
            .contests()
            .get(&Cell { row: state.0, lookahead })
            .is_some_and(|contest| contest.forbidden)
    }
}
