//! As much of C and C++ as it takes to tell what a scanner's action does.
//!
//! An action is expanded, compiled with the functions that it calls, and run on values that may be
//! unknown. Where a condition is unknown both ways are followed, so the result is the set of all
//! that the action can do.

mod calls;
mod compile;
mod definitions;
mod expression;
mod inline;
mod interpreter;
mod library;
mod macros;
mod outcome;
mod program;
mod statement;
pub mod token;
mod value;

pub use compile::Compiler;
pub use definitions::Definitions;
pub use interpreter::{Run, Start};
pub use outcome::{Change, Effects, Less, Outcome, Result, Thread};
pub use program::{Names, Program, Storage, Variables};
pub use value::{Code, Value, Variable};
