//! The flags, start states and rules of an lrlex file.

use std::ops::Range;

use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::base::source::{Source, Span};
use crate::notation::ast::cursor::Cursor;
use crate::notation::grmtools::header::{self, Setting};

/// How the regexes are read.
pub struct Flags {
    pub syntax: regex_syntax::ParserBuilder,
    /// `\b` is a backspace.
    pub has_posix_escapes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StateKind {
    Inclusive,
    Exclusive,
}

/// What a rule does to the stack of start states, which it names by their indices.
#[derive(Clone, Copy)]
pub enum Operation {
    Replace(usize),
    Push(usize),
    Pop,
}

pub struct Rule<'a> {
    /// With none, the rule applies in every inclusive state.
    pub states: Vec<usize>,
    pub regex: &'a str,
    pub operation: Option<Operation>,
    /// With none, the text is skipped.
    pub token: Option<&'a str>,
    /// That of the regex.
    pub span: Span,
}

pub struct File<'a> {
    pub flags: Flags,
    pub states: indexmap::IndexMap<&'a str, StateKind>,
    pub rules: Vec<Rule<'a>>,
}

pub fn read<'a>(source: &'a Source, limits: &'a Limits) -> Result<File<'a>> {
    let cursor = &mut Cursor::new(source, limits);
    let settings = header::read(cursor)?;
    let mut file = File { flags: flags(&settings)?, states: Default::default(), rules: Vec::new() };
    file.states.insert("INITIAL", StateKind::Inclusive);
    let allows_comments =
        settings.iter().any(|it| it.name == "allow_wholeline_comments" && it.is_on);
    let mut is_among_rules = false;
    loop {
        cursor.skip_blanks();
        let start = cursor.at;
        if cursor.eat("%%") {
            if std::mem::replace(&mut is_among_rules, true) {
                break;
            }
            continue;
        }
        let line = cursor.take_while(|c| c != '\n').trim_end();
        let range = start..start + line.len();
        // A build script can allow comments too, and nothing else explains a line that is no rule.
        let may_be_rule = is_among_rules && !allows_comments && line.ends_with([';', '"', '\'']);
        if line.is_empty() {
            break;
        } else if line.starts_with("//") && !may_be_rule {
            continue;
        } else if is_among_rules {
            file.rules.push(file.rule(source, range)?);
        } else {
            file.declare(line, source.span(range))?;
        }
    }
    cursor.skip_blanks();
    if !is_among_rules {
        return Err(cursor.expected("`%%` and the rules").into());
    } else if cursor.peek().is_some() {
        return Err(cursor.error("lrlex allows nothing after the second `%%`").into());
    }
    Ok(file)
}

fn flags(settings: &[Setting]) -> Result<Flags, Diagnostic> {
    let (mut syntax, mut has_posix_escapes) = (regex_syntax::ParserBuilder::new(), false);
    syntax.dot_matches_new_line(true).multi_line(true).octal(true);
    for &Setting { ref name, is_on, ref span } in settings {
        match name.as_str() {
            "dot_matches_new_line" => _ = syntax.dot_matches_new_line(is_on),
            "multi_line" => _ = syntax.multi_line(is_on),
            "octal" => _ = syntax.octal(is_on),
            "case_insensitive" => _ = syntax.case_insensitive(is_on),
            "swap_greed" => _ = syntax.swap_greed(is_on),
            "ignore_whitespace" => _ = syntax.ignore_whitespace(is_on),
            "unicode" => _ = syntax.unicode(is_on),
            "posix_escapes" => has_posix_escapes = is_on,
            "allow_wholeline_comments"
            | "lexerkind"
            | "size_limit"
            | "dfa_size_limit"
            | "nest_limit" => {}
            _ => {
                let error = Diagnostic::error(format!("the setting `{name}` is not known"));
                return Err(error.at(span.clone()));
            }
        }
    }
    Ok(Flags { syntax, has_posix_escapes })
}

impl<'a> File<'a> {
    /// `%s NAME…` or `%x NAME…`.
    fn declare(&mut self, line: &'a str, span: Span) -> Result<(), Diagnostic> {
        let kind = match line.get(..2) {
            Some("%s" | "%S") => StateKind::Inclusive,
            Some("%x" | "%X") => StateKind::Exclusive,
            _ => {
                let help = "lrlex has no definitions and no options there";
                return Err(Diagnostic::error("only `%s` and `%x` can stand before `%%`")
                    .at(span)
                    .help(help));
            }
        };
        for name in line.split_whitespace().skip(1) {
            if self.states.insert(name, kind).is_some() {
                return Err(Diagnostic::error(format!("`{name}` is declared twice")).at(span));
            }
        }
        Ok(())
    }

    /// `<STATE,…>regex <+STATE>"TOKEN"`. The last blank ends the regex.
    fn rule(&self, source: &'a Source, range: Range<usize>) -> Result<Rule<'a>, Diagnostic> {
        let line = &source.text()[range.clone()];
        let error = |message: String| Diagnostic::error(message).at(source.span(range.clone()));
        let malformed = || {
            let help = "a rule is a regex, a blank, and then a token in quotes or `;`";
            error("this is not a rule of lrlex".to_owned()).help(help)
        };
        let state = |name: &str| {
            let name = name.trim();
            self.states.get_index_of(name).ok_or_else(|| {
                error(format!("the start state `{name}` is not declared"))
                    .help("declare it with `%s` or `%x`; a regex that starts with `<` needs `\\<`")
            })
        };
        let (before, after) = line.rsplit_once([' ', '\t']).ok_or_else(malformed)?;
        let (target, name) = split_states(after).ok_or_else(malformed)?;
        let operation = match target
            .map(|target| (target.strip_prefix('+'), target.strip_prefix('-'), target))
        {
            None => None,
            Some((Some(pushed), ..)) => Some(Operation::Push(state(pushed)?)),
            Some((_, Some(popped), _)) => state(popped).map(|_| Some(Operation::Pop))?,
            Some((.., next)) => Some(Operation::Replace(state(next)?)),
        };
        let unquoted = |quote| name.strip_prefix(quote)?.strip_suffix(quote);
        let token = if name == ";" {
            ""
        } else {
            unquoted('"').or(unquoted('\'')).ok_or_else(malformed)?
        };
        let before = trim_unescaped_end(before);
        // Before 0.13 there were no start states, and `<` needed no backslash.
        let may_name_states = self.states.len() > 1 || before.starts_with("<INITIAL>");
        let (states, regex) = if may_name_states {
            split_states(before).ok_or_else(malformed)?
        } else {
            (None, before)
        };
        let end = range.start + before.len();
        Ok(Rule {
            states: states
                .into_iter()
                .flat_map(|all| all.split(','))
                .map(state)
                .collect::<Result<_, _>>()?,
            regex,
            operation,
            token: Some(token).filter(|token| !token.is_empty()),
            span: source.span(end - regex.len()..end),
        })
    }
}

/// What stands in `<…>` at the start of a text, if anything, and the rest.
fn split_states(text: &str) -> Option<(Option<&str>, &str)> {
    match text.strip_prefix('<') {
        Some(rest) => rest.split_once('>').map(|(states, rest)| (Some(states), rest)),
        None => Some((None, text)),
    }
}

fn trim_unescaped_end(regex: &str) -> &str {
    let trimmed = regex.trim_end_matches([' ', '\t']);
    let backslashes = trimmed.len() - trimmed.trim_end_matches('\\').len();
    &regex[..regex.len().min(trimmed.len() + backslashes % 2)]
}
