//! The least k for which a grammar is LL(k): the full test of Aho and Ullman, "The Theory of
//! Parsing, Translation, and Compiling", 5.1, in which each use of a nonterminal has its own follow set.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::kind::Kind;
use super::tables::Tables;
use crate::base::id::IdVec;
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal};

/// The most lookahead that is tried.
pub const MOST_LOOKAHEAD: usize = 3;
/// The strings that may be joined for one k.
const MOST_STEPS: usize = 3_000_000;

/// How much lookahead a top-down parser needs for a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lookahead {
    /// The grammar is LL(k) for this k, from 1 to 3, and for no smaller one above 0.
    Least(usize),
    /// The grammar is not LL(3).
    MoreThanThree,
    /// A limit was reached, or the grammar is pest's.
    Unknown,
}

/// A string of up to [`MOST_LOOKAHEAD`] terminals, and its length.
type Prefix = ([Terminal; MOST_LOOKAHEAD], usize);
type Prefixes = BTreeSet<Prefix>;

const EMPTY: Prefix = ([Terminal::END; MOST_LOOKAHEAD], 0);

impl Tables {
    pub fn least_lookahead(&self) -> Lookahead {
        if self.cfg().peg().is_some() {
            return Lookahead::Unknown;
        }
        if self.class(Kind::Ll1) == Some(true) {
            return Lookahead::Least(1);
        }
        // Useless rules predict nothing, and only useful left recursion rules every k out.
        if !self.language().left_recursive().is_empty() {
            return Lookahead::MoreThanThree;
        }
        for k in 2..=MOST_LOOKAHEAD {
            match Test::new(self.language(), k).and_then(Test::passes) {
                Some(true) if self.class(Kind::Ll1).is_some() => return Lookahead::Least(k),
                Some(false) => {}
                _ => return Lookahead::Unknown,
            }
        }
        Lookahead::MoreThanThree
    }
}

struct Test<'a> {
    cfg: &'a Cfg,
    k: usize,
    first: IdVec<Nonterminal, Prefixes>,
    steps: usize,
}

impl<'a> Test<'a> {
    /// Finds FIRST_k. Here and below, `None` is the limit.
    fn new(cfg: &'a Cfg, k: usize) -> Option<Self> {
        let mut test = Self {
            cfg,
            k,
            first: IdVec::filled(Prefixes::new(), cfg.nonterminal_count()),
            steps: 0,
        };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (_, rule) in cfg.rules().rev() {
                let found =
                    rule.body.iter().rev().try_fold(Prefixes::from([EMPTY]), |rest, &symbol| {
                        test.before(symbol, &rest)
                    })?;
                for prefix in found {
                    grew |= test.first[rule.head].insert(prefix);
                }
            }
        }
        Some(test)
    }

    /// FIRST_k of a symbol followed by one of some strings.
    fn before(&mut self, symbol: Symbol, rest: &Prefixes) -> Option<Prefixes> {
        let single = Prefixes::from_iter(
            symbol.terminal().map(|token| ([token, Terminal::END, Terminal::END], 1)),
        );
        let mut joined = Prefixes::new();
        self.steps += 1;
        for &(start, length) in symbol.nonterminal().map_or(&single, |symbol| &self.first[symbol]) {
            for &(more, added) in rest.iter().take(if length == self.k { 1 } else { usize::MAX }) {
                let (mut tokens, total) = (start, self.k.min(length + added));
                tokens[length..total].copy_from_slice(&more[..total - length]);
                joined.insert((tokens, total));
                self.steps += 1;
            }
            if self.steps > MOST_STEPS {
                return None;
            }
        }
        (self.steps <= MOST_STEPS).then_some(joined)
    }

    fn passes(mut self) -> Option<bool> {
        let mut pending = VecDeque::from([(self.cfg.start(), Prefixes::from([EMPTY]))]);
        let mut seen = FxHashSet::default();
        while let Some((head, follow)) = pending.pop_front() {
            let mut predicted = Prefixes::new();
            for &rule in self.cfg.alternatives(head) {
                let mut rest = follow.clone();
                for &symbol in self.cfg[rule].body.iter().rev() {
                    let context = symbol.nonterminal().map(|used| (used, rest.clone()));
                    pending.extend(context.filter(|context| seen.insert(context.clone())));
                    self.steps += rest.len();
                    rest = self.before(symbol, &rest)?;
                }
                if !rest.into_iter().all(|prefix| predicted.insert(prefix)) {
                    return Some(false);
                }
            }
        }
        Some(true)
    }
}
