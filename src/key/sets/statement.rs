//! How one statement compares with the right sets, and what to say where it does not.

use super::assert::Assertion;
use super::members::{Set, show};
use super::{Key, Member, Pins, Statement, World, why};
use crate::grammar::Symbol;
use crate::key::Topic;
use crate::key::bench::Bench;
use crate::key::text::quote;

impl Statement<'_> {
    /// A set as the author has it, and as they should, in their own conventions.
    pub(super) fn compared(
        &self,
        assertion: &Assertion,
        keys: &[Key],
        world: &World<'_>,
        bench: &Bench<'_>,
    ) -> [Set; 2] {
        let mut expected: Set = keys.iter().flat_map(|key| world.get(key)).collect();
        let mut stated = assertion.members.beside(&expected);
        match keys[0] {
            Key::First(_) if !self.needs_empty && !stated.contains(&Member::Empty) => {
                _ = expected.remove(&Member::Empty)
            }
            Key::Predict(rule)
                if bench.cfg()[rule]
                    .body
                    .iter()
                    .all(|&symbol| bench.subject.tables.sets().vanishes(symbol))
                    && self.topic == Topic::Predict =>
            {
                _ = stated.remove(&Member::Empty)
            }
            // Nothing follows the `$` of an augmentation.
            Key::Follow(symbol)
                if symbol == bench.cfg().start()
                    && bench.cfg().is_augmented()
                    && stated.is_empty() =>
            {
                expected.clear()
            }
            _ => {}
        }
        [stated, expected]
    }

    pub(super) fn failing(&self, world: &World<'_>, bench: &Bench<'_>) -> Vec<&Assertion> {
        let agrees = |assertion: &Assertion, keys: &Vec<Key>| {
            let [stated, expected] = self.compared(assertion, keys, world, bench);
            stated == expected
        };
        self.assertions
            .iter()
            .filter(|assertion| !assertion.readings.iter().any(|keys| agrees(assertion, keys)))
            .collect()
    }

    pub(super) fn strays(&self) -> &[String] {
        &self.assertions[0].members.strays
    }

    /// The pins of the memory, and this statement's wrong sets as it has them.
    pub(super) fn pinned(&self, truth: &World<'_>, bench: &Bench<'_>) -> Pins {
        let mut pins = bench.memory.pins.clone();
        for assertion in self
            .failing(truth, bench)
            .into_iter()
            .filter(|assertion| assertion.readings[0].len() == 1)
        {
            let right = truth.get(assertion.key());
            let mut set = assertion.members.beside(&right);
            set.extend(
                right
                    .get(&Member::Empty)
                    .filter(|_| self.topic == Topic::First && !self.needs_empty),
            );
            pins.insert(assertion.key().clone(), set);
        }
        pins
    }

    /// Whether this is a part of a set that is stated again further down.
    pub(super) fn is_step(&self, later: &[Self], truth: &World<'_>) -> bool {
        let first = &self.assertions[0];
        first.members.set.is_subset(&truth.get(first.key()))
            && self.strays().is_empty()
            && later.iter().any(|other| other.assertions[0].key() == first.key())
    }

    pub(super) fn message(&self, truth: &World<'_>, bench: &Bench<'_>) -> String {
        let (cfg, tables) = (bench.cfg(), &bench.subject.tables);
        let assertion = self.failing(truth, bench).first().copied().unwrap_or(&self.assertions[0]);
        let (keys, key) = (&assertion.readings[0], assertion.key());
        let [stated, expected] = self.compared(assertion, keys, truth, bench);
        let has = |member: Member| {
            why::has(
                tables,
                keys.iter().find(|key| truth.get(key).contains(&member)).unwrap_or(key),
                member,
            )
        };
        if let Key::Nullable(_) = key {
            return match expected.is_empty() {
                true => {
                    format!("{} is given as nullable, but derives no empty string", key.show(cfg))
                }
                false => format!(
                    "{} is not given as nullable, but {}",
                    key.show(cfg),
                    has(Member::Empty)
                ),
            };
        }
        let missing = expected.difference(&stated).map(|&member| {
            let convention =
                if member == Member::Empty { ", and the other FIRST sets list ε" } else { "" };
            format!("{} is missing: {}{convention}", member.show(cfg), has(member))
        });
        let extra = stated.difference(&expected).map(|&member| {
            format!("{} does not belong: {}", member.show(cfg), why::lacks(tables, key, member))
        });
        let strays = self.strays().iter().map(|word| match bench.subject.symbol(word) {
            Some(Symbol::N(_)) => format!("{} is a nonterminal", quote(word)),
            _ => format!("{} is not a terminal of the grammar", quote(word)),
        });
        let mut written = show(cfg, &stated);
        for word in self.strays() {
            written.insert_str(
                written.len() - 1,
                &format!("{}{word}", if written.len() > 2 { ", " } else { "" }),
            );
        }
        let reasons = strays.chain(missing).chain(extra).take(2).collect::<Vec<_>>().join("; ");
        format!(
            "{} is given as {written}, but is {}. {reasons}",
            key.show(cfg),
            show(cfg, &expected)
        )
    }
}
