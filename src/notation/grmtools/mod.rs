//! The `.y` and `.l` files of grmtools, read as its lrpar and lrlex read them.

mod header;
mod lower;
pub mod lrlex;
mod parse;

use super::errors::no_rules;
use super::options::Options;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limit;
use crate::base::source::Source;
use crate::grammar::Draft;

pub(super) fn read(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let file = parse::parse(source, &options.limits)?;
    options.limits.allow(Limit::Rules, file.rules.len(), source.name())?;
    if file.rules.is_empty() {
        return Err(no_rules(source, "List -> (): 'ITEM' { } | List ',' 'ITEM' { } ;"));
    }
    lower::lower(&file, options, notes)
}
