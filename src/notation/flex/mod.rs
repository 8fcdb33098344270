//! The plain rules of a flex file, as the spellings of a grammar's tokens.
//!
//! A rule is plain when its action returns one token or skips. Text that any other rule would
//! match gets no verdict.

mod pattern;

use rustc_hash::FxHashMap;

use super::{literal, spelling, yacc};
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::limits::Limits;
use crate::base::source::{Source, Span};
use crate::base::words::{count, some_of};
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::{Pattern, set_contains};
use crate::grammar::{Draft, Terminal};
use pattern::Patterns;

pub fn is_flex(source: &Source) -> bool {
    source.lines().any(|(_, line)| line.starts_with("%%"))
}

/// A rule of the initial start condition.
struct Rule<'a> {
    pattern: Pattern,
    /// The pattern has an anchor or trailing context.
    contextual: bool,
    action: &'a str,
    span: Span,
}

pub fn read(
    source: &Source,
    draft: &Draft,
    limits: &Limits,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<LexRule>> {
    let mut patterns = Patterns::new(limits);
    let start = definitions(source, &mut patterns);
    let mut rules = rules(source, start, &patterns, notes);
    Error::take(notes)?;
    for at in (1..rules.len()).rev() {
        if rules[at - 1].action.starts_with('|') {
            rules[at - 1].action = rules[at].action;
        }
    }
    let names = spelling::by_name(draft);
    let lexical: Vec<_> = rules.iter().flat_map(|rule| lower(rule, &names)).collect();
    let unread: Vec<_> = lexical
        .iter()
        .filter(|rule| rule.effect == Effect::Unread)
        .filter_map(|rule| rule.span.clone())
        .collect();
    if let Some(first) = unread.first() {
        let lines = some_of(unread.iter().map(|span| span.line().to_string()), ", ", 12);
        let message = format!(
            "{} did not read as plain (line {lines}); text that they match gets no verdict",
            count(unread.len(), "flex rule")
        );
        notes.push(
            Diagnostic::warning(message)
                .at(first.clone())
                .help("a plain rule returns one token or skips, and stays in its start condition"),
        );
    }
    Ok(lexical)
}

/// Reads the first section, and gives the offset of the second.
fn definitions<'a>(source: &'a Source, patterns: &mut Patterns<'a>) -> usize {
    let mut closer = None;
    for (offset, line) in source.lines() {
        let opener = [("%{", "%}"), ("%top", "}"), ("/*", "*/")]
            .into_iter()
            .find(|(open, _)| line.starts_with(open));
        if let Some(close) = closer.or(opener.map(|(_, close)| close)) {
            let closed = if close == "}" { line.starts_with(close) } else { line.contains(close) };
            closer = (!closed).then_some(close);
        } else if line.starts_with("%%") {
            return offset + line.len();
        } else if line.starts_with("%option") {
            patterns.caseless |= line
                .split_whitespace()
                .any(|word| word == "case-insensitive" || word == "caseless");
        } else if let Some((name, text)) = line
            .split_once([' ', '\t'])
            .filter(|_| line.starts_with(|c: char| c.is_alphabetic() || c == '_'))
        {
            patterns.definitions.insert(name, text.trim_start());
        }
    }
    source.text().len()
}

fn rules<'a>(
    source: &'a Source,
    mut at: usize,
    patterns: &Patterns<'a>,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Rule<'a>> {
    let (text, mut rules) = (source.text(), Vec::new());
    // For each open `<CONDITION>{` scope, whether it takes in the initial condition.
    let mut scopes: Vec<bool> = Vec::new();
    while let Some(line_end) = text[at..].find('\n') {
        at += line_end + 1;
        let whole = text[at..].lines().next().unwrap_or("");
        let line = whole.trim_start();
        let mut start = at + whole.len() - line.len();
        if line.starts_with("%%") {
            break;
        } else if let Some((_, close)) =
            [("%{", "%}"), ("/*", "*/")].into_iter().find(|(open, _)| line.starts_with(open))
        {
            at = text[start..].find(close).map_or(text.len(), |length| start + length);
            continue;
        } else if line.is_empty()
            || line.starts_with("//")
            || (start > at && scopes.is_empty() && !line.starts_with('<'))
            || (line.starts_with('}') && scopes.pop().is_some())
        {
            continue;
        }
        let mut initial = scopes.last().copied().unwrap_or(true);
        if let Some((conditions, rest)) = line
            .strip_prefix('<')
            .filter(|rest| !rest.starts_with('<'))
            .and_then(|rest| rest.split_once('>'))
        {
            initial =
                conditions.split(',').any(|name| ["INITIAL", "*", "0"].contains(&name.trim()))
                    || scopes.last() == Some(&true);
            start += conditions.len() + 2;
            if rest.trim() == "{" {
                scopes.push(initial);
                continue;
            }
        }
        let written = &text[start..at + whole.len()];
        let at_end = written.starts_with("<<EOF>>");
        match patterns.rule(written) {
            Ok((pattern, contextual, length)) => {
                let after = &text[start + length..];
                let action = &after[..action_length(after)];
                let span = source.span(start..start + length);
                rules.extend((initial && !at_end).then_some(Rule {
                    pattern,
                    contextual,
                    action: action.trim(),
                    span,
                }));
                at = start + length + action.len();
            }
            Err(error) => notes.push(error.at(source.span(start..start + written.len()))),
        }
    }
    rules
}

/// An action runs to the end of the line on which its braces close.
fn action_length(text: &str) -> usize {
    let mut at = 0;
    loop {
        let rest = &text[at..];
        at += match rest.chars().next() {
            None | Some('\n') => return at,
            Some('{') => yacc::code_length(rest).unwrap_or(1),
            Some('/') if rest.starts_with("/*") => rest.find("*/").unwrap_or(1),
            Some(quote @ ('\'' | '"')) => {
                1 + literal::until(&rest[1..], |c| c == quote).map_or(0, |(_, length)| length)
            }
            Some(c) => c.len_utf8(),
        };
    }
}

/// The identifiers and character literals of some C, without its comments and strings.
fn words(mut code: &str) -> Vec<String> {
    let mut words = Vec::new();
    while let Some(first) = code.chars().next() {
        let name = code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len());
        let quoted =
            "'\"".contains(first).then(|| literal::until(&code[1..], |c| c == first)).flatten();
        let length = if let Some((content, length)) = quoted {
            words.extend(
                (first == '\'').then(|| crate::grammar::TerminalInfo::quoted(&content, None).label),
            );
            length + 1
        } else if let Some((_, close)) =
            [("/*", "*/"), ("//", "\n")].into_iter().find(|(open, _)| code.starts_with(open))
        {
            code.find(close).map_or(code.len(), |at| at + close.len())
        } else {
            words.extend((name > 0).then(|| code[..name].to_owned()));
            name.max(first.len_utf8())
        };
        code = &code[length..];
    }
    words
}

fn lower(rule: &Rule<'_>, names: &FxHashMap<&str, Terminal>) -> Vec<LexRule> {
    let lexical = |pattern, effect| LexRule {
        span: Some(rule.span.clone()),
        ..LexRule::new(pattern, effect, Provenance::Declared)
    };
    let words = words(rule.action);
    let has = |any: &str| words.iter().any(|word| any.split(' ').any(|wanted| wanted == word));
    // A macro such as `RETURN_TOKEN` returns too, but `RETURN` may be a token.
    let is_return = |word: &String| {
        word == "return" || (word.starts_with("RETURN") && !names.contains_key(word.as_str()))
    };
    let returns = words.iter().filter(|word| is_return(word)).count();
    let returned = &words[words.iter().position(is_return).unwrap_or(0)..];
    let token = |word: &String| {
        let stems = [
            Some(word.as_str()),
            word.strip_prefix("make_"),
            word.strip_prefix("TOK_"),
            word.strip_prefix("TOKEN_"),
        ];
        stems
            .into_iter()
            .flatten()
            .filter(|stem| stem.len() > 1 || !names.contains_key(format!("'{stem}'").as_str()))
            .find_map(|stem| names.get(stem).copied())
    };
    let mut tokens: Vec<_> = returned.iter().filter_map(token).collect();
    tokens.dedup();
    let fails = words.iter().any(|word| {
        ["error", "fatal", "abort", "exit", "panic", "throw"]
            .iter()
            .any(|sign| word.to_lowercase().contains(sign))
    });
    let moves = has("BEGIN yy_push_state yy_pop_state REJECT yymore yyless input yyinput unput");
    let echoes = matches!(returned, [_, text, ..] if text == "yytext") && returns == 1;
    let calls = rule.action.contains('(');
    let effect = match (&tokens[..], &rule.pattern) {
        _ if moves || rule.contextual || returns > 1 => Effect::Unread,
        (&[token], _) if returns == 1 || calls => Effect::Token(token),
        ([], pattern) if echoes => {
            let characters = names.iter().filter_map(|(label, &token)| {
                let c: char = literal::quoted(label)?.0.parse().ok()?;
                matches_character(pattern, c).then_some((token, c))
            });
            let characters: std::collections::BTreeMap<_, _> = characters.collect();
            let known = characters
                .into_iter()
                .map(|(token, c)| lexical(Pattern::Literal(c.to_string()), Effect::Token(token)));
            return known.chain([lexical(pattern.clone(), Effect::Reject)]).collect();
        }
        ([], _) if returns == 1 && !calls && returned.len() == 2 && returned[1] != "0" => {
            Effect::Reject
        }
        ([], _) if fails && returns == 0 => {
            if has("if") {
                Effect::Unread
            } else {
                Effect::Reject
            }
        }
        // A call after a fixed opener such as `/*` reads on by itself, and one after `.` complains.
        ([], pattern)
            if returns == 0
                && (!calls
                    || is_blank(pattern)
                    || !matches!(pattern, Pattern::Literal(_) | Pattern::Class(_))) =>
        {
            Effect::Skip
        }
        _ => Effect::Unread,
    };
    vec![lexical(rule.pattern.clone(), effect)]
}

fn matches_character(pattern: &Pattern, c: char) -> bool {
    match pattern {
        Pattern::Literal(text) => text.parse() == Ok(c),
        Pattern::Class(set) => set_contains(set, c),
        Pattern::Choice(options) => options.iter().any(|option| matches_character(option, c)),
        _ => false,
    }
}

fn is_blank(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Literal(text) => text.trim().is_empty(),
        Pattern::Class(set) => set.ranges().iter().all(|range| range.end() <= ' '),
        _ => false,
    }
}
