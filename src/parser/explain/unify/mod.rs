//! One sentence with two trees that part at a given conflict.
//!
//! Two trees grow outward from the conflict, as in Isradisaikul and Myers, "Finding Counterexamples
//! from Parsing Conflicts", 2015. To the left they must have the same symbols, since they share the
//! parser's stack, and to the right they must derive the same tokens. Here the search is A* on the
//! length of the sentence, and the stack is a set of states, so it never branches on a predecessor.
//! Every pair of trees can be reached, so what is found first is shortest, and a search that ends
//! empty-handed is a proof.

mod lists;
mod moves;
mod stacks;
mod unifier;

use std::collections::VecDeque;

pub use stacks::Guide;
pub use unifier::{Seed, Unifier};

use super::paths::Paths;
use super::search::{Outcome, cheapest, major};
use super::search_grammar::Spine;
use crate::grammar::{Derivation, Place, Symbol};
use lists::Lists;
use moves::{Move, Pair, Which};
use stacks::Stacks;
use unifier::Style;

/// Lists are kept from one search to the next, until there are this many.
const MOST_LISTS: usize = 200_000;

/// The seeds alone must not use the steps up. A search that is given this many proves nothing.
pub fn most_seeds(steps: usize) -> usize {
    steps / 16 + 1
}

pub struct Unified {
    pub trees: Option<[Derivation; 2]>,
    /// No shorter sentence has two such trees. `None` if no sentence of any length has.
    pub least: Option<usize>,
}

impl<'a> Unifier<'a> {
    pub fn new(paths: &'a Paths<'a>, one_spine: bool) -> Self {
        let (lists, stacks) = (Lists::new(paths.grammar), Stacks::new(paths, None));
        let heights = paths.grammar.heights();
        Self { paths, lists, stacks, heights, one_spine, style: Style::Exact, work: 0 }
    }

    /// Spends half of the steps on the exact search. If that does not end, it tries the stacks made
    /// of the guide's states, and then a hasty search.
    pub fn unify(
        &mut self,
        seeds: impl Iterator<Item = Seed>,
        guide: &Guide,
        steps: &mut usize,
    ) -> Unified {
        let most = most_seeds(*steps);
        let seeds = &seeds.take(most).collect::<Vec<_>>();
        let is_sound = seeds.len() < most && !self.paths.grammar.has_inner_end;
        let (trees, least) = match self.search(seeds, Style::Exact, steps, 2) {
            Outcome::Found(moves, goal) => {
                let trees = self.trees(seeds, &moves, &goal);
                let tokens = trees.as_ref().map(|trees| trees[0].tokens(&self.paths.grammar.cfg));
                (trees, Some(tokens.map_or(0, |tokens| tokens.len())))
            }
            Outcome::Exhausted => (None, None),
            Outcome::Spent(bound) => {
                let trees =
                    self.guided(seeds, guide, steps).or_else(|| self.hasty(seeds, steps, 1));
                // The bound counts the `$`.
                (trees, Some(major(bound).saturating_sub(1) as usize))
            }
        };
        Unified { trees, least: if is_sound { least } else { Some(0) } }
    }

    fn guided(
        &mut self,
        seeds: &[Seed],
        guide: &Guide,
        steps: &mut usize,
    ) -> Option<[Derivation; 2]> {
        if guide.is_empty() {
            return None;
        }
        let all = std::mem::replace(&mut self.stacks, Stacks::new(self.paths, Some(guide.clone())));
        let trees = self.hasty(seeds, steps, 2);
        self.stacks = all;
        trees
    }

    fn hasty(&mut self, seeds: &[Seed], steps: &mut usize, part: usize) -> Option<[Derivation; 2]> {
        let Outcome::Found(moves, goal) = self.search(seeds, Style::Hasty, steps, part) else {
            return None;
        };
        self.trees(seeds, &moves, &goal)
    }

    /// Takes at most one of so many parts of the steps.
    fn search(
        &mut self,
        seeds: &[Seed],
        style: Style,
        steps: &mut usize,
        part: usize,
    ) -> Outcome<Pair, Move> {
        if self.lists.len() > MOST_LISTS {
            self.lists = Lists::new(self.paths.grammar);
        }
        self.style = style;
        let starts = seeds.iter().enumerate().filter_map(|(at, seed)| self.sow(at, seed)).collect();
        let mut share = *steps / part;
        *steps -= share;
        let outcome = cheapest(starts, &mut share, |pair, edges| self.visit(pair, edges));
        *steps += share;
        outcome
    }

    /// Plays the moves again, this time keeping the rules.
    fn trees(&mut self, seeds: &[Seed], moves: &[Move], goal: &Pair) -> Option<[Derivation; 2]> {
        let [Move::Sow(seed), moves @ ..] = moves else { return None };
        let (set, root) = goal.root();
        let (_, state) = self.stacks.around(set, root)?;
        let up = self.paths.way_up(state, root).map(|place| Move::Climb(Which::Both, place));
        let moves: Vec<_> = moves.iter().copied().chain(up).collect();
        let [first, second] = [0, 1].map(|side| self.tree(side, seeds[*seed].feet[side], &moves));
        Some([first?, second?])
    }

    fn tree(&self, side: usize, foot: Place, moves: &[Move]) -> Option<Derivation> {
        /// A symbol to derive, or a tail with the index of the subtree that it may wrap.
        enum Open {
            Symbol(Symbol),
            Tail(usize),
        }
        let grammar = self.paths.grammar;
        let opened = |symbols: &'a [Symbol]| symbols.iter().map(|&symbol| Open::Symbol(symbol));
        let (mut spine, mut right) = (Spine { foot, above: Vec::new() }, Derivation::default());
        let mut open: VecDeque<_> = opened(grammar.from(foot)).collect();
        for &step in moves.iter().chain([&Move::Flush(Which::Both)]).filter(|step| step.moves(side))
        {
            let mut body: &[Symbol] = &[];
            match step {
                Move::Sow(_) => {}
                Move::Climb(_, place) => {
                    spine.above.push(place);
                    open.extend(opened(grammar.after(place)));
                }
                Move::Flush(_) => open.drain(..).try_for_each(|entry| match entry {
                    Open::Symbol(symbol) => grammar.fill(&[symbol], &mut right),
                    Open::Tail(_) => Some(()),
                })?,
                Move::Drop(_) => _ = open.pop_front(),
                Move::Wrap(_, rule) => {
                    let &Open::Tail(at) = open.front()? else { return None };
                    right.insert(at, rule);
                    body = &grammar.cfg[rule].body[1..];
                }
                Move::Expand(..) | Move::Cancel => {
                    let Open::Symbol(Symbol::N(head)) = open.pop_front()? else { return None };
                    if !self.lists.wraps[head].is_empty() {
                        open.push_front(Open::Tail(right.len()));
                    }
                    if let Move::Expand(_, rule) = step {
                        right.push(rule);
                        body = &grammar.cfg[rule].body;
                    } else {
                        grammar.fill(&[Symbol::N(head)], &mut right)?;
                    }
                }
            }
            for entry in opened(body).rev() {
                open.push_front(entry);
            }
        }
        grammar.tree(&spine, &right)
    }
}
