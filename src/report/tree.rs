//! Parse trees in the author's own nonterminals.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::base::wording::printable;
use crate::grammar::{Cfg, Derivation, Event, Order, Role, RuleId, Symbol, Terminal};

/// Past this depth, lines are indented no further and give their depth as a number.
const MOST_INDENT: usize = 40;

pub struct TreeNode {
    pub symbol: Symbol,
    /// The rule of an inner node.
    pub rule: Option<RuleId>,
    /// The index of a leaf's token.
    pub token: Option<usize>,
    pub depth: usize,
    pub children: Vec<usize>,
}

/// The nodes in preorder. A helper nonterminal's children stand in its place.
pub struct Tree {
    pub nodes: Vec<TreeNode>,
}

impl Tree {
    pub fn new(cfg: &Cfg, derivation: &Derivation) -> Self {
        let mut nodes = Vec::<TreeNode>::new();
        let mut open = Vec::<usize>::new();
        let mut position = 0;
        let shown = |rule: RuleId| {
            cfg[cfg[rule].head].role == Role::Written || cfg[rule].head == cfg.start()
        };
        derivation.walk(cfg, |event| {
            let (symbol, rule, token) = match event {
                Event::Enter(rule) if shown(rule) => (Symbol::N(cfg[rule].head), Some(rule), None),
                Event::Leaf(token) => {
                    (Symbol::T(token), None, (token != Terminal::END).then_some(position))
                }
                Event::Leave(rule) if shown(rule) => return open.truncate(open.len() - 1),
                _ => return,
            };
            position += usize::from(token.is_some());
            let index = nodes.len();
            if let Some(&parent) = open.last() {
                nodes[parent].children.push(index);
            }
            nodes.push(TreeNode { symbol, rule, token, depth: open.len(), children: Vec::new() });
            open.extend(rule.map(|_| index));
        });
        Self { nodes }
    }

    /// One node a line. `texts` gives each token's text, to show where it differs from the name.
    pub fn outline(&self, cfg: &Cfg, texts: &[&str]) -> String {
        let (mut out, mut remaining) = (String::new(), Vec::<usize>::new());
        for node in &self.nodes {
            remaining.truncate(node.depth);
            if let Some(siblings) = remaining.last_mut() {
                *siblings -= 1;
            }
            for (level, &siblings) in remaining.iter().enumerate().take(MOST_INDENT) {
                out.push_str(match (level + 1 == node.depth, siblings > 0) {
                    (true, true) => "├─ ",
                    (true, false) => "└─ ",
                    (false, true) => "│  ",
                    (false, false) => "   ",
                });
            }
            if node.depth > MOST_INDENT {
                _ = write!(out, "[{}] ", node.depth);
            }
            out.push_str(cfg.label(node.symbol));
            match (node.symbol, node.token.and_then(|token| texts.get(token))) {
                (Symbol::T(token), Some(text)) if printable(text) != cfg[token].name => {
                    _ = write!(out, " {text:?}")
                }
                (Symbol::N(_), _) if node.children.is_empty() => out.push_str(" → ε"),
                _ => {}
            }
            out.push('\n');
            remaining.push(node.children.len());
        }
        out
    }

    /// `[E [E id] + [T id]]`. With `terse`, a node with one child gives way to it.
    pub fn inline(&self, cfg: &Cfg, terse: bool) -> String {
        let (mut out, mut open) = (String::new(), Vec::<usize>::new());
        for node in &self.nodes {
            while open.pop_if(|&mut depth| depth >= node.depth).is_some() {
                out.push(']');
            }
            if !(terse && node.children.len() == 1) {
                let space = if out.is_empty() { "" } else { " " };
                let bracket = node.rule.map_or("", |_| "[");
                _ = write!(out, "{space}{bracket}{}", cfg.label(node.symbol));
                open.extend(node.rule.map(|_| node.depth));
            }
        }
        out + &"]".repeat(open.len())
    }

    /// A flat list in preorder, so that no reader of it has to recurse.
    pub fn json(&self, cfg: &Cfg, texts: &[&str]) -> Value {
        let node = |node: &TreeNode| match node.symbol {
            Symbol::N(head) => {
                json!({ "symbol": cfg[head].name, "rule": node.rule.map(RuleId::number), "children": node.children })
            }
            Symbol::T(token) => {
                json!({ "symbol": cfg[token].name, "text": node.token.and_then(|token| texts.get(token)) })
            }
        };
        self.nodes.iter().map(node).collect()
    }

    /// The sentential forms from the root to the leaves.
    pub fn forms(&self, order: Order) -> Vec<Vec<Symbol>> {
        let step = |form: &Vec<usize>| {
            let mut inner = (0..form.len()).filter(|&at| self.nodes[form[at]].rule.is_some());
            let at = if order == Order::Leftmost { inner.next() } else { inner.next_back() }?;
            Some([&form[..at], &self.nodes[form[at]].children, &form[at + 1..]].concat())
        };
        std::iter::successors(Some(vec![0]), step)
            .map(|form| form.iter().map(|&node| self.nodes[node].symbol).collect())
            .collect()
    }
}
