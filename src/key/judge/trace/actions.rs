//! Whether the parser would take the action of a row, and where that leads.

use super::machine::{Configuration, Move, Parser};
use super::replay::Replay;
use crate::grammar::{RuleId, Symbol, Terminal};
use crate::key::claim::grammar::symbols::Cited;
use crate::key::claim::read::trace_action::{StatedAction, Verb};
use crate::key::claim::read::trace_stack::Vote;
use crate::parser::lr::State;

impl Replay<'_> {
    /// The configurations that an action leads to. There are none if the parser would not take it.
    pub fn follow(
        &self,
        at: &Configuration,
        stated: &StatedAction,
        votes: &mut Vec<Vote>,
    ) -> Vec<Configuration> {
        let mut reached = Vec::new();
        if stated.verb == Verb::Blank {
            reached.push(at.clone());
        }
        for step in self.machine.moves(at) {
            let next = self.machine.after(at, step);
            if stated.verb == Verb::Take && matches!(step, Move::Shift(_) | Move::Goto(_)) {
                reached.extend(self.reduced(&next, stated));
            } else if self.describes(stated, at, step, votes) {
                reached.push(next);
            }
        }
        // A row may do several reductions or expansions at once.
        for cited in stated.rules.iter().skip(1) {
            let from = self.with_gotos(&reached);
            reached.splice(..0, from.iter().filter_map(|at| self.applied(at, cited)));
        }
        reached
    }

    /// Whether an action is one way to say that a parser, which may accept here, does so.
    pub fn accepts(&self, at: &Configuration, stated: &StatedAction) -> bool {
        let (cfg, is_predictive) = (self.machine.cfg, self.machine.is_predictive());
        let is_start = |rule: RuleId| cfg[rule].head == cfg.start() && cfg[rule].body == at.symbols;
        match (stated.verb, stated.rules.first(), stated.number) {
            (Verb::Accept, ..) | (Verb::Apply, Some(Cited::Added), _) => true,
            (Verb::Shift | Verb::Match, ..) => match &stated.symbols {
                Some(symbols) => symbols[..] == [Symbol::T(Terminal::END)],
                None => cfg.is_augmented() || is_predictive,
            },
            (Verb::Apply, Some(&Cited::Rule(rule)), _) => is_start(rule) && !is_predictive,
            (Verb::Apply, None, Some(number)) => {
                self.numbering.is_added(number) || self.numbering.rule(number).is_some_and(is_start)
            }
            _ => false,
        }
    }

    fn describes(
        &self,
        stated: &StatedAction,
        at: &Configuration,
        step: Move,
        votes: &mut Vec<Vote>,
    ) -> bool {
        let allows = |symbols: &[Symbol]| stated.symbols.as_ref().is_none_or(|own| own == symbols);
        let takes_token = allows(&[Symbol::T(self.machine.lookahead(at))]);
        match (stated.verb, step) {
            (Verb::Vague, Move::Apply(rule)) => allows(&self.machine.cfg[rule].body),
            (Verb::Vague | Verb::Match | Verb::Shift, Move::Match(_)) => takes_token,
            (Verb::Blank | Verb::Vague | Verb::Unknown, _) | (Verb::Error, Move::Error) => true,
            (_, Move::Accept) => self.accepts(at, stated),
            (Verb::Shift | Verb::Match, Move::Shift(to)) => {
                // In `shift 1`, the 1 may be a terminal or a state.
                let names_token = stated.symbols.is_some() && takes_token;
                names_token
                    || (self.leads_to(stated, to, votes) && (takes_token || stated.state.is_some()))
            }
            (Verb::Shift, Move::Goto(to)) => {
                stated.state.is_some() && self.leads_to(stated, to, votes)
            }
            (Verb::Goto, Move::Goto(to)) => self.leads_to(stated, to, votes),
            (Verb::Apply, Move::Apply(rule)) if self.names_rule(stated, rule) => {
                match self.machine.moves(&self.machine.after(at, step))[..] {
                    [Move::Goto(to)] => stated.rules.len() > 1 || self.leads_to(stated, to, votes),
                    _ => true,
                }
            }
            _ => false,
        }
    }

    /// Whether the state that an action names, if it names one, can be this one.
    fn leads_to(&self, stated: &StatedAction, state: State, votes: &mut Vec<Vote>) -> bool {
        let Some(name) = &stated.state else { return true };
        votes.push((state, name.clone()));
        self.stack.names.allow(state, name)
    }

    fn is_same_rule(&self, cited: &Cited, rule: RuleId) -> bool {
        let grammar = self.stack.grammar;
        matches!(*cited, Cited::Rule(own) if grammar.first_like(own) == grammar.first_like(rule))
    }

    /// Whether the first rule and the number that an action gives, if any, are this rule's.
    fn names_rule(&self, stated: &StatedAction, rule: RuleId) -> bool {
        let has_number = |number| {
            self.numbering
                .rule(number)
                .is_some_and(|own| self.is_same_rule(&Cited::Rule(own), rule))
        };
        stated.rules.first().is_none_or(|cited| self.is_same_rule(cited, rule))
            && stated.number.is_none_or(has_number)
    }

    fn applied(&self, at: &Configuration, cited: &Cited) -> Option<Configuration> {
        let is_it =
            |step: &Move| matches!(*step, Move::Apply(rule) if self.is_same_rule(cited, rule));
        let step = self.machine.moves(at).into_iter().find(is_it)?;
        Some(self.machine.after(at, step))
    }

    /// The second half of `L6`: the reduction in a state that does nothing else.
    fn reduced(&self, at: &Configuration, stated: &StatedAction) -> Option<Configuration> {
        let Parser::Lr(table, _) = self.machine.parser else { return None };
        let (automaton, state) = (table.automaton(), *at.states.last()?);
        let &[item] = automaton.kernel(state) else { return None };
        let rule = automaton.items().rule(item)?;
        let is_complete = automaton.items().next(item).is_none();
        (is_complete && self.names_rule(stated, rule))
            .then(|| self.machine.after(at, Move::Apply(rule)))
    }
}
