//! The cases of one campaign: those of its shard and budget, less those that would only hang.

use super::coverage::{Coverage, Unused};
use super::feed::{Case, Feed};
use super::triage::Triage;
use crate::base::budget::Budget;
use crate::base::choices::stable_hash;
use crate::generate::Texts;

pub const DEFAULT_CASES: usize = 5000;

pub struct Selection<'a> {
    pub texts: &'a mut Texts,
    pub feed: Feed,
    pub coverage: Coverage,
    pub triage: Triage,
    pub budget: Budget,
    pub drawn: usize,
    pub passed_over: usize,
    pub is_exhausted: bool,
}

impl Selection<'_> {
    pub fn is_ours(&self, case: &Case) -> bool {
        self.budget.shard.count() == 1 || self.budget.shard.owns(stable_hash(&case.input))
    }

    pub fn is_spent(&self) -> bool {
        self.is_exhausted || self.drawn >= self.budget.total(DEFAULT_CASES) || self.budget.is_late()
    }

    /// This shard's part of the next `count` cases.
    pub fn draw(&mut self, count: usize) -> Vec<Case> {
        let mut cases = Vec::with_capacity(count);
        for _ in 0..count.min(self.budget.total(DEFAULT_CASES) - self.drawn) {
            let is_wanted = |case: &Case| {
                let would_hang = self.triage.would_hang(&case.input);
                self.passed_over += usize::from(would_hang);
                !would_hang
            };
            let Some(case) = self.feed.next(self.texts, &mut self.coverage, is_wanted) else {
                self.is_exhausted = true;
                break;
            };
            self.drawn += 1;
            if self.is_ours(&case) {
                cases.push(case);
            }
        }
        cases
    }

    /// Counts the rules of a sentence as used, or as tried in vain.
    pub fn cover(&mut self, case: &Case, is_accepted: bool) {
        let oracle = &mut self.texts.oracle;
        let parsed = case.tree.is_none().then(|| {
            let text = String::from_utf8_lossy(&case.input);
            let tokens = oracle.lexer.lex(&text).tokens;
            oracle.parse_as_author(&text, &tokens).ok()?
        });
        match case.tree.as_ref().or(parsed.flatten().as_ref()) {
            Some(tree) if is_accepted => self.coverage.accept(tree),
            Some(tree) => self.coverage.miss(tree, Unused::NotAccepted),
            None => {}
        }
    }
}
