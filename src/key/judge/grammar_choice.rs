//! Holds a group of claims to the grammar that it is about.
//!
//! That is the grammar that the text names, or else the nearest above. An earlier one takes its
//! place only where the claims fit it clearly better, so that a single mistake is never excused
//! by a grammar that happens to agree with it.

use super::attempt::{Attempt, EarlierClaims, FOREIGN, UNRELATED, WRONG};
use super::grammar_candidates::{Position, candidates, pointed_to};
use super::outcome::Outcome;
use super::{class, derivation, doubt, items, ll, lr, membership, sets, trace};
use crate::key::claim::grammar::catalog::Catalog;
use crate::key::claim::outline::part::{Body, Group};
use crate::key::claim::outline::prose::Statement;
use crate::key::claim::read::forms;
use crate::key::verdict::{Claim, Status, Topic, withdraw};

/// How many of a grammar's tables and collections later claims may refer to.
const MOST_NAMED: usize = 64;

/// A sentence may speak of a version of its grammar that comes so many lines further down.
const NEAR: usize = 20;

pub struct Chooser<'c> {
    pub catalog: &'c Catalog,
    /// One for each of its grammars.
    pub earlier: Vec<EarlierClaims>,
    pub position: Position,
}

impl<'c> Chooser<'c> {
    fn try_on<'a>(&'a self, group: &'a Group, grammar: usize, explain: bool) -> Attempt<'a> {
        let (earlier, grammar) = (self.earlier[grammar].clone(), &self.catalog.grammars[grammar]);
        let mut attempt = Attempt {
            grammar,
            context: &group.context,
            earlier,
            claims: Vec::new(),
            no_claims: Vec::new(),
            superseded: Vec::new(),
            misfit: 0,
            explain,
        };
        match &group.body {
            Body::Sets(stated) => sets::judge(stated, &mut attempt),
            Body::Items(sets) => items::judge(sets, &mut attempt),
            Body::Table(table, _) => {
                if !ll::judge(table, &mut attempt) && !lr::judge(table, &mut attempt) {
                    attempt.unrelated(
                        group.line,
                        Topic::Table,
                        "the rows and columns of this table are not the symbols",
                    );
                }
            }
            Body::Entry(entry) if grammar.nonterminal(&entry[0]).is_some() => {
                ll::entry::judge_entry(group.line, entry, &mut attempt)
            }
            Body::Entry(entry) => lr::entry::judge_entry(group.line, entry, &mut attempt),
            Body::Trace(table) => trace::judge(table, &mut attempt),
            Body::Derivation(lines) => derivation::judge(lines, &mut attempt),
            Body::Prose(prose) => match &prose.statement {
                Statement::Class(class) => {
                    class::judge(group.line, *class, prose.holds, &mut attempt)
                }
                Statement::Member(words) => {
                    membership::judge(group.line, words, prose.holds, &mut attempt)
                }
            },
            Body::Unread(..) => {}
        }
        attempt
    }

    /// The grammar that a group fits best, and how badly.
    fn best<'a>(
        &'a self,
        group: &'a Group,
        pointed: Option<usize>,
    ) -> Option<(usize, usize, Attempt<'a>)> {
        let mut best: Option<(usize, usize, Attempt<'_>)> = None;
        for (grammar, handicap) in candidates(self.catalog, group, self.position, pointed) {
            let least = best.as_ref().map_or(usize::MAX, |&(_, least, _)| least);
            if handicap < least {
                let attempt = self.try_on(group, grammar, false);
                // A grammar by which the claims are none at all must not win for that.
                let misfit =
                    (attempt.misfit + attempt.no_claims.len() * FOREIGN).min(UNRELATED) + handicap;
                if misfit < least {
                    best = Some((grammar, misfit, attempt));
                }
            }
        }
        best
    }

    /// The line of a neighbouring version of the grammar, of which a sentence would be true. A
    /// sentence right between two versions may speak of either.
    fn other_version(&self, group: &Group) -> Option<usize> {
        let (catalog, nearest) = (self.catalog, self.position.above.checked_sub(1)?);
        let before = nearest.checked_sub(1).filter(|_| self.position.current.is_none());
        let after = Some(nearest + 1).filter(|&next| {
            catalog.entries.get(next).is_some_and(|entry| entry.block.line <= group.line + NEAR)
        });
        let holds = |&entry: &usize| {
            let first = catalog.entries[entry].readings.iter().flatten().next();
            catalog.alphabet(entry) == catalog.alphabet(nearest)
                && first.is_some_and(|&grammar| self.try_on(group, grammar, false).misfit == 0)
        };
        Some(catalog.entries[before.into_iter().chain(after).find(holds)?].block.line)
    }

    pub fn judge(&mut self, group: &'c Group) -> Outcome<'c> {
        if let Body::Unread(topic, reason) = &group.body {
            let claim = Claim::new(group.line, *topic, Status::Unread, reason);
            return Outcome::without_grammar(group, vec![claim]);
        }
        let is_prose = matches!(group.body, Body::Prose(_));
        let pointed = pointed_to(self.catalog, group, self.position.above);
        let nearest = pointed.or(self.position.above.checked_sub(1));
        let unreadable = nearest.and_then(|entry| self.catalog.readings(entry).err());
        // Below a grammar that could not be read, only a perfect fit shows that another is meant.
        let fitting = self
            .best(group, pointed)
            .filter(|(.., attempt)| unreadable.is_none() || (attempt.misfit == 0 && !is_prose));
        let Some((index, misfit, mut attempt)) = fitting else {
            return Outcome::without_grammar(group, without_grammar(group, unreadable));
        };
        if misfit >= UNRELATED {
            return Outcome::without_grammar(group, self.unrelated(group, attempt));
        }
        let is_far = misfit > attempt.misfit + attempt.no_claims.len() * FOREIGN + WRONG;
        if matches!(group.body, Body::Table(..)) && !attempt.is_clean() {
            attempt = self.try_on(group, index, true);
        }
        let Attempt { mut claims, mut earlier, no_claims, superseded, .. } = attempt;
        let grammar = &self.catalog.grammars[index];
        for claim in &mut claims {
            claim.grammar = grammar.line;
        }
        doubt::grammar::check(&mut claims, grammar, group);
        let is_named = pointed.is_some();
        let mut outcome =
            Outcome { group, grammar: Some(grammar), is_named, claims, no_claims, superseded };
        if is_far && !grammar.is_implied {
            doubt_distant_grammar(&mut outcome, &grammar.title());
        }
        if !is_named {
            self.doubt_unnamed_grammar(&mut outcome);
        }
        earlier.named.drain(..earlier.named.len().saturating_sub(MOST_NAMED));
        self.earlier[index] = earlier;
        if !outcome.claims.is_empty() && !is_prose {
            self.position.current = Some(index);
        }
        outcome
    }

    /// What to say of a group that fits no grammar, given the attempt with the likeliest.
    fn unrelated(&self, group: &Group, attempt: Attempt<'_>) -> Vec<Claim> {
        if self.position.above == 0 && self.catalog.given.is_none() {
            return without_grammar(group, None);
        }
        if matches!(group.body, Body::Table(_, false)) {
            return Vec::new();
        }
        let grammar = attempt.grammar.line;
        attempt.claims.into_iter().map(|claim| Claim { grammar, ..claim }).collect()
    }

    fn doubt_unnamed_grammar(&self, outcome: &mut Outcome<'_>) {
        let group = outcome.group;
        if matches!(group.body, Body::Prose(_))
            && outcome.count(Status::Wrong) > 0
            && let Some(line) = self.other_version(group)
        {
            let reason = format!(
                "this is true of the grammar at line {line}, and the text does not say which it means"
            );
            withdraw(&mut outcome.claims, Status::Wrong, &reason);
        }
        let nearest = self.catalog.entries[..self.position.above].last();
        let own = nearest.and_then(|entry| entry.block.name.as_ref());
        if let (Some(name), Some(own)) = (&group.context.named, own)
            && name != "G"
            && own != "G"
            && name != own
        {
            let reason =
                format!("the grammar {name} is not in this file, and this was held to {own}");
            withdraw(&mut outcome.claims, Status::Wrong, &reason);
            withdraw(&mut outcome.claims, Status::Right, &reason);
        }
    }
}

/// A grammar other than the nearest has to fit well.
fn doubt_distant_grammar(outcome: &mut Outcome<'_>, title: &str) {
    let fits_badly = outcome.count(Status::Wrong) * 3 > outcome.count(Status::Right);
    if fits_badly && !matches!(outcome.group.body, Body::Table(..)) {
        let reason = format!("this fits no grammar well, and {title} best");
        withdraw(&mut outcome.claims, Status::Wrong, &reason);
    }
}

fn without_grammar(group: &Group, unreadable: Option<String>) -> Vec<Claim> {
    let reason = unreadable.unwrap_or_else(|| {
        "there is no grammar above this to check it against; add one, or give it with --grammar"
            .to_owned()
    });
    let places: Vec<(usize, Topic)> = match &group.body {
        Body::Sets(stated) => {
            stated.iter().filter_map(|stated| Some((stated.line, stated.topic()?))).collect()
        }
        Body::Items(_) => vec![(group.line, Topic::Items)],
        Body::Table(_, true) | Body::Entry(_) => vec![(group.line, Topic::Table)],
        Body::Trace(_) => vec![(group.line, Topic::Trace)],
        Body::Derivation(lines) if forms::looks_like_one(lines) => {
            vec![(group.line, Topic::Derivation)]
        }
        Body::Prose(prose) if matches!(prose.statement, Statement::Class(_)) => {
            vec![(group.line, Topic::Class)]
        }
        Body::Prose(_) => vec![(group.line, Topic::Membership)],
        _ => Vec::new(),
    };
    places
        .into_iter()
        .map(|(line, topic)| Claim::new(line, topic, Status::Unread, &reason))
        .collect()
}
