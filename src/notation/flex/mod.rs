//! A flex file as the lexicon of a grammar, exactly or not at all.
//!
//! Each state of the scanner becomes a mode. Where an action can do only one thing there, its rule
//! does that. Where it can do several, or something that is not followed, its text gets no verdict.

mod behaviour;
mod c;
mod cases;
mod characters;
mod class;
mod codes;
mod compile;
mod file;
mod keywords;
mod lookups;
mod lower;
mod modes;
mod pattern;
mod scanner;
mod states;
mod texts;
mod tracking;
mod utf8;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use c::{Code, Definitions};
pub use codes::Codes;
pub use keywords::Table;

use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::limits::{Limit, Limits};
use crate::base::source::Source;
use crate::base::wording::{count, some_of};
use crate::grammar::Draft;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, ModeInfo, Provenance};
use crate::grammar::pattern::Pattern;
use c::token::Token;
use characters::Characters;
use keywords::Entry;
use lookups::Lookups;
use lower::Lowering;
use scanner::Scanner;
use states::{State, States};

pub fn is_flex(source: &Source) -> bool {
    source.lines().any(|(_, line)| line.starts_with("%%"))
}

/// What the grammar and the other lexicon files add to a scanner.
pub struct Surroundings<'a> {
    pub grammar: &'a Source,
    pub is_yacc: bool,
    pub codes: Arc<Codes>,
    /// Source files with macros and functions that the actions use.
    pub headers: Vec<&'a Source>,
    pub table: Table,
    /// What a `%keywords` line says.
    pub is_caseless: Option<bool>,
    /// The start conditions that lexicon lines enter.
    pub entered: Vec<String>,
}

/// The lexicon of a scanner. It starts with the fragments of the draft's.
pub fn read(
    source: &Source,
    draft: &Draft,
    around: &Surroundings<'_>,
    limits: &Limits,
    notes: &mut Vec<Diagnostic>,
) -> Result<Lexicon> {
    let file = file::read(source, limits, notes);
    Error::take(notes)?;
    let scanner = Scanner::new(file, around.codes.clone(), &around.headers, around.grammar, notes);
    let has_table = !around.table.entries.is_empty();
    let lookups = Lookups {
        scanner: &scanner,
        table: if has_table { around.table.clone() } else { Table::within(source, &around.codes) },
        aliases: aliases(source, draft, &around.codes),
        is_caseless: around.is_caseless,
        joined: BTreeSet::new(),
    };
    let states = States::new(&scanner);
    let reached = BTreeSet::new();
    let foreign = BTreeSet::new();
    let mut lowering = Lowering { scanner: &scanner, states, lookups, reached, foreign };
    for condition in around.entered.iter().filter_map(|name| scanner.file.condition(name)) {
        lowering.states.mode(State::blank(condition));
    }
    let mut lexicon = Lexicon { is_scanner: true, ..Lexicon::default() };
    let mut fragments = draft.lexicon.fragments.clone();
    let mut characters = Characters::new(&mut fragments);
    while let Some((mode, state)) = lowering.state(lexicon.modes.len()) {
        let condition = &scanner.file.conditions[state.condition];
        lexicon.modes.push(match state.reading {
            Some(_) => ModeInfo { name: "input()".to_owned(), is_inclusive: false },
            None => {
                ModeInfo { name: condition.name.to_owned(), is_inclusive: condition.is_inclusive }
            }
        });
        lexicon.rules.extend(characters.convert(lowering.rules(mode, &state)));
        lexicon.endings.extend(lowering.ending(mode, &state));
        limits.allow(Limit::Rules, lexicon.rules.len(), source.name())?;
    }
    lexicon.fragments = fragments;
    modes::end_once(&mut lexicon, |token| {
        !around.is_yacc || modes::stops_at(around.grammar, draft, token)
    });
    modes::join_pieces(&mut lexicon);
    lexicon.unread_code = unread_code(&lowering, &lexicon);
    notes.extend(lowering.lookups.notes());
    notes.extend(foreign_note(&lowering.foreign));
    Ok(lexicon)
}

/// The aliases of the tokens that a scanner never names, which it may look up.
fn aliases(source: &Source, draft: &Draft, codes: &Codes) -> Table {
    let names = c::token::tokens(source.text());
    let named: Vec<_> =
        names.iter().filter_map(|it| codes.of_any_name(it.trim_start_matches("make_"))).collect();
    let mut entries = Vec::new();
    for rule in draft.lexicon.rules.iter().filter(|rule| rule.provenance == Provenance::Implied) {
        if let (Pattern::Literal(word), Some(token)) = (&rule.pattern, rule.token())
            && draft.terminals[token].alias.is_some()
            && !named.contains(&Code::Token(token))
        {
            entries.push(Entry { word: word.clone(), code: Some(Code::Token(token)), span: None });
        }
    }
    Table { entries, is_caseless: Some(false) }
}

/// The code on which some verdict is missing, for comparing two scanners.
fn unread_code(lowering: &Lowering<'_>, lexicon: &Lexicon) -> Vec<String> {
    let scanner = lowering.scanner;
    let mut is_common = BTreeMap::new();
    for rule in
        lexicon.rules.iter().chain(&lexicon.endings).filter(|rule| rule.effect == Effect::Unread)
    {
        if let Some(span) = &rule.span {
            *is_common.entry(span.range().start).or_default() |=
                rule.is_drawn || rule.action.is_some();
        }
    }
    // Such code may enter the start conditions that no rule was seen to enter.
    let may_enter_any = is_common.values().any(|&it| it) || !scanner.unfollowed.is_empty();
    let mut code =
        Vec::from_iter((!scanner.unfollowed.is_empty()).then(|| scanner.unfollowed.join(" ")));
    for (index, rule) in scanner.file.rules.iter().enumerate() {
        let action =
            || scanner.definitions.with_used([&scanner.actions[index].0[..]]).concat().join(" ");
        let is_hidden = may_enter_any && !lowering.reached.contains(&index);
        match is_common.get(&rule.span.range().start) {
            Some(false) => code.push(action()),
            None if !is_hidden => {}
            _ => {
                let names =
                    rule.conditions.iter().flatten().map(|&it| scanner.file.conditions[it].name);
                code.push(format!("{:?} {:?} {}", Vec::from_iter(names), rule.matcher, action()));
            }
        }
    }
    code
}

fn foreign_note(names: &BTreeSet<Token>) -> Option<Diagnostic> {
    let message = format!(
        "these are not defined in the flex file, and are taken to do nothing to the scanner: {}",
        some_of(names.iter().map(|name| &**name), ", ", 8)
    );
    let help = "if a header defines one, give that as a further --lexicon";
    (!names.is_empty()).then(|| Diagnostic::note(message).help(help))
}

/// Warns of the rules whose text gets no verdict.
pub fn unread(lexicon: &Lexicon) -> Vec<Diagnostic> {
    let warning = |rules: &[LexRule], consequence: &str| {
        let mut by_line = BTreeMap::new();
        for rule in rules.iter().filter(|rule| rule.is_drawn) {
            if let (Some(span), Some(doubt)) = (&rule.span, &rule.doubt) {
                by_line.entry(span.line()).or_insert((span, doubt));
            }
        }
        let &(span, doubt) = by_line.values().next()?;
        let message = format!(
            "{} not understood (line {}); {consequence}",
            count(by_line.len(), "flex rule") + if by_line.len() == 1 { " was" } else { " were" },
            some_of(by_line.keys().map(usize::to_string), ", ", 12)
        );
        let help = format!("here, {}; `sentential lexicon` tells more", doubt.reason);
        Some(Diagnostic::warning(message).at(span.clone()).help(help))
    };
    let rules = warning(&lexicon.rules, "text that such a rule matches gets no verdict");
    let at_end =
        "text that ends there gets no verdict, unless a lexicon line `%eof` says that it just ends";
    rules.into_iter().chain(warning(&lexicon.endings, at_end)).collect()
}
