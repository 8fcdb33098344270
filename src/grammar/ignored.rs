//! What a grammar's files say of its language beyond the rules and the lexicon.

use std::sync::Arc;

use super::{Cfg, Nonterminal};
use crate::base::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Ignored {
    pub code: Vec<Code>,
    pub starts: Option<FurtherStarts>,
    /// The tokens that ANTLR's `tokens { … }` names, which code in another file may make.
    pub declared_tokens: Vec<String>,
    /// Of several trees, the author's parser builds that of the first alternative, as ANTLR's does.
    pub prefers_first: bool,
}

/// Code that can change which texts the author's parser accepts.
#[derive(Clone, Debug)]
pub struct Code {
    pub kind: CodeKind,
    pub span: Span,
    /// The name of the rule in which it stands.
    pub rule: Option<String>,
    /// The alternative in which it stands.
    pub alternative: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CodeKind {
    Predicate,
    /// An action that can end the parse, or what a predicate can depend on.
    Parser,
    /// Bison's `%dprec` or `%merge`, without which an ambiguity is an error.
    Merge,
    Lexer,
}

/// The other symbols at which the author's parser can start.
#[derive(Clone, Debug)]
pub struct FurtherStarts {
    /// Holds their rules, over the grammar's terminals.
    pub rules: Arc<Cfg>,
    pub symbols: Vec<Nonterminal>,
}

/// Whether some code has one of these identifiers.
pub fn mentions(code: &Span, names: &[&str]) -> bool {
    let text = &code.source().text()[code.range()];
    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| names.contains(&word))
}
