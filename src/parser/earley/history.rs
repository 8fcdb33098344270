//! How each item came about, which is all that a tree needs.

use super::dotted::{Code, Dot};
use super::predict::MoveId;
use crate::grammar::Nonterminal;

#[derive(Clone, Copy)]
pub enum Task {
    /// The tree of a nonterminal that an event spans.
    Spanned(Code, u32),
    Empty(Nonterminal),
}

pub const NONE: u32 = u32::MAX;

/// An item passed a symbol that is not empty. Whatever a rule's links leave out is empty.
#[derive(Clone, Copy)]
pub struct Link {
    /// The item's link before this one.
    pub(super) before: u32,
    /// The dot before the symbol.
    pub(super) dot: Dot,
    /// The event that spans the symbol, or [`NONE`] for a scanned token.
    pub(super) event: u32,
    /// The waiting item that passed, where one did: its completion may stand for a whole chain.
    pub(super) waiting: u32,
}

/// A symbol spanned some tokens.
#[derive(Clone, Copy)]
pub struct Event {
    pub(super) over: MoveId,
    /// The last link of the item that completed, or [`NONE`] for a token.
    pub(super) cause: u32,
}

/// What is known of a waiting item.
#[derive(Clone, Copy)]
pub struct Wait {
    pub(super) link: u32,
    /// The move that its completion makes and the waiting item that this ends, if it was jumped.
    pub(super) above: Option<(MoveId, u32)>,
}

#[derive(Clone, Default)]
pub struct History {
    pub(super) links: Vec<Link>,
    pub(super) events: Vec<Event>,
    pub(super) waits: Vec<Wait>,
    pub(super) tasks: Vec<Task>,
}

impl History {
    pub fn clear(&mut self) {
        self.links.clear();
        self.events.clear();
        self.waits.clear();
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub fn link(&mut self, before: u32, dot: Dot, event: u32) -> u32 {
        self.links.push(Link { before, dot, event, waiting: NONE });
        self.links.len() as u32 - 1
    }

    #[inline]
    pub fn pass(&mut self, waiting: u32, dot: Dot, event: u32) -> u32 {
        self.links.push(Link { before: self.waits[waiting as usize].link, dot, event, waiting });
        self.links.len() as u32 - 1
    }

    #[inline]
    pub fn event(&mut self, over: MoveId, cause: u32) -> u32 {
        self.events.push(Event { over, cause });
        self.events.len() as u32 - 1
    }

    #[inline]
    pub fn wait(&mut self, link: u32) {
        self.waits.push(Wait { link, above: None });
    }

    pub fn chain(&mut self, waiting: usize, over: MoveId, above: u32) {
        self.waits[waiting].above = Some((over, above));
    }
}
