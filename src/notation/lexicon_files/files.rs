//! Tells the kinds of lexicon files apart by their content.

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::notation::directive::{self, Directive};
use crate::notation::flex::{self, Codes, Definitions, Table};
use crate::notation::grmtools_signs;
use crate::notation::options::Notation;

pub enum Content {
    Lines(Vec<Directive>),
    Flex,
    Lrlex,
    /// Source code, with the keywords that it lists.
    Code(Table),
}

pub fn read(
    source: &Source,
    codes: &Codes,
    notation: Notation,
    limits: &Limits,
    notes: &mut Vec<Diagnostic>,
) -> Content {
    let is_for_grmtools = notation == Notation::Grmtools && !source.text().contains("return");
    if grmtools_signs::is_lexer(source) || (is_for_grmtools && flex::is_flex(source)) {
        return Content::Lrlex;
    }
    if flex::is_flex(source) {
        return Table::of_gperf(source, codes).map_or(Content::Flex, Content::Code);
    }
    if !source.lines().any(|(_, line)| directive::is_directive(line.trim())) {
        let table = Table::of_code(source, codes);
        let mut definitions = Definitions::default();
        definitions.read(source.text(), true);
        if !table.codes().is_empty() {
            return Content::Code(table);
        } else if !definitions.macros.is_empty() || !definitions.functions.is_empty() {
            if !table.entries.is_empty() {
                let message =
                    format!("{} pairs no string with a token of the grammar", source.name());
                notes.push(
                    Diagnostic::warning(message).help("only its macros and functions are read"),
                );
            }
            return Content::Code(Table::default());
        }
    }
    Content::Lines(lines(source, limits, notes))
}

fn lines(source: &Source, limits: &Limits, notes: &mut Vec<Diagnostic>) -> Vec<Directive> {
    let (mut directives, mut is_foreign) = (Vec::new(), false);
    for (offset, line) in source.lines() {
        let start = offset + line.len() - line.trim_start().len();
        let (line, range) = (line.trim(), start..start + line.trim().len());
        if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
            continue;
        }
        match directive::is_directive(line).then(|| directive::parse(source, range.clone(), limits))
        {
            Some(Ok(directive)) if directive.is_lexical() => directives.push(directive),
            Some(Err(error)) => notes.push(error),
            // A file of another kind has only such lines, and one message will do.
            None if std::mem::replace(&mut is_foreign, true) => {}
            _ => {
                let error = Diagnostic::error(
                    "a lexicon holds only lines such as `%token NAME /regex/` and `%skip /regex/`",
                );
                let help = "it may also be a flex file, or code that pairs strings with the grammar's tokens";
                notes.push(error.at(source.span(range)).help(help));
            }
        }
    }
    directives
}
