//! The best yield of each nonterminal, and the best sentences around it.
//!
//! Both are shortest-path searches (Knuth, 1977). A sentence is better the fewer edits it has, so
//! that it shows one change alone; then the fewer tokens without a text, tokens, and keywords.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Add;

use rustc_hash::FxHashSet;

use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::diff::edits::Edit;
use crate::grammar::{Cfg, Derivation, Nonterminal, Place, RuleId, Symbol, Terminal};

/// Nothing with more tokens or rules is written out.
const MOST_NODES: u32 = 2_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    pub edits: u32,
    pub names: u32,
    pub tokens: u32,
    /// The tokens that are no identifiers.
    pub keywords: u32,
    pub rules: u32,
}

impl Cost {
    pub fn is_bearable(self) -> bool {
        self.tokens.max(self.rules / 8) <= MOST_NODES
    }
}

impl Add for Cost {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            edits: self.edits.saturating_add(other.edits),
            names: self.names.saturating_add(other.names),
            tokens: self.tokens.saturating_add(other.tokens),
            keywords: self.keywords.saturating_add(other.keywords),
            rules: self.rules.saturating_add(other.rules),
        }
    }
}

/// A sentence with a hole.
#[derive(Clone, Default)]
pub struct Context {
    pub before: Vec<Terminal>,
    pub after: Vec<Terminal>,
    pub cost: Cost,
}

impl Context {
    pub fn around(&self, tokens: &[Terminal]) -> Vec<Terminal> {
        [&self.before, tokens, &self.after].concat()
    }

    fn within(&self, outer: &Self) -> Self {
        Self {
            before: [&outer.before[..], &self.before].concat(),
            after: [&self.after[..], &outer.after].concat(),
            cost: self.cost + outer.cost,
        }
    }
}

pub struct Cheapest<'a> {
    pub cfg: &'a Cfg,
    pub uses: Graph,
    tokens: &'a IdVec<Terminal, Cost>,
    is_edit: IdVec<RuleId, bool>,
    yields: IdVec<Nonterminal, Option<(Cost, RuleId)>>,
    contexts: IdVec<Nonterminal, Option<(Cost, Option<Place>)>>,
}

impl<'a> Cheapest<'a> {
    /// `edits` are the rules to avoid.
    pub fn new(cfg: &'a Cfg, tokens: &'a IdVec<Terminal, Cost>, edits: &[RuleId]) -> Self {
        let mut is_edit = IdVec::filled(false, cfg.rule_count());
        for &rule in edits {
            is_edit[rule] = true;
        }
        let yields = IdVec::filled(None, cfg.nonterminal_count());
        let contexts = IdVec::filled(None, cfg.nonterminal_count());
        let mut cheapest = Self { cfg, uses: cfg.uses(), tokens, is_edit, yields, contexts };
        cheapest.find_yields();
        cheapest.find_contexts();
        cheapest
    }

    fn find_yields(&mut self) {
        let cfg = self.cfg;
        let mut missing: IdVec<RuleId, usize> =
            cfg.rules().map(|(_, rule)| rule.nonterminals().count()).collect();
        let offer = |this: &Self, rule| this.of_rule(rule).map(|cost| Reverse((cost, rule)));
        let mut ready: BinaryHeap<_> = missing.ids().filter_map(|rule| offer(self, rule)).collect();
        while let Some(Reverse((cost, rule))) = ready.pop() {
            let head = cfg[rule].head;
            if self.yields[head].is_some() {
                continue;
            }
            self.yields[head] = Some((cost, rule));
            for user in self.uses.successors(head.index()).iter().map(|&user| RuleId(user)) {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.extend(offer(self, user));
                }
            }
        }
    }

    fn find_contexts(&mut self) {
        let cfg = self.cfg;
        let mut pending = BinaryHeap::from([Reverse((Cost::default(), cfg.start(), None))]);
        while let Some(Reverse((cost, head, place))) = pending.pop() {
            if self.contexts[head].is_some() {
                continue;
            }
            self.contexts[head] = Some((cost, place));
            for &rule in cfg.alternatives(head) {
                for (position, symbol) in cfg[rule].body.iter().enumerate() {
                    let Symbol::N(child) = *symbol else { continue };
                    let place = Place { rule, position };
                    if self.contexts[child].is_none()
                        && let Some(beside) = self.beside(place)
                    {
                        pending.push(Reverse((cost + beside, child, Some(place))));
                    }
                }
            }
        }
    }

    /// Of a rule without its body.
    pub fn of_step(&self, rule: RuleId) -> Cost {
        Cost { edits: self.is_edit[rule].into(), rules: 1, ..Cost::default() }
    }

    pub fn of(&self, symbol: Symbol) -> Option<Cost> {
        match symbol {
            Symbol::T(token) => Some(self.tokens[token]),
            Symbol::N(head) => self.yields[head].map(|(cost, _)| cost),
        }
    }

    pub fn of_rule(&self, rule: RuleId) -> Option<Cost> {
        let mut symbols = self.cfg[rule].body.iter();
        symbols.try_fold(self.of_step(rule), |sum, &symbol| Some(sum + self.of(symbol)?))
    }

    pub fn of_context(&self, head: Nonterminal) -> Option<Cost> {
        self.contexts[head].map(|(cost, _)| cost)
    }

    /// Of a rule without one of its symbols.
    fn beside(&self, Place { rule, position }: Place) -> Option<Cost> {
        let mut others = self.cfg[rule].body.iter().enumerate().filter(|&(at, _)| at != position);
        others.try_fold(self.of_step(rule), |sum, (_, &symbol)| Some(sum + self.of(symbol)?))
    }

    /// The best tree with this rule at its root, unless it is too large.
    pub fn tree(&self, rule: RuleId) -> Option<Derivation> {
        self.of_rule(rule).filter(|cost| cost.is_bearable())?;
        let (mut tree, mut pending) = (Derivation::default(), vec![rule]);
        while let Some(rule) = pending.pop() {
            tree.push(rule);
            for child in self.cfg[rule].nonterminals().rev() {
                pending.push(self.yields[child]?.1);
            }
        }
        Some(tree)
    }

    /// The rules, in preorder, of the best start of a changed right side that leads to an edit.
    pub fn steps_before(&self, edit: Edit) -> Option<Vec<RuleId>> {
        let (mut head, mut steps) = (self.cfg[edit.rule].head, Vec::new());
        self.of_context(head).filter(|cost| cost.is_bearable())?;
        loop {
            let step = self.contexts[head]?.1?.rule;
            head = self.cfg[step].head;
            if head == edit.owner {
                break;
            }
            steps.push(step);
        }
        let mut rules = Vec::new();
        for &step in steps.iter().rev() {
            rules.push(step);
            if let Symbol::N(used) = self.cfg[step].body[0] {
                rules.extend(self.tree(self.yields[used]?.1)?.0);
            }
        }
        Some(rules)
    }

    /// The best yield of some symbols.
    pub fn tokens(&self, symbols: &[Symbol]) -> Option<Vec<Terminal>> {
        let mut tokens = Vec::new();
        for &symbol in symbols {
            match symbol {
                Symbol::T(token) => tokens.push(token),
                Symbol::N(head) => tokens.extend(self.tree(self.yields[head]?.1)?.tokens(self.cfg)),
            }
        }
        Some(tokens)
    }

    fn context_in_rule(&self, place: Place) -> Option<Context> {
        let body = &self.cfg[place.rule].body;
        Some(Context {
            before: self.tokens(&body[..place.position])?,
            after: self.tokens(&body[place.position + 1..])?,
            cost: self.beside(place)?,
        })
    }

    /// The best context of a nonterminal.
    pub fn context(&self, mut head: Nonterminal) -> Option<Context> {
        self.of_context(head).filter(|cost| cost.is_bearable())?;
        let mut context = Context::default();
        while head != self.cfg.start() {
            let place = self.contexts[head]?.1?;
            context = context.within(&self.context_in_rule(place)?);
            head = self.cfg[place.rule].head;
        }
        Some(context)
    }

    /// Up to `most` sentences around a nonterminal, the best first: one for each place in which it
    /// stands, for each place in which the heads of those rules stand, and so on.
    pub fn contexts(&self, head: Nonterminal, most: usize) -> Vec<Context> {
        let mut contexts = Vec::from_iter(self.context(head));
        let mut pending = VecDeque::from([(head, Context::default())]);
        let (mut seen, mut texts) = (FxHashSet::from_iter([head]), FxHashSet::default());
        texts.extend(contexts.iter().map(|it| (it.before.clone(), it.after.clone())));
        while let Some((head, inner)) = pending.pop_front() {
            for place in self.places(head) {
                let user = self.cfg[place.rule].head;
                let outer = self.context(user).filter(|_| contexts.len() < most);
                let Some((outer, beside)) = outer.zip(self.context_in_rule(place)) else {
                    continue;
                };
                let inner = inner.within(&beside);
                let whole = inner.within(&outer);
                if texts.insert((whole.before.clone(), whole.after.clone())) {
                    contexts.push(whole);
                }
                if seen.insert(user) {
                    pending.push_back((user, inner));
                }
            }
            if contexts.len() >= most {
                break;
            }
        }
        contexts.sort_by_key(|context| context.cost);
        contexts
    }

    fn places(&self, head: Nonterminal) -> Vec<Place> {
        let mut users = self.uses.successors(head.index()).to_vec();
        users.dedup();
        let mut places = Vec::new();
        for rule in users.into_iter().map(RuleId) {
            let body = &self.cfg[rule].body;
            let positions = (0..body.len()).filter(|&at| body[at] == Symbol::N(head));
            places.extend(positions.map(|position| Place { rule, position }));
        }
        places
    }
}
