//! The shortest stack on which some actions of an LR cell are all right, and what each goes on to.
//!
//! The search walks from the cell's state back to state 0, and keeps for each action the items
//! that would bear it out. It so finds a conflict of the canonical LR(1) table, or shows that there
//! is none, without building that table.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::paths::Paths;
use super::search::{Edge, Outcome, Visit, cheapest, ranked};
use super::search_grammar::Spine;
use crate::grammar::{Nonterminal, Place, Terminal};
use crate::parser::lr::State;

/// An item that bears out an action, if the token that is `owed` can follow its rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Obligation {
    action: usize,
    place: Place,
    owed: Option<Terminal>,
}

pub enum Reached {
    /// The states on the stack, the top first.
    By(Vec<State>),
    Never,
    Unknown,
}

impl Paths<'_> {
    /// `feet` holds the items of each action. Only the transitions that `takes` allows are used.
    pub fn reach(
        &self,
        (state, lookahead): (State, Terminal),
        feet: &[&[Place]],
        takes: impl Fn(State, State) -> bool,
        steps: &mut usize,
    ) -> Reached {
        let duties = feet.iter().enumerate().flat_map(|(action, places)| {
            places.iter().map(move |&place| Obligation {
                action,
                place,
                owed: self.grammar.from(place).is_empty().then_some(lookahead),
            })
        });
        let start = Edge { to: (state, duties.collect()), by: state, cost: 0, estimate: 0 };
        let visit = |(state, duties): &(State, Rc<[Obligation]>), edges: &mut Vec<_>| {
            let (kept, work) = self.hand_down(*state, duties);
            if !(0..feet.len()).all(|action| kept.iter().any(|duty| duty.action == action)) {
                return Visit::Expanded(work);
            }
            let Some(symbol) = self.automaton.entry_symbol(*state) else { return Visit::Goal };
            let cost = ranked(self.grammar.cost(&[symbol]), 1);
            let below = self.predecessors[*state].iter().filter(|&&from| takes(from, *state));
            edges.extend(below.map(|&from| Edge {
                to: (from, kept.clone()),
                by: from,
                cost,
                estimate: self.distances[from],
            }));
            Visit::Expanded(work)
        };
        match cheapest(vec![start], steps, visit) {
            Outcome::Found(stack, _) => Reached::By(stack),
            Outcome::Exhausted => Reached::Never,
            Outcome::Spent(_) => Reached::Unknown,
        }
    }

    /// The duties of the state below this one, or in state 0 those that are met; and the work done.
    fn hand_down(&self, state: State, duties: &[Obligation]) -> (Rc<[Obligation]>, usize) {
        let mut open = duties.to_vec();
        let mut kept = Vec::new();
        let mut work = 0;
        let mut seen = FxHashSet::default();
        while let Some(duty @ Obligation { action, place, owed }) = open.pop() {
            let head = self.grammar.head(place);
            work += 1;
            if let Some(position) = place.position.checked_sub(1) {
                kept.push(Obligation { place: Place { position, ..place }, ..duty });
            } else if head == self.grammar.cfg.start() {
                if owed.is_none() {
                    kept.push(duty);
                }
            } else if seen.insert((action, head, owed)) {
                open.extend(self.parents(state, head).filter_map(|place| {
                    let (owed, _) = self.grammar.over(self.grammar.after(place), owed).next()?;
                    Some(Obligation { action, place, owed })
                }));
            }
        }
        kept.sort_unstable();
        kept.dedup_by_key(|duty| (duty.action, duty.place));
        (kept.into(), work)
    }

    /// The spine of the shortest sentence that goes on from a stack by one of some items.
    pub fn complete(
        &self,
        stack: &[State],
        lookahead: Terminal,
        feet: &[Place],
        steps: &mut usize,
    ) -> Option<Spine> {
        type Node = (usize, Nonterminal, Option<Terminal>);
        let grammar = self.grammar;
        let over = |depth: usize, by: Place, rest, owed| {
            grammar.over(rest, owed).map(move |(owed, cost)| {
                let to: Node = (depth + by.position, grammar.head(by), owed);
                Edge { to, by, cost: ranked(cost, 1), estimate: 0 }
            })
        };
        let starts =
            feet.iter().flat_map(|&foot| over(0, foot, grammar.from(foot), Some(lookahead)));
        let found = cheapest(starts.collect(), steps, |&(depth, head, owed), edges| {
            if head == grammar.cfg.start() && owed.is_none() {
                return Visit::Goal;
            }
            let parents = self.parents(stack[depth], head);
            edges.extend(parents.flat_map(|place| over(depth, place, grammar.after(place), owed)));
            Visit::Expanded(0)
        });
        let Outcome::Found(mut above, _) = found else { return None };
        Some(Spine { foot: above.remove(0), above })
    }
}
