//! Sets of items with their lookaheads: closure, goto, and the difference between two.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Symbol, Terminal, terminals_in};
use crate::key::claim::grammar::symbols::Grammar;
use crate::parser::lr::{Item, Items};

/// An item without lookaheads is an LR(0) item.
pub type Set = BTreeMap<Item, BTreeSet<Terminal>>;

pub struct Algebra<'a> {
    pub grammar: &'a Grammar,
    pub items: &'a Items,
}

impl Algebra<'_> {
    /// A set in which rules that are written twice count once.
    pub fn collect(
        &self,
        items: impl IntoIterator<Item = (Item, impl IntoIterator<Item = Terminal>)>,
    ) -> Set {
        let mut set = Set::new();
        for (item, lookaheads) in items {
            let rule = self.items.rule(item).map(|rule| self.grammar.first_like(rule));
            set.entry(self.items.item(rule, self.items.dot(item))).or_default().extend(lookaheads);
        }
        set
    }

    pub fn closure(&self, kernel: &Set) -> Set {
        let (cfg, sets) = (self.grammar.cfg(), self.grammar.tables.sets());
        let looks_ahead = kernel.values().any(|lookaheads| !lookaheads.is_empty());
        let (mut set, mut pending) = (kernel.clone(), Vec::from_iter(kernel.keys().copied()));
        while let Some(item) = pending.pop() {
            let Some(Symbol::N(next)) = self.items.next(item) else { continue };
            let mut first = sets.empty_set();
            let vanishes =
                sets.add_first(&self.items.rest(item).skip(1).collect::<Vec<_>>(), &mut first);
            let ends = cfg.is_augmented()
                && self.items.rule(item).is_some_and(|rule| cfg[rule].head == cfg.start());
            let own = if ends { BTreeSet::from([Terminal::END]) } else { set[&item].clone() };
            let more: Vec<_> = terminals_in(&first)
                .chain(own.into_iter().filter(|_| vanishes))
                .filter(|_| looks_ahead)
                .collect();
            for &rule in cfg.alternatives(next).iter().filter(|_| !looks_ahead || !more.is_empty())
            {
                let added = self.items.item(Some(self.grammar.first_like(rule)), 0);
                let before = set.get(&added).map(BTreeSet::len);
                set.entry(added).or_default().extend(&more);
                pending.extend((before != Some(set[&added].len())).then_some(added));
            }
        }
        set
    }

    pub fn goto(&self, from: &Set, symbol: Symbol) -> Set {
        let moved = from.iter().filter(|&(&item, _)| self.items.next(item) == Some(symbol));
        self.closure(
            &moved.map(|(item, lookaheads)| (item.advanced(), lookaheads.clone())).collect(),
        )
    }

    /// Whether closure adds this item to other sets.
    pub fn is_added(&self, item: Item) -> bool {
        let cfg = self.grammar.cfg();
        let is_start = self.items.rule(item).is_none_or(|rule| {
            cfg[rule].head == cfg.start() && self.grammar.is_augmented_in_effect()
        });
        self.items.dot(item) == 0 && !is_start
    }

    /// The items in which a written set differs from a right one.
    pub fn difference(&self, written: &Set, right: &Set, kernels_only: bool) -> Vec<Item> {
        let extra = written.iter().filter(|(item, own)| {
            right.get(item).is_none_or(|right| !own.is_empty() && own != &right)
        });
        // The added start rule may go unsaid.
        let is_optional =
            |item: Item| (kernels_only && self.is_added(item)) || self.items.rule(item).is_none();
        let missing = right.keys().filter(|item| {
            !written.contains_key(item) && (written.is_empty() || !is_optional(**item))
        });
        extra.map(|(item, _)| item).chain(missing).copied().collect()
    }

    pub fn show(&self, item: Item, lookaheads: &BTreeSet<Terminal>) -> String {
        let (cfg, shown) = (self.grammar.cfg(), self.items.show(self.grammar.cfg(), item));
        let labels: Vec<_> = lookaheads.iter().map(|&token| cfg[token].label.as_str()).collect();
        if labels.is_empty() { shown } else { format!("[{shown}, {}]", labels.join("/")) }
    }
}
