//! The declarations and rules of a grmtools `.y` file, of any of its kinds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::header;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::base::source::{Source, Span};
use crate::grammar::ignored::Conflicts;
use crate::grammar::{Associativity, Precedence};
use crate::notation::ast::cursor::{Cursor, is_word};

/// A token is the same with either quotes, and with none once `%token` has declared it.
#[derive(Clone)]
pub struct Name<'a> {
    pub text: &'a str,
    pub is_quoted: bool,
    pub span: Span,
}

pub struct Rule<'a> {
    pub head: Name<'a>,
    pub body: Vec<Name<'a>>,
    /// `%prec`
    pub precedence: Option<Name<'a>>,
    pub span: Span,
}

#[derive(Default)]
pub struct File<'a> {
    pub start: Option<Name<'a>>,
    /// Those of `%token`.
    pub tokens: FxHashSet<&'a str>,
    /// Those of `%avoid_insert`.
    pub never_inserted: FxHashSet<&'a str>,
    pub precedences: FxHashMap<&'a str, Precedence>,
    pub expected: Option<Conflicts>,
    pub expected_unused: FxHashSet<&'a str>,
    /// Eco's `%implicit_tokens`, which may stand at the start and after any token.
    pub implicit_tokens: Vec<Name<'a>>,
    pub rules: Vec<Rule<'a>>,
}

pub fn parse<'a>(source: &'a Source, limits: &'a Limits) -> Result<File<'a>> {
    let (cursor, mut file) = (&mut Cursor::new(source, limits), File::default());
    header::read(cursor)?;
    let mut level = 0;
    while !eat(cursor, "%%")? {
        level += 1;
        declaration(cursor, &mut file, level)?;
    }
    while !eat(cursor, "%%")? && cursor.peek().is_some() {
        rules(cursor, &mut file)?;
    }
    Ok(file)
}

/// Skips blanks and comments.
fn skip_gap(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        cursor.skip_blanks();
        if cursor.sees("//") {
            cursor.skip_line();
        } else if cursor.sees("/*") {
            cursor.skip_comment("*/")?;
        } else {
            return Ok(());
        }
    }
}

fn eat(cursor: &mut Cursor<'_>, mark: &str) -> Result<bool> {
    skip_gap(cursor)?;
    Ok(cursor.eat(mark))
}

/// Quotes hold at least one character, so `'''` is a quote, and a backslash escapes nothing.
fn name<'a>(cursor: &mut Cursor<'a>, expected: &str) -> Result<Name<'a>> {
    skip_gap(cursor)?;
    let start = cursor.at;
    let Some(quote @ ('\'' | '"')) = cursor.peek() else {
        return match cursor.take_while(|c| is_word(c) || c == '.') {
            "" => Err(cursor.expected(expected).into()),
            text => Ok(Name { text, is_quoted: false, span: cursor.since(start) }),
        };
    };
    cursor.take(1);
    let first = cursor.take_char();
    cursor.take_while(|c| c != quote && c != '\n');
    if first == Some('\n') || cursor.take_char() != Some(quote) {
        return Err(cursor.unclosed(start, "token").into());
    }
    let text = &cursor.source.text()[start + 1..cursor.at - 1];
    Ok(Name { text, is_quoted: true, span: cursor.since(start) })
}

/// The names up to the next declaration.
fn names<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<Name<'a>>> {
    let mut names = Vec::new();
    skip_gap(cursor)?;
    while !cursor.sees("%") {
        names.push(name(cursor, "a token, a declaration or `%%`")?);
        skip_gap(cursor)?;
    }
    Ok(names)
}

fn number(cursor: &mut Cursor<'_>) -> Result<usize> {
    skip_gap(cursor)?;
    let missing = cursor.expected("a number");
    Ok(cursor.take_while(|c| c.is_ascii_digit()).parse().map_err(|_| missing)?)
}

/// `level` rises from one declaration to the next.
fn declaration<'a>(cursor: &mut Cursor<'a>, file: &mut File<'a>, level: u32) -> Result<()> {
    let start = cursor.at;
    if !cursor.eat("%") {
        return Err(cursor.expected("a declaration or `%%`").into());
    }
    let precedence = |associativity| Precedence { level, associativity };
    match cursor.take_while(|c| is_word(c) || c == '-') {
        "token" => file.tokens.extend(names(cursor)?.iter().map(|name| name.text)),
        "start" => file.start = Some(name(cursor, "the name of a rule")?),
        "left" => operators(cursor, file, precedence(Associativity::Left))?,
        "right" => operators(cursor, file, precedence(Associativity::Right))?,
        "nonassoc" => operators(cursor, file, precedence(Associativity::Forbidden))?,
        "expect" => file.expected.get_or_insert_default().shift_reduce = number(cursor)?,
        "expect-rr" => file.expected.get_or_insert_default().reduce_reduce = number(cursor)?,
        "expect-unused" => file.expected_unused.extend(names(cursor)?.iter().map(|name| name.text)),
        "implicit_tokens" => file.implicit_tokens.extend(names(cursor)?),
        "avoid_insert" => file.never_inserted.extend(names(cursor)?.iter().map(|name| name.text)),
        "epp" => {
            name(cursor, "a token")?;
            skip_message(cursor)?;
        }
        "actiontype" | "parse-param" | "parse-generics" => cursor.skip_line(),
        other => {
            let error = Diagnostic::error(format!("grmtools has no declaration `%{other}`"));
            let help = "for a Bison file, pass `--notation yacc`";
            return Err(error.at(cursor.since(start)).help(help).into());
        }
    }
    Ok(())
}

fn operators<'a>(
    cursor: &mut Cursor<'a>,
    file: &mut File<'a>,
    precedence: Precedence,
) -> Result<()> {
    for Name { text, span, .. } in names(cursor)? {
        if file.precedences.insert(text, precedence).is_some() {
            let error = Diagnostic::error(format!("`{text}` has a precedence already"));
            return Err(error.at(span).into());
        }
    }
    Ok(())
}

/// The string of `%epp`, which names a token in error messages.
fn skip_message(cursor: &mut Cursor<'_>) -> Result<()> {
    skip_gap(cursor)?;
    let start = cursor.at;
    let Some(quote @ ('\'' | '"')) = cursor.peek() else {
        return Err(cursor.expected("a string").into());
    };
    cursor.take(1);
    loop {
        match cursor.take_char() {
            None | Some('\n') => return Err(cursor.unclosed(start, "string").into()),
            Some('\\') => _ = cursor.take_char(),
            Some(c) if c == quote => return Ok(()),
            Some(_) => {}
        }
    }
}

/// A head, perhaps with `-> Type`, and its alternatives.
fn rules<'a>(cursor: &mut Cursor<'a>, file: &mut File<'a>) -> Result<()> {
    if cursor.sees("'") || cursor.sees("\"") {
        return Err(cursor.expected("the name of a rule").into());
    }
    let head = name(cursor, "the name of a rule")?;
    if eat(cursor, "->")? {
        cursor.take_while(|c| c != ':');
        while cursor.eat("::") {
            cursor.take_while(|c| c != ':');
        }
    }
    if !eat(cursor, ":")? {
        return Err(cursor.expected("`:`").into());
    }
    loop {
        file.rules.push(alternative(cursor, head.clone())?);
        if eat(cursor, ";")? {
            return Ok(());
        } else if !cursor.eat("|") {
            return Err(cursor.expected("`|` or `;`").into());
        }
    }
}

fn alternative<'a>(cursor: &mut Cursor<'a>, head: Name<'a>) -> Result<Rule<'a>> {
    let opener = cursor.since(cursor.end - 1);
    let mut rule = Rule { head, body: Vec::new(), precedence: None, span: opener };
    let is_empty = eat(cursor, "%empty")?;
    loop {
        if eat(cursor, "%prec")? {
            rule.precedence = Some(name(cursor, "a token")?);
        } else if !is_empty && cursor.peek().is_some_and(|c| is_word(c) || "'\"".contains(c)) {
            rule.body.push(name(cursor, "a symbol")?);
            rule.span = cursor.since(rule.body[0].span.range().start);
        } else {
            break;
        }
    }
    if cursor.sees("{") {
        skip_action(cursor)?;
    }
    Ok(rule)
}

/// grmtools counts every brace, also those in strings and comments.
fn skip_action(cursor: &mut Cursor<'_>) -> Result<()> {
    let (start, mut depth) = (cursor.at, 0);
    loop {
        match cursor.take_char() {
            Some('{') => depth += 1,
            Some('}') if depth == 1 => return Ok(()),
            Some('}') => depth -= 1,
            Some(_) => {}
            None => {
                let help = "grmtools also counts the braces in strings and comments";
                return Err(cursor.unclosed(start, "action").help(help).into());
            }
        }
    }
}
