//! The words, literals and bracketed code of an ANTLR file.

use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::source::Span;
use crate::notation::ast::cursor::{Cursor, composed, is_word};

#[derive(Clone, Debug)]
pub struct Word {
    pub(super) text: String,
    pub(super) span: Span,
}

pub type Scanned<T> = Result<T, Diagnostic>;

/// Every method skips the blanks and comments after what it takes.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub cursor: Cursor<'a>,
}

impl Scanner<'_> {
    pub fn skip(&mut self) -> Scanned<()> {
        loop {
            self.cursor.skip_blanks();
            if self.cursor.sees("//") {
                self.cursor.skip_line();
            } else if self.cursor.sees("/*") {
                self.cursor.skip_comment("*/")?;
            } else {
                return Ok(());
            }
        }
    }

    pub fn eat(&mut self, text: &str) -> Scanned<bool> {
        let eaten = self.cursor.eat(text);
        self.skip().map(|()| eaten)
    }

    pub fn expect(&mut self, text: &str) -> Scanned<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.cursor.expected(&format!("`{text}`"))) }
    }

    /// A name or a number.
    pub fn word(&mut self, what: &str) -> Scanned<Word> {
        let (start, text) = (self.cursor.at, self.cursor.take_while(is_word));
        if text.is_empty() {
            return Err(self.cursor.expected(what));
        }
        let word = Word { text: composed(text), span: self.cursor.since(start) };
        self.skip().map(|()| word)
    }

    /// Takes a keyword if `fits` the character after it, so that a rule may have the same name.
    pub fn keyword(&mut self, keyword: &str, fits: impl Fn(char) -> bool) -> Scanned<bool> {
        let mut ahead = *self;
        if ahead.cursor.take_while(is_word) != keyword {
            return Ok(false);
        }
        ahead.skip()?;
        let found = ahead.cursor.peek().is_some_and(fits);
        if found {
            *self = ahead;
        }
        Ok(found)
    }

    /// Takes code in braces, or arguments in square brackets, if `open` stands here.
    pub fn code(&mut self, open: u8) -> Scanned<Option<Span>> {
        let (start, text) = (self.cursor.at, self.cursor.rest());
        let (bytes, close) = (text.as_bytes(), if open == b'{' { b'}' } else { b']' });
        if bytes.first() != Some(&open) {
            return Ok(None);
        }
        let (mut at, mut depth) = (1, 1);
        while depth > 0 {
            let until = |end: &str| {
                text[at + 2..].find(end).map_or(text.len(), |length| length + 2 + end.len())
            };
            at += match bytes.get(at..).unwrap_or_default() {
                [] => return Err(self.cursor.unclosed(start, &format!("`{}`", open as char))),
                [b'\\', ..] => 2,
                [b'/', b'/', ..] if open == b'{' => until("\n"),
                [b'/', b'*', ..] if open == b'{' => until("*/"),
                rest @ [b'"' | b'\'', ..] => quoted_length(rest).unwrap_or(1),
                &[byte, ..] => {
                    depth += i64::from(byte == open) - i64::from(byte == close);
                    1
                }
            };
        }
        self.cursor.take(at);
        let span = self.cursor.since(start);
        self.skip().map(|()| Some(span))
    }

    /// The code points of the literal that starts here. A pair of surrogates is one.
    pub fn literal(&mut self) -> Scanned<Vec<u32>> {
        let (start, mut codes) = (self.cursor.at, Vec::new());
        let closers: &[char] = match self.cursor.take_char() {
            Some('\'') => &['\''],
            _ => &['’', '\''],
        };
        loop {
            let code = match self.cursor.peek() {
                None | Some('\n') => return Err(self.cursor.unclosed(start, "literal")),
                Some(c) if closers.contains(&c) => break,
                Some(_) => self.code_point("'")?,
            };
            match (codes.last_mut(), code) {
                (Some(high @ 0xd800..0xdc00), 0xdc00..0xe000) => {
                    *high = 0x10000 + ((*high - 0xd800) << 10) + (code - 0xdc00)
                }
                _ => codes.push(code),
            }
        }
        self.cursor.take_char();
        if codes.is_empty() {
            return Err(Diagnostic::error("a literal cannot be empty").at(self.cursor.since(start)));
        }
        self.skip().map(|()| codes)
    }

    pub fn at_literal(&self) -> bool {
        matches!(self.cursor.peek(), Some('\'' | '‘' | '’'))
    }

    /// Takes one character or escape. The `plain` characters may be escaped to mean themselves.
    pub fn code_point(&mut self, plain: &str) -> Scanned<u32> {
        let (start, cursor) = (self.cursor.at, &mut self.cursor);
        if !cursor.eat("\\") {
            return cursor.take_char().map(u32::from).ok_or_else(|| cursor.expected("a character"));
        }
        let hex = |digits: &str| {
            u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into())
        };
        let code = match cursor.take_char() {
            Some('u') if cursor.eat("{") => {
                hex(cursor.take_while(|c| c.is_ascii_hexdigit())).filter(|_| cursor.eat("}"))
            }
            Some('u') => {
                let digits =
                    cursor.rest().bytes().take(4).take_while(u8::is_ascii_hexdigit).count();
                hex(cursor.take(digits)).filter(|_| digits == 4)
            }
            Some('n') => Some(0x0a),
            Some('r') => Some(0x0d),
            Some('t') => Some(0x09),
            Some('b') => Some(0x08),
            Some('f') => Some(0x0c),
            other => other.filter(|&c| c == '\\' || plain.contains(c)).map(u32::from),
        };
        code.ok_or_else(|| {
            let help = format!(r"here it has `\n`, `\r`, `\t`, `\b`, `\f`, `\uXXXX`, `\u{{X}}`, and `\` before one of `\{plain}`");
            Diagnostic::error("ANTLR has no such escape").at(cursor.since(start)).help(help)
        })
    }
}

/// The length of the string that starts these bytes. A quote that its line does not close is none.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}
