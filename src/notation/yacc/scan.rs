//! The tokens of a yacc file, up to its second `%%`.

use std::borrow::Cow;
use std::ops::Range;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::notation::literal;

/// A grammar symbol as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Name<'a> {
    Word(&'a str),
    Char(char),
    String(Cow<'a, str>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind<'a> {
    Name(Name<'a>),
    /// Without its `%`.
    Directive(&'a str),
    Number(u64),
    /// `{ … }`, with what is inside.
    Code(&'a str),
    Tag,
    /// `[name]`.
    Reference,
    Sections,
    Colon,
    Bar,
    Semicolon,
    Equals,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub range: Range<usize>,
}

/// A token, or nothing for text that is skipped, and its length; or what is wrong.
type Scanned<'a> = Result<(Option<Kind<'a>>, usize), &'static str>;

pub fn scan<'a>(source: &'a Source, notes: &mut Vec<Diagnostic>) -> Vec<Token<'a>> {
    let text = source.text();
    let mut tokens = Vec::new();
    let mut at = title_length(source, notes);
    let mut sections = 0;
    loop {
        at = text.len() - text[at..].trim_start().len();
        let Some(first) = text[at..].chars().next() else { return tokens };
        match token(&text[at..], first) {
            Ok((kind, length)) => {
                sections += usize::from(kind == Some(Kind::Sections));
                if sections == 2 {
                    return tokens;
                }
                tokens.extend(kind.map(|kind| Token { kind, range: at..at + length }));
                at += length;
            }
            Err(message) => {
                notes.push(Diagnostic::error(message).at(source.span(at..at + first.len_utf8())));
                if "{%/".contains(first) || notes.len() > 50 {
                    return tokens;
                }
                at += line_length(&text[at..]);
            }
        }
    }
}

/// No yacc file starts with a word, so a first line of prose is a title.
fn title_length(source: &Source, notes: &mut Vec<Diagnostic>) -> usize {
    let (start, line) =
        source.lines().find(|(_, line)| !line.trim().is_empty()).unwrap_or_default();
    let prose = line.trim_start().starts_with(char::is_alphanumeric)
        && !line.contains(['%', '|', ';', '{', '/']);
    if !prose || !source.text().contains("%%") {
        return 0;
    }
    notes.push(
        Diagnostic::note("this line was skipped as a title")
            .at(source.span(start..start + line.len())),
    );
    start + line.len()
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// In C, a backslash at the end of a line joins the next to it.
fn spliced_line_length(text: &str) -> usize {
    let mut ends = text.match_indices('\n').map(|(at, _)| at);
    ends.find(|&at| !text[..at].trim_end_matches([' ', '\t']).ends_with('\\')).unwrap_or(text.len())
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | '.' | '-')))
        .unwrap_or(text.len())
}

fn token(text: &str, first: char) -> Scanned<'_> {
    let found = |kind, length| Ok((Some(kind), length));
    let rest = &text[first.len_utf8()..];
    match first {
        ':' => found(Kind::Colon, 1),
        '|' => found(Kind::Bar, 1),
        ';' => found(Kind::Semicolon, 1),
        '=' => found(Kind::Equals, 1),
        ',' => Ok((None, 1)),
        '#' if rest.trim_start().starts_with("line") => Ok((None, line_length(text))),
        '/' if rest.starts_with('/') => Ok((None, line_length(text))),
        '/' if rest.starts_with('*') => {
            Ok((None, 4 + rest[1..].find("*/").ok_or("this comment is never closed")?))
        }
        '{' => {
            let length = code_length(text).ok_or("this `{` is never closed")?;
            found(Kind::Code(&text[1..length - 1]), length)
        }
        '%' => match rest.as_bytes().first() {
            Some(b'%') => found(Kind::Sections, 2),
            Some(b'{') => Ok((None, prologue_length(text).ok_or("this `%{` has no `%}`")?)),
            // A predicate stands where an action would.
            Some(b'?') => Ok((None, 2)),
            Some(b'<' | b'>' | b'=') => found(Kind::Directive(&rest[..1]), 2),
            _ if word_length(rest) > 0 => {
                found(Kind::Directive(&rest[..word_length(rest)]), 1 + word_length(rest))
            }
            _ => Err("a directive's name must follow `%`"),
        },
        '<' => found(Kind::Tag, tag_length(text).ok_or("this `<` is never closed")?),
        '[' => found(
            Kind::Reference,
            1 + text[..line_length(text)].find(']').ok_or("this `[` is not closed on its line")?,
        ),
        '\'' | '"' | '‘' | '’' | '“' | '”' => {
            let quoted = if first.is_ascii() {
                literal::until_in_yacc(rest, |c| c == first).map(|(text, n)| (text, n + 1))
            } else {
                literal::quoted(text)
            };
            let (content, length) = quoted.ok_or("this quote is not closed on its line")?;
            match content.parse() {
                _ if content.is_empty() => found(Kind::Name(Name::String("".into())), length),
                Ok(c) if "'‘’".contains(first) => found(Kind::Name(Name::Char(c)), length),
                _ => found(Kind::Name(Name::String(content.into())), length),
            }
        }
        '_' if rest.starts_with("(\"") => {
            let (content, length) = literal::until_in_yacc(&rest[2..], |c| c == '"')
                .ok_or("this quote is not closed on its line")?;
            found(
                Kind::Name(Name::String(content.into())),
                3 + length + usize::from(rest[2 + length..].starts_with(')')),
            )
        }
        '0'..='9' => {
            let digits = &text[..word_length(text)];
            let hex = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
            let value = hex.map_or_else(|| digits.parse(), |hex| u64::from_str_radix(hex, 16));
            found(Kind::Number(value.unwrap_or(u64::MAX)), digits.len())
        }
        _ if word_length(text) > 0 => {
            found(Kind::Name(Name::Word(&text[..word_length(text)])), word_length(text))
        }
        _ => Err("this character cannot stand here; a literal needs quotes, as in '+'"),
    }
}

/// `<std::map<int, a->b>>`.
fn tag_length(text: &str) -> Option<usize> {
    let (bytes, mut depth) = (text.as_bytes(), 0);
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'<' => depth += 1,
            b'>' if bytes[at - 1] != b'-' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some(at + 1);
        }
    }
    None
}

/// The length of the block of C that a text starts with, from `{` to its `}`.
pub fn code_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut depth = 0;
    let mut at = 0;
    loop {
        match bytes.get(at)? {
            b'{' => depth += 1,
            b'}' if depth <= 1 => return Some(at + 1),
            b'}' => depth -= 1,
            // C's digraphs for the braces. `<<%` has none.
            b'<' if bytes.get(at + 1) == Some(&b'<') => at += 1,
            b'<' if bytes.get(at + 1) == Some(&b'%') => (depth, at) = (depth + 1, at + 1),
            b'%' if bytes.get(at + 1) == Some(&b'>') => depth -= 1,
            b'/' | b'"' | b'\'' | b'`' => at += opaque_length(text, at)? - 1,
            _ => {}
        }
        at += 1;
    }
}

fn prologue_length(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 2);
    loop {
        at += match bytes.get(at)? {
            b'%' if bytes.get(at + 1) == Some(&b'}') => return Some(at + 2),
            b'/' | b'"' | b'\'' => opaque_length(text, at)?,
            _ => 1,
        };
    }
}

/// The length of the comment or literal at `at`, or 1 if the character there starts neither.
fn opaque_length(text: &str, at: usize) -> Option<usize> {
    let rest = &text[at..];
    let bytes = rest.as_bytes();
    if let Some(comment) = rest.strip_prefix("/*") {
        return Some(comment.find("*/")? + 4);
    }
    let raw = || {
        let (delimiter, _) = rest
            .get(1..18)
            .unwrap_or(&rest[1..])
            .split_once('(')
            .filter(|(name, _)| !name.contains([' ', '"', '\\']))?;
        Some(rest.find(&format!("){delimiter}\""))? + delimiter.len() + 2)
    };
    let closed = |most: usize| {
        let mut length = 1;
        while length < most {
            match *bytes.get(length)? {
                b'\\' => length += 2,
                b'\n' => return None,
                byte if byte == bytes[0] => return Some(length + 1),
                _ => length += 1,
            }
        }
        None
    };
    let length = match bytes[0] {
        b'/' => rest.starts_with("//").then(|| spliced_line_length(rest)),
        b'"' if text[..at].ends_with('R') => raw().or_else(|| closed(usize::MAX)),
        b'"' => closed(usize::MAX),
        b'`' => rest[1..].find('`').map(|length| length + 2),
        // A quote that is not soon closed is a digit separator or a lifetime.
        _ => closed(if bytes.get(1) == Some(&b'\\') { 12 } else { 6 }),
    };
    Some(length.unwrap_or(1))
}
