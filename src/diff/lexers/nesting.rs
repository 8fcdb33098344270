//! Tells how far the product of two lexers has to follow rules that nest.
//!
//! A nested comment has infinitely many states. But once only rules that both lexers have in the
//! same order can still match, both do the same with every further text.

use rustc_hash::FxHashMap;

use super::shapes::{Shape, recursive_rules};
use crate::diff::side::{Both, Side};
use crate::grammar::lexicon::{Lexicon, Mode};
use crate::lexer::{Dfa, State};

/// The states within recursive rules that are followed: to find a text for each rule where all are
/// unchanged, and otherwise to find a difference.
const MOST_UNCHANGED: usize = 40;
const MOST_CHANGED: usize = 600;

/// Where a text leads among the recursive rules, and among the changed ones.
#[derive(Clone, Copy)]
pub struct Alive {
    recursive: Both<State>,
    changed: Both<State>,
}

pub enum Advice {
    Follow,
    /// Both lexers go on alike.
    Unchanged,
    TooDeep,
}

pub struct Nesting {
    /// The rules of the two modes that are the same, in order.
    pub unchanged: Vec<Both<usize>>,
    pub start: Alive,
    recursive: Both<Dfa>,
    changed: Both<Dfa>,
    unchanged_states: usize,
    changed_states: usize,
}

impl Nesting {
    /// `None` if no rule of these modes is recursive.
    pub fn new(
        lexicons: Both<&Lexicon>,
        shapes: &Both<Vec<Shape>>,
        modes: Both<Mode>,
    ) -> Option<Self> {
        let rules = Both::each(|side| {
            let all = &lexicons[side].rules;
            Vec::from_iter((0..all.len()).filter(|&rule| all[rule].mode == modes[side]))
        });
        let recursive = Both::each(|side| {
            let recurses = recursive_rules(lexicons[side]);
            Vec::from_iter(rules[side].iter().copied().filter(|&rule| recurses[rule]))
        });
        if recursive.all(Vec::is_empty) {
            return None;
        }
        let unchanged = common_rules(&rules, shapes);
        let mut recursive = Both::each(|side| automaton_of(lexicons[side], &recursive[side]));
        let mut changed = Both::each(|side| {
            let mut changed = rules[side].clone();
            changed.retain(|rule| unchanged.binary_search_by_key(rule, |it| it[side]).is_err());
            automaton_of(lexicons[side], &changed)
        });
        let start = Alive {
            recursive: Both::each(|side| recursive[side].start(modes[side])),
            changed: Both::each(|side| changed[side].start(modes[side])),
        };
        Some(Self { unchanged, start, recursive, changed, unchanged_states: 0, changed_states: 0 })
    }

    pub fn step(&mut self, from: Alive, letter: char) -> Alive {
        Alive {
            recursive: Both::each(|side| self.recursive[side].step(from.recursive[side], letter)),
            changed: Both::each(|side| self.changed[side].step(from.changed[side], letter)),
        }
    }

    /// To be asked once for each state of the product.
    pub fn advise(&mut self, alive: Alive) -> Advice {
        if alive.recursive.all(|&state| state == State::DEAD) {
            Advice::Follow
        } else if alive.changed.all(|&state| state == State::DEAD) {
            self.unchanged_states += 1;
            if self.unchanged_states > MOST_UNCHANGED { Advice::Unchanged } else { Advice::Follow }
        } else {
            self.changed_states += 1;
            if self.changed_states > MOST_CHANGED { Advice::TooDeep } else { Advice::Follow }
        }
    }
}

fn automaton_of(lexicon: &Lexicon, rules: &[usize]) -> Dfa {
    Dfa::new(&Lexicon {
        rules: rules.iter().map(|&rule| lexicon.rules[rule].clone()).collect(),
        fragments: lexicon.fragments.clone(),
        ..Lexicon::default()
    })
}

/// The longest list of rules that both sides have in one order, by patience sorting.
fn common_rules(rules: &Both<Vec<usize>>, shapes: &Both<Vec<Shape>>) -> Vec<Both<usize>> {
    let mut waiting = FxHashMap::<Shape, Vec<usize>>::default();
    for &new in rules.new.iter().rev() {
        waiting.entry(shapes.new[new]).or_default().push(new);
    }
    // Each pair has the index of the one before it, and each pile is the index of its top.
    let (mut pairs, mut piles) = (Vec::<(Both<usize>, Option<usize>)>::new(), Vec::<usize>::new());
    for &old in &rules.old {
        let Some(new) = waiting.get_mut(&shapes.old[old]).and_then(Vec::pop) else { continue };
        let pile = piles.partition_point(|&top| pairs[top].0[Side::New] < new);
        pairs.push((Both { old, new }, pile.checked_sub(1).map(|left| piles[left])));
        piles.resize(piles.len().max(pile + 1), 0);
        piles[pile] = pairs.len() - 1;
    }
    let chain = std::iter::successors(piles.last().copied(), |&pair| pairs[pair].1);
    let mut common: Vec<_> = chain.map(|pair| pairs[pair].0).collect();
    common.reverse();
    common
}
