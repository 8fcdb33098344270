//! The `%` lines of the textbook notation and of lexicon files.

mod cursor;
mod kinds;
mod modes;
mod parse;

pub use cursor::{Name, normalize};
pub use kinds::{Directive, Meaning, Symbols};
pub use modes::{Modes, Move};
pub use parse::{is_directive, parse};
