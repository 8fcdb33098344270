//! A parse tree that can be climbed from its leaves.

use std::ops::Range;

use crate::base::id::IdVec;
use crate::grammar::{Cfg, Derivation, Event, Nonterminal, RuleId, Symbol};

/// The place of a child: the index of its parent, and its position in the parent's rule.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    parent: u32,
    pub position: u32,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub rule: RuleId,
    pub head: Nonterminal,
    pub tokens: Range<usize>,
    pub above: Option<Link>,
    /// Of this node and those above it, how many a token of their own closes: its depth in brackets.
    pub nesting: u32,
    /// Of the same nodes, how many have its head.
    pub recursion: u32,
}

#[derive(Clone, Debug)]
pub struct Tree {
    /// In preorder.
    pub nodes: Vec<Node>,
    leaves: Vec<Link>,
    /// For each token, how many nodes have started once it is reached.
    started: Vec<u32>,
}

impl Tree {
    pub fn new(language: &Cfg, derivation: &Derivation) -> Self {
        let nodes = Vec::with_capacity(derivation.len());
        let mut tree = Self { nodes, leaves: Vec::new(), started: Vec::new() };
        let mut open: Vec<Link> = Vec::new();
        let mut open_by_head = IdVec::filled(0, language.nonterminal_count());
        derivation.walk(language, |event| {
            let (above, done) = (open.last().copied(), tree.leaves.len());
            match event {
                Event::Enter(rule) => {
                    open.push(Link { parent: tree.nodes.len() as u32, position: 0 });
                    let head = language[rule].head;
                    let is_closed = matches!(language[rule].body[..], [_, .., Symbol::T(_)]);
                    let nesting =
                        above.map_or(0, |link| tree.parent(link).nesting) + u32::from(is_closed);
                    open_by_head[head] += 1;
                    let recursion = open_by_head[head];
                    tree.nodes.push(Node {
                        rule,
                        head,
                        tokens: done..done,
                        above,
                        nesting,
                        recursion,
                    });
                    return;
                }
                Event::Leaf(_) => {
                    tree.leaves.extend(above);
                    tree.started.push(tree.nodes.len() as u32);
                }
                Event::Leave(_) => {
                    if let Some(own) = open.pop() {
                        let node = &mut tree.nodes[own.parent as usize];
                        node.tokens.end = done;
                        open_by_head[node.head] -= 1;
                    }
                }
            }
            if let Some(next) = open.last_mut() {
                next.position += 1;
            }
        });
        tree
    }

    pub fn parent(&self, link: Link) -> &Node {
        &self.nodes[link.parent as usize]
    }

    /// The nodes above a token, the nearest first, each with the position that leads to the token.
    pub fn above(&self, token: usize) -> impl Iterator<Item = (&Node, u32)> {
        let links =
            std::iter::successors(self.leaves.get(token).copied(), |&link| self.parent(link).above);
        links.map(|link| (self.parent(link), link.position))
    }

    /// The nodes that start at a token, the empty ones before it among them.
    pub fn starting_at(&self, token: usize) -> &[Node] {
        let started = |token: usize| {
            self.started.get(token).map_or(self.nodes.len(), |&count| count as usize)
        };
        &self.nodes[token.checked_sub(1).map_or(0, started)..started(token)]
    }

    /// The nodes whose last token is the one before this.
    pub fn ending_before(&self, token: usize) -> impl Iterator<Item = &Node> {
        let above = self.above(token.wrapping_sub(1)).map(|(node, _)| node);
        above.take_while(move |node| node.tokens.end == token)
    }
}
