//! Judges closures, gotos and collections of item sets.

pub mod closure;
pub mod collection;
pub mod compare;
pub mod excerpt;
pub mod explain;

use super::attempt::Attempt;
use crate::key::claim::outline::item_set::ItemSet;
use crate::key::claim::read::items::{Reader, Reading};
use crate::key::verdict::Topic;
use crate::key::words;
use crate::parser::Kind;
use crate::parser::lr::Items;
use closure::Algebra;
use collection::{Judge, StatedItems, set_of};

/// The most item sets and gotos in one collection.
const MOST_SETS: usize = 10_000;

pub fn judge(all: &[ItemSet], attempt: &mut Attempt<'_>) {
    if all.len() > MOST_SETS {
        let reason = "a collection of more than 10,000 item sets and gotos is not checked";
        return attempt.unread(all[0].line, Topic::Items, reason);
    }
    let grammar = attempt.grammar;
    let items = Items::new(grammar.cfg());
    let (reader, algebra) = (Reader { grammar, items: &items }, Algebra { grammar, items: &items });
    let read = |at: usize| {
        let source = &all[at];
        let written: Vec<_> =
            source.items.iter().flat_map(|line| reader.line(line.number, &line.text)).collect();
        StatedItems { source, set: set_of(&written, &algebra), written }
    };
    let stated: Vec<_> = (0..all.len()).map(read).collect();
    let written = || stated.iter().flat_map(|stated| &stated.written);
    if written().filter(|item| matches!(item.reading, Reading::Foreign | Reading::Unread)).count()
        * 2
        > written().count().max(2)
    {
        return attempt.unrelated(all[0].line, Topic::Items, "these are not items");
    }
    let looks_ahead =
        stated.iter().any(|stated| stated.set.values().any(|lookaheads| !lookaheads.is_empty()));
    let mut kinds =
        if looks_ahead { vec![Kind::Lr1, Kind::Lalr, Kind::Slr] } else { vec![Kind::Lr0] };
    let said = attempt
        .context
        .comments
        .kind
        .or_else(|| words::kinds(&attempt.context.lead.first()?.text).pop());
    kinds.sort_by_key(|&kind| Some(kind) != said);
    let has_added =
        stated.iter().any(|stated| stated.set.keys().any(|&item| items.rule(item).is_none()));
    let tables = if has_added && !grammar.cfg().is_augmented() {
        &grammar.tables
    } else {
        grammar.variants()[0]
    };
    let mut best: Option<Attempt<'_>> = None;
    for table in kinds.into_iter().filter_map(|kind| tables.lr(kind).ok()) {
        let mut tried = Attempt {
            earlier: attempt.earlier.clone(),
            claims: Vec::new(),
            no_claims: Vec::new(),
            superseded: Vec::new(),
            ..*attempt
        };
        Judge::new(&stated, table, tables, &reader, &algebra, &tried).judge(&mut tried);
        if best.as_ref().is_none_or(|best| tried.misfit < best.misfit) {
            best = Some(tried);
        }
        if best.as_ref().is_some_and(|best| best.misfit == 0) {
            break;
        }
    }
    match best {
        Some(best) => *attempt = best,
        None => attempt.unread(
            all[0].line,
            Topic::Items,
            "the automaton passes a limit; raise it with --max-states",
        ),
    }
}
