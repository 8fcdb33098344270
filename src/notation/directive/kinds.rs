//! What a `%` line can say.

use super::cursor::Name;
use super::modes::Modes;
use crate::base::source::Span;
use crate::grammar::Associativity;
use crate::grammar::pattern::Pattern;
use crate::grammar::steering::Steer;

/// Whether symbols are separated by spaces, or run together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbols {
    Spaced,
    Compact,
}

/// What a line says that some marks stand for, where they could be terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Empty,
    Bar,
    Comment,
    Stop,
}

#[derive(Clone, Debug)]
pub enum Directive {
    Start(Name),
    Token(Name, Pattern, Modes),
    /// `None` for `%skip none`.
    Skip(Option<(Pattern, Span, Modes)>),
    /// The stand-in, the token that it replaces, and those before which it does.
    StandIn(Vec<Name>),
    /// The tokens for indenting, dedenting and a line's end.
    Indent([Name; 3]),
    /// Each opening token with its closing one.
    Brackets(Vec<Name>),
    Keywords {
        is_caseless: bool,
    },
    /// The end of the text ends the input, where a scanner's rule for it was not understood.
    Eof,
    Precedence(Associativity, Vec<Name>),
    Symbols(Symbols),
    Terminals(Vec<Name>),
    Marks(Meaning, Vec<Name>),
    /// Brackets and suffixes are those of EBNF.
    Ebnf,
    Steer(Steer),
}

impl Directive {
    /// Whether it may stand in a lexicon file.
    pub fn is_lexical(&self) -> bool {
        !matches!(
            self,
            Self::Start(_)
                | Self::Precedence(..)
                | Self::Symbols(_)
                | Self::Terminals(_)
                | Self::Marks(..)
                | Self::Ebnf
        )
    }

    pub fn modes(&self) -> Option<&Modes> {
        match self {
            Self::Token(_, _, modes) | Self::Skip(Some((_, _, modes))) => Some(modes),
            _ => None,
        }
    }

    /// The names that this declares to be terminals.
    pub fn terminals(&self) -> &[Name] {
        match self {
            Self::Token(name, ..) => std::slice::from_ref(name),
            Self::Precedence(_, names) | Self::Terminals(names) | Self::StandIn(names) => names,
            Self::Indent(names) => names,
            _ => &[],
        }
    }

    pub fn steer(&self) -> Option<&Steer> {
        if let Self::Steer(steer) = self { Some(steer) } else { None }
    }
}
