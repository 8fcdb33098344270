//! Holds each written item set to the one that it should be.

use super::closure::Set;
use super::collection::{Judge, MOST_STATES, Outcome, StatedItems};
use super::excerpt::is_within;
use crate::base::wording::some_of;
use crate::key::claim::outline::item_set::{ItemSet, Origin};
use crate::key::claim::read::items::Reading;
use crate::key::judge::attempt::{Attempt, NamedStates};
use crate::key::text::quote;
use crate::key::verdict::Topic;
use crate::key::words;
use crate::parser::lr::{self, State};

impl Judge<'_> {
    pub fn judge(mut self, attempt: &mut Attempt<'_>) {
        for stated in self.stated {
            match stated.written.iter().find(|item| item.reading == Reading::Unread) {
                Some(item) => attempt.unread(
                    item.line,
                    Topic::Items,
                    format!("{} is not an item of {}", quote(&item.text), attempt.grammar.title()),
                ),
                None if stated.written.iter().any(|item| item.reading == Reading::AfterEnd) => {}
                None => self.judge_one(stated, attempt),
            }
        }
        let is_accept = |state: &State| {
            self.states[*state].keys().all(|&item| self.algebra.items.rule(item).is_none())
        };
        let named: std::collections::BTreeSet<_> = self.names.values().collect();
        let missing: Vec<_> =
            self.states.ids().filter(|state| !named.contains(state) && !is_accept(state)).collect();
        let is_whole = self.stated.iter().all(|stated| stated.source.name.is_some())
            && !attempt.context.mentions(words::PARTIAL)
            && !attempt.context.comments.partial;
        if attempt.is_clean()
            && is_whole
            && !missing.is_empty()
            && missing.len() * 6 <= self.states.len()
        {
            let kernel = |&state: &State| {
                format!(
                    "{{{}}}",
                    some_of(
                        self.table
                            .automaton()
                            .kernel(state)
                            .iter()
                            .map(|&item| self.algebra.items.show(attempt.cfg(), item)),
                        ", ",
                        3
                    )
                )
            };
            attempt.wrong(
                self.stated[0].source.line,
                Topic::Items,
                format!(
                    "the collection has no set with the kernel {}",
                    some_of(missing.iter().map(kernel), ", nor ", 3)
                ),
            );
            attempt.earlier.wrong_items.insert((String::new(), None));
        }
        if !self.names.is_empty() {
            attempt.earlier.named.push(NamedStates {
                table: self.table,
                states: self.names,
                numbering: None,
                compact: false,
                mistakes: Default::default(),
            });
        }
    }

    fn judge_one(&mut self, stated: &StatedItems<'_>, attempt: &mut Attempt<'_>) {
        let ItemSet { line, name, origins, items, .. } = stated.source;
        let (topic, title) = stated.title();
        if self.is_argument(stated)
            && stated.written.iter().all(|item| item.reading != Reading::Foreign)
        {
            return attempt.right(
                *line,
                topic,
                format!("the items of set {}", name.as_deref().unwrap_or("")),
            );
        }
        let results = origins.iter().map(|origin| self.result(origin, *line));
        let results = match results.collect::<Result<Vec<_>, _>>() {
            Ok(results) => results,
            Err(_) if !self.mistaken.is_empty() && items.is_empty() => return,
            Err(reason) if items.is_empty() || name.is_none() => {
                return attempt.unread(*line, topic, reason);
            }
            Err(_) => Vec::new(),
        };
        if let (Some(name), Some((_, Some(state)))) = (name, results.first())
            && !self.names.contains_key(name)
            && !self.names.values().any(|own| own == state)
        {
            self.names.insert(name.clone(), *state);
        }
        let own = name
            .as_ref()
            .and_then(|name| self.names.get(name))
            .map(|&state| self.states[state].clone());
        // In `goto(I0, a) = closure({…})` the second stands for the set.
        let second =
            results.get(1).filter(|_| own.is_none() || matches!(origins[1], Origin::Closure(_)));
        let written = if items.is_empty() {
            second.map(|(sets, _)| sets[0].clone()).or(own.clone())
        } else {
            Some(stated.set.clone())
        };
        match (written, name, results.first()) {
            (Some(written), _, None) => self.judge_alone(stated, &written, own, attempt),
            (Some(written), ..) => self.compare(stated, &written, &results, attempt),
            (None, Some(name), Some((sets, state)))
                if !self.names.is_empty() && (state.is_some() || sets[0].is_empty()) =>
            {
                self.misnamed(*line, &title, name, *state, attempt);
            }
            (None, ..) => attempt.right(*line, topic, title),
        }
    }

    /// Judges a set that is not said to come from another.
    fn judge_alone(
        &mut self,
        stated: &StatedItems<'_>,
        written: &Set,
        own: Option<Set>,
        attempt: &mut Attempt<'_>,
    ) {
        let ItemSet { line, name, .. } = stated.source;
        let (topic, title) = stated.title();
        let states = self.states.ids().take(MOST_STATES);
        let nearest = states.min_by_key(|&state| self.distance(written, state)).unwrap_or(State(0));
        if stated.written.iter().all(|item| item.reading != Reading::Foreign) {
            let is_state = self.distance(written, nearest) == 0;
            if let Some(part) = self.as_part(stated, own.as_ref(), attempt).filter(|_| !is_state) {
                return attempt.right(*line, topic, format!("{title}, {part}"));
            }
            let is_whole_collection = self.names.values().any(|&state| state == State(0));
            if is_state
                && name.is_some()
                && own.is_none()
                && is_whole_collection
                && !self.is_carried(written)
            {
                let same = self
                    .names
                    .iter()
                    .find(|&(_, &state)| state == nearest)
                    .map_or("", |(name, _)| name);
                attempt.wrong(*line, topic, format!("{title} is the same as item set {same}"));
                return self.note_mistake(stated, written, &[], attempt);
            }
            let is_called_a_state = attempt
                .context
                .lead
                .first()
                .is_some_and(|line| words::CLOSURE.occur_in(&line.text));
            let is_near_closure =
                is_called_a_state && self.distance(written, nearest) < written.len();
            let is_in_doubt = match name {
                None => !is_state && !is_near_closure,
                Some(_) => {
                    self.is_restated(stated, attempt)
                        && own.as_ref().is_some_and(|own| {
                            !self.algebra.difference(written, own, self.kernels_only).is_empty()
                                && is_within(written, own)
                        })
                }
            };
            if is_in_doubt {
                return attempt.unread(
                    *line,
                    topic,
                    "these items are not all those of one state, and are not said to be an excerpt",
                );
            }
        }
        if name.is_none()
            && let Some(item) = stated.written.iter().find(|item| item.reading == Reading::Foreign)
        {
            return attempt.wrong(
                item.line,
                topic,
                format!("{} is not an item of any rule", quote(&item.text)),
            );
        }
        let right = own.unwrap_or_else(|| self.states[nearest].clone());
        self.compare(stated, written, &[(vec![right], None)], attempt);
    }

    /// Holds a set to each thing that it is said to be.
    fn compare(
        &mut self,
        stated: &StatedItems<'_>,
        written: &Set,
        results: &[Outcome],
        attempt: &mut Attempt<'_>,
    ) {
        let ItemSet { line, name, items, .. } = stated.source;
        let (topic, title) = stated.title();
        let kernels_only = self.kernels_only && topic != Topic::Closure;
        let has_foreign = stated.written.iter().any(|item| item.reading == Reading::Foreign);
        for (readings, state) in results {
            let differences = readings.iter().map(|right| {
                let mut difference = self.algebra.difference(written, right, kernels_only);
                difference.retain(|item| !stated.source.is_elided || written.contains_key(item));
                (difference, right)
            });
            let Some((difference, right)) =
                differences.min_by_key(|(difference, _)| difference.len())
            else {
                continue;
            };
            if difference.is_empty() && !has_foreign {
                continue;
            } else if let Some(name) = name.as_ref().filter(|_| items.is_empty()) {
                if self.mistaken.is_empty() {
                    self.misnamed(*line, &title, name, *state, attempt);
                }
                return;
            } else if topic == Topic::Closure && !has_foreign && self.is_only_kernel(written, right)
            {
                let reason = format!("{title} has only its kernel, which may be a first step");
                return attempt.unread(*line, topic, reason);
            } else if !has_foreign && self.is_carried(written) {
                attempt.misfit += 1;
            } else {
                let (at, message) = self.describe(stated, written, right, &difference);
                attempt.wrong(at, topic, format!("{title} {message}"));
            }
            return self.note_mistake(stated, written, &difference, attempt);
        }
        let extent = if stated.source.is_elided { ", as far as it is given" } else { "" };
        attempt.right(*line, topic, format!("{title}{extent}"));
    }

    fn is_only_kernel(&self, written: &Set, right: &Set) -> bool {
        written.keys().all(|&item| !self.algebra.is_added(item))
            && self.algebra.difference(written, right, true).is_empty()
    }

    /// Whether a set is what a goto from one of the author's wrong sets gives.
    fn is_carried(&self, set: &Set) -> bool {
        let symbols = |from: &Set| {
            from.keys().filter_map(|&item| self.algebra.items.next(item)).collect::<Vec<_>>()
        };
        let gives = |from: &Set| {
            symbols(from).into_iter().any(|on| {
                self.algebra
                    .difference(set, &self.algebra.goto(from, on), self.kernels_only)
                    .is_empty()
            })
        };
        self.mistaken.iter().take(50).any(|from| from == set || gives(from))
    }

    fn note_mistake(
        &mut self,
        stated: &StatedItems<'_>,
        written: &Set,
        difference: &[lr::Item],
        attempt: &mut Attempt<'_>,
    ) {
        self.mistaken.push(written.clone());
        if let Some(name) = &stated.source.name {
            let symbols = difference.iter().map(|&item| self.algebra.items.next(item));
            attempt.earlier.wrong_items.extend(
                symbols
                    .chain(difference.is_empty().then_some(None))
                    .map(|symbol| (name.clone(), symbol)),
            );
        }
    }
}
