//! Lists each separate change in one direction, with a witness of its own.

mod cheapest;
mod excerpts;
mod parts;
mod phrases;
mod probe;
mod rules;
mod texts;
mod variants;

use super::comparison::Comparison;
use super::edits::Edits;
use super::matching::Matching;
use super::outcome::Doubt;
use super::pair::Pair;
use super::search::Difference;
use super::side::Side;
use super::{text, witness};
use crate::base::diagnostic::Result;
use crate::base::id::{Id, IdVec};
use crate::grammar::Terminal;
use cheapest::Cost;

/// What is still open in a direction without a change.
#[derive(Default)]
pub struct Open {
    /// The rules derive this only on this side, but no text or parser was found to differ.
    pub unconfirmed: Option<Vec<Terminal>>,
    pub doubt: Option<Doubt>,
}

struct Lister<'a> {
    pair: &'a mut Pair,
    matching: &'a Matching,
    side: Side,
    edits: &'a Edits,
    costs: &'a IdVec<Terminal, Cost>,
    unconfirmed: Option<Vec<Terminal>>,
}

/// What the rules of one side have to offer.
pub struct Leads<'a> {
    pub side: Side,
    pub edits: &'a Edits,
    /// Whether the other side's rules may lack some sentence.
    pub may_differ: bool,
    pub shortest: Option<Difference>,
}

/// Adds the changes that only one side accepts.
pub fn changes(
    pair: &mut Pair,
    matching: &Matching,
    Leads { side, edits, may_differ, shortest }: Leads<'_>,
    seed: u64,
    out: &mut Comparison,
) -> Result<Open> {
    let divergences = pair.lexers.as_mut().map(|it| std::mem::take(&mut it.divergences[side]));
    let divergences = divergences.unwrap_or_default();
    let costs = &token_costs(pair, side);
    let mut lister = Lister { pair, matching, side, edits, costs, unconfirmed: None };
    let mut changes = if may_differ { lister.list_rules(shortest)? } else { Vec::new() };
    let mut diverging = None;
    if !divergences.is_empty() {
        let (more, open) = lister.list_divergences(&divergences, &changes)?;
        // The search through all sentences does not see these.
        if open.is_some() {
            for change in changes.iter_mut() {
                change.shortest = false;
            }
        }
        changes.extend(more);
        diverging = open;
    }
    let is_open = diverging.is_some() || lister.unconfirmed.is_some() || out.has_doubts(side);
    let lexers_differ = lister.pair.lexers.as_ref().is_some_and(|lexers| !lexers.is_same);
    if changes.is_empty()
        && is_open
        && lexers_differ
        && let Some(text) = lister.try_texts(seed)
    {
        changes.push(witness::of_text(lister.pair, side, text, None)?);
    }
    if !changes.is_empty() {
        for change in changes {
            out.add(change);
        }
        return Ok(Open::default());
    }
    let doubt = diverging.map(|text| {
        let what = format!(
            "the lexers read {text:?} differently, but no text was found that only the {} grammar accepts",
            side.name()
        );
        Doubt::of(side, what)
    });
    Ok(Open { unconfirmed: lister.unconfirmed, doubt })
}

/// What each shared terminal costs in a witness.
fn token_costs(pair: &mut Pair, side: Side) -> IdVec<Terminal, Cost> {
    let identifiers = text::identifiers(pair, side);
    let cost = |class: Terminal| {
        let token = pair.lexers.as_ref().zip(pair.token(side, class));
        Cost {
            names: token.is_some_and(|(lexers, token)| lexers.is_name[side][token]).into(),
            tokens: 1,
            keywords: (!identifiers.contains(&class)).into(),
            ..Cost::default()
        }
    };
    (0..pair.languages[side].terminal_count()).map(Terminal::new).map(cost).collect()
}
