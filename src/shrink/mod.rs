//! The smallest case that keeps a predicate true.
//!
//! Subtrees go first, then ranges of tokens, then the text of each token. The predicate decides
//! what counts as the same failure; a shrinker only proposes.

mod ranges;
mod target;
mod text;
mod tokens;
mod tree;

pub use text::shrink_bytes;
pub use tokens::shrink_tokens;

use crate::generate::Plan;
use crate::parser::earley::Earley;
use target::Target;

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
