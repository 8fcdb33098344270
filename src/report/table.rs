//! Parse tables.

use serde_json::{Map, Value, json};

use super::grid::Grid;
use crate::base::wording::count;
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal};
use crate::parser::table_text::{self, ItemSet, TableText};
use crate::parser::{Action, Kind, ll, lr};

/// `s4`, `r2`, `acc`.
pub fn show_action(action: Action) -> String {
    action.to_string()
}

/// A terminal's key in a row of JSON. An ordinary `$` keeps its quotes, and so does a literal
/// with the name of another token.
fn keys(cfg: &Cfg) -> Vec<(Terminal, &str)> {
    let mut seen = rustc_hash::FxHashMap::<&str, usize>::default();
    for token in cfg.columns() {
        *seen.entry(&cfg[token].name).or_default() += 1;
    }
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

impl From<TableText> for Grid {
    fn from((header, rows): TableText) -> Self {
        Self { header, rows }
    }
}

pub fn lr_grid(cfg: &Cfg, table: &lr::Table) -> Grid {
    table_text::lr(cfg, table).into()
}

pub fn ll_grid(cfg: &Cfg, table: &ll::Table) -> Grid {
    table_text::ll(cfg, table).into()
}

/// A row for each state: its kernel, its closure and its transitions.
pub fn items_grid(sets: &[ItemSet]) -> Grid {
    let row = |(state, set): (usize, &ItemSet)| {
        let moves: Vec<_> =
            set.transitions().iter().map(|(symbol, to)| format!("{symbol}: {to}")).collect();
        vec![
            state.to_string(),
            set.kernel().join(" ; "),
            set.closure().join(" ; "),
            moves.join(" ; "),
        ]
    };
    Grid {
        rows: sets.iter().enumerate().map(row).collect(),
        ..Grid::new(["State", "Kernel", "Closure", "Goto"])
    }
}

/// A block for each state, with `+` before the items that closure adds.
pub fn items_text(sets: &[ItemSet]) -> String {
    let block = |(state, set): (usize, &ItemSet)| {
        let prefix = if set.prefix().is_empty() { "ε".to_owned() } else { set.prefix().join(" ") };
        let items = set
            .kernel()
            .iter()
            .map(|item| format!("    {item}\n"))
            .chain(set.closure().iter().map(|item| format!("  + {item}\n")));
        let moves = set
            .transitions()
            .iter()
            .map(|(symbol, to)| format!("    goto(I{state}, {symbol}) = I{to}\n"));
        format!("I{state}, after {prefix}\n{}\n", items.chain(moves).collect::<String>())
    };
    sets.iter().enumerate().map(block).collect()
}

pub fn items_json(sets: &[ItemSet]) -> Value {
    let state = |(state, set): (usize, &ItemSet)| {
        let moves: Map<_, _> =
            set.transitions().iter().map(|(symbol, to)| (symbol.clone(), json!(to))).collect();
        json!({ "state": state, "prefix": set.prefix(), "kernel": set.kernel(), "closure": set.closure(), "goto": moves })
    };
    sets.iter().enumerate().map(state).collect()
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
    let rules = count(cfg.rule_count(), "rule");
    let states = count(table.automaton().state_count(), "state");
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

/// As [`lr_rows_json`], with `"L6"` in cells and gotos, and each state's `"default": "r2"` or null.
pub fn compact_rows_json(cfg: &Cfg, table: &lr::Compact) -> Value {
    let keys = keys(cfg);
    let row = |state: lr::State| {
        let shown =
            |symbol| table.entries(state, symbol).into_iter().map(move |entry| entry.show(symbol));
        let cells = keys
            .iter()
            .map(|&(token, key)| (key.to_owned(), shown(Symbol::T(token)).collect::<Value>()));
        let goto = |head: Nonterminal| {
            let text = shown(Symbol::N(head)).next()?;
            Some((cfg[head].name.clone(), text.parse::<u32>().map_or(json!(text), Value::from)))
        };
        json!({
            "state": state.0,
            "action": cells.filter(|(_, cell)| *cell != json!([])).collect::<Map<_, _>>(),
            "default": table.default_reduction(state).map(|rule| Action::Apply(rule).to_string()),
            "goto": cfg.nonterminals().filter_map(goto).collect::<Map<_, _>>(),
        })
    };
    table.states().map(row).collect()
}
