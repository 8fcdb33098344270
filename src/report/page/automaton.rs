//! An LR automaton as SVG.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::diagram::{Arrow, Diagram, Node};
use super::html::{aside, dotted, scroller, text};
use super::layout::{Pair, Route, layout};
use crate::grammar::Cfg;

/// The width of a character of the drawings' font, and the height of a line.
pub const CHARACTER: f64 = 8.5;
const LINE: f64 = 18.0;
const PADDING: f64 = 9.0;
const TITLE: f64 = 22.0;
/// Past this many arrows, each state keeps only the first that leads to it, and lists its others.
const MOST_ARROWS: usize = 30;
const MOST_LINES: usize = 10;
const MOST_CHARACTERS: usize = 64;

/// An SVG element that shrinks with the page, but only so far as its text can be read.
pub fn svg(
    class: &str,
    label: &str,
    [(left, top), (right, bottom)]: [Pair; 2],
    content: &str,
) -> String {
    let (width, height) = (right - left + 24.0, bottom - top + 24.0);
    let svg = format!(
        "<svg class=\"{class}\" role=\"img\" aria-label=\"{}\" viewBox=\"{:.0} {:.0} {width:.0} {height:.0}\" \
         style=\"width:{width:.0}px;min-width:{:.0}px\">\n{content}</svg>",
        text(label),
        left - 12.0,
        top - 12.0,
        width * 0.65,
    );
    scroller(label, &svg)
}

/// A line of at most [`MOST_CHARACTERS`], which keeps its head and what lies around its dot.
fn clipped(line: &str) -> String {
    let characters: Vec<_> = line.chars().collect();
    if characters.len() <= MOST_CHARACTERS {
        return line.to_owned();
    }
    let find = |wanted| characters.iter().position(|&c| c == wanted).unwrap_or(0);
    let head = (find('→') + 2).min(MOST_CHARACTERS * 5 / 8);
    let room = MOST_CHARACTERS - head;
    let start = find('•').saturating_sub(room / 2).clamp(head, characters.len() - room);
    let gap = |is_cut: bool| is_cut.then_some(&'…');
    let kept =
        characters[..head].iter().chain(gap(start > head)).chain(&characters[start..start + room]);
    kept.chain(gap(start + room < characters.len())).collect()
}

/// What stands in a state's box: its kernel, its closure, and the transitions that have no arrow.
struct Contents([Vec<String>; 3]);

impl Contents {
    fn new(cfg: &Cfg, diagram: &Diagram, at: usize, listed: &[Arrow]) -> Self {
        let mut moves: Vec<String> = Vec::new();
        for arrow in listed.iter().filter(|arrow| arrow.from == at) {
            let entry = format!("{} ↦ {}", cfg.label(arrow.on), diagram.nodes[arrow.to].state.0);
            match moves.last_mut().filter(|line| line.width() + entry.width() < 24) {
                Some(line) => *line += &format!(",  {entry}"),
                None => moves.push(entry),
            }
        }
        let node = &diagram.nodes[at];
        Self([&node.kernel, &node.closure, &moves].map(|lines| {
            let kept = if lines.len() > MOST_LINES { MOST_LINES - 1 } else { lines.len() };
            let more = (kept < lines.len()).then(|| format!("… {} more", lines.len() - kept));
            lines[..kept].iter().map(|line| clipped(line)).chain(more).collect()
        }))
    }

    fn size(&self, node: &Node) -> Pair {
        let lines = self.0.iter().flatten();
        let title = if tag(node).is_empty() { 5 } else { 14 };
        let width = lines.map(|line| line.width()).fold(title, usize::max) as f64 * CHARACTER;
        (width + 2.0 * PADDING, TITLE + self.0.iter().map(|part| height(part)).sum::<f64>())
    }
}

fn height(lines: &[String]) -> f64 {
    if lines.is_empty() { 0.0 } else { lines.len() as f64 * LINE + 8.0 }
}

fn tag(node: &Node) -> &'static str {
    match (node.has_conflict, node.accepts) {
        (true, _) => "conflict",
        (_, true) => "accept",
        _ => "",
    }
}

pub fn automaton(cfg: &Cfg, diagram: &Diagram, label: &str) -> String {
    let mut entered = vec![false; diagram.nodes.len()];
    let (drawn, listed): (Vec<Arrow>, Vec<Arrow>) = diagram.arrows.iter().partition(|arrow| {
        if diagram.arrows.len() > MOST_ARROWS {
            return arrow.from < arrow.to && !std::mem::replace(&mut entered[arrow.to], true);
        }
        // A loop has no room for a long label.
        arrow.from != arrow.to || cfg.label(arrow.on).width() <= 3
    });
    let contents: Vec<_> =
        (0..diagram.nodes.len()).map(|at| Contents::new(cfg, diagram, at, &listed)).collect();
    let sizes: Vec<_> =
        contents.iter().zip(&diagram.nodes).map(|(contents, node)| contents.size(node)).collect();
    let name = |arrow: &Arrow| clipped(cfg.label(arrow.on));
    let label_size = |arrow: &Arrow| (name(arrow).width() as f64 * CHARACTER + 8.0, LINE);
    let arrows: Vec<_> =
        drawn.iter().map(|arrow| (arrow.from, arrow.to, label_size(arrow))).collect();
    let Some(layout) = layout(&sizes, &arrows) else {
        return aside("These states could not be laid out. `table --format dot` exports them.");
    };
    let mut lines = String::new();
    let mut labels = String::new();
    let mut boxes = String::new();
    for (arrow, route) in drawn.iter().zip(&layout.routes) {
        let [from, to] = [arrow.from, arrow.to].map(|at| diagram.nodes[at].state.0);
        _ = writeln!(
            lines,
            "<path class=\"arrow\" data-arrow=\"{from}-{to}\" d=\"{}\"/>",
            path(route)
        );
        let ((x, y), (width, height)) = (route.label, label_size(arrow));
        _ = writeln!(
            labels,
            "<g class=\"label{}\" transform=\"translate({x:.0} {y:.0})\"><rect x=\"{:.0}\" y=\"{:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" rx=\"4\"/><text y=\"5\">{}</text></g>",
            if arrow.on.terminal().is_some() { " token" } else { "" },
            -width / 2.0,
            -height / 2.0,
            text(&name(arrow)),
        );
    }
    for (at, node) in diagram.nodes.iter().enumerate() {
        boxes += &state(node, &contents[at], layout.centres[at], sizes[at]);
    }
    svg("automaton", label, layout.bounds, &(lines + &boxes + &labels))
}

/// A line through the points, with its corners rounded.
fn path(route: &Route) -> String {
    let near = |(x, y): Pair, (to_x, to_y): Pair| {
        let part = (7.0 / ((to_x - x).abs() + (to_y - y).abs()).max(1.0)).min(0.5);
        format!("{:.1} {:.1}", x + (to_x - x) * part, y + (to_y - y) * part)
    };
    let corner = |points: &[Pair]| {
        let (x, y) = points[1];
        format!("L{}Q{x:.1} {y:.1} {}", near(points[1], points[0]), near(points[1], points[2]))
    };
    let [first, .., last] = route.points[..] else { return String::new() };
    let corners: String = route.points.windows(3).map(corner).collect();
    format!("M{:.1} {:.1}{corners}L{:.1} {:.1}", first.0, first.1, last.0, last.1)
}

fn state(node: &Node, contents: &Contents, (x, y): Pair, (width, total): Pair) -> String {
    let (number, tag) = (node.state.0, tag(node));
    let mut out = format!(
        "<g class=\"state {tag}\" data-state=\"{number}\" transform=\"translate({:.1} {:.1})\">\
         <rect class=\"head\" width=\"{width}\" height=\"{total}\" rx=\"5\"/>\
         <text class=\"number\" x=\"{PADDING}\" y=\"16\">{number}</text>\
         <text class=\"tag\" x=\"{}\" y=\"15\">{tag}</text>",
        x - width / 2.0,
        y - total / 2.0,
        width - PADDING,
    );
    let mut top = TITLE;
    for (class, lines) in ["kernel", "closure", "moves"]
        .iter()
        .zip(&contents.0)
        .filter(|(_, lines)| !lines.is_empty())
    {
        _ = write!(
            out,
            "<rect class=\"{class}\" x=\"1\" y=\"{top}\" width=\"{}\" height=\"{}\"/>",
            width - 2.0,
            height(lines) - 1.0
        );
        for (at, line) in lines.iter().enumerate() {
            let y = top + (at + 1) as f64 * LINE - 1.0;
            _ = write!(
                out,
                "<text class=\"{class}\" x=\"{PADDING}\" y=\"{y}\">{}</text>",
                dotted("tspan", line)
            );
        }
        top += height(lines);
    }
    format!("{out}<rect class=\"frame\" width=\"{width}\" height=\"{total}\" rx=\"5\"/></g>\n")
}
