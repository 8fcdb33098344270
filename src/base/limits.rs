//! The sizes past which work is refused.

use super::diagnostic::Diagnostic;
use super::wording::thousands;

/// Sizes past which work is refused. The defaults lie well above real use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one file.
    pub file_size: usize,
    /// Rules in a grammar, helper rules included.
    pub rules: usize,
    /// Depth of groups inside one rule or pattern.
    pub nesting: usize,
    /// A counted repeat such as `4*8`.
    pub repeat: usize,
    /// States of the LR(0) automaton. A table may have 250 cells for each.
    pub states: usize,
    /// States of the canonical LR(1) automaton.
    pub lr1_states: usize,
    /// Nodes in the tree of a shortest sentence.
    pub sentence: usize,
    /// Steps of one Earley parse, or of one count of sentences.
    pub steps: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 64 << 20,
            rules: 200_000,
            nesting: 200,
            repeat: 10_000,
            states: 200_000,
            lr1_states: 20_000,
            sentence: 1_000_000,
            steps: 500_000_000,
        }
    }
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    FileSize,
    Rules,
    Nesting,
    Repeat,
    States,
    Sentence,
    Steps,
}

impl Limits {
    fn describe(&self, limit: Limit) -> (usize, &'static str, &'static str) {
        match limit {
            Limit::FileSize => (self.file_size, "bytes", "--max-file-size"),
            Limit::Rules => (self.rules, "rules", "--max-rules"),
            Limit::Nesting => (self.nesting, "levels of nesting", "--max-nesting"),
            Limit::Repeat => (self.repeat, "repeats", "--max-repeat"),
            Limit::States => (self.states, "states", "--max-states"),
            Limit::Sentence => (self.sentence, "tree nodes", "--max-sentence"),
            Limit::Steps => (self.steps, "steps", "--max-steps"),
        }
    }

    /// The refusal for `what` having passed a limit.
    pub(crate) fn refusal(&self, limit: Limit, what: &str) -> Diagnostic {
        let (most, unit, flag) = self.describe(limit);
        Diagnostic::error(format!("{what} passes the limit of {} {unit}", thousands(most)))
            .help(format!("raise the limit with {flag}"))
    }

    /// Refuses `what` if `amount` passes a limit.
    pub(crate) fn allow(&self, limit: Limit, amount: usize, what: &str) -> Result<(), Diagnostic> {
        if amount > self.describe(limit).0 { Err(self.refusal(limit, what)) } else { Ok(()) }
    }
}
