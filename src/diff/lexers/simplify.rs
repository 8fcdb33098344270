//! Joins choices between single characters into classes.
//!
//! Grammars list Unicode's letters as a choice of a thousand ranges. As one class they are one
//! letter of the product, and one thread in each state.

use crate::base::graph::Graph;
use crate::base::id::IdVec;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::pattern::{CharSet, Fragment, Pattern, single};

/// The lexicon reads every text as before.
pub fn join_classes(lexicon: &mut Lexicon) {
    let mut classes = IdVec::filled(None, lexicon.fragments.len());
    call_graph(lexicon).components(|members| {
        for fragment in members.iter().map(|&member| Fragment(member)) {
            join(&mut lexicon.fragments[fragment], &classes);
            classes[fragment] = as_class(&lexicon.fragments[fragment]);
        }
    });
    for rule in &mut lexicon.rules {
        join(&mut rule.pattern, &classes);
    }
}

/// From each fragment to those that it calls.
pub fn call_graph(lexicon: &Lexicon) -> Graph {
    let mut edges = Vec::new();
    for (caller, pattern) in lexicon.fragments.iter() {
        edges.extend(calls(pattern).into_iter().map(|called| (caller.0, called.0)));
    }
    Graph::new(lexicon.fragments.len(), &edges)
}

pub fn calls(pattern: &Pattern) -> Vec<Fragment> {
    let (mut pending, mut called) = (vec![pattern], Vec::new());
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => pending.extend(parts),
            Pattern::Repeat { body, .. } => pending.push(body),
            Pattern::Call(fragment) => called.push(*fragment),
            Pattern::Literal(_) | Pattern::Class(_) | Pattern::End => {}
        }
    }
    called
}

fn as_class(pattern: &Pattern) -> Option<CharSet> {
    match pattern {
        Pattern::Class(set) => Some(set.clone()),
        Pattern::Literal(text) => text.parse().ok().map(single),
        Pattern::Sequence(parts) if parts.len() == 1 => as_class(&parts[0]),
        _ => None,
    }
}

fn join(pattern: &mut Pattern, classes: &IdVec<Fragment, Option<CharSet>>) {
    match pattern {
        Pattern::Sequence(parts) => parts.iter_mut().for_each(|part| join(part, classes)),
        Pattern::Repeat { body, .. } => join(body, classes),
        Pattern::Call(fragment) => {
            if let Some(set) = &classes[*fragment] {
                *pattern = Pattern::Class(set.clone());
            }
        }
        Pattern::Choice(options) => {
            for option in options.iter_mut() {
                join(option, classes);
            }
            // Only neighbours are joined, since the order counts within a lazy repeat.
            let mut joined = Vec::new();
            for run in options.chunk_by(|a, b| as_class(a).is_some() && as_class(b).is_some()) {
                let sets: Vec<_> = run.iter().filter_map(as_class).collect();
                joined.push(match run {
                    [only] => only.clone(),
                    _ => Pattern::Class(CharSet::new(sets.iter().flat_map(CharSet::iter).copied())),
                });
            }
            *pattern = if joined.len() == 1 { joined.remove(0) } else { Pattern::Choice(joined) };
        }
        Pattern::Literal(_) | Pattern::Class(_) | Pattern::End => {}
    }
}
