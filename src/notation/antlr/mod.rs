//! ANTLR 4 grammars, combined or split, with their imports.

mod body;
mod ignored;
mod lexer;
mod parse;
mod parser;
mod precedence;
mod scan;
mod sets;
mod syntax;

use rustc_hash::FxHashSet;

pub use lexer::restore_order;

use super::errors::no_rules;
use super::options::{Neighbours, Options};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::base::wording::count;
use crate::grammar::Draft;
use scan::Word;
use syntax::{Code, File, FileKind, Rule};

pub(super) fn read(
    source: &Source,
    options: &Options,
    neighbours: &dyn Neighbours,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let mut opener = Opener { neighbours, limits: &options.limits, notes };
    let mut file = opener.with_imports(source)?;
    if file.kind == FileKind::Lexer {
        let parser = format!("{}Parser.g4", file.name.text.trim_end_matches("Lexer"));
        let error = Diagnostic::error("this is a lexer grammar, which has tokens and no sentences");
        let help = format!("give the parser grammar whose `tokenVocab` names it, such as {parser}");
        return Err(error.at(file.name.span).help(help).into());
    }
    let own_lexer = file.rules.iter().any(Rule::is_lexical);
    if let Some(name) = file.vocabulary.clone().filter(|_| !own_lexer) {
        // A combined grammar `X` makes the lexer `XLexer`.
        let combined =
            Word { text: name.text.trim_end_matches("Lexer").to_owned(), ..name.clone() };
        match opener.open(&name).or_else(|error| opener.open(&combined).map_err(|_| error)) {
            Ok(lexer) => file.take_lexer(opener.with_imports(&lexer)?),
            Err(_) if !options.lexicons.is_empty() => {}
            Err(error) => {
                return Err(error
                    .help("put it beside this file, or spell the tokens with --lexicon")
                    .into());
            }
        }
    }
    if file.rules.iter().all(Rule::is_lexical) {
        return Err(no_rules(source, "list : item (',' item)* ;"));
    }
    notes.append(&mut file.notes);
    notes.extend(ignored_code(&file));
    parser::draft(&file, options, notes)
}

/// Whether the file is a lexer, or is imported by one of `others`.
#[cfg(feature = "cli")]
pub(super) fn is_part(source: &Source, others: impl Iterator<Item = Source>) -> bool {
    let limits = Limits::default();
    let Ok(file) = parse::header(source, &limits) else { return false };
    let mut imports = others
        .filter_map(|other| parse::header(&other, &limits).ok())
        .flat_map(|other| other.imports);
    file.kind == FileKind::Lexer || imports.any(|import| import.text == file.name.text)
}

/// Whether the text starts as an ANTLR grammar does.
pub(super) fn is_antlr(source: &Source) -> bool {
    parse::declaration(source, &Limits::default()).is_ok()
}

struct Opener<'a> {
    neighbours: &'a dyn Neighbours,
    limits: &'a Limits,
    notes: &'a mut Vec<Diagnostic>,
}

impl Opener<'_> {
    fn open(&mut self, name: &Word) -> Result<Source, Diagnostic> {
        let opened = self.neighbours.open(
            name.span.source(),
            &format!("{}.g4", name.text),
            self.limits,
            self.notes,
        );
        opened.map_err(|error| {
            Diagnostic::error(error.diagnostics()[0].message()).at(name.span.clone())
        })
    }

    /// Imports are followed depth first, and of rules with one name the first stays.
    fn with_imports(&mut self, source: &Source) -> Result<File, Diagnostic> {
        let mut file = parse::file(source, self.limits)?;
        let mut defined: FxHashSet<_> =
            file.rules.iter().map(|rule| rule.name.text.clone()).collect();
        let mut opened = FxHashSet::from_iter([file.name.text.clone()]);
        let mut pending: Vec<_> = file.imports.iter().rev().cloned().collect();
        while let Some(name) = pending.pop() {
            if opened.insert(name.text.clone()) {
                let source = self.open(&name).map_err(|error| {
                    error.help("an imported grammar is looked for beside this file")
                })?;
                let mut imported = parse::file(&source, self.limits)?;
                pending.extend(imported.imports.iter().rev().cloned());
                imported.rules.retain(|rule| defined.insert(rule.name.text.clone()));
                file.absorb(imported);
            }
        }
        Ok(file)
    }
}

/// One warning for each kind of code, which says what it can do to the verdicts.
fn ignored_code(file: &File) -> Vec<Diagnostic> {
    let kinds = [
        (
            Code::Lexer,
            "code in the lexer is ignored",
            "the real lexer may make other tokens, so both `valid` and `invalid` may be wrong",
        ),
        (
            Code::ParserPredicate,
            "the parser's predicates are taken to hold",
            "the real parser may reject text that is called valid here",
        ),
        (
            Code::ParserAction,
            "the parser's actions are ignored",
            "verdicts are off only if an action raises an error or steers the lexer",
        ),
    ];
    let all = || file.rules.iter().flat_map(|rule| &rule.code).chain(&file.code);
    let warn = |(kind, what, effect): (Code, &str, &str)| {
        let places: Vec<_> =
            all().filter(|(code, _)| *code == kind).map(|(_, span)| span).collect();
        let warning =
            Diagnostic::warning(format!("{what} ({}): {effect}", count(places.len(), "place")));
        places.first().map(|&first| warning.at(first.clone()))
    };
    kinds.into_iter().filter_map(warn).collect()
}
