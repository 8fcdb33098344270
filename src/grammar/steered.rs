//! Finds the token or rule that a steering line names.

use super::draft::Draft;
use super::lint;
use super::steering::SymbolName;
use super::symbols::{Nonterminal, Role, Terminal};
use crate::base::diagnostic::Diagnostic;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steered {
    Token(Terminal),
    Rule(Nonterminal),
    /// A named lexical rule that makes no token, such as an ANTLR comment, by its index.
    Skipped(usize),
}

impl SymbolName {
    /// What this names in a grammar. A quoted name is a token, and a bare one a rule if there is one.
    pub fn resolve(&self, grammar: &Draft) -> Result<Steered, Diagnostic> {
        let names = names(grammar);
        let fits = |symbol: &Steered| !self.quoted || matches!(symbol, Steered::Token(_));
        let exact = names.iter().find(|(name, symbol)| *name == self.text && fits(symbol));
        if let Some(&(_, symbol)) = exact {
            return Ok(symbol);
        }
        let error = Diagnostic::error(format!("the grammar has no token or rule `{}`", self.text))
            .at(self.span.clone());
        Err(match lint::nearest(&self.text, names.iter().map(|&(name, _)| name)) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error,
        })
    }

    /// The same with its namesakes: a pest rule stands twice if it is used both with and without
    /// skipping.
    pub fn resolve_all(&self, grammar: &Draft) -> Result<Vec<Steered>, Diagnostic> {
        let first = self.resolve(grammar)?;
        if grammar.peg.is_none() || !matches!(first, Steered::Rule(_)) {
            return Ok(vec![first]);
        }
        let rules = grammar.nonterminals.iter();
        let namesakes =
            rules.filter(|(_, info)| info.role == Role::Written && info.name == self.text);
        Ok(namesakes.map(|(rule, _)| Steered::Rule(rule)).collect())
    }
}

/// Every name that a line may use, the likelier meaning first.
pub fn names(grammar: &Draft) -> Vec<(&str, Steered)> {
    let mut names = Vec::new();
    for (id, info) in grammar.nonterminals.iter().filter(|(_, info)| info.role == Role::Written) {
        names.extend([&info.label, &info.name].map(|name| (name.as_str(), Steered::Rule(id))));
    }
    for (index, rule) in grammar.lexicon.rules.iter().enumerate() {
        // A reader locates a named lexical rule at its name.
        if let (super::lexicon::Effect::Skip, Some(span)) = (rule.effect, &rule.span) {
            names.push((&span.source().text()[span.range()], Steered::Skipped(index)));
        }
    }
    for (id, info) in grammar.terminals.iter().skip(1) {
        let own = [Some(&info.label), Some(&info.name), info.alias.as_ref()];
        names.extend(own.into_iter().flatten().map(|name| (name.as_str(), Steered::Token(id))));
    }
    names
}
