//! The smallest case that keeps a predicate true.
//!
//! Subtrees go first, then ranges of tokens, then the text of each token. The predicate decides
//! what counts as the same failure; a shrinker only proposes.

mod parser;
mod passes;
mod ranges;
mod target;
mod text;
mod tokens;
mod tree;

pub use text::shrink_bytes;
pub use tokens::shrink_tokens;
