//! Terminals, nonterminals and rules.

use crate::base::id::{Id, id};
use crate::base::source::Span;
use crate::base::wording::printable;

#[derive(Clone, Debug)]
pub struct TerminalInfo {
    /// The name in JSON and for `--tokens`: a quoted terminal's content.
    pub name: String,
    /// The name in rules and tables: quoted where the author's notation needs that.
    pub label: String,
    /// A second name: yacc's `%token NAME "alias"`.
    pub alias: Option<String>,
    pub precedence: Option<Precedence>,
    pub span: Option<Span>,
}

impl TerminalInfo {
    pub fn named(name: &str, span: Option<Span>) -> Self {
        let name = printable(name).into_owned();
        Self { label: name.clone(), name, alias: None, precedence: None, span }
    }

    pub fn quoted(content: &str, span: Option<Span>) -> Self {
        let quote = if content.contains('\'') && !content.contains('"') { '"' } else { '\'' };
        let escaped = content.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"));
        Self {
            label: format!("{quote}{}{quote}", printable(&escaped)),
            ..Self::named(content, span)
        }
    }
}

/// Who made a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Written,
    /// A reader made it for a part of this written nonterminal: a group, a repeat, an action.
    /// Trees show its children in its place.
    Helper(Nonterminal),
}

#[derive(Clone, Debug)]
pub struct NonterminalInfo {
    pub name: String,
    pub label: String,
    pub role: Role,
    pub span: Option<Span>,
}

impl NonterminalInfo {
    pub fn named(name: &str, span: Option<Span>) -> Self {
        let name = printable(name).into_owned();
        Self { label: name.clone(), name, role: Role::Written, span }
    }
}

id!(
    /// A terminal of one grammar.
    Terminal
);
id!(
    /// A nonterminal of one grammar.
    Nonterminal
);
id!(
    /// A rule of one grammar, in file order. People count from 1: see [`RuleId::number`].
    RuleId
);

impl Terminal {
    /// The end marker `$`.
    pub(crate) const END: Self = Self(0);
}

impl RuleId {
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    T(Terminal),
    N(Nonterminal),
}

impl Symbol {
    pub fn terminal(self) -> Option<Terminal> {
        if let Self::T(terminal) = self { Some(terminal) } else { None }
    }

    pub fn nonterminal(self) -> Option<Nonterminal> {
        if let Self::N(nonterminal) = self { Some(nonterminal) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    /// `%nonassoc`: a chain of these operators is an error.
    Forbidden,
    /// `%precedence`: a chain of these operators stays a conflict.
    Unspecified,
}

/// A higher level binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Nonterminal,
    pub body: Vec<Symbol>,
    /// That of `%prec`, or else of the last terminal.
    pub precedence: Option<Precedence>,
    pub span: Option<Span>,
    /// In a [`Cfg::language`], the written rule that this one stands for. Otherwise its own id.
    pub origin: RuleId,
}

impl Rule {
    pub fn nonterminals(&self) -> impl DoubleEndedIterator<Item = Nonterminal> + '_ {
        self.body.iter().filter_map(|symbol| symbol.nonterminal())
    }
}
