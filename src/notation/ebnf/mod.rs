//! EBNF: the W3C's (XML 1.0, section 6), ISO 14977, and the mixtures of them that people write.

mod doubts;
mod parse;
mod scan;

use super::ast::rules::{Atom, Level, Rules, Terminals, leaves};
use super::ast::{Expr, Kind};
use super::errors::no_rules;
use super::options::Options;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::source::Source;
use crate::grammar::Draft;
use crate::grammar::pattern::set_contains;
use parse::File;
use scan::Style;

pub(super) fn read(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Draft> {
    let (file, style) = parse_in_its_style(source, options, notes)?;
    notes.extend(doubts::find(source, &file));
    notes.extend(file.notes);
    if file.productions.is_empty() {
        return Err(no_rules(source, "list ::= item (',' item)*"));
    }
    let mut rules = Rules::new(|name| name.replace(' ', ""));
    for production in file.productions {
        match rules.find(&production.name) {
            // ISO 14977 lets several rules define one name.
            Some(known) if !style.classes => rules.productions[known].add_options(production.body),
            _ => rules.define(production, "join the alternatives with `|`")?,
        }
    }
    if style == Style::ISO {
        split_hyphenated(&mut rules)?;
    }
    let terminals = if file.has_tokens { Terminals::Tokens } else { Terminals::Unstated };
    let keyword = unspaced_keyword(&rules);
    let explicit = file.explicit.into_iter().find(|(name, _)| {
        rules.find(name).is_some_and(|rule| rules.productions[rule].level == Level::Syntax)
    });
    let draft = rules.finish(terminals, options, notes)?;
    match explicit {
        _ if draft.lexicon.character_level => notes.extend(keyword.filter(|_| !file.has_tokens)),
        Some((_, span)) => {
            let error = Diagnostic::error(
                "`ws: explicit` is not supported in a rule that is made of tokens",
            );
            return Err(error
                .at(span)
                .help("make the rule the text of one token, below `@terminals`")
                .into());
        }
        None => {}
    }
    Ok(draft)
}

/// `::=` means the W3C's style and `=` means ISO's, unless the rules then make no sense.
fn parse_in_its_style(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<(File, Style)> {
    let parse = |style| {
        parse::file(source, style, &options.limits).map(|file| (file, style)).map_err(Error::from)
    };
    if parse::first_arrow(source, &options.limits) == Some("=") {
        let (file, style) = parse(Style::ISO)?;
        let defined: rustc_hash::FxHashSet<_> =
            file.productions.iter().map(|rule| rule.name.replace(' ', "")).collect();
        let joins_names = |(atom, _): (&Atom, _)| matches!(atom, Atom::Name(name) if name.contains(' ') && !defined.contains(&name.replace(' ', "")));
        let spaced = file.has_commas || file.productions.iter().any(|rule| rule.name.contains(' '));
        let joined = file.productions.iter().flat_map(|rule| leaves(&rule.body)).any(joins_names);
        return if joined && !spaced { parse(Style::WIRTH) } else { Ok((file, style)) };
    }
    let strict = parse(Style::W3C);
    let sign = match &strict {
        Ok((file, _)) => match file.sign_of_options() {
            None => return strict,
            sign => sign,
        },
        Err(_) => None,
    };
    match parse(Style::WIRTH) {
        Ok((file, style)) if sign.is_some() || file.has_braces => {
            let note = Diagnostic::note(
                "`[ ]` is read as an option in this file, and not as a class of characters",
            );
            notes
                .extend(file.first_bracket.clone().map(|bracket| note.at(sign.unwrap_or(bracket))));
            Ok((file, style))
        }
        _ => strict,
    }
}

/// `a-b` is a difference where no rule has that name, and rules define both halves.
fn split_hyphenated(rules: &mut Rules) -> Result<(), Diagnostic> {
    const MOST_HYPHENS: usize = 16;
    for rule in 0..rules.productions.len() {
        rules.productions[rule].body =
            rules.productions[rule].body.substitute(&mut |atom, span| {
                let Atom::Name(name) = atom else { return Ok(Kind::Atom(atom.clone())) };
                let mut halves = name
                    .match_indices('-')
                    .take(MOST_HYPHENS)
                    .map(|(at, _)| [&name[..at], &name[at + 1..]]);
                let halves =
                    halves.find(|halves| halves.iter().all(|half| rules.find(half).is_some()));
                let side = |half: &str| Expr::atom(Atom::Name(half.to_owned()), span.clone());
                Ok(Kind::Atom(match halves {
                    Some(halves) if rules.find(name).is_none() => {
                        Atom::Except(Box::new(halves.map(side)))
                    }
                    _ => atom.clone(),
                }))
            })?;
    }
    Ok(())
}

/// A grammar with keywords and no white space most likely leaves that to a lexer.
fn unspaced_keyword(rules: &Rules) -> Option<Diagnostic> {
    let all: Vec<_> = rules.productions.values().flat_map(|rule| leaves(&rule.body)).collect();
    let spaced = all.iter().any(|(atom, _)| match atom {
        Atom::Text(text) => text.contains(' '),
        Atom::Class(set) => set_contains(set, ' '),
        _ => false,
    });
    let is_keyword = |text: &str| text.len() > 1 && text.chars().all(char::is_alphabetic);
    let (_, span) = all
        .iter()
        .find(|(atom, _)| !spaced && matches!(atom, Atom::Text(text) if is_keyword(text)))?;
    let note = Diagnostic::note("these rules describe every character, and allow no white space");
    Some(note.at((*span).clone()).help(
        "to skip it between tokens, add a line `@terminals`, with the tokens' rules below it",
    ))
}
