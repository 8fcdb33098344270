//! The grammars of a key, and how their symbols and rules are found in the text of a claim.

mod assemble;
pub mod catalog;
mod citation;
pub mod derivation_steps;
mod implied;
pub mod lexemes;
mod misreading;
mod overlay;
pub mod rewrite;
pub mod symbols;
mod terminal_hints;
