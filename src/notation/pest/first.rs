//! What the next character tells of whether an expression matches. It turns a lookahead before a
//! class, as in `!"\"" ~ ANY`, into a smaller class.

use rustc_hash::FxHashMap;

use super::builtins;
use super::expr::{Expr, Kind, Rules};
use crate::grammar::pattern::{CharSet, char_set, single};

/// Deeper in expressions and the rules that they call, nothing is taken to be known.
const MOST_DEPTH: usize = 40;

#[derive(Clone)]
pub struct First {
    /// Before these the expression matches, whatever follows.
    pub sure: CharSet,
    /// Before any other it fails.
    pub possible: CharSet,
}

impl First {
    fn unknown() -> Self {
        Self { sure: CharSet::empty(), possible: builtins::any() }
    }

    fn exactly(set: CharSet) -> Self {
        Self { sure: set.clone(), possible: set }
    }

    /// Whether the next character alone decides.
    pub fn is_exact(&self) -> bool {
        self.sure == self.possible
    }
}

/// A character of `^"…"`.
pub fn in_either_case(c: char) -> CharSet {
    char_set([c.to_ascii_lowercase(), c.to_ascii_uppercase()].map(|c| (c, c)))
}

/// The characters of an expression that is one character, and calls no rule.
pub fn class(expr: &Expr, rules: &Rules) -> Option<CharSet> {
    let only = |text: &str| text.parse::<char>().ok();
    match &expr.kind {
        Kind::Text(text) => only(text).map(single),
        Kind::Caseless(text) => only(text).map(in_either_case),
        Kind::Range(set) => Some(set.clone()),
        Kind::Name(name) if !rules.contains_key(name) => builtins::class(name),
        Kind::Choice(options) => options.iter().try_fold(CharSet::empty(), |mut all, option| {
            all.union(&class(option, rules)?);
            Some(all)
        }),
        _ => None,
    }
}

pub struct Firsts<'a> {
    rules: &'a Rules,
    known: FxHashMap<&'a str, First>,
}

impl<'a> Firsts<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self { rules, known: FxHashMap::default() }
    }

    pub fn of(&mut self, expr: &'a Expr) -> First {
        self.at_depth(expr, 0)
    }

    /// What can match empty text is possible before every character.
    fn at_depth(&mut self, expr: &'a Expr, depth: usize) -> First {
        let longer = |possible| First { sure: CharSet::empty(), possible };
        if let Some(set) = class(expr, self.rules) {
            return First::exactly(set);
        }
        match &expr.kind {
            _ if depth > MOST_DEPTH => First::unknown(),
            Kind::Text(text) => text.chars().next().map(single).map_or_else(First::unknown, longer),
            Kind::Caseless(text) => {
                text.chars().next().map(in_either_case).map_or_else(First::unknown, longer)
            }
            Kind::Name(name) => self.of_name(name, depth),
            Kind::Sequence(parts) => longer(self.at_depth(&parts[0], depth + 1).possible),
            Kind::Choice(options) => {
                let mut all = First::exactly(CharSet::empty());
                for option in options {
                    let mut first = self.at_depth(option, depth + 1);
                    // An option of which nothing is known may read the stack, and has to be run.
                    if all.possible == builtins::any() {
                        first.sure = CharSet::empty();
                    }
                    all.sure.union(&first.sure);
                    all.possible.union(&first.possible);
                }
                all
            }
            Kind::Plus(item) | Kind::Repeat(item, 1.., _) | Kind::Tagged(_, item) => {
                longer(self.at_depth(item, depth + 1).possible)
            }
            _ => First::unknown(),
        }
    }

    fn of_name(&mut self, name: &'a str, depth: usize) -> First {
        match self.rules.get(name) {
            Some(rule) => {
                if !self.known.contains_key(name) {
                    self.known.insert(name, First::unknown());
                    let first = self.at_depth(&rule.body, depth + 1);
                    self.known.insert(name, first);
                }
                self.known[name].clone()
            }
            None if name == builtins::NEWLINE => {
                First::exactly(char_set([('\n', '\n'), ('\r', '\r')]))
            }
            None => First::unknown(),
        }
    }
}
