//! The `%` lines of the textbook notation and of lexicon files.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::{literal, regex};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::{Source, Span};
use crate::grammar::pattern::Pattern;
use crate::grammar::steering::{Steer, SymbolName};
use crate::grammar::{Associativity, lint};

/// A symbol in a directive.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub quoted: bool,
    pub span: Span,
}

/// Whether symbols are separated by spaces, or run together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbols {
    Spaced,
    Compact,
}

#[derive(Clone, Debug)]
pub enum Directive {
    Start(Name),
    Token(Name, Pattern),
    /// `None` for `%skip none`.
    Skip(Option<(Pattern, Span)>),
    Precedence(Associativity, Vec<Name>),
    Symbols(Symbols),
    Terminals(Vec<Name>),
    Steer(Steer),
}

const KEYWORDS: [&str; 12] = [
    "%start",
    "%token",
    "%skip",
    "%left",
    "%right",
    "%nonassoc",
    "%precedence",
    "%symbols",
    "%terminals",
    "%prefer",
    "%avoid",
    "%weight",
];

/// Whether a trimmed line is a directive, or a try at one.
pub fn is_directive(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or("");
    let worded = word.strip_prefix('%').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    worded && !["%empty", "%prec"].contains(&word)
}

/// Reads the directive that is the trimmed `line` of a source.
pub fn parse(
    source: &Source,
    line: Range<usize>,
    limits: &Limits,
) -> Result<Directive, Diagnostic> {
    let mut cursor = Cursor { source, rest: line.clone() };
    let usage = |form: &str| {
        Diagnostic::error(format!("this directive should read `{form}`"))
            .at(source.span(line.clone()))
    };
    let keyword = cursor.name().ok_or_else(|| usage("%token NAME /regex/"))?;
    let precedence = |associativity, names: Vec<Name>| match names[..] {
        [] => Err(usage(&format!("{} TERMINAL…", keyword.text))),
        _ => Ok(Directive::Precedence(associativity, names)),
    };
    match keyword.text.as_str() {
        "%token" => {
            let form = "%token NAME /regex/` or `%token NAME \"literal\"";
            let name = cursor.name().ok_or_else(|| usage(form))?;
            match cursor.pattern(limits)? {
                Some((Pattern::Literal(text), _)) if text.is_empty() => Err(usage(form)),
                Some((pattern, _)) if cursor.names().is_empty() => {
                    Ok(Directive::Token(name, pattern))
                }
                Some(_) => Err(usage(form)),
                None => {
                    let names = [vec![name], cursor.names()].concat();
                    let plain = |name: &Name| {
                        name.text.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
                    };
                    names
                        .iter()
                        .all(plain)
                        .then_some(Directive::Terminals(names))
                        .ok_or_else(|| usage(form))
                }
            }
        }
        "%skip" => match (cursor.pattern(limits)?, &cursor.names()[..]) {
            (Some(pattern), []) => Ok(Directive::Skip(Some(pattern))),
            (None, [word]) if word.text == "none" => Ok(Directive::Skip(None)),
            _ => Err(usage("%skip /regex/` or `%skip none")),
        },
        "%start" if cursor.text().starts_with('<') && cursor.text().ends_with('>') => {
            let span = source.span(cursor.rest.clone());
            Ok(Directive::Start(Name { text: normalize(cursor.text()), quoted: false, span }))
        }
        "%start" => match &cursor.names()[..] {
            [name] => Ok(Directive::Start(name.clone())),
            _ => Err(usage("%start NONTERMINAL")),
        },
        "%symbols" => match &cursor.names()[..] {
            [word] if word.text == "spaced" => Ok(Directive::Symbols(Symbols::Spaced)),
            [word] if word.text == "compact" => Ok(Directive::Symbols(Symbols::Compact)),
            _ => Err(usage("%symbols spaced` or `%symbols compact")),
        },
        "%prefer" => match (cursor.symbol(), cursor.pattern(limits)?, &cursor.names()[..]) {
            (Some(name), Some((pattern, _)), []) => {
                Ok(Directive::Steer(Steer::Prefer(name, pattern)))
            }
            _ => Err(usage("%prefer SYMBOL /regex/")),
        },
        "%avoid" if cursor.text().starts_with('/') && cursor.text().len() > 1 => {
            match cursor.pattern(limits)? {
                Some((pattern, _)) => Ok(Directive::Steer(Steer::AvoidText(pattern))),
                None => Err(usage("%avoid SYMBOL` or `%avoid /regex/")),
            }
        }
        "%avoid" => match (cursor.symbol(), &cursor.names()[..]) {
            (Some(name), []) => Ok(Directive::Steer(Steer::Avoid(name))),
            _ => Err(usage("%avoid SYMBOL` or `%avoid /regex/")),
        },
        "%weight" => {
            let (name, words) = (cursor.symbol(), cursor.names());
            let weight = if let [word] = &words[..] { word.text.parse().ok() } else { None };
            match (name, weight.filter(|weight| (0.0..=1e6).contains(weight))) {
                (Some(name), Some(weight)) => Ok(Directive::Steer(Steer::Weight(name, weight))),
                _ => Err(usage("%weight SYMBOL N").help("N is a number such as 5 or 0.1")),
            }
        }
        "%terminals" => Ok(Directive::Terminals(cursor.names())),
        "%left" => precedence(Associativity::Left, cursor.names()),
        "%right" => precedence(Associativity::Right, cursor.names()),
        "%nonassoc" => precedence(Associativity::Forbidden, cursor.names()),
        "%precedence" => precedence(Associativity::Unspecified, cursor.names()),
        unknown => {
            let help = match lint::nearest(unknown, KEYWORDS) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the directives are {}", KEYWORDS.join(", ")),
            };
            Err(Diagnostic::error(format!("unknown directive `{unknown}`"))
                .at(keyword.span)
                .help(help))
        }
    }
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

struct Cursor<'a> {
    source: &'a Source,
    rest: Range<usize>,
}

impl<'a> Cursor<'a> {
    fn text(&self) -> &'a str {
        &self.source.text()[self.rest.clone()]
    }

    /// Moves past `length` bytes and the spaces after them, and gives the span of those bytes.
    fn take(&mut self, length: usize) -> Span {
        let span = self.source.span(self.rest.start..self.rest.start + length);
        self.rest.start = self.rest.end - self.text()[length..].trim_start().len();
        span
    }

    fn name(&mut self) -> Option<Name> {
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
    fn symbol(&mut self) -> Option<SymbolName> {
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

    fn names(&mut self) -> Vec<Name> {
        std::iter::from_fn(|| self.name()).collect()
    }

    /// A `/regex/` or a quoted literal, if one stands here.
    fn pattern(&mut self, limits: &Limits) -> Result<Option<(Pattern, Span)>, Diagnostic> {
        let text = self.text();
        if let Some((content, length)) = literal::quoted(text) {
            return Ok(Some((Pattern::Literal(content), self.take(length))));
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
            !escaped && (after.is_empty() || comment)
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

impl Directive {
    /// The names that this declares to be terminals.
    pub fn terminals(&self) -> &[Name] {
        match self {
            Self::Token(name, _) => std::slice::from_ref(name),
            Self::Precedence(_, names) | Self::Terminals(names) => names,
            Self::Start(_) | Self::Skip(_) | Self::Symbols(_) | Self::Steer(_) => &[],
        }
    }

    pub fn steer(&self) -> Option<&Steer> {
        if let Self::Steer(steer) = self { Some(steer) } else { None }
    }
}
