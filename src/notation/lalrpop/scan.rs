//! The words, strings and stretches of Rust in a LALRPOP file.

use super::syntax::TokenName;
use crate::base::diagnostic::{Diagnostic, Result};
use crate::notation::ast::cursor::{Cursor, is_word};
use crate::notation::literal;

/// Skips blanks and comments.
pub fn skip_gap(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        cursor.skip_blanks();
        if cursor.sees("//") {
            cursor.skip_line();
        } else if cursor.sees("/*") {
            skip_block_comment(cursor)?;
        } else {
            return Ok(());
        }
    }
}

/// Rust's comments nest.
fn skip_block_comment(cursor: &mut Cursor<'_>) -> Result<()> {
    let bytes = cursor.rest().as_bytes();
    let mut at = 0;
    let mut depth = 0;
    loop {
        match bytes[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            [_, ..] => at += 1,
            [] => return Err(cursor.unclosed(cursor.at, "comment").into()),
        }
        if depth == 0 {
            cursor.at += at;
            return Ok(());
        }
    }
}

/// Takes a mark if it comes next.
pub fn eat(cursor: &mut Cursor<'_>, mark: &str) -> Result<bool> {
    skip_gap(cursor)?;
    Ok(cursor.eat(mark))
}

pub fn expect(cursor: &mut Cursor<'_>, mark: &str) -> Result<()> {
    if eat(cursor, mark)? { Ok(()) } else { Err(cursor.expected(&format!("`{mark}`")).into()) }
}

pub fn sees_keyword(cursor: &Cursor<'_>, keyword: &str) -> bool {
    cursor.rest().strip_prefix(keyword).is_some_and(|rest| !rest.starts_with(is_word))
}

pub fn eat_keyword(cursor: &mut Cursor<'_>, keyword: &str) -> Result<bool> {
    skip_gap(cursor)?;
    Ok(sees_keyword(cursor, keyword) && cursor.eat(keyword))
}

/// An identifier, a raw one, or anything between backticks.
pub fn name(cursor: &mut Cursor<'_>, expected: &str) -> Result<String> {
    skip_gap(cursor)?;
    let start = cursor.at;
    if cursor.eat("`") {
        let name = cursor.take_while(|c| c != '`');
        let is_closed = cursor.eat("`");
        return if is_closed {
            Ok(name.to_owned())
        } else {
            Err(cursor.unclosed(start, "name").into())
        };
    }
    let prefix = if cursor.eat("r#") { "r#" } else { "" };
    if !cursor.peek().is_some_and(|c| c.is_alphabetic() || c == '_') {
        return Err(cursor.expected(expected).into());
    }
    Ok(format!("{prefix}{}", cursor.take_while(is_word)))
}

/// Takes `"text"` or `r"regex"`, if one comes next.
pub fn literal(cursor: &mut Cursor<'_>) -> Result<Option<TokenName>> {
    skip_gap(cursor)?;
    if cursor.sees("\"") {
        return Ok(Some(TokenName::Quoted(string(cursor)?)));
    }
    Ok(raw_string(cursor)?.map(|regex| TokenName::Regex(regex.to_owned())))
}

/// The text of a string, with the few escapes that LALRPOP knows.
pub fn string(cursor: &mut Cursor<'_>) -> Result<String> {
    expect(cursor, "\"")?;
    let (start, mut text) = (cursor.at - 1, String::new());
    loop {
        match cursor.take_char() {
            None => return Err(cursor.unclosed(start, "string").into()),
            Some('"') => return Ok(text),
            Some('\\') => text.push(escape(cursor)?),
            Some(c) => text.push(c),
        }
    }
}

fn escape(cursor: &mut Cursor<'_>) -> Result<char, Diagnostic> {
    let known = match (cursor.peek(), literal::escape(cursor.rest())) {
        (Some('0'), _) => Some(('\0', 1)),
        (Some('\\' | '"' | 'n' | 'r' | 't'), escape) => escape,
        (Some('x'), Some((c, 3))) if c.is_ascii() => Some((c, 3)),
        _ => None,
    };
    let (c, length) = known.ok_or_else(|| {
        let help = r#"it knows \\ \" \n \r \t \0 and \x00 to \x7f; a regex is written r"…""#;
        cursor.error("LALRPOP has no such escape").help(help)
    })?;
    cursor.take(length);
    Ok(c)
}

fn raw_string<'a>(cursor: &mut Cursor<'a>) -> Result<Option<&'a str>> {
    let Some(after_r) = cursor.rest().strip_prefix('r') else { return Ok(None) };
    let after_hashes = after_r.trim_start_matches('#');
    let Some(inside) = after_hashes.strip_prefix('"') else { return Ok(None) };
    let closer = format!("\"{}", &after_r[..after_r.len() - after_hashes.len()]);
    let length = inside.find(&closer).ok_or_else(|| cursor.unclosed(cursor.at, "string"))?;
    cursor.take(1 + length + 2 * closer.len());
    Ok(Some(&inside[..length]))
}

/// Takes an action or a pattern, which ends at a `,`, a `;` or a bracket that it did not open.
pub fn skip_code(cursor: &mut Cursor<'_>) -> Result<()> {
    skip_rust(cursor, "([{", ")]}", ",;")
}

/// Takes a type, or a list of them with their bounds, up to one of `ends`.
pub fn skip_type(cursor: &mut Cursor<'_>, ends: &str) -> Result<()> {
    skip_rust(cursor, "([<", ")]>", ends)
}

fn skip_rust(cursor: &mut Cursor<'_>, openers: &str, closers: &str, ends: &str) -> Result<()> {
    let mut open = Vec::new();
    loop {
        skip_gap(cursor)?;
        match (cursor.peek(), open.last()) {
            (None, Some(&start)) => return Err(cursor.unclosed(start, "bracket").into()),
            (None, None) => return Ok(()),
            (Some(c), None) if ends.contains(c) || closers.contains(c) => return Ok(()),
            (Some(c), _) if closers.contains(c) => _ = open.pop(),
            (Some(c), _) if openers.contains(c) => open.push(cursor.at),
            _ => {}
        }
        skip_rust_token(cursor)?;
    }
}

fn skip_rust_token(cursor: &mut Cursor<'_>) -> Result<()> {
    if cursor.sees("br\"") || cursor.sees("br#") {
        cursor.take(1);
    }
    if raw_string(cursor)?.is_some() || cursor.eat("->") || !cursor.take_while(is_word).is_empty() {
        return Ok(());
    }
    let start = cursor.at;
    let Some(quote @ ('"' | '\'')) = cursor.take_char() else { return Ok(()) };
    let is_lifetime =
        quote == '\'' && !cursor.sees("\\") && cursor.rest().chars().nth(1) != Some('\'');
    if is_lifetime {
        return Ok(());
    }
    loop {
        match cursor.take_char() {
            None => return Err(cursor.unclosed(start, "literal").into()),
            Some('\\') => _ = cursor.take_char(),
            Some(c) if c == quote => return Ok(()),
            Some(_) => {}
        }
    }
}

/// Items with commas between them, and perhaps after the last, up to a closing mark.
pub fn list<'a, T>(
    cursor: &mut Cursor<'a>,
    closer: &str,
    mut item: impl FnMut(&mut Cursor<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = Vec::new();
    while !eat(cursor, closer)? {
        items.push(item(cursor)?);
        if !eat(cursor, ",")? && !cursor.sees(closer) {
            return Err(cursor.expected(&format!("`,` or `{closer}`")).into());
        }
    }
    Ok(items)
}
