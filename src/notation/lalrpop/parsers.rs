//! The parsers that LALRPOP generates from a file, for a fuzz target that has to call one.

use super::parse::parse;
use super::syntax::Definition;
use crate::base::diagnostic::Result;
use crate::base::limits::Limits;
use crate::base::source::Source;

pub struct LalrpopParser {
    /// Its type has this name and `Parser`.
    pub rule: String,
    /// Another crate can use it.
    pub is_exported: bool,
    /// Its `parse` needs no lexer and no further argument.
    pub takes_only_text: bool,
}

pub fn lalrpop_parsers(source: &Source, limits: &Limits) -> Result<Vec<LalrpopParser>> {
    let file = parse(source, limits)?;
    let takes_only_text = !file.has_parameters && file.extern_tokens.is_none();
    let parser = |it: Definition| LalrpopParser {
        rule: it.name,
        is_exported: it.is_exported,
        takes_only_text,
    };
    Ok(file.definitions.into_iter().filter(|it| it.is_public).map(parser).collect())
}
