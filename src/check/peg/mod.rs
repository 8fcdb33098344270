//! `check` for a parsing expression grammar: its matcher against the derivations of its shadow.
//!
//! The matcher has to accept a derivation that it never departs from, and each tree that it builds
//! has to be a derivation. A sentence that it rejects only because of order or greed is *lost*.

mod cases;
mod losses;

use std::sync::Arc;

pub use losses::Loss;

use super::cases::Stage;
use crate::base::budget::Budget;
use crate::base::choices::{Choices, Rng};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::generate::Plan;
use crate::generate::peg::Adjuster;
use crate::grammar::{RuleId, Terminal};
use crate::parser::Tables;
use crate::parser::peg::Matcher;
use cases::{Case, Cases};
use losses::Losses;

const DEFAULT_CASES: usize = 10_000;
const CASES_A_RULE: usize = 10;
const MOST_DISAGREEMENTS: usize = 8;

#[derive(Default)]
pub struct Outcome {
    pub valid: usize,
    pub invalid: usize,
    /// Why the matcher had no verdict on the first such case, and how many there were.
    pub undecided: Option<(Diagnostic, usize)>,
    pub stages: [usize; Stage::ALL.len()],
    /// The cases that order or greed lost.
    pub lost: usize,
    /// For each rule, whether the matcher used it on a valid case. `None` for one that no sentence can.
    pub rules: IdVec<RuleId, Option<bool>>,
    /// First those whose shadowed rule no valid case used, and then in the order of their places.
    pub losses: Vec<Loss>,
    /// Inputs on which the matcher and a derivation contradict each other.
    pub disagreements: Vec<Vec<Terminal>>,
}

struct Checker {
    matcher: Matcher,
    adjuster: Adjuster,
    losses: Losses,
    outcome: Outcome,
}

/// Refuses a language that is empty, or whose shortest sentence passes the limit.
pub fn run(tables: &Arc<Tables>, matcher: Matcher, budget: Budget) -> Result<Outcome, Diagnostic> {
    let plan = Plan::unshared(tables.language().clone(), *tables.limits())?;
    let mut outcome =
        Outcome { rules: IdVec::filled(None, tables.cfg().rule_count()), ..Outcome::default() };
    for (_, rule) in plan.cfg.rules() {
        outcome.rules[rule.origin] = Some(false);
    }
    let adjuster = Adjuster::new(matcher.clone(), plan);
    let (plan, losses) = (adjuster.plan().clone(), Losses::new(tables.cfg()));
    let mut checker = Checker { matcher, adjuster, losses, outcome };
    let mut cases = Cases::new(tables.cfg(), plan.clone());
    let planned = budget.total(DEFAULT_CASES + CASES_A_RULE * plan.rules.len()) as u64;
    for number in (0..planned).take_while(|_| !budget.is_late()) {
        let rng = &mut Rng::for_case(budget.seed, number);
        let (stage, case) = cases.next(number, rng);
        if budget.shard.owns(number) {
            checker.outcome.stages[stage as usize] += 1;
            if let Err(why) = checker.judge(case, rng) {
                checker.outcome.undecided.get_or_insert((why, 0)).1 += 1;
            }
        }
    }
    let Checker { mut adjuster, losses, outcome, .. } = checker;
    let mut losses = losses.shrunk(&mut adjuster);
    losses.sort_by_key(|loss| outcome.rules[loss.shadowed] != Some(false));
    Ok(Outcome { losses, ..outcome })
}

impl Checker {
    fn judge(&mut self, case: Case, choices: &mut impl Choices) -> Result<(), Diagnostic> {
        let derivation = match case {
            Case::Tokens(tokens) => return self.run_matcher(&tokens, false),
            Case::Derived(derivation) => derivation,
        };
        let separated = self.adjuster.satisfy_conditions(derivation, choices)?;
        self.run_matcher(&separated.sentence.tokens, separated.departures.is_empty())?;
        self.outcome.lost += usize::from(self.losses.note(&separated));
        Ok(())
    }

    fn run_matcher(&mut self, tokens: &[Terminal], must_accept: bool) -> Result<(), Diagnostic> {
        let (cfg, outcome) = (self.matcher.cfg().clone(), &mut self.outcome);
        let is_sound = match self.matcher.parse(cfg.start(), None, tokens)? {
            Some(tree) => {
                outcome.valid += 1;
                for &rule in tree.iter() {
                    outcome.rules[rule] = Some(true);
                }
                tree.derives(&cfg, tokens)
            }
            None => {
                outcome.invalid += 1;
                !must_accept
            }
        };
        if !is_sound && outcome.disagreements.len() < MOST_DISAGREEMENTS {
            outcome.disagreements.push(tokens.to_vec());
        }
        Ok(())
    }
}
