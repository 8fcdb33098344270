//! ANTLR's order of alternatives as yacc's precedence.
//!
//! ANTLR turns a left-recursive rule into a loop that takes every operator at its outermost level.
//! So the language is that of the rule as written, and the order only decides how trees group.

use rustc_hash::FxHashMap;

use super::syntax::{Atom, Rule};
use crate::base::id::Id;
use crate::grammar::ignored::Operator;
use crate::grammar::{Associativity, Draft, Precedence, Sets, Symbol, Terminal, terminals_in};
use crate::notation::ast::Expr;

/// The precedence of each alternative that is an operator. Their levels are above `base`, and
/// above it by no more than their number.
pub fn of_alternatives(rule: &Rule, base: usize) -> Vec<Option<Precedence>> {
    let levels = (base + 1..=base + rule.alternatives.len()).rev();
    let precedence = |(operator, level): (Option<Operator>, usize)| {
        let associativity =
            if operator?.groups_right { Associativity::Right } else { Associativity::Left };
        Some(Precedence { level: level as u32, associativity })
    };
    operators(rule).zip(levels).map(precedence).collect()
}

/// Each alternative as an operator, if it is one.
pub fn operators(rule: &Rule) -> impl Iterator<Item = Option<Operator>> {
    let is_self = |part: Option<&Expr<Atom>>| matches!(part.and_then(Expr::as_atom), Some(Atom::Name(name)) if *name == rule.name.text);
    let recursive =
        rule.alternatives.iter().any(|alternative| is_self(alternative.body.parts().first()));
    rule.alternatives.iter().map(move |alternative| {
        let parts = alternative.body.parts();
        let operator = Operator {
            span: alternative.body.span.clone(),
            has_left_operand: is_self(parts.first()),
            has_right_operand: parts.len() > 1 && is_self(parts.last()),
            groups_right: alternative.groups_right,
        };
        (recursive && (operator.has_left_operand || operator.has_right_operand)).then_some(operator)
    })
}

/// Gives each token that can follow a left operand the precedence of its alternative.
///
/// A token has only one. Where rules share it, the rule with the most alternatives decides, and the
/// others' alternatives take that level.
pub fn rank_operators(mut draft: Draft) -> Draft {
    if draft.rules.values().all(|rule| rule.precedence.is_none()) {
        return draft;
    }
    let cfg = draft.clone().finish();
    let (sets, mut moved) = (Sets::new(&cfg), FxHashMap::default());
    let mut operators: Vec<_> = cfg.rules().map(|(_, rule)| rule).collect();
    operators.retain(|rule| {
        rule.precedence.is_some() && rule.body.first() == Some(&Symbol::N(rule.head))
    });
    operators.retain(|rule| cfg[rule.head].role == crate::grammar::Role::Written);
    operators.sort_by_key(|rule| (std::cmp::Reverse(cfg.alternatives(rule.head).len()), rule.head));
    let mut ranked_by = vec![None; cfg.terminal_count()];
    for rule in operators {
        let mut first = sets.empty_set();
        sets.add_first(&rule.body[1..], &mut first);
        let tokens: Vec<_> = terminals_in(&first).filter(|&token| token != Terminal::END).collect();
        let foreign = tokens
            .iter()
            .find(|token| ranked_by[token.index()].is_some_and(|head| head != rule.head));
        let precedence =
            foreign.map_or(rule.precedence, |&token| draft.terminals[token].precedence);
        moved.insert(rule.precedence, precedence);
        for token in tokens {
            if ranked_by[token.index()].is_none() {
                ranked_by[token.index()] = Some(rule.head);
                draft.terminals[token].precedence = precedence;
            }
        }
    }
    for rule in draft.rules.values_mut() {
        rule.precedence = moved.get(&rule.precedence).copied().unwrap_or(rule.precedence);
    }
    draft
}
