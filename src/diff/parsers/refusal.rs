//! Why a resolved parser rejects a sentence of its own grammar.

use crate::diff::resolved;
use crate::grammar::{Cfg, RuleId, Terminal};
use crate::parser::{Action, Cell, TableParser};

/// The contested cells that a run consults, each with the number of tokens read by then.
pub fn contests(machine: &TableParser, tokens: &[Terminal]) -> Vec<(Cell, usize)> {
    let mut cells = machine.path(tokens).1;
    cells.retain(|&(cell, _)| machine.rivals(cell).is_some());
    cells
}

/// The rules that compete in the last contested cell, and what happens there.
pub fn explain(cfg: &Cfg, machine: &TableParser, tokens: &[Terminal]) -> (Vec<RuleId>, String) {
    let Some(&(cell, position)) = contests(machine, tokens).last() else {
        return (Vec::new(), "it runs into an error".to_owned());
    };
    let reduced = |action| if let Action::Apply(rule) = action { Some(rule) } else { None };
    let rules = machine.rivals(cell).unwrap_or_default().into_iter().filter_map(reduced).collect();
    if resolved::splits(cfg, machine) && !resolved::is_forbidden(machine, tokens) {
        let why = "it has no parse or several, and no `%dprec` or `%merge` picks one";
        return (rules, why.to_owned());
    }
    let choice = match machine.chosen(cell) {
        Action::Error => "%nonassoc makes that an error".to_owned(),
        action if machine.is_conflict(cell) => {
            format!("a conflict is settled as {}", machine.show_action(cfg, action))
        }
        action => format!("precedence chooses {}", machine.show_action(cfg, action)),
    };
    let place = machine.show_cell(cfg, cell);
    (rules, format!("after token {position} it is in {place}, where {choice}"))
}
