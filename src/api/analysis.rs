//! What a course asks about a grammar: sets, classes, item sets, tables, a parser to read.

pub use crate::parser::table_text::ItemSet;

use super::grammar::Grammar;
use crate::base::diagnostic::Error;
use crate::grammar::{Nonterminal, Role, terminals_in};
use crate::parser::descent::{self, Language};
use crate::parser::lr::Compact;
use crate::parser::table_text::{self, TableText};
use crate::parser::{Kind, Lookahead};

/// The sets are those of the grammar as written, and give `None` for a name that no rule defines.
///
/// ```
/// use sentential::{Grammar, Kind, Lookahead};
///
/// let grammar: Grammar = "S -> a S b | a b".parse()?;
/// assert_eq!(grammar.follow("S").unwrap(), ["b", "$"]);
/// assert_eq!(grammar.is_in_class(Kind::Ll1), Some(false));
/// assert_eq!(grammar.lookahead(), Lookahead::Least(2));
/// assert_eq!(grammar.item_sets(Kind::Lr0)?[0].closure(), ["S → • a S b", "S → • a b"]);
/// assert_eq!(grammar.table(Kind::Slr)?.cell("2", "b"), Some("s4"));
/// assert_eq!(grammar.compact_table(Kind::Slr)?.cell("2", "b"), Some("L2"));
/// # Ok::<(), sentential::Error>(())
/// ```
impl Grammar {
    fn written(&self) -> impl Iterator<Item = Nonterminal> {
        let cfg = self.tables().cfg();
        cfg.nonterminals().filter(|&symbol| cfg[symbol].role == Role::Written)
    }

    fn find(&self, name: &str) -> Option<Nonterminal> {
        let cfg = self.tables().cfg();
        cfg.require_context_free("a set").ok()?;
        self.written().find(|&symbol| cfg[symbol].name == name || cfg[symbol].label == name)
    }

    fn names(&self, set: &[u64]) -> Vec<&str> {
        terminals_in(set).map(|token| self.tables().cfg()[token].name.as_str()).collect()
    }

    /// The names of the nonterminals, in the order of their first rules.
    pub fn nonterminals(&self) -> Vec<&str> {
        self.written().map(|symbol| self.tables().cfg()[symbol].name.as_str()).collect()
    }

    /// Whether a nonterminal derives ε. A pest grammar has no answer to this, no sets and no tables.
    pub fn is_nullable(&self, nonterminal: &str) -> Option<bool> {
        Some(self.tables().sets().is_nullable(self.find(nonterminal)?))
    }

    /// FIRST of a nonterminal, without ε.
    pub fn first(&self, nonterminal: &str) -> Option<Vec<&str>> {
        Some(self.names(self.tables().sets().first(self.find(nonterminal)?)))
    }

    /// FOLLOW of a nonterminal, with `$` for the end.
    pub fn follow(&self, nonterminal: &str) -> Option<Vec<&str>> {
        Some(self.names(self.tables().sets().follow(self.find(nonterminal)?)))
    }

    /// Whether the table of a kind has no conflict, precedence aside. `None` at a limit.
    pub fn is_in_class(&self, kind: Kind) -> Option<bool> {
        self.tables().class(kind)
    }

    /// The least k up to 3 for which the grammar is LL(k).
    pub fn lookahead(&self) -> Lookahead {
        self.tables().least_lookahead()
    }

    /// The states of the viable-prefix automaton, numbered as in the Dragon book.
    ///
    /// # Errors
    ///
    /// For [`Kind::Ll1`], which has none, and at a limit.
    pub fn item_sets(&self, kind: Kind) -> Result<Vec<ItemSet>, Error> {
        Ok(table_text::item_sets(
            self.tables().cfg(),
            self.tables().sets(),
            &*self.tables().lr(kind)?,
        ))
    }

    /// A parse table, with every action that precedence leaves in each cell.
    ///
    /// # Errors
    ///
    /// At a limit.
    pub fn table(&self, kind: Kind) -> Result<Table, Error> {
        let tables = self.tables();
        Ok(Table(if kind == Kind::Ll1 {
            table_text::ll(tables.cfg(), &*tables.ll()?)
        } else {
            table_text::lr(tables.cfg(), &*tables.lr(kind)?)
        }))
    }

    /// An LR table without the states that only reduce, and with a default column `•`.
    ///
    /// # Errors
    ///
    /// For [`Kind::Ll1`], and at a limit.
    pub fn compact_table(&self, kind: Kind) -> Result<Table, Error> {
        let cfg = self.tables().cfg();
        Ok(Table(table_text::compact(cfg, &Compact::new(cfg, self.tables().lr(kind)?))))
    }

    /// The source of a program that parses by recursive descent, and exits 0 just on a sentence.
    ///
    /// # Errors
    ///
    /// If the grammar is not LL(1), or its tokens need more than a finite automaton.
    pub fn recursive_descent(&self, language: Language) -> Result<String, Error> {
        Ok(descent::print(self.tables(), language)?)
    }
}

/// A parse table as text. An LR cell reads `s4`, `r2`, `acc`, `L6` or a state, and an LL(1) cell
/// holds rules. `/` stands between the actions of a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table(TableText);

impl Table {
    /// The symbols over the columns.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.0.0.iter().skip(1).map(String::as_str)
    }

    /// The states or nonterminals before the rows.
    pub fn rows(&self) -> impl Iterator<Item = &str> {
        self.0.1.iter().map(|row| row[0].as_str())
    }

    /// What stands in a cell, which may be empty. `None` if there is no such row or column.
    pub fn cell(&self, row: &str, column: &str) -> Option<&str> {
        let row = self.rows().position(|name| name == row)?;
        let column = self.columns().position(|name| name == column)?;
        Some(&self.0.1[row][column + 1])
    }
}
