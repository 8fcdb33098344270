//! WrittenItem item sets beside the states of an automaton, and which state each one is.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::closure::{Algebra, Set};
use crate::base::id::IdVec;
use crate::grammar::{Terminal, terminals_in};
use crate::key::claim::outline::item_set::{ItemSet, Origin};
use crate::key::claim::read::items::{Reader, Reading, WrittenItem};
use crate::key::judge::attempt::Attempt;
use crate::key::text::quote;
use crate::key::words;
use crate::key::words::state_name;
use crate::parser::lr::State;
use crate::parser::{Kind, lr};

/// The most states that each set without an exact match is held against.
pub const MOST_STATES: usize = 2_000;

/// An item set of the key, read.
pub struct StatedItems<'a> {
    pub source: &'a ItemSet,
    pub written: Vec<WrittenItem>,
    pub set: Set,
}

/// The sets that a closure or a goto may be, the likeliest first, and the state that it is.
pub type Outcome = (Vec<Set>, Option<State>);

pub fn set_of(written: &[WrittenItem], algebra: &Algebra<'_>) -> Set {
    algebra.collect(written.iter().filter_map(|written| match &written.reading {
        Reading::Item(item, lookaheads) => Some((*item, lookaheads.clone())),
        _ => None,
    }))
}

pub struct Judge<'a> {
    pub stated: &'a [StatedItems<'a>],
    pub table: Arc<lr::Table>,
    pub reader: &'a Reader<'a>,
    pub algebra: &'a Algebra<'a>,
    pub states: IdVec<State, Set>,
    /// The state that each named set is, or is nearest to.
    pub names: BTreeMap<String, State>,
    pub kernels_only: bool,
    /// The wrong sets so far, as the author has them.
    pub mistaken: Vec<Set>,
}

impl<'a> Judge<'a> {
    pub fn new(
        stated: &'a [StatedItems<'a>],
        table: Arc<lr::Table>,
        tables: &crate::parser::Tables,
        reader: &'a Reader<'a>,
        algebra: &'a Algebra<'a>,
        attempt: &Attempt<'_>,
    ) -> Self {
        let (cfg, sets) = (tables.cfg(), tables.sets());
        let with_follow =
            |(item, lookaheads): (lr::Item, Vec<Terminal>)| match algebra.items.rule(item) {
                Some(rule) if table.kind() == Kind::Slr => {
                    (item, terminals_in(sets.follow(cfg[rule].head)).collect())
                }
                None if table.kind() == Kind::Slr => (item, vec![Terminal::END]),
                _ => (item, lookaheads),
            };
        let states = table
            .item_sets(cfg, sets)
            .into_iter()
            .map(|items| algebra.collect(items.into_iter().map(with_follow)))
            .collect();
        let later = || {
            stated
                .iter()
                .filter(|stated| stated.set.keys().any(|&item| algebra.items.dot(item) > 0))
        };
        let unclosed =
            later().filter(|stated| algebra.closure(&stated.set).len() > stated.set.len()).count();
        let kernels_only = later()
            .all(|stated| stated.set.keys().all(|&item| !algebra.is_added(item)))
            && (unclosed > 1 || attempt.context.mentions(words::KERNEL));
        let earlier =
            attempt.earlier.named.iter().rev().find(|named| {
                named.table.automaton().state_count() == table.automaton().state_count()
            });
        let names = earlier
            .filter(|_| stated.len() < 4)
            .map(|named| named.states.clone())
            .unwrap_or_default();
        let mut judge = Self {
            stated,
            table,
            reader,
            algebra,
            states,
            names,
            kernels_only,
            mistaken: Vec::new(),
        };
        judge.name_states();
        judge
    }

    pub fn distance(&self, set: &Set, state: State) -> usize {
        self.algebra.difference(set, &self.states[state], self.kernels_only).len()
    }

    /// Gives each name the nearest state that is free: the exact matches first, then the others.
    fn name_states(&mut self) {
        let exact: BTreeMap<&Set, State> =
            self.states.iter().map(|(state, set)| (set, state)).collect();
        let mut pairs = Vec::new();
        for (order, stated) in
            self.stated.iter().enumerate().filter(|(_, stated)| !stated.set.is_empty())
        {
            let Some(name) = stated.source.name.as_ref().filter(|_| !self.is_argument(stated))
            else {
                continue;
            };
            let near: Vec<_> = exact
                .get(&stated.set)
                .copied()
                .into_iter()
                .chain(self.states.ids().take(
                    if exact.contains_key(&stated.set) && self.states.len() > 200 {
                        0
                    } else {
                        MOST_STATES
                    },
                ))
                .collect();
            let shares = |state: &State| {
                stated.set.keys().any(|item| self.states[*state].contains_key(item))
            };
            pairs.extend(near.into_iter().filter(shares).map(|state| {
                (
                    self.distance(&stated.set, state),
                    *name != state.0.to_string(),
                    order,
                    state,
                    name,
                )
            }));
        }
        pairs.sort();
        let mut taken: std::collections::BTreeSet<_> = self.names.values().copied().collect();
        for &(distance, _, order, state, name) in &pairs {
            if !self.names.contains_key(name)
                && distance <= self.stated[order].set.len().max(self.states[state].len())
                && taken.insert(state)
            {
                self.names.insert(name.clone(), state);
            }
        }
    }

    /// Whether a named set is no state, but some items that a closure or a goto is taken of.
    pub fn is_argument(&self, stated: &StatedItems<'_>) -> bool {
        let ItemSet { name, origins, items, .. } = stated.source;
        if name.is_none() || !origins.is_empty() || items.is_empty() || self.stated.len() > 200 {
            return false;
        }
        let is_only_one = self
            .stated
            .iter()
            .all(|other| other.source.name.is_none() || other.source.name == *name);
        self.stated.iter().flat_map(|other| &other.source.origins).any(|origin| match origin {
            Origin::Closure(text) => state_name(text) == *name,
            Origin::Goto(text, _) => is_only_one && state_name(text) == *name,
        })
    }

    /// The items of an argument: a name, or items written out.
    fn argument(&self, text: &str, line: usize) -> Option<Set> {
        if let Some(name) = state_name(text) {
            let is_meant = |stated: &&StatedItems<'_>| {
                stated.source.line <= line
                    && stated.source.name.as_ref() == Some(&name)
                    && self.is_argument(stated)
            };
            if let Some(stated) = self.stated.iter().rfind(is_meant) {
                return Some(stated.set.clone());
            }
            return Some(self.states[*self.names.get(&name)?].clone());
        }
        let written = self.reader.line(line, text);
        (!written.is_empty()
            && written.iter().all(|item| matches!(item.reading, Reading::Item(..))))
        .then(|| set_of(&written, self.algebra))
    }

    /// What an origin gives.
    pub fn result(&self, origin: &Origin, line: usize) -> Result<Outcome, String> {
        let (Origin::Closure(text) | Origin::Goto(text, _)) = origin;
        let from = self.argument(text, line).ok_or_else(|| {
            format!("{} is neither items of the grammar nor the name of a set", quote(text))
        })?;
        let Origin::Goto(_, on) = origin else {
            return Ok((vec![self.algebra.closure(&from)], None));
        };
        let symbol = self
            .algebra
            .grammar
            .lone_symbol(on)
            .ok_or_else(|| format!("{} is not a symbol of the grammar", quote(on)))?;
        match state_name(text)
            .and_then(|name| self.table.automaton().goto(*self.names.get(&name)?, symbol))
        {
            Some(state) => Ok((vec![self.states[state].clone()], Some(state))),
            None => Ok((
                vec![
                    self.algebra.goto(&from, symbol),
                    self.algebra.goto(&self.algebra.closure(&from), symbol),
                ],
                None,
            )),
        }
    }
}
