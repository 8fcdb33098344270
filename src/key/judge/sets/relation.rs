//! Judges relations between sets, such as `FOLLOW(A) ⊆ FOLLOW(B)`.

use super::statement::Statement;
use super::values::Values;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::sets::StatedSet;
use crate::key::claim::read::set_assertion::value;
use crate::key::claim::read::set_chain::{Chain, Expression, Relation, Term};
use crate::key::claim::read::set_members::{Member, Set, show};
use crate::key::judge::attempt::Attempt;
use crate::key::text::quote;
use crate::key::verdict::Topic;

pub fn judge(
    stated: &StatedSet,
    topic: Topic,
    chain: &Chain<'_>,
    statements: &[Statement<'_>],
    truth: &Values<'_>,
    attempt: &mut Attempt<'_>,
) {
    let line = stated.line;
    let (grammar, cfg, text) = (attempt.grammar, attempt.cfg(), quote(chain.text));
    let Some((is_true, [left, right])) = holds(chain, grammar, truth) else {
        let reason = format!("{text} could not be worked out for {}", grammar.title());
        return attempt.unread(line, topic, reason);
    };
    // `FOLLOW(B) = FOLLOW(A)` is often said of one rule's share, on the way to the whole set.
    let is_share = chain.relation == Relation::Equal
        && chain.expressions[0].len() == 1
        && right.iter().all(|member| *member == Member::Empty || left.contains(member))
        && statements.iter().any(|statement| {
            statement.stated.line > line && truth.get(statement.assertions[0].id()) == left
        });
    if is_true || is_share {
        return attempt.right(line, topic, chain.text.trim());
    }
    if chain.has_only_an_arrow() {
        let reason = format!("the arrow in {text} may not mean that the sets are equal");
        return attempt.unread(line, topic, reason);
    }
    if stated.is_in_prose() {
        let reason =
            format!("{text} does not hold, but the sentence round it may not claim that it does");
        return attempt.unread(line, topic, reason);
    }
    let believed = Values::new(&grammar.tables, attempt.earlier.overrides.clone());
    let is_carried = holds(chain, grammar, &believed).is_some_and(|(holds, _)| holds);
    if !is_carried {
        let [left, right] = [left, right].map(|side| show(cfg, &side));
        attempt.wrong(
            line,
            topic,
            format!("{text} does not hold: its sides are {left} and {right}"),
        );
    }
}

/// Whether a relation holds, ε aside, and the values of its two sides.
fn holds(chain: &Chain<'_>, grammar: &Grammar, values: &Values<'_>) -> Option<(bool, [Set; 2])> {
    let side = |expression: &Expression<'_>| {
        value(expression, grammar, &|id| Some(values.get(id)))
            .filter(|members| members.unknown.is_empty())
    };
    let (left, right) = (side(chain.expressions.first()?)?.set, side(chain.expressions.last()?)?);
    let right = right.beside(&left);
    let solid =
        |set: &Set| set.iter().copied().filter(|&member| member != Member::Empty).collect::<Set>();
    let holds = match chain.relation {
        Relation::Equal => solid(&left) == solid(&right),
        Relation::Unequal => left != right,
        Relation::Within => solid(&left).is_subset(&right),
        Relation::Contains
            if right.len() == 1 && matches!(chain.expressions[1][..], [(_, Term::Bare(_))]) =>
        {
            right.is_subset(&left)
        }
        Relation::Contains => solid(&right).is_subset(&left),
        Relation::Lacks => left.is_disjoint(&right),
    };
    Some((holds, [left, right]))
}
