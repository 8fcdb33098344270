//! What a judge works with: a grammar, the key's earlier mistakes, and the verdicts so far.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::sets::values::{Overrides, Values};
use crate::grammar::{Cfg, Nonterminal, Symbol, Terminal};
use crate::key::claim::grammar::symbols::{Grammar, Numbering};
use crate::key::claim::outline::context::Context;
use crate::key::claim::outline::set_names::Function;
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::{Member, Set};
use crate::key::verdict::{Claim, Status, Topic};
use crate::parser::Kind;
use crate::parser::lr::{self, State};

/// How badly a wrong claim speaks for the grammar that it was held to.
pub const WRONG: usize = 2;
/// The same for a claim with a symbol that the grammar lacks.
pub const FOREIGN: usize = 4;
/// The same for a group of claims that cannot be about the grammar at all.
pub const UNRELATED: usize = 1 << 20;

/// An LR table or a collection of item sets, as the author named its states and rules.
#[derive(Clone)]
pub struct NamedStates {
    pub table: Arc<lr::Table>,
    pub states: BTreeMap<String, State>,
    /// `None` for item sets, which number no rules.
    pub numbering: Option<Numbering>,
    /// The author's parser reduces whatever the lookahead where it has nothing else to do.
    pub compact: bool,
    /// The cells that the author has wrong.
    pub mistakes: BTreeSet<(State, Symbol)>,
}

/// What the key has said of one grammar so far.
#[derive(Clone, Default)]
pub struct EarlierClaims {
    /// The sets that it has wrong, as it has them.
    pub overrides: Overrides,
    /// The line and the members of each set that was only short of some, and may yet be completed.
    pub short_sets: BTreeMap<SetId, (usize, Set)>,
    /// Whether its FIRST sets hold ε.
    pub lists_empty: bool,
    /// Whether the key does without an end marker. Its start symbol's FOLLOW set is then overridden.
    pub is_open_ended: bool,
    pub named: Vec<NamedStates>,
    /// The sets that it has shown its own names to mean.
    pub set_names: BTreeMap<String, Function>,
    /// For each wrong item set, the symbols after the dots of its wrong items.
    pub wrong_items: BTreeSet<(String, Option<Symbol>)>,
    pub wrong_ll_cells: BTreeSet<(Nonterminal, Terminal)>,
    pub ll_numbering: Option<Numbering>,
    /// For each wrong table, whether it is free of conflicts as the author has it.
    pub classes: BTreeMap<Kind, bool>,
}

impl EarlierClaims {
    pub fn new(grammar: &Grammar, is_open_ended: bool) -> Self {
        let (start, mut overrides) = (SetId::Follow(grammar.cfg().start()), Overrides::new());
        if is_open_ended {
            let mut follow = Values::new(&grammar.tables, Overrides::new()).get(&start);
            follow.remove(&Member::Token(Terminal::END));
            overrides.insert(start, follow);
        }
        Self { overrides, is_open_ended, ..Self::default() }
    }
}

pub struct Attempt<'a> {
    pub grammar: &'a Grammar,
    pub context: &'a Context,
    pub earlier: EarlierClaims,
    pub claims: Vec<Claim>,
    /// The lines that turned out to be definitions.
    pub no_claims: Vec<usize>,
    /// The lines of earlier groups that turned out to be steps, each with the line of its result.
    pub superseded: Vec<(usize, usize)>,
    /// How badly the claims fit this grammar.
    pub misfit: usize,
    /// Whether to search for sentences that show a mistake. Not while a grammar is only tried.
    pub explain: bool,
}

impl<'a> Attempt<'a> {
    pub fn cfg(&self) -> &'a Cfg {
        self.grammar.cfg()
    }

    pub fn right(&mut self, line: usize, topic: Topic, message: impl Into<String>) {
        self.claims.push(Claim::new(line, topic, Status::Right, message));
    }

    pub fn wrong(&mut self, line: usize, topic: Topic, message: impl Into<String>) {
        self.misfit += WRONG;
        self.claims.push(Claim::new(line, topic, Status::Wrong, message));
    }

    pub fn unread(&mut self, line: usize, topic: Topic, message: impl Into<String>) {
        self.misfit += FOREIGN;
        self.claims.push(Claim::new(line, topic, Status::Unread, message));
    }

    /// Gives a whole group up as not being about this grammar.
    pub fn unrelated(&mut self, line: usize, topic: Topic, reason: &str) {
        self.claims.clear();
        self.unread(line, topic, format!("{reason} of {}", self.grammar.title()));
        self.misfit += UNRELATED;
    }

    pub fn is_clean(&self) -> bool {
        self.claims.iter().all(|claim| claim.status == Status::Right)
    }

    /// Reports wrong cells, those of one line as one mistake.
    pub fn wrong_cells(&mut self, mut cells: Vec<(usize, String)>) {
        cells.sort_by_key(|&(line, _)| line);
        for same in cells.chunk_by(|a, b| a.0 == b.0) {
            let messages = same.iter().map(|(_, message)| message);
            self.wrong(
                same[0].0,
                Topic::Table,
                crate::base::wording::some_of(messages, ". Also, ", 3),
            );
        }
    }
}
