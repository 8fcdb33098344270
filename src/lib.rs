//! A test and fuzz harness for context-free grammars and their parsers.
//!
//! Read a [`Grammar`], and hold a parser to it. The check runs valid texts and near misses, and
//! panics with the smallest inputs on which the two disagree:
//!
//! ```
//! fn is_balanced(text: &str) -> bool {
//!     let depth = text.chars().try_fold(0usize, |depth, c| match c {
//!         '(' => Some(depth + 1),
//!         ')' => depth.checked_sub(1),
//!         _ => None,
//!     });
//!     depth == Some(0)
//! }
//!
//! let grammar: sentential::Grammar = "S -> ( S ) S | ε \n %skip none".parse()?;
//! grammar.assert_parser(is_balanced);
//! # Ok::<(), sentential::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | test a parser in a `#[test]` | [`Grammar::assert_parser`], [`Grammar::test`] |
//! | fuzz one with `cargo fuzz` | [`fuzz_grammar!`] |
//! | draw valid and invalid texts | [`Grammar::cases`]; `arbitrary_valid` and `valid_strategy` with their features |
//! | judge or parse a text | [`Grammar::validity`], [`Grammar::parser`], [`Grammar::earley`] |
//! | check a syntax tree against the grammar's | [`Grammar::tree`], [`FuzzInput::tree`] |
//! | see what a change to a grammar did | [`Grammar::diff`] |
//! | work an exercise | [`Grammar::first`], [`Grammar::item_sets`], [`Grammar::table`] |
//!
//! # Features
//!
//! - `cli`, `typst` and `xlsx` (default) build the `sentential` command. As a library, turn them off with
//!   `default-features = false`.
//! - `pest`, `lalrpop` and `grmtools` read the grammars of those parser generators. `cli` turns them on.
//! - `arbitrary` draws cases from `arbitrary::Unstructured`.
//! - `proptest` gives strategies that shrink on the derivation.
//!
//! # Words
//!
//! A *sentence* is a string of tokens that the grammar derives. A *near miss* is a text one edit
//! away from a sentence, and is called invalid only after the Earley parser has rejected it. A
//! table with conflicts runs *resolved*, and the sentences that it rejects are *lost*. Rules count
//! from 1 in file order, states from 0 as in the Dragon book, and `$` is the end marker.
//!
//! # Compatibility
//!
//! Everything documented here keeps working in later releases. The wording of messages and the
//! texts that a seed gives may change, and a wrong result may be corrected.

mod api;
mod base;
#[cfg(feature = "check")]
// Our own fuzz targets look at less of a check than its report does.
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diff;
mod fuzz;
mod generate;
mod grammar;
#[cfg(feature = "cli")]
mod key;
mod lexer;
mod notation;
mod parser;
#[cfg(test)]
mod random_grammars;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "check")]
mod self_fuzz;
mod shrink;
mod test;
mod transform;

pub use api::{
    Cases, Change, Diff, Finding, FuzzInput, Grammar, ItemSet, Node, Parser, Reader, Report,
    SyntaxError, Table, Test, Tokens, Tree,
};
pub use base::diagnostic::{Diagnostic, Error, Severity};
pub use base::limits::Limits;
pub use diff::{Evidence, Verdict as DiffVerdict};
pub use notation::Notation;
pub use parser::descent::Language;
pub use parser::oracle::Validity;
pub use parser::{Kind, Lookahead};
pub use test::Failure;

/// The Rust in the manual runs as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/fuzzing.md")]
struct Manual;

/// For the macro, our own fuzz targets and the benchmarks. No part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::api::{FuzzBytes, FuzzTarget, IntoGrammar, start};
    #[cfg(feature = "check")]
    pub use crate::self_fuzz::{Parsers, READERS, arbitrary_grammar, read};
}
