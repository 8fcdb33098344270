//! The canonical LR(1) automaton: Knuth, "On the translation of languages from left to right", 1965.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::{Automaton, Successors};
use super::items::{Item, Items};
use crate::base::bits::{self, BitRows};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::{Limit, Limits};
use crate::grammar::{Cfg, Nonterminal, Sets, Symbol, Terminal};
use crate::parser::action::State;

/// An item with the index of its set of lookaheads.
type Entry = (Item, u32);

/// Finds the lookaheads of the items that closure adds, which all rules of a nonterminal share.
pub(super) struct Closer<'a> {
    items: &'a Items,
    /// For each item, FIRST of what follows the symbol after its dot, and whether that is nullable.
    after: BitRows,
    transparent: Vec<bool>,
    /// For each nonterminal, those of its first items that have a nonterminal after the dot.
    corners: Vec<Vec<(Item, Nonterminal)>>,
    lookaheads: BitRows,
    touched: Vec<Nonterminal>,
}

impl<'a> Closer<'a> {
    pub(super) fn new(cfg: &Cfg, sets: &Sets, items: &'a Items) -> Self {
        let mut after = BitRows::new(items.count(), cfg.terminal_count());
        let mut transparent = vec![true; items.count()];
        for at in (0..items.count() - 1).rev() {
            if let (Some(_), Some(following)) =
                (items.next(Item::new(at)), items.next(Item::new(at + 1)))
            {
                let vanishes = sets.add_first(&[following], after.row_mut(at));
                transparent[at] = vanishes && transparent[at + 1];
                if vanishes {
                    after.merge(at, at + 1);
                }
            }
        }
        let corner = |&item: &Item| Some((item, items.next(item)?.nonterminal()?));
        let corners = cfg
            .nonterminals()
            .map(|symbol| items.entries(symbol).iter().filter_map(corner).collect())
            .collect();
        let lookaheads = BitRows::new(cfg.nonterminal_count(), cfg.terminal_count());
        Self { items, after, transparent, corners, lookaheads, touched: Vec::new() }
    }

    pub(super) fn close<'k>(&mut self, kernel: impl Iterator<Item = (Item, &'k [u64])>) {
        for symbol in self.touched.drain(..) {
            self.lookaheads.row_mut(symbol.index()).fill(0);
        }
        for (item, lookahead) in kernel {
            if let Some(Symbol::N(next)) = self.items.next(item) {
                let row = self.lookaheads.row_mut(next.index());
                let inherited = self.transparent[item.index()] && bits::union(row, lookahead);
                if bits::union(row, self.after.row(item.index())) || inherited {
                    self.touched.push(next);
                }
            }
        }
        let mut at = 0;
        while let Some(&head) = self.touched.get(at) {
            for &(item, next) in &self.corners[head.index()] {
                let inherited = self.transparent[item.index()]
                    && self.lookaheads.merge(next.index(), head.index());
                if bits::union(self.lookaheads.row_mut(next.index()), self.after.row(item.index()))
                    || inherited
                {
                    self.touched.push(next);
                }
            }
            at += 1;
        }
    }

    /// The lookaheads of a nonterminal's items in the last closure.
    pub(super) fn lookaheads(&self, nonterminal: Nonterminal) -> &[u64] {
        self.lookaheads.row(nonterminal.index())
    }
}

pub(super) struct Canonical {
    pub(super) automaton: Automaton,
    /// One row for each completed item.
    pub(super) lookaheads: BitRows,
    /// One row for each kernel item.
    pub(super) kernel_lookaheads: BitRows,
}

pub(super) fn build(
    cfg: &Cfg,
    sets: &Sets,
    items: Arc<Items>,
    limits: &Limits,
) -> Result<Canonical, Diagnostic> {
    let limits = Limits { states: limits.lr1_states, ..*limits };
    let mut closer = Closer::new(cfg, sets, &items);
    let mut end = sets.empty_set();
    bits::insert(&mut end, Terminal::END.index());
    let mut interned: IndexSet<Box<[u64]>, FxBuildHasher> = IndexSet::from_iter([end.into()]);
    let mut automaton = Automaton::empty(items.clone());
    automaton.add_state(items.start().iter().copied(), None);
    let mut kernel_sets = vec![0u32; items.start().len()];
    let mut lookaheads = BitRows::new(0, cfg.terminal_count());
    let mut known: FxHashMap<Box<[Entry]>, State> = FxHashMap::default();
    let mut successors = Successors::<Entry>::new(items.symbol_count());
    let mut added = vec![false; cfg.nonterminal_count()];
    let mut closure = Vec::<Entry>::new();
    let mut key = Vec::new();
    let mut state = State(0);
    let mut work = 0;
    while state.index() < automaton.state_count() {
        closure.clear();
        closure.extend(
            automaton
                .kernels
                .range(state)
                .map(|at| (automaton.kernels.values[at], kernel_sets[at])),
        );
        closer.close(closure.iter().map(|&(item, set)| (item, &*interned[set as usize])));
        let mut at = 0;
        while let Some(&(item, _)) = closure.get(at) {
            // An item needs a lookahead, and gets none where only useless symbols follow.
            if let Some(Symbol::N(next)) = items.next(item)
                && !added[next.index()]
                && closer.lookaheads(next).iter().any(|&word| word != 0)
            {
                added[next.index()] = true;
                let row = closer.lookaheads(next);
                let set = interned
                    .get_index_of(row)
                    .unwrap_or_else(|| interned.insert_full(row.into()).0);
                closure.extend(items.entries(next).iter().map(|&item| (item, set as u32)));
            }
            at += 1;
        }
        for symbol in closer.touched.iter() {
            added[symbol.index()] = false;
        }
        work += closure.len();
        limits.allow(
            Limit::States,
            automaton.state_count().max(work / 500),
            "the LR(1) automaton",
        )?;
        key.clear();
        for &(item, set) in &closure {
            match items.next(item) {
                Some(symbol) => successors.add(items.code(symbol), (item.advanced(), set)),
                None => key.push((item, set)),
            }
        }
        key.sort_unstable();
        for &(item, set) in &key {
            automaton.completed.values.push(item);
            lookaheads.push(&interned[set as usize]);
        }
        for &code in &successors.order {
            let kernel = &successors.groups[code];
            key.clone_from(kernel);
            key.sort_unstable();
            successors.targets[code] = known.get(&key[..]).copied().unwrap_or_else(|| {
                kernel_sets.extend(kernel.iter().map(|&(_, set)| set));
                let new = automaton.add_state(
                    kernel.iter().map(|&(item, _)| item),
                    Some((state, items.symbol(code))),
                );
                known.insert(key[..].into(), new);
                new
            });
        }
        successors.finish_state(&mut automaton);
        state.0 += 1;
    }
    let mut kernel_lookaheads = BitRows::new(0, cfg.terminal_count());
    for &set in kernel_sets.iter() {
        kernel_lookaheads.push(&interned[set as usize]);
    }
    Ok(Canonical { automaton, lookaheads, kernel_lookaheads })
}
