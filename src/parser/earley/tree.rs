//! How each item came about, and the tree that follows from that.
//!
//! Only the first way to each item is kept. That always rests on earlier ones, so even a cyclic
//! grammar gives a finite tree.

use super::chart::Chart;
use super::dotted::{COMPLETE, Code, Dot, Dotted};
use super::predict::MoveId;
use crate::grammar::{Derivation, Nonterminal, Symbol};

pub const NONE: u32 = u32::MAX;

/// An item passed a symbol that is not empty. Whatever a rule's links leave out is empty.
#[derive(Clone, Copy)]
struct Link {
    /// The item's link before this one.
    before: u32,
    /// The dot before the symbol.
    dot: Dot,
    /// The event that spans the symbol, or [`NONE`] for a scanned token.
    event: u32,
    /// The waiting item that passed, where one did: its completion may stand for a whole chain.
    waiting: u32,
}

/// A symbol spanned some tokens.
#[derive(Clone, Copy)]
struct Event {
    over: MoveId,
    /// The last link of the item that completed, or [`NONE`] for a token.
    cause: u32,
}

/// What is known of a waiting item.
#[derive(Clone, Copy)]
struct Wait {
    link: u32,
    /// The move that its completion makes and the waiting item that this ends, if it was jumped.
    above: Option<(MoveId, u32)>,
}

#[derive(Clone, Default)]
pub struct History {
    links: Vec<Link>,
    events: Vec<Event>,
    waits: Vec<Wait>,
    tasks: Vec<Task>,
}

#[derive(Clone, Copy)]
enum Task {
    /// The tree of a nonterminal that an event spans.
    Spanned(Code, u32),
    Empty(Nonterminal),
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

impl Chart {
    /// Writes the tree of an accepted input. False if it would have more than `most` rules.
    pub fn build_tree(&mut self, rules: &Dotted, most: usize, out: &mut Derivation) -> bool {
        let (cfg, mut tasks) = (&*rules.cfg, std::mem::take(&mut self.history.tasks));
        tasks.clear();
        tasks.push(match self.goal().and_then(|link| self.history.links.get(link as usize)) {
            Some(link) => Task::Spanned(rules.terminals + cfg.start().0, link.event),
            None => Task::Empty(cfg.start()),
        });
        while let Some(task) = tasks.pop().filter(|_| out.len() <= most) {
            let mut link = match task {
                Task::Empty(symbol) => {
                    let rule = rules.smallest.rule(symbol);
                    out.push(rule);
                    tasks.extend(cfg[rule].nonterminals().rev().map(Task::Empty));
                    continue;
                }
                Task::Spanned(symbol, event) => self.last_link(symbol, event),
            };
            let rule = rules.places[link.dot as usize].0;
            out.push(rule);
            let mut passed = Some(rules.places[link.dot as usize].1 as usize);
            for (position, &symbol) in cfg[rule].body.iter().enumerate().rev() {
                let event = (passed == Some(position)).then_some(link.event);
                if let Symbol::N(child) = symbol {
                    tasks.push(event.map_or(Task::Empty(child), |event| {
                        Task::Spanned(rules.terminals + child.0, event)
                    }));
                }
                if event.is_some() {
                    let before = self.history.links.get(link.before as usize);
                    passed = before.map(|before| rules.places[before.dot as usize].1 as usize);
                    link = *before.unwrap_or(&link);
                }
            }
        }
        self.history.tasks = tasks;
        out.len() <= most
    }

    /// The last link of the item that completed a nonterminal which an event spans.
    fn last_link(&mut self, symbol: Code, event: u32) -> Link {
        let Event { over, cause } = self.history.events[event as usize];
        let how = self.predictions.how_spanned(&self.predictions.moves[over as usize], symbol);
        if let Some(dot) = how.filter(|&dot| dot != COMPLETE) {
            return Link { before: NONE, dot, event, waiting: NONE };
        }
        // Put back the completions that were jumped, from the bottom of the chain to its top.
        let mut link = self.history.links[cause as usize];
        while let Some((over, above)) =
            self.history.waits.get(link.waiting as usize).and_then(|wait| wait.above)
        {
            let below = self.history.link(link.before, link.dot, link.event);
            let event = self.history.event(over, below);
            let before = self.history.waits[above as usize].link;
            link = Link { before, dot: self.waiting[above as usize].dot, event, waiting: above };
        }
        link
    }
}
