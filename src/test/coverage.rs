//! Which of a grammar's rules some texts use, and why the others are not used.

use std::sync::Arc;

use crate::base::id::IdVec;
#[cfg(feature = "cli")]
use crate::generate::Unspelled;
use crate::generate::{Exclusion, Texts};
use crate::grammar::{Cfg, Derivation, RuleId, Terminal};
use crate::parser::Tables;

/// How far a written rule has come, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    /// No sentence uses it: it is useless, or holds `error`.
    Useless,
    Unused(Unused),
    Accepted,
}

/// Why no accepted text uses a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unused {
    /// Every sentence with it holds a token that has no text.
    Unspelled,
    /// Every sentence with it holds something that `%avoid` names.
    Avoided,
    NotDrawn,
    /// Its sentences were drawn, and had no text or were lost by the grammar's own parser.
    NoText,
    NotAccepted,
}

/// The rules that can stand in a sentence, and how many of them were reached.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct RuleShare {
    pub all: usize,
    pub spellable: usize,
    pub accepted: usize,
    /// The commonest reason for the rest, with the number of rules that have it.
    pub commonest: Option<(Unused, usize)>,
    /// The tokens without a text, those that the most rules hold first.
    pub unspelled: Vec<String>,
}

/// A share of the rules that is too small for a pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shortfall {
    /// No floor was asked for, and under half of the rules can be spelled.
    MostlyUnspelled,
    /// Accepted cases used less than this percentage.
    UnderFloor(f64),
}

impl RuleShare {
    pub fn shortfall(&self, floor: Option<f64>) -> Option<Shortfall> {
        match floor {
            None => (2 * self.spellable < self.all).then_some(Shortfall::MostlyUnspelled),
            Some(percent) => (100.0 * (self.accepted as f64) < percent * self.all as f64)
                .then_some(Shortfall::UnderFloor(percent)),
        }
    }
}

#[derive(Clone)]
pub struct Coverage {
    cfg: Arc<Cfg>,
    rules: IdVec<RuleId, Progress>,
    unspelled: Vec<Terminal>,
}

impl Coverage {
    /// Nothing is used yet. `unspelled` are the tokens that no text has.
    fn new(tables: &Tables, unspelled: Vec<Terminal>) -> Self {
        let cfg = tables.cfg().clone();
        let mut has_text = IdVec::filled(true, cfg.terminal_count());
        for &token in &unspelled {
            has_text[token] = false;
        }
        let spellable = cfg.language_over(|token| has_text[token]);
        let rules = IdVec::filled(Progress::Useless, cfg.rule_count());
        let mut coverage = Self { cfg, rules, unspelled };
        coverage.mark_all(tables.language(), Unused::Unspelled);
        coverage.mark_all(&spellable, Unused::Avoided);
        coverage
    }

    /// The same for any texts of a grammar.
    #[cfg(feature = "cli")]
    pub fn of_texts(tables: &Arc<Tables>) -> Self {
        match Texts::new(tables.clone(), Unspelled::Avoid, &mut Vec::new()) {
            Ok(texts) => Self::of_generator(&texts),
            Err(_) => Self::new(tables, tables.cfg().lexicon().unspelled()),
        }
    }

    /// The same for the texts that a generator draws.
    pub fn of_generator(texts: &Texts) -> Self {
        let tables = texts.oracle.tables();
        let lacks_text = |&token: &Terminal| {
            matches!(texts.excluded[token], Some(Exclusion::Unspelled | Exclusion::Hidden))
        };
        let mut coverage = Self::new(tables, tables.cfg().alphabet().filter(lacks_text).collect());
        coverage.mark_all(&texts.plan().cfg, Unused::NotDrawn);
        coverage
    }

    fn mark_all(&mut self, language: &Cfg, reason: Unused) {
        self.mark(language.rules().map(|(_, rule)| rule.origin), Progress::Unused(reason));
    }

    fn mark(&mut self, written: impl IntoIterator<Item = RuleId>, progress: Progress) {
        for rule in written {
            self.rules[rule] = self.rules[rule].max(progress);
        }
    }

    /// Counts the rules of a tree in the written rules as used.
    pub fn accept(&mut self, tree: &Derivation) {
        self.mark(tree.iter().copied(), Progress::Accepted);
    }

    /// Notes why a tree in the written rules does not count.
    pub fn miss(&mut self, tree: &Derivation, reason: Unused) {
        self.mark(tree.iter().copied(), Progress::Unused(reason));
    }

    /// The written rules that a sentence could use, and no accepted text did.
    pub fn unused(&self) -> impl Iterator<Item = (RuleId, Unused)> + '_ {
        self.rules.iter().filter_map(|(rule, progress)| match progress {
            Progress::Unused(reason) => Some((rule, *reason)),
            _ => None,
        })
    }

    pub fn share(&self) -> RuleShare {
        let mut reasons = std::collections::BTreeMap::<Unused, usize>::new();
        for (_, reason) in self.unused() {
            *reasons.entry(reason).or_default() += 1;
        }
        let all = self.rules.values().filter(|&&own| own != Progress::Useless).count();
        RuleShare {
            all,
            spellable: all - reasons.get(&Unused::Unspelled).unwrap_or(&0),
            accepted: all - reasons.values().sum::<usize>(),
            commonest: reasons.into_iter().rev().max_by_key(|&(_, count)| count),
            unspelled: self.unspelled_by_use(),
        }
    }

    fn unspelled_by_use(&self) -> Vec<String> {
        let mut uses = IdVec::<Terminal, usize>::filled(0, self.cfg.terminal_count());
        for (_, rule) in self.cfg.rules() {
            for token in rule.body.iter().filter_map(|symbol| symbol.terminal()) {
                uses[token] += 1;
            }
        }
        let mut tokens: Vec<_> = self.unspelled.iter().filter(|&&token| uses[token] > 0).collect();
        tokens.sort_by_key(|&&token| std::cmp::Reverse(uses[token]));
        tokens.into_iter().map(|&token| self.cfg[token].label.clone()).collect()
    }
}
