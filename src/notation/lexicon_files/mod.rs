//! Gives terminals their text: from `%token` and `%skip` lines, and from lexicon files.

mod characters;
mod files;
mod layout;
mod lines;
mod merge;
mod modes;
mod terminals;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use characters::split_into_characters;
pub use lines::declare;

use super::directive::Directive;
use super::flex::{self, Code, Codes, Surroundings, Table};
use super::options::{Notation, Options};
use super::{antlr, yacc};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::source::Source;
use crate::base::wording::{count, some_of};
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Cfg, Draft};
use files::Content;

pub fn add_lexicons(
    draft: &mut Draft,
    grammar: &Source,
    notation: Notation,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<()> {
    if let Some(first) = options.lexicons.first() {
        if draft.lexicon.character_level {
            let name = first.name();
            return Err(Error::new(format!("{name} cannot apply: the grammar is character-level")));
        }
        let has_order =
            matches!(notation, Notation::Antlr | Notation::Lalrpop) && draft.lexicon.is_declared();
        let before = has_order.then(|| draft.lexicon.rules.clone());
        add_files(draft, grammar, notation, options, notes)?;
        if let Some(before) = before.filter(|_| !draft.lexicon.is_scanner) {
            antlr::restore_order(&before, &mut draft.lexicon);
        }
        hide_names(draft);
    }
    layout::settle(&mut draft.lexicon);
    notes.extend(flex::unread(&draft.lexicon));
    Ok(())
}

fn add_files(
    draft: &mut Draft,
    grammar: &Source,
    notation: Notation,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<()> {
    let is_yacc = notation == Notation::Yacc;
    let codes = Arc::new(Codes::new(draft, is_yacc.then(|| yacc::header(grammar)).as_ref()));
    let read = |source| (source, files::read(source, &codes, notation, &options.limits, notes));
    let files: Vec<_> = options.lexicons.iter().map(read).collect();
    Error::take(notes)?;
    let (headers, table, entered) = Default::default();
    let mut around =
        Surroundings { grammar, is_yacc, codes, headers, table, is_caseless: None, entered };
    for (source, content) in &files {
        gather(&mut around, source, content);
    }
    let has_scanner = files.iter().any(|(_, content)| matches!(content, Content::Flex));
    for (source, content) in &files {
        match content {
            Content::Flex => {
                let scanner = flex::read(source, draft, &around, &options.limits, notes)?;
                merge::take_scanner(&mut draft.lexicon, scanner, is_yacc);
                add_keywords(draft, &around.table, around.is_caseless);
            }
            #[cfg(feature = "grmtools")]
            Content::Lrlex => {
                let lexer = super::grmtools::lrlex::read(source, draft, &options.limits, notes)?;
                merge::take_scanner(&mut draft.lexicon, lexer, true);
            }
            #[cfg(not(feature = "grmtools"))]
            Content::Lrlex => return Err(super::errors::without_feature(source, "grmtools")),
            Content::Lines(directives) => declare(draft, directives, notes),
            Content::Code(table) if !has_scanner => add_keywords(draft, table, around.is_caseless),
            Content::Code(_) => {}
        }
    }
    Error::take(notes)
}

/// Notes what a scanner has to know of another file, wherever that stands.
fn gather<'a>(around: &mut Surroundings<'a>, source: &'a Source, content: &Content) {
    match content {
        Content::Flex | Content::Lrlex => {}
        Content::Code(table) => {
            around.headers.push(source);
            around.table.entries.extend(table.entries.iter().cloned());
            around.table.is_caseless = table.is_caseless.or(around.table.is_caseless);
        }
        Content::Lines(directives) => {
            for directive in directives {
                if let Directive::Keywords { is_caseless } = directive {
                    around.is_caseless = Some(*is_caseless);
                }
                let entered = directive.modes().into_iter().flat_map(|modes| modes.entered());
                around.entered.extend(entered.map(|name| name.text.clone()));
            }
        }
    }
}

/// Spells the tokens of a table that no rule of a scanner looks up.
fn add_keywords(draft: &mut Draft, table: &Table, is_caseless: Option<bool>) {
    let is_caseless = is_caseless.or(table.is_caseless).unwrap_or(true);
    let mut rules = Vec::new();
    for entry in &table.entries {
        let effect = match entry.code {
            Some(Code::Token(token)) => Effect::Token(token),
            Some(Code::Unused(_)) => Effect::Reject,
            Some(Code::End) | None => continue,
        };
        let has_case = is_caseless && entry.word.contains(char::is_alphabetic);
        let pattern =
            if has_case { Pattern::caseless(&entry.word) } else { Pattern::literal(&entry.word) };
        rules.push(LexRule {
            span: entry.span.clone(),
            ..LexRule::new(pattern, effect, Provenance::Declared)
        });
    }
    merge::add_words(&mut draft.lexicon, rules);
}

/// With a lexicon file all text is real, and a token that has none keeps only its name.
fn hide_names(draft: &mut Draft) {
    let known: BTreeSet<_> = draft.lexicon.rules.iter().filter_map(LexRule::token).collect();
    for (token, info) in draft.terminals.iter().skip(1) {
        if !known.contains(&token) && Some(token) != draft.error {
            let name = Pattern::literal(&info.name);
            draft.lexicon.rules.push(LexRule::new(
                name,
                Effect::Token(token),
                Provenance::Placeholder,
            ));
        }
    }
    draft.lexicon.hides_names = true;
}

/// Lists the tokens of the language that have no spelling.
pub fn unspelled(cfg: &Cfg) -> Option<Diagnostic> {
    let (mut tokens, language) = (cfg.lexicon().unspelled(), cfg.language());
    let bodies = language.rules().flat_map(|(_, rule)| &rule.body);
    let used: BTreeSet<_> = bodies.filter_map(|symbol| symbol.terminal()).collect();
    tokens.retain(|token| used.contains(token));
    let names = some_of(tokens.iter().map(|&token| &cfg[token].name), " ", 40);
    let warning =
        Diagnostic::warning(format!("no spelling for {}: {names}", count(tokens.len(), "token")));
    let mut help =
        "`sentential lexicon` prints lines to fill in, for a further --lexicon".to_owned();
    if cfg.lexicon().is_scanner {
        help += "; if code outside the scanner makes one, rejections may be wrong";
    }
    (!tokens.is_empty()).then(|| warning.help(help))
}
