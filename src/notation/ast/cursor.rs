//! A place in a grammar file, for readers that work on its characters.

use unicode_normalization::UnicodeNormalization;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::{Source, Span};
use crate::base::wording::printable;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub source: &'a Source,
    pub limits: &'a Limits,
    pub at: usize,
    /// Where the last thing taken ends. Blanks and comments are skipped, not taken.
    pub end: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source, limits: &'a Limits) -> Self {
        Self { source, limits, at: 0, end: 0, depth: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn sees(&self, text: &str) -> bool {
        self.rest().starts_with(text)
    }

    pub fn take(&mut self, bytes: usize) -> &'a str {
        let taken = &self.rest()[..bytes];
        self.at += bytes;
        self.end = self.at;
        taken
    }

    pub fn take_char(&mut self) -> Option<char> {
        self.peek().inspect(|c| _ = self.take(c.len_utf8()))
    }

    pub fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        match self.rest().find(|c| !fits(c)).unwrap_or(self.rest().len()) {
            0 => "",
            bytes => self.take(bytes),
        }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.sees(text) && !self.take(text.len()).is_empty()
    }

    pub fn skip_blanks(&mut self) {
        let blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        self.at += self.rest().len() - self.rest().trim_start_matches(blank).len();
    }

    pub fn skip_line(&mut self) {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    /// Skips a comment that opens here with two characters, and gives its content.
    pub fn skip_comment(&mut self, close: &str) -> Result<&'a str, Diagnostic> {
        let inside = &self.rest()[2..];
        let length = inside.find(close).ok_or_else(|| self.unclosed(self.at, "comment"))?;
        self.at += 2 + length + close.len();
        Ok(&inside[..length])
    }

    /// The width of the blanks before this place, if nothing else stands before it on its line.
    pub fn indentation(&self) -> Option<usize> {
        let before = &self.source.text()[..self.at];
        let filled = before.trim_end_matches(|c: char| c != '\n' && c.is_whitespace());
        let width = |width: usize, c| if c == '\t' { width / 8 * 8 + 8 } else { width + 1 };
        (filled.is_empty() || filled.ends_with('\n'))
            .then(|| before[filled.len()..].chars().fold(0, width))
    }

    /// Skips a first line that holds no part of a rule.
    pub fn skip_title(&mut self, notes: &mut Vec<Diagnostic>) {
        let mut below = *self;
        below.skip_line();
        let range = self.at..below.at;
        let line = &self.source.text()[range.clone()];
        below.skip_blanks();
        let marks = ['=', '"', '|', ';', '%', '@', '[', '{', '<', '>', '*'];
        let wordy = line.contains(char::is_alphabetic) && !line.contains(marks);
        if wordy && below.peek().is_some_and(|c| !matches!(c, '=' | ':')) {
            let note = Diagnostic::note("this line is not a rule, and was skipped as a title");
            notes.push(note.at(self.source.span(range)));
            self.at = below.at;
        }
    }

    /// Takes a string without escapes, in straight or curly quotes, if one starts here.
    pub fn take_quoted(&mut self) -> Result<Option<&'a str>, Diagnostic> {
        let closers: &[char] = match self.peek() {
            Some('"') => &['"'],
            Some('\'') => &['\''],
            Some('`') => &['`'],
            Some('“' | '”' | '„') => &['”', '“', '"'],
            Some('‘' | '’') => &['’', '‘', '\''],
            _ => return Ok(None),
        };
        let start = self.at;
        self.take_char();
        let content = self.take_while(|c| c != '\n' && !closers.contains(&c));
        match self.take_char() {
            Some(c) if c != '\n' => Ok(Some(content)),
            _ => Err(self.unclosed(start, "string").help(
                "a string ends on its own line, at the next such quote: a backslash escapes nothing",
            )),
        }
    }

    /// Takes a repeat count, if digits stand here.
    pub fn take_count(&mut self) -> Result<Option<u32>, Diagnostic> {
        let (start, digits) = (self.at, self.take_while(|c| c.is_ascii_digit()));
        if digits.is_empty() {
            return Ok(None);
        }
        let count = digits.parse().ok().filter(|&count: &u32| count as usize <= self.limits.repeat);
        let refusal = || self.limits.refusal(Limit::Repeat, "this count").at(self.since(start));
        count.map(Some).ok_or_else(refusal)
    }

    /// From `start` to the end of the last thing taken.
    pub fn since(&self, start: usize) -> Span {
        self.source.span(start.min(self.end)..self.end)
    }

    /// The next character.
    pub fn here(&self) -> Span {
        match self.peek() {
            Some(c) => self.source.span(self.at..self.at + c.len_utf8()),
            None => self.since(self.end),
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.here())
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let word: String = self.rest().chars().take_while(|&c| is_word(c)).take(40).collect();
        let found = match self.peek() {
            None => "the end of the file".to_owned(),
            Some(c) if word.is_empty() => format!("`{}`", printable(&c.to_string())),
            Some(_) => format!("`{word}`"),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    pub fn unclosed(&self, start: usize, what: &str) -> Diagnostic {
        let opening = Self { at: start, ..*self };
        opening.error(format!("this {what} is never closed"))
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Goes one level deeper, within the limit, and gives the depth to return to.
    pub fn enter(&mut self) -> Result<usize, Diagnostic> {
        self.depth += 1;
        let allowed = self.limits.allow(Limit::Nesting, self.depth, "this rule");
        allowed.map(|()| self.depth - 1).map_err(|refusal| refusal.at(self.here()))
    }

    pub fn leave(&mut self, depth: usize) {
        self.depth = depth;
    }
}

/// A letter, a digit, an underscore or an accent that stands apart from its letter.
pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || unicode_normalization::char::is_combining_mark(c)
}

/// A name with its accents composed.
pub fn composed(name: &str) -> String {
    name.nfc().collect()
}
