//! The public types. They speak in names and text, so that no id of ours is ever a promise.

mod cases;
mod diff;
mod grammar;
mod parser;
mod syllabus;
mod target;
mod testing;

pub use cases::Cases;
pub use diff::{Change, Diff};
pub use grammar::{Grammar, Reader};
pub use parser::{Parser, SyntaxError, Tokens};
pub use syllabus::{ItemSet, Table};
pub use target::{FuzzInput, FuzzTarget, IntoGrammar};
pub use testing::{Finding, Report, Test};
