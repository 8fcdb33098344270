//! Judges closures, gotos and collections of item sets.

mod explain;
mod read;
mod sets;
mod verdict;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Topic;
use super::bench::Bench;
use super::outline::{ItemSet, Origin};
use super::text::quote;
use super::words::{self, state_name};
use crate::base::id::IdVec;
use crate::grammar::{Terminal, terminals_in};
use crate::parser::Kind;
use crate::parser::lr::{self, Items, State};
use read::{Reader, Reading, Written};
use sets::{Algebra, Set};

/// The most states that each set without an exact match is held against.
const MOST_STATES: usize = 2_000;

/// The most item sets and gotos in one collection.
const MOST_SETS: usize = 10_000;

/// An item set of the key, read.
struct Stated<'a> {
    source: &'a ItemSet,
    written: Vec<Written>,
    set: Set,
}

/// The sets that a closure or a goto may be, the likeliest first, and the state that it is.
type Outcome = (Vec<Set>, Option<State>);

pub fn judge(all: &[ItemSet], bench: &mut Bench<'_>) {
    if all.len() > MOST_SETS {
        let reason = "a collection of more than 10,000 item sets and gotos is not checked";
        return bench.unread(all[0].line, Topic::Items, reason);
    }
    let subject = bench.subject;
    let items = Items::new(subject.cfg());
    let (reader, algebra) = (Reader { subject, items: &items }, Algebra { subject, items: &items });
    let read = |at: usize| {
        let source = &all[at];
        let written: Vec<_> =
            source.items.iter().flat_map(|line| reader.line(line.number, &line.text)).collect();
        Stated { source, set: set_of(&written, &algebra), written }
    };
    let stated: Vec<_> = (0..all.len()).map(read).collect();
    let written = || stated.iter().flat_map(|stated| &stated.written);
    if written().filter(|item| matches!(item.reading, Reading::Stranger | Reading::Unread)).count()
        * 2
        > written().count().max(2)
    {
        return bench.unrelated(all[0].line, Topic::Items, "these are not items");
    }
    let looks_ahead =
        stated.iter().any(|stated| stated.set.values().any(|lookaheads| !lookaheads.is_empty()));
    let mut kinds =
        if looks_ahead { vec![Kind::Lr1, Kind::Lalr, Kind::Slr] } else { vec![Kind::Lr0] };
    let said =
        bench.context.marks.kind.or_else(|| words::kinds(&bench.context.lead.first()?.text).pop());
    kinds.sort_by_key(|&kind| Some(kind) != said);
    let has_added =
        stated.iter().any(|stated| stated.set.keys().any(|&item| items.rule(item).is_none()));
    let tables = if has_added && !subject.cfg().is_augmented() {
        &subject.tables
    } else {
        subject.variants()[0]
    };
    let mut best: Option<Bench<'_>> = None;
    for table in kinds.into_iter().filter_map(|kind| tables.lr(kind).ok()) {
        let mut tried = Bench { memory: bench.memory.clone(), claims: Vec::new(), ..*bench };
        Judge::new(&stated, table, tables, &reader, &algebra, &tried).judge(&mut tried);
        if best.as_ref().is_none_or(|best| tried.misfit < best.misfit) {
            best = Some(tried);
        }
        if best.as_ref().is_some_and(|best| best.misfit == 0) {
            break;
        }
    }
    match best {
        Some(best) => *bench = best,
        None => bench.unread(
            all[0].line,
            Topic::Items,
            "the automaton passes a limit; raise it with --max-states",
        ),
    }
}

fn set_of(written: &[Written], algebra: &Algebra<'_>) -> Set {
    algebra.collect(written.iter().filter_map(|written| match &written.reading {
        Reading::Item(item, lookaheads) => Some((*item, lookaheads.clone())),
        _ => None,
    }))
}

struct Judge<'a> {
    stated: &'a [Stated<'a>],
    table: Arc<lr::Table>,
    reader: &'a Reader<'a>,
    algebra: &'a Algebra<'a>,
    states: IdVec<State, Set>,
    /// The state that each named set is, or is nearest to.
    names: BTreeMap<String, State>,
    kernels_only: bool,
    /// The wrong sets so far, as the author has them.
    spoiled: Vec<Set>,
}

impl<'a> Judge<'a> {
    fn new(
        stated: &'a [Stated<'a>],
        table: Arc<lr::Table>,
        tables: &crate::parser::Tables,
        reader: &'a Reader<'a>,
        algebra: &'a Algebra<'a>,
        bench: &Bench<'_>,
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
            && (unclosed > 1 || bench.context.mentions(words::KERNEL));
        let earlier =
            bench.memory.named.iter().rev().find(|named| {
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
            spoiled: Vec::new(),
        };
        judge.name_states();
        judge
    }

    fn distance(&self, set: &Set, state: State) -> usize {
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
            let Some(name) = &stated.source.name else { continue };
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

    /// The items of an argument: a name, or items written out.
    fn argument(&self, text: &str, line: usize) -> Option<Set> {
        if let Some(name) = state_name(text) {
            return Some(self.states[*self.names.get(&name)?].clone());
        }
        let written = self.reader.line(line, text);
        (!written.is_empty()
            && written.iter().all(|item| matches!(item.reading, Reading::Item(..))))
        .then(|| set_of(&written, self.algebra))
    }

    /// What an origin gives.
    fn result(&self, origin: &Origin, line: usize) -> Result<Outcome, String> {
        let (Origin::Closure(text) | Origin::Goto(text, _)) = origin;
        let from = self.argument(text, line).ok_or_else(|| {
            format!("{} is neither items of the grammar nor the name of a set", quote(text))
        })?;
        let Origin::Goto(_, on) = origin else {
            return Ok((vec![self.algebra.closure(&from)], None));
        };
        let symbol = self
            .algebra
            .subject
            .lone_symbol(on)
            .ok_or_else(|| format!("{} is not a symbol of the grammar", quote(on)))?;
        match state_name(text)
            .and_then(|name| self.table.automaton().goto(self.names[&name], symbol))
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
