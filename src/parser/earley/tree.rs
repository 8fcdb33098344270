//! The tree that follows from the history of a chart's items.
//!
//! Only the first way to each item is kept. That always rests on earlier ones, so even a cyclic
//! grammar gives a finite tree.

use super::chart::Chart;
use super::dotted::{COMPLETE, Code, Dotted};
use super::history::{Event, Link, NONE, Task};
use crate::grammar::{Derivation, Symbol};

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
