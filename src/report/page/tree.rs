//! A parse tree as SVG.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::automaton::{CHARACTER, svg};
use super::html::{aside, text};
use crate::base::wording::{printable, thousands};
use crate::grammar::{Cfg, Symbol};
use crate::report::tree::{Tree, TreeNode};

const MOST_NODES: usize = 800;
const LEVEL: f64 = 44.0;
const GAP: f64 = 10.0;

/// `texts` gives each token's text, and `steps` the step of a trace that makes each node.
pub fn tree(cfg: &Cfg, tree: &Tree, label: &str, texts: &[String], steps: &[usize]) -> String {
    let nodes = &tree.nodes;
    if nodes.len() > MOST_NODES {
        return aside(&format!("A tree of {} nodes is too large to draw.", thousands(nodes.len())));
    }
    // What hangs below a node without children: its text, or the ε of an empty rule.
    let below = |node: &TreeNode| match (node.symbol, node.token.and_then(|token| texts.get(token)))
    {
        (Symbol::T(token), Some(text)) if printable(text) != cfg[token].name => {
            Some(printable(text).chars().take(24).collect())
        }
        _ => (node.rule.is_some() && node.children.is_empty()).then(|| "ε".to_owned()),
    };
    let pill = |text: &str| (text.width() as f64 * CHARACTER + 12.0).max(26.0);
    let own = |node: &TreeNode| {
        pill(cfg.label(node.symbol)).max(below(node).map_or(0.0, |text| pill(&text))) + GAP
    };
    let (centres, width) = place(nodes, own);
    let mut lines = String::new();
    let mut labels = String::new();
    let mut bottom = 0f64;
    for (at, node) in nodes.iter().enumerate() {
        let x = centres[at];
        let y = node.depth as f64 * LEVEL;
        let name = cfg.label(node.symbol);
        let step = steps.get(at).map_or(String::new(), |step| format!(" data-step=\"{step}\""));
        let branch = |&child: &usize| {
            format!("M{x:.0} {:.0}L{:.0} {:.0}", y + 11.0, centres[child], y + LEVEL - 11.0)
        };
        if !node.children.is_empty() {
            _ = writeln!(
                lines,
                "<path{step} d=\"{}\"/>",
                node.children.iter().map(branch).collect::<String>()
            );
        }
        let under = below(node).map_or(String::new(), |under| {
            format!("<text class=\"under\" y=\"27\">{}</text>", text(&under))
        });
        bottom = bottom.max(y + if under.is_empty() { 11.0 } else { 29.0 });
        _ = writeln!(
            labels,
            "<g class=\"node{}\"{step} transform=\"translate({x:.0} {y:.0})\"><rect x=\"{:.0}\" y=\"-11\" width=\"{:.0}\" height=\"22\" rx=\"{}\"/><text y=\"5\">{}</text>{under}</g>",
            if node.symbol.terminal().is_some() { " token" } else { "" },
            -pill(name) / 2.0,
            pill(name),
            if node.symbol.terminal().is_some() { 3 } else { 11 },
            text(name),
        );
    }
    svg("tree", label, [(0.0, -11.0), (width, bottom)], &(lines + &labels))
}

/// The centre of each node, and the whole width. Each subtree has a column of its own.
fn place(nodes: &[TreeNode], own: impl Fn(&TreeNode) -> f64) -> (Vec<f64>, f64) {
    let (mut widths, mut lefts) = (vec![0.0; nodes.len()], vec![0.0; nodes.len()]);
    let inner = |widths: &[f64], node: &TreeNode| {
        node.children.iter().map(|&child| widths[child]).sum::<f64>()
    };
    for (at, node) in nodes.iter().enumerate().rev() {
        widths[at] = own(node).max(inner(&widths, node));
    }
    for (at, node) in nodes.iter().enumerate() {
        let mut left = lefts[at] + (widths[at] - inner(&widths, node)) / 2.0;
        for &child in &node.children {
            lefts[child] = left;
            left += widths[child];
        }
    }
    let mut centres = vec![0.0; nodes.len()];
    for (at, node) in nodes.iter().enumerate().rev() {
        let (children, half) = (&node.children, own(node) / 2.0);
        let middle = match children.len() {
            0 => lefts[at] + widths[at] / 2.0,
            count => (centres[children[(count - 1) / 2]] + centres[children[count / 2]]) / 2.0,
        };
        centres[at] = middle.max(lefts[at] + half).min(lefts[at] + widths[at] - half);
    }
    (centres, widths.first().copied().unwrap_or(0.0))
}
