//! Which token can stand right after which in the sentences of a grammar.

use crate::base::bits::{self, BitRows};
use crate::base::id::Id;
use crate::grammar::{Cfg, Sets, Symbol, Terminal};

/// For each terminal its FOLLOW set.
pub struct Adjacency(BitRows);

impl Adjacency {
    pub fn new(language: &Cfg) -> Self {
        let (sets, count) = (Sets::new(language), language.terminal_count());
        let mut follows = BitRows::new(count, count);
        for (_, rule) in language.rules() {
            for (at, symbol) in rule.body.iter().enumerate() {
                let Symbol::T(token) = symbol else { continue };
                let follow = follows.row_mut(token.index());
                if sets.add_first(&rule.body[at + 1..], follow) {
                    bits::union(follow, sets.follow(rule.head));
                }
            }
        }
        Self(follows)
    }

    /// For a lexer that adds or replaces tokens after it has matched them.
    pub fn unknown(terminals: usize) -> Self {
        let mut follows = BitRows::new(terminals, terminals);
        for token in 0..terminals {
            follows.row_mut(token).fill(u64::MAX);
        }
        Self(follows)
    }

    pub fn is_used(&self, token: Terminal) -> bool {
        self.0.row(token.index()).iter().any(|&word| word != 0)
    }

    /// `next` may be the end marker.
    pub fn allows(&self, token: Terminal, next: Terminal) -> bool {
        bits::contains(self.0.row(token.index()), next.index())
    }
}
