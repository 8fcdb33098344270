//! Runs the cases on every thread, and adds up what they found.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::cases::{Cases, Stage, default_cases};
use super::findings::{self, Finding};
use super::judge::Judge;
use super::parser_set::{ParserId, ParserSet};
use super::tally::Tally;
use crate::base::bits;
use crate::base::budget::{Budget, in_parallel};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::generate::{Generator, Plan, Sentence};
use crate::grammar::{RuleId, Terminal};
use crate::parser::{Action, Cell, Kind, TableParser};
use crate::shrink::shrink_tokens;

/// The cases that a thread takes at a time.
const BATCH: usize = 64;

#[derive(Default)]
pub struct Options<'a> {
    pub budget: Budget,
    /// Inputs to replay first, beside the budget.
    pub corpus: &'a [Vec<Terminal>],
    /// Is told the cases done and the cases in all, now and then.
    pub progress: Option<&'a (dyn Fn(usize, usize) + Sync)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub used: usize,
    pub all: usize,
}

pub struct Outcome {
    pub valid: usize,
    pub invalid: usize,
    /// Cases on which Earley reached its limit. They count as neither.
    pub undecided: usize,
    pub stages: [usize; Stage::ALL.len()],
    /// Every string of up to this many tokens ran.
    pub short_length: Option<usize>,
    /// For each parser, the valid cases that it lost.
    pub lost: BTreeMap<ParserId, usize>,
    /// For each written rule, whether a valid case used it. `None` for one that no sentence can.
    pub rules: Vec<Option<bool>>,
    /// The cells with an action that each table's parser consulted.
    pub cells: Vec<(Kind, Coverage)>,
    /// Disagreements first, and then for each parser the shorter first.
    pub findings: Vec<Finding>,
    /// Short sentences that cover the grammar.
    pub cover: Vec<Vec<Terminal>>,
    pub plan: Arc<Plan>,
}

impl Outcome {
    pub fn rule_coverage(&self) -> Coverage {
        Coverage {
            used: self.rules.iter().filter(|&&used| used == Some(true)).count(),
            all: self.rules.iter().flatten().count(),
        }
    }

    pub fn unused_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        (0..self.rules.len()).filter(|&at| self.rules[at] == Some(false)).map(RuleId::new)
    }
}

/// Refuses a language that is empty, or whose shortest sentence passes the limit.
pub fn run(parser_set: &ParserSet, options: &Options<'_>) -> Result<Outcome, Diagnostic> {
    let (tables, budget) = (&parser_set.tables, options.budget);
    let plan = Plan::new(tables.language().clone(), *tables.limits())?;
    let planned = budget.cases.unwrap_or_else(|| default_cases(parser_set, &plan));
    let cases = Cases::new(parser_set, plan.clone(), budget.seed, planned);
    let (replayed, next) = (options.corpus.len(), AtomicUsize::new(0));
    let total = budget.total(planned).saturating_add(replayed);
    let work = |_| {
        let mut judge = Judge::new(parser_set);
        let mut tally = Tally::default();
        let mut generator = Generator::new(plan.clone());
        let (mut case, mut scratch) = (Sentence::default(), Sentence::default());
        loop {
            let first = next.fetch_add(BATCH, Ordering::Relaxed);
            if first >= total || (first > replayed && budget.is_late()) {
                return (judge, tally);
            }
            for number in
                (first..total.min(first + BATCH)).filter(|&number| budget.shard.owns(number as u64))
            {
                let (stage, tokens, derivation) = match options.corpus.get(number) {
                    Some(tokens) => (Stage::Corpus, tokens, None),
                    None => {
                        let stage =
                            cases.make(number - replayed, &mut generator, &mut scratch, &mut case);
                        (
                            stage,
                            &case.tokens,
                            Some(&case.derivation).filter(|derivation| !derivation.is_empty()),
                        )
                    }
                };
                tally.record(stage, tokens, judge.judge(tokens, derivation), &judge.faults);
            }
            if let Some(progress) = &options.progress {
                progress(first, total);
            }
        }
    };
    let mut results = in_parallel(0..budget.jobs.get(), work);
    let (mut judge, mut tally) = results.swap_remove(0);
    for (other, more) in results {
        bits::union(&mut judge.rules_used, &other.rules_used);
        for (sum, more) in judge.consulted.iter_mut().zip(&other.consulted) {
            _ = bits::union(sum, more);
        }
        tally.add(more);
    }
    let (rules, cells) = (rule_coverage(parser_set, &judge), cell_coverage(parser_set, &judge));
    let whole = budget.shard.count() == 1 && next.into_inner() >= planned / 5 + replayed;
    Ok(Outcome {
        findings: findings::shrunk(&tally, &plan, &mut judge),
        valid: tally.valid,
        invalid: tally.invalid,
        undecided: tally.undecided,
        stages: tally.stages,
        short_length: cases.short_length.filter(|_| whole),
        lost: tally.lost,
        cover: cases.cover().iter().map(|sentence| sentence.tokens.clone()).collect(),
        rules,
        cells,
        plan,
    })
}

fn rule_coverage(parser_set: &ParserSet, judge: &Judge<'_>) -> Vec<Option<bool>> {
    let mut rules = vec![None; parser_set.tables.cfg().rule_count()];
    for (id, rule) in parser_set.tables.language().rules() {
        *rules[rule.origin.index()].get_or_insert(false) |=
            bits::contains(&judge.rules_used, id.index());
    }
    rules
}

fn cell_coverage(parser_set: &ParserSet, judge: &Judge<'_>) -> Vec<(Kind, Coverage)> {
    let cfg = parser_set.tables.cfg();
    let columns: Vec<_> = cfg.alphabet().chain([Terminal::END]).collect();
    let coverage = |(checked_table, consulted): (&super::parser_set::CheckedTable, &Vec<u64>)| {
        let mut coverage = Coverage::default();
        for row in 0..checked_table.machine.rows(cfg) {
            for &lookahead in columns.iter().filter(|&&lookahead| {
                checked_table.machine.chosen(Cell { row: row as u32, lookahead }) != Action::Error
            }) {
                coverage.all += 1;
                coverage.used += usize::from(bits::contains(
                    consulted,
                    row * cfg.terminal_count() + lookahead.index(),
                ));
            }
        }
        (checked_table.machine.kind(), coverage)
    };
    parser_set.checked_tables.iter().zip(&judge.consulted).map(coverage).collect()
}

/// A short sentence on which a parser meets a conflict, if the run's covering set has one.
pub fn conflict_example(
    parser_set: &ParserSet,
    outcome: &Outcome,
    machine: &TableParser,
) -> Option<Vec<Terminal>> {
    let meets = |tokens: &[Terminal]| {
        machine.path(tokens).1.iter().any(|&(cell, _)| machine.is_conflict(cell))
    };
    let lost = outcome
        .findings
        .iter()
        .filter(|finding| !finding.fault.is_disagreement())
        .map(|finding| &finding.tokens);
    let start = outcome
        .cover
        .iter()
        .chain(lost)
        .filter(|tokens| meets(tokens))
        .min_by_key(|tokens| tokens.len())?;
    let mut oracle = parser_set.tables.earley();
    Some(shrink_tokens(start, &outcome.plan, &mut oracle.clone(), |tokens| {
        meets(tokens) && oracle.accepts(tokens) == Some(true)
    }))
}
