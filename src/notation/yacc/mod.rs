//! yacc and Bison files, read as Bison reads them.

mod lower;
mod parse;
mod scan;

use super::{Options, no_rules};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::limits::Limit;
use crate::base::source::Source;
use crate::grammar::Draft;

pub use scan::code_length;

pub(super) fn read(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let tokens = scan::scan(source, notes);
    // After an unclosed brace or comment, all else would be noise.
    Error::take(notes)?;
    let file = parse::parse(source, &tokens, notes);
    options.limits.allow(Limit::Rules, file.rules.len(), source.name())?;
    if file.rules.is_empty() {
        return Err(Error::take(notes)
            .err()
            .unwrap_or_else(|| no_rules(source, "list: item | list ',' item ;")));
    }
    lower::lower(source, &file, options, notes)
}
