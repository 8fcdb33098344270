//! Nullable, FIRST, FOLLOW and PREDICT.

use super::cfg::Cfg;
use super::symbols::{Nonterminal, RuleId, Symbol, Terminal};
use crate::base::bits::{self, BitRows};
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};

/// The sets of a grammar. Each is a bit set of terminals: read it with [`terminals_in`].
#[derive(Clone, Debug)]
pub struct Sets {
    nullable: IdVec<Nonterminal, bool>,
    first: BitRows,
    follow: BitRows,
    terminals: usize,
}

/// The members of a set of terminals, `$` last.
pub fn terminals_in(set: &[u64]) -> impl Iterator<Item = Terminal> + '_ {
    let end = bits::contains(set, Terminal::END.index()).then_some(Terminal::END);
    bits::ones(set).map(Terminal::new).filter(|&terminal| terminal != Terminal::END).chain(end)
}

impl Sets {
    pub fn new(cfg: &Cfg) -> Self {
        let terminals = cfg.terminal_count();
        let rows = || BitRows::new(cfg.nonterminal_count(), terminals);
        let mut sets = Self { nullable: cfg.nullable(), first: rows(), follow: rows(), terminals };
        sets.find_first(cfg);
        sets.find_follow(cfg);
        if cfg.is_augmented() && std::mem::take(&mut sets.nullable[cfg.start()]) {
            bits::insert(sets.first.row_mut(cfg.start().index()), Terminal::END.index());
        }
        sets
    }

    fn find_first(&mut self, cfg: &Cfg) {
        for (_, rule) in cfg.rules() {
            if let Some(Symbol::T(first)) = rule.body.iter().find(|&&symbol| !self.vanishes(symbol))
            {
                bits::insert(self.first.row_mut(rule.head.index()), first.index());
            }
        }
        cfg.left_corner_graph(&self.nullable).propagate(&mut self.first);
    }

    fn find_follow(&mut self, cfg: &Cfg) {
        bits::insert(self.follow.row_mut(cfg.start().index()), Terminal::END.index());
        let mut inherits = Vec::new();
        let mut after = self.empty_set();
        for (_, rule) in cfg.rules().filter(|(_, rule)| rule.nonterminals().next().is_some()) {
            after.fill(0);
            let mut last = true;
            for &symbol in rule.body.iter().rev() {
                if let Symbol::N(used) = symbol {
                    bits::union(self.follow.row_mut(used.index()), &after);
                    if last {
                        inherits.push((used.0, rule.head.0));
                    }
                }
                if !self.vanishes(symbol) {
                    after.fill(0);
                    last = false;
                }
                self.add_first(&[symbol], &mut after);
            }
        }
        Graph::new(cfg.nonterminal_count(), &inherits).propagate(&mut self.follow);
    }

    pub fn empty_set(&self) -> Vec<u64> {
        vec![0; bits::words_for(self.terminals)]
    }

    pub fn is_nullable(&self, nonterminal: Nonterminal) -> bool {
        self.nullable[nonterminal]
    }

    pub fn vanishes(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|symbol| self.nullable[symbol])
    }

    /// FIRST, without ε.
    pub fn first(&self, nonterminal: Nonterminal) -> &[u64] {
        self.first.row(nonterminal.index())
    }

    pub fn follow(&self, nonterminal: Nonterminal) -> &[u64] {
        self.follow.row(nonterminal.index())
    }

    /// Adds FIRST of a string of symbols to `set`, and tells whether the string is nullable.
    pub fn add_first(&self, symbols: &[Symbol], set: &mut [u64]) -> bool {
        symbols.iter().all(|&symbol| {
            match symbol {
                Symbol::T(terminal) => bits::insert(set, terminal.index()),
                Symbol::N(nonterminal) => _ = bits::union(set, self.first(nonterminal)),
            }
            self.vanishes(symbol)
        })
    }

    /// The lookaheads on which an LL(1) parser may choose a rule.
    pub fn predict(&self, cfg: &Cfg, rule: RuleId) -> Vec<u64> {
        let mut set = self.empty_set();
        if self.add_first(&cfg[rule].body, &mut set) {
            bits::union(&mut set, self.follow(cfg[rule].head));
        }
        set
    }
}
