//! The parsers that a check runs.

use std::fmt;
use std::sync::Arc;

use crate::base::bits;
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::grammar::{Symbol, Terminal};
use crate::parser::lr::{Compact, Table};
use crate::parser::{Action, Cell, Kind, TableParser, Tables};
use crate::transform;

/// One parser in a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ParserId {
    Earley,
    Table(Kind),
    Compact(Kind),
    /// The predictive parser of the grammar as `transform --ll1` rewrites it.
    Transformed,
}

impl ParserId {
    /// The name in JSON.
    pub fn key(self) -> String {
        match self {
            Self::Earley => "earley".to_owned(),
            Self::Table(kind) => kind.key().to_owned(),
            Self::Compact(kind) => format!("{}-compact", kind.key()),
            Self::Transformed => "ll1-transformed".to_owned(),
        }
    }
}

impl fmt::Display for ParserId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Earley => f.write_str("Earley"),
            Self::Table(kind) => write!(f, "{kind}"),
            Self::Compact(kind) => write!(f, "{kind} compacted"),
            Self::Transformed => f.write_str("LL(1) transformed"),
        }
    }
}

/// A table-driven parser of the grammar as written.
#[derive(Clone)]
pub struct CheckedTable {
    pub machine: Arc<TableParser>,
    /// A bit for each cell that several actions claim.
    pub(super) contested: Vec<u64>,
    pub(super) has_contests: bool,
    /// The contested cells in which the parser does not do as the conventions say.
    pub(super) misresolved: Vec<Cell>,
}

#[derive(Clone)]
pub struct ParserSet {
    pub tables: Arc<Tables>,
    pub checked_tables: Vec<CheckedTable>,
    /// A compacted table, and the index of the checked table with the full one.
    pub compact: Option<(Compact, usize)>,
    pub transformed: Option<Arc<TableParser>>,
    /// The kinds whose tables pass a limit.
    pub skipped: Vec<(Kind, Diagnostic)>,
    /// Some table has no conflict, so each sentence has one tree.
    pub(super) unambiguous: bool,
    /// The tables hold rules that make no sentence, and may read on into them.
    pub(super) has_dead_rules: bool,
}

impl ParserSet {
    /// Exactly these kinds.
    pub fn of(tables: Arc<Tables>, kinds: &[Kind]) -> Self {
        let (cfg, language) = (tables.cfg(), tables.language());
        let ends = cfg.rules().any(|(_, rule)| rule.body.contains(&Symbol::T(Terminal::END)));
        let has_dead_rules = ends || language.rule_count() != cfg.rule_count();
        let mut parser_set = Self {
            tables,
            checked_tables: Vec::new(),
            compact: None,
            transformed: None,
            skipped: Vec::new(),
            unambiguous: false,
            has_dead_rules,
        };
        for kind in Kind::ALL.into_iter().filter(|kind| kinds.contains(kind)) {
            match parser_set.tables.machine(kind) {
                Ok(machine) => {
                    parser_set.checked_tables.push(CheckedTable::new(&parser_set.tables, machine))
                }
                Err(limit) => parser_set.skipped.push((kind, limit)),
            }
        }
        parser_set.unambiguous = !ends
            && parser_set.checked_tables.iter().any(|checked_table| !checked_table.has_contests);
        parser_set
    }

    /// Every kind, one compacted table, and LL(1) on a rewritten grammar where that helps.
    pub fn all(tables: Arc<Tables>) -> Self {
        let mut parser_set = Self::of(tables.clone(), &Kind::ALL);
        let compacted = if tables.class(Kind::Slr) == Some(true) { Kind::Slr } else { Kind::Lalr };
        parser_set.compact =
            parser_set.checked_tables.iter().enumerate().find_map(|(at, checked_table)| {
                match &*checked_table.machine {
                    TableParser::Lr(_, table) if table.kind() == compacted => {
                        Some((Compact::new(tables.cfg(), table.clone()), at))
                    }
                    _ => None,
                }
            });
        if tables.class(Kind::Ll1) == Some(false) {
            let rewritten = transform::to_ll1(tables.cfg(), tables.limits());
            parser_set.transformed = rewritten.and_then(|cfg| {
                Tables::new(cfg.language(), *tables.limits()).machine(Kind::Ll1).ok()
            });
        }
        parser_set
    }

    /// Everyone but Earley, with the conflicts of each.
    pub fn parsers(&self) -> Vec<(ParserId, usize)> {
        let plain = self.checked_tables.iter().map(|checked_table| {
            (ParserId::Table(checked_table.machine.kind()), checked_table.machine.conflicts())
        });
        let compact = self.compact.iter().map(|&(ref compact, at)| {
            (ParserId::Compact(compact.table().kind()), self.checked_tables[at].machine.conflicts())
        });
        plain
            .chain(compact)
            .chain(
                self.transformed.iter().map(|machine| (ParserId::Transformed, machine.conflicts())),
            )
            .collect()
    }

    /// The LR table with the most states.
    pub(super) fn finest_table(&self) -> Option<&Arc<Table>> {
        self.checked_tables.iter().rev().find_map(|checked_table| {
            if let TableParser::Lr(_, table) = &*checked_table.machine { Some(table) } else { None }
        })
    }

    pub fn machine(&self, kind: Kind) -> Option<&TableParser> {
        self.checked_tables
            .iter()
            .map(|checked_table| &*checked_table.machine)
            .find(|machine| machine.kind() == kind)
    }
}

impl CheckedTable {
    pub(super) fn new(tables: &Tables, machine: Arc<TableParser>) -> Self {
        let (cfg, cells) = (tables.cfg(), machine.contested());
        let mut contested = vec![0; bits::words_for(machine.rows(cfg) * cfg.terminal_count())];
        for cell in cells.iter() {
            bits::insert(
                &mut contested,
                cell.row as usize * cfg.terminal_count() + cell.lookahead.index(),
            )
        }
        let by_convention = |cell: Cell| match &*machine {
            TableParser::Lr(_, table) => table.contests()[&cell].chosen(),
            TableParser::Ll(table) => Action::Apply(crate::parser::ll::preferred(
                cfg,
                tables.sets(),
                &table.conflicts()[&cell],
                cell.lookahead,
            )),
        };
        let has_contests = !cells.is_empty();
        let misresolved =
            cells.into_iter().filter(|&cell| machine.chosen(cell) != by_convention(cell)).collect();
        Self { machine, contested, has_contests, misresolved }
    }
}
