//! Keeps the two lexers' stacks of modes finite in number.
//!
//! Only the top of the stacks is kept. What was cut off is remembered by the modes that lay on it,
//! and every such pair may come back when they are popped. That is more than can happen.

use rustc_hash::FxHashMap;

use crate::diff::side::{Both, Side};
use crate::grammar::lexicon::{Lexicon, Mode, ModeChange};

/// One stack may be so much higher than the other.
const MOST_LEAD: usize = 2;

pub type Stack = Vec<Option<Mode>>;
type Level = Both<Option<Mode>>;

/// `T` is what goes along with a pair of stacks.
pub struct Stacks<T> {
    /// Enough for any one rule's pops.
    depth: usize,
    below: FxHashMap<Level, Vec<Level>>,
    /// The stacks that are too low, by their lowest level.
    waiting: FxHashMap<Level, Vec<(Both<Stack>, T)>>,
    /// False once a pair was left out because one stack outgrew the other.
    pub is_complete: bool,
}

impl<T: Clone> Stacks<T> {
    pub fn new(lexicons: Both<&Lexicon>) -> Self {
        let rules = lexicons.old.rules.iter().chain(&lexicons.new.rules);
        let pops =
            rules.map(|rule| rule.changes.iter().filter(|&&it| it == ModeChange::Pop).count());
        let (below, waiting) = Default::default();
        Self { depth: 1 + pops.max().unwrap_or(0).max(1), below, waiting, is_complete: true }
    }

    /// The stacks of the right depth that these stand for, and earlier ones that have become so.
    pub fn bound(&mut self, mut stacks: Both<Stack>, value: T) -> Vec<(Both<Stack>, T)> {
        if stacks.old.len().abs_diff(stacks.new.len()) > MOST_LEAD {
            self.is_complete = false;
            return Vec::new();
        }
        let mut pending = Vec::new();
        while stacks.all(|stack| stack.len() > self.depth) {
            let under = Both::each(|side| stacks[side].remove(0));
            let known = self.below.entry(lowest(&stacks)).or_default();
            if !known.contains(&under) {
                known.push(under);
                for (low, value) in self.waiting.get(&lowest(&stacks)).into_iter().flatten() {
                    pending.push((on_top_of(under, low), value.clone()));
                }
            }
        }
        pending.push((stacks, value));
        let mut bounded = Vec::new();
        while let Some((stacks, value)) = pending.pop() {
            let level = lowest(&stacks);
            if level.old.is_none() || stacks.all(|stack| stack.len() >= self.depth) {
                bounded.push((stacks, value));
                continue;
            }
            for &under in self.below.get(&level).into_iter().flatten() {
                pending.push((on_top_of(under, &stacks), value.clone()));
            }
            self.waiting.entry(level).or_default().push((stacks, value));
        }
        bounded
    }
}

fn lowest(stacks: &Both<Stack>) -> Level {
    Both::each(|side: Side| stacks[side][0])
}

fn on_top_of(under: Level, stacks: &Both<Stack>) -> Both<Stack> {
    Both::each(|side| [&[under[side]], &stacks[side][..]].concat())
}
