//! Parse tables.

use serde_json::{Map, Value, json};

use super::grid::Grid;
use crate::base::words::count;
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal};
use crate::parser::{Action, Kind, ll, lr};

/// `s4`, `r2`, `acc`.
pub fn show_action(action: Action) -> String {
    match action {
        Action::Shift(to) => format!("s{}", to.0),
        Action::Apply(rule) => format!("r{}", rule.number()),
        Action::Accept(_) => "acc".to_owned(),
        Action::Match | Action::Error => String::new(),
    }
}

/// The nonterminals that have a goto column: a written augmentation's head has none.
pub fn goto_columns(cfg: &Cfg) -> impl Iterator<Item = Nonterminal> + Clone + '_ {
    cfg.nonterminals().filter(|&symbol| !(cfg.is_augmented() && symbol == cfg.start()))
}

/// A terminal's key in a row of JSON. An ordinary `$` keeps its quotes, and so does a literal
/// with the name of another token.
fn keys(cfg: &Cfg) -> Vec<(Terminal, &str)> {
    let mut seen = rustc_hash::FxHashMap::<&str, usize>::default();
    cfg.columns().for_each(|token| *seen.entry(&cfg[token].name).or_default() += 1);
    cfg.columns()
        .map(|token| {
            (
                token,
                if seen[cfg[token].name.as_str()] > 1 {
                    &*cfg[token].label
                } else {
                    &*cfg[token].name
                },
            )
        })
        .collect()
}

pub fn lr_grid(cfg: &Cfg, table: &lr::Table) -> Grid {
    let symbols = cfg.columns().map(Symbol::T).chain(goto_columns(cfg).map(Symbol::N));
    let row = |state: lr::State| {
        let cell = |symbol| match symbol {
            Symbol::T(token) => table
                .actions(state, token)
                .into_iter()
                .map(show_action)
                .collect::<Vec<_>>()
                .join("/"),
            Symbol::N(_) => {
                table.automaton().goto(state, symbol).map_or(String::new(), |to| to.0.to_string())
            }
        };
        [state.0.to_string()].into_iter().chain(symbols.clone().map(cell)).collect()
    };
    let header = ["State"].into_iter().chain(symbols.clone().map(|symbol| cfg.label(symbol)));
    Grid { rows: table.automaton().states().map(row).collect(), ..Grid::new(header) }
}

pub fn ll_grid(cfg: &Cfg, table: &ll::Table) -> Grid {
    let row = |head: Nonterminal| {
        let cell = |token| {
            table
                .rules(head, token)
                .into_iter()
                .map(|rule| cfg.show_rule(rule))
                .collect::<Vec<_>>()
                .join(" / ")
        };
        [cfg[head].label.clone()].into_iter().chain(cfg.columns().map(cell)).collect()
    };
    let header = [""].into_iter().chain(cfg.columns().map(|token| cfg[token].label.as_str()));
    Grid { rows: cfg.nonterminals().map(row).collect(), ..Grid::new(header) }
}

/// `2 shift/reduce conflicts, 1 reduce/reduce conflict`.
pub fn lr_conflicts(table: &lr::Table) -> String {
    let settled = table.contests().values().filter(|contest| !contest.is_conflict()).count();
    let kinds = [
        (table.shift_reduce(), "shift/reduce conflict"),
        (table.reduce_reduce(), "reduce/reduce conflict"),
    ];
    let found: Vec<_> = kinds
        .into_iter()
        .filter(|&(number, _)| number > 0)
        .map(|(number, kind)| count(number, kind))
        .collect();
    let found = if found.is_empty() { "no conflicts".to_owned() } else { found.join(", ") };
    if settled == 0 {
        found
    } else {
        format!("{found} ({} settled by precedence)", count(settled, "cell"))
    }
}

pub fn lr_summary(cfg: &Cfg, table: &lr::Table) -> String {
    let (rules, states) =
        (count(cfg.rule_count(), "rule"), count(table.automaton().state_count(), "state"));
    format!("{}: {rules}, {states}, {}", table.kind(), lr_conflicts(table))
}

pub fn ll_summary(cfg: &Cfg, table: &ll::Table) -> String {
    let conflicts = if table.conflicts().is_empty() {
        "no conflicts".to_owned()
    } else {
        count(table.conflicts().len(), "conflict")
    };
    format!("{}: {}, {conflicts}", Kind::Ll1, count(cfg.rule_count(), "rule"))
}

pub fn lr_summary_json(cfg: &Cfg, table: &lr::Table) -> Value {
    json!({
        "kind": table.kind().key(),
        "rules": cfg.rule_count(),
        "states": table.automaton().state_count(),
        "shift_reduce": table.shift_reduce(),
        "reduce_reduce": table.reduce_reduce(),
        "conflicts": table.shift_reduce() + table.reduce_reduce(),
    })
}

pub fn ll_summary_json(cfg: &Cfg, table: &ll::Table) -> Value {
    json!({ "kind": Kind::Ll1.key(), "rules": cfg.rule_count(), "conflicts": table.conflicts().len() })
}

/// `{"state": 0, "action": {"id": ["s5"]}, "goto": {"E": 1}}` for each state.
pub fn lr_rows_json(cfg: &Cfg, table: &lr::Table) -> Value {
    let keys = keys(cfg);
    let row = |state: lr::State| {
        let cells = keys
            .iter()
            .map(|&(token, key)| (key, table.actions(state, token)))
            .filter(|(_, actions)| !actions.is_empty());
        let action: Map<_, _> = cells
            .map(|(key, actions)| (key.to_owned(), actions.into_iter().map(show_action).collect()))
            .collect();
        let gotos = table.automaton().transitions(state).filter_map(|(symbol, to)| {
            Some((cfg[symbol.nonterminal()?].name.clone(), json!(to.0)))
        });
        json!({ "state": state.0, "action": action, "goto": gotos.collect::<Map<_, _>>() })
    };
    table.automaton().states().map(row).collect()
}

/// `{"nonterminal": "E", "rules": {"id": [1]}}` for each nonterminal.
pub fn ll_rows_json(cfg: &Cfg, table: &ll::Table) -> Value {
    let keys = keys(cfg);
    let row = |head: Nonterminal| {
        let cells = keys
            .iter()
            .map(|&(token, key)| (key, table.rules(head, token)))
            .filter(|(_, rules)| !rules.is_empty());
        let rules: Map<_, _> = cells
            .map(|(key, rules)| {
                (key.to_owned(), rules.into_iter().map(|rule| rule.number()).collect())
            })
            .collect();
        json!({ "nonterminal": cfg[head].name, "rules": rules })
    };
    cfg.nonterminals().map(row).collect()
}
