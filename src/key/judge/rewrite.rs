//! Judges a grammar that is said to be a rewrite of the one above it.

use crate::base::wording::some_of;
use crate::diff;
use crate::diff::{Scope, Side, Verdict};
use crate::grammar::{Cfg, Order};
use crate::key::claim::grammar::catalog::Catalog;
use crate::key::claim::grammar::rewrite::unmarked_rewrite;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::comments::Rewrite;
use crate::key::text::quote;
use crate::key::verdict::{Claim, Status, Topic, withdraw};
use crate::transform::is_left_factored;

/// Without a proof, every sentence of up to so many tokens is compared.
const MOST_TOKENS: usize = 30;

/// Judges the grammars of a key one after another.
pub struct Rewrites<'a> {
    catalog: &'a Catalog,
    seed: u64,
    /// The grammar that the last wrong rewrite should have been equivalent to, which the next one
    /// may go back to.
    before_mistake: Option<usize>,
}

impl<'a> Rewrites<'a> {
    pub fn new(catalog: &'a Catalog, seed: u64) -> Self {
        Self { catalog, seed, before_mistake: None }
    }

    pub fn judge(&mut self, entry: usize) -> Option<Claim> {
        let (before_mistake, block) =
            (self.before_mistake.take(), &self.catalog.entries[entry].block);
        let (asked, old, doubt) = match block.rewrite {
            Some(asked) => (asked, entry.checked_sub(1), None),
            None => {
                let found = unmarked_rewrite(self.catalog, entry)?;
                let asked = Rewrite { line: block.line, equivalent: true, ..Rewrite::default() };
                (asked, Some(found.of), found.doubt)
            }
        };
        let mut claim = self.against(asked, old, entry);
        if claim.status != Status::Wrong {
            return Some(claim);
        }
        // Without a comment, the text may mean any earlier version of the grammar.
        let is_version = |&other: &usize| {
            block.rewrite.is_none()
                && Some(other) != old
                && self.catalog.alphabet(other) == self.catalog.alphabet(entry)
        };
        for other in before_mistake.into_iter().chain((0..entry).rev().take(4).filter(is_version)) {
            let claim = self.against(asked, Some(other), entry);
            if claim.status == Status::Right {
                return Some(claim);
            }
        }
        self.before_mistake = old;
        if let Some(doubt) = doubt {
            withdraw(std::slice::from_mut(&mut claim), Status::Wrong, doubt);
        }
        Some(claim)
    }

    fn against(&self, asked: Rewrite, old: Option<usize>, entry: usize) -> Claim {
        let catalog = self.catalog;
        let old = match (old, catalog.given) {
            _ if !asked.equivalent => Ok(Vec::new()),
            (Some(old), _) => catalog.readings(old),
            (None, Some(given)) => Ok(vec![&catalog.grammars[given]]),
            (None, None) => Err("no grammar stands above this comment".to_owned()),
        };
        match old.and_then(|old| Ok((old, catalog.readings(entry)?))) {
            Ok((old, new)) => judge_readings(asked, &old, &new, self.seed),
            Err(reason) => Claim::new(asked.line, Topic::Rewrite, Status::Unread, reason),
        }
    }
}

/// Each grammar comes in all its readings, and the best pair of them counts.
fn judge_readings(asked: Rewrite, old: &[&Grammar], new: &[&Grammar], seed: u64) -> Claim {
    let olds: Vec<_> =
        old.iter().copied().map(Some).chain(old.is_empty().then_some(None)).collect();
    let mut first = None;
    for (new, old) in new.iter().flat_map(|new| olds.iter().map(move |old| (new, *old))) {
        let (status, message) = judge_pair(asked, old, new, seed);
        let claim =
            Claim { grammar: new.line, ..Claim::new(asked.line, Topic::Rewrite, status, message) };
        if status == Status::Right {
            return claim;
        }
        first.get_or_insert(claim);
    }
    first.unwrap_or_else(|| {
        Claim::new(asked.line, Topic::Rewrite, Status::Unread, "there is no grammar to judge")
    })
}

fn judge_pair(asked: Rewrite, old: Option<&Grammar>, new: &Grammar, seed: u64) -> (Status, String) {
    let mut verdicts = Vec::from_iter(old.map(|old| equivalence(old, new, seed)));
    verdicts.extend(asked.left_factored.then(|| factoring(new.cfg())));
    verdicts.extend(asked.no_left_recursion.then(|| recursion(new.cfg())));
    let is_there = |status: &Status| verdicts.iter().any(|(own, _)| own == status);
    let status =
        [Status::Wrong, Status::Unread].into_iter().find(is_there).unwrap_or(Status::Right);
    let messages: Vec<_> = verdicts
        .into_iter()
        .filter(|&(own, _)| own == status)
        .map(|(_, message)| message)
        .collect();
    (status, messages.join("; "))
}

fn equivalence(old: &Grammar, new: &Grammar, seed: u64) -> (Status, String) {
    let options = diff::Options { max_length: MOST_TOKENS, scope: Scope::Rules, seed };
    let comparison = match diff::compare(&old.tables, &new.tables, &options) {
        Ok(comparison) => comparison,
        Err(error) => {
            return (Status::Unread, format!("the grammars could not be compared: {error}"));
        }
    };
    match (comparison.witnesses.first(), comparison.verdict, comparison.length) {
        (Some(witness), ..) => {
            let (has, verb) =
                if witness.only_in == Side::Old { (old, "loses") } else { (new, "adds") };
            let cfg = has.cfg();
            let sentence = if witness.sentence.tokens.is_empty() {
                "the empty sentence".to_owned()
            } else {
                quote(&cfg.show_tokens(&witness.sentence.tokens))
            };
            let forms = some_of(
                witness.derivation.forms(cfg, Order::Leftmost).map(|form| cfg.show_symbols(form)),
                " ⇒ ",
                12,
            );
            (
                Status::Wrong,
                format!(
                    "the new grammar is not equivalent to {}: it {verb} {sentence} ({forms})",
                    old.title()
                ),
            )
        }
        (None, Verdict::Equivalent, _) => {
            (Status::Right, format!("proved equivalent to {}", old.title()))
        }
        (None, _, length) => (
            Status::Right,
            format!(
                "has the same sentences of up to {} tokens as {}",
                length.unwrap_or(0),
                old.title()
            ),
        ),
    }
}

fn factoring(cfg: &Cfg) -> (Status, String) {
    if is_left_factored(cfg) {
        return (Status::Right, "left-factored".to_owned());
    }
    let mut first_with = rustc_hash::FxHashMap::default();
    let mut pairs = cfg.rules().filter_map(|(id, rule)| {
        Some((first_with.insert((rule.head, *rule.body.first()?), id)?, id))
    });
    let example = pairs.next().map_or(String::new(), |(a, b)| {
        format!(": {} and {} start alike", cfg.show_rule(a), cfg.show_rule(b))
    });
    (Status::Wrong, format!("the new grammar is not left-factored{example}"))
}

fn recursion(cfg: &Cfg) -> (Status, String) {
    let Some(group) = cfg.left_recursive().into_iter().next() else {
        return (Status::Right, "no left recursion".to_owned());
    };
    let nullable = cfg.nullable();
    let rules = cfg.rules().filter(|(_, rule)| {
        let corners = rule.body.iter().map_while(|symbol| symbol.nonterminal());
        group.contains(&rule.head)
            && corners
                .into_iter()
                .find(|corner| group.contains(corner) || !nullable[*corner])
                .is_some_and(|corner| group.contains(&corner))
    });
    (
        Status::Wrong,
        format!(
            "the new grammar is still left-recursive, through {}",
            some_of(rules.map(|(id, _)| cfg.show_rule(id)), " and ", 4)
        ),
    )
}
