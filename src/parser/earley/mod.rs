//! Earley's parser, for any grammar. It is the oracle, so it uses no FIRST or FOLLOW set and no
//! LR automaton.
//!
//! - Empty rules are stepped over as soon as they are met (Aycock and Horspool, 2002).
//! - Predicted items are never stored. A set names its predictions, and what they become over
//!   each symbol is worked out once (see `predict`).
//! - Chains of completions that do nothing else are jumped, so right recursion is linear (Leo, 1991).

mod chart;
mod dotted;
mod forks;
mod history;
mod predict;
mod seen;
mod tree;

use std::sync::Arc;

pub use forks::Forks;

use super::action::Verdict;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::grammar::{Cfg, Derivation, Terminal};
use chart::Chart;
use dotted::Dotted;

/// A parser with its buffers and caches. Each thread takes a clone. An `Err` is always a limit.
///
/// On a [`Cfg::language`] it rejects at the first token that no sentence can have there.
#[derive(Clone)]
pub struct Earley {
    rules: Arc<Dotted>,
    chart: Chart,
    limits: Limits,
}

impl Earley {
    pub fn new(cfg: impl Into<Arc<Cfg>>, limits: Limits) -> Self {
        let rules = Arc::new(Dotted::new(cfg.into()));
        Self { chart: Chart::new(&rules), rules, limits }
    }

    pub fn cfg(&self) -> &Arc<Cfg> {
        &self.rules.cfg
    }

    fn run<const TREE: bool>(&mut self, tokens: &[Terminal]) -> Result<Verdict, Diagnostic> {
        let verdict = self.chart.run::<TREE>(&self.rules, tokens, self.limits.steps);
        verdict.ok_or_else(|| self.limits.refusal(Limit::Steps, "the Earley parse of this input"))
    }

    pub fn recognize(&mut self, tokens: &[Terminal]) -> Result<Verdict, Diagnostic> {
        self.run::<false>(tokens)
    }

    /// Whether the tokens are a sentence. `None` at the limit.
    pub fn accepts(&mut self, tokens: &[Terminal]) -> Option<bool> {
        self.recognize(tokens).ok().map(Verdict::accepts)
    }

    /// Recognizes, and on acceptance leaves one of the trees in `tree`.
    pub fn parse_into(
        &mut self,
        tokens: &[Terminal],
        tree: &mut Derivation,
    ) -> Result<Verdict, Diagnostic> {
        let verdict = self.run::<true>(tokens)?;
        tree.clear();
        let most = self.limits.sentence.saturating_add(tokens.len().saturating_mul(1000));
        if verdict.accepts() && !self.chart.build_tree(&self.rules, most, tree) {
            return Err(self.limits.refusal(Limit::Sentence, "the tree of this input"));
        }
        Ok(verdict)
    }

    /// One of the trees of a sentence.
    pub fn parse(&mut self, tokens: &[Terminal]) -> Result<Option<Derivation>, Diagnostic> {
        let mut tree = Derivation::default();
        Ok(self.parse_into(tokens, &mut tree)?.accepts().then_some(tree))
    }

    /// The forks of the last input that was parsed for its tree.
    pub fn forks(&self) -> &Forks {
        &self.chart.forks
    }

    /// The tokens that can follow `prefix`, and `$` last if it is a sentence.
    pub fn expected(&mut self, prefix: &[Terminal]) -> Result<Vec<Terminal>, Diagnostic> {
        let whole =
            self.recognize(prefix)?.position().is_none_or(|position| position == prefix.len());
        Ok(if whole { self.chart.expected(&self.rules) } else { Vec::new() })
    }
}
