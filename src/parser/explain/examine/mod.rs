//! The work on one conflict: its examples, and then the search for an ambiguity.

mod shift_reduce;

use super::conflict::{Cause, Conflict};
use super::paths::Paths;
use super::replay::{Ambiguous, Example, Input};
use super::search::Outcome;
use super::search_grammar::Spine;
use super::unify::{Guide, Seed, Unifier};
use crate::grammar::{Cfg, Nonterminal, Place};
use crate::parser::action::{Action, Cell};
use crate::parser::kind::Kind;
use crate::parser::lr::State;
use crate::parser::table_parser::TableParser;
use crate::parser::tables::Tables;

pub struct Examiner<'a> {
    pub tables: &'a Tables,
    pub machine: &'a TableParser,
    /// For LL(1), over the LR(0) automaton.
    pub paths: &'a Paths<'a>,
}

/// Every two of some indices.
pub fn pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(|second| (0..second).map(move |first| [first, second]))
}

/// Every two items of different actions, of which `feet` has each one's.
pub fn rival_feet(feet: &[Vec<Place>]) -> impl Iterator<Item = [Place; 2]> + '_ {
    pairs(feet.len()).flat_map(|[first, second]| {
        let others = &feet[second];
        feet[first].iter().flat_map(move |&one| others.iter().map(move |&other| [one, other]))
    })
}

impl Examiner<'_> {
    fn cfg(&self) -> &Cfg {
        self.tables.cfg()
    }

    /// The items of each action.
    fn feet(&self, conflict: &Conflict) -> Vec<Vec<Place>> {
        let Cell { row, lookahead } = conflict.cell;
        let feet = |&action: &Action| match (self.machine, action) {
            (TableParser::Ll(_), Action::Apply(rule)) => Vec::from_iter(
                self.paths.grammar.is_alive(rule).then_some(Place { rule, position: 0 }),
            ),
            _ => self.paths.feet(State(row), lookahead, action),
        };
        conflict.actions.iter().map(feet).collect()
    }

    fn example(&self, cell: Cell, action: Action, spine: &Spine) -> Option<Example> {
        let (grammar, step) =
            (self.paths.grammar, (cell, self.paths.grammar.position(spine), action));
        Example::checked(self.cfg(), self.machine, grammar.finish(spine, cell.lookahead)?, step)
    }

    fn input(&self, cell: Cell, example: &Example, shortest: bool) -> Input {
        let shortest = shortest && !self.paths.grammar.has_inner_end;
        Input::new(self.machine, &example.tokens[..example.position], cell, shortest)
    }

    /// Finds the input and the examples, and with them what can be said of the cause.
    pub fn illustrate(&self, conflict: &mut Conflict, guide: &mut Guide, steps: &mut usize) {
        conflict.input = None;
        conflict.impossible.fill(false);
        let cause = match self.machine {
            TableParser::Ll(_) => self.predictive(conflict, steps),
            TableParser::Lr(..) => self.shift_reduce(conflict, guide, steps),
        };
        if conflict.cause == Cause::Unexamined {
            conflict.cause = cause;
        }
        let size = |example: &Example| example.tree.len() + example.tokens.len();
        *steps = steps.saturating_sub(conflict.examples.iter().flatten().map(size).sum());
    }

    fn predictive(&self, conflict: &mut Conflict, steps: &mut usize) -> Cause {
        let grammar = self.paths.grammar;
        let cell = conflict.cell;
        let feet = self.feet(conflict);
        let starts = |foot: &Place| grammar.lead(grammar.from(*foot), cell.lookahead).is_some();
        let follower = (!feet.iter().flatten().all(starts)).then_some(cell.lookahead);
        let above = match grammar.context(Nonterminal(cell.row), follower, steps) {
            Outcome::Exhausted => grammar.context(Nonterminal(cell.row), None, steps),
            outcome => outcome,
        };
        let above: Vec<_> = match above {
            Outcome::Found(above, _) => above.into_iter().flatten().collect(),
            Outcome::Exhausted => return Cause::NoSentence,
            Outcome::Spent(_) => return Cause::Unexamined,
        };
        let spine = |feet: &Vec<Place>| Some(Spine { foot: *feet.first()?, above: above.clone() });
        let spines: Vec<_> = feet.iter().map(spine).collect();
        conflict.examples = (spines.iter().zip(&conflict.actions))
            .map(|(spine, &action)| self.example(cell, action, spine.as_ref()?))
            .collect();
        let shown = conflict.examples.iter().flatten();
        let whole = shown.clone().count() == feet.len();
        conflict.input = shown.clone().next().map(|example| self.input(cell, example, whole));
        match shown.count() {
            2.. => Cause::Lookahead,
            _ if feet.iter().filter(|feet| !feet.is_empty()).count() < 2 => Cause::NoSentence,
            _ if !self.is_clean() && !grammar.has_inner_end => Cause::NoSentence,
            _ => Cause::Unexamined,
        }
    }

    /// Whether every rule is part of some sentence.
    fn is_clean(&self) -> bool {
        self.tables.language().rule_count() == self.cfg().rule_count()
    }

    /// Looks for a sentence with two trees that part at the conflict.
    pub fn unify(
        &self,
        unifier: &mut Unifier<'_>,
        conflict: &mut Conflict,
        guide: &mut Guide,
        steps: &mut usize,
    ) {
        let Cell { row, lookahead } = conflict.cell;
        let states: Vec<_> = match self.machine {
            TableParser::Lr(..) => vec![State(row)],
            TableParser::Ll(_) => self.paths.starts(Nonterminal(row)),
        };
        let feet = self.feet(conflict);
        let seeds = rival_feet(&feet).map(|feet| Seed { states: states.clone(), lookahead, feet });
        let unified = unifier.unify(seeds, guide, steps);
        conflict.least = unified.least.map(|least| least.max(conflict.least.unwrap_or(0)));
        // The examples may already be one sentence.
        let examples: Vec<_> = conflict.examples.iter().flatten().take(20).collect();
        let same = pairs(examples.len()).map(|pair| pair.map(|at| examples[at]));
        let same = same.filter(|[one, other]| one.tokens == other.tokens).take(1);
        let candidates = unified
            .trees
            .into_iter()
            .chain(same.map(|pair| pair.map(|example| example.tree.clone())));
        conflict.ambiguous = candidates
            .filter_map(|trees| Ambiguous::checked(self.cfg(), trees))
            .filter(|found| {
                found.fork(self.cfg(), self.machine).is_some_and(|fork| fork.cell == conflict.cell)
            })
            .min_by_key(|found| found.tokens.len());
        if let Some(found) = &conflict.ambiguous {
            conflict.cause = Cause::Ambiguity;
            if self.machine.kind() != Kind::Ll1 {
                guide.extend(found.states(self.cfg(), self.machine));
            }
        }
    }
}
