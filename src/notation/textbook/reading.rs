//! One way to read a file's bodies, with the grammar that comes of it.

use super::file::File;
use super::word::{Alternative, Body, Word};
use super::{alternatives, lower, split};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::id::Id;
use crate::base::limits::Limit;
use crate::grammar::{Cfg, Nonterminal, Role, RuleId};

pub struct Reading {
    pub bodies: Vec<Body>,
    /// With one symbol a word. They are the first rules of the grammar, in this order.
    pub alternatives: Vec<Alternative>,
    pub cfg: Cfg,
    /// What there is to say if this reading is kept, errors too.
    pub notes: Vec<Diagnostic>,
}

impl Reading {
    pub fn new(file: &File<'_>, bodies: Vec<Body>) -> Result<Self> {
        let mut notes = Vec::new();
        let mut alternatives = alternatives::of(file, &bodies, &mut notes);
        file.options.limits.allow(Limit::Rules, alternatives.len(), file.source.name())?;
        split::split(file, &mut alternatives, &mut notes);
        let cfg = lower::draft(file, &mut alternatives, &mut notes)?.finish();
        Ok(Self { bodies, alternatives, cfg, notes })
    }

    /// The symbols of all alternatives.
    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.alternatives.iter().flat_map(|alternative| &alternative.words)
    }

    /// The head of the alternative with this index.
    pub fn head(&self, alternative: usize) -> Nonterminal {
        self.cfg[RuleId::new(alternative)].head
    }

    /// The alternatives of a nonterminal that the author wrote.
    pub fn alternatives_of(&self, head: Nonterminal) -> impl Iterator<Item = &Alternative> {
        self.cfg.alternatives(head).iter().map(|rule| &self.alternatives[rule.index()])
    }

    pub fn has_terminal(&self, name: &str) -> bool {
        self.cfg.alphabet().any(|token| self.cfg[token].name == name)
    }

    /// How many of the author's nonterminals derive no string of terminals.
    pub fn unproductive(&self) -> usize {
        let productive = self.cfg.productive();
        let is_written = |&symbol: &Nonterminal| self.cfg[symbol].role == Role::Written;
        self.cfg.nonterminals().filter(is_written).filter(|&symbol| !productive[symbol]).count()
    }
}
