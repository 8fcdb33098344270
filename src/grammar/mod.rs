//! Context-free grammars: symbols, rules, and what follows from them alone.
//!
//! A [`Cfg`] is either *as written*, which sets and tables describe, or the [`Cfg::language`] of
//! one, which the generator and the Earley parser work on.

mod cfg;
mod derivation;
mod draft;
pub mod ignored;
mod language;
pub mod lexicon;
pub mod lint;
pub mod pattern;
pub mod peg;
#[cfg(feature = "cli")]
pub mod regroup;
mod sets;
pub mod shadow;
mod shape;
mod smallest;
pub mod steered;
pub mod steering;
mod symbols;

pub use cfg::Cfg;
#[cfg(feature = "cli")]
pub use derivation::Order;
pub use derivation::{Derivation, Event, Node};
pub use draft::{Dialect, Draft};
pub use sets::{Sets, terminals_in};
pub use smallest::{Contexts, Place, Size, Smallest};
pub use symbols::{
    Associativity, Nonterminal, NonterminalInfo, Precedence, Role, Rule, RuleId, Symbol, Terminal,
    TerminalInfo,
};
