//! The LR(0) items of a grammar, closure and goto.

use crate::base::id::{Id, IdVec, id};
use crate::grammar::{Cfg, Nonterminal, RuleId, Symbol, Terminal};

id!(
    /// A rule with a dot in it. The item after it has the dot one symbol further.
    Item
);

impl Item {
    #[inline]
    pub fn advanced(self) -> Self {
        Self(self.0 + 1)
    }
}

/// Every item of a grammar, and of the rule `S' → S` that augments it where its author did not.
#[derive(Clone, Debug)]
pub struct Items {
    next: IdVec<Item, Option<Symbol>>,
    rules: IdVec<Item, Option<RuleId>>,
    firsts: IdVec<RuleId, Item>,
    /// For each nonterminal, the first item of each of its rules.
    entries: IdVec<Nonterminal, Vec<Item>>,
    start: Vec<Item>,
    terminals: usize,
}

impl Items {
    pub fn new(cfg: &Cfg) -> Self {
        let mut next: IdVec<Item, _> = [Some(Symbol::N(cfg.start())), None].into_iter().collect();
        let mut rules: IdVec<Item, _> = IdVec::filled(None, 2);
        let mut firsts = IdVec::default();
        for (id, rule) in cfg.rules() {
            firsts.push(Item::new(next.len()));
            for symbol in rule.body.iter().copied().map(Some).chain([None]) {
                next.push(symbol);
                rules.push(Some(id));
            }
        }
        let entry = |symbol| cfg.alternatives(symbol).iter().map(|&rule| firsts[rule]).collect();
        let entries: IdVec<Nonterminal, Vec<Item>> = cfg.nonterminals().map(entry).collect();
        let start = if cfg.is_augmented() { entries[cfg.start()].clone() } else { vec![Item(0)] };
        Self { next, rules, firsts, entries, start, terminals: cfg.terminal_count() }
    }

    pub fn count(&self) -> usize {
        self.next.len()
    }

    /// The kernel of state 0.
    pub fn start(&self) -> &[Item] {
        &self.start
    }

    /// The symbol after the dot.
    #[inline]
    pub fn next(&self, item: Item) -> Option<Symbol> {
        self.next[item]
    }

    /// `None` for the added rule `S' → S`.
    #[inline]
    pub fn rule(&self, item: Item) -> Option<RuleId> {
        self.rules[item]
    }

    /// The number of symbols before the dot.
    pub fn dot(&self, item: Item) -> usize {
        item.index() - self.rule(item).map_or(0, |rule| self.firsts[rule].index())
    }

    #[cfg(feature = "cli")]
    pub fn item(&self, rule: Option<RuleId>, dot: usize) -> Item {
        Item::new(rule.map_or(0, |rule| self.firsts[rule].index()) + dot)
    }

    /// The symbols after the dot.
    pub fn rest(&self, item: Item) -> impl Iterator<Item = Symbol> + '_ {
        (item.index()..).map_while(|at| self.next[Item::new(at)])
    }

    #[inline]
    pub(super) fn entries(&self, nonterminal: Nonterminal) -> &[Item] {
        &self.entries[nonterminal]
    }

    /// One number for each symbol: the terminals, then the nonterminals.
    #[inline]
    pub(super) fn code(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::T(terminal) => terminal.index(),
            Symbol::N(nonterminal) => self.terminals + nonterminal.index(),
        }
    }

    #[inline]
    pub(super) fn symbol(&self, code: usize) -> Symbol {
        match code.checked_sub(self.terminals) {
            Some(index) => Symbol::N(Nonterminal::new(index)),
            None => Symbol::T(Terminal::new(code)),
        }
    }

    pub(super) fn terminal_count(&self) -> usize {
        self.terminals
    }

    pub(super) fn symbol_count(&self) -> usize {
        self.terminals + self.entries.len()
    }

    /// The kernel, then what closure adds, in the order in which it is worked by hand.
    pub fn closure(&self, kernel: &[Item]) -> Vec<Item> {
        let mut items = kernel.to_vec();
        self.close(&mut items, &mut vec![false; self.entries.len()]);
        let mut seen = rustc_hash::FxHashSet::default();
        items.retain(|&item| seen.insert(item));
        items
    }

    /// Extends a kernel to its closure. `added` is all false, before and after.
    #[inline]
    pub(super) fn close(&self, items: &mut Vec<Item>, added: &mut [bool]) {
        let (mut at, mut touched) = (0, Vec::new());
        while let Some(&item) = items.get(at) {
            if let Some(Symbol::N(next)) = self.next[item]
                && !std::mem::replace(&mut added[next.index()], true)
            {
                touched.push(next);
                items.extend_from_slice(&self.entries[next]);
            }
            at += 1;
        }
        for symbol in touched {
            added[symbol.index()] = false;
        }
    }

    /// `A → b • C`.
    pub fn show(&self, cfg: &Cfg, item: Item) -> String {
        let (head, mut body): (String, Vec<&str>) = match self.rule(item) {
            Some(rule) => (
                cfg[cfg[rule].head].label.clone(),
                cfg.written_body(rule).map(|s| cfg.label(s)).collect(),
            ),
            None => (Self::added_start(cfg), vec![&cfg[cfg.start()].label]),
        };
        body.insert(self.dot(item), "•");
        format!("{head} → {}", body.join(" "))
    }

    /// A free name for the head of the added rule.
    pub fn added_start(cfg: &Cfg) -> String {
        let mut name = format!("{}'", cfg[cfg.start()].label);
        while cfg.nonterminals().any(|symbol| cfg[symbol].label == name) {
            name.push('\'');
        }
        name
    }
}
