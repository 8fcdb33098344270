//! Shrinks a list of tokens.

use rustc_hash::FxHashSet;

use super::target::Target;
use crate::generate::Plan;
use crate::grammar::Terminal;
use crate::parser::earley::Earley;

/// The tokens that may be looked at in all, over every candidate.
const BUDGET: usize = 2_000_000;

struct Tokens<F> {
    best: Vec<Terminal>,
    tried: FxHashSet<Vec<Terminal>>,
    work: usize,
    fails: F,
}

impl<F: FnMut(&[Terminal]) -> bool> Target for Tokens<F> {
    type Unit = Terminal;

    fn terminal(&unit: &Terminal) -> Option<Terminal> {
        Some(unit)
    }

    fn fresh(&mut self, terminal: Terminal) -> Option<Terminal> {
        Some(terminal)
    }

    fn improves(&mut self, candidate: &[Terminal]) -> bool {
        self.work += candidate.len() + 16;
        let simpler = (candidate.len(), candidate) < (self.best.len(), &self.best[..]);
        let better = simpler
            && !self.is_spent()
            && self.tried.insert(candidate.to_vec())
            && (self.fails)(candidate);
        if better {
            self.best = candidate.to_vec();
        }
        better
    }

    fn is_spent(&self) -> bool {
        self.work > BUDGET
    }
}

/// The fewest tokens found for which `fails` holds, as it does for `tokens`.
pub fn shrink_tokens(
    tokens: &[Terminal],
    plan: &Plan,
    earley: &mut Earley,
    fails: impl FnMut(&[Terminal]) -> bool,
) -> Vec<Terminal> {
    let mut target = Tokens { best: tokens.to_vec(), tried: FxHashSet::default(), work: 0, fails };
    super::passes::shrink_units(&mut tokens.to_vec(), plan, earley, &mut target);
    target.best
}
