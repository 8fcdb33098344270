//! The parser of a compacted LR table.

use super::compact::{Compact, Entry};
use super::driver::Driver;
use crate::grammar::{Cfg, RuleId, Symbol, Terminal};
use crate::parser::action::{Action, Cell, State, Verdict};
use crate::parser::loop_guard::{LoopGuard, PATIENCE};

/// The parser before one step, and the step.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct CompactStep<'a> {
    pub states: &'a [State],
    /// The nonterminal that a reduction has made, and that has no state yet.
    pub pending: Option<Symbol>,
    pub position: usize,
    pub entry: Entry,
}

impl Compact {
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
                position += 1;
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
