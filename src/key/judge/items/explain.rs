//! Says what is wrong with an item set.

use super::closure::Set;
use super::collection::{Judge, StatedItems};
use crate::base::id::Id;
use crate::base::wording::some_of;
use crate::grammar::Symbol;
use crate::key::claim::outline::item_set::Origin;
use crate::key::claim::read::items::{Reading, WrittenItem};
use crate::key::judge::attempt::Attempt;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use crate::key::words::state_name;
use crate::parser::lr::{self, State};

impl StatedItems<'_> {
    /// What kind of claim this is, and what to call it.
    pub fn title(&self) -> (Topic, String) {
        match (self.source.origins.first(), &self.source.name) {
            (Some(Origin::Closure(_)), _) => (Topic::Closure, "the closure".to_owned()),
            (Some(Origin::Goto(from, on)), _) => (
                Topic::Goto,
                state_name(from)
                    .map_or(format!("the goto on {on}"), |from| format!("goto({from}, {on})")),
            ),
            (None, Some(name)) => (Topic::Items, format!("item set {name}")),
            (None, None) => (Topic::Items, "the item set".to_owned()),
        }
    }
}

impl Judge<'_> {
    pub fn misnamed(
        &self,
        line: usize,
        title: &str,
        name: &str,
        right: Option<State>,
        attempt: &mut Attempt<'_>,
    ) {
        let is = match right.map(|state| (state, self.names.iter().find(|&(_, &own)| own == state)))
        {
            Some((_, Some((own, _)))) => format!("is set {own}"),
            Some((state, None)) => format!(
                "has the item {}",
                self.algebra.items.show(attempt.cfg(), self.table.automaton().kernel(state)[0])
            ),
            None => "is empty".to_owned(),
        };
        attempt.wrong(line, Topic::Goto, format!("{title} is given as set {name}, but {is}"));
    }

    /// The line of the first wrong item, or else that of the set, and what is wrong.
    pub fn describe(
        &self,
        stated: &StatedItems<'_>,
        written: &Set,
        right: &Set,
        difference: &[lr::Item],
    ) -> (usize, String) {
        let (algebra, cfg) = (self.algebra, self.algebra.grammar.cfg());
        let is_wrong = |item: &&WrittenItem| match &item.reading {
            Reading::Item(item, own) => {
                difference.contains(item)
                    && right
                        .get(item)
                        .is_none_or(|all| !own.is_subset(all) || written[item].is_subset(all))
            }
            _ => true,
        };
        let foreign = stated
            .written
            .iter()
            .filter(|item| item.reading == Reading::Foreign)
            .map(|item| format!("has {}, which is not an item of any rule", quote(&item.text)));
        let why = |item: lr::Item| {
            let head = algebra
                .items
                .rule(item)
                .map(|rule| Symbol::N(cfg[rule].head))
                .filter(|_| algebra.items.dot(item) == 0);
            let cause = right
                .keys()
                .filter(|&&other| head.is_some() && algebra.items.next(other) == head)
                .max_by_key(|&&other| (algebra.items.dot(other), other.index() != item.index()));
            cause.map_or(" of its kernel".to_owned(), |&cause| {
                format!(", which closure adds for {}", algebra.items.show(cfg, cause))
            })
        };
        let faults = difference.iter().filter(|_| !written.is_empty()).map(|item| {
            match (written.get(item), right.get(item)) {
                (Some(own), Some(right)) => format!(
                    "has {}, but should have {}",
                    quote(&algebra.show(*item, own)),
                    quote(&algebra.show(*item, right))
                ),
                (Some(own), None) => {
                    format!("has {}, which does not belong", quote(&algebra.show(*item, own)))
                }
                (None, right) => format!(
                    "lacks the item {}{}",
                    quote(&algebra.show(*item, &right.cloned().unwrap_or_default())),
                    why(*item)
                ),
            }
        });
        (
            stated.written.iter().find(is_wrong).map_or(stated.source.line, |item| item.line),
            some_of(foreign.chain(faults), "; it ", 3),
        )
    }
}
