//! The sets of a grammar as they come out when some are taken as the author has them.

use std::collections::BTreeMap;

use crate::base::id::IdVec;
use crate::grammar::{Cfg, Nonterminal, Symbol, terminals_in};
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::{END, Member, Set};
use crate::parser::Tables;

/// The sets of larger grammars are not worked out again for each mistake.
const MOST_RULES: usize = 400;

/// Sets that are held at the author's value.
pub type Overrides = BTreeMap<SetId, Set>;

pub struct Values<'a> {
    cfg: &'a Cfg,
    overrides: Overrides,
    /// With ε.
    first: IdVec<Nonterminal, Set>,
    follow: IdVec<Nonterminal, Set>,
}

impl<'a> Values<'a> {
    pub fn new(tables: &'a Tables, overrides: Overrides) -> Self {
        let (cfg, sets) = (&**tables.cfg(), tables.sets());
        if overrides.is_empty() || cfg.rule_count() > MOST_RULES {
            let members = |set| terminals_in(set).map(Member::Token);
            let first = |symbol| {
                members(sets.first(symbol))
                    .chain(sets.is_nullable(symbol).then_some(Member::Empty))
                    .collect()
            };
            let follow = cfg.nonterminals().map(|symbol| members(sets.follow(symbol)).collect());
            return Self {
                cfg,
                overrides,
                first: cfg.nonterminals().map(first).collect(),
                follow: follow.collect(),
            };
        }
        let none = || IdVec::filled(Set::new(), cfg.nonterminal_count());
        let mut values = Self { cfg, overrides, first: none(), follow: none() };
        while values.grow_first() {}
        while values.grow_follow() {}
        values
    }

    fn grow_first(&mut self) -> bool {
        let mut grew = false;
        for (id, rule) in self.cfg.rules() {
            let head = vec![Symbol::N(rule.head)];
            let body = SetId::First(self.cfg.written_body(id).collect());
            let mut more = self
                .overrides
                .get(&SetId::First(head.clone()))
                .cloned()
                .unwrap_or_else(|| self.get(&body));
            if let Some(nullable) = self.overrides.get(&SetId::Nullable(head)) {
                more.remove(&Member::Empty);
                more.extend(nullable);
            }
            more.into_iter().for_each(|member| grew |= self.first[rule.head].insert(member));
        }
        grew
    }

    fn grow_follow(&mut self) -> bool {
        let mut additions = vec![(self.cfg.start(), Set::from([END]))];
        for (_, rule) in self.cfg.rules() {
            for (at, used) in rule
                .body
                .iter()
                .enumerate()
                .filter_map(|(at, symbol)| Some((at, symbol.nonterminal()?)))
            {
                additions.push((used, self.first_then_follow(&rule.body[at + 1..], rule.head)));
            }
        }
        let mut grew = false;
        for (symbol, more) in additions {
            let more = self.overrides.get(&SetId::Follow(symbol)).cloned().unwrap_or(more);
            more.into_iter()
                .filter(|&member| member != Member::Empty)
                .for_each(|member| grew |= self.follow[symbol].insert(member));
        }
        grew
    }

    fn first(&self, symbols: &[Symbol]) -> Set {
        let mut set = Set::from([Member::Empty]);
        for &symbol in symbols {
            if !set.remove(&Member::Empty) {
                break;
            }
            match symbol {
                Symbol::T(token) => set.extend([Member::Token(token)]),
                Symbol::N(used) => set.extend(&self.first[used]),
            }
        }
        set
    }

    fn first_then_follow(&self, symbols: &[Symbol], head: Nonterminal) -> Set {
        let mut set = self.get(&SetId::First(symbols.to_vec()));
        if set.remove(&Member::Empty) {
            set.extend(&self.follow[head]);
        }
        set
    }

    pub fn get(&self, id: &SetId) -> Set {
        self.overrides.get(id).cloned().unwrap_or_else(|| match id {
            SetId::Nullable(symbols) => {
                self.first(symbols).into_iter().filter(|&member| member == Member::Empty).collect()
            }
            SetId::First(symbols) => self.first(symbols),
            SetId::Follow(symbol) => self.follow[*symbol].clone(),
            SetId::Predict(rule) => {
                self.first_then_follow(&self.cfg[*rule].body, self.cfg[*rule].head)
            }
        })
    }
}
