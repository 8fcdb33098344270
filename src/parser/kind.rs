//! The kinds of parse table.

use std::fmt;

/// A kind of parse table, and the class of grammars for which it has no conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Predictive, with one token of lookahead.
    Ll1,
    /// Shift-reduce without lookahead.
    Lr0,
    /// LR(0) states that reduce on FOLLOW sets.
    Slr,
    /// LR(0) states with exact lookaheads, as yacc builds them.
    Lalr,
    /// Canonical LR(1).
    Lr1,
}

impl Kind {
    pub(crate) const ALL: [Self; 5] = [Self::Ll1, Self::Lr0, Self::Slr, Self::Lalr, Self::Lr1];

    /// The name on the command line and in JSON.
    #[cfg(feature = "check")]
    pub(crate) fn key(self) -> &'static str {
        ["ll1", "lr0", "slr", "lalr", "lr1"][self as usize]
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["LL(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][*self as usize])
    }
}
