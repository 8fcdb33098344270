//! A finished grammar.

use std::ops::Index;

use super::draft::{Dialect, Draft};
use super::ignored;
use super::lexicon::Lexicon;
use super::symbols::{Nonterminal, NonterminalInfo, Rule, RuleId, Symbol, Terminal, TerminalInfo};
use crate::base::id::IdVec;

/// A finished grammar. Index it with a [`Terminal`], a [`Nonterminal`] or a [`RuleId`].
#[derive(Clone, Debug)]
pub struct Cfg {
    pub(super) parts: Draft,
    pub(super) alternatives: IdVec<Nonterminal, Vec<RuleId>>,
}

impl Cfg {
    pub fn start(&self) -> Nonterminal {
        self.parts.start
    }

    /// Whether the start rules were written with a final `$`, which their bodies here leave out.
    pub fn is_augmented(&self) -> bool {
        self.parts.augmented
    }

    /// yacc's `error` token, if the rules use it.
    pub fn error_token(&self) -> Option<Terminal> {
        self.parts.error
    }

    pub fn dialect(&self) -> Dialect {
        self.parts.dialect
    }

    pub fn lexicon(&self) -> &Lexicon {
        &self.parts.lexicon
    }

    pub fn ignored(&self) -> &ignored::Ignored {
        &self.parts.ignored
    }

    /// The number of terminals, `$` included.
    pub fn terminal_count(&self) -> usize {
        self.parts.terminals.len()
    }

    pub fn nonterminal_count(&self) -> usize {
        self.parts.nonterminals.len()
    }

    pub fn rule_count(&self) -> usize {
        self.parts.rules.len()
    }

    /// The terminals that input can hold: all but `$` and `error`.
    pub fn alphabet(&self) -> impl Iterator<Item = Terminal> + Clone + '_ {
        self.parts.terminals.ids().skip(1).filter(|&terminal| Some(terminal) != self.parts.error)
    }

    /// Every terminal in the order of a table's columns, `$` last.
    pub fn columns(&self) -> impl Iterator<Item = Terminal> + Clone + use<> {
        self.parts.terminals.ids().skip(1).chain([Terminal::END])
    }

    pub fn nonterminals(&self) -> impl DoubleEndedIterator<Item = Nonterminal> + Clone + use<> {
        self.parts.nonterminals.ids()
    }

    pub fn rules(&self) -> impl DoubleEndedIterator<Item = (RuleId, &Rule)> + Clone {
        self.parts.rules.iter()
    }

    /// The rules of a nonterminal, in file order.
    #[inline]
    pub fn alternatives(&self, nonterminal: Nonterminal) -> &[RuleId] {
        &self.alternatives[nonterminal]
    }

    pub fn has_precedence(&self) -> bool {
        self.parts.terminals.values().any(|terminal| terminal.precedence.is_some())
    }

    /// A symbol as its author would write it.
    pub fn label(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::T(terminal) => &self[terminal].label,
            Symbol::N(nonterminal) => &self[nonterminal].label,
        }
    }

    /// Symbols separated by spaces, or `ε`.
    pub fn show_symbols(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        let labels: Vec<_> = symbols.into_iter().map(|symbol| self.label(symbol)).collect();
        if labels.is_empty() { "ε".to_owned() } else { labels.join(" ") }
    }

    pub fn show_tokens(&self, tokens: &[Terminal]) -> String {
        self.show_symbols(tokens.iter().map(|&token| Symbol::T(token)))
    }

    /// A rule's body as written: an augmentation has its `$`.
    pub fn written_body(&self, rule: RuleId) -> impl Iterator<Item = Symbol> + '_ {
        let end = self.is_augmented() && self[rule].head == self.start();
        self[rule].body.iter().copied().chain(end.then_some(Symbol::T(Terminal::END)))
    }

    /// `A → b C`.
    pub fn show_rule(&self, rule: RuleId) -> String {
        format!("{} → {}", self[self[rule].head].label, self.show_symbols(self.written_body(rule)))
    }

    /// The grammar's parts, to look at.
    pub fn parts(&self) -> &Draft {
        &self.parts
    }

    /// The grammar's parts, to change and finish again.
    pub fn to_draft(&self) -> Draft {
        self.parts.clone()
    }
}

impl Index<Terminal> for Cfg {
    type Output = TerminalInfo;
    #[inline]
    fn index(&self, terminal: Terminal) -> &TerminalInfo {
        &self.parts.terminals[terminal]
    }
}

impl Index<Nonterminal> for Cfg {
    type Output = NonterminalInfo;
    #[inline]
    fn index(&self, nonterminal: Nonterminal) -> &NonterminalInfo {
        &self.parts.nonterminals[nonterminal]
    }
}

impl Index<RuleId> for Cfg {
    type Output = Rule;
    #[inline]
    fn index(&self, rule: RuleId) -> &Rule {
        &self.parts.rules[rule]
    }
}

impl Draft {
    /// Finishes a grammar that has at least its start symbol.
    pub fn finish(mut self) -> Cfg {
        for (id, rule) in self.rules.ids().zip(self.rules.values_mut()) {
            rule.origin = id;
        }
        self.finish_keeping_origins()
    }

    pub(super) fn finish_keeping_origins(self) -> Cfg {
        let mut alternatives = IdVec::filled(Vec::new(), self.nonterminals.len());
        for (id, rule) in self.rules.iter() {
            alternatives[rule.head].push(id);
        }
        Cfg { parts: self, alternatives }
    }
}
