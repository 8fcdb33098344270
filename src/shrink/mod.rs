//! The smallest case that keeps a predicate true.
//!
//! Subtrees go first, then ranges of tokens, then the text of each token. The predicate decides
//! what counts as the same failure; a shrinker only proposes.

mod ranges;
mod text;
mod tokens;
mod tree;

pub use text::shrink_bytes;
pub use tokens::shrink_tokens;

use crate::generate::Plan;
use crate::grammar::Terminal;
use crate::parser::earley::Earley;

/// A list that is being shrunk.
trait Target {
    type Unit: Clone;

    /// `None` for a unit that the grammar does not see.
    fn terminal(unit: &Self::Unit) -> Option<Terminal>;

    /// The plainest unit for a terminal.
    fn fresh(&mut self, terminal: Terminal) -> Option<Self::Unit>;

    /// Whether a candidate is simpler than the best so far and still fails. If so, it is the best.
    fn improves(&mut self, candidate: &[Self::Unit]) -> bool;

    /// Whether the budget is used up.
    fn is_spent(&self) -> bool;
}

/// Runs every pass until none helps.
fn shrink_units<T: Target>(
    units: &mut Vec<T::Unit>,
    plan: &Plan,
    earley: &mut Earley,
    target: &mut T,
) {
    while !target.is_spent() {
        if !(tree::shrink(units, plan, earley, target) | ranges::delete(units, target)
            || ranges::rearrange(units, plan, target))
        {
            break;
        }
    }
}
