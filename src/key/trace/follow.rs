//! Whether the parser would take the action of a row, and where that leads.

use super::machine::{Configuration, Move};
use super::said::{Said, Verb};
use super::stack::Vote;
use super::walk::{MOST_IN_VIEW, Walker};
use crate::grammar::{RuleId, Symbol, Terminal};
use crate::key::subject::Cited;

impl Walker<'_> {
    fn names(&self, said: &Said, cited: Option<&Cited>, rule: RuleId) -> bool {
        let subject = self.stack.subject;
        let same = |other: RuleId| subject.first_like(other) == subject.first_like(rule);
        cited.is_none_or(|cited| matches!(cited, Cited::Rule(other) if same(*other)))
            && said.number.is_none_or(|number| self.numbering.rule(number).is_some_and(same))
    }

    pub(super) fn accepts(&self, at: &Configuration, said: &Said) -> bool {
        let cfg = self.machine.cfg;
        let is_start = |rule: RuleId| cfg[rule].head == cfg.start() && cfg[rule].body == at.symbols;
        match (said.verb, said.rules.first(), said.number) {
            (Verb::Accept, ..) | (Verb::Apply, Some(Cited::Added), _) => true,
            (Verb::Shift | Verb::Match, ..) => said
                .symbols
                .as_deref()
                .map_or(cfg.is_augmented(), |symbols| symbols == [Symbol::T(Terminal::END)]),
            (Verb::Apply, Some(&Cited::Rule(rule)), _) => {
                is_start(rule) && !self.machine.is_predictive()
            }
            (Verb::Apply, None, Some(number)) => {
                self.numbering.is_added(number) || self.numbering.rule(number).is_some_and(is_start)
            }
            _ => false,
        }
    }

    /// The configurations that an action leads to. There are none if the parser would not take it.
    pub(super) fn follow(
        &self,
        at: &Configuration,
        said: &Said,
        votes: &mut Vec<Vote>,
    ) -> Vec<Configuration> {
        let machine = &self.machine;
        let token = [Symbol::T(machine.lookahead(at))];
        let mut leads_to = |state| {
            said.state.as_ref().is_none_or(|name| {
                votes.push((state, name.clone()));
                self.stack.names.allow(state, name)
            })
        };
        let mut reached = Vec::from_iter((said.verb == Verb::Blank).then(|| at.clone()));
        for step in machine.moves(at) {
            let next = machine.after(at, step);
            let takes_token = said.symbols.as_ref().is_none_or(|symbols| *symbols == token);
            let fits = match (said.verb, step) {
                (Verb::Vague, Move::Apply(rule)) => {
                    said.symbols.as_ref().is_none_or(|body| *body == machine.cfg[rule].body)
                }
                (Verb::Vague | Verb::Match | Verb::Shift, Move::Match(_)) => takes_token,
                (Verb::Blank | Verb::Vague | Verb::Unknown, _) | (Verb::Error, Move::Error) => true,
                (_, Move::Accept) => self.accepts(at, said),
                // In `shift 1`, the 1 may be a state or a terminal.
                (Verb::Shift | Verb::Match, Move::Shift(to)) => {
                    (said.symbols.is_some() && takes_token)
                        || (leads_to(to) && (takes_token || said.state.is_some()))
                }
                (Verb::Shift, Move::Goto(to)) => said.state.is_some() && leads_to(to),
                (Verb::Goto, Move::Goto(to)) => leads_to(to),
                (Verb::Apply, Move::Apply(rule)) => {
                    self.names(said, said.rules.first(), rule)
                        && machine.moves(&next).into_iter().all(|step| {
                            if let Move::Goto(to) = step {
                                said.rules.len() > 1 || leads_to(to)
                            } else {
                                true
                            }
                        })
                }
                (Verb::Take, Move::Shift(_) | Move::Goto(_)) => {
                    reached.extend(self.reduced(&next, said));
                    false
                }
                _ => false,
            };
            reached.extend(fits.then_some(next));
        }
        // A row may do several reductions or expansions at once.
        for cited in said.rules.iter().skip(1) {
            let from = self.reach(&reached, 1, MOST_IN_VIEW, |step| matches!(step, Move::Goto(_)));
            let apply = |at: &Configuration| {
                machine.moves(at).into_iter().find(|&step| matches!(step, Move::Apply(rule) if self.names(&Said::default(), Some(cited), rule))).map(|step| machine.after(at, step))
            };
            reached.splice(..0, from.iter().filter_map(apply));
        }
        reached
    }

    /// The second half of `L6`: the reduction in a state that does nothing else.
    fn reduced(&self, at: &Configuration, said: &Said) -> Option<Configuration> {
        let super::machine::Parser::Lr(table, _) = self.machine.parser else { return None };
        let (automaton, state) = (table.automaton(), *at.states.last()?);
        let &[item] = automaton.kernel(state) else { return None };
        let rule =
            automaton.items().rule(item).filter(|_| automaton.items().next(item).is_none())?;
        self.names(said, said.rules.first(), rule)
            .then(|| self.machine.after(at, Move::Apply(rule)))
    }
}
