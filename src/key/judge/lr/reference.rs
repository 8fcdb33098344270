//! The right table of one kind, and how a written cell compares with it.

use std::sync::Arc;

use crate::base::id::{Id, IdVec};
use crate::grammar::{RuleId, Symbol};
use crate::key::claim::grammar::symbols::{Cited, Grammar, Numbering};
use crate::key::claim::read::lr_table::{Entry, Row, RuleName, WrittenTable};
use crate::key::judge::table_cells::Fit;
use crate::parser::lr::{Compact, State};
use crate::parser::{Action, Kind, Tables, lr};

/// Whether one of the author's states is a given state of the automaton.
pub type Reaches<'a> = &'a dyn Fn(usize, State) -> bool;

#[derive(Clone)]
pub struct Reference<'a> {
    pub grammar: &'a Grammar,
    pub authored: &'a WrittenTable<'a>,
    pub tables: &'a Tables,
    pub table: Arc<lr::Table>,
    pub compact: Arc<Compact>,
    /// `None` lets any number stand for any rule.
    pub numbering: Option<Numbering>,
    /// For each state, the actions under each of the authored's columns.
    pub cells: Arc<IdVec<State, Vec<Vec<Action>>>>,
    pub after_end: Option<usize>,
}

impl<'a> Reference<'a> {
    pub fn new(
        grammar: &'a Grammar,
        authored: &'a WrittenTable<'a>,
        tables: &'a Tables,
        table: Arc<lr::Table>,
    ) -> Self {
        // A table of the automaton's transitions has no reductions, and need not accept.
        let has = |test: fn(&Entry) -> bool| {
            authored.written().flat_map(|written| written.entries()).any(test)
        };
        let reduces = has(|entry| !matches!(entry, Entry::Go(_) | Entry::Accept))
            || authored.rows.len() < 4
            || (has(|entry| *entry == Entry::Accept) && tables.cfg().rule_count() < 3);
        let accepts =
            reduces || has(|entry| *entry == Entry::Accept) || authored.after_end().is_some();
        let is_shown = |action: &Action| match action {
            Action::Apply(_) => reduces,
            Action::Accept(_) => accepts,
            _ => true,
        };
        let cell =
            |state, symbol| actions(&table, state, symbol).into_iter().filter(is_shown).collect();
        let row = |state| authored.columns.iter().map(|&symbol| cell(state, symbol)).collect();
        let cells = Arc::new(table.automaton().states().map(row).collect());
        let compact = Arc::new(Compact::new(tables.cfg(), table.clone()));
        Self {
            grammar,
            authored,
            tables,
            table,
            compact,
            numbering: None,
            cells,
            after_end: authored.after_end(),
        }
    }

    /// What a reduction by a named rule does. `None` if there is no such rule.
    pub fn reduction(&self, name: &RuleName) -> Option<Action> {
        let cfg = self.tables.cfg();
        let by = |rule: RuleId| {
            let accepts = cfg.is_augmented() && cfg[rule].head == cfg.start();
            if accepts {
                Action::Accept(None)
            } else {
                Action::Apply(self.grammar.first_like(rule))
            }
        };
        match (name, &self.numbering) {
            (RuleName::WrittenCell(Cited::Rule(rule)), _) => Some(by(*rule)),
            (RuleName::WrittenCell(Cited::Added), _) => Some(Action::Accept(None)),
            (&RuleName::Number(number), Some(numbering)) => numbering
                .rule(number)
                .map(by)
                .or(numbering.is_added(number).then_some(Action::Accept(None))),
            _ => None,
        }
    }

    fn reduces(&self, name: &RuleName, action: Action) -> bool {
        match (self.reduction(name), action) {
            _ if self.numbering.is_none() && matches!(name, RuleName::Number(_)) => {
                !matches!(action, Action::Shift(_))
            }
            (Some(Action::Accept(_)), Action::Accept(_)) => true,
            (Some(Action::Apply(own)), Action::Apply(rule)) => own == self.grammar.first_like(rule),
            _ => false,
        }
    }

    pub fn means(&self, entry: &Entry, action: Action, reaches: Reaches<'_>) -> bool {
        match (entry, action) {
            (Entry::Go(to), Action::Shift(state)) => to.is_none_or(|to| reaches(to, state)),
            (Entry::Go(to), Action::Accept(_)) => to.is_some() && *to == self.after_end,
            (Entry::Accept, Action::Accept(_)) | (Entry::Reduce(None), Action::Apply(_)) => true,
            (Entry::Reduce(Some(name)), _) => self.reduces(name, action),
            (Entry::Take(name), Action::Shift(state)) => self
                .compact
                .propagated(state)
                .is_some_and(|rule| self.reduces(name, Action::Apply(rule))),
            _ => false,
        }
    }

    /// Whether an entry is one of a state's reductions, whatever the lookahead.
    fn is_reduction_of(&self, entry: &Entry, state: State) -> bool {
        !matches!(entry, Entry::Go(_))
            && self
                .table
                .reductions(state)
                .any(|(action, _)| self.means(entry, action, &|_, _| false))
    }

    pub fn default_fits(&self, row: &Row<'_>, state: State) -> bool {
        let shifts = || self.table.automaton().transitions(state).next().is_some();
        row.default.iter().flat_map(|written| written.entries()).all(|entry| match entry {
            Entry::Go(None) => shifts(),
            Entry::Conflict => self.table.contests().keys().any(|cell| cell.row == state.0),
            _ => self.is_reduction_of(entry, state),
        })
    }

    pub fn fit(&self, row: &Row<'_>, column: usize, state: State, reaches: Reaches<'_>) -> Fit {
        self.fit_to(&self.cells[state][column], row, column, state, reaches)
    }

    pub fn fit_to(
        &self,
        expected: &[Action],
        row: &Row<'_>,
        column: usize,
        state: State,
        reaches: Reaches<'_>,
    ) -> Fit {
        let Some(written) = &row.cells[column].entries else { return Fit::Exact };
        if written[..] == [Entry::Conflict] {
            return if expected.len() > 1 { Fit::Exact } else { Fit::Wrong };
        }
        // An LR(0) parser does not look ahead, so some write its reduction right across the row.
        let across = |entry: &Entry| {
            let mut others = row.cells.iter().zip(&self.authored.columns).filter(|(_, symbol)| {
                symbol.terminal().is_some() || self.authored.columns[column].nonterminal().is_some()
            });
            self.table.kind() == Kind::Lr0
                && self.is_reduction_of(entry, state)
                && others.all(|(written, _)| written.entries().contains(entry))
                && row.cells.len() > 3
        };
        let belongs = |entry: &Entry| {
            expected.iter().any(|&action| self.means(entry, action, reaches)) || across(entry)
        };
        if !written.iter().all(belongs) {
            return Fit::Wrong;
        }
        let default = row
            .default
            .iter()
            .flat_map(|written| written.entries())
            .filter(|entry| !matches!(entry, Entry::Go(_)));
        // A default stands in empty cells only, unless the column is an LR(0) table's only action.
        let given = written
            .iter()
            .chain(default.filter(|_| written.is_empty() || self.table.kind() == Kind::Lr0));
        let shown = expected
            .iter()
            .filter(|&&action| given.clone().any(|entry| self.means(entry, action, reaches)))
            .count();
        match shown {
            _ if shown == expected.len() => Fit::Exact,
            0 if expected.len() == 1 => Fit::Wrong,
            _ => Fit::Resolved,
        }
    }

    /// The cells of a row that are wrong for a state.
    pub fn misses(&self, row: usize, state: State, reaches: Reaches<'_>) -> usize {
        let row = &self.authored.rows[row];
        let is_wrong = |&column: &usize| match self.fit(row, column, state, reaches) {
            Fit::Resolved => row.cells[column].entries().is_empty() && row.default.is_none(),
            fit => fit == Fit::Wrong,
        };
        (0..row.cells.len()).filter(is_wrong).count() + usize::from(!self.default_fits(row, state))
    }

    pub fn target(&self, state: State, column: usize) -> Option<State> {
        self.cells[state][column]
            .iter()
            .find_map(|&action| if let Action::Shift(to) = action { Some(to) } else { None })
    }

    pub fn number(&self, rule: RuleId) -> usize {
        self.numbering.as_ref().map_or(rule.number(), |numbering| numbering.0[rule.index()])
    }
}

/// Every action of a cell, precedence aside. A goto is a shift.
pub fn actions(table: &lr::Table, state: State, symbol: Symbol) -> Vec<Action> {
    match symbol {
        Symbol::T(token) => table.claims(state, token),
        Symbol::N(_) => {
            table.automaton().goto(state, symbol).map(Action::Shift).into_iter().collect()
        }
    }
}
