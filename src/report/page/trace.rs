//! The steps of a parse. Each is a row of a table, which holds all that the script lights up.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::html::{aside, scroller, text};
use super::table::column_key;
use super::tree;
use crate::base::wording::{count, thousands};
use crate::grammar::{Cfg, Derivation, Nonterminal, Role, Symbol, Terminal};
use crate::parser::{Action, Cell, Kind, Step, TableParser, Verdict};
use crate::report::sentence::show_text;
use crate::report::tree::Tree;

/// Of the stack and of the rest of the input, at each step.
const MOST_SYMBOLS: usize = 20;

/// An input with its parse.
pub struct Input {
    pub text: String,
    pub tokens: Vec<Terminal>,
    /// The text of each token, where it was given.
    pub texts: Vec<String>,
    pub run: Run,
}

/// What the parser does with an input.
pub struct Run {
    /// The first of them.
    pub steps: Vec<Step>,
    pub verdict: Verdict,
    pub derivation: Option<Derivation>,
    /// Whether the parser rejects a sentence.
    pub is_lost: bool,
}

pub struct Trace<'a> {
    cfg: &'a Cfg,
    machine: &'a TableParser,
    pub input: &'a Input,
}

impl<'a> Trace<'a> {
    pub fn new(cfg: &'a Cfg, machine: &'a TableParser, input: &'a Input) -> Self {
        Self { cfg, machine, input }
    }

    /// The row and column of the goto that follows a reduction.
    pub fn goto(&self, step: &Step) -> Option<(u32, Symbol)> {
        let Action::Apply(rule) = step.action else { return None };
        let below = step.states.iter().rev().nth(self.cfg[rule].body.len())?;
        Some((below.0, Symbol::N(self.cfg[rule].head)))
    }

    pub fn html(&self) -> String {
        let rows: String =
            self.input.run.steps.iter().enumerate().map(|(at, step)| self.row(at, step)).collect();
        let head = ["step", "stack", "input", "action"]
            .map(|name| format!("<th scope=\"col\">{name}</th>"))
            .concat();
        let mut steps = scroller(
            "Steps",
            &format!(
                "<table class=\"list steps\"><thead><tr>{head}</tr></thead><tbody>\n{rows}</tbody></table>"
            ),
        );
        if !matches!(
            self.input.run.steps.last().map(|step| step.action),
            Some(Action::Accept(_) | Action::Error)
        ) {
            steps += &aside(&format!(
                "Only the first {} are shown.",
                count(self.input.run.steps.len(), "step")
            ));
        }
        let drawing = self.input.run.derivation.as_ref().map_or(String::new(), |derivation| {
            let tree = Tree::new(self.cfg, derivation);
            tree::tree(self.cfg, &tree, "The parse tree", &self.input.texts, &self.makers(&tree))
        });
        format!(
            "<div class=\"trace\"><h3><code>{}</code> {}</h3>\n<div class=\"columns\"><div>{steps}</div>{drawing}</div></div>\n",
            text(&show_text(&self.input.text)),
            text(&self.outcome()),
        )
    }

    fn outcome(&self) -> String {
        let place = |at: usize| match self.input.tokens.get(at) {
            Some(&token) => format!("token {} ({})", thousands(at + 1), self.cfg[token].label),
            None => "the end".to_owned(),
        };
        let lost = if self.input.run.is_lost { ", although it is a sentence" } else { "" };
        match self.input.run.verdict {
            Verdict::Accept => "is accepted".to_owned(),
            Verdict::Reject(at) => format!("is rejected at {}{lost}", place(at)),
            Verdict::Loop(at) => format!("makes the parser loop at {}{lost}", place(at)),
        }
    }

    /// For each node, the step that makes it.
    fn makers(&self, tree: &Tree) -> Vec<usize> {
        let mut inner: Vec<_> =
            (0..tree.nodes.len()).filter(|&at| tree.nodes[at].rule.is_some()).collect();
        if self.machine.kind() != Kind::Ll1 {
            let mut ends: Vec<_> = (0..tree.nodes.len()).collect();
            for (at, node) in tree.nodes.iter().enumerate().rev() {
                ends[at] = node.children.last().map_or(at, |&last| ends[last]);
            }
            inner.sort_by_key(|&at| (ends[at], std::cmp::Reverse(at)));
        }
        let mut makers = vec![self.input.run.steps.len(); tree.nodes.len()];
        let mut inner = inner.into_iter();
        let leaves: FxHashMap<_, _> = tree
            .nodes
            .iter()
            .zip(0usize..)
            .filter_map(|(node, at)| Some((node.token?, at)))
            .collect();
        let is_shown =
            |head: Nonterminal| self.cfg[head].role == Role::Written || head == self.cfg.start();
        for (at, step) in self.input.run.steps.iter().enumerate() {
            let made = match step.action {
                Action::Apply(rule) | Action::Accept(Some(rule))
                    if is_shown(self.cfg[rule].head) =>
                {
                    inner.next()
                }
                Action::Shift(_) | Action::Match => leaves.get(&step.position).copied(),
                _ => None,
            };
            if let Some(node) = made {
                makers[node] = at;
            }
        }
        makers
    }

    fn row(&self, at: usize, step: &Step) -> String {
        let mut out = "<tr".to_owned();
        let cell = step.cell.map(|Cell { row, lookahead }| (row, Symbol::T(lookahead)));
        for (name, cell) in [("cell", cell), ("goto", self.goto(step))] {
            if let Some((row, column)) = cell {
                _ = write!(out, " data-{name}=\"{row} {}\"", column_key(column))
            }
        }
        let states = step.states[step.states.len().saturating_sub(2 * MOST_SYMBOLS)..].iter();
        let states: Vec<_> = states.map(|state| state.0.to_string()).collect();
        let input = self.input.tokens[step.position..].iter().chain([&Terminal::END]);
        let mut tokens: String = input
            .clone()
            .take(MOST_SYMBOLS)
            .map(|&token| format!("<span class=\"token\">{}</span> ", text(&self.cfg[token].label)))
            .collect();
        if self.input.tokens.len() - step.position >= MOST_SYMBOLS {
            tokens.push('…');
        }
        format!(
            "{out} data-states=\"{}\"><th scope=\"row\">{}</th><td>{}</td><td>{tokens}</td><td>{}</td></tr>\n",
            states.join(" "),
            at + 1,
            self.stack(step),
            text(&self.action(step)),
        )
    }

    /// Each symbol with its state, and with the class `handle` those that the step takes off.
    fn stack(&self, step: &Step) -> String {
        let taken = match (step.action, self.machine) {
            (Action::Apply(rule), TableParser::Lr(..)) => self.cfg[rule].body.len(),
            (Action::Apply(_) | Action::Match, _) => 1,
            _ => 0,
        };
        let hidden = step.symbols.len().saturating_sub(MOST_SYMBOLS);
        let state = |at: usize| {
            step.states.get(at).map_or(String::new(), |state| format!("<sub>{}</sub>", state.0))
        };
        let mut out =
            if hidden > 0 { "… ".to_owned() } else { format!("<span>${}</span> ", state(0)) };
        for (at, &symbol) in step.symbols.iter().enumerate().skip(hidden) {
            let token = if symbol.terminal().is_some() { "token" } else { "" };
            let handle = if at + taken >= step.symbols.len() { " handle" } else { "" };
            _ = write!(
                out,
                "<span class=\"{token}{handle}\">{}{}</span> ",
                text(self.cfg.label(symbol)),
                state(at + 1)
            );
        }
        out
    }

    fn action(&self, step: &Step) -> String {
        let action = match (step.action, step.symbols.last()) {
            (Action::Match, Some(&top)) => format!("match {}", self.cfg.label(top)),
            (action, _) => self.machine.show_action(self.cfg, action),
        };
        match step.cell {
            Some(cell) if self.machine.is_conflict(cell) => action + " (a conflict)",
            Some(cell) if self.machine.rivals(cell).is_some() => action + " (by precedence)",
            _ => action,
        }
    }
}
