//! The public types. They speak in names and text, so that no id of ours is ever a promise.

mod analysis;
mod cases;
mod diff;
pub mod fuzz;
mod grammar;
mod parser;
mod test;
mod tree;

pub use analysis::{ItemSet, Table};
pub use cases::Cases;
pub use diff::{Change, Diff};
pub use fuzz::{FuzzBytes, FuzzInput, FuzzTarget, IntoGrammar, start};
pub use grammar::{Grammar, Reader};
pub use parser::{Parser, SyntaxError, Tokens};
pub use test::{Finding, Report, Test};
pub use tree::{Node, Tree};
