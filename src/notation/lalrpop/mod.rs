//! LALRPOP files, read in the steps that LALRPOP takes, so that the tables are those that it builds.

mod alternative;
mod attribute;
mod expand;
mod expanded;
mod inline;
mod lower;
mod parse;
#[cfg(feature = "cli")]
pub mod parsers;
mod precedence;
mod scan;
mod syntax;
mod tokens;

use super::errors::no_rules;
use super::options::Options;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::source::{Source, Span};
use crate::base::wording::count;
use crate::grammar::ignored::{self, Code, CodeKind};
use crate::grammar::{Dialect, Draft};
use syntax::File;

pub(super) fn read(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let mut file = parse::parse(source, &options.limits)?;
    let mut definitions = Vec::new();
    for definition in std::mem::take(&mut file.definitions) {
        definitions.extend(precedence::split(definition)?);
    }
    let mut expanded = expand::expand(&definitions, tokens::bare_names(&file), &options.limits)?;
    if expanded.nonterminals.is_empty() {
        return Err(no_rules(source, r#"pub List: () = { "a", List "a" };"#));
    }
    notes.extend(lower::unused(&expanded, options));
    inline::inline(&mut expanded.nonterminals, &options.limits)?;

    let (mut draft, used) = lower::rules(&expanded);
    draft.dialect = Dialect::Ielr;
    draft.lexicon.rules = tokens::lexical_rules(&file, &used, options)?;
    let starts = lower::starts(&expanded, &draft, options, notes)?;
    draft.ignored.code = lower::fallible_actions(&expanded, &starts);
    draft.ignored.code.extend(file.conditionals.iter().map(conditional_code));
    lower::keep_reached(&mut draft, &expanded, &starts);
    let own_actions = lower::fallible_actions(&expanded, &starts[..1]);
    notes.extend(ignored::predicates_warning(&own_actions));
    notes.extend(conditionals_warning(&file));
    notes.extend(extern_note(&file, options));
    Ok(draft)
}

/// The rules show only one setting of the features, so `diff` has to see the item itself change.
fn conditional_code(item: &Span) -> Code {
    Code { kind: CodeKind::Parser, span: item.clone(), rule: None, alternative: None }
}

fn conditionals_warning(file: &File) -> Option<Diagnostic> {
    let message = format!(
        "`#[cfg]` is read as with no cargo feature on ({}): a parser that is built with one may differ",
        count(file.conditionals.len(), "place")
    );
    Some(Diagnostic::warning(message).at(file.conditionals.first()?.clone()))
}

fn extern_note(file: &File, options: &Options) -> Option<Diagnostic> {
    let first = file.extern_tokens.as_ref()?.first().filter(|_| options.lexicons.is_empty())?;
    let note =
        Diagnostic::note("the lexer is not in this file, so tokens are spelled by their names");
    Some(
        note.at(first.span.clone())
            .help("`sentential lexicon` prints lines to fill in, for --lexicon"),
    )
}
