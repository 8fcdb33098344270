//! Questions about the rules of a parsing expression grammar.

use super::cfg::Cfg;
use super::peg::{Entries, Operator, Peg, Recall};
#[cfg(feature = "pest")]
use super::symbols::Terminal;
use super::symbols::{Nonterminal, RuleId, Symbol};
use crate::base::diagnostic::Diagnostic;

impl Cfg {
    /// What these rules are the shadow of, if anything.
    pub fn peg(&self) -> Option<&Peg> {
        self.parts().peg.as_deref()
    }

    /// Every nonterminal of a context-free grammar counts as a choice.
    pub fn operator(&self, nonterminal: Nonterminal) -> Operator {
        self.peg().map_or(Operator::Choice, |peg| peg.operators[nonterminal])
    }

    /// Refuses a parsing expression grammar for `what` only a context-free one has.
    pub fn require_context_free(&self, what: &str) -> Result<(), Diagnostic> {
        if self.peg().is_none() {
            return Ok(());
        }
        let message =
            format!("{what} has no meaning for a pest grammar, whose choices are ordered");
        Err(Diagnostic::error(message)
            .help("`check`, `diff`, `generate`, `parse`, `test`, `shrink` and `fuzz` work on one"))
    }

    /// Whether every match of the start rule has passed `EOI`.
    #[cfg(feature = "pest")]
    pub fn is_anchored(&self) -> bool {
        let mut draft = self.to_draft();
        for rule in draft.rules.values_mut() {
            if self.operator(rule.head) == Operator::EndOfInput {
                rule.body = vec![Symbol::T(Terminal::END)];
            }
        }
        !draft.finish().deriving(|terminal| terminal != Terminal::END)[self.start()]
    }
}

/// The rules by which a nonterminal derives what it recalls from the stack: see [`Recall`].
pub struct RecallRules {
    pub own: RuleId,
    /// The rule that adds an entry to the list, and the one that ends it.
    pub list: Option<[RuleId; 2]>,
    pub entry: Nonterminal,
}

impl RecallRules {
    pub fn of(cfg: &Cfg, head: Nonterminal) -> Self {
        let called = |rule: RuleId| cfg[rule].nonterminals().next().unwrap_or(head);
        let own = cfg.alternatives(head)[0];
        let is_top =
            matches!(cfg.operator(head), Operator::Recall(Recall { entries: Entries::Top, .. }));
        match cfg.alternatives(called(own)) {
            &[more, end] if !is_top => Self { own, list: Some([more, end]), entry: called(more) },
            _ => Self { own, list: None, entry: called(own) },
        }
    }

    /// The rule of an entry whose text `source` derives.
    pub fn entry_rule(&self, cfg: &Cfg, source: Nonterminal) -> RuleId {
        let mut rules = cfg.alternatives(self.entry).iter().copied();
        rules.find(|&rule| cfg[rule].body == [Symbol::N(source)]).expect("each push has a rule")
    }
}
