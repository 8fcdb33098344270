//! The LL(1) table and its predictive parser.

use std::collections::BTreeMap;

use super::action::{Cell, Observer, Verdict};
use super::loop_guard::{LoopGuard, PATIENCE};
use crate::base::bits;
use crate::base::id::Id;
use crate::grammar::{Cfg, Nonterminal, RuleId, Sets, Symbol, Terminal};

const EMPTY: u32 = u32::MAX;

/// An LL(1) table, resolved, with its conflicts beside it.
#[derive(Clone, Debug)]
pub struct Table {
    terminals: usize,
    /// A rule or [`EMPTY`] for each nonterminal and terminal.
    cells: Vec<u32>,
    /// The cells with several rules, each in file order.
    conflicts: BTreeMap<Cell, Vec<RuleId>>,
    /// The bodies, reversed. A terminal is its index, and nonterminal `n` is `(n + 1) * terminals`.
    bodies: Vec<u32>,
    body_starts: Vec<u32>,
    start: u32,
}

impl Table {
    pub fn new(cfg: &Cfg, sets: &Sets) -> Self {
        let terminals = cfg.terminal_count();
        let encode = |symbol: &Symbol| match *symbol {
            Symbol::T(terminal) => terminal.0,
            Symbol::N(nonterminal) => (nonterminal.0 + 1) * terminals as u32,
        };
        let mut table = Self {
            terminals,
            cells: vec![EMPTY; terminals * cfg.nonterminal_count()],
            conflicts: BTreeMap::new(),
            bodies: Vec::new(),
            body_starts: vec![0],
            start: encode(&Symbol::N(cfg.start())),
        };
        for (id, rule) in cfg.rules() {
            table.bodies.extend(rule.body.iter().rev().map(encode));
            table.body_starts.push(table.bodies.len() as u32);
            for lookahead in bits::ones(&sets.predict(cfg, id)).map(Terminal::new) {
                let cell = Cell { row: rule.head.0, lookahead };
                match table.chosen(cell) {
                    Some(other) => {
                        table.conflicts.entry(cell).or_insert_with(|| vec![other]).push(id)
                    }
                    None => table.set(cell, Some(id)),
                }
            }
        }
        for (cell, rules) in &table.conflicts {
            let chosen = preferred(cfg, sets, rules, cell.lookahead);
            table.cells[cell.row as usize * terminals + cell.lookahead.index()] = chosen.0;
        }
        table
    }

    /// The rule that the parser takes.
    pub fn chosen(&self, cell: Cell) -> Option<RuleId> {
        let rule = self.cells[cell.row as usize * self.terminals + cell.lookahead.index()];
        (rule != EMPTY).then_some(RuleId(rule))
    }

    pub fn set(&mut self, cell: Cell, rule: Option<RuleId>) {
        self.cells[cell.row as usize * self.terminals + cell.lookahead.index()] =
            rule.map_or(EMPTY, |rule| rule.0);
    }

    /// Every rule that a cell holds, in file order.
    pub fn rules(&self, nonterminal: Nonterminal, lookahead: Terminal) -> Vec<RuleId> {
        let cell = Cell { row: nonterminal.0, lookahead };
        self.conflicts
            .get(&cell)
            .cloned()
            .unwrap_or_else(|| self.chosen(cell).into_iter().collect())
    }

    pub fn conflicts(&self) -> &BTreeMap<Cell, Vec<RuleId>> {
        &self.conflicts
    }

    /// Parses. `stack` is scratch space.
    #[inline]
    pub fn run(
        &self,
        tokens: &[Terminal],
        stack: &mut Vec<u32>,
        observer: &mut impl Observer,
    ) -> Verdict {
        stack.clear();
        let terminals = self.terminals as u32;
        let at = |position: usize| tokens.get(position).copied().unwrap_or(Terminal::END);
        let mut position = 0;
        let mut lookahead = at(0);
        let mut idle = 0;
        let mut guard = LoopGuard::default();
        let mut top = self.start;
        loop {
            if top >= terminals {
                observer.consult(Cell { row: top / terminals - 1, lookahead }, position);
                let rule = self.cells[(top - terminals + lookahead.0) as usize];
                if rule == EMPTY {
                    return Verdict::Reject(position);
                }
                idle += 1;
                if idle > PATIENCE && guard.loops(idle, top.into(), stack.len()) {
                    return Verdict::Loop(position);
                }
                observer.apply(RuleId(rule));
                let body = self.body_starts[rule as usize] as usize
                    ..self.body_starts[rule as usize + 1] as usize;
                if let Some((&first, rest)) = self.bodies[body].split_last() {
                    for &symbol in rest.iter() {
                        stack.push(symbol);
                    }
                    top = first;
                    continue;
                }
            } else if top != lookahead.0 {
                return Verdict::Reject(position);
            } else if position < tokens.len() {
                position += 1;
                lookahead = at(position);
                idle = 0;
            }
            match stack.pop() {
                Some(next) => top = next,
                None if position == tokens.len() => return Verdict::Accept,
                None => return Verdict::Reject(position),
            }
        }
    }
}

/// Of the rules in one cell the earlier, and one that consumes the lookahead before an empty one.
pub fn preferred(cfg: &Cfg, sets: &Sets, rules: &[RuleId], lookahead: Terminal) -> RuleId {
    let starts = |symbol: &Symbol| match *symbol {
        Symbol::T(terminal) => terminal == lookahead,
        Symbol::N(nonterminal) => bits::contains(sets.first(nonterminal), lookahead.index()),
    };
    let consumes = |&rule: &RuleId| {
        cfg[rule]
            .body
            .iter()
            .find(|symbol| starts(symbol) || !sets.vanishes(**symbol))
            .is_some_and(starts)
    };
    rules.iter().copied().find(consumes).unwrap_or(rules[0])
}
