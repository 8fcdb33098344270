//! Which of a grammar's sets `FIRST(a B)` or `PREDICT(A → b)` stands for.

use crate::grammar::{Cfg, Nonterminal, RuleId, Symbol};
use crate::key::claim::grammar::symbols::{Cited, Grammar};
use crate::key::claim::outline::set_names::Function;
use crate::key::text::{pattern, split_unquoted};

/// One set. Nullable is `{ε}` or empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SetId {
    Nullable(Vec<Symbol>),
    First(Vec<Symbol>),
    Follow(Nonterminal),
    Predict(RuleId),
}

impl SetId {
    pub fn show(&self, cfg: &Cfg) -> String {
        match self {
            Self::Nullable(symbols) => cfg.show_symbols(symbols.iter().copied()),
            Self::First(symbols) => format!("FIRST({})", cfg.show_symbols(symbols.iter().copied())),
            Self::Follow(symbol) => format!("FOLLOW({})", cfg[*symbol].label),
            Self::Predict(rule) => format!("PREDICT({})", cfg.show_rule(*rule)),
        }
    }
}

/// The rules that an argument names: by number, or written out with any alternatives.
fn rules(argument: &str, grammar: &Grammar) -> Option<Vec<RuleId>> {
    if let Some(number) = pattern!(r"^\(?[rRpP]?(\d{1,6})\)?$")
        .captures(argument)
        .filter(|_| grammar.nonterminal(argument).is_none())
    {
        return Some(vec![
            grammar
                .numberings()
                .last()
                .filter(|_| grammar.is_augmented_in_effect())
                .unwrap_or(&grammar.numberings()[0])
                .rule(number[1].parse().ok()?)?,
        ]);
    }
    let argument = pattern!(r"^\(?\d+[.):]\s*").replace(argument, "");
    let (head, bodies) = argument.split_once('→').or_else(|| argument.split_once(','))?;
    let rule = |body: &str| {
        if let Cited::Rule(rule) = grammar.cited(grammar.nonterminal(head), body) {
            Some(rule)
        } else {
            None
        }
    };
    rule(bodies)
        .map(|rule| vec![rule])
        .or_else(|| split_unquoted(bodies, '|').into_iter().map(rule).collect())
}

/// What a call may stand for, the likeliest first. Each is the union of some sets.
pub fn readings(function: Function, argument: &str, grammar: &Grammar) -> Option<Vec<Vec<SetId>>> {
    let cfg = grammar.cfg();
    let symbols = grammar.symbols(argument).filter(|_| !argument.is_empty());
    let predicts =
        |rules: &[RuleId]| rules.iter().map(|&rule| SetId::Predict(rule)).collect::<Vec<_>>();
    let by_rules = || {
        let rules = rules(argument, grammar)?;
        let head = cfg[rules[0]].head;
        let bodies = |id: fn(Vec<Symbol>) -> SetId| {
            rules.iter().map(|&rule| id(cfg.written_body(rule).collect())).collect()
        };
        let of_head = vec![Symbol::N(head)];
        Some(match function {
            Function::Nullable => vec![bodies(SetId::Nullable), vec![SetId::Nullable(of_head)]],
            Function::First => {
                vec![bodies(SetId::First), vec![SetId::First(of_head)], predicts(&rules)]
            }
            Function::Follow => vec![vec![SetId::Follow(head)]],
            Function::Predict => vec![predicts(&rules)],
        })
    };
    let readings = match (function, symbols.as_deref()) {
        (Function::Nullable, Some(symbols)) => vec![vec![SetId::Nullable(symbols.to_vec())]],
        (Function::First, Some(symbols)) => vec![vec![SetId::First(symbols.to_vec())]],
        (Function::Follow, Some(&[Symbol::N(symbol)])) => vec![vec![SetId::Follow(symbol)]],
        (Function::Predict, Some(symbols)) if rules(argument, grammar).is_none() => {
            let own = grammar.nonterminal(argument).map(|head| predicts(cfg.alternatives(head)));
            let with_body =
                cfg.rules().filter(|(_, rule)| rule.body == symbols).map(|(id, _)| predicts(&[id]));
            // Some courses give a nonterminal its FIRST set for lookaheads.
            let first = own.as_ref().map(|_| vec![SetId::First(symbols.to_vec())]);
            own.into_iter().chain(with_body).chain(first).collect()
        }
        _ => by_rules()?,
    };
    Some(readings)
        .filter(|readings| !readings.is_empty() && readings.iter().all(|ids| !ids.is_empty()))
}
