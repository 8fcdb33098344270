//! pest's optimizer turns `(a ~ b)* ~ a` at the end of a sequence into `a ~ (b ~ a)*`.
//!
//! The two differ where the last `b` has no `a` after it: the first then fails, and the second stops
//! before that `b`. The parsers that pest generates do the second, so the same is done here.

use super::expr::{Expr, Kind, Rule};

/// A longer string is not written out by its count, since that could take much memory.
const LONGEST_JOINED: usize = 100;

pub fn rewrite(rule: &mut Rule) {
    if rule.is_atomic {
        join_strings(&mut rule.body);
    }
    rewrite_lists(&mut rule.body);
}

/// In an atomic rule, pest first joins the strings at the end of a sequence, which can make or
/// unmake a list.
fn join_strings(expr: &mut Expr) {
    expr.children_mut().iter_mut().for_each(join_strings);
    match &mut expr.kind {
        Kind::Repeat(item, min, Some(max)) if min == max => match &item.kind {
            Kind::Text(text) if text.len() < LONGEST_JOINED => {
                expr.kind = Kind::Text(text.repeat(*min as usize));
            }
            Kind::Caseless(text) if text.len() < LONGEST_JOINED => {
                expr.kind = Kind::Caseless(text.repeat(*min as usize));
            }
            _ => {}
        },
        Kind::Sequence(parts) => {
            while let [.., left, right] = &mut parts[..]
                && let (Kind::Text(first), Kind::Text(second))
                | (Kind::Caseless(first), Kind::Caseless(second)) = (&mut left.kind, &right.kind)
            {
                first.push_str(second);
                left.span =
                    left.span.source().span(left.span.range().start..right.span.range().end);
                parts.pop();
            }
            *expr = Expr::sequence(std::mem::take(parts), expr.span.clone());
        }
        _ => {}
    }
}

fn rewrite_lists(expr: &mut Expr) {
    let factored = factored_options(expr);
    for (index, child) in expr.children_mut().iter_mut().enumerate() {
        if index < factored {
            rewrite_lists(child);
        } else {
            child.children_mut().iter_mut().for_each(rewrite_lists);
        }
    }
    let Kind::Sequence(parts) = &mut expr.kind else { return };
    let [.., list, last] = &mut parts[..] else { return };
    let Kind::Repeat(item, 0, None) = &mut list.kind else { return };
    if let Some((first, mut rest)) = split_first(item)
        && first == *last
    {
        rest.push(last.clone());
        **item = Expr::sequence(rest, item.span.clone());
        std::mem::swap(list, last);
    }
}

/// The index from which the children of an expression escape the rewrite. Before it, pest takes the
/// common start out of the last two options of a choice, which parts a repeat there from its `a`.
fn factored_options(expr: &Expr) -> usize {
    let Kind::Choice(options) = &expr.kind else { return usize::MAX };
    let [.., left, right] = &options[..] else { return usize::MAX };
    let (left, right) = (left.parts(), right.parts());
    let shared = left.iter().zip(right).take_while(|(left, right)| left == right).count();
    let shared = shared.min(left.len() - 1).min(right.len() - 1);
    let is_parted = |parts: &[Expr]| shared > 0 && shared + 1 == parts.len();
    if is_parted(left) || is_parted(right) { options.len() - 2 } else { usize::MAX }
}

/// The first part of a sequence and the others, with repeats written out as pest does.
fn split_first(expr: &Expr) -> Option<(Expr, Vec<Expr>)> {
    let repeat = |item: &Expr, min, max| Expr {
        kind: Kind::Repeat(Box::new(item.clone()), min, max),
        span: expr.span.clone(),
    };
    match &expr.kind {
        Kind::Sequence(parts) => Some((parts[0].clone(), parts[1..].to_vec())),
        Kind::Plus(item) => Some(((**item).clone(), vec![repeat(item, 0, None)])),
        Kind::Repeat(item, min @ 1.., max) if *max != Some(1) => {
            Some(((**item).clone(), vec![repeat(item, min - 1, max.map(|max| max - 1))]))
        }
        _ => None,
    }
}
