//! Small tools for the text of keys, which every stage uses.

mod normalize;
mod pattern;
mod quotes;
mod rule_parts;

pub use normalize::{fold, is_han, squeeze, tidy};
pub(super) use pattern::pattern;
pub use quotes::{enclosed, matching, quote, split_unquoted, unquoted};
pub use rule_parts::{head_start, is_general, is_letter_name};
