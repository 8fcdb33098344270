//! Token patterns as regular expressions, and as EBNF.

use crate::base::wording::is_unprintable;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::pattern::{CharSet, Greed, Pattern};

/// With its fragments written out, a pattern may be so deep and so long.
const MOST_DEPTH: usize = 60;
const MOST_BYTES: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Regex,
    Ebnf,
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

/// `None` if the syntax cannot say it.
pub fn write(pattern: &Pattern, lexicon: &Lexicon, syntax: Syntax) -> Option<String> {
    Writer { lexicon, syntax }.within(pattern, Binding::Choice, 0)
}

struct Writer<'a> {
    lexicon: &'a Lexicon,
    syntax: Syntax,
}

impl Writer<'_> {
    fn within(&self, pattern: &Pattern, needed: Binding, depth: usize) -> Option<String> {
        let (text, binding) = self.bare(pattern, depth + 1)?;
        Some(if binding < needed { format!("({text})") } else { text })
    }

    fn joined(
        &self,
        parts: &[Pattern],
        separator: &str,
        needed: Binding,
        depth: usize,
    ) -> Option<String> {
        let mut text = String::new();
        for (at, part) in parts.iter().enumerate() {
            text += if at == 0 { "" } else { separator };
            text += &self.within(part, needed, depth).filter(|_| text.len() < MOST_BYTES)?;
        }
        Some(text)
    }

    fn bare(&self, pattern: &Pattern, depth: usize) -> Option<(String, Binding)> {
        let is_regex = self.syntax == Syntax::Regex;
        Some(match pattern {
            _ if depth > MOST_DEPTH => return None,
            Pattern::Literal(text) if is_regex => {
                let binding =
                    if text.chars().count() == 1 { Binding::Atom } else { Binding::Sequence };
                (text.chars().map(|c| regex_char(c, "\\/.+*?()|[]{}^$")).collect(), binding)
            }
            Pattern::Literal(text) => {
                let pieces = ebnf_text(text);
                (
                    pieces.join(" "),
                    if pieces.len() == 1 { Binding::Atom } else { Binding::Sequence },
                )
            }
            Pattern::Class(set) => (class(set, self.syntax), Binding::Atom),
            Pattern::Sequence(parts) | Pattern::Choice(parts) if parts.len() == 1 => {
                self.bare(&parts[0], depth)?
            }
            Pattern::Sequence(parts) if parts.is_empty() => {
                self.bare(&Pattern::literal(""), depth)?
            }
            Pattern::Choice(parts) if parts.is_empty() => {
                (class(&CharSet::empty(), self.syntax), Binding::Atom)
            }
            Pattern::Sequence(parts) => (
                self.joined(parts, if is_regex { "" } else { " " }, Binding::Sequence, depth)?,
                Binding::Sequence,
            ),
            Pattern::Choice(parts) => (
                self.joined(parts, if is_regex { "|" } else { " | " }, Binding::Choice, depth)?,
                Binding::Choice,
            ),
            Pattern::Repeat { greed: Greed::Lazy, .. } if !is_regex => return None,
            Pattern::Repeat { body, min, max, greed } => {
                let once = self.within(body, Binding::Atom, depth)?;
                let lazy = if *greed == Greed::Lazy { "?" } else { "" };
                (self.repeat(&once, *min, *max)? + lazy, Binding::Sequence)
            }
            Pattern::Call(fragment) => self.bare(&self.lexicon.fragments[*fragment], depth + 1)?,
            Pattern::End => ("$".to_owned(), Binding::Atom),
        })
    }

    fn repeat(&self, once: &str, min: u32, max: Option<u32>) -> Option<String> {
        Some(match (min, max, self.syntax) {
            (0, None, _) => format!("{once}*"),
            (1, None, _) => format!("{once}+"),
            (0, Some(1), _) => format!("{once}?"),
            (min, None, Syntax::Regex) => format!("{once}{{{min},}}"),
            (min, Some(max), Syntax::Regex) if min == max => format!("{once}{{{min}}}"),
            (min, Some(max), Syntax::Regex) => format!("{once}{{{min},{max}}}"),
            _ if once.len() * max.unwrap_or(min) as usize > MOST_BYTES || max == Some(0) => {
                return None;
            }
            (min, max, Syntax::Ebnf) => {
                let more = max.map_or(vec![format!("{once}*")], |max| {
                    vec![format!("{once}?"); (max - min) as usize]
                });
                [vec![once.to_owned(); min as usize], more].concat().join(" ")
            }
        })
    }
}

fn regex_char(c: char, special: &str) -> String {
    match c {
        '\t' | '\n' | '\r' => c.escape_default().collect(),
        _ if special.contains(c) => format!("\\{c}"),
        _ if c.is_ascii_graphic() => c.to_string(),
        _ => format!("\\x{{{:X}}}", c as u32),
    }
}

/// A class, written by what it lacks if that is shorter.
pub fn class(set: &CharSet, syntax: Syntax) -> String {
    let mut others = set.clone();
    others.negate();
    let negated = set.ranges().is_empty()
        || (!others.ranges().is_empty()
            && set.ranges().last().is_some_and(|last| last.end() == char::MAX));
    let mut text = String::from(if negated { "[^" } else { "[" });
    let mut after_code = false;
    for range in if negated { others.iter() } else { set.iter() } {
        for (dash, c) in
            [("", range.start()), ("-", range.end())].into_iter().take(range.len().min(2))
        {
            // After `#x20`, a letter such as `a` would be read as one more digit.
            let plain = c.is_ascii_alphanumeric()
                && !(after_code && dash.is_empty() && c.is_ascii_hexdigit());
            after_code = !plain;
            text += dash;
            text += &match syntax {
                Syntax::Regex => regex_char(c, "\\/[]^-&~"),
                Syntax::Ebnf if plain => c.to_string(),
                Syntax::Ebnf => format!("#x{:X}", c as u32),
            };
        }
    }
    text + "]"
}

/// A text as the strings and code points that make it up. EBNF's strings have no escapes.
pub fn ebnf_text(text: &str) -> Vec<String> {
    let is_odd = |c: char| is_unprintable(c) || (c.is_whitespace() && c != ' ');
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let reach = |quote: char| rest.find(|c| c == quote || is_odd(c)).unwrap_or(rest.len());
        let quote = if reach('"') > reach('\'') { '"' } else { '\'' };
        let length = reach(quote).max(first.len_utf8());
        pieces.push(if is_odd(first) {
            format!("#x{:X}", first as u32)
        } else {
            format!("{quote}{}{quote}", &rest[..length])
        });
        rest = &rest[length..];
    }
    if pieces.is_empty() { vec!["''".to_owned()] } else { pieces }
}

/// A text in quotes, with C's escapes.
pub fn quoted(text: &str, quote: char) -> String {
    let escape = |c: char| match c {
        '\t' | '\n' | '\r' | '\\' => c.escape_default().collect(),
        _ if c == quote => format!("\\{c}"),
        _ if c.is_ascii_control() => format!("\\{:03o}", c as u32),
        _ if is_unprintable(c) => format!("\\u{:04X}", c as u32),
        _ => c.to_string(),
    };
    format!("{quote}{}{quote}", text.chars().map(escape).collect::<String>())
}
