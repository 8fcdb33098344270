//! A faster recognizer for a small LR table, for when nobody watches the steps.
//!
//! One entry answers "this symbol goes onto this state, with this lookahead". It has all the
//! reductions of length 1 that follow folded in, and the action after them. Shifts and reductions
//! then are the same straight code, with no branch that depends on the input.

use super::driver::Driver;
use super::table::Table;
use crate::base::id::Id;
use crate::grammar::{Cfg, Symbol, Terminal};
use crate::parser::action::{Action, Cell, State, Verdict};

const MOST_ENTRIES: usize = 1 << 18;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Next {
    Reduce = 0,
    Shift = 1,
    Accept,
    #[default]
    Error,
}

/// States and symbols are held as their offsets in the table.
#[derive(Clone, Copy, Default)]
struct Entry {
    state: u32,
    /// The symbol for the next step, once `pop` states have gone.
    symbol: u16,
    pop: u8,
    next: Next,
}

pub struct Fused(Vec<Entry>);

impl Fused {
    /// `None` for a table that is too large, or that shifts `$`.
    pub fn new(cfg: &Cfg, table: &Table, driver: &Driver) -> Option<Self> {
        let (automaton, terminals) = (table.automaton(), cfg.terminal_count());
        let row = automaton.items().symbol_count() * terminals;
        let size =
            Some(automaton.state_count().checked_mul(row)?).filter(|&size| size <= MOST_ENTRIES)?;
        let mut entries = vec![Entry::default(); size];
        let column = |symbol| automaton.items().code(symbol) * terminals;
        // Pushing `$` stands for the start, which pushes state 0.
        let moves = automaton
            .states()
            .flat_map(|from| automaton.transitions(from).map(move |(on, to)| (from, on, to)));
        for (from, on, to) in moves.chain([(State(0), Symbol::T(Terminal::END), State(0))]) {
            for lookahead in cfg.columns() {
                let action = |state: State| driver.chosen(Cell { row: state.0, lookahead });
                let after_unit = |&state: &State| match action(state) {
                    Action::Apply(rule) if cfg[rule].body.len() == 1 => {
                        automaton.goto(from, Symbol::N(cfg[rule].head))
                    }
                    _ => None,
                };
                let state = std::iter::successors(Some(to), after_unit)
                    .take(cfg.nonterminal_count() + 1)
                    .last()?;
                let (symbol, pop, next) = match action(state) {
                    Action::Shift(_) if lookahead == Terminal::END => return None,
                    Action::Shift(_) => (Symbol::T(lookahead), 0, Next::Shift),
                    Action::Apply(rule) => {
                        (Symbol::N(cfg[rule].head), cfg[rule].body.len(), Next::Reduce)
                    }
                    Action::Accept(_) => (on, 0, Next::Accept),
                    Action::Match | Action::Error => (on, 0, Next::Error),
                };
                entries[from.index() * row + column(on) + lookahead.index()] = Entry {
                    state: (state.index() * row) as u32,
                    symbol: column(symbol).try_into().ok()?,
                    pop: pop.try_into().ok()?,
                    next,
                };
            }
        }
        Some(Self(entries))
    }

    /// The driver's verdict, or `None` after so many steps that it may be a loop.
    pub fn run(&self, tokens: &[Terminal], stack: &mut Vec<u32>) -> Option<Verdict> {
        let mut base = 0;
        let mut position = 0;
        let mut top = 0;
        for _ in 0..64 * (tokens.len() + 16) {
            let entry = self.0[base + tokens.get(position).map_or(0, |token| token.index())];
            if entry.next as usize > Next::Shift as usize {
                return Some(if entry.next == Next::Accept {
                    Verdict::Accept
                } else {
                    Verdict::Reject(position)
                });
            }
            position += entry.next as usize;
            if top >= stack.len() {
                stack.resize(2 * top + 64, 0);
            }
            stack[top] = entry.state;
            top = top + 1 - usize::from(entry.pop);
            base = stack[top - 1] as usize + usize::from(entry.symbol);
        }
        None
    }
}
