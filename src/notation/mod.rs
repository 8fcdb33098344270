//! Grammar files: one reader for each notation, and the one place that opens them.

mod abnf;
mod antlr;
mod ast;
mod detect;
mod directive;
mod ebnf;
mod errors;
mod flex;
mod foreign;
#[cfg(feature = "grmtools")]
mod grmtools;
mod grmtools_signs;
mod jflap;
#[cfg(feature = "lalrpop")]
mod lalrpop;
mod lexicon_files;
pub mod literal;
pub mod load;
mod options;
#[cfg(feature = "pest")]
mod pest;
mod read;
mod regex;
mod steering;
pub mod textbook;
#[cfg(feature = "cli")]
pub mod write;
mod yacc;

#[cfg(feature = "cli")]
pub use lalrpop::parsers::{LalrpopParser, lalrpop_parsers};
#[cfg(feature = "cli")]
pub use options::Neighbours;
pub use options::{Notation, Options};
pub use read::read;
#[cfg(feature = "cli")]
pub use read::{is_part, read_among, read_file};
