//! The input and the examples of a conflict in an LR table.

use super::{Examiner, pairs};
use crate::grammar::{Derivation, Place, Symbol};
use crate::parser::action::{Action, Cell};
use crate::parser::explain::conflict::{Cause, Conflict};
use crate::parser::explain::reach::Reached;
use crate::parser::explain::replay::Input;
use crate::parser::explain::unify::Guide;
use crate::parser::kind::Kind;
use crate::parser::lr::State;

impl Examiner<'_> {
    pub(super) fn shift_reduce(
        &self,
        conflict: &mut Conflict,
        guide: &mut Guide,
        steps: &mut usize,
    ) -> Cause {
        let (cell, feet) = (conflict.cell, self.feet(conflict));
        // Each try takes a step, so a list of pairs that is cut short ends in `unknown`.
        let mut unknown = false;
        let mut reach = |actions: &[usize], steps: &mut usize| {
            let feet: Vec<_> = actions.iter().map(|&at| &feet[at][..]).collect();
            let found = self.stack(cell, &feet, steps);
            unknown |= found.is_err();
            found.ok().flatten()
        };
        let all: Vec<_> = (0..feet.len()).collect();
        let fewer = pairs(if all.len() > 2 { all.len() } else { 0 }).take(*steps).map(Vec::from);
        let shared = match conflict.cause {
            Cause::Method(_) => None,
            _ => std::iter::once(all).chain(fewer).find_map(|actions| reach(&actions, steps)),
        };
        guide.extend(shared.iter().flat_map(|(stack, _)| stack));
        for (at, &action) in conflict.actions.iter().enumerate() {
            let finish = |(stack, _): &(Vec<State>, bool), steps: &mut usize| {
                self.example(
                    cell,
                    action,
                    &self.paths.complete(stack, cell.lookahead, &feet[at], steps)?,
                )
            };
            let mut found =
                shared.as_ref().and_then(|stack| Some((finish(stack, steps)?, stack.1)));
            let is_shared = found.is_some();
            if !is_shared {
                let own = reach(&[at], steps);
                conflict.impossible[at] = own.is_none() && *steps > 0;
                found = own.and_then(|stack| Some((finish(&stack, steps)?, stack.1)));
            }
            if let Some((example, shortest)) = &found
                && is_shared == shared.is_some()
                && conflict.input.as_ref().is_none_or(|input| example.position < input.tokens.len())
            {
                conflict.input = Some(self.input(cell, example, *shortest));
            }
            conflict.examples[at] = found.map(|(example, _)| example);
        }
        conflict.input = conflict.input.take().or_else(|| self.any_input(cell));
        let merged =
            self.machine.kind() != Kind::Lr1 && matches!(conflict.actions[0], Action::Apply(_));
        match shared {
            Some(_) => Cause::Lookahead,
            None if unknown || self.paths.grammar.has_inner_end => Cause::Unexamined,
            // Merging states makes no conflict with a shift, and adds no action that is never right.
            None if merged && !conflict.impossible.contains(&true) => Cause::Method(Kind::Lr1),
            None if self.is_clean() => Cause::Method(Kind::Lr1),
            None => Cause::NoSentence,
        }
    }

    /// A stack on which some actions are all right, and whether it is the shortest. Where the
    /// resolved parser never builds that one, a longer one that it does build is preferred.
    fn stack(
        &self,
        cell: Cell,
        feet: &[&[Place]],
        steps: &mut usize,
    ) -> Result<Option<(Vec<State>, bool)>, ()> {
        let at = (State(cell.row), cell.lookahead);
        let shortest = match self.paths.reach(at, feet, |_, _| true, steps) {
            Reached::By(stack) => stack,
            Reached::Never => return Ok(None),
            Reached::Unknown => return Err(()),
        };
        let is_built =
            |stack: &[State]| self.input_of(cell, stack).is_some_and(|input| input.as_resolved);
        let shifts = |from: State, to| match self.paths.automaton.entry_symbol(to) {
            Some(Symbol::T(lookahead)) => {
                self.machine.chosen(Cell { row: from.0, lookahead }) == Action::Shift(to)
            }
            _ => true,
        };
        if !is_built(&shortest)
            && let Reached::By(longer) = self.paths.reach(at, feet, shifts, steps)
            && is_built(&longer)
        {
            return Ok(Some((longer, false)));
        }
        Ok(Some((shortest, true)))
    }

    fn input_of(&self, cell: Cell, stack: &[State]) -> Option<Input> {
        let symbols =
            stack.iter().rev().filter_map(|&state| self.paths.automaton.entry_symbol(state));
        let mut tokens = Vec::new();
        for symbol in symbols {
            let mut tree = Derivation::default();
            self.paths.grammar.fill(&[symbol], &mut tree)?;
            tokens.extend(symbol.terminal().into_iter().chain(tree.tokens(self.cfg())));
        }
        Some(Input::new(self.machine, &tokens, cell, false))
    }

    /// An input that leads the resolved parser to a cell, although no sentence goes on from there.
    fn any_input(&self, cell: Cell) -> Option<Input> {
        let nearest = |&state: &State| {
            let nearer = |from: &State| self.paths.distances[*from] < self.paths.distances[state];
            // They are listed as they were reached, the nearest first.
            self.paths.predecessors[state].first().copied().filter(nearer)
        };
        let stack: Vec<_> = std::iter::successors(Some(State(cell.row)), nearest).collect();
        let input = (stack.last() == Some(&State(0))).then(|| self.input_of(cell, &stack))??;
        input.as_resolved.then_some(input)
    }
}
