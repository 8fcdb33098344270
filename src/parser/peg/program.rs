//! What the matcher works out of a grammar once.

use std::sync::Arc;

use crate::base::bits::{self, BitRows};
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::grammar::peg::Operator;
use crate::grammar::{Cfg, Nonterminal, RuleId, Sets, Symbol, Terminal};

pub struct Program {
    pub cfg: Arc<Cfg>,
    pub operators: IdVec<Nonterminal, Operator>,
    pub reads_stack: bool,
    pub limits: Limits,
    /// Those of the shadow.
    pub sets: Sets,
    /// For each rule, the tokens before which it is worth trying. `$` stands for the end.
    starts: BitRows,
}

impl Program {
    pub fn new(cfg: &Arc<Cfg>, limits: Limits) -> Option<Self> {
        let (peg, sets) = (cfg.peg()?, Sets::new(cfg));
        let reads_stack = peg.reads_stack();
        let mut starts = BitRows::new(cfg.rule_count(), cfg.terminal_count());
        for (id, rule) in cfg.rules() {
            let row = starts.row_mut(id.index());
            let can_be_empty = sets.add_first(&rule.body, row);
            // A rule that is bound to fail may still make pest panic over its stack first.
            let may_panic = reads_stack && !matches!(rule.body.first(), Some(Symbol::T(_)));
            if can_be_empty || may_panic {
                row.fill(u64::MAX);
            }
        }
        Some(Self {
            cfg: cfg.clone(),
            operators: peg.operators.clone(),
            reads_stack,
            limits,
            sets,
            starts,
        })
    }

    #[inline]
    pub fn may_start(&self, rule: RuleId, next: Terminal) -> bool {
        bits::contains(self.starts.row(rule.index()), next.index())
    }

    /// The rule of a nonterminal that has one, or the first of several.
    pub fn first_rule(&self, head: Nonterminal) -> RuleId {
        self.cfg.alternatives(head)[0]
    }
}
