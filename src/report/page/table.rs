//! A parse table, or some of its rows and columns, with its conflicts marked.

use std::fmt::Write;

use super::html::{scroller, text};
use crate::base::id::Id;
use crate::grammar::{Cfg, Nonterminal, Symbol};
use crate::parser::lr::State;
use crate::parser::table_text::goto_columns;
use crate::parser::{Action, Cell, TableParser};

/// The rows and columns to show.
pub struct Window {
    pub rows: Vec<u32>,
    pub columns: Vec<Symbol>,
}

impl Window {
    pub fn whole(cfg: &Cfg, machine: &TableParser) -> Self {
        let gotos =
            goto_columns(cfg).filter(|_| matches!(machine, TableParser::Lr(..))).map(Symbol::N);
        Self {
            rows: (0..machine.rows(cfg) as u32).collect(),
            columns: cfg.columns().map(Symbol::T).chain(gotos).collect(),
        }
    }

    pub fn cells(&self) -> usize {
        self.rows.len().saturating_mul(self.columns.len())
    }
}

/// The name by which the script finds a column.
pub fn column_key(symbol: Symbol) -> String {
    match symbol {
        Symbol::T(token) => format!("t{}", token.index()),
        Symbol::N(head) => format!("n{}", head.index()),
    }
}

pub fn table(cfg: &Cfg, machine: &TableParser, window: &Window) -> String {
    let tokens = window.columns.iter().filter(|column| column.terminal().is_some()).count();
    let edge = |at: usize| if at == tokens { " class=\"edge\"" } else { "" };
    let mut out = "<table class=\"parse\"><thead>".to_owned();
    if let (TableParser::Lr(..), gotos @ 1..) = (machine, window.columns.len() - tokens) {
        _ = write!(
            out,
            "<tr class=\"parts\"><td></td><th colspan=\"{tokens}\">action</th><th colspan=\"{gotos}\" class=\"edge\">goto</th></tr>"
        );
    }
    out += "<tr><td></td>";
    for (at, &column) in window.columns.iter().enumerate() {
        _ = write!(
            out,
            "<th scope=\"col\" data-column=\"{}\"{}>{}</th>",
            column_key(column),
            edge(at),
            text(cfg.label(column))
        );
    }
    out += "</tr></thead><tbody>\n";
    for &row in &window.rows {
        let name = if let TableParser::Ll(_) = machine {
            text(&cfg[Nonterminal(row)].label)
        } else {
            row.to_string()
        };
        _ = write!(out, "<tr data-row=\"{row}\"><th scope=\"row\">{name}</th>");
        for (at, &column) in window.columns.iter().enumerate() {
            match (column, machine) {
                (Symbol::T(lookahead), _) => out += &cell(cfg, machine, Cell { row, lookahead }),
                (_, TableParser::Lr(_, table)) => {
                    let to = table.automaton().goto(State(row), column);
                    _ = write!(
                        out,
                        "<td{}>{}</td>",
                        edge(at),
                        to.map_or(String::new(), |to| to.0.to_string())
                    );
                }
                _ => {}
            }
        }
        out += "</tr>\n";
    }
    scroller(&format!("The {} table", machine.kind()), &(out + "</tbody></table>"))
}

fn cell(cfg: &Cfg, machine: &TableParser, cell: Cell) -> String {
    let join =
        |actions: Vec<Action>| actions.iter().map(Action::to_string).collect::<Vec<_>>().join("/");
    let content = match machine {
        TableParser::Ll(table) => {
            let rules = table.rules(Nonterminal(cell.row), cell.lookahead).into_iter();
            rules.map(|rule| text(&cfg.show_rule(rule))).collect::<Vec<_>>().join("<br>")
        }
        TableParser::Lr(_, table) => join(table.actions(State(cell.row), cell.lookahead)),
    };
    match machine.rivals(cell) {
        _ if machine.is_conflict(cell) => {
            format!("<td class=\"conflict\" title=\"conflict\">{content}</td>")
        }
        Some(rivals) => format!(
            "<td class=\"settled\" title=\"{}, settled by precedence\">{content}</td>",
            join(rivals)
        ),
        None => format!("<td>{content}</td>"),
    }
}
