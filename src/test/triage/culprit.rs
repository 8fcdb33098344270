//! A culprit: the facts that one site of a text must have for the text to fail.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit_kind::EditKinds;
use super::example::{Example, LexemeKind, Site};
use super::fact::Fact;
use crate::parser::Tables;

/// The sites at which a culprit is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Anywhere,
    /// Only the first error of an invalid text. These are the edits that mend it in every example.
    FirstError(EditKinds),
}

/// A fact with the least measure that it must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub fact: Fact,
    pub least: usize,
}

impl Scope {
    pub fn is_mendable(self) -> bool {
        matches!(self, Self::FirstError(fixes) if !fixes.is_empty())
    }
}

impl Condition {
    pub fn holds(self, site: Site<'_>, tables: &Tables) -> bool {
        self.fact.measure(site, tables) >= self.least
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Culprit {
    pub scope: Scope,
    /// The nearest first, since those rule out most sites at the least cost.
    pub conditions: Vec<Condition>,
}

impl Culprit {
    /// All that holds at a site.
    pub fn of(site: Site<'_>, scope: Scope, tables: &Tables) -> Self {
        let (mut seen, mut conditions) = (FxHashSet::default(), Vec::new());
        for fact in Fact::candidates(site, scope != Scope::Anywhere, tables) {
            let least = if seen.insert(fact) { fact.measure(site, tables) } else { 0 };
            if least > 0 {
                conditions.push(Condition { fact, least });
            }
        }
        conditions.sort_by_key(|condition| condition.fact.distance());
        Self { scope, conditions }
    }

    pub fn holds_at(&self, site: Site<'_>, tables: &Tables) -> bool {
        self.conditions.iter().all(|condition| condition.holds(site, tables))
    }

    /// The kind of lexeme that it asks for. That alone rules out most lexemes, and many texts.
    pub fn kind(&self) -> Option<LexemeKind> {
        match self.conditions.first()?.fact {
            Fact::Kind(kind) => Some(kind),
            _ => None,
        }
    }

    /// The sites of a text at which it holds.
    pub fn sites_in<'a>(
        &self,
        example: &'a Example,
        tables: &Tables,
    ) -> impl Iterator<Item = Site<'a>> {
        let kind = self.kind();
        let (lexemes, error) = match self.scope {
            Scope::Anywhere if kind.is_some_and(|kind| example.kinds & kind.bit() == 0) => {
                (&[][..], None)
            }
            Scope::Anywhere => (&example.lexemes[..], None),
            Scope::FirstError(_) => (&[][..], example.error_site()),
        };
        let holds = move |site: Site<'_>, of_character: bool| {
            let mut conditions = self.conditions.iter();
            conditions
                .all(|own| own.fact.is_of_character() != of_character || own.holds(site, tables))
        };
        let lexemes = lexemes.iter().filter(move |&lexeme| {
            kind.is_none_or(|kind| kind == lexeme.kind)
                && holds(Site { example, lexeme, at: lexeme.range.start }, false)
        });
        let sites = lexemes
            .flat_map(|lexeme| example.sites_of(lexeme))
            .filter(move |&site| holds(site, true));
        sites.chain(error.filter(|&site| self.holds_at(site, tables)))
    }

    pub fn is_in(&self, example: &Example, tables: &Tables) -> bool {
        self.sites_in(example, tables).next().is_some()
    }

    /// The least general culprit that holds where this one does, and at a site too (Plotkin, 1970).
    pub fn widened_to(&self, site: Site<'_>, fixes: EditKinds, tables: &Tables) -> Self {
        let scope = match self.scope {
            Scope::Anywhere => Scope::Anywhere,
            Scope::FirstError(own) => Scope::FirstError(own.shared_with(fixes)),
        };
        self.weakened(scope, |fact| fact.measure(site, tables))
    }

    /// The least general culprit that holds where either of two does.
    pub fn shared_with(&self, other: &Self) -> Option<Self> {
        let scope = match (self.scope, other.scope) {
            (Scope::Anywhere, Scope::Anywhere) => Scope::Anywhere,
            (Scope::FirstError(own), Scope::FirstError(fixes)) => {
                Scope::FirstError(own.shared_with(fixes))
            }
            _ => return None,
        };
        let least: FxHashMap<_, _> =
            other.conditions.iter().map(|own| (own.fact, own.least)).collect();
        Some(self.weakened(scope, |fact| least.get(&fact).copied().unwrap_or(0)))
    }

    fn weakened(&self, scope: Scope, measure: impl Fn(Fact) -> usize) -> Self {
        let weaken = |&Condition { fact, least }: &Condition| {
            Some(Condition { fact, least: least.min(measure(fact)) }).filter(|own| own.least > 0)
        };
        Self { scope, conditions: self.conditions.iter().filter_map(weaken).collect() }
    }

    /// The measure that it asks of a fact.
    pub fn least(&self, fact: Fact) -> usize {
        self.conditions.iter().find(|own| own.fact == fact).map_or(0, |own| own.least)
    }

    /// Just the conditions on the site and on what stands right before it.
    pub fn up_to_site(&self) -> Self {
        const NEAR: u8 = 3;
        let mut near = self.clone();
        near.conditions.retain(|own| own.fact.distance() <= NEAR && !own.fact.looks_ahead());
        near
    }

    /// Just the conditions on what stands at the site, and at an error on the token before it.
    pub fn core(&self) -> Self {
        let is_core = |condition: &&Condition| {
            condition.fact.distance() == 0
                || (self.scope != Scope::Anywhere && matches!(condition.fact, Fact::Token(-1, _)))
        };
        Self {
            scope: self.scope,
            conditions: self.conditions.iter().filter(is_core).copied().collect(),
        }
    }
}
