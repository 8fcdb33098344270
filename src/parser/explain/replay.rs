//! Holds what a search found to the table, by taking the steps that a tree calls for.

use crate::grammar::{Cfg, Derivation, Event, Symbol, Terminal};
use crate::parser::action::{Action, Cell};
use crate::parser::lr::State;
use crate::parser::table_parser::TableParser;

/// Input after which a parser stands at a conflict, with the cell's lookahead next.
#[derive(Clone, Debug)]
pub struct Input {
    pub tokens: Vec<Terminal>,
    /// No shorter input leaves the same actions open.
    pub shortest: bool,
    /// The resolved parser gets here. Otherwise it takes another turn in an earlier cell.
    pub as_resolved: bool,
}

/// A sentence whose tree takes one action of a conflict.
#[derive(Clone, Debug)]
pub struct Example {
    pub tokens: Vec<Terminal>,
    /// The tokens before the conflict.
    pub position: usize,
    pub tree: Derivation,
}

/// A sentence with two trees.
#[derive(Clone, Debug)]
pub struct Ambiguous {
    pub tokens: Vec<Terminal>,
    pub trees: [Derivation; 2],
}

/// Where the parses of two trees part.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    pub cell: Cell,
    pub position: usize,
    pub actions: [Action; 2],
}

/// The cells that a parser consults to build a tree, each with the tokens read and the action.
fn steps(cfg: &Cfg, machine: &TableParser, tree: &Derivation) -> Vec<(Cell, usize, Action)> {
    let (tokens, mut position) = (tree.tokens(cfg), 0);
    let (mut stack, mut steps) = (vec![State(0)], Vec::new());
    let cell = |row, at| Cell { row, lookahead: *tokens.get(at).unwrap_or(&Terminal::END) };
    tree.walk(cfg, |event| {
        let top = stack[stack.len() - 1];
        match (machine, event) {
            (TableParser::Ll(_), Event::Enter(rule)) => {
                steps.push((cell(cfg[rule].head.0, position), position, Action::Apply(rule)));
            }
            (TableParser::Lr(_, table), Event::Leaf(token)) => {
                let to = table.automaton().goto(top, Symbol::T(token)).unwrap_or_default();
                steps.push((cell(top.0, position), position, Action::Shift(to)));
                stack.push(to);
            }
            (TableParser::Lr(_, table), Event::Leave(rule)) => {
                let head = cfg[rule].head;
                let accepts = cfg.is_augmented() && head == cfg.start();
                let action = if accepts { Action::Accept(Some(rule)) } else { Action::Apply(rule) };
                steps.push((cell(top.0, position), position, action));
                stack.truncate(stack.len() - cfg[rule].body.len());
                let to = table.automaton().goto(stack[stack.len() - 1], Symbol::N(head));
                stack.push(to.unwrap_or_default());
            }
            _ => {}
        }
        position += usize::from(matches!(event, Event::Leaf(token) if token != Terminal::END));
    });
    if let (TableParser::Lr(..), false, Some(top)) = (machine, cfg.is_augmented(), stack.last()) {
        steps.push((cell(top.0, position), position, Action::Accept(None)));
    }
    steps
}

impl Example {
    /// `None` unless the tree is whole and takes this step.
    pub(super) fn checked(
        cfg: &Cfg,
        machine: &TableParser,
        tree: Derivation,
        step: (Cell, usize, Action),
    ) -> Option<Self> {
        let tokens = tree.tokens(cfg);
        let holds = tree.derives(cfg, &tokens) && steps(cfg, machine, &tree).contains(&step);
        holds.then_some(Self { tokens, position: step.1, tree })
    }
}

impl Input {
    pub(super) fn new(
        machine: &TableParser,
        tokens: &[Terminal],
        cell: Cell,
        shortest: bool,
    ) -> Self {
        let next = Some(cell.lookahead).filter(|&next| next != Terminal::END);
        let (_, path) = machine.path(&[tokens, next.as_slice()].concat());
        Self {
            tokens: tokens.to_vec(),
            shortest,
            as_resolved: path.contains(&(cell, tokens.len())),
        }
    }
}

impl Ambiguous {
    /// `None` unless these are two different trees of one sentence.
    pub(super) fn checked(cfg: &Cfg, trees: [Derivation; 2]) -> Option<Self> {
        let tokens = trees[0].tokens(cfg);
        let holds = trees[0] != trees[1] && trees.iter().all(|tree| tree.derives(cfg, &tokens));
        holds.then_some(Self { tokens, trees })
    }

    /// The states that an LR parser passes through on its way through both trees.
    pub(super) fn states(&self, cfg: &Cfg, machine: &TableParser) -> Vec<State> {
        let steps = self.trees.iter().flat_map(|tree| steps(cfg, machine, tree));
        steps.map(|(cell, ..)| State(cell.row)).collect()
    }

    pub fn fork(&self, cfg: &Cfg, machine: &TableParser) -> Option<Fork> {
        let [first, second] = self.trees.each_ref().map(|tree| steps(cfg, machine, tree));
        let ((cell, position, one), (_, _, other)) =
            first.into_iter().zip(second).find(|(one, other)| one != other)?;
        Some(Fork { cell, position, actions: [one, other] })
    }
}
