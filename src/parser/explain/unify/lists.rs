//! What each of two trees has yet to derive, as shared lists: equal lists have equal ids.

use rustc_hash::FxHashMap;

use crate::base::bits::{self, BitRows};
use crate::base::id::{Id, IdVec, id};
use crate::grammar::{Nonterminal, RuleId, Symbol};
use crate::parser::explain::search::Cost;
use crate::parser::explain::search_grammar::SearchGrammar;

id!(
    /// A list of entries. The default is the empty one.
    List
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry {
    Symbol(Symbol),
    /// Any number of the β of a nonterminal's rules `A → A β`. Putting these off until the first
    /// `A` has been derived keeps left recursion from unfolding without end.
    Tail(Nonterminal),
}

pub struct Lists<'a> {
    grammar: &'a SearchGrammar,
    cells: IdVec<List, (Option<(Entry, List)>, Cost)>,
    firsts: BitRows,
    known: FxHashMap<(Entry, List), List>,
    /// The rules `A → A β` of each nonterminal.
    pub wraps: IdVec<Nonterminal, Vec<RuleId>>,
    tail_firsts: BitRows,
}

impl<'a> Lists<'a> {
    pub fn new(grammar: &'a SearchGrammar) -> Self {
        let cfg = &grammar.cfg;
        let mut wraps = IdVec::filled(Vec::new(), cfg.nonterminal_count());
        let mut tail_firsts = BitRows::new(cfg.nonterminal_count(), cfg.terminal_count());
        for (id, rule) in cfg.rules().filter(|&(id, _)| grammar.is_alive(id)) {
            if rule.body.first() == Some(&Symbol::N(rule.head)) {
                wraps[rule.head].push(id);
                grammar.sets.add_first(&rule.body[1..], tail_firsts.row_mut(rule.head.index()));
            }
        }
        Self {
            grammar,
            cells: IdVec::filled((None, 0), 1),
            firsts: BitRows::new(1, cfg.terminal_count()),
            known: FxHashMap::default(),
            wraps,
            tail_firsts,
        }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn split(&self, list: List) -> Option<(Entry, List)> {
        self.cells[list].0
    }

    /// The tokens in the shortest yield. It is 0 just when the list is nullable.
    pub fn cost(&self, list: List) -> Cost {
        self.cells[list].1
    }

    pub fn first(&self, list: List) -> &[u64] {
        self.firsts.row(list.index())
    }

    fn push(&mut self, entry: Entry, rest: List) -> List {
        *self.known.entry((entry, rest)).or_insert_with(|| {
            let mut first = self.grammar.sets.empty_set();
            let cost = match entry {
                Entry::Symbol(symbol) => {
                    self.grammar.sets.add_first(&[symbol], &mut first);
                    self.grammar.cost(&[symbol])
                }
                Entry::Tail(head) => {
                    bits::union(&mut first, self.tail_firsts.row(head.index()));
                    0
                }
            };
            if cost == 0 {
                bits::union(&mut first, self.firsts.row(rest.index()));
            }
            self.firsts.push(&first);
            self.cells.push((Some((entry, rest)), cost + self.cells[rest].1))
        })
    }

    pub fn prepend(&mut self, symbols: &[Symbol], rest: List) -> List {
        symbols.iter().rev().fold(rest, |rest, &symbol| self.push(Entry::Symbol(symbol), rest))
    }

    /// Gives the list and the number of entries that had to be copied.
    pub fn append(&mut self, list: List, symbols: &[Symbol]) -> (List, usize) {
        let cells = std::iter::successors(self.split(list), |&(_, rest)| self.split(rest));
        let entries: Vec<_> = cells.map(|(entry, _)| entry).collect();
        let end = self.prepend(symbols, List::default());
        (entries.iter().rev().fold(end, |rest, &entry| self.push(entry, rest)), entries.len())
    }

    /// What remains once the first yield of a nonterminal, which stood before `rest`, is derived.
    pub fn after(&mut self, head: Nonterminal, rest: List) -> List {
        if self.wraps[head].is_empty() { rest } else { self.push(Entry::Tail(head), rest) }
    }
}
