//! The state of a search for two trees, and the places at which it starts.

use super::lists::Lists;
use super::stacks::Stacks;
use crate::base::id::IdVec;
use crate::grammar::{Nonterminal, Place, Terminal};
use crate::parser::explain::paths::Paths;
use crate::parser::lr::State;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Exact,
    /// Derives a nonterminal that both trees have next in its smallest way only, and prefers few
    /// moves to few tokens. It reaches further, and proves nothing.
    Hasty,
}

/// Two items that compete.
pub struct Seed {
    /// The states in which they do.
    pub states: Vec<State>,
    pub lookahead: Terminal,
    pub feet: [Place; 2],
}

pub struct Unifier<'a> {
    pub(super) paths: &'a Paths<'a>,
    pub(super) lists: Lists<'a>,
    pub(super) stacks: Stacks<'a>,
    pub(super) heights: IdVec<Nonterminal, usize>,
    /// Both trees have one spine, as they do where a predictive parser chooses between them.
    pub(super) one_spine: bool,
    pub(super) style: Style,
    /// Steps taken that gave no edge.
    pub(super) work: usize,
}
