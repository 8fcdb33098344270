//! LALR(1) lookaheads: DeRemer and Pennello, "Efficient computation of LALR(1) look-ahead sets", 1982.

use super::automaton::Automaton;
use crate::base::bits::{self, BitRows};
use crate::base::graph::Graph;
use crate::base::id::Id;
use crate::grammar::{Cfg, Nonterminal, Sets, Symbol, Terminal};
use crate::parser::action::State;

/// One row for each completed item of the automaton.
pub(super) fn lookaheads(cfg: &Cfg, sets: &Sets, automaton: &Automaton) -> BitRows {
    // The relations are over the gotos. One more stands for the start symbol's own, in state 0.
    let root = automaton.gotos.values.len();
    let mut follows = reads(cfg, sets, automaton);
    let mut includes = Vec::new();
    let mut lookbacks: Vec<(u32, u32)> = Vec::new();
    let items = automaton.items();
    let goto_index = |state: State, symbol: Nonterminal| {
        let range = automaton.gotos.range(state);
        range.start + automaton.gotos.of(state).partition_point(|&(index, _)| index < symbol.0)
    };
    // Every walk's first step leaves the same state, so that state's row is spread out once.
    let mut first_steps = vec![State(0); items.symbol_count()];
    for state in automaton
        .states()
        .filter(|&state| state == State(0) || !automaton.gotos.of(state).is_empty())
    {
        for (symbol, to) in automaton.transitions(state) {
            first_steps[items.code(symbol)] = to;
        }
        let gotos = automaton
            .gotos
            .range(state)
            .map(|at| (at, items.entries(Nonterminal(automaton.gotos.values[at].0))));
        for (goto, entries) in gotos.chain((state == State(0)).then_some((root, items.start()))) {
            for &entry in entries {
                let (mut item, mut at) = (entry, state);
                while let Some(symbol) = items.next(item) {
                    if let Symbol::N(inner) = symbol
                        && items.rest(item.advanced()).all(|symbol| sets.vanishes(symbol))
                    {
                        includes.push((goto_index(at, inner) as u32, goto as u32));
                    }
                    at = if item == entry {
                        first_steps[items.code(symbol)]
                    } else {
                        automaton.goto(at, symbol).unwrap_or(at)
                    };
                    item = item.advanced();
                }
                let slot = automaton.completed.range(at).start
                    + automaton.completed.of(at).partition_point(|&other| other < item);
                lookbacks.push((slot as u32, goto as u32));
            }
        }
    }
    Graph::new(root + 1, &includes).propagate(&mut follows);
    let mut lookaheads = BitRows::new(automaton.completed.values.len(), cfg.terminal_count());
    for (slot, goto) in lookbacks {
        bits::union(lookaheads.row_mut(slot as usize), follows.row(goto as usize));
    }
    lookaheads
}

/// For each goto, the terminals that can be shifted next, after any nullable nonterminals.
/// That depends only on the state that the goto leads to.
fn reads(cfg: &Cfg, sets: &Sets, automaton: &Automaton) -> BitRows {
    let mut by_state = BitRows::new(automaton.state_count(), cfg.terminal_count());
    let mut skips = Vec::new();
    for state in automaton
        .states()
        .filter(|&state| matches!(automaton.entry_symbol(state), Some(Symbol::N(_))))
    {
        let row = by_state.row_mut(state.index());
        for &(terminal, _) in automaton.shifts.of(state).iter() {
            bits::insert(row, terminal as usize);
        }
        let nullable = automaton
            .gotos
            .of(state)
            .iter()
            .filter(|&&(index, _)| sets.is_nullable(Nonterminal(index)));
        skips.extend(nullable.map(|&(_, to)| (state.0, to.0)));
    }
    Graph::new(automaton.state_count(), &skips).propagate(&mut by_state);
    let gotos = &automaton.gotos.values;
    let mut by_goto = BitRows::new(gotos.len() + 1, cfg.terminal_count());
    for (at, &(_, to)) in gotos.iter().enumerate() {
        by_goto.row_mut(at).copy_from_slice(by_state.row(to.index()));
    }
    bits::insert(by_goto.row_mut(gotos.len()), Terminal::END.index());
    by_goto
}
