//! The words of a `%` line: names, literals and patterns.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::{Source, Span};
use crate::grammar::pattern::Pattern;
use crate::grammar::steering::SymbolName;
use crate::notation::{literal, regex};

/// A symbol in a directive.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub quoted: bool,
    pub span: Span,
}

/// A bare name in one form: accents composed, every prime `'`, no invisible characters.
pub fn normalize(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    let plain = |c: char| match c {
        '’' | '′' | '´' | 'ʹ' | '‘' => Some('\''),
        '\u{200b}' | '\u{feff}' | '\u{ad}' => None,
        c if c.is_whitespace() => Some(' '),
        c => Some(c),
    };
    name.replace(['″', '”'], "''").chars().filter_map(plain).nfc().collect()
}

pub struct Cursor<'a> {
    pub source: &'a Source,
    pub rest: Range<usize>,
}

impl<'a> Cursor<'a> {
    pub fn text(&self) -> &'a str {
        &self.source.text()[self.rest.clone()]
    }

    /// Moves past `length` bytes and the spaces after them, and gives the span of those bytes.
    pub fn take(&mut self, length: usize) -> Span {
        let span = self.source.span(self.rest.start..self.rest.start + length);
        self.rest.start = self.rest.end - self.text()[length..].trim_start().len();
        span
    }

    pub fn name(&mut self) -> Option<Name> {
        let text = self.text();
        if text.is_empty() || text.starts_with("//") {
            return None;
        }
        Some(match literal::quoted(text) {
            Some((text, length)) => Name { text, quoted: true, span: self.take(length) },
            None => {
                let length = text.find(char::is_whitespace).unwrap_or(text.len());
                Name { text: normalize(&text[..length]), quoted: false, span: self.take(length) }
            }
        })
    }

    /// A name, or one in angle brackets, which may hold spaces.
    pub fn symbol(&mut self) -> Option<SymbolName> {
        let text = self.text();
        let close = text.find('>').filter(|_| text.starts_with('<'));
        match close.filter(|&close| text[1..close].starts_with(char::is_alphabetic)) {
            Some(close) => {
                let (text, span) = (normalize(&text[..=close]), self.take(close + 1));
                Some(SymbolName { text, quoted: false, span })
            }
            None => {
                self.name().map(|Name { text, quoted, span }| SymbolName { text, quoted, span })
            }
        }
    }

    pub fn names(&mut self) -> Vec<Name> {
        std::iter::from_fn(|| self.name()).collect()
    }

    /// A `/regex/` or a quoted literal, if one stands here.
    pub fn pattern(&mut self, limits: &Limits) -> Result<Option<(Pattern, Span)>, Diagnostic> {
        let text = self.text();
        if let Some((content, length)) = literal::quoted(text) {
            return Ok(Some((Pattern::Literal(content), self.take(length))));
        }
        if text == "//" {
            let empty = Diagnostic::error("this pattern is empty");
            return Err(empty
                .at(self.take(2))
                .help("write one between the slashes, or take out the line"));
        }
        if !text.starts_with('/') || text.starts_with("// ") {
            return Ok(None);
        }
        // The closing slash is the first after which the line ends, so inner ones need no escape.
        let closes = |&at: &usize| {
            let escaped =
                text[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
            let after = text[at + 1..].trim_start_matches(['i', 's', 'x']);
            let comment =
                after.starts_with(char::is_whitespace) && after.trim_start().starts_with("//");
            let words: Vec<_> = after.split_whitespace().take(2).collect();
            let changes_mode = matches!(words[..], ["->", "push" | "pop" | "pop," | "mode"]);
            !escaped && (after.is_empty() || comment || changes_mode)
        };
        let close = text
            .match_indices('/')
            .map(|(at, _)| at)
            .filter(|&at| at > 1)
            .find(closes)
            .ok_or_else(|| {
                Diagnostic::error("this pattern has no closing `/` at the end of its line")
                    .at(self.source.span(self.rest.clone()))
            })?;
        let flags = text[close + 1..].split(char::is_whitespace).next().unwrap_or("");
        let pattern = regex::pattern(
            &self.source.span(self.rest.start + 1..self.rest.start + close),
            flags,
            limits,
        )?;
        Ok(Some((pattern, self.take(close + 1 + flags.len()))))
    }
}
