//! The steps between sentential forms, and blocks of rules that are really such steps.

use super::symbols::{Cited, Grammar};
use crate::grammar::{Cfg, RuleId, Symbol};
use crate::key::claim::outline::rule_block::{Alternative, RuleBlock};
use crate::key::document::block::Line;

/// The places at which one rule turns a form into the next.
pub fn places(cfg: &Cfg, from: &[Symbol], to: &[Symbol]) -> Vec<usize> {
    let front = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    let back = from.iter().rev().zip(to.iter().rev()).take_while(|(a, b)| a == b).count();
    let rewrites = |&at: &usize| {
        let body =
            (to.len() + 1).checked_sub(from.len()).and_then(|length| to.get(at..at + length));
        from[at].nonterminal().is_some_and(|head| {
            cfg.alternatives(head).iter().any(|&rule| Some(&cfg[rule].body[..]) == body)
        })
    };
    (from.len().saturating_sub(back + 1)..from.len().min(front + 1)).filter(rewrites).collect()
}

/// The rules of which one turns a form into the next.
pub fn rules_between(cfg: &Cfg, from: &[Symbol], to: &[Symbol]) -> Vec<RuleId> {
    let mut rules = Vec::new();
    for at in places(cfg, from, to) {
        let body = &to[at..at + to.len() + 1 - from.len()];
        let own = from[at].nonterminal().map_or(&[][..], |head| cfg.alternatives(head));
        rules.extend(own.iter().filter(|&&rule| cfg[rule].body == body));
    }
    rules
}

/// The lines of a derivation that is written with an arrow and a nonterminal before each form.
pub fn as_derivation(block: &RuleBlock, grammar: &Grammar) -> Option<Vec<Line>> {
    let rules = &block.alternatives;
    let is_rule = |rule: &&Alternative| {
        matches!(grammar.cited(grammar.nonterminal(&rule.head), &rule.body), Cited::Rule(_))
    };
    let is_step = |pair: &&[Alternative]| {
        let forms = grammar.form(&pair[0].body).zip(grammar.form(&pair[1].body));
        forms.is_some_and(|(from, to)| !places(grammar.cfg(), &from, &to).is_empty())
    };
    let is_derivation = rules.len() > 2
        && block.rewrite.is_none()
        && !block.exact
        && rules.iter().all(|rule| !rule.continues)
        && grammar.nonterminal(&rules[0].head).is_some()
        && (is_rule(&&rules[0]) || rules.len() > 4)
        && rules.iter().filter(is_rule).count() * 2 < rules.len()
        && rules.windows(2).filter(is_step).count() * 2 >= rules.len() - 1;
    let line = |(at, rule): (usize, &Alternative)| {
        let start = if at == 0 { rule.head.as_str() } else { "" };
        Line::new(rule.line, format!("{start} ⇒ {}", rule.body))
    };
    is_derivation.then(|| rules.iter().enumerate().map(line).collect())
}
