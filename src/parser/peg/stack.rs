//! pest's stack. Each state of it has a number and never changes, so backtracking costs nothing, and
//! the number can be part of a key of the memo.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::program::Program;
use super::tree::NodeId;
use crate::grammar::{Nonterminal, Symbol, Terminal};

pub struct Input<'a> {
    pub tokens: &'a [Terminal],
    /// `None` if texts are compared by their tokens.
    pub characters: Option<Vec<char>>,
}

/// The default is the empty stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stack(u32);

/// A text on the stack.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The nonterminal that derives it.
    pub source: Nonterminal,
    /// Its place in the input. `None` for a literal, which is the rule of its source.
    pub range: Option<Range<usize>>,
}

impl Entry {
    pub fn length(&self, program: &Program) -> usize {
        match &self.range {
            Some(range) => range.len(),
            None => program.cfg[program.first_rule(self.source)].body.len(),
        }
    }

    /// Whether the input has this text at a position, where there is room for it.
    pub fn stands_at(&self, program: &Program, input: &Input<'_>, at: usize) -> bool {
        let here = at..at + self.length(program);
        match (self.range.clone(), &input.characters) {
            (Some(range), Some(characters)) => characters[range] == characters[here],
            (Some(range), None) => input.tokens[range] == input.tokens[here],
            (None, _) => {
                let literal = program.cfg[program.first_rule(self.source)].body.iter().copied();
                literal.eq(input.tokens[here].iter().map(|&token| Symbol::T(token)))
            }
        }
    }
}

#[derive(Clone)]
pub struct Top {
    pub entry: Entry,
    /// The tree of the entry's text, if trees are built.
    pub node: NodeId,
    pub below: Stack,
    depth: usize,
}

#[derive(Clone, Default)]
pub struct Stacks {
    tops: Vec<Top>,
    known: FxHashMap<(Stack, Entry), Stack>,
}

impl Stacks {
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn push(&mut self, below: Stack, entry: Entry, node: NodeId) -> Stack {
        let depth = self.depth(below) + 1;
        *self.known.entry((below, entry.clone())).or_insert_with(|| {
            self.tops.push(Top { entry, node, below, depth });
            Stack(self.tops.len() as u32)
        })
    }

    pub fn top(&self, stack: Stack) -> Option<&Top> {
        self.tops.get((stack.0 as usize).checked_sub(1)?)
    }

    pub fn depth(&self, stack: Stack) -> usize {
        self.top(stack).map_or(0, |top| top.depth)
    }

    /// The entries with these indices from the bottom.
    pub fn entries(&self, stack: Stack, indices: &[usize]) -> Vec<Top> {
        let (depth, lowest) = (self.depth(stack), indices.iter().min().copied());
        let downwards = std::iter::successors(self.top(stack), |top| self.top(top.below));
        let downwards: Vec<_> = downwards.take(depth - lowest.unwrap_or(depth)).collect();
        indices.iter().map(|index| downwards[depth - 1 - index].clone()).collect()
    }
}
