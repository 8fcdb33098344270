//! Proves that two shift-reduce parsers make the same moves on every input.
//!
//! States that can be on top together must shift together, or reduce by rules of one length. The
//! heads of such rules then go together too, and so do the states that they lead to.

use std::sync::Arc;

use crate::base::id::{Id, IdVec};
use crate::diff::pair::Pair;
use crate::diff::resolved;
use crate::diff::side::{Both, Side};
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal};
use crate::parser::lr::{Automaton, State};
use crate::parser::{Action, Cell, TableParser};

/// With a `leader`, the other parser is free wherever that one stops with an error.
pub fn holds(pair: &mut Pair, machines: &Both<Arc<TableParser>>, leader: Option<Side>) -> bool {
    let Some(tables) = Both::try_each(|side| resolved::table(&machines[side])) else {
        return false;
    };
    let splits =
        Both::each(|side| pair.is_resolved && resolved::splits(pair.cfg(side), &machines[side]));
    // A second parse is an error, so a parser that splits may lose by what it adds.
    if splits.old != splits.new || splits.old && leader.is_some() {
        return false;
    }
    let shared = (1..pair.languages.old.terminal_count()).map(Terminal::new);
    let mut columns: Vec<_> =
        shared.map(|token| Both::each(|side| pair.translate(side, &[token]).0.pop())).collect();
    columns.push(Both::each(|_| Some(Terminal::END)));
    let automata = Both::each(|side| tables[side].automaton());
    let heads = pair.cfg(Side::Old).nonterminal_count();
    let mut walk = Walk {
        cfgs: Both::each(|side| &**pair.cfg(side)),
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
            let cell =
                |side: Side| column[side].map(|lookahead| Cell { row: states[side].0, lookahead });
            if splits.old {
                let all = Both::each(|side| {
                    cell(side).map_or(Vec::new(), |cell| resolved::actions(tables[side], cell))
                });
                let mut pairs = all.old.iter().zip(&all.new);
                if all.old.len() != all.new.len()
                    || !pairs.all(|(&old, &new)| walk.step(Both { old, new }))
                {
                    return false;
                }
                continue;
            }
            let actions = Both::each(|side| {
                cell(side).map_or(Action::Error, |cell| machines[side].chosen(cell))
            });
            let is_free = leader.is_some_and(|leader| actions[leader] == Action::Error);
            if actions != last && !is_free && !walk.step(actions) {
                return false;
            }
            last = actions;
        }
    }
    true
}

/// Each list belongs to a state or a nonterminal of the old side.
struct Walk<'a> {
    cfgs: Both<&'a Cfg>,
    automata: Both<&'a Automaton>,
    pending: Vec<Both<State>>,
    partners: IdVec<State, Vec<State>>,
    heads: IdVec<Nonterminal, Vec<Nonterminal>>,
    /// The pairs of states that have a goto on it.
    waiting: IdVec<Nonterminal, Vec<Both<State>>>,
}

impl Walk<'_> {
    /// False if the two actions are not alike.
    fn step(&mut self, actions: Both<Action>) -> bool {
        match (actions.old, actions.new) {
            (Action::Shift(old), Action::Shift(new)) => self.reach(Both { old, new }),
            (Action::Apply(old), Action::Apply(new)) => {
                let rules = Both { old: &self.cfgs.old[old], new: &self.cfgs.new[new] };
                if rules.old.body.len() != rules.new.body.len() {
                    return false;
                }
                self.join(Both::each(|side| rules[side].head));
            }
            (Action::Accept(_), Action::Accept(_)) | (Action::Error, Action::Error) => {}
            _ => return false,
        }
        true
    }

    fn reach(&mut self, states: Both<State>) {
        if !self.partners[states.old].contains(&states.new) {
            self.partners[states.old].push(states.new);
            self.pending.push(states);
        }
    }

    fn goto(&mut self, states: Both<State>, heads: Both<Nonterminal>) {
        let next =
            Both::try_each(|side| self.automata[side].goto(states[side], Symbol::N(heads[side])));
        if let Some(next) = next {
            self.reach(next);
        }
    }

    fn follow_gotos(&mut self, states: Both<State>) {
        let automaton = self.automata.old;
        for old in automaton.transitions(states.old).filter_map(|(symbol, _)| symbol.nonterminal())
        {
            self.waiting[old].push(states);
            for new in self.heads[old].clone() {
                self.goto(states, Both { old, new });
            }
        }
    }

    fn join(&mut self, heads: Both<Nonterminal>) {
        if !self.heads[heads.old].contains(&heads.new) {
            self.heads[heads.old].push(heads.new);
            for states in self.waiting[heads.old].clone() {
                self.goto(states, heads);
            }
        }
    }
}
