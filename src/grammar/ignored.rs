//! What a grammar's files say of its language beyond the rules and the lexicon.

use std::collections::BTreeMap;
use std::fmt;

use super::symbols::Nonterminal;
use super::symbols::{NonterminalInfo, Rule, RuleId};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::source::Span;
use crate::base::wording::count;

#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Ignored {
    pub code: Vec<Code>,
    pub starts: Option<FurtherStarts>,
    /// The tokens that ANTLR's `tokens { … }` names, which code in another file may make.
    pub declared_tokens: Vec<String>,
    /// Of several trees, the author's parser builds that of the first alternative, as ANTLR's does.
    pub prefers_first: bool,
    /// The operators of ANTLR's left-recursive rules. In a rule, an earlier one binds tighter.
    pub operators: Vec<Operator>,
    /// What Bison's `%expect` and `%expect-rr` say.
    pub expected: Option<Conflicts>,
}

/// An alternative that starts or ends with its own head.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Operator {
    /// That of its rule.
    pub span: Span,
    pub has_left_operand: bool,
    pub has_right_operand: bool,
    pub groups_right: bool,
}

/// How many conflicts of each kind a table has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conflicts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl fmt::Display for Conflicts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} shift/reduce and {} reduce/reduce", self.shift_reduce, self.reduce_reduce)
    }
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
    /// All that the file has, with those that the grammar's own start does not lead to.
    pub nonterminals: IdVec<Nonterminal, NonterminalInfo>,
    pub rules: IdVec<RuleId, Rule>,
    pub symbols: Vec<Nonterminal>,
}

/// The warning that a grammar has predicates, if it has.
pub fn predicates_warning(code: &[Code]) -> Option<Diagnostic> {
    let predicates = code.iter().filter(|code| code.kind == CodeKind::Predicate);
    let places: BTreeMap<_, _> =
        predicates.map(|code| (code.span.range().start, &code.span)).collect();
    let message = format!(
        "the parser's predicates are taken to hold ({}): the real parser may reject text that is called valid here",
        count(places.len(), "place")
    );
    Some(Diagnostic::warning(message).at(places.into_values().next()?.clone()))
}

/// Whether some code has one of these identifiers.
pub fn mentions(code: &Span, names: &[&str]) -> bool {
    let text = &code.source().text()[code.range()];
    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| names.contains(&word))
}
