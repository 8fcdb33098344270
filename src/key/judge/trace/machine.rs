//! A parser that takes every action of a conflict, in the smallest steps that authors write down.

use std::sync::Arc;

use crate::grammar::{Cfg, RuleId, Symbol, Terminal};
use crate::parser::lr::State;
use crate::parser::{Action, ll, lr};

#[derive(Clone)]
pub enum Parser {
    Ll(Arc<ll::Table>),
    /// With whether it reduces by default where the table has an error.
    Lr(Arc<lr::Table>, bool),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    /// The top last.
    pub symbols: Vec<Symbol>,
    /// One more than the symbols, or as many between a reduction and its goto.
    pub states: Vec<State>,
    pub position: usize,
}

impl Configuration {
    /// The nonterminal that waits for its goto.
    pub fn made(&self) -> Option<Symbol> {
        self.symbols.last().copied().filter(|_| self.states.len() == self.symbols.len())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Shift(State),
    Goto(State),
    Apply(RuleId),
    Match(Terminal),
    Accept,
    Error,
}

#[derive(Clone, Copy)]
pub struct Machine<'a> {
    pub cfg: &'a Cfg,
    pub parser: &'a Parser,
    pub tokens: &'a [Terminal],
}

impl Machine<'_> {
    pub fn is_predictive(&self) -> bool {
        matches!(self.parser, Parser::Ll(_))
    }

    pub fn start(&self) -> Configuration {
        match self.parser {
            Parser::Ll(_) => Configuration {
                symbols: vec![Symbol::N(self.cfg.start())],
                states: Vec::new(),
                position: 0,
            },
            Parser::Lr(..) => {
                Configuration { symbols: Vec::new(), states: vec![State(0)], position: 0 }
            }
        }
    }

    pub fn lookahead(&self, at: &Configuration) -> Terminal {
        self.tokens.get(at.position).copied().unwrap_or(Terminal::END)
    }

    pub fn moves(&self, at: &Configuration) -> Vec<Move> {
        let token = self.lookahead(at);
        let mut moves = match (self.parser, at.symbols.last(), at.states.last()) {
            (Parser::Ll(_), None, _) => {
                Vec::from_iter((token == Terminal::END).then_some(Move::Accept))
            }
            (Parser::Ll(_), Some(&Symbol::T(top)), _) => {
                Vec::from_iter((top == token).then_some(Move::Match(top)))
            }
            (Parser::Ll(table), Some(&Symbol::N(top)), _) => {
                table.rules(top, token).into_iter().map(Move::Apply).collect()
            }
            (Parser::Lr(table, _), _, Some(&state)) => match at.made() {
                Some(made) => {
                    table.automaton().goto(state, made).map(Move::Goto).into_iter().collect()
                }
                None => table.claims(state, token).into_iter().map(Self::of_action).collect(),
            },
            (Parser::Lr(..), _, None) => Vec::new(),
        };
        let is_forbidden =
            |table: &lr::Table, &state: &State| table.actions(state, token).is_empty();
        if let (Parser::Lr(table, by_default), Some(state), None) =
            (self.parser, at.states.last(), at.made())
            && is_forbidden(table, state)
        {
            let defaults = table.reductions(*state).map(|(action, _)| Self::of_action(action));
            moves.insert(0, Move::Error);
            moves.extend(defaults.filter(|step| *by_default && *step != Move::Accept));
        }
        if moves.is_empty() { vec![Move::Error] } else { moves }
    }

    fn of_action(action: Action) -> Move {
        match action {
            Action::Shift(to) => Move::Shift(to),
            Action::Apply(rule) => Move::Apply(rule),
            _ => Move::Accept,
        }
    }

    /// Accepting and failing change nothing.
    pub fn after(&self, at: &Configuration, step: Move) -> Configuration {
        let (mut next, token) = (at.clone(), self.lookahead(at));
        next.position +=
            usize::from(matches!(step, Move::Shift(_) | Move::Match(_)) && token != Terminal::END);
        match step {
            Move::Shift(to) => {
                next.symbols.push(Symbol::T(token));
                next.states.push(to);
            }
            Move::Goto(to) => next.states.push(to),
            Move::Match(_) => _ = next.symbols.pop(),
            Move::Apply(rule) if self.is_predictive() => {
                next.symbols.pop();
                next.symbols.extend(self.cfg[rule].body.iter().rev());
            }
            Move::Apply(rule) => {
                let kept = next.symbols.len().saturating_sub(self.cfg[rule].body.len());
                next.symbols.splice(kept.., [Symbol::N(self.cfg[rule].head)]);
                next.states.truncate(kept + 1);
            }
            Move::Accept | Move::Error => {}
        }
        next
    }
}
