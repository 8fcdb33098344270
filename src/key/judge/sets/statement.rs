//! How one statement compares with the right sets, and what to say where it does not.

use super::reasons;
use super::values::{Overrides, Values};
use crate::base::wording::some_of;
use crate::grammar::Symbol;
use crate::key::claim::outline::sets::StatedSet;
use crate::key::claim::read::set_assertion::Assertion;
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::{Member, Set, show};
use crate::key::judge::attempt::Attempt;
use crate::key::text::quote;
use crate::key::verdict::Topic;

pub struct Statement<'a> {
    pub stated: &'a StatedSet,
    pub topic: Topic,
    pub assertions: Vec<Assertion>,
    /// Whether a nullable FIRST set has to hold ε here.
    pub needs_empty: bool,
}

impl Statement<'_> {
    /// A set as the author has it, and as they should, in their own conventions.
    pub fn compared(
        &self,
        assertion: &Assertion,
        ids: &[SetId],
        values: &Values<'_>,
        attempt: &Attempt<'_>,
    ) -> [Set; 2] {
        let mut expected: Set = ids.iter().flat_map(|id| values.get(id)).collect();
        let mut stated = assertion.members.beside(&expected);
        match ids[0] {
            SetId::First(_) if !self.needs_empty && !stated.contains(&Member::Empty) => {
                _ = expected.remove(&Member::Empty)
            }
            SetId::Predict(rule)
                if attempt.cfg()[rule]
                    .body
                    .iter()
                    .all(|&symbol| attempt.grammar.tables.sets().vanishes(symbol))
                    && self.topic == Topic::Predict =>
            {
                _ = stated.remove(&Member::Empty)
            }
            // Nothing follows the `$` of an augmentation.
            SetId::Follow(symbol)
                if symbol == attempt.cfg().start()
                    && attempt.cfg().is_augmented()
                    && stated.is_empty() =>
            {
                expected.clear()
            }
            _ => {}
        }
        [stated, expected]
    }

    pub fn failing(&self, values: &Values<'_>, attempt: &Attempt<'_>) -> Vec<&Assertion> {
        let agrees = |assertion: &Assertion, ids: &Vec<SetId>| {
            let [stated, expected] = self.compared(assertion, ids, values, attempt);
            stated == expected
        };
        self.assertions
            .iter()
            .filter(|assertion| !assertion.readings.iter().any(|ids| agrees(assertion, ids)))
            .collect()
    }

    pub fn unknown(&self) -> &[String] {
        &self.assertions[0].members.unknown
    }

    /// The wrong sets of earlier claims, and this statement's wrong sets as it has them.
    pub fn overridden(&self, truth: &Values<'_>, attempt: &Attempt<'_>) -> Overrides {
        let mut overrides = attempt.earlier.overrides.clone();
        for assertion in self
            .failing(truth, attempt)
            .into_iter()
            .filter(|assertion| assertion.readings[0].len() == 1)
        {
            let right = truth.get(assertion.id());
            let mut set = assertion.members.beside(&right);
            set.extend(
                right
                    .get(&Member::Empty)
                    .filter(|_| self.topic == Topic::First && !self.needs_empty),
            );
            overrides.insert(assertion.id().clone(), set);
        }
        overrides
    }

    pub fn agrees_with(&self, values: &Values<'_>, attempt: &Attempt<'_>) -> bool {
        self.unknown().is_empty() && self.failing(values, attempt).is_empty()
    }

    /// A doubt, where a word that is no symbol stands in a set that lacks a member. Only one
    /// character in place of another is surely no other name for it.
    pub fn doubt(&self, truth: &Values<'_>, attempt: &Attempt<'_>) -> Option<String> {
        let first = &self.assertions[0];
        let [stated, expected] = self.compared(first, &first.readings[0], truth, attempt);
        let Some(word) = self.unknown().iter().find(|word| attempt.grammar.symbol(word).is_none())
        else {
            return self.shorthand(&stated, &expected, truth, attempt);
        };
        let mut missing = expected.difference(&stated);
        let may_be_meant = |member: &&Member| {
            let name = member.show(attempt.cfg());
            word.len() > 1 || (name.len() > 1 && name != "','") || name.eq_ignore_ascii_case(word)
        };
        let member = missing.find(may_be_meant)?.show(attempt.cfg());
        Some(format!("{} may be another way to write {member}", quote(word)))
    }

    /// A doubt, where the nonterminals in a set make up for all that it lacks, as `digit` may.
    fn shorthand(
        &self,
        stated: &Set,
        expected: &Set,
        truth: &Values<'_>,
        attempt: &Attempt<'_>,
    ) -> Option<String> {
        let word = self.unknown().first()?;
        let mut meant = stated.clone();
        for symbol in self.unknown().iter().filter_map(|word| attempt.grammar.symbol(word)) {
            let first = truth.get(&SetId::First(vec![symbol]));
            meant.extend(first.into_iter().filter(|&member| member != Member::Empty));
        }
        (meant == *expected && stated != expected)
            .then(|| format!("{} may stand for the terminals that it starts with", quote(word)))
    }

    /// What to call it where it is right.
    pub fn summary(&self, truth: &Values<'_>, attempt: &Attempt<'_>) -> String {
        let name = |assertion: &Assertion| {
            let agreeing = assertion.readings.iter().find(|ids| {
                let [stated, expected] = self.compared(assertion, ids, truth, attempt);
                stated == expected
            });
            let ids = agreeing.unwrap_or(&assertion.readings[0]);
            some_of(ids.iter().map(|id| id.show(attempt.cfg())), " ∪ ", 4)
        };
        let names = some_of(self.assertions.iter().map(name), ", ", 6);
        let leaves_empty_out = self.assertions.iter().any(|own| {
            matches!(own.id(), SetId::First(_))
                && truth.get(own.id()).contains(&Member::Empty)
                && !own.members.set.contains(&Member::Empty)
        });
        match self.topic {
            Topic::Nullable => format!("nullable: {names}"),
            _ if leaves_empty_out => {
                format!("{names}, by the convention that FIRST does not list ε")
            }
            _ => names,
        }
    }

    pub fn message(&self, truth: &Values<'_>, attempt: &Attempt<'_>) -> String {
        let (cfg, tables) = (attempt.cfg(), &attempt.grammar.tables);
        let assertion =
            self.failing(truth, attempt).first().copied().unwrap_or(&self.assertions[0]);
        let (ids, id) = (&assertion.readings[0], assertion.id());
        let [stated, expected] = self.compared(assertion, ids, truth, attempt);
        let has = |member: Member| {
            reasons::has(
                tables,
                ids.iter().find(|id| truth.get(id).contains(&member)).unwrap_or(id),
                member,
            )
        };
        if let SetId::Nullable(_) = id {
            return match expected.is_empty() {
                true => {
                    format!("{} is given as nullable, but derives no empty string", id.show(cfg))
                }
                false => {
                    format!("{} is not given as nullable, but {}", id.show(cfg), has(Member::Empty))
                }
            };
        }
        let missing = expected.difference(&stated).map(|&member| {
            let convention =
                if member == Member::Empty { ", and the other FIRST sets list ε" } else { "" };
            format!("{} is missing: {}{convention}", member.show(cfg), has(member))
        });
        let extra = stated.difference(&expected).map(|&member| {
            format!("{} does not belong: {}", member.show(cfg), reasons::lacks(tables, id, member))
        });
        let unknown = self.unknown().iter().map(|word| match attempt.grammar.symbol(word) {
            Some(Symbol::N(_)) => format!("{} is a nonterminal", quote(word)),
            _ => format!("{} is not a terminal of the grammar", quote(word)),
        });
        let mut written = show(cfg, &stated);
        for word in self.unknown() {
            written.insert_str(
                written.len() - 1,
                &format!("{}{word}", if written.len() > 2 { ", " } else { "" }),
            );
        }
        let reasons = unknown.chain(missing).chain(extra).take(2).collect::<Vec<_>>().join("; ");
        format!(
            "{} is given as {written}, but is {}. {reasons}",
            id.show(cfg),
            show(cfg, &expected)
        )
    }
}
