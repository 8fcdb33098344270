//! The small things of an EBNF file: comments, names, classes and the heads of rules.

use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::source::Span;
use crate::grammar::pattern::{CharSet, code_points};
use crate::notation::ast::cursor::{Cursor, composed, is_word};

/// What the same characters mean in different files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// `[ab]` is a class of characters, and not an option.
    pub(super) classes: bool,
    /// `a b` is one name, and not two.
    pub(super) spaced_names: bool,
}

impl Style {
    pub(super) const W3C: Self = Self { classes: true, spaced_names: false };
    pub(super) const ISO: Self = Self { classes: false, spaced_names: true };
    /// Wirth's: ISO's brackets, without its commas.
    pub(super) const WIRTH: Self = Self { classes: false, spaced_names: false };
}

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub cursor: Cursor<'a>,
    pub style: Style,
    /// The first rule has a label such as `[1]`.
    pub labelled: bool,
    /// The last `/* ws: … */` that was skipped: where it starts, and its word.
    pub white_space: Option<(usize, &'a str)>,
    /// The first comment inside a rule that starts as a character might: `#32`, `#X20`.
    pub numbered_comment: Option<usize>,
}

/// What stands before a rule's body.
pub struct Head {
    pub name: String,
    pub span: Span,
    pub arrow: &'static str,
}

impl Scanner<'_> {
    /// Skips blanks and comments.
    pub fn skip(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.cursor.skip_blanks();
            let start = self.cursor.at;
            if self.cursor.sees("/*") {
                let word = self.cursor.skip_comment("*/")?.trim().strip_prefix("ws:");
                self.white_space = word.map(|word| (start, word.trim())).or(self.white_space);
            } else if self.cursor.sees("(*") {
                self.skip_nested_comment()?;
            } else if self.cursor.sees("//") || (self.cursor.sees("#") && !self.at_code_point()) {
                if self.at_number_sign() && self.cursor.indentation().is_none() {
                    self.numbered_comment.get_or_insert(start);
                }
                self.cursor.skip_line();
            } else if self.at_constraint() {
                self.cursor.skip_comment("]")?;
            } else {
                return Ok(());
            }
        }
    }

    fn skip_nested_comment(&mut self) -> Result<(), Diagnostic> {
        let bytes = self.cursor.rest().as_bytes();
        let mut at = 2;
        let mut depth = 1;
        // Comments nest. A bracket in quotes is only mentioned.
        while depth > 0 && at < bytes.len() {
            (at, depth) = match &bytes[at..bytes.len().min(at + 2)] {
                b"(*" if !matches!(bytes[at - 1], b'"' | b'\'') => (at + 2, depth + 1),
                b"*)" if !matches!(bytes.get(at - 1..at + 3), Some(b"\"*)\"" | b"'*)'")) => {
                    (at + 2, depth - 1)
                }
                _ => (at + 1, depth),
            };
        }
        if depth > 0 {
            return Err(self.cursor.unclosed(self.cursor.at, "comment").help("comments nest"));
        }
        self.cursor.at += at;
        Ok(())
    }

    /// `[ WFC: … ]` and `[ VC: … ]` name conditions that stand in the text of a specification.
    fn at_constraint(&self) -> bool {
        let inside = self.cursor.rest().strip_prefix('[').unwrap_or("").trim_start_matches(' ');
        let opens = |kind: &&str| {
            inside.get(..kind.len()).is_some_and(|word| word.eq_ignore_ascii_case(kind))
        };
        self.style.classes && ["wfc: ", "vc: ", "nsc: "].iter().any(opens)
    }

    fn at_number_sign(&self) -> bool {
        match self.cursor.rest().as_bytes() {
            [b'#', b'X' | b'u' | b'U', digit, ..] => digit.is_ascii_hexdigit(),
            [b'#', digit, ..] => digit.is_ascii_digit(),
            _ => false,
        }
    }

    pub fn at_code_point(&self) -> bool {
        self.cursor
            .rest()
            .strip_prefix("#x")
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit()))
    }

    /// Takes `#xN`, or else any one character.
    pub fn code_point(&mut self) -> Option<u32> {
        if !self.at_code_point() {
            return self.cursor.take_char().filter(|&c| c != '\n').map(u32::from);
        }
        self.cursor.take(2);
        Some(
            u32::from_str_radix(self.cursor.take_while(|c| c.is_ascii_hexdigit()), 16)
                .unwrap_or(u32::MAX),
        )
    }

    /// Takes `\xHH`, `\uHHHH`, `\UHHHHHHHH` or `\u{H…}`. No class means these as plain characters.
    fn escape(&mut self) -> Option<u32> {
        let rest = self.cursor.rest().strip_prefix('\\')?;
        let (digits, length) = match rest.as_bytes() {
            [b'u', b'{', ..] => {
                let end = rest.bytes().take(9).position(|byte| byte == b'}')?;
                (rest.get(2..end)?, end + 1)
            }
            [b'x', ..] => (rest.get(1..3)?, 3),
            [b'u', ..] => (rest.get(1..5)?, 5),
            [b'U', ..] => (rest.get(1..9)?, 9),
            _ => return None,
        };
        let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
        self.cursor.take(1 + length);
        Some(code)
    }

    fn class_member(&mut self) -> Option<u32> {
        self.escape().or_else(|| self.code_point())
    }

    pub fn class(&mut self) -> Result<CharSet, Diagnostic> {
        let (start, mut ranges) = (self.cursor.at, Vec::new());
        self.cursor.take(1);
        let negated = self.cursor.eat("^");
        while !self.cursor.eat("]") {
            let from = self.cursor.at;
            let first = self.class_member();
            let last = if !self.cursor.sees("-]") && self.cursor.eat("-") {
                self.class_member()
            } else {
                first
            };
            let (first, last) =
                first.zip(last).ok_or_else(|| self.cursor.unclosed(start, "class"))?;
            ranges.extend(
                code_points(first, last).map_err(|error| error.at(self.cursor.since(from)))?.iter(),
            );
        }
        if ranges.is_empty() {
            let error = Diagnostic::error("this class is empty").at(self.cursor.since(start));
            return Err(error.help("write a `]` in a class as `#x5D`"));
        }
        let mut set = CharSet::new(ranges);
        if negated {
            set.negate();
        }
        Ok(set)
    }

    fn word(&mut self) {
        let joins =
            |rest: &str| rest.strip_prefix('-').is_some_and(|rest| rest.starts_with(is_word));
        self.cursor.take_while(is_word);
        while joins(self.cursor.rest()) {
            self.cursor.take(1);
            self.cursor.take_while(is_word);
        }
    }

    /// Takes a name, if one starts here. With `spaced`, it has all the words up to the next rule.
    pub fn name(&mut self, spaced: bool) -> Option<String> {
        let start = self.cursor.at;
        let tidy = |text: &str| composed(&text.split_whitespace().collect::<Vec<_>>().join(" "));
        if let Some(rest) = self.cursor.rest().strip_prefix('<') {
            let length = rest.find(|c| !is_word(c) && !" -".contains(c))?;
            let fits = rest.starts_with(is_word) && rest[length..].starts_with('>');
            return fits.then(|| tidy(&self.cursor.take(length + 2)[1..=length]));
        }
        self.cursor.peek().filter(|&c| c.is_alphabetic() || c == '_')?;
        self.word();
        while spaced && self.next_word() {}
        Some(tidy(&self.cursor.source.text()[start..self.cursor.at]))
    }

    fn next_word(&mut self) -> bool {
        let mut ahead = *self;
        ahead.cursor.skip_blanks();
        let new_line = ahead.cursor.indentation().is_some();
        let mut line = ahead.cursor;
        line.take_while(|c| new_line && (is_word(c) || " \t-".contains(c)));
        if !ahead.cursor.peek().is_some_and(is_word) || (new_line && line.sees("=")) {
            return false;
        }
        ahead.word();
        *self = ahead;
        true
    }

    /// Takes the label, the name and the arrow of a rule, if they stand here.
    pub fn head(&mut self) -> Option<Head> {
        let mut ahead = *self;
        if ahead.cursor.eat("[") {
            let label = ahead.cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '.');
            if label.is_empty() || !ahead.cursor.eat("]") {
                return None;
            }
            ahead.skip().ok()?;
            // Otherwise it is a class that ends the rule before.
            let numbered = self.labelled && label.starts_with(|c: char| c.is_ascii_digit());
            let same_line = ahead.cursor.indentation().is_none();
            if !(self.cursor.indentation().is_some() && (same_line || numbered)) {
                return None;
            }
        }
        let start = ahead.cursor.at;
        let name = ahead.name(self.style.spaced_names)?;
        let span = ahead.cursor.since(start);
        ahead.skip().ok()?;
        let arrow = ["::=", ":=", "="].into_iter().find(|arrow| ahead.cursor.eat(arrow))?;
        *self = ahead;
        Some(Head { name, span, arrow })
    }

    pub fn at_head(&self) -> bool {
        self.clone().head().is_some()
    }
}
