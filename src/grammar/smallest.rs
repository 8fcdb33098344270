//! The smallest derivation of each nonterminal, and the smallest sentence around it.
//!
//! Both are shortest-path searches (Knuth, "A generalization of Dijkstra's algorithm", 1977).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use super::cfg::Cfg;
use super::derivation::Derivation;
use super::symbols::{Nonterminal, RuleId, Symbol};
use crate::base::id::{Id, IdVec};

/// The size of a derivation, ordered by tokens and then by rules. Sums saturate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub tokens: u32,
    pub rules: u32,
}

impl Size {
    /// The size of what cannot be derived.
    pub const NONE: Self = Self { tokens: u32::MAX, rules: u32::MAX };

    /// Inner nodes and leaves together.
    pub fn nodes(self) -> usize {
        (self.tokens as usize).saturating_add(self.rules as usize)
    }

    fn without(self, part: Self) -> Self {
        Self { tokens: self.tokens - part.tokens, rules: self.rules - part.rules }
    }
}

impl Add for Size {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let sum = |a: u32, b: u32| a.saturating_add(b).min(u32::MAX - 1);
        Self { tokens: sum(self.tokens, other.tokens), rules: sum(self.rules, other.rules) }
    }
}

/// The smallest derivations of a grammar.
#[derive(Clone, Debug)]
pub struct Smallest {
    nonterminals: IdVec<Nonterminal, (Size, RuleId)>,
    rules: IdVec<RuleId, Size>,
}

impl Smallest {
    pub fn new(cfg: &Cfg) -> Self {
        let mut missing: IdVec<RuleId, usize> =
            cfg.rules().map(|(_, rule)| rule.nonterminals().count()).collect();
        let mut rules: IdVec<RuleId, Size> = cfg
            .rules()
            .map(|(id, rule)| Size { tokens: (rule.body.len() - missing[id]) as u32, rules: 1 })
            .collect();
        let ready = rules.iter().filter(|&(id, _)| missing[id] == 0);
        let mut ready: BinaryHeap<_> = ready.map(|(id, &size)| Reverse((size, id))).collect();
        let mut nonterminals = IdVec::filled((Size::NONE, RuleId(0)), cfg.nonterminal_count());
        let uses = cfg.uses();
        while let Some(Reverse((size, rule))) = ready.pop() {
            let head = cfg[rule].head;
            if nonterminals[head].0 != Size::NONE {
                continue;
            }
            nonterminals[head] = (size, rule);
            for user in uses.successors(head.index()).iter().map(|&user| RuleId(user)) {
                rules[user] = rules[user] + size;
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(Reverse((rules[user], user)));
                }
            }
        }
        for id in missing.ids().filter(|&id| missing[id] > 0) {
            rules[id] = Size::NONE;
        }
        Self { nonterminals, rules }
    }

    #[inline]
    pub fn of(&self, nonterminal: Nonterminal) -> Size {
        self.nonterminals[nonterminal].0
    }

    #[inline]
    pub fn of_rule(&self, rule: RuleId) -> Size {
        self.rules[rule]
    }

    /// The rule at the root of a productive nonterminal's smallest derivation.
    #[inline]
    pub fn rule(&self, nonterminal: Nonterminal) -> RuleId {
        self.nonterminals[nonterminal].1
    }

    /// Appends the smallest derivation of a productive nonterminal. Look at its size first.
    pub fn derive(&self, cfg: &Cfg, nonterminal: Nonterminal, out: &mut Derivation) {
        let (mut next, mut pending) = (Some(nonterminal), Vec::new());
        while let Some(rule) = next.map(|symbol| self.rule(symbol)) {
            out.push(rule);
            pending.extend(cfg[rule].nonterminals().rev());
            next = pending.pop();
        }
    }
}

/// A position in the body of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub rule: RuleId,
    pub position: usize,
}

/// For each nonterminal, the smallest rest of a sentence in which it stands.
#[derive(Clone, Debug)]
pub struct Contexts(IdVec<Nonterminal, (Size, Option<Place>)>);

impl Contexts {
    pub fn new(cfg: &Cfg, smallest: &Smallest) -> Self {
        let mut best = IdVec::filled((Size::NONE, None), cfg.nonterminal_count());
        best[cfg.start()].0 = Size::default();
        let mut pending = BinaryHeap::from([Reverse((Size::default(), cfg.start()))]);
        while let Some(Reverse((size, head))) = pending.pop() {
            if size > best[head].0 {
                continue;
            }
            for &rule in
                cfg.alternatives(head).iter().filter(|&&rule| smallest.of_rule(rule) != Size::NONE)
            {
                for (position, symbol) in cfg[rule].body.iter().enumerate() {
                    let Symbol::N(child) = *symbol else { continue };
                    let around = size + smallest.of_rule(rule).without(smallest.of(child));
                    if around < best[child].0 {
                        best[child] = (around, Some(Place { rule, position }));
                        pending.push(Reverse((around, child)));
                    }
                }
            }
        }
        Self(best)
    }

    /// [`Size::NONE`] for a nonterminal that stands in no sentence.
    pub fn size(&self, nonterminal: Nonterminal) -> Size {
        self.0[nonterminal].0
    }

    /// The places that lead from the start symbol down to a nonterminal.
    pub fn path(&self, cfg: &Cfg, nonterminal: Nonterminal) -> Vec<Place> {
        let up =
            std::iter::successors(self.0[nonterminal].1, |place| self.0[cfg[place.rule].head].1);
        let mut path: Vec<_> = up.collect();
        path.reverse();
        path
    }
}
