//! What makes a grammar's rules a parsing expression grammar (Ford, "Parsing Expression Grammars",
//! 2004), with pest's stack.
//!
//! The rules are the grammar's context-free *shadow*: tried in order they are the parsing
//! expressions, and read as plain rules they derive every text that those match, and more. Each
//! terminal is a class of characters, and each character is in one class.

use super::symbols::Nonterminal;
use crate::base::id::IdVec;

#[derive(Clone, Debug)]
pub struct Peg {
    pub operators: IdVec<Nonterminal, Operator>,
    /// The white space and comments that are skipped between the parts of a sequence.
    pub skip: Option<Nonterminal>,
}

impl Peg {
    /// Whether a verdict can depend on what was pushed.
    pub fn reads_stack(&self) -> bool {
        self.operators.values().any(|own| matches!(own, Operator::Recall(_) | Operator::Drop))
    }
}

/// How a nonterminal matches. One that reads no text has a single empty rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "pest"), allow(dead_code))]
pub enum Operator {
    /// The first of its rules that matches.
    Choice,
    /// The same, for an option or a repeat: its first rule takes an item, and its second is empty.
    Greedy,
    Lookahead {
        body: Nonterminal,
        is_positive: bool,
    },
    StartOfInput,
    EndOfInput,
    /// Matches its one rule, and pushes the text.
    Push,
    /// Pushes the one text of this nonterminal.
    PushLiteral(Nonterminal),
    Drop,
    Recall(Recall),
}

/// Matches texts from the stack.
///
/// Its one rule holds one nonterminal. For [`Entries::Top`] that is an *entry*, which has a rule for
/// each thing that can be pushed. Otherwise it is a list, `list → entry list | ε`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recall {
    pub entries: Entries,
    pub pops: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "pest"), allow(dead_code))]
pub enum Entries {
    Top,
    /// From the top down.
    All,
    /// From the bottom up. A negative index counts from the top.
    Slice(i32, Option<i32>),
}

impl Entries {
    /// Their indices from the bottom of a stack of this depth, in the order in which they are
    /// matched. `None` if the stack does not have them.
    pub fn select(self, depth: usize) -> Option<Vec<usize>> {
        let index = |written: i32| match usize::try_from(written) {
            Ok(index) => (index <= depth).then_some(index),
            Err(_) => depth.checked_sub(written.unsigned_abs() as usize),
        };
        Some(match self {
            Self::Top => vec![depth.checked_sub(1)?],
            Self::All => (0..depth).rev().collect(),
            Self::Slice(start, end) => (index(start)?..end.map_or(Some(depth), index)?).collect(),
        })
    }
}
