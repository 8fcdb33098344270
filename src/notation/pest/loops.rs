//! Refuses, as pest does, left recursion and repeats of what can match empty text.

use crate::base::diagnostic::Diagnostic;
use crate::base::graph::Graph;
use crate::base::id::Id;
use crate::base::wording::some_of;
use crate::grammar::peg::{Operator, Peg};
use crate::grammar::shadow::RecallRules;
use crate::grammar::{Cfg, Nonterminal, Role, Symbol, Terminal};

pub fn refuse(cfg: &Cfg) -> Result<(), Diagnostic> {
    let Some(peg) = cfg.peg() else { return Ok(()) };
    let Some(cycle) = calls_in_place(cfg, peg).cycles().into_iter().next() else { return Ok(()) };
    let members: Vec<_> = cycle.iter().map(|&member| Nonterminal::new(member as usize)).collect();
    let written: Vec<_> = members.iter().filter(|&&it| cfg[it].role == Role::Written).collect();
    let Some((&&first, others)) = written.split_first() else {
        let message = "what is repeated here can match empty text, so the repeat would never end";
        return Err(Diagnostic::error(message).at(cfg[members[0]].span.clone()));
    };
    let others = some_of(others.iter().map(|&&other| format!("`{}`", cfg[other].name)), ", ", 5);
    let through = if others.is_empty() { others } else { format!(" through {others}") };
    Err(Diagnostic::error(format!("`{}` is left-recursive{through}", cfg[first].name))
        .at(cfg[first].span.clone())
        .help("pest has no left recursion: write a repeat, as in `term ~ (\"+\" ~ term)*`"))
}

/// Which nonterminals each one can call before it has read anything. What works on the stack is
/// taken to make progress, and the matcher notices where it does not.
fn calls_in_place(cfg: &Cfg, peg: &Peg) -> Graph {
    let mut draft = cfg.to_draft();
    let recall = cfg.nonterminals().find(|&it| matches!(peg.operators[it], Operator::Recall(_)));
    let entry = recall.map(|recall| RecallRules::of(cfg, recall).entry);
    for rule in draft.rules.values_mut() {
        let uses_stack = matches!(peg.operators[rule.head], Operator::Recall(_) | Operator::Drop);
        if uses_stack || Some(rule.head) == entry {
            rule.body = vec![Symbol::T(Terminal::END)];
        }
    }
    let cfg = draft.finish();
    let (nullable, mut edges) = (cfg.nullable(), Vec::new());
    for (_, rule) in cfg.rules() {
        if let Operator::Lookahead { body, .. } = peg.operators[rule.head] {
            edges.push((rule.head.0, body.0));
        }
        for called in rule.body.iter().map_while(|symbol| symbol.nonterminal()) {
            edges.push((rule.head.0, called.0));
            if !nullable[called] {
                break;
            }
        }
    }
    Graph::new(cfg.nonterminal_count(), &edges)
}
