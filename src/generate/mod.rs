//! Sentences from derivations, and near misses.
//!
//! Everything here works on a [`Cfg::language`](crate::grammar::Cfg::language). Each choice is
//! made among the rules whose shortest yield still fits, so generation always ends and never
//! cuts a sentence short.

mod cover;
mod derive;
mod exact;
mod flat;
mod lengths;
mod mutants;
mod near_miss;
mod nested;
pub mod peg;
mod plan;
mod shortest;
mod steering;
mod strategy;
#[cfg(test)]
mod tests;
mod text;
mod typos;
mod usable;

pub use cover::Cover;
pub use derive::{Generator, Sentence, recursion};
pub use flat::Flat;
pub use mutants::Mutants;
pub use nested::Nested;
pub use plan::Plan;
pub use shortest::shortest;
pub use strategy::{Length, Strategy, Stream};
pub use text::Texts;
pub use usable::{Exclusion, Unspelled};
