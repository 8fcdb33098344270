//! Proves that two shift-reduce parsers make the same moves on every input.
//!
//! States that can be on top together must shift together, or reduce by rules of one length. The
//! heads of such rules then go together too, and so do the states that they lead to.

use std::sync::Arc;

use crate::base::id::{Id, IdVec};
use crate::diff::pair::Pair;
use crate::diff::{Both, Side};
use crate::grammar::{Nonterminal, Symbol, Terminal};
use crate::parser::lr::{Automaton, State};
use crate::parser::{Action, Cell, Machine};

pub fn holds(pair: &mut Pair, machines: &Both<Arc<Machine>>) -> bool {
    let Some(automata) = Both::try_each(|side| automaton(&machines[side])) else { return false };
    let shared = (1..pair.languages.old.terminal_count()).map(Terminal::new);
    let mut columns: Vec<_> =
        shared.map(|token| Both::each(|side| pair.translate(side, &[token]).0.pop())).collect();
    // No input holds yacc's `error`, which has no partner.
    let error = pair.cfg(Side::Old).error_token();
    columns.retain(|column| error.is_none() || column.old != error);
    columns.push(Both::each(|_| Some(Terminal::END)));
    let heads = pair.cfg(Side::Old).nonterminal_count();
    let mut walk = Walk {
        automata,
        pending: Vec::new(),
        partners: IdVec::filled(Vec::new(), automata.old.state_count()),
        heads: IdVec::filled(Vec::new(), heads),
        waiting: IdVec::filled(Vec::new(), heads),
    };
    walk.reach(Both::each(|_| State(0)));
    while let Some(states) = walk.pending.pop() {
        walk.follow_gotos(states);
        let mut last = Both::each(|_| Action::Error);
        for column in &columns {
            let chosen = |side: Side, lookahead| {
                machines[side].chosen(Cell { row: states[side].0, lookahead })
            };
            let actions =
                Both::each(|side| column[side].map_or(Action::Error, |token| chosen(side, token)));
            match (actions.old, actions.new) {
                _ if actions == last => {}
                (Action::Shift(old), Action::Shift(new)) => walk.reach(Both { old, new }),
                (Action::Apply(old), Action::Apply(new)) => {
                    let rules =
                        Both { old: &pair.cfg(Side::Old)[old], new: &pair.cfg(Side::New)[new] };
                    if rules.old.body.len() != rules.new.body.len() {
                        return false;
                    }
                    walk.join(Both::each(|side| rules[side].head));
                }
                (Action::Accept(_), Action::Accept(_)) | (Action::Error, Action::Error) => {}
                _ => return false,
            }
            last = actions;
        }
    }
    true
}

pub fn automaton(machine: &Machine) -> Option<&Automaton> {
    if let Machine::Lr(_, table) = machine { Some(table.automaton()) } else { None }
}

/// Each list belongs to a state or a nonterminal of the old side.
struct Walk<'a> {
    automata: Both<&'a Automaton>,
    pending: Vec<Both<State>>,
    partners: IdVec<State, Vec<State>>,
    heads: IdVec<Nonterminal, Vec<Nonterminal>>,
    /// The pairs of states that have a goto on it.
    waiting: IdVec<Nonterminal, Vec<Both<State>>>,
}

impl Walk<'_> {
    fn reach(&mut self, states: Both<State>) {
        if !self.partners[states.old].contains(&states.new) {
            self.partners[states.old].push(states.new);
            self.pending.push(states);
        }
    }

    fn goto(&mut self, states: Both<State>, heads: Both<Nonterminal>) {
        let next =
            Both::try_each(|side| self.automata[side].goto(states[side], Symbol::N(heads[side])));
        next.into_iter().for_each(|next| self.reach(next));
    }

    fn follow_gotos(&mut self, states: Both<State>) {
        let automaton = self.automata.old;
        for old in automaton.transitions(states.old).filter_map(|(symbol, _)| symbol.nonterminal())
        {
            self.waiting[old].push(states);
            self.heads[old]
                .clone()
                .into_iter()
                .for_each(|new| self.goto(states, Both { old, new }));
        }
    }

    fn join(&mut self, heads: Both<Nonterminal>) {
        if !self.heads[heads.old].contains(&heads.new) {
            self.heads[heads.old].push(heads.new);
            self.waiting[heads.old].clone().into_iter().for_each(|states| self.goto(states, heads));
        }
    }
}
