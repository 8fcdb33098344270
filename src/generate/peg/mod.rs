//! Texts of a parsing expression grammar, from the derivations of its shadow.
//!
//! Few long sentences of the shadow are matched as they are drawn: two names run together, a name is
//! a keyword, a comment swallows its line. `adjust` finds each such place, and puts white space there
//! (`gaps`) or draws a small part anew. `copies` makes what is recalled from the stack equal to what
//! was pushed. `overlaps` does the opposite of `adjust`, for `check` and `diff`.

mod adjust;
mod copies;
mod edit;
mod gaps;
mod overlaps;

pub use adjust::Adjuster;
#[cfg(feature = "check")]
pub use adjust::Separated;
#[cfg(feature = "check")]
pub use edit::replace_subtrees;
pub use overlaps::Overlaps;
