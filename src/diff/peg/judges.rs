//! Puts texts to both sides, and keeps those on which they differ.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::choices::stable_hash;
use crate::diff::outcome::Sampled;
use crate::diff::side::{Both, Side};
use crate::grammar::{Cfg, Derivation, Role, RuleId};
use crate::parser::Tables;
use crate::parser::oracle::{Oracle, Validity};

/// So many texts that only one side accepts are kept.
const MOST_KEPT: usize = 3000;

/// A node of a rule whose name both grammars have, with its characters.
pub type Group = (String, Range<usize>, RuleId);

pub struct Judges {
    pub oracles: Both<Oracle>,
    pub only_in: Both<Vec<String>>,
    /// A text that this side accepts, and on which the other has no verdict.
    pub unsure: Both<Option<String>>,
    /// The shortest text that both accept, with other trees.
    pub regrouped: Option<String>,
    pub sampled: Sampled,
    compares_trees: bool,
    shared_names: FxHashSet<String>,
    seen: FxHashSet<u64>,
}

impl Judges {
    pub fn new(tables: &Both<Arc<Tables>>, compares_trees: bool) -> Self {
        let names = Both::each(|side| {
            let infos = tables[side].cfg().parts().nonterminals.values();
            let written = infos.filter(|info| info.role == Role::Written);
            written.map(|info| info.name.clone()).collect::<FxHashSet<_>>()
        });
        Self {
            oracles: Both::each(|side| Oracle::new(tables[side].clone())),
            only_in: Both::default(),
            unsure: Both::default(),
            regrouped: None,
            sampled: Sampled::default(),
            compares_trees,
            shared_names: &names.old & &names.new,
            seen: FxHashSet::default(),
        }
    }

    pub fn cfg(&self, side: Side) -> &Arc<Cfg> {
        self.oracles[side].cfg()
    }

    pub fn shortest_only_in(&self, side: Side) -> Option<usize> {
        self.only_in[side].iter().map(|text| text.chars().count()).min()
    }

    /// Whether one side accepts a text, and the other rejects it.
    pub fn separates(&mut self, side: Side, text: &str) -> bool {
        self.oracles[side].judge(text) == Validity::Valid
            && self.oracles[side.other()].judge(text) == Validity::Invalid
    }

    /// Tells whether both sides accept a text.
    pub fn compare(&mut self, text: &str) -> bool {
        let verdicts = Both::each(|side| self.oracles[side].judge(text));
        for side in Side::BOTH.into_iter().filter(|&side| verdicts[side] == Validity::Valid) {
            match verdicts[side.other()] {
                Validity::Invalid if self.only_in[side].len() < MOST_KEPT => {
                    self.only_in[side].push(text.to_owned());
                }
                Validity::Unsure => _ = self.unsure[side].get_or_insert_with(|| text.to_owned()),
                _ => {}
            }
        }
        verdicts.all(|&verdict| verdict == Validity::Valid)
    }

    /// The same for a text beyond the short ones. `derived` is a side's derivation of it.
    pub fn sample(&mut self, text: &str, derived: Option<(Side, &Derivation)>) {
        let is_new = self.seen.insert(stable_hash(text.as_bytes()));
        if !(is_new || derived.is_some()) || !self.compare(text) {
            return;
        }
        self.sampled.sentences += usize::from(is_new);
        self.sampled.longest = self.sampled.longest.max(text.chars().count());
        let is_shorter = self.regrouped.as_ref().is_none_or(|known| text.len() < known.len());
        if is_shorter && (self.compares_trees || derived.is_some()) && self.regroups(text, derived)
        {
            self.regrouped = Some(text.to_owned());
        }
    }

    /// Order decides a tree if one side's rules derive the tree that the other side builds.
    fn regroups(&mut self, text: &str, derived: Option<(Side, &Derivation)>) -> bool {
        if !self.oracles.all(|oracle| oracle.matcher.is_some()) {
            return false;
        }
        let Some(trees) = Both::try_each(|side| self.tree(side, text)) else { return false };
        let shape = |side: Side, tree: &Derivation| -> Vec<_> {
            self.groups(side, tree).into_iter().map(|(name, range, _)| (name, range)).collect()
        };
        let shapes = Both::each(|side| shape(side, &trees[side]));
        let is_by_order =
            derived.is_some_and(|(side, own)| shape(side, own) == shapes[side.other()]);
        shapes.old != shapes.new && (self.compares_trees || is_by_order)
    }

    /// In the written rules.
    pub fn tree(&mut self, side: Side, text: &str) -> Option<Derivation> {
        let tokens = self.oracles[side].lexer.lex(text).tokens;
        self.oracles[side].parse_as_author(text, &tokens).ok()?
    }

    /// In preorder, and without the empty ones.
    pub fn groups(&self, side: Side, tree: &Derivation) -> Vec<Group> {
        let (cfg, mut groups) = (self.cfg(side), Vec::new());
        for node in tree.nodes(cfg).into_iter().filter(|node| !node.tokens.is_empty()) {
            let head = &cfg[cfg[node.rule].head];
            if head.role == Role::Written && self.shared_names.contains(&head.name) {
                groups.push((head.name.clone(), node.tokens, node.rule));
            }
        }
        groups
    }
}
