//! The rules of each side that make a sentence differ.

use std::cmp::Reverse;

use super::matching::Matching;
use super::pair::Pair;
use super::side::{Both, Side};
use crate::base::diagnostic::Result;
use crate::grammar::{Cfg, Nonterminal, Role, RuleId, Terminal};

/// The rules that are named for each side.
const MOST_RULES: usize = 4;
/// Two rules are versions of one if they share this percentage of their words.
const LIKE: usize = 50;

#[derive(Default)]
pub struct Blame {
    /// The changed rule of the shared language that is nearest to the difference.
    pub innermost: Option<RuleId>,
    /// As written.
    pub rules: Both<Vec<RuleId>>,
}

/// Where a difference lies.
#[derive(Clone, Copy)]
pub struct Spot {
    /// The position of a token.
    pub at: usize,
    /// The changed nonterminal, if it is known.
    pub owner: Option<Nonterminal>,
}

/// The changed rule that is nearest to a spot in a shared sentence, the rules above it up to a
/// nonterminal that the other side has too, and that side's likest changed rule.
pub fn blame(
    pair: &mut Pair,
    matching: &Matching,
    side: Side,
    shared: &[Terminal],
    spot: Spot,
) -> Result<Blame> {
    let tree = pair.shared_earley(side).parse(shared)?.unwrap_or_default();
    let language = &pair.languages[side];
    let nodes = tree.nodes(language);
    let head = |index: usize| language[nodes[index].rule].head;
    let is_shared = |index: usize| {
        language[head(index)].role == Role::Written
            && matching.partners[side][head(index)].is_some()
    };
    let upwards = |index: usize| {
        let nodes = &nodes;
        (0..=index).rev().filter(move |&above| nodes[above].end > index)
    };
    let remoteness = |&index: &usize| {
        let (tokens, at) = (&nodes[index].tokens, spot.at);
        let distance = tokens.start.saturating_sub(at) + at.saturating_sub(tokens.end);
        let is_foreign = spot.owner.is_some_and(|owner| {
            upwards(index)
                .find(|&above| is_shared(above) || head(above) == owner)
                .is_some_and(|top| head(top) != owner)
        });
        (distance, is_foreign, !tokens.contains(&at), tokens.len(), Reverse(index))
    };
    let changed = (0..nodes.len()).filter(|&index| matching.is_changed(side, nodes[index].rule));
    let Some(nearest) = changed.min_by_key(remoteness) else { return Ok(Blame::default()) };
    let mut blame = Blame { innermost: Some(nodes[nearest].rule), rules: Both::default() };
    for index in upwards(nearest) {
        let Some(written) = pair.written(side, nodes[index].rule) else { continue };
        if !blame.rules[side].contains(&written) {
            blame.rules[side].push(written);
        }
        if is_shared(index) {
            if matching.is_changed(side, nodes[index].rule) {
                blame.rules[side.other()].extend(rival(pair, matching, side, nodes[index].rule));
            }
            break;
        }
    }
    drop_parts(pair.cfg(side), &mut blame.rules[side]);
    blame.rules[side].truncate(MOST_RULES);
    Ok(blame)
}

/// The changed rule of the partner that shares the most words with this one, or that replaces it.
fn rival(pair: &Pair, matching: &Matching, side: Side, rule: RuleId) -> Option<RuleId> {
    let (head, other) = (pair.languages[side][rule].head, side.other());
    let changed = |side: Side, head| {
        let rules = pair.languages[side].alternatives(head).iter().copied();
        let changed = rules.filter(|&rule| matching.is_changed(side, rule));
        Vec::from_iter(changed.filter_map(|rule| pair.written(side, rule)))
    };
    let (own, rivals) = (changed(side, head), changed(other, matching.partners[side][head]?));
    let likeness = |own: RuleId, rival: RuleId| {
        let (own, theirs) = (words(pair.cfg(side), own), words(pair.cfg(other), rival));
        let shared = own.iter().filter(|word| theirs.contains(word)).count();
        200 * shared / (own.len() + theirs.len()).max(1)
    };
    if let [only] = rivals[..]
        && own.iter().all(|&own| likeness(own, only) < LIKE)
    {
        return Some(only);
    }
    let rule = pair.written(side, rule)?;
    let best = rivals.into_iter().rev().max_by_key(|&rival| likeness(rule, rival));
    best.filter(|&rival| likeness(rule, rival) >= LIKE)
}

fn words(cfg: &Cfg, rule: RuleId) -> Vec<&str> {
    let source = cfg[rule].span.as_ref().map_or("", |span| &span.source().text()[span.range()]);
    let words = source.split(|c: char| c.is_whitespace() || "()[]{}?*|".contains(c));
    words.filter(|word| !word.is_empty()).collect()
}

/// Drops the rules of groups and repeats, where the alternative that holds them is named.
fn drop_parts(cfg: &Cfg, rules: &mut Vec<RuleId>) {
    let is_whole = |&rule: &RuleId| cfg[cfg[rule].head].role == Role::Written;
    if rules.iter().any(is_whole) {
        rules.retain(is_whole);
    }
}
