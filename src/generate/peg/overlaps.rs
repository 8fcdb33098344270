//! Sentences aimed at ordered choice and at lookaheads: where a derivation takes a later alternative,
//! or passes a lookahead, its text is made to start as the earlier alternative or the lookahead does.
//!
//! Chance alone would never draw the name `nullable` beside the keyword `null`.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::parents;
use crate::base::bits;
use crate::base::id::Id;
use crate::grammar::peg::Operator;
use crate::grammar::{
    Cfg, Derivation, Node, Nonterminal, RuleId, Sets, Smallest, Symbol, Terminal,
};

/// Of an earlier alternative or a lookahead, so many texts are aimed at.
const MOST_TEXTS: usize = 400;
/// Nothing is aimed at whose smallest tree has more nodes.
const MOST_NODES: usize = 400;
/// The steps of one search for a derivation that starts with a text, and of all searches.
const MOST_STEPS: usize = 2000;
const MOST_STEPS_IN_ALL: usize = 20_000_000;
/// An alternative is tried against so many texts of one rival, in each place.
const MOST_FOR_A_RIVAL: usize = 3;

pub struct Overlaps {
    cfg: Arc<Cfg>,
    sets: Sets,
    smallest: Smallest,
    texts: FxHashMap<RuleId, Arc<[Vec<Terminal>]>>,
    /// The rules of a node and of its nearest ancestors.
    seen: FxHashSet<[RuleId; 3]>,
    steps_left: usize,
}

/// A derivation that is being searched for, from left to right.
#[derive(Clone)]
struct Partial {
    rules: Vec<RuleId>,
    /// The next is the last.
    pending: Vec<Symbol>,
    matched: usize,
}

impl Overlaps {
    pub fn new(cfg: &Arc<Cfg>) -> Self {
        let sets = Sets::new(cfg);
        let smallest = Smallest::new(cfg);
        let (texts, seen) = Default::default();
        Self { cfg: cfg.clone(), sets, smallest, texts, seen, steps_left: MOST_STEPS_IN_ALL }
    }

    /// Derivations that start as this one does, for each of its nodes in a place not seen before.
    pub fn in_places_of(&mut self, derivation: &Derivation) -> Vec<Derivation> {
        let (cfg, mut found) = (self.cfg.clone(), Vec::new());
        let nodes = derivation.nodes(&cfg);
        let parents = parents(&nodes);
        for (index, node) in nodes.iter().enumerate() {
            let (rivals, most) = self.rivals(node.rule);
            let place = [index, parents[index], parents[parents[index]]].map(|at| nodes[at].rule);
            if rivals.is_empty() || !self.seen.insert(place) {
                continue;
            }
            let pending = self.symbols_from(&nodes, &parents, index);
            let start = Partial { rules: derivation[..=index].to_vec(), pending, matched: 0 };
            for rival in rivals {
                let texts = self.texts_of(rival);
                let aimed = texts.iter().map(|text| self.starting_with(&start, text));
                found.extend(aimed.filter(|aimed| !aimed.is_empty()).take(most).flatten());
            }
        }
        found
    }

    /// The rules whose texts are aimed at in a node of this rule, and how many texts of each.
    fn rivals(&self, rule: RuleId) -> (Vec<RuleId>, usize) {
        let (cfg, head) = (&self.cfg, self.cfg[rule].head);
        if let Operator::Lookahead { body, .. } = cfg.operator(head) {
            return (cfg.alternatives(body).to_vec(), MOST_TEXTS);
        }
        let mut own = self.sets.empty_set();
        let can_be_empty = self.sets.add_first(&cfg[rule].body, &mut own);
        let overlaps = |&&earlier: &&RuleId| {
            let mut first = self.sets.empty_set();
            self.sets.add_first(&cfg[earlier].body, &mut first);
            can_be_empty || first.iter().zip(&own).any(|(first, own)| first & own != 0)
        };
        let earlier = cfg.alternatives(head).iter().take_while(|&&other| other != rule);
        (earlier.filter(overlaps).copied().collect(), MOST_FOR_A_RIVAL)
    }

    /// The symbols that are left to derive once a node has its rule, the next one last.
    fn symbols_from(&self, nodes: &[Node], parents: &[usize], mut node: usize) -> Vec<Symbol> {
        let mut symbols = self.cfg[nodes[node].rule].body.clone();
        while node > 0 {
            let (parent, body) = (parents[node], &self.cfg[nodes[parents[node]].rule].body);
            let siblings =
                std::iter::successors(Some(parent + 1), |&at| nodes.get(at).map(|it| it.end));
            let rank = siblings.take_while(|&sibling| sibling != node).count();
            let mut places = (0..body.len()).filter(|&at| body[at].nonterminal().is_some());
            symbols.extend(&body[places.nth(rank).map_or(body.len(), |at| at + 1)..]);
            node = parent;
        }
        symbols.reverse();
        symbols
    }

    /// The shortest text of a rule, and the shortest through each rule below it, the nearest first.
    fn texts_of(&mut self, root: RuleId) -> Arc<[Vec<Terminal>]> {
        if let Some(known) = self.texts.get(&root) {
            return known.clone();
        }
        let (mut texts, mut seen) = (Vec::new(), FxHashSet::<Nonterminal>::default());
        let mut pending = VecDeque::from([(Vec::new(), root, Vec::new())]);
        while let Some((before, rule, after)) =
            pending.pop_front().filter(|_| texts.len() < MOST_TEXTS)
        {
            if self.smallest.of_rule(rule).nodes() > MOST_NODES {
                continue;
            }
            let body = &self.cfg[rule].body;
            let text = [&before[..], &self.shortest(body), &after].concat();
            if !text.is_empty() && !texts.contains(&text) {
                texts.push(text);
            }
            for (at, symbol) in body.iter().enumerate() {
                let Some(child) = symbol.nonterminal().filter(|&it| seen.insert(it)) else {
                    continue;
                };
                let before = [&before[..], &self.shortest(&body[..at])].concat();
                let after = [&self.shortest(&body[at + 1..])[..], &after].concat();
                let rules = self.cfg.alternatives(child).iter();
                pending.extend(rules.map(|&rule| (before.clone(), rule, after.clone())));
            }
        }
        self.texts.entry(root).or_insert(texts.into()).clone()
    }

    fn shortest(&self, symbols: &[Symbol]) -> Vec<Terminal> {
        let mut tokens = Vec::new();
        for &symbol in symbols {
            let mut derivation = Derivation::default();
            match symbol {
                Symbol::T(token) => tokens.push(token),
                Symbol::N(head) => self.smallest.derive(&self.cfg, head, &mut derivation),
            }
            tokens.extend(derivation.tokens(&self.cfg));
        }
        tokens
    }

    /// If a derivation can go on with a text: the shortest way found to end it then, and one in which
    /// the next part that can do so takes a little more.
    fn starting_with(&mut self, start: &Partial, text: &[Terminal]) -> Vec<Derivation> {
        let Some(found) = self.search(start, text) else { return Vec::new() };
        let (mut shortest, mut longer) = (Derivation(found.rules), None::<Derivation>);
        for head in found.pending.iter().rev().filter_map(|symbol| symbol.nonterminal()) {
            match &mut longer {
                Some(longer) => self.smallest.derive(&self.cfg, head, longer),
                None => {
                    longer =
                        self.grown(head).map(|more| Derivation([&shortest[..], &more].concat()))
                }
            }
            self.smallest.derive(&self.cfg, head, &mut shortest);
        }
        [shortest].into_iter().chain(longer).collect()
    }

    /// One item of a repeat or an option, other than the implicit white space.
    fn grown(&self, head: Nonterminal) -> Option<Derivation> {
        let is_skip = self.cfg.peg().is_some_and(|peg| peg.skip == Some(head));
        let rule = *self.cfg.alternatives(head).first().filter(|&&rule| self.is_small(rule))?;
        if is_skip || self.cfg.operator(head) != Operator::Greedy {
            return None;
        }
        let mut derivation = Derivation(vec![rule]);
        for child in self.cfg[rule].nonterminals() {
            self.smallest.derive(&self.cfg, child, &mut derivation);
        }
        Some(derivation)
    }

    fn is_small(&self, rule: RuleId) -> bool {
        self.smallest.of_rule(rule).nodes() <= MOST_NODES
    }

    /// Depth first, until the text is derived. The rules have no left recursion.
    fn search(&mut self, start: &Partial, text: &[Terminal]) -> Option<Partial> {
        if !self.can_go_on(&start.pending, text[0]) {
            return None;
        }
        let mut open = vec![start.clone()];
        for _ in 0..MOST_STEPS {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let mut partial = open.pop()?;
            let Some(&next) = text.get(partial.matched) else { return Some(partial) };
            match partial.pending.pop() {
                Some(Symbol::T(token)) if token == next => {
                    partial.matched += 1;
                    open.push(partial);
                }
                Some(Symbol::N(head)) => {
                    for &rule in self.cfg.alternatives(head).iter().rev() {
                        let rest = partial.pending.len();
                        partial.pending.extend(self.cfg[rule].body.iter().rev());
                        if self.is_small(rule) && self.can_go_on(&partial.pending, next) {
                            let rules = [&partial.rules[..], &[rule]].concat();
                            open.push(Partial {
                                rules,
                                pending: partial.pending.clone(),
                                ..partial
                            });
                        }
                        partial.pending.truncate(rest);
                    }
                }
                _ => {}
            }
        }
        None
    }

    fn can_go_on(&self, pending: &[Symbol], next: Terminal) -> bool {
        for &symbol in pending.iter().rev() {
            match symbol {
                Symbol::T(token) => return token == next,
                Symbol::N(head) if bits::contains(self.sets.first(head), next.index()) => {
                    return true;
                }
                Symbol::N(head) if self.sets.is_nullable(head) => {}
                Symbol::N(_) => return false,
            }
        }
        false
    }
}
