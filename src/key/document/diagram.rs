//! Drawings of LR automata in TikZ, Mermaid and Graphviz, as the lines that would say the same.

use super::block::{Block, Line, Role};
use crate::key::text::{pattern, tidy};
use crate::key::words::state_name;

/// The states and the edges of a drawing, by the names that its source gives the nodes.
#[derive(Default)]
pub struct Diagram {
    nodes: Vec<(String, Vec<Line>)>,
    /// Each with its line: from, label, to.
    edges: Vec<(usize, [String; 3])>,
}

impl Diagram {
    pub fn add_text(&mut self, node: &str, lines: impl IntoIterator<Item = Line>) {
        let lines = lines.into_iter().filter(|line| !line.text.is_empty());
        match self.nodes.iter_mut().find(|(own, _)| own == node && !node.is_empty()) {
            Some((_, all)) => all.extend(lines),
            None => self.nodes.push((node.to_owned(), lines.collect())),
        }
    }

    pub fn add_edge(&mut self, line: usize, from: &str, label: &str, to: &str) {
        self.edges.push((line, [from.to_owned(), tidy(label), to.to_owned()]));
    }

    /// The name of a node's state, if its text starts with one.
    fn title(lines: &[Line]) -> Option<String> {
        state_name(lines.first()?.text.split([':', '=']).next()?)
    }

    /// Adds the nodes that hold rules or items, and the edges between those that are states.
    pub fn push(mut self, blocks: &mut Vec<Block>) {
        self.nodes.retain(|(_, lines)| lines.iter().any(|line| line.text.contains('→')));
        let name = |node: &str| {
            let (_, lines) = self.nodes.iter().find(|(own, _)| own == node)?;
            Self::title(lines).or_else(|| state_name(node))
        };
        let end = |line: usize| Block::Line(Line { role: Role::Caption, ..Line::new(line, "") });
        for (node, lines) in &self.nodes {
            if let (None, Some(name)) =
                (Self::title(lines), name(node).filter(|_| !self.edges.is_empty()))
            {
                blocks.push(Block::Line(Line::new(lines[0].number, format!("I{name}:"))));
            }
            blocks.extend(lines.iter().cloned().map(Block::Line));
            blocks.push(end(lines[lines.len() - 1].number));
        }
        let is_state = |node: &str| self.nodes.iter().any(|(own, _)| own == node);
        for (line, [from, label, to]) in &self.edges {
            match (name(from), name(to)) {
                (Some(from), Some(to)) if !label.is_empty() => {
                    blocks.extend([
                        Block::Line(Line::new(*line, format!("goto(I{from}, {label}) = I{to}"))),
                        end(*line),
                    ]);
                }
                _ if is_state(from) && is_state(to) && !label.is_empty() => {
                    let reason = "an edge between states that have no numbers is not checked";
                    blocks.push(Block::Opaque(Line::new(*line, reason)));
                }
                (Some(_), None) if state_name(to).is_some() && !label.is_empty() => {
                    let reason = "this edge leads to a state whose items were not understood";
                    blocks.push(Block::Opaque(Line::new(*line, reason)));
                }
                _ => {}
            }
        }
    }
}

/// Reads Mermaid or Graphviz that starts on a given line, if it draws items.
pub fn read(text: &str, first: usize, blocks: &mut Vec<Block>) {
    let node = pattern!(
        r#"(\w+)\s*(?:[\[(]+"([^"]*)"[\])]+|\[[^\]"]*label\s*=\s*"([^"]*)")|^\s*(\w+)\s*:\s*(.+)$"#
    );
    let edge = pattern!(r#"^\s*(\w+)\s*-+>\s*(\w+)\s*(?::\s*(.+)|\[.*label\s*=\s*"([^"]*)".*)$"#);
    let labelled = pattern!(r#"^\s*(\w+)\s*(?:-->\s*\|"?(.+?)"?\||--\s*"?(.+?)"?\s*-->)\s*(\w+)"#);
    let mut diagram = Diagram::default();
    for (number, source) in (first..).zip(text.lines()) {
        if let Some([from, to, label]) = edge.captures(source).map(|found| found.extract().1) {
            diagram.add_edge(number, from, label, to);
            continue;
        }
        for [name, content] in node.captures_iter(source).map(|found| found.extract().1) {
            let content = html_escape::decode_html_entities(content);
            let lines = pattern!(r"<br\s*/?>|\\[nl]").split(&content);
            diagram.add_text(name, lines.map(|text| Line::new(number, tidy(text))));
        }
        let bare = pattern!(r#"[\[(]+"[^"]*"[\])]+"#).replace_all(source, "");
        if let Some([from, label, to]) = labelled.captures(&bare).map(|found| found.extract().1) {
            diagram.add_edge(number, from, label, to);
        }
    }
    let has_item = |text: &str| pattern!(r"→[^\n→]*•|→ ?\.").is_match(text);
    if diagram.nodes.iter().flat_map(|(_, lines)| lines).any(|line| has_item(&line.text)) {
        diagram.push(blocks);
    } else if pattern!(r"→[^\n→]*•").is_match(&tidy(text)) {
        blocks.push(Block::Opaque(Line::new(
            first,
            "the items inside this diagram were not understood",
        )));
    }
}
