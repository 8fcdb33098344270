//! Rules with groups, options and repeats: the one tree that ABNF, EBNF and ANTLR are read into.

pub mod alphabet;
pub mod calls;
pub mod cursor;
mod except;
mod finish;
pub mod lower;
pub mod rules;
pub mod start;
mod symbols;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::grammar::pattern::{Greed, Pattern};

/// An expression over atoms of some kind. Readers bound its depth, so that it can be recursed on.
#[derive(Clone, Debug)]
pub struct Expr<A> {
    pub kind: Kind<A>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind<A> {
    Atom(A),
    Sequence(Vec<Expr<A>>),
    Choice(Vec<Expr<A>>),
    Repeat(Box<Expr<A>>, Count),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: u32,
    pub max: Option<u32>,
    pub greed: Greed,
}

impl Count {
    pub const OPTIONAL: Self = Self::new(0, Some(1));
    pub const ANY: Self = Self::new(0, None);
    pub const SOME: Self = Self::new(1, None);

    pub const fn new(min: u32, max: Option<u32>) -> Self {
        Self { min, max, greed: Greed::Greedy }
    }

    pub fn of_suffix(suffix: char) -> Option<Self> {
        match suffix {
            '?' => Some(Self::OPTIONAL),
            '*' => Some(Self::ANY),
            '+' => Some(Self::SOME),
            _ => None,
        }
    }
}

impl<A> Expr<A> {
    pub fn atom(atom: A, span: Span) -> Self {
        Self { kind: Kind::Atom(atom), span }
    }

    pub fn empty(span: Span) -> Self {
        Self { kind: Kind::Sequence(Vec::new()), span }
    }

    pub fn sequence(mut parts: Vec<Self>, span: Span) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self { kind: Kind::Sequence(parts), span } }
    }

    pub fn choice(mut options: Vec<Self>, span: Span) -> Self {
        if options.len() == 1 {
            options.remove(0)
        } else {
            Self { kind: Kind::Choice(options), span }
        }
    }

    /// What is repeated zero times is gone, whatever it holds.
    pub fn repeated(self, count: Count, span: Span) -> Self {
        match count.max {
            Some(0) => Self::empty(span),
            _ => Self { kind: Kind::Repeat(Box::new(self), count), span },
        }
    }

    pub fn as_atom(&self) -> Option<&A> {
        if let Kind::Atom(atom) = &self.kind { Some(atom) } else { None }
    }

    /// The parts of a sequence. Anything else is its own only part.
    pub fn parts(&self) -> &[Self] {
        if let Kind::Sequence(parts) = &self.kind { parts } else { std::slice::from_ref(self) }
    }

    /// The options of a choice. Anything else is its own only option.
    pub fn into_options(self) -> Vec<Self> {
        if let Kind::Choice(options) = self.kind { options } else { vec![self] }
    }

    /// The atoms in reading order.
    pub fn atoms(&self) -> Vec<(&A, &Span)> {
        let (mut atoms, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                Kind::Atom(atom) => atoms.push((atom, &expr.span)),
                Kind::Sequence(parts) | Kind::Choice(parts) => pending.extend(parts.iter().rev()),
                Kind::Repeat(body, _) => pending.push(body),
            }
        }
        atoms
    }

    /// The same shape, with each atom replaced.
    pub fn substitute<B>(
        &self,
        replace: &mut impl FnMut(&A, &Span) -> Result<Kind<B>, Diagnostic>,
    ) -> Result<Expr<B>, Diagnostic> {
        let mut all = |parts: &[Self]| -> Result<Vec<_>, _> {
            parts.iter().map(|part| part.substitute(replace)).collect()
        };
        let kind = match &self.kind {
            Kind::Sequence(parts) => Kind::Sequence(all(parts)?),
            Kind::Choice(options) => Kind::Choice(all(options)?),
            Kind::Repeat(body, count) => Kind::Repeat(Box::new(body.substitute(replace)?), *count),
            Kind::Atom(atom) => replace(atom, &self.span)?,
        };
        Ok(Expr { kind, span: self.span.clone() })
    }

    /// The same as a pattern for the lexer.
    pub fn pattern(
        &self,
        atom: &mut impl FnMut(&A, &Span) -> Result<Pattern, Diagnostic>,
    ) -> Result<Pattern, Diagnostic> {
        let mut all = |parts: &[Self]| -> Result<Vec<_>, _> {
            parts.iter().map(|part| part.pattern(atom)).collect()
        };
        Ok(match &self.kind {
            Kind::Sequence(parts) => Pattern::Sequence(all(parts)?),
            Kind::Choice(options) => Pattern::Choice(all(options)?),
            &Kind::Repeat(ref body, Count { min, max, greed }) => {
                Pattern::Repeat { body: Box::new(body.pattern(atom)?), min, max, greed }
            }
            Kind::Atom(own) => atom(own, &self.span)?,
        })
    }

    pub fn is_nullable(&self, atom: &impl Fn(&A) -> bool) -> bool {
        match &self.kind {
            Kind::Atom(own) => atom(own),
            Kind::Sequence(parts) => parts.iter().all(|part| part.is_nullable(atom)),
            Kind::Choice(options) => options.iter().any(|option| option.is_nullable(atom)),
            Kind::Repeat(body, count) => count.min == 0 || body.is_nullable(atom),
        }
    }
}

/// What the author wrote at a place, on one line and cut short.
pub fn excerpt(span: &Span) -> String {
    const MOST: usize = 40;
    let text = &span.source().text()[span.range()];
    let words = text.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let mut shown: String = words.take(MOST + 2).collect();
    if shown.chars().count() > MOST + 1 {
        shown = shown.chars().take(MOST).chain(['…']).collect();
    }
    shown.trim_end().to_owned()
}
