//! yacc and Bison files, read as Bison reads them.

mod alias;
mod lower;
mod parse;
mod scan;

#[cfg(feature = "lalrpop")]
pub use alias::describes;
pub use scan::code_length;

use super::errors::no_rules;
use super::options::Options;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::limits::Limit;
use crate::base::source::Source;
use crate::grammar::Draft;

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

/// What a scanner sees of a grammar.
#[derive(Default)]
pub struct Header {
    pub token_prefix: String,
    pub function_prefix: String,
    /// Each declared token with its number, whether a rule uses it or not.
    pub tokens: Vec<(String, Option<u64>)>,
}

/// That of a file which has been read without an error.
pub(super) fn header(source: &Source) -> Header {
    let tokens = scan::scan(source, &mut Vec::new());
    let file = parse::parse(source, &tokens, &mut Vec::new());
    let named = |declaration: &parse::Declaration<'_>| match declaration.token.name {
        scan::Name::Word(word) => Some(((*word).to_owned(), declaration.number)),
        _ => None,
    };
    Header {
        tokens: file.declarations.iter().filter_map(named).collect(),
        token_prefix: file.token_prefix,
        function_prefix: file.function_prefix,
    }
}
