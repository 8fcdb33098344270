//! The rewrites that `transform` offers, one step at a time.

use super::rules::{Rules, SYMBOLS_A_RULE, TooLarge};
use super::{clean, factor, left_corner, ll1};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::grammar::Cfg;

/// One rewrite. Where several are asked for, this order lets each undo the least of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    RemoveLeftRecursion,
    RemoveEmpty,
    RemoveUnits,
    LeftFactor,
    /// Comes as near to LL(1) as it can.
    Ll1,
    RemoveUseless,
}

impl Step {
    fn doing(self) -> &'static str {
        match self {
            Self::RemoveLeftRecursion => "removing left recursion",
            Self::RemoveEmpty => "removing empty rules",
            Self::RemoveUnits => "removing unit rules",
            Self::LeftFactor => "left-factoring",
            Self::Ll1 => "making the grammar LL(1)",
            Self::RemoveUseless => "removing useless rules",
        }
    }
}

/// The grammar after one step. If the step rewrites a rule, the result has no precedence, which
/// speaks of the rules as they were. An empty language may be left with no rule at all.
pub fn apply(cfg: &Cfg, step: Step, limits: &Limits) -> Result<Cfg, Diagnostic> {
    let mut rules = Rules::new(cfg, limits.rules);
    let outcome = match step {
        Step::RemoveUseless => return Ok(clean::remove_useless(cfg)),
        Step::RemoveLeftRecursion => left_corner::remove_left_recursion(&mut rules),
        Step::RemoveEmpty => clean::remove_empty(&mut rules),
        Step::RemoveUnits => clean::remove_units(&mut rules),
        Step::LeftFactor => factor::left_factor(&mut rules),
        Step::Ll1 => ll1::approach(cfg, limits).map(|nearest| rules = nearest),
    };
    outcome.map_err(|TooLarge| {
        let what =
            format!("at {SYMBOLS_A_RULE} symbols to a rule, the growth from {}", step.doing());
        limits.refusal(Limit::Rules, &what)
    })?;
    Ok(rules.finish(cfg))
}
