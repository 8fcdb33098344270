//! A run of a table-driven parser, step by step, as it is written out by hand.

use super::action::{Action, Cell, Verdict};
use super::lr::State;
use super::table_parser::TableParser;
use crate::grammar::{Cfg, Symbol, Terminal};

/// The parser before one step, and the step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The symbols on the stack, the top last. A predictive parser's `$` is left out.
    pub symbols: Vec<Symbol>,
    /// An LR parser's states, one more than its symbols.
    pub states: Vec<State>,
    /// The tokens read so far.
    pub position: usize,
    /// The cell that gives the action, where one does.
    pub cell: Option<Cell>,
    pub action: Action,
}

impl TableParser {
    /// The verdict and the steps that lead to it. The steps of a loop stop where it is noticed.
    pub fn trace<'a>(
        &'a self,
        cfg: &'a Cfg,
        tokens: &'a [Terminal],
    ) -> (Verdict, impl Iterator<Item = Step> + 'a) {
        let (verdict, path) = self.path(tokens);
        let mut path = path.into_iter();
        let (symbols, states) = match self {
            Self::Ll(_) => (vec![Symbol::N(cfg.start())], Vec::new()),
            Self::Lr(..) => (Vec::new(), vec![State(0)]),
        };
        let mut next =
            Some(Step { symbols, states, position: 0, cell: None, action: Action::Error });
        let steps = std::iter::from_fn(move || {
            let mut step = next.take()?;
            let lookahead = tokens.get(step.position).copied().unwrap_or(Terminal::END);
            step.action = match (self, step.symbols.last()) {
                (Self::Ll(_), None) if lookahead == Terminal::END => Action::Accept(None),
                (Self::Ll(_), Some(&Symbol::T(top))) if top == lookahead => Action::Match,
                (Self::Ll(_), None | Some(Symbol::T(_))) => Action::Error,
                _ => self.chosen(*step.cell.insert(path.next()?.0)),
            };
            next = self.after(cfg, &step, lookahead);
            Some(step)
        });
        (verdict, steps)
    }

    fn after(&self, cfg: &Cfg, step: &Step, lookahead: Terminal) -> Option<Step> {
        let mut next = Step { cell: None, ..step.clone() };
        let read = usize::from(lookahead != Terminal::END);
        match (self, step.action) {
            (_, Action::Accept(_) | Action::Error) => return None,
            (_, Action::Match) => {
                next.symbols.pop();
                next.position += read;
            }
            (_, Action::Shift(to)) => {
                next.symbols.push(Symbol::T(lookahead));
                next.states.push(to);
                next.position += read;
            }
            (Self::Ll(_), Action::Apply(rule)) => {
                next.symbols.pop();
                next.symbols.extend(cfg[rule].body.iter().rev());
            }
            (Self::Lr(_, table), Action::Apply(rule)) => {
                let kept = next.symbols.len().checked_sub(cfg[rule].body.len())?;
                let head = Symbol::N(cfg[rule].head);
                next.symbols.splice(kept.., [head]);
                next.states.splice(kept + 1.., [table.automaton().goto(next.states[kept], head)?]);
            }
        }
        Some(next)
    }
}
