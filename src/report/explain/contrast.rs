//! Two trees of one sentence, cut down to where they differ.

use rustc_hash::FxHashMap;

use crate::grammar::{Cfg, Derivation, Node, Symbol};
use crate::report::sentence::show_text;
use crate::report::tree::{Tree, TreeNode};

/// The lowest node that holds every difference, in each tree. A subtree that both have is a leaf.
/// Without `empties`, subtrees that derive no token are left out.
fn contrast(cfg: &Cfg, trees: &[Derivation; 2], empties: bool) -> [Tree; 2] {
    let nodes = trees.each_ref().map(|tree| tree.nodes(cfg));
    let same = trees[0].iter().zip(trees[1].iter()).take_while(|(one, other)| one == other).count();
    let holds_all = |&at: &usize| {
        let (one, other) = (&nodes[0][at], &nodes[1][at]);
        one.end > same && one.tokens == other.tokens && trees[0][one.end..] == trees[1][other.end..]
    };
    let root = (0..=same).rev().find(holds_all).unwrap_or(0);
    [0, 1].map(|side| {
        let key = |at: usize, node: &Node| (node.rule, node.tokens.clone(), node.end - at);
        let others = &nodes[1 - side];
        let twins: FxHashMap<_, _> =
            (root + 1..others[root].end).map(|at| (key(at, &others[at]), at)).collect();
        let is_shared = |at: usize| {
            let twin = twins.get(&key(at, &nodes[side][at]));
            at > root
                && twin.is_some_and(|&twin| {
                    trees[side][at..nodes[side][at].end] == trees[1 - side][twin..others[twin].end]
                })
        };
        cut(cfg, &nodes[side], root, empties, is_shared)
    })
}

fn cut(
    cfg: &Cfg,
    nodes: &[Node],
    root: usize,
    empties: bool,
    is_leaf: impl Fn(usize) -> bool,
) -> Tree {
    let (mut tree, mut at) = (Vec::<TreeNode>::new(), root);
    let mut pending = vec![(Symbol::N(cfg[nodes[root].rule].head), None::<usize>)];
    while let Some((symbol, parent)) = pending.pop() {
        if !empties && at > root && symbol.nonterminal().is_some() && nodes[at].tokens.is_empty() {
            at = nodes[at].end;
            continue;
        }
        let (index, depth) = (tree.len(), parent.map_or(0, |parent| tree[parent].depth + 1));
        let rule = symbol.nonterminal().filter(|_| !is_leaf(at)).map(|_| nodes[at].rule);
        if let Some(rule) = rule {
            pending.extend(cfg[rule].body.iter().rev().map(|&child| (child, Some(index))));
            at += 1;
        } else if symbol.nonterminal().is_some() {
            at = nodes[at].end;
        }
        if let Some(parent) = parent {
            tree[parent].children.push(index);
        }
        tree.push(TreeNode { symbol, rule, token: None, depth, children: Vec::new() });
    }
    Tree { nodes: tree }
}

/// In brackets. Long ones lose their empty subtrees and their chains of single children, unless
/// the difference lies there.
pub fn inline(cfg: &Cfg, trees: &[Derivation; 2]) -> [String; 2] {
    let lines = |empties, terse| contrast(cfg, trees, empties).map(|tree| tree.inline(cfg, terse));
    let full = lines(true, false);
    let is_long = full.iter().any(|line| line.len() > 100);
    let shorter = [(false, true), (false, false)].into_iter().filter(|_| is_long);
    let shorter =
        shorter.map(|(empties, terse)| lines(empties, terse)).find(|[one, other]| one != other);
    shorter.unwrap_or(full).map(|line| show_text(&line))
}

/// The whole trees, if each has at most `most` nodes and hiding helpers leaves them different.
pub(super) fn whole(cfg: &Cfg, trees: &[Derivation; 2], most: usize) -> Option<[Tree; 2]> {
    let trees = trees.each_ref().map(|tree| Tree::new(cfg, tree));
    let are_small = trees.iter().all(|tree| tree.nodes.len() <= most);
    (are_small && trees[0].inline(cfg, false) != trees[1].inline(cfg, false)).then_some(trees)
}

/// The whole trees where they make a good picture, and else their difference.
pub fn drawable(cfg: &Cfg, trees: &[Derivation; 2]) -> [Tree; 2] {
    whole(cfg, trees, 30).unwrap_or_else(|| contrast(cfg, trees, true))
}
