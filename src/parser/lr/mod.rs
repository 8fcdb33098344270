//! Shift-reduce parsing: the automata, the four tables and their one driver.

mod automaton;
mod canonical;
mod compact;
#[cfg(feature = "check")]
mod compact_driver;
mod driver;
mod fused;
mod items;
mod lalr;
mod table;

pub use super::action::State;
pub use automaton::Automaton;
pub use compact::{Compact, Entry};
#[cfg(feature = "cli")]
pub use compact_driver::CompactStep;
pub use driver::Driver;
pub use fused::Fused;
pub use items::{Item, Items};
pub use table::{ContestedCell, Table};
