//! The order of the passes that shrink a list.

use super::target::Target;
use super::{ranges, tree};
use crate::generate::Plan;
use crate::parser::earley::Earley;

/// Runs every pass until none helps.
pub fn shrink_units<T: Target>(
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
