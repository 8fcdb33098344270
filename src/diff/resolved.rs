//! What the parser that Bison builds from a grammar does with some tokens.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::side::Budget;
use crate::base::diagnostic::Diagnostic;
use crate::grammar::ignored::CodeKind;
use crate::grammar::{Cfg, Dialect, Symbol, Terminal};
use crate::parser::lr::{State, Table};
use crate::parser::{Action, Cell, Kind, TableParser, Tables};

/// The moves of all the stacks of one GLR parse.
const STEPS: usize = 100_000;

pub fn machine(tables: &Tables) -> Result<Arc<TableParser>, Diagnostic> {
    tables.machine(if tables.cfg().dialect() == Dialect::Ielr { Kind::Lr1 } else { Kind::Lalr })
}

pub fn table(machine: &TableParser) -> Option<&Table> {
    if let TableParser::Lr(_, table) = machine { Some(table) } else { None }
}

/// Whether the parser follows several actions of a cell at once.
pub fn splits(cfg: &Cfg, machine: &TableParser) -> bool {
    cfg.dialect() == Dialect::Glr && machine.conflicts() > 0
}

/// `None` at a limit, or where `%dprec` and `%merge` decide.
pub fn accepts(cfg: &Cfg, machine: &TableParser, tokens: &[Terminal]) -> Option<bool> {
    let Some(table) = table(machine).filter(|_| splits(cfg, machine)) else {
        return Some(machine.verdict(tokens).accepts());
    };
    let merges = cfg.ignored().code.iter().any(|code| code.kind == CodeKind::Merge);
    match glr_parses(cfg, table, tokens)? {
        0 => Some(false),
        1 => Some(true),
        _ => (!merges).then_some(false),
    }
}

/// Whether the parser stops at a cell that `%nonassoc` made an error.
pub fn is_forbidden(machine: &TableParser, tokens: &[Terminal]) -> bool {
    machine.path(tokens).1.last().is_some_and(|&(cell, _)| machine.is_forbidden(cell))
}

/// What a GLR parser does in a cell.
pub fn actions(table: &Table, cell: Cell) -> Vec<Action> {
    match table.contests().get(&cell) {
        Some(contest) if contest.forbidden => Vec::new(),
        Some(contest) => contest.remaining.clone(),
        None => table.claims(State(cell.row), cell.lookahead),
    }
}

/// The accepting runs of a parser that takes every action that precedence leaves, counted up to two.
fn glr_parses(cfg: &Cfg, table: &Table, tokens: &[Terminal]) -> Option<usize> {
    // A stack is its top state and the number of the rest, so that equal stacks have one number.
    let mut stacks = IndexSet::<(State, usize), FxBuildHasher>::from_iter([(State(0), 0)]);
    let mut visits = FxHashMap::<(usize, usize), usize>::default();
    let mut pending = vec![(0, 0)];
    let mut parses = 0;
    let mut budget = Budget(STEPS);
    while let Some((stack, at)) = pending.pop() {
        budget.spend(1)?;
        let visited = visits.entry((stack, at)).or_default();
        *visited += 1;
        if *visited > 2 {
            continue;
        }
        let lookahead = tokens.get(at).copied().unwrap_or(Terminal::END);
        for action in actions(table, Cell { row: stacks[stack].0.0, lookahead }) {
            match action {
                Action::Shift(to) => {
                    pending.push((stacks.insert_full((to, stack)).0, tokens.len().min(at + 1)));
                }
                Action::Apply(rule) => {
                    let below = cfg[rule].body.iter().fold(stack, |stack, _| stacks[stack].1);
                    let to = table.automaton().goto(stacks[below].0, Symbol::N(cfg[rule].head))?;
                    pending.push((stacks.insert_full((to, below)).0, at));
                }
                Action::Accept(_) => parses += 1,
                Action::Match | Action::Error => {}
            }
        }
    }
    Some(parses)
}
