//! What the matcher keeps while it runs: its calls, its results and its memo.

use rustc_hash::FxHashMap;

use super::stack::{Stack, Stacks};
use super::tree::{Forest, NodeId};
use crate::grammar::Nonterminal;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub at: usize,
    pub stack: Stack,
}

#[derive(Clone, Copy)]
pub struct Matched {
    pub end: State,
    /// It means nothing unless a tree is built.
    pub node: NodeId,
}

/// A nonterminal that is being matched.
#[derive(Clone)]
pub struct Frame {
    pub head: Nonterminal,
    pub alternative: u32,
    /// How many symbols of the alternative have matched.
    pub dot: u32,
    /// How many frames below it started at the same place.
    pub turns_in_place: u32,
    pub start: State,
    pub first_child: usize,
    pub work_before: usize,
}

/// The buffers of a run.
#[derive(Clone, Default)]
pub struct Memory {
    pub stacks: Stacks,
    pub forest: Forest,
    pub frames: Vec<Frame>,
    pub children: Vec<NodeId>,
    /// A result from inside a lookahead has noted no failures, and is kept apart.
    pub memo: FxHashMap<(Nonterminal, State, bool), Option<Matched>>,
}

impl Memory {
    /// Forgets all but the stacks, before a run over so many tokens.
    pub fn reset(&mut self, tokens: usize) {
        self.frames.clear();
        self.children.clear();
        self.forest = Forest::default();
        self.memo.clear();
        self.memo.shrink_to(4 * tokens);
    }
}
