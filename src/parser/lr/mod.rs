//! Shift-reduce parsing: the automata, the four tables and their one driver.

mod automaton;
mod canonical;
mod driver;
mod items;
mod lalr;
mod table;

pub use automaton::{Automaton, State};
pub use driver::Driver;
pub use items::{Item, Items};
pub use table::{Contest, Resolution, Table};
