//! Shift-reduce parsing: the automata, the four tables and their one driver.

mod automaton;
mod canonical;
mod compact;
mod driver;
mod fused;
mod items;
mod lalr;
mod table;

pub use super::action::State;
pub use automaton::Automaton;
pub use compact::{Compact, CompactStep, Entry};
pub use driver::Driver;
pub use fused::Fused;
pub use items::{Item, Items};
pub use table::{ContestedCell, Table};
