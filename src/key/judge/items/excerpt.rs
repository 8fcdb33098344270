//! Tells items that are only quoted from a state from a claim of the whole state.

use super::closure::Set;
use super::collection::{Judge, StatedItems};
use crate::key::claim::outline::item_set::ItemSet;
use crate::key::judge::attempt::Attempt;
use crate::key::words;
use crate::parser::lr;

impl Judge<'_> {
    /// Whether the key has given a set in full before.
    pub fn is_restated(&self, stated: &StatedItems<'_>, attempt: &Attempt<'_>) -> bool {
        let ItemSet { line, name, .. } = stated.source;
        let is_earlier = |other: &StatedItems<'_>| {
            other.source.name == *name && other.source.line < *line && !other.set.is_empty()
        };
        self.stated.iter().any(is_earlier)
            || (self.stated.len() == 1 && !attempt.earlier.named.is_empty())
    }

    /// What some items rightly are, where they are not meant to be a whole state.
    pub fn as_part(
        &self,
        stated: &StatedItems<'_>,
        own: Option<&Set>,
        attempt: &Attempt<'_>,
    ) -> Option<&'static str> {
        let (written, name) = (&stated.set, &stated.source.name);
        let is_quoted = name.is_none() || self.is_restated(stated, attempt);
        let states: Vec<&Set> = own.map_or_else(|| self.states.values().collect(), |own| vec![own]);
        let says = |words: words::Words| {
            attempt.context.lead.iter().take(2).any(|line| words.occur_in(&line.text))
        };
        let is_excerpt = stated.source.is_elided
            || attempt.context.comments.partial && is_quoted
            || is_quoted
                && (says(words::PARTIAL) || says(words::CONFLICT) || says(words::INCLUDES));
        let has_kernel = |state: &&Set| self.algebra.difference(written, state, true).is_empty();
        let is_kernel = written.keys().all(|&item| !self.algebra.is_added(item))
            && states.iter().any(has_kernel);
        let is_merged = own.is_none()
            && name.as_ref().is_some_and(|name| {
                name.parse().ok().is_none_or(|number: usize| number > 2 * self.states.len())
            });
        let has_next = |item: &lr::Item| {
            self.algebra.items.next(*item).is_none() || written.contains_key(&item.advanced())
        };
        if is_excerpt && states.iter().any(|state| is_within(written, state)) {
            Some("as far as it is given")
        } else if is_quoted && is_kernel {
            Some("as the kernel of a state")
        } else if is_merged && self.is_union(written) {
            Some("as the states with one core, merged")
        } else if name.is_none()
            && written.len() == 1
            && states.iter().any(|state| is_within(written, state))
        {
            Some("as one item of a state")
        } else {
            (name.is_none() && written.keys().all(has_next))
                .then_some("as a list of the items of its rules")
        }
    }

    /// Whether a set is the union of the states with its core, as in an LALR merge.
    fn is_union(&self, set: &Set) -> bool {
        let alike = self.states.values().filter(|state| state.keys().eq(set.keys()));
        self.algebra.collect(alike.flat_map(Clone::clone)) == *set
    }
}

pub fn is_within(part: &Set, whole: &Set) -> bool {
    part.iter().all(|(item, own)| whole.get(item).is_some_and(|all| own.is_subset(all)))
}
