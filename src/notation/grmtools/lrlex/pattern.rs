//! The regex of an lrlex rule as a pattern, with the texts on which that may be wrong.

use super::assertions;
use super::file::{Flags, Rule};
use super::preference::{leftmost_first, takes_longest};
use crate::base::diagnostic::Result;
use crate::base::limits::Limits;
use crate::grammar::pattern::Pattern;
use crate::notation::regex;

pub enum Reading {
    Exact(Pattern),
    /// Exact unless the second pattern, which is one character longer, is the longest match.
    UnlessFollowed(Pattern, Pattern),
    /// The rule matches no more than this, and what it does match is not known.
    AtMost(Pattern),
}

pub fn read(rule: &Rule<'_>, flags: &Flags, limits: &Limits) -> Result<Reading> {
    // lrlex leaves the escapes of a rule with start states to the regex crate.
    let text =
        if rule.states.is_empty() { unescape(rule.regex, flags) } else { rule.regex.to_owned() };
    let hir = regex::parse(&text, flags.syntax.clone(), limits, |_| rule.span.clone())?;
    let convert = |hir: &_| regex::of_hir(hir, &rule.span, limits);
    let widest = convert(&assertions::widen(&hir))?;
    let Some(relaxed) = assertions::relax(&hir) else { return Ok(Reading::AtMost(widest)) };
    let longest = convert(&assertions::widen(&relaxed.regex))?;
    let preferring = leftmost_first(&convert(&relaxed.regex)?);
    Ok(match (takes_longest(&preferring, &longest), relaxed.failure) {
        (true, None) => Reading::Exact(longest),
        (false, None) => Reading::Exact(preferring),
        (true, Some(failure)) => {
            Reading::UnlessFollowed(longest, convert(&assertions::widen(&failure))?)
        }
        // Where the assertion fails, the regex goes on to a less preferred match, which may be longer.
        (false, Some(_)) => Reading::AtMost(widest),
    })
}

/// As in lex, a backslash before a character that has no meaning with it stands for that character.
fn unescape(regex: &str, flags: &Flags) -> String {
    let (mut unescaped, mut characters) = (String::new(), regex.chars());
    while let Some(c) = characters.next() {
        let escaped = if c == '\\' { characters.next() } else { None };
        let has_digit = characters.as_str().starts_with(|c: char| c.is_ascii_hexdigit());
        let has_meaning = |c: char| {
            regex_syntax::is_meta_character(c)
                || c.is_ascii_digit()
                || "afnrtvpPdDsSwWAzb".contains(c)
                || ("xuU".contains(c) && has_digit)
        };
        match escaped {
            None => unescaped.push(c),
            Some('b') if flags.has_posix_escapes => unescaped.push_str(r"\x08"),
            Some(escaped) if has_meaning(escaped) => unescaped.extend([c, escaped]),
            Some(escaped) => unescaped.push(escaped),
        }
    }
    unescaped
}
