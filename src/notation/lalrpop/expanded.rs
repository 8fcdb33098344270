//! The rules of a LALRPOP file once no macro, group or repeat is left.

use super::syntax::TokenName;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;

#[derive(Clone, Copy)]
pub enum Symbol {
    /// An index into [`Expanded::tokens`].
    Token(usize),
    /// An index into [`Expanded::nonterminals`].
    Nonterminal(usize),
    Recovery,
}

#[derive(Clone)]
pub struct Production {
    pub body: Vec<Symbol>,
    pub span: Span,
    /// Its own, and those of the rules that were inlined into it.
    pub fallible_actions: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Written {
        is_public: bool,
    },
    /// A macro with its arguments.
    Macro,
    /// A group, a repeat or a location, first met in this written nonterminal or macro.
    Operator {
        owner: usize,
    },
}

pub struct Nonterminal {
    pub name: String,
    pub span: Span,
    pub origin: Origin,
    pub is_inline: bool,
    pub productions: Vec<Production>,
}

#[derive(Default)]
pub struct Expanded {
    pub nonterminals: Vec<Nonterminal>,
    /// Each with its first use. Some are only the arguments of conditions.
    pub tokens: indexmap::IndexMap<TokenName, Span>,
}

impl Expanded {
    /// For each nonterminal, whether one of `roots` leads to it.
    pub fn reached_from(&self, roots: &[impl Id]) -> Vec<bool> {
        let mut is_reached = vec![false; self.nonterminals.len()];
        let mut pending: Vec<_> = roots.iter().map(|root| root.index()).collect();
        while let Some(next) = pending.pop() {
            if std::mem::replace(&mut is_reached[next], true) {
                continue;
            }
            for symbol in self.nonterminals[next].productions.iter().flat_map(|it| &it.body) {
                if let Symbol::Nonterminal(used) = *symbol {
                    pending.push(used);
                }
            }
        }
        is_reached
    }
}

/// Counts what expanding and inlining make, since either can double a grammar at each step.
pub struct Growth<'a> {
    limits: &'a Limits,
    rules: usize,
    bytes: usize,
}

impl<'a> Growth<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, rules: 0, bytes: 0 }
    }

    pub fn add(&mut self, rules: usize, bytes: usize, place: &Span) -> Result<(), Diagnostic> {
        self.rules += rules;
        self.bytes += bytes;
        let what = "with this written out, the grammar";
        let allowed = self.limits.allow(Limit::Rules, self.rules, what);
        let allowed = allowed.and(self.limits.allow(Limit::FileSize, self.bytes, what));
        allowed.map_err(|refusal| refusal.at(place.clone()))
    }
}
