//! The shift-reduce parser, over a table packed for speed.
//!
//! A state is held as the offset of its row. The stack is only ever read to find a goto, so it
//! holds the offset of each state's gotos and not the state.

use super::table::Table;
use crate::base::bits;
use crate::base::id::Id;
use crate::grammar::{Cfg, RuleId, Terminal};
use crate::parser::action::{Action, Cell, Observer, State, Verdict};
use crate::parser::loop_guard::{LoopGuard, PATIENCE};

/// Below this a cell shifts to the row at that offset, which is never 0. From it on, it reduces.
const REDUCE: u32 = 1 << 30;
/// From this on a cell accepts: by rule `cell - ACCEPT - 1`, if that is one.
const ACCEPT: u32 = 1 << 31;
const ERROR: u32 = 0;

#[derive(Clone, Copy, Debug)]
struct Reduction {
    length: u32,
    head: u32,
}

#[derive(Clone, Debug)]
pub struct Driver {
    /// A row is a cell for each terminal, then the offset in `gotos` of its nonterminal 0.
    rows: Vec<u32>,
    terminals: u32,
    gotos: Vec<u32>,
    reductions: Vec<Reduction>,
}

impl Driver {
    /// The cells that the packed form of a table takes.
    pub fn cells(cfg: &Cfg, table: &Table) -> usize {
        let span = |state| match table.automaton().gotos.of(state) {
            [] => 0,
            row => (row[row.len() - 1].0 - row[0].0) as usize + 1,
        };
        table.automaton().states().map(|state| cfg.terminal_count() + 1 + span(state)).sum()
    }

    /// Packs a table of fewer than 2³⁰ [`Self::cells`].
    pub fn new(cfg: &Cfg, table: &Table) -> Self {
        let (automaton, terminals) = (table.automaton(), cfg.terminal_count());
        let reduction = |(_, rule): (_, &crate::grammar::Rule)| Reduction {
            length: rule.body.len() as u32,
            head: rule.head.0,
        };
        let mut driver = Self {
            rows: vec![ERROR; automaton.state_count() * (terminals + 1)],
            terminals: terminals as u32,
            gotos: Vec::new(),
            reductions: cfg.rules().map(reduction).collect(),
        };
        for state in automaton.states() {
            let row = driver.offset(state) as usize;
            for &(on, to) in automaton.shifts.of(state) {
                driver.rows[row + on as usize] = driver.offset(to);
            }
            for (action, lookaheads) in table.reductions(state) {
                let code = driver.encode(action);
                for on in bits::ones(lookaheads) {
                    driver.rows[row + on] = code;
                }
            }
            let gotos = automaton.gotos.of(state);
            let base = (driver.gotos.len() as u32)
                .wrapping_sub(gotos.first().map_or(0, |&(first, _)| first));
            driver.rows[row + terminals] = base;
            for &(on, to) in gotos {
                driver.gotos.resize(base.wrapping_add(on) as usize, ERROR);
                driver.gotos.push(driver.offset(to));
            }
        }
        for (&cell, contest) in table.contests() {
            driver.set(cell, contest.chosen());
        }
        driver
    }

    fn offset(&self, state: State) -> u32 {
        state.0 * (self.terminals + 1)
    }

    fn encode(&self, action: Action) -> u32 {
        match action {
            Action::Shift(to) => self.offset(to),
            Action::Apply(rule) => REDUCE + rule.0,
            Action::Accept(rule) => ACCEPT + rule.map_or(0, |rule| rule.0 + 1),
            Action::Match | Action::Error => ERROR,
        }
    }

    /// What the parser does in a cell.
    #[inline]
    pub fn chosen(&self, cell: Cell) -> Action {
        match self.rows[self.offset(State(cell.row)) as usize + cell.lookahead.index()] {
            ERROR => Action::Error,
            code @ ..REDUCE => Action::Shift(State(code / (self.terminals + 1))),
            code @ ..ACCEPT => Action::Apply(RuleId(code - REDUCE)),
            code => Action::Accept((code - ACCEPT).checked_sub(1).map(RuleId)),
        }
    }

    pub fn set(&mut self, cell: Cell, action: Action) {
        let at = self.offset(State(cell.row)) as usize + cell.lookahead.index();
        self.rows[at] = self.encode(action);
    }

    /// Redirects a goto that the table has.
    #[cfg(test)]
    pub fn set_goto(&mut self, state: State, on: crate::grammar::Nonterminal, to: State) {
        let base = self.rows[(self.offset(state) + self.terminals) as usize];
        self.gotos[base.wrapping_add(on.0) as usize] = self.offset(to);
    }

    /// Parses. `stack` is scratch space. A spoiled table may misparse, but never panics.
    #[inline]
    pub fn run(
        &self,
        tokens: &[Terminal],
        stack: &mut Vec<u32>,
        observer: &mut impl Observer,
    ) -> Verdict {
        let (rows, terminals) = (&self.rows[..], self.terminals);
        let at = |position: usize| tokens.get(position).copied().unwrap_or(Terminal::END);
        let mut position = 0;
        let mut lookahead = at(0);
        let mut idle = 0;
        let mut guard = LoopGuard::default();
        let (mut row, mut top) = (0u32, 0usize);
        loop {
            if top >= stack.len() {
                stack.resize(2 * top + 64, 0);
            }
            stack[top] = rows[(row + terminals) as usize];
            idle += 1;
            if idle > PATIENCE {
                let below = top.checked_sub(1).map_or(0, |below| stack[below]);
                if guard.loops(idle, u64::from(below) << 32 | u64::from(row), top) {
                    return Verdict::Loop(position);
                }
            }
            observer.consult(Cell { row: row / (terminals + 1), lookahead }, position);
            let code = rows[(row + lookahead.0) as usize];
            if let Some(reduction) = self.reductions.get(code.wrapping_sub(REDUCE) as usize) {
                observer.apply(RuleId(code - REDUCE));
                let Some(below) = top.checked_sub(reduction.length as usize) else {
                    return Verdict::Reject(position);
                };
                match self.gotos.get(stack[below].wrapping_add(reduction.head) as usize) {
                    Some(&next) => (row, top) = (next, below + 1),
                    None => return Verdict::Reject(position),
                }
            } else if code == ERROR {
                return Verdict::Reject(position);
            } else if code < REDUCE {
                row = code;
                top += 1;
                // A rule may hold `$`, which stays the lookahead however often it is shifted.
                if position < tokens.len() {
                    position += 1;
                    lookahead = at(position);
                    idle = 0;
                }
            } else {
                if let Some(rule) = (code - ACCEPT).checked_sub(1) {
                    observer.apply(RuleId(rule));
                }
                return Verdict::Accept;
            }
        }
    }
}
