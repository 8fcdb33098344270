//! The compacted form of an LR table, and its parser.
//!
//! A state that does nothing but reduce by one rule disappears: whatever led to it takes the
//! symbol and reduces at once. In each other state, the commonest reduction becomes the default.
//! The parser may then reduce further before it finds an error, but never shifts further.

use std::sync::Arc;

use super::driver::Driver;
use super::table::Table;
use crate::base::id::IdVec;
use crate::grammar::{Cfg, RuleId, Symbol, Terminal, terminals_in};
use crate::parser::action::{Action, Cell, State, Verdict};
use crate::parser::loop_guard::{LoopGuard, PATIENCE};

/// What stands in a cell of a compacted table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// As in the full table. Under a nonterminal, a shift is the goto.
    Plain(Action),
    /// `L6`: take the symbol, and reduce by this rule.
    Take(RuleId),
}

/// The parser before one step, and the step.
pub struct CompactStep<'a> {
    pub states: &'a [State],
    /// The nonterminal that a reduction has made, and that has no state yet.
    pub pending: Option<Symbol>,
    pub position: usize,
    pub entry: Entry,
}

#[derive(Clone, Debug)]
pub struct Compact {
    table: Arc<Table>,
    propagated: IdVec<State, Option<RuleId>>,
    defaults: IdVec<State, Option<RuleId>>,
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

    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The rule of a state that has disappeared.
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

    fn is_forbidden(&self, state: State, lookahead: Terminal) -> bool {
        self.table
            .contests()
            .get(&Cell { row: state.0, lookahead })
            .is_some_and(|contest| contest.forbidden)
    }

    /// Parses, with the full table's `driver` for the cells that remain. `states` is scratch space.
    pub fn run(
        &self,
        cfg: &Cfg,
        driver: &Driver,
        tokens: &[Terminal],
        states: &mut Vec<State>,
        mut observe: impl FnMut(CompactStep<'_>),
    ) -> Verdict {
        states.clear();
        states.push(State(0));
        let mut pending = None::<Symbol>;
        let mut position = 0;
        let mut idle = 0;
        let mut guard = LoopGuard::default();
        while let Some(&state) = states.last() {
            let lookahead = tokens.get(position).copied().unwrap_or(Terminal::END);
            let entry = self.entry(match pending {
                Some(symbol) => {
                    self.table.automaton().goto(state, symbol).map_or(Action::Error, Action::Shift)
                }
                None => {
                    match (driver.chosen(Cell { row: state.0, lookahead }), self.defaults[state]) {
                        (Action::Error, Some(rule)) if !self.is_forbidden(state, lookahead) => {
                            Action::Apply(rule)
                        }
                        (action, _) => action,
                    }
                }
            });
            idle += 1;
            let top = u64::from(state.0) << 32
                | pending.and_then(Symbol::nonterminal).map_or(0, |symbol| u64::from(symbol.0) + 1);
            if idle > PATIENCE && guard.loops(idle, top, states.len()) {
                return Verdict::Loop(position);
            }
            observe(CompactStep { states, pending, position, entry });
            if pending.take().is_none()
                && position < tokens.len()
                && matches!(entry, Entry::Take(_) | Entry::Plain(Action::Shift(_)))
            {
                position = position + 1;
                idle = 0;
            }
            match entry {
                Entry::Plain(Action::Shift(to)) => states.push(to),
                Entry::Plain(Action::Accept(_)) => return Verdict::Accept,
                Entry::Plain(Action::Match | Action::Error) => break,
                Entry::Take(rule) | Entry::Plain(Action::Apply(rule)) => {
                    let stacked = cfg[rule]
                        .body
                        .len()
                        .saturating_sub(usize::from(entry == Entry::Take(rule)));
                    states.truncate(states.len().saturating_sub(stacked));
                    pending = Some(Symbol::N(cfg[rule].head));
                }
            }
        }
        Verdict::Reject(position)
    }
}

impl Entry {
    /// The rule that this reduces by.
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Self::Take(rule) | Self::Plain(Action::Apply(rule) | Action::Accept(Some(rule))) => {
                Some(rule)
            }
            Self::Plain(_) => None,
        }
    }
}
