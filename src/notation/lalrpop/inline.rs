//! Puts the alternatives of each `#[inline]` nonterminal in the places that use it.
//!
//! The language stays the same, but LALRPOP's tables, and so its conflicts, are those of the result.

use super::expanded::{Growth, Nonterminal, Production, Symbol};
use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::graph::Graph;
use crate::base::limits::Limits;

pub fn inline(nonterminals: &mut [Nonterminal], limits: &Limits) -> Result<()> {
    let mut growth = Growth::new(limits);
    for head in order(nonterminals)? {
        let mut productions = Vec::new();
        for production in std::mem::take(&mut nonterminals[head].productions) {
            productions.extend(write_out(&production, nonterminals, &mut growth)?);
        }
        nonterminals[head].productions = productions;
    }
    Ok(())
}

/// Each nonterminal after those that are inlined into it.
fn order(nonterminals: &[Nonterminal]) -> Result<Vec<usize>> {
    let mut edges = Vec::new();
    for (head, nonterminal) in nonterminals.iter().enumerate() {
        for symbol in nonterminal.productions.iter().flat_map(|production| &production.body) {
            if let Symbol::Nonterminal(used) = *symbol
                && nonterminals[used].is_inline
            {
                edges.push((head as u32, used as u32));
            }
        }
    }
    let graph = Graph::new(nonterminals.len(), &edges);
    if let Some(cycle) = graph.cycles().first() {
        let Nonterminal { name, span, .. } = &nonterminals[cycle[0] as usize];
        let error = Diagnostic::error(format!("`{name}` would be inlined into itself"));
        return Err(error.at(span.clone()).help("remove its `#[inline]`").into());
    }
    let mut order = Vec::new();
    graph.components(|component| order.push(component[0] as usize));
    Ok(order)
}

/// One production for each choice among the alternatives of its inlined symbols.
fn write_out(
    production: &Production,
    nonterminals: &[Nonterminal],
    growth: &mut Growth<'_>,
) -> Result<Vec<Production>> {
    let place = &production.span;
    let mut written = vec![Production { body: Vec::new(), ..production.clone() }];
    growth.add(1, 0, place)?;
    for &symbol in &production.body {
        let choices = match symbol {
            Symbol::Nonterminal(used) if nonterminals[used].is_inline => {
                &nonterminals[used].productions
            }
            _ => {
                growth.add(0, written.len() * size_of::<Symbol>(), place)?;
                for start in &mut written {
                    start.body.push(symbol);
                }
                continue;
            }
        };
        let Some((last, others)) = choices.split_last() else { return Ok(Vec::new()) };
        for start in std::mem::take(&mut written) {
            for choice in others {
                growth.add(1, size(&start) + size(choice), place)?;
                written.push(extended(start.clone(), choice));
            }
            growth.add(0, size_of::<Symbol>() + size(last), place)?;
            written.push(extended(start, last));
        }
    }
    Ok(written)
}

fn size(production: &Production) -> usize {
    size_of_val(&production.body[..]) + size_of_val(&production.fallible_actions[..])
}

fn extended(mut start: Production, choice: &Production) -> Production {
    start.body.extend(&choice.body);
    start.fallible_actions.extend_from_slice(&choice.fallible_actions);
    start
}
