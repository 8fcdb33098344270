//! Explains a sentence that only one set of rules derives.

use std::ops::Range;

use super::changes::Changes;
use super::pair::{Alphabet, Pair};
use super::{Both, Cause, Side, Witness};
use crate::base::diagnostic::Result;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::base::words::printable;
use crate::grammar::{Cfg, Derivation, Role, RuleId, Terminal};
use crate::parser::earley::Earley;

/// The rules that are named for each side.
const MOST_RULES: usize = 4;

pub fn of_rules(
    pair: &mut Pair,
    changes: &Changes,
    side: Side,
    shared: &[Terminal],
    shortest: bool,
) -> Result<Witness> {
    let sentence = pair.spell(side, shared);
    let derivation = derivation(pair, side, &sentence.tokens)?;
    let stop = stop(pair, side.other(), shared)?;
    let refusal = match (&pair.alphabet, shared.get(stop)) {
        (_, None) => "it needs more at the end".to_owned(),
        (Alphabet::Characters(examples), Some(&class)) => {
            format!(
                "it stops at character {}, `{}`",
                stop + 1,
                printable(&examples[class].to_string())
            )
        }
        (Alphabet::Tokens(matched), Some(&token)) => {
            let label = &pair.cfg(side)[sentence.tokens[stop]].label;
            match matched[token][side.other()] {
                Some(_) => format!("it stops at token {}, {label}", stop + 1),
                None => format!("it has no token {label}"),
            }
        }
    };
    let rules = blame(pair, changes, side, shared, stop)?;
    Ok(Witness {
        only_in: side,
        cause: Cause::Rules,
        sentence,
        shortest,
        derivation,
        rules,
        refusal,
    })
}

/// A tree in the written rules for a sentence in a side's own terminals.
pub fn derivation(pair: &mut Pair, side: Side, own: &[Terminal]) -> Result<Derivation> {
    let tree = pair.earley(side).parse(own)?.unwrap_or_default();
    Ok(tree.as_written(pair.tables[side].language()))
}

/// The index of the shared terminal at which a side gives up.
fn stop(pair: &mut Pair, side: Side, shared: &[Terminal]) -> Result<usize> {
    let (own, _) = pair.translate(side, shared);
    let stop = pair.earley(side).recognize(&own)?.position().unwrap_or(own.len());
    let Alphabet::Characters(_) = pair.alphabet else { return Ok(stop) };
    let text = pair.spell(side, shared).text;
    let lexed = pair.lexer(side).lex(&text);
    let offset =
        lexed.ranges.get(stop).map(|range| range.start).or(lexed.error).unwrap_or(text.len());
    Ok(text[..offset].chars().count())
}

/// The changed rules in the sentence's tree, the nearest to where the other side stops first, and
/// the changed rules that the other side has for the same nonterminals.
fn blame(
    pair: &Pair,
    changes: &Changes,
    side: Side,
    shared: &[Terminal],
    stop: usize,
) -> Result<Both<Vec<RuleId>>> {
    let (language, other) = (&pair.languages[side], side.other());
    let tree = Earley::new(language.clone(), pair.limits()).parse(shared)?.unwrap_or_default();
    let mut nodes = tree.nodes(language);
    nodes.retain(|node| changes.is_changed(side, node.rule));
    nodes.sort_by_key(|node| {
        let distance =
            node.tokens.start.saturating_sub(stop) + stop.saturating_sub(node.tokens.end);
        (distance, node.tokens.len())
    });
    let mut blamed = Both::<Vec<RuleId>>::default();
    for node in nodes {
        let label = changes.labels[side][language[node.rule].head];
        let rivals = changes.rules[other].iter().copied();
        let rivals =
            rivals.filter(|&rule| changes.labels[other][pair.languages[other][rule].head] == label);
        for (side, rule) in rivals.map(|rule| (other, rule)).chain([(side, node.rule)]) {
            let written = written(pair, side, rule).filter(|rule| !blamed[side].contains(rule));
            blamed[side].extend(written);
        }
        if blamed[side].len() == MOST_RULES {
            break;
        }
    }
    for side in Side::BOTH {
        drop_parts(pair.cfg(side), &mut blamed[side]);
        blamed[side].truncate(MOST_RULES);
    }
    Ok(blamed)
}

/// Drops the rule of a group or a repeat where another that is named holds it in the source.
fn drop_parts(cfg: &Cfg, rules: &mut Vec<RuleId>) {
    let range = |rule: RuleId| cfg[rule].span.as_ref().map(Span::range);
    let all: Vec<_> = rules.iter().filter_map(|&rule| range(rule)).collect();
    rules.retain(|&rule| {
        let inside = |own: Range<usize>| {
            all.iter()
                .any(|other| *other != own && other.start <= own.start && own.end <= other.end)
        };
        cfg[cfg[rule].head].role == Role::Written || !range(rule).is_some_and(inside)
    });
}

/// The written rule behind one of a shared language, unless that only spells a token.
fn written(pair: &Pair, side: Side, rule: RuleId) -> Option<RuleId> {
    let (own, rule) = (pair.tables[side].language(), pair.languages[side][rule].origin);
    (rule.index() < own.rule_count()).then(|| own[rule].origin)
}
