//! Ordered rules over sets of characters, and the grammar over classes that they become.

use rustc_hash::FxHashMap;

use super::builtins;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::IdVec;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::{CharSet, Pattern, only_char};
use crate::grammar::peg::Operator;
use crate::grammar::{Draft, Nonterminal, NonterminalInfo, Role, Symbol, Terminal, TerminalInfo};
use crate::notation::ast::alphabet::{self, Alphabet};
use crate::notation::ast::excerpt;

/// For each rule that the limit allows, the bodies may hold this many symbols.
const SYMBOLS_PER_RULE: usize = 50;

/// A symbol, before it is known which classes the sets split into.
#[derive(Clone, Copy)]
pub enum Part {
    /// By its index.
    Set(usize),
    Call(Nonterminal),
}

pub struct Builder<'a> {
    limits: &'a Limits,
    draft: Draft,
    pub operators: IdVec<Nonterminal, Operator>,
    /// The written rule to which new helpers belong.
    pub owner: Nonterminal,
    rules: Vec<(Nonterminal, Vec<Part>, Span)>,
    symbols: usize,
    /// Each with the place and the owner of its first use.
    sets: Vec<(CharSet, Span, Nonterminal)>,
    set_indices: FxHashMap<Vec<(char, char)>, usize>,
}

impl<'a> Builder<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        let (draft, operators, owner, rules, symbols, sets, set_indices) = Default::default();
        Self { limits, draft, operators, owner, rules, symbols, sets, set_indices }
    }

    pub fn written(&mut self, name: &str, span: &Span) -> Nonterminal {
        self.operators.push(Operator::Choice);
        self.draft.nonterminals.push(NonterminalInfo::named(name, Some(span.clone())))
    }

    /// A nonterminal for what stands at `span`.
    pub fn helper(&mut self, operator: Operator, span: &Span) -> Nonterminal {
        let name = format!("{}_{}", self.draft.nonterminals[self.owner].name, self.operators.len());
        let info = NonterminalInfo::named(&format!("⟨{}⟩", excerpt(span)), Some(span.clone()));
        self.operators.push(operator);
        self.draft.nonterminals.push(NonterminalInfo {
            name,
            role: Role::Helper(self.owner),
            ..info
        })
    }

    pub fn set(&mut self, set: CharSet, span: &Span) -> Part {
        let ranges = set.iter().map(|range| (range.start(), range.end())).collect();
        let index = *self.set_indices.entry(ranges).or_insert(self.sets.len());
        if index == self.sets.len() {
            self.sets.push((set, span.clone(), self.owner));
        }
        Part::Set(index)
    }

    pub fn rule(
        &mut self,
        head: Nonterminal,
        body: Vec<Part>,
        span: &Span,
    ) -> Result<(), Diagnostic> {
        self.symbols += body.len();
        self.rules.push((head, body, span.clone()));
        self.allow(0, span)
    }

    /// Refuses a grammar that is too large with so many symbols more.
    pub fn allow(&self, more_symbols: usize, span: &Span) -> Result<(), Diagnostic> {
        let rules = self.rules.len() + self.draft.rules.len();
        let size = rules.max((self.symbols + more_symbols) / SYMBOLS_PER_RULE);
        let allowed = self.limits.allow(Limit::Rules, size, "written out, the grammar");
        allowed.map_err(|refusal| refusal.at(span.clone()))
    }

    /// The first nonterminal is the start. The author's alternatives come before the helpers' rules.
    pub fn finish(mut self) -> Result<(Draft, IdVec<Nonterminal, Operator>), Diagnostic> {
        let used = std::mem::take(&mut self.sets);
        let sets: Vec<_> =
            used.iter().map(|(set, ..)| set.clone()).chain([builtins::any()]).collect();
        let alphabet = Alphabet::new(&sets, self.limits)?;
        let terminals: Vec<_> = alphabet.blocks.iter().map(|block| self.terminal(block)).collect();
        let mut class_rules = Vec::new();
        let mut symbol_of_set = Vec::new();
        for (set, span, owner) in &used {
            let blocks = alphabet.blocks_of(set);
            for &block in &blocks {
                self.draft.terminals[terminals[block]].span.get_or_insert_with(|| span.clone());
            }
            if let [only] = blocks[..] {
                symbol_of_set.push(Symbol::T(terminals[only]));
                continue;
            }
            self.owner = *owner;
            let class = self.helper(Operator::Choice, span);
            class_rules.extend(blocks.iter().map(|&block| (class, terminals[block], span)));
            symbol_of_set.push(Symbol::N(class));
            self.allow(class_rules.len() * SYMBOLS_PER_RULE, span)?;
        }
        let symbol = |part: Part| match part {
            Part::Set(index) => symbol_of_set[index],
            Part::Call(called) => Symbol::N(called),
        };
        self.rules.sort_by_key(|(head, _, span)| match self.draft.nonterminals[*head].role {
            Role::Written => span.range().start,
            Role::Helper(_) => usize::MAX,
        });
        for (head, body, span) in self.rules {
            self.draft.rule(head, body.into_iter().map(symbol).collect(), Some(span));
        }
        for (class, terminal, span) in class_rules {
            self.draft.rule(class, vec![Symbol::T(terminal)], Some(span.clone()));
        }
        self.draft.lexicon.character_level = true;
        Ok((self.draft, self.operators))
    }

    fn terminal(&mut self, block: &CharSet) -> Terminal {
        let (info, pattern) = match only_char(block).map(String::from) {
            Some(text) => (TerminalInfo::quoted(&text, None), Pattern::Literal(text)),
            None => {
                (TerminalInfo::named(&alphabet::name(block), None), Pattern::Class(block.clone()))
            }
        };
        let terminal = self.draft.terminals.push(info);
        let rule = LexRule::new(pattern, Effect::Token(terminal), Provenance::Declared);
        self.draft.lexicon.rules.push(rule);
        terminal
    }
}
