//! Finds what holds a grammar's symbols in the shape of a claim, and has had no verdict.
//!
//! The readers know many forms, and the next key has another. This goes by shape alone, whatever
//! the words around it, so that such a claim is unread and is not passed in silence.

use rustc_hash::FxHashSet;

use crate::key::claim::grammar::catalog::Catalog;
use crate::key::claim::read::shapes::{of_line, of_table};
use crate::key::document::block::Block;
use crate::key::text::quote;
use crate::key::verdict::{Checked, Claim, Status};

pub fn unread(blocks: &[Block], catalog: &Catalog, checked: &Checked) -> Vec<Claim> {
    let mut accounted: FxHashSet<usize> = checked.judged.iter().cloned().flatten().collect();
    accounted.extend(checked.claims.iter().flat_map(|claim| claim.line..=claim.end_line));
    accounted.extend(checked.grammars.iter().flat_map(|grammar| grammar.line..=grammar.end_line));
    accounted.extend(checked.passed_over.iter().map(|&(line, _)| line));
    let mut claims: Vec<Claim> = Vec::new();
    for block in blocks {
        let (first, last) = match block {
            Block::Line(line) => (line.number, line.end()),
            Block::Table(table) => (table.line(), table.end_line()),
            Block::Comment(_) | Block::Opaque(_) => continue,
        };
        let above = catalog.entries.iter().rposition(|entry| entry.block.line <= first);
        let given = catalog.given.map(|at| &catalog.grammars[at]);
        let grammar = above.and_then(|entry| catalog.grammar(entry)).or(given);
        let Some(grammar) =
            grammar.filter(|_| !(first..=last).any(|line| accounted.contains(&line)))
        else {
            continue;
        };
        let (shape, text) = match block {
            Block::Table(table) => (of_table(table, grammar), "this".to_owned()),
            Block::Line(line) => (of_line(line, grammar), quote(&line.text)),
            _ => continue,
        };
        let Some((topic, shape)) = shape else { continue };
        match claims.last_mut() {
            Some(run) if run.topic == topic && run.end_line + 1 >= first => run.end_line = last,
            _ => {
                let message = format!(
                    "{text} looks like {shape} of {}, in a form that is not known",
                    grammar.title()
                );
                let claim = Claim::new(first, topic, Status::Unread, message);
                claims.push(Claim { end_line: last, grammar: grammar.line, ..claim });
            }
        }
    }
    claims
}
