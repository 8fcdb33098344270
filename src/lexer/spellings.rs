//! Which tokens of a grammar have real text, and what the lack of the others costs.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::spell::Speller;
use crate::base::id::IdVec;
use crate::grammar::lexicon::{Effect, Mode};
use crate::grammar::{Cfg, Terminal};

pub struct Spellings {
    pub spelled: Vec<Spelled>,
    /// The tokens without text, those that block the most rules first.
    pub missing: Vec<Missing>,
    /// The rules that sentences use, and those of them that sentences with text use.
    pub all_rules: usize,
    pub spellable_rules: usize,
}

pub struct Spelled {
    pub token: Terminal,
    pub plainest: Arc<str>,
    /// The indices of the lexical rules that make it.
    pub rules: Vec<usize>,
}

pub struct Missing {
    pub token: Terminal,
    /// The rules that no sentence can use without it.
    pub blocks: usize,
    /// It has a spelling, but other lexical rules take all that text.
    pub is_hidden: bool,
}

impl Spellings {
    pub fn new(cfg: &Cfg) -> Self {
        let mut speller = Speller::new(cfg);
        speller.avoid_names();
        // Each language below copies the grammar, and needs no lexicon.
        let mut bare = cfg.to_draft();
        bare.lexicon = Default::default();
        let bare = bare.finish();
        let rules = |allowed: &dyn Fn(Terminal) -> bool| {
            let language = bare.language_over(allowed);
            language.rules().map(|(_, rule)| rule.origin).collect::<BTreeSet<_>>().len()
        };
        let (all_rules, declared) = (rules(&|_| true), cfg.lexicon().spelled());
        let (mut spelled, mut missing) = (Vec::new(), Vec::new());
        let mut has_text = IdVec::filled(true, cfg.terminal_count());
        for token in cfg.alphabet() {
            if let Some(plainest) = speller.token(token) {
                spelled.push(Spelled { token, plainest, rules: speller.rules_of(token) });
                continue;
            }
            has_text[token] = false;
            let blocks = all_rules - rules(&|other| other != token);
            missing.push(Missing { token, blocks, is_hidden: declared.contains(&token) });
        }
        missing.sort_by_key(|missing| std::cmp::Reverse(missing.blocks));
        let never_ends =
            cfg.lexicon().ending(Mode::default()).is_some_and(|it| it.effect == Effect::Unread);
        let spellable_rules = if never_ends { 0 } else { rules(&|token| has_text[token]) };
        Self { spelled, missing, all_rules, spellable_rules }
    }
}
