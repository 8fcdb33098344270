//! Sentences from derivations, and near misses.
//!
//! Everything here works on a [`Cfg::language`](crate::grammar::Cfg::language). Each choice is
//! made among the rules whose shortest yield still fits, so generation always ends and never
//! cuts a sentence short.

mod cover;
mod derive;
#[cfg(feature = "cli")]
mod exact;
#[cfg(feature = "cli")]
mod flat;
mod lengths;
mod mutants;
mod near_miss;
mod nested;
pub mod peg;
mod plan;
mod shortest;
mod steering;
#[cfg(feature = "cli")]
mod strategy;
#[cfg(test)]
mod tests;
mod text;
mod typos;
mod usable;

pub use cover::Cover;
pub use derive::{Generator, Sentence, recursion};
#[cfg(feature = "cli")]
pub use flat::Flat;
pub use mutants::Mutants;
pub use nested::Nested;
pub use plan::Plan;
pub use shortest::shortest;
#[cfg(feature = "cli")]
pub use strategy::{Length, Strategy, Stream};
pub use text::Texts;
pub use usable::{Exclusion, Unspelled};
