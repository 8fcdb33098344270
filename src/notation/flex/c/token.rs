//! The tokens of C.

use std::sync::Arc;

use crate::notation::literal;

/// A token as written. A preprocessor line is one token, with a line break in place of its `#`.
pub type Token = Arc<str>;

const OPERATORS: [&str; 24] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=",
    "-=", "*=", "/=", "%=", "&=", "|=", "^=", "::", "##",
];

/// The tokens of some code, each with its offset.
pub fn located(code: &str) -> Vec<(usize, Token)> {
    let mut tokens = Vec::new();
    let mut at = 0;
    let mut line_start = true;
    while let Some(first) = code[at..].chars().next() {
        let rest = &code[at..];
        if let Some(length) = blank_length(rest) {
            line_start |= first == '\n';
            at += length;
        } else if first == '#' && line_start {
            let length = directive_length(rest);
            tokens.push((at, format!("\n{}", &rest[1..length]).into()));
            at += length;
        } else {
            let length = token_length(rest, first);
            tokens.push((at, rest[..length].into()));
            at += length;
            line_start = false;
        }
    }
    tokens
}

pub fn tokens(code: &str) -> Vec<Token> {
    located(code).into_iter().map(|(_, token)| token).collect()
}

/// The length of the white space or the comment that some code starts with.
fn blank_length(code: &str) -> Option<usize> {
    if let Some(comment) = code.strip_prefix("/*") {
        Some(comment.find("*/").map_or(code.len(), |end| end + 4))
    } else if code.starts_with("//") {
        Some(code.find('\n').unwrap_or(code.len()))
    } else if code.starts_with("\\\n") {
        Some(2)
    } else {
        code.chars().next().filter(|c| c.is_whitespace()).map(char::len_utf8)
    }
}

fn directive_length(code: &str) -> usize {
    let mut at = 0;
    while let Some(first) = code[at..].chars().next().filter(|&c| c != '\n') {
        at += blank_length(&code[at..]).unwrap_or_else(|| token_length(&code[at..], first));
    }
    at
}

fn token_length(code: &str, first: char) -> usize {
    let run = |holds: fn(char) -> bool| code.find(|c| !holds(c)).unwrap_or(code.len());
    if first.is_ascii_digit() {
        run(|c| c.is_alphanumeric() || c == '_' || c == '.')
    } else if first.is_alphabetic() || first == '_' {
        run(|c| c.is_alphanumeric() || c == '_').max(first.len_utf8())
    } else if first == '"' || first == '\'' {
        quoted_length(code).unwrap_or(1)
    } else {
        let operator = OPERATORS.iter().find(|operator| code.starts_with(**operator));
        operator.map_or(first.len_utf8(), |operator| operator.len())
    }
}

/// The length of the quoted text that some code starts with, if it is closed on its line.
pub fn quoted_length(code: &str) -> Option<usize> {
    let (bytes, mut at) = (code.as_bytes(), 1);
    loop {
        match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The content of a string or a character constant.
pub fn content(token: &str) -> Option<String> {
    let quote = token.chars().next().filter(|&c| c == '"' || c == '\'')?;
    literal::until(&token[1..], |c| c == quote).map(|(content, _)| content)
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Whether a name is written as those of macros are.
pub fn is_capitals(name: &str) -> bool {
    is_name(name) && !name.contains(char::is_lowercase)
}

/// The keyword of a preprocessor line, and what follows it.
pub fn directive(token: &str) -> Option<(&str, &str)> {
    let line = token.strip_prefix('\n')?.trim_start();
    Some(line.split_at(line.find(|c: char| !c.is_alphabetic()).unwrap_or(line.len())))
}

/// The text at an index, which is empty past the end.
pub fn at(tokens: &[Token], index: usize) -> &str {
    tokens.get(index).map_or("", |token| token)
}

/// The index of the bracket that closes the one at `open`.
pub fn closing(tokens: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate().skip(open) {
        match &**token {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.checked_sub(1)?,
            _ => {}
        }
        if depth == 0 {
            return (index > open).then_some(index);
        }
    }
    None
}

/// The index of the first `wanted` outside all brackets.
pub fn find(tokens: &[Token], wanted: &str) -> Option<usize> {
    let mut index = 0;
    loop {
        match &**tokens.get(index)? {
            token if token == wanted => return Some(index),
            "(" | "[" | "{" => index = closing(tokens, index)?,
            ")" | "]" | "}" => return None,
            _ => {}
        }
        index += 1;
    }
}

/// The parts between the separators outside all brackets. No tokens have no parts.
pub fn split<'a>(mut tokens: &'a [Token], separator: &str) -> Vec<&'a [Token]> {
    let mut parts = Vec::new();
    while let Some(index) = find(tokens, separator) {
        parts.push(&tokens[..index]);
        tokens = &tokens[index + 1..];
    }
    if !parts.is_empty() || !tokens.is_empty() {
        parts.push(tokens);
    }
    parts
}
