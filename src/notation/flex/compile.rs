//! Compiles the actions of a flex file, and works out what the code around them does.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::c::token::{self, Token};
use super::c::{Change, Compiler, Definitions, Result, Start, Storage, Value};
use super::codes::{Codes, Scope};
use super::file::File;
use super::scanner::{Scanner, Tracked, Values};
use super::tracking;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::base::wording::some_of;

impl<'a> Scanner<'a> {
    /// `headers` is further code that the scanner uses, and `grammar` the source of the parser.
    pub fn new(
        file: File<'a>,
        codes: Arc<Codes>,
        headers: &[&Source],
        grammar: &Source,
        notes: &mut Vec<Diagnostic>,
    ) -> Self {
        let conditions = file.conditions.iter().map(|condition| condition.name).collect();
        let scope = Scope { codes: &codes, conditions };
        let definitions = definitions(&file, headers, &scope);
        let mut compiler = Compiler::new(&definitions, &scope);
        let code: Vec<_> = file.rules.iter().map(|rule| token::tokens(rule.action)).collect();
        let hook = |name: &str| {
            token::tokens(&if definitions.macros.contains_key(name) {
                format!("{name};")
            } else {
                String::new()
            })
        };
        let entry = token::tokens(&file.entry);
        let each = hook("YY_USER_ACTION");
        let first = hook("YY_USER_INIT");
        let outside = outside_actions(&definitions, &code, grammar);
        let hooks = [&entry[..], &each, &first];
        declare_own(&mut compiler, &code, outside.iter().map(|it| it.1).chain(hooks), grammar);
        let mut unfollowed = switches_of_parser(&definitions, &outside, grammar, notes);
        let mut entered = |code: &[Token], what: &str| {
            let found = condition_entered(&mut compiler, code);
            if found.is_none() {
                let message =
                    format!("{what} may return a token or steer the scanner, and is ignored");
                notes.push(Diagnostic::warning(message).help(
                    "if it starts the input with a token, name the rule after that with --start",
                ));
                unfollowed.extend(definitions.with_used([code]).concat());
            }
            found.flatten()
        };
        let entry_condition = entered(&entry, "the code before the first flex rule");
        let first_condition = entered(&first, "`YY_USER_INIT`");
        let before_each =
            if condition_entered(&mut compiler, &each) == Some(None) { &[][..] } else { &each };
        // Rules joined by `|` share one action, and so its static variables.
        let mut programs = FxHashMap::default();
        let mut actions = Vec::new();
        for (rule, code) in file.rules.iter().zip(&code) {
            let code = [before_each, code].concat();
            let compiled = programs.entry(rule.action.as_ptr());
            let program = compiled.or_insert_with(|| Arc::new(compiler.action(&code))).clone();
            actions.push((code, program));
        }
        let variables = Arc::new(compiler.variables);
        let mut scanner = Self {
            first_condition: entry_condition.or(first_condition).unwrap_or(0),
            constants: Values::new(),
            tracked: Tracked::new(),
            file,
            codes,
            definitions,
            actions,
            variables,
            entry_condition,
            unfollowed,
        };
        scanner.constants = tracking::constants(&scanner);
        scanner.tracked = tracking::tracked(&scanner);
        scanner
    }
}

pub fn definitions(file: &File<'_>, headers: &[&Source], scope: &Scope<'_>) -> Definitions {
    let mut definitions = Definitions::default();
    for header in headers.iter() {
        definitions.read(header.text(), true);
    }
    definitions.read(&file.prologue, true);
    let outer = std::mem::take(&mut definitions.globals);
    definitions.read(&file.entry, true);
    // The others are variables of `yylex`, which each call makes anew.
    definitions.globals.retain(|_, global| global.is_static);
    definitions.globals.extend(outer);
    definitions.read(file.epilogue, false);
    for name in ["yyerror", "yytext", "yyleng", "YY_BREAK"] {
        definitions.macros.remove(name);
    }
    // The scanner or a header may repeat the numbers that Bison gives the tokens.
    definitions.macros.retain(|name, all| {
        let is_number = |body: &[Token]| body.len() == 1 && body[0].parse::<u32>().is_ok();
        scope.codes.of_name(name).is_none() || !all.iter().all(|it| is_number(&it.body))
    });
    // It ends the input, whatever object it is made to return.
    let mut compiler = Compiler::new(&definitions, scope);
    let ending = compiler.action(&token::tokens("yyterminate();"));
    let outcomes = ending.run(&compiler.variables, Start::default()).outcomes;
    if outcomes.iter().all(|outcome| outcome.result == Result::Returns(Value::Unknown)) {
        definitions.macros.remove("yyterminate");
    }
    definitions
}

/// The functions that the parser calls, or that no action does.
fn outside_actions<'d>(
    definitions: &'d Definitions,
    actions: &[Vec<Token>],
    grammar: &Source,
) -> Vec<(&'d str, &'d [Token])> {
    let used = definitions.with_used(actions.iter().map(Vec::as_slice));
    let used: BTreeSet<&str> = used.into_iter().flatten().map(|name| &**name).collect();
    let mut outside = Vec::new();
    for (name, functions) in &definitions.functions {
        if !used.contains(&**name) || mentions(grammar, name) {
            outside.extend(functions.iter().map(|function| (&**name, &function.body[..])));
        }
    }
    outside.sort_by_key(|&(name, _)| name);
    outside
}

fn mentions(source: &Source, name: &str) -> bool {
    let (text, is_wordy) = (source.text(), |c: char| c.is_alphanumeric() || c == '_');
    let is_word = |at: usize| {
        !text[..at].ends_with(is_wordy) && !text[at + name.len()..].starts_with(is_wordy)
    };
    text.match_indices(name).any(|(at, _)| is_word(at))
}

/// Tells the compiler of the globals that only actions change.
fn declare_own<'d>(
    compiler: &mut Compiler<'d>,
    actions: &[Vec<Token>],
    outside: impl Iterator<Item = &'d [Token]>,
    grammar: &Source,
) {
    let definitions = compiler.definitions;
    let inside = Definitions::assigned(&definitions.with_used(actions.iter().map(Vec::as_slice)));
    let elsewhere = Definitions::assigned(&definitions.with_used(outside));
    for (name, global) in BTreeMap::from_iter(&definitions.globals) {
        // One that other files see and that no action sets is a switch for them to set.
        let is_own = global.is_static || inside.contains(&**name);
        if is_own && !elsewhere.contains(&**name) && !mentions(grammar, name) {
            let value = compiler.constant(&global.initial);
            compiler.variables.named(None, name, Storage::Own(value));
        }
    }
}

/// Warns of the functions by which the parser changes the start condition, and gives their code.
fn switches_of_parser(
    definitions: &Definitions,
    outside: &[(&str, &[Token])],
    grammar: &Source,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Token> {
    let (mut names, mut code) = (Vec::new(), Vec::new());
    for &(name, body) in outside {
        let used = definitions.with_used([body]).concat();
        let switches =
            used.iter().any(|it| ["BEGIN", "yy_push_state", "yy_pop_state"].contains(&&**it));
        if switches && mentions(grammar, name) {
            names.push(name);
            code.extend(used);
        }
    }
    if !names.is_empty() {
        let message = format!(
            "the parser may change the scanner's start condition, which is ignored: it names {}",
            some_of(names, ", ", 6)
        );
        let help = "verdicts may be wrong on text that follows such a call";
        notes.push(Diagnostic::warning(message).help(help));
    }
    code
}

/// The start condition that some code enters, if any. `None` if it may do more than that.
fn condition_entered(compiler: &mut Compiler<'_>, code: &[Token]) -> Option<Option<usize>> {
    let program = compiler.action(code);
    let outcomes = program.run(&compiler.variables, Start::default()).outcomes;
    let [outcome] = &outcomes[..] else { return None };
    let is_quiet = outcome.effects.less.is_none() && !outcome.effects.more;
    match (&outcome.result, &outcome.effects.changes[..]) {
        (Result::Continues, []) if is_quiet => Some(None),
        (Result::Continues, &[Change::Begin(condition)]) if is_quiet => Some(Some(condition)),
        _ => None,
    }
}
