//! `%left` and `%prec`, which yacc and the textbook notation write alike.

use std::collections::BTreeMap;

use super::symbols::Names;
use crate::base::id::IdVec;
use crate::grammar::{Associativity, Cfg, Precedence, Rule, Terminal};

/// The names at each level. A level that only rules have gets a name of its own.
pub struct Levels(BTreeMap<u32, (Associativity, Vec<String>)>);

impl Levels {
    pub fn new(cfg: &Cfg, words: &IdVec<Terminal, String>, names: &mut Names) -> Self {
        let mut levels = BTreeMap::<_, (_, Vec<_>)>::new();
        for (token, word) in words.iter().filter(|(_, word)| !word.is_empty()) {
            if let Some(Precedence { level, associativity }) = cfg[token].precedence {
                levels.entry(level).or_insert((associativity, Vec::new())).1.push(word.clone());
            }
        }
        for Precedence { level, associativity } in
            cfg.rules().filter_map(|(_, rule)| rule.precedence)
        {
            levels.entry(level).or_insert_with(|| (associativity, vec![names.claim("PREC")]));
        }
        Self(levels)
    }

    pub fn declarations(&self) -> String {
        let line = |(associativity, names): &(Associativity, Vec<String>)| {
            let keyword = match associativity {
                Associativity::Left => "%left",
                Associativity::Right => "%right",
                Associativity::Forbidden => "%nonassoc",
                Associativity::Unspecified => "%precedence",
            };
            format!("{keyword} {}\n", names.join(" "))
        };
        self.0.values().map(line).collect()
    }

    /// What ends a rule that does not take its last terminal's precedence. `none` is a token that
    /// has no precedence, if the target has such a thing.
    pub fn suffix(&self, cfg: &Cfg, rule: &Rule, none: Option<&str>) -> String {
        let last = rule.body.iter().rev().find_map(|symbol| symbol.terminal());
        let level = |precedence: Option<Precedence>| precedence.map(|precedence| precedence.level);
        if level(rule.precedence) == level(last.and_then(|token| cfg[token].precedence)) {
            return String::new();
        }
        let name = level(rule.precedence).map(|level| self.0[&level].1[0].as_str());
        name.or(none).map_or(String::new(), |name| format!(" %prec {name}"))
    }
}
