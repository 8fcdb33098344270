//! An LL(1) grammar as a recursive-descent parser: a whole program, lexer included.
//!
//! The program reads a file or standard input, and exits 0 on a sentence and 1 on anything else.

mod c;
mod program;
mod python;
mod rust;

use super::tables::Tables;
use crate::base::diagnostic::Diagnostic;
use crate::base::wording::count;
use program::Program;

/// A programming language to print a parser in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Rust, with the standard library alone.
    Rust,
    /// C99.
    C,
    /// Python 3.
    Python,
}

/// Refuses a grammar that is not LL(1).
pub fn print(tables: &Tables, language: Language) -> Result<String, Diagnostic> {
    let (cfg, table) = (tables.cfg(), tables.ll()?);
    if let Some((cell, rules)) = table.conflicts().first_key_value() {
        let conflicts = count(table.conflicts().len(), "conflict");
        let clash = format!("`{}` and `{}`", cfg.show_rule(rules[0]), cfg.show_rule(rules[1]));
        let message = format!(
            "the grammar is not LL(1): it has {conflicts}, the first between {clash} on {}",
            cfg[cell.lookahead].label
        );
        return Err(Diagnostic::error(message)
            .at(cfg[rules[1]].span.clone())
            .help("`sentential transform --ll1` may rewrite it"));
    }
    let program = Program::new(tables)?;
    Ok(match language {
        Language::Rust => rust::print(&program),
        Language::C => c::print(&program),
        Language::Python => python::print(&program),
    })
}
