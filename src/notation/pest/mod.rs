//! pest's notation. `pest_meta` parses a file, and `lower` writes its expressions as ordered rules.
//!
//! `pest_meta`'s validator and optimizer are not run: they lose the places, and can take exponential
//! time. `loops` refuses what would never end, and `lists` makes the one rewrite of the optimizer
//! that changes what a grammar matches.

mod builder;
mod builtins;
mod expr;
mod files;
mod first;
mod lists;
mod loops;
mod lower;
mod nesting;
mod start;
mod syntax;

use super::errors::no_rules;
use super::options::{Neighbours, Options};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::source::Source;
use crate::grammar::Draft;

/// The lexicons of `options` are further files of the same grammar.
pub fn read(
    source: &Source,
    options: &Options,
    neighbours: &dyn Neighbours,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let mut rules = files::read(source, options, neighbours, notes)?;
    if rules.is_empty() {
        return Err(no_rules(source, "list = { item ~ (\",\" ~ item)* }"));
    }
    let start = start::choose(&rules, source, options, notes)?;
    rules.values_mut().for_each(lists::rewrite);
    let draft = lower::lower(&rules, start, &options.limits)?;
    let cfg = draft.clone().finish();
    loops::refuse(&cfg)?;
    notes.extend(start::unanchored(&cfg));
    Ok(draft)
}
