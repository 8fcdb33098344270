//! Tables and item sets as the text that stands in their cells.

use std::fmt;

use super::action::Action;
use super::ll;
use super::lr::{self, Compact, Entry, State};
use crate::grammar::{Cfg, Nonterminal, Sets, Symbol};

/// A header, and rows that each start with their own name.
pub type TableText = (Vec<String>, Vec<Vec<String>>);

/// `s4`, `r2`, `acc`.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shift(to) => write!(f, "s{}", to.0),
            Self::Apply(rule) => write!(f, "r{}", rule.number()),
            Self::Accept(_) => f.write_str("acc"),
            Self::Match => f.write_str("match"),
            Self::Error => f.write_str("error"),
        }
    }
}

impl Entry {
    /// `L6`, or as an action; but a goto is just its state.
    pub fn show(self, under: Symbol) -> String {
        match (self, under) {
            (Self::Take(rule), _) => format!("L{}", rule.number()),
            (Self::Plain(Action::Shift(to)), Symbol::N(_)) => to.0.to_string(),
            (Self::Plain(action), _) => action.to_string(),
        }
    }
}

/// The nonterminals that have a goto column: a written augmentation's head has none.
pub fn goto_columns(cfg: &Cfg) -> impl Iterator<Item = Nonterminal> + Clone + '_ {
    cfg.nonterminals().filter(|&symbol| !(cfg.is_augmented() && symbol == cfg.start()))
}

pub fn ll(cfg: &Cfg, table: &ll::Table) -> TableText {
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
    (
        [String::new()]
            .into_iter()
            .chain(cfg.columns().map(|token| cfg[token].label.clone()))
            .collect(),
        cfg.nonterminals().map(row).collect(),
    )
}

pub fn lr(cfg: &Cfg, table: &lr::Table) -> TableText {
    let columns: Vec<_> =
        cfg.columns().map(Symbol::T).chain(goto_columns(cfg).map(Symbol::N)).map(Some).collect();
    by_state(cfg, &columns, table.automaton().states(), |state, column| match column {
        Some(Symbol::T(token)) => {
            table.actions(state, token).into_iter().map(Entry::Plain).collect()
        }
        goto => goto
            .and_then(|symbol| table.automaton().goto(state, symbol))
            .map(Action::Shift)
            .map(Entry::Plain)
            .into_iter()
            .collect(),
    })
}

/// With the default column, `•`, between the terminals and the nonterminals.
pub fn compact(cfg: &Cfg, table: &Compact) -> TableText {
    let columns: Vec<_> = cfg
        .columns()
        .map(Symbol::T)
        .map(Some)
        .chain([None])
        .chain(goto_columns(cfg).map(Symbol::N).map(Some))
        .collect();
    by_state(cfg, &columns, table.states(), |state, column| match column {
        Some(symbol) => table.entries(state, symbol),
        None => table
            .default_reduction(state)
            .map(Action::Apply)
            .map(Entry::Plain)
            .into_iter()
            .collect(),
    })
}

fn by_state(
    cfg: &Cfg,
    columns: &[Option<Symbol>],
    states: impl Iterator<Item = State>,
    entries: impl Fn(State, Option<Symbol>) -> Vec<Entry>,
) -> TableText {
    let cell = |state, column: Option<Symbol>| {
        let under = column.unwrap_or(Symbol::N(cfg.start()));
        entries(state, column)
            .into_iter()
            .map(|entry| entry.show(under))
            .collect::<Vec<_>>()
            .join("/")
    };
    let row = |state: State| {
        [state.0.to_string()]
            .into_iter()
            .chain(columns.iter().map(|&column| cell(state, column)))
            .collect()
    };
    let header = ["State"]
        .into_iter()
        .chain(columns.iter().map(|column| column.map_or("•", |symbol| cfg.label(symbol))));
    (header.map(str::to_owned).collect(), states.map(row).collect())
}

/// One state of the viable-prefix automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemSet {
    kernel: Vec<String>,
    closure: Vec<String>,
    transitions: Vec<(String, usize)>,
    prefix: Vec<String>,
}

impl ItemSet {
    /// The kernel items, as `E → E • + T`. For LALR(1) and LR(1) each ends in its lookaheads: `, +/$`.
    pub fn kernel(&self) -> &[String] {
        &self.kernel
    }

    /// The items that closure adds to them.
    pub fn closure(&self) -> &[String] {
        &self.closure
    }

    /// Each symbol that the state moves on, and the number of the state that it moves to.
    pub fn transitions(&self) -> &[(String, usize)] {
        &self.transitions
    }

    /// A shortest viable prefix that leads here.
    pub fn prefix(&self) -> &[String] {
        &self.prefix
    }
}

pub fn item_sets(cfg: &Cfg, sets: &Sets, table: &lr::Table) -> Vec<ItemSet> {
    let automaton = table.automaton();
    let item_set = |(state, items): (State, Vec<(lr::Item, Vec<crate::grammar::Terminal>)>)| {
        let mut shown = items.into_iter().map(|(item, on)| {
            let on =
                on.iter().map(|&token| cfg[token].label.as_str()).collect::<Vec<_>>().join("/");
            format!(
                "{}{}{on}",
                automaton.items().show(cfg, item),
                if on.is_empty() { "" } else { ", " }
            )
        });
        let mut transitions: Vec<_> = automaton
            .transitions(state)
            .map(|(symbol, to)| (cfg.label(symbol).to_owned(), to.0 as usize))
            .collect();
        transitions.sort_by_key(|&(_, to)| to);
        ItemSet {
            kernel: shown.by_ref().take(automaton.kernel(state).len()).collect(),
            closure: shown.collect(),
            transitions,
            prefix: automaton
                .prefix(state)
                .into_iter()
                .map(|symbol| cfg.label(symbol).to_owned())
                .collect(),
        }
    };
    automaton.states().zip(table.item_sets(cfg, sets)).map(item_set).collect()
}
