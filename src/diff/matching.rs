//! Which nonterminals of two grammars answer to each other, and which rules have no counterpart.
//!
//! Partners are a guess, from names and then from shapes. Nothing rests on the guess being right:
//! if every rule has a counterpart under it, that is a proof, and if not, it only aims the search.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::side::{Both, Budget, Side};
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::grammar::{Cfg, Nonterminal, Role, RuleId, Smallest, Symbol};

/// How often shapes are refined in search of one that a single nonterminal on each side has.
const GUESSES: usize = 6;
/// The symbols that refining may look at.
const STEPS: usize = 5_000_000;

pub type Partners = Both<IdVec<Nonterminal, Option<Nonterminal>>>;
type Labels = Both<IdVec<Nonterminal, Nonterminal>>;

pub struct Matching {
    pub partners: Partners,
    /// The same for partners, and for other nonterminals whose rules are alike.
    pub labels: Labels,
    /// The rules that the other side lacks, in order.
    pub rules: Both<Vec<RuleId>>,
    starts_match: bool,
}

impl Matching {
    pub fn new(languages: &Both<Arc<Cfg>>) -> Self {
        let mut shapes = Shapes::new(languages);
        shapes.match_names();
        for _ in 0..GUESSES {
            shapes.refine();
            shapes.match_unique();
        }
        shapes.match_starts();
        let guessed = shapes.matching();
        if guessed.is_none() {
            return guessed;
        }
        // Names may have been swapped, so try the shapes alone.
        let mut shapes = Shapes::new(languages);
        if shapes.outlines(Side::Old) != shapes.outlines(Side::New) {
            return guessed;
        }
        shapes.label_by_size();
        let unguided = shapes.matching();
        if unguided.is_none() { unguided } else { guessed }
    }

    /// Whether the other side has every rule of this one, and so every sentence.
    pub fn is_included(&self, side: Side) -> bool {
        self.starts_match && self.rules[side].is_empty()
    }

    /// Whether the rules are the same but for names and order.
    pub fn is_none(&self) -> bool {
        self.is_included(Side::Old) && self.is_included(Side::New)
    }

    pub fn is_changed(&self, side: Side, rule: RuleId) -> bool {
        self.rules[side].binary_search(&rule).is_ok()
    }
}

struct Shapes<'a> {
    languages: &'a Both<Arc<Cfg>>,
    /// Whether a nonterminal derives any token. Others, such as yacc's actions, are left out.
    visible: Both<IdVec<Nonterminal, bool>>,
    partners: Partners,
    /// A partner's label is the old one's id. The labels of others lie above those.
    labels: Labels,
    budget: Budget,
}

impl<'a> Shapes<'a> {
    fn new(languages: &'a Both<Arc<Cfg>>) -> Self {
        let count = |side: Side| languages[side].nonterminal_count();
        Self {
            languages,
            visible: Both::each(|side| visible(&languages[side])),
            partners: Both::each(|side| IdVec::filled(None, count(side))),
            labels: Both::each(|side| {
                IdVec::filled(Nonterminal::new(count(Side::Old)), count(side))
            }),
            budget: Budget(STEPS),
        }
    }

    /// The nonterminals that have rules and no partner.
    fn single(&self) -> Vec<(Side, Nonterminal)> {
        let of = |side: Side| self.languages[side].nonterminals().map(move |head| (side, head));
        let is_single = |&(side, head): &(Side, Nonterminal)| {
            self.visible[side][head] && self.partners[side][head].is_none()
        };
        of(Side::Old).chain(of(Side::New)).filter(is_single).collect()
    }

    fn join(&mut self, old: Nonterminal, new: Nonterminal) {
        self.partners.old[old] = Some(new);
        self.partners.new[new] = Some(old);
        self.labels.old[old] = old;
        self.labels.new[new] = old;
    }

    /// Joins each two single nonterminals that are the only ones with their key.
    fn match_by<K: Eq + std::hash::Hash>(
        &mut self,
        key: impl Fn(&Self, Side, Nonterminal) -> Option<K>,
    ) {
        let mut holders = FxHashMap::<K, Both<Vec<Nonterminal>>>::default();
        for (side, head) in self.single() {
            if let Some(key) = key(self, side, head) {
                holders.entry(key).or_default()[side].push(head);
            }
        }
        for both in holders.into_values().filter(|both| both.all(|heads| heads.len() == 1)) {
            self.join(both.old[0], both.new[0]);
        }
    }

    fn match_names(&mut self) {
        let languages = self.languages;
        // A nonterminal in which the end marker can stand has been split, and its parts share a name.
        let parts = Both::each(|side| {
            let mut counts = FxHashMap::<&str, usize>::default();
            let count = |head: Nonterminal| {
                *counts.entry(&languages[side][head].name).and_modify(|it| *it += 1).or_default()
            };
            IdVec::<Nonterminal, _>::from_iter(languages[side].nonterminals().map(count))
        });
        self.match_by(|_, side, head| {
            let info = &languages[side][head];
            (info.role == Role::Written).then_some((info.name.as_str(), parts[side][head]))
        });
        // A reader numbers its helpers, so their names shift. But once written out, they stay.
        self.match_by(|_, side, head| {
            let info = &languages[side][head];
            ((info.role == Role::Written) == (side == Side::New)).then_some(info.name.as_str())
        });
    }

    fn match_unique(&mut self) {
        self.match_by(|shapes, side, head| Some(shapes.labels[side][head]));
    }

    fn match_starts(&mut self) {
        self.match_by(|shapes, side, head| (head == shapes.languages[side].start()).then_some(()));
    }

    /// Sizes and heights tell the links of a long chain apart, which refining would do one a round.
    fn label_by_size(&mut self) {
        let smallest = Both::each(|side| Smallest::new(&self.languages[side]));
        let heights = Both::each(|side| heights(&self.languages[side]));
        self.relabel(|_, side, head| (smallest[side].of(head).tokens, heights[side][head.index()]));
    }

    /// Gives single nonterminals the same label just if they have the same key. Counts the labels.
    fn relabel<K: Eq + std::hash::Hash>(
        &mut self,
        key: impl Fn(&Self, Side, Nonterminal) -> K,
    ) -> usize {
        let (single, mut known) = (self.single(), IndexSet::<K, FxBuildHasher>::default());
        let indices: Vec<_> =
            single.iter().map(|&(side, head)| known.insert_full(key(self, side, head)).0).collect();
        for ((side, head), index) in single.into_iter().zip(indices) {
            self.labels[side][head] = Nonterminal::new(self.labels.old.len() + 1 + index);
        }
        known.len()
    }

    fn body(&self, side: Side, rule: RuleId) -> Vec<Symbol> {
        let label = |symbol: &Symbol| match *symbol {
            Symbol::N(used) => self.visible[side][used].then(|| Symbol::N(self.labels[side][used])),
            terminal => Some(terminal),
        };
        self.languages[side][rule].body.iter().filter_map(label).collect()
    }

    /// The bodies that a side has, by the labels so far.
    fn outlines(&self, side: Side) -> FxHashSet<Vec<Symbol>> {
        let bodies = self.languages[side].rules().map(|(rule, _)| self.body(side, rule));
        bodies.filter(|body| !body.is_empty()).collect()
    }

    fn refine(&mut self) -> usize {
        self.relabel(|shapes, side, head| {
            let rules = shapes.languages[side].alternatives(head);
            let mut bodies: Vec<_> = rules.iter().map(|&rule| shapes.body(side, rule)).collect();
            bodies.sort_unstable();
            bodies.dedup();
            (shapes.labels[side][head], bodies)
        })
    }

    /// Refines until nonterminals with one label have the same rules.
    fn settle(&mut self) {
        let rules =
            |&(side, head): &(Side, Nonterminal)| self.languages[side].alternatives(head).len();
        let (size, mut count) = (4 * self.single().iter().map(rules).sum::<usize>(), None);
        while self.budget.spend(size).is_some() {
            let refined = self.refine();
            if count.replace(refined) == Some(refined) {
                return;
            }
        }
        self.relabel(|_, side, head| (side as usize, head));
    }

    fn matching(mut self) -> Matching {
        self.settle();
        let shaped = Both::each(|side| {
            let rules =
                self.languages[side].rules().filter(|(_, rule)| self.visible[side][rule.head]);
            Vec::from_iter(
                rules.map(|(id, rule)| (id, (self.labels[side][rule.head], self.body(side, id)))),
            )
        });
        let rules = Both::each(|side| {
            let known: FxHashSet<_> = shaped[side.other()].iter().map(|(_, shape)| shape).collect();
            shaped[side]
                .iter()
                .filter(|(_, shape)| !known.contains(shape))
                .map(|&(id, _)| id)
                .collect()
        });
        let starts = Both::each(|side| {
            let start = self.languages[side].start();
            self.visible[side][start].then(|| self.labels[side][start])
        });
        let starts_match = starts.old.is_some() && starts.old == starts.new;
        Matching { partners: self.partners, labels: self.labels, rules, starts_match }
    }
}

fn visible(cfg: &Cfg) -> IdVec<Nonterminal, bool> {
    let (mut visible, uses) = (IdVec::filled(false, cfg.nonterminal_count()), cfg.uses());
    let holders = cfg.rules().filter(|(_, rule)| rule.nonterminals().count() < rule.body.len());
    let mut pending: Vec<_> = holders.map(|(_, rule)| rule.head).collect();
    while let Some(head) = pending.pop() {
        if !std::mem::replace(&mut visible[head], true) {
            pending
                .extend(uses.successors(head.index()).iter().map(|&rule| cfg[RuleId(rule)].head));
        }
    }
    visible
}

/// For each nonterminal, the longest chain of users above it, with each cycle as one link.
fn heights(cfg: &Cfg) -> Vec<usize> {
    let edges =
        cfg.rules().flat_map(|(_, rule)| rule.nonterminals().map(|used| (used.0, rule.head.0)));
    let users = Graph::new(cfg.nonterminal_count(), &edges.collect::<Vec<_>>());
    let mut heights = vec![0; cfg.nonterminal_count()];
    users.components(|members| {
        let above = members.iter().flat_map(|&member| users.successors(member as usize));
        let height = 1 + above.map(|&user| heights[user as usize]).max().unwrap_or(0);
        for &member in members.iter() {
            heights[member as usize] = height;
        }
    });
    heights
}
