//! What the passes of a shrinker work on.

use crate::grammar::Terminal;

/// A list that is being shrunk.
pub trait Target {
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
