//! Sets of characters as ANTLR reads them, and as it ignores their case.

use regex_syntax::hir::{Class, HirKind};

use super::scan::{Scanned, Scanner};
use crate::base::diagnostic::Diagnostic;
use crate::grammar::pattern::{CharSet, char_set, code_points, single};

#[derive(Clone, Debug)]
pub struct Set {
    /// As written, since case is folded range by range.
    pub ranges: Vec<(char, char)>,
    /// Those of `\p{…}`, whose case always counts.
    pub properties: CharSet,
}

impl Set {
    pub fn empty() -> Self {
        Self { ranges: Vec::new(), properties: CharSet::empty() }
    }

    pub fn add(&mut self, first: u32, last: u32) -> Result<(), Diagnostic> {
        self.ranges
            .extend(code_points(first, last)?.iter().map(|range| (range.start(), range.end())));
        Ok(())
    }

    pub fn characters(&self, case_insensitive: bool) -> CharSet {
        let fold =
            |&range: &(char, char)| if case_insensitive { both_cases(range) } else { [range; 2] };
        let mut set = char_set(self.ranges.iter().flat_map(fold));
        set.union(&self.properties);
        set
    }
}

/// ANTLR maps the two ends of a range, and leaves it alone unless both cases are as long.
pub fn both_cases((first, last): (char, char)) -> [(char, char); 2] {
    fn only(mut mapped: impl Iterator<Item = char>) -> Option<char> {
        mapped.next().filter(|_| mapped.next().is_none())
    }
    let lower = |c: char| only(c.to_lowercase()).unwrap_or(c);
    let upper = |c: char| only(c.to_uppercase()).unwrap_or(c);
    let cases = [(lower(first), lower(last)), (upper(first), upper(last))];
    let widths = cases.map(|(first, last)| last as i64 - first as i64);
    let mixed = (lower(first) == first) != (lower(last) == last);
    if mixed || widths[0] != widths[1] || widths[0] < 0 { [(first, last); 2] } else { cases }
}

impl Scanner<'_> {
    /// Takes the `[…]` that starts here.
    pub fn set(&mut self) -> Scanned<Set> {
        let (start, mut set) = (self.cursor.at, Set::empty());
        self.cursor.take(1);
        while !self.cursor.eat("]") {
            let from = self.cursor.at;
            if matches!(self.cursor.peek(), None | Some('\n')) {
                return Err(self.cursor.unclosed(start, "set"));
            }
            if self.cursor.eat("\\p{") || self.cursor.eat("\\P{") {
                let name =
                    self.cursor.take_while(|c| c.is_ascii_alphanumeric() || "_-= .".contains(c));
                let known = property(name).filter(|_| self.cursor.eat("}"));
                let mut characters = known.ok_or_else(|| {
                    Diagnostic::error(format!("the Unicode property `{name}` is not supported"))
                        .at(self.cursor.since(from))
                        .help(r"categories, scripts and binary properties are; write a block as a range, such as `\u0080-\u00FF`")
                })?;
                if self.cursor.source.text()[from..].starts_with("\\P") {
                    characters.negate();
                }
                set.properties.union(&characters);
                continue;
            }
            let first = self.code_point("]-")?;
            let last = if !self.cursor.sees("-]") && self.cursor.eat("-") {
                self.code_point("]-")?
            } else {
                first
            };
            set.add(first, last).map_err(|error| error.at(self.cursor.since(from)))?;
        }
        if self.cursor.at == start + 2 {
            return Err(Diagnostic::error("a set cannot be empty").at(self.cursor.since(start)));
        }
        self.skip().map(|()| set)
    }
}

fn property(name: &str) -> Option<CharSet> {
    let class = match name.to_lowercase().replace(['_', '-', ' '], "").as_str() {
        "cs" | "surrogate" => return Some(CharSet::empty()),
        "alnum" => r"[\p{Alphabetic}\p{Nd}]",
        "blank" => r"[\p{Zs}\t]",
        "xdigit" => r"[\p{Nd}\p{Hex_Digit}]",
        "graph" => r"[^\p{White_Space}\p{Cc}\p{Cn}]",
        "print" => r"[[^\p{White_Space}\p{Cc}\p{Cn}]\p{Zs}]",
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]",
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]",
        "emojipresentation=text" => r"\P{Emoji}",
        _ => &format!(r"\p{{{name}}}"),
    };
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set),
        HirKind::Literal(only) => std::str::from_utf8(&only.0).ok()?.chars().next().map(single),
        _ => None,
    }
}
