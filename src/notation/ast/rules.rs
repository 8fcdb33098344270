//! The rules of an ABNF or EBNF file, by their names.

use indexmap::IndexMap;

use super::{Expr, calls, excerpt, start};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::graph::Graph;
use crate::base::source::Span;
use crate::grammar::pattern::{CharSet, Fragment, Pattern};

#[derive(Clone, Debug)]
pub enum Atom {
    Name(String),
    Text(String),
    Class(CharSet),
    /// What the first matches and the second does not.
    Except(Box<[Expr<Atom>; 2]>),
    End,
    /// Words for people, where a program needs a rule. It holds the notation's term for them.
    Prose(&'static str),
}

/// What a rule describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Syntax,
    /// The text of a token, or a part of that.
    Token,
    /// The text between tokens.
    Gap,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub name: String,
    pub span: Span,
    pub body: Expr<Atom>,
    pub level: Level,
    /// The author's rule, if this one only serves a difference in it.
    pub owner: Option<usize>,
}

impl Production {
    pub fn new(name: String, span: Span, body: Expr<Atom>) -> Self {
        Self { name, span, body, level: Level::Syntax, owner: None }
    }

    pub fn add_options(&mut self, more: Expr<Atom>) {
        let old = std::mem::replace(&mut self.body, Expr::empty(self.span.clone()));
        let (span, mut options) = (old.span.clone(), old.into_options());
        options.extend(more.into_options());
        self.body = Expr::choice(options, span);
    }
}

/// Whether the terminals are characters or tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminals {
    Characters,
    Tokens,
    /// Tokens if a name is undefined or a lexicon is given, and otherwise characters.
    Unstated,
}

pub struct Rules {
    pub productions: IndexMap<String, Production>,
    /// What is left of a name when the differences that the notation ignores are taken out.
    key: fn(&str) -> String,
}

/// The atoms of an expression, those inside its differences included.
pub fn leaves(expr: &Expr<Atom>) -> Vec<(&Atom, &Span)> {
    let mut all = Vec::new();
    for (atom, span) in expr.atoms() {
        match atom {
            Atom::Except(sides) => all.extend(sides.iter().flat_map(leaves)),
            _ => all.push((atom, span)),
        }
    }
    all
}

impl Rules {
    pub fn new(key: fn(&str) -> String) -> Self {
        Self { productions: IndexMap::new(), key }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.productions.get_index_of(&(self.key)(name))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.productions.values().map(|production| production.name.as_str())
    }

    /// Adds a rule. One that stands twice has to say the same both times.
    pub fn define(&mut self, production: Production, help: &str) -> Result<(), Diagnostic> {
        let words = |expr: &Expr<Atom>| -> Vec<String> {
            expr.span.source().text()[expr.span.range()]
                .split_whitespace()
                .map(str::to_owned)
                .collect()
        };
        match self.find(&production.name).map(|known| &self.productions[known]) {
            None => _ = self.productions.insert((self.key)(&production.name), production),
            Some(known) if words(&known.body) == words(&production.body) => {}
            Some(known) => {
                let message =
                    format!("`{}` is defined already, on line {}", known.name, known.span.line());
                return Err(Diagnostic::error(message).at(production.span).help(help));
            }
        }
        Ok(())
    }

    /// The rules that an expression names.
    pub fn used_by(&self, expr: &Expr<Atom>) -> Vec<usize> {
        let used = |(atom, _): (&Atom, _)| {
            if let Atom::Name(name) = atom { self.find(name) } else { None }
        };
        leaves(expr).into_iter().filter_map(used).collect()
    }

    pub fn uses(&self) -> Graph {
        let edges = self.productions.values().zip(0..).flat_map(|(production, user)| {
            self.used_by(&production.body).into_iter().map(move |used| (user, used as u32))
        });
        Graph::new(self.productions.len(), &edges.collect::<Vec<_>>())
    }

    /// Which rules match empty text.
    pub fn nullable(&self) -> Vec<bool> {
        calls::fixed_point(&self.uses(), |rule, known| {
            self.is_nullable(&self.productions[rule].body, known)
        })
    }

    pub fn is_nullable(&self, expr: &Expr<Atom>, known: &[bool]) -> bool {
        expr.is_nullable(&|atom| match atom {
            Atom::Name(name) => self.find(name).is_some_and(|rule| known[rule]),
            Atom::Text(text) => text.is_empty(),
            Atom::Except(sides) => {
                self.is_nullable(&sides[0], known) && !self.is_nullable(&sides[1], known)
            }
            Atom::Class(_) | Atom::End | Atom::Prose(_) => false,
        })
    }

    /// An expression without differences as a pattern, which calls each rule by its `fragment`.
    pub fn pattern(
        &self,
        expr: &Expr<Atom>,
        fragment: &mut impl FnMut(usize) -> Fragment,
    ) -> Result<Pattern, Diagnostic> {
        expr.pattern(&mut |atom, span| match atom {
            Atom::Name(name) => match self.find(name) {
                Some(rule) => Ok(Pattern::Call(fragment(rule))),
                None => Err(self.undefined(name, span)),
            },
            Atom::Text(text) => Ok(Pattern::literal(text)),
            Atom::Class(set) => Ok(Pattern::Class(set.clone())),
            Atom::End => Ok(Pattern::End),
            Atom::Except(_) | Atom::Prose(_) => Err(unreadable("text", span)),
        })
    }

    pub(super) fn undefined(&self, name: &str, span: &Span) -> Diagnostic {
        let error = Diagnostic::error(format!("no rule defines `{name}`")).at(span.clone());
        start::suggest(error, name, self.names())
    }
}

pub fn unreadable(term: &str, span: &Span) -> Diagnostic {
    Diagnostic::error(format!("the {term} `{}` says in words what to match", excerpt(span)))
        .at(span.clone())
        .help("put the rule that it describes in its place")
}
