//! One conflict of a table, with its cause and its examples.

use std::hash::Hash;

use super::replay::{Ambiguous, Example, Input};
use crate::grammar::{Cfg, RuleId};
use crate::parser::action::{Action, Cell};
use crate::parser::kind::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    /// A sentence has two trees that part here.
    Ambiguity,
    LeftRecursion,
    CommonPrefix,
    /// After one input, two actions are each right for some sentence with this lookahead.
    Lookahead,
    /// A table of this kind has no conflict here.
    Method(Kind),
    /// It takes a useless rule or yacc's `error` token for two of the actions to compete.
    NoSentence,
    /// The steps ran out first.
    Unexamined,
}

#[derive(Clone, Debug)]
pub struct Conflict {
    pub cell: Cell,
    /// Those that precedence leaves.
    pub actions: Vec<Action>,
    pub cause: Cause,
    /// Left recursion or a common prefix, even where the cause is ambiguity.
    pub shape: Option<Cause>,
    pub input: Option<Input>,
    /// For each action, a sentence that takes it. It starts with the input where one can.
    pub examples: Vec<Option<Example>>,
    /// For each action, whether it was shown that no sentence takes it.
    pub impossible: Vec<bool>,
    pub ambiguous: Option<Ambiguous>,
    /// No shorter sentence has two trees that part here. `None` if no sentence has.
    pub least: Option<usize>,
}

impl Conflict {
    /// The rules that it would reduce or expand by.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.actions.iter().filter_map(|action| match *action {
            Action::Apply(rule) | Action::Accept(Some(rule)) => Some(rule),
            _ => None,
        })
    }

    pub fn shifts(&self) -> bool {
        !matches!(self.actions[0], Action::Apply(_))
    }

    /// As Bison counts: in an LR table, one for each action past the first.
    pub fn count(&self, kind: Kind) -> usize {
        if kind == Kind::Ll1 { 1 } else { self.actions.len() - 1 }
    }

    /// Whether one token is known to be too little, but an ambiguity may be the reason.
    pub fn is_in_doubt(&self) -> bool {
        self.cause == Cause::Lookahead && self.least.is_some()
    }

    pub(super) fn key(&self, cfg: &Cfg) -> impl Hash + Eq + use<> {
        let mut heads: Vec<_> = self.rules().map(|rule| cfg[rule].head).collect();
        heads.sort_unstable();
        heads.dedup();
        (self.cause, self.is_in_doubt(), self.shape, self.shifts(), heads)
    }
}
