//! pest's rules as they are written.

use indexmap::IndexMap;

use crate::base::source::Span;
use crate::grammar::pattern::CharSet;

pub type Rules = IndexMap<String, Rule>;

/// The rules that pest matches between the parts of a sequence, in the order in which it tries them.
pub const SKIPPED: [&str; 2] = ["WHITESPACE", "COMMENT"];

pub struct Rule {
    pub name: String,
    /// That of its name.
    pub span: Span,
    /// Whether white space is skipped inside it. `None` if that is as in the rule that calls it.
    pub skips: Option<bool>,
    /// Whether it has `@`.
    pub is_atomic: bool,
    pub body: Expr,
}

/// Its depth is within the limit on nesting, so it can be recursed on.
#[derive(Clone)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
}

/// Wherever they stand.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Text(String),
    /// ASCII letters match in either case.
    Caseless(String),
    Range(CharSet),
    Name(String),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// `?`, `*` and the counts in braces.
    Repeat(Box<Expr>, u32, Option<u32>),
    /// `+`, which under `grammar-extras` is not quite `{1,}`.
    Plus(Box<Expr>),
    Lookahead {
        body: Box<Expr>,
        is_positive: bool,
    },
    Push(Box<Expr>),
    PushLiteral(String),
    PeekSlice(i32, Option<i32>),
    Tagged(String, Box<Expr>),
}

impl Expr {
    /// Parentheses around a sequence inside another mean nothing, and are dropped.
    pub fn sequence(parts: Vec<Self>, span: Span) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part.kind {
                Kind::Sequence(inner) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self { kind: Kind::Sequence(flat), span } }
    }

    /// The same for a choice.
    pub fn choice(options: Vec<Self>, span: Span) -> Self {
        let mut flat = Vec::new();
        for option in options {
            match option.kind {
                Kind::Choice(inner) => flat.extend(inner),
                _ => flat.push(option),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self { kind: Kind::Choice(flat), span } }
    }

    /// The parts of a sequence. Anything else is its own only part.
    pub fn parts(&self) -> &[Self] {
        if let Kind::Sequence(parts) = &self.kind { parts } else { std::slice::from_ref(self) }
    }

    /// The options of a choice. Anything else is its own only option.
    pub fn options(&self) -> &[Self] {
        if let Kind::Choice(options) = &self.kind { options } else { std::slice::from_ref(self) }
    }

    pub fn children(&self) -> &[Self] {
        match &self.kind {
            Kind::Sequence(children) | Kind::Choice(children) => children,
            Kind::Repeat(body, ..)
            | Kind::Plus(body)
            | Kind::Lookahead { body, .. }
            | Kind::Push(body)
            | Kind::Tagged(_, body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            Kind::Sequence(children) | Kind::Choice(children) => children,
            Kind::Repeat(body, ..)
            | Kind::Plus(body)
            | Kind::Lookahead { body, .. }
            | Kind::Push(body)
            | Kind::Tagged(_, body) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    /// Itself and all that it holds, in reading order.
    pub fn descendants(&self) -> Vec<&Self> {
        let (mut all, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            all.push(expr);
            pending.extend(expr.children().iter().rev());
        }
        all
    }

    /// The names that it uses, each with its place.
    pub fn names(&self) -> impl Iterator<Item = (&str, &Span)> {
        self.descendants().into_iter().filter_map(|expr| match &expr.kind {
            Kind::Name(name) => Some((name.as_str(), &expr.span)),
            _ => None,
        })
    }
}
