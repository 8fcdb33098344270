//! A LALRPOP file as it is written, without its Rust types and actions.

use crate::base::source::Span;

#[derive(Default)]
pub struct File {
    pub definitions: Vec<Definition>,
    /// The blocks of `match { … } else { … }`. An earlier one wins a tie.
    pub match_blocks: Vec<Vec<MatchEntry>>,
    /// The tokens of `extern { enum … }`, if the lexer is written by hand.
    pub extern_tokens: Option<Vec<ExternToken>>,
    /// Something follows `grammar`, such as `(scale: i32)`.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub has_parameters: bool,
    /// The items that have a `#[cfg]`.
    pub conditionals: Vec<Span>,
}

/// A nonterminal, or with parameters a macro.
#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub span: Span,
    pub parameters: Vec<String>,
    /// It has a parser of its own.
    pub is_public: bool,
    /// `pub`, and not just `pub(crate)`.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub is_exported: bool,
    pub is_inline: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub struct Alternative {
    pub symbols: Vec<Symbol>,
    pub span: Span,
    pub condition: Option<Condition>,
    /// The code after `=>?`.
    pub fallible_action: Option<Span>,
    /// `#[precedence(level = "…")]`
    pub level: Option<u32>,
    /// `#[assoc(side = "…")]`
    pub side: Option<Side>,
}

impl Alternative {
    pub fn plain(symbols: Vec<Symbol>, span: Span) -> Self {
        Self { symbols, span, condition: None, fallible_action: None, level: None, side: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    Neither,
    All,
}

/// `if PARAMETER == "text"`, or with `!=`, `~~` or `!~`.
#[derive(Clone)]
pub struct Condition {
    pub parameter: String,
    pub text: String,
    pub is_regex: bool,
    pub is_negated: bool,
    pub span: Span,
}

#[derive(Clone)]
pub struct Symbol {
    pub kind: SymbolKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum SymbolKind {
    /// A nonterminal, a token or a parameter.
    Name(String),
    Literal(TokenName),
    Macro(String, Vec<Symbol>),
    Group(Vec<Symbol>),
    /// With `?`, `*` or `+`.
    Repeat(Box<Symbol>, char),
    /// `<X>`, or `<name:X>` with its `name:`. To LALRPOP, `(<A> B)+` is not the same as `(A B)+`.
    Selected(String, Box<Symbol>),
    /// `@L` or `@R`.
    Location(&'static str),
    /// `!`
    Recovery,
}

/// How the rules name a token. The order is that in which LALRPOP numbers its patterns.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum TokenName {
    Quoted(String),
    Regex(String),
    Bare(String),
}

impl TokenName {
    /// As it would be written.
    pub fn label(&self) -> String {
        match self {
            Self::Quoted(text) => format!("{text:?}"),
            Self::Regex(regex) if regex.contains('"') => format!("r#\"{regex}\"#"),
            Self::Regex(regex) => format!("r\"{regex}\""),
            Self::Bare(name) => name.clone(),
        }
    }
}

pub enum MatchEntry {
    /// `_`, which stands for the literals of the rules that no other entry names.
    Rest,
    /// Without a token, the text is skipped.
    Pattern { pattern: TokenName, token: Option<TokenName>, span: Span },
}

pub struct ExternToken {
    pub name: TokenName,
    /// Its Rust pattern selects a value with `<Type>`.
    pub has_value: bool,
    pub span: Span,
}
