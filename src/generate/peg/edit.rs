//! Derivations with some of their subtrees replaced.

use crate::grammar::{Derivation, Node};

/// Each edit is the index of a node and its new subtree. One inside another's node is dropped.
pub fn replace_subtrees(
    derivation: &Derivation,
    nodes: &[Node],
    mut edits: Vec<(usize, Derivation)>,
) -> Derivation {
    edits.sort_by_key(|&(node, _)| node);
    let (mut edited, mut done) = (Derivation(Vec::with_capacity(derivation.len())), 0);
    for (node, subtree) in edits {
        if node >= done {
            edited.extend_from_slice(&derivation[done..node]);
            edited.extend_from_slice(&subtree);
            done = nodes[node].end;
        }
    }
    edited.extend_from_slice(&derivation[done..]);
    edited
}

/// The index of each node's parent. The root is its own.
pub fn parents(nodes: &[Node]) -> Vec<usize> {
    let (mut parents, mut open) = (Vec::with_capacity(nodes.len()), Vec::<usize>::new());
    for index in 0..nodes.len() {
        while open.pop_if(|above| nodes[*above].end <= index).is_some() {}
        parents.push(open.last().copied().unwrap_or(0));
        open.push(index);
    }
    parents
}
