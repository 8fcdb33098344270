//! A grammar while a reader or a transformation puts it together.

use std::sync::Arc;

use super::ignored::{FurtherStarts, Ignored};
use super::lexicon::Lexicon;
use super::peg::Peg;
use super::steering::Steer;
use super::symbols::{
    Nonterminal, NonterminalInfo, Role, Rule, RuleId, Symbol, Terminal, TerminalInfo,
};
use crate::base::id::{Id, IdVec};
use crate::base::source::Span;

/// Which parser the author builds from the grammar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// None in particular.
    #[default]
    Plain,
    /// The resolved LALR parser.
    Yacc,
    /// Bison's IELR or canonical parser, which behaves as the resolved LR(1) parser does.
    Ielr,
    /// Bison's GLR parser, which follows every conflict.
    Glr,
}

/// The parts of a [`Cfg`].
#[derive(Clone, Debug)]
pub struct Draft {
    /// The first is always `$`.
    pub terminals: IdVec<Terminal, TerminalInfo>,
    pub nonterminals: IdVec<Nonterminal, NonterminalInfo>,
    /// A body may hold `$`, which matches at the end of the input and consumes nothing.
    pub rules: IdVec<RuleId, Rule>,
    pub start: Nonterminal,
    /// See [`Cfg::is_augmented`]. No body may then hold the start symbol.
    pub augmented: bool,
    pub error: Option<Terminal>,
    pub dialect: Dialect,
    pub lexicon: Lexicon,
    pub steering: Vec<Steer>,
    pub ignored: Ignored,
    /// Set if the rules are tried in order, as parsing expressions.
    pub peg: Option<Arc<Peg>>,
}

impl Default for Draft {
    fn default() -> Self {
        Self {
            terminals: [TerminalInfo::named("$", None)].into_iter().collect(),
            nonterminals: IdVec::default(),
            rules: IdVec::default(),
            start: Nonterminal::default(),
            augmented: false,
            error: None,
            dialect: Dialect::default(),
            lexicon: Lexicon::default(),
            steering: Vec::new(),
            ignored: Ignored::default(),
            peg: None,
        }
    }
}

impl Draft {
    /// Keeps the rules as they are now, for a parser that can also start at `symbols`.
    pub fn further_starts(&self, symbols: Vec<Nonterminal>) -> FurtherStarts {
        FurtherStarts {
            nonterminals: self.nonterminals.clone(),
            rules: self.rules.clone(),
            symbols,
        }
    }

    /// Adds a rule with the precedence that its last terminal has now.
    pub fn rule(&mut self, head: Nonterminal, body: Vec<Symbol>, span: Option<Span>) -> RuleId {
        let last = body.iter().rev().find_map(|symbol| symbol.terminal());
        let precedence = last.and_then(|terminal| self.terminals[terminal].precedence);
        let origin = RuleId::new(self.rules.len());
        self.rules.push(Rule { head, body, precedence, span, origin })
    }

    /// Drops the nonterminals that `keep` refuses, and every rule that mentions one.
    /// The start symbol stays, if need be without rules.
    pub fn retain_nonterminals(&mut self, keep: impl Fn(Nonterminal) -> bool) {
        let mut kept = IdVec::default();
        let renamed: IdVec<Nonterminal, Option<Nonterminal>> = (self.nonterminals.iter())
            .map(|(old, info)| (keep(old) || old == self.start).then(|| kept.push(info.clone())))
            .collect();
        for info in kept.values_mut() {
            if let Role::Helper(owner) = info.role {
                info.role = renamed[owner].map_or(Role::Written, Role::Helper);
            }
        }
        let rename = |symbol: &Symbol| match *symbol {
            Symbol::N(old) => renamed[old].filter(|_| keep(old)).map(Symbol::N),
            terminal => Some(terminal),
        };
        let rewrite = |rule: &Rule| {
            let body = rule.body.iter().map(rename).collect::<Option<_>>()?;
            Some(Rule { head: renamed[rule.head]?, body, ..rule.clone() })
        };
        self.rules = self.rules.values().filter_map(rewrite).collect();
        self.start = renamed[self.start].unwrap_or_default();
        self.nonterminals = kept;
    }
}
