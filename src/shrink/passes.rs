//! The order of the passes that shrink a list.

use super::parser::TreeParser;
use super::target::Target;
use super::{ranges, tree};
use crate::generate::Plan;

/// Runs every pass until none helps.
pub fn shrink_units<T: Target>(
    units: &mut Vec<T::Unit>,
    plan: &Plan,
    parser: &mut dyn TreeParser,
    target: &mut T,
) {
    while !target.is_spent() {
        if !(tree::shrink(units, plan, parser, target) | ranges::delete(units, target)
            || ranges::rearrange(units, plan, target))
        {
            break;
        }
    }
}
