//! A test and fuzz harness for context-free grammars and their parsers.

#![allow(dead_code, unused_imports)]

mod base;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compare;
#[cfg(feature = "cli")]
mod corpus;
#[cfg(feature = "cli")]
mod files;
mod generate;
mod grammar;
#[cfg(feature = "cli")]
mod key;
mod lexer;
#[cfg(feature = "cli")]
mod names;
mod notation;
mod oracle;
mod parser;
#[cfg(feature = "cli")]
mod report;
mod shrink;
mod subject;
#[cfg(test)]
mod testing;
mod transform;
