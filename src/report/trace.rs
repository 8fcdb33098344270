//! The steps of a parse, and derivations.

use serde_json::{Value, json};

use super::grid::Grid;
use crate::grammar::{Cfg, Derivation, Order, Role, Symbol, Terminal};
use crate::parser::lr::{Compact, CompactStep, Entry};
use crate::parser::{Action, Step, TableParser};

/// The stack, the rest of the input and the action, as they are written by hand.
pub fn row(cfg: &Cfg, machine: &TableParser, tokens: &[Terminal], step: &Step) -> [String; 3] {
    let labels = step.symbols.iter().map(|&symbol| cfg.label(symbol).to_owned());
    let stack: Vec<String> = match step.states.split_first() {
        Some((first, rest)) => [first.0.to_string()]
            .into_iter()
            .chain(labels.zip(rest).flat_map(|(label, state)| [label, state.0.to_string()]))
            .collect(),
        None => ["$".to_owned()].into_iter().chain(labels).collect(),
    };
    let input =
        tokens[step.position..].iter().chain([&Terminal::END]).map(|&token| Symbol::T(token));
    let action = match (step.action, step.symbols.last()) {
        (Action::Match, Some(&top)) => format!("match {}", cfg.label(top)),
        (action, _) => machine.show_action(cfg, action),
    };
    [stack.join(" "), cfg.show_symbols(input), action]
}

pub fn grid(rows: impl IntoIterator<Item = [String; 3]>) -> Grid {
    let rows = rows.into_iter().map(Vec::from).collect();
    Grid { rows, ..Grid::new(["Stack", "Input", "Action"]) }
}

pub fn json(grid: &Grid) -> Value {
    grid.rows
        .iter()
        .map(|row| json!({ "stack": row[0], "input": row[1], "action": row[2] }))
        .collect()
}

/// The sentential forms of a derivation, without those that hold a helper nonterminal.
pub fn forms(cfg: &Cfg, derivation: &Derivation, order: Order) -> Vec<String> {
    if derivation.iter().all(|&rule| cfg[cfg[rule].head].role == Role::Written) {
        return derivation.forms(cfg, order).map(|form| cfg.show_symbols(form)).collect();
    }
    super::tree::Tree::new(cfg, derivation)
        .forms(order)
        .into_iter()
        .map(|form| cfg.show_symbols(form))
        .collect()
}

/// A step of a compacted table's parser, in which a nonterminal waits for its goto.
pub fn compact_row(
    cfg: &Cfg,
    table: &Compact,
    tokens: &[Terminal],
    step: &CompactStep<'_>,
) -> [String; 3] {
    let mut stack = Vec::new();
    for &state in step.states {
        if let Some(symbol) = table.table().automaton().entry_symbol(state) {
            stack.push(cfg.label(symbol).to_owned());
        }
        stack.push(state.0.to_string());
    }
    if let Some(symbol) = step.pending {
        stack.push(cfg.label(symbol).to_owned());
    }
    let input =
        tokens[step.position..].iter().chain([&Terminal::END]).map(|&token| Symbol::T(token));
    let action = match step.entry {
        Entry::Take(rule) => format!("L{}: {}", rule.number(), cfg.show_rule(rule)),
        Entry::Plain(Action::Shift(to)) if step.pending.is_some() => format!("goto {}", to.0),
        Entry::Plain(Action::Shift(to)) => format!("shift {}", to.0),
        Entry::Plain(Action::Apply(rule)) => format!("reduce {}", cfg.show_rule(rule)),
        Entry::Plain(Action::Accept(_)) => "accept".to_owned(),
        Entry::Plain(action) => action.to_string(),
    };
    [stack.join(" "), cfg.show_symbols(input), action]
}
