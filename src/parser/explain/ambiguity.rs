//! Whether some sentence has two trees.
//!
//! The parses of two trees agree up to some cell of the LALR table that both claim. So a search
//! from all such cells at once misses no ambiguity.

use std::sync::Arc;

use indexmap::IndexMap;

use super::examine::rival_feet;
use super::groups::{Explanation, authors_kind};
use super::paths::Paths;
use super::replay::{Ambiguous, Fork};
use super::search_grammar::SearchGrammar;
use super::unify::{Guide, Seed, Unified, Unifier, most_seeds};
use crate::base::diagnostic::Diagnostic;
use crate::grammar::Terminal;
use crate::parser::action::Action;
use crate::parser::kind::Kind;
use crate::parser::lr::{ContestedCell, State, Table};
use crate::parser::table_parser::TableParser;
use crate::parser::tables::Tables;

/// Why no sentence has two trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    /// The grammar is LR(1).
    Lr1,
    /// It is once the rules that make no sentence are left out.
    ReducedLr1,
    /// Precedence leaves no conflict, so at most one tree of a sentence gets past it.
    Precedence,
    /// The search came to its end.
    Search,
}

#[derive(Clone, Debug)]
pub enum Finding {
    Ambiguous {
        witness: Ambiguous,
        fork: Option<Fork>,
        /// Precedence picks one of the trees there, or refuses both.
        settled: bool,
        /// No sentence of fewer tokens has two trees.
        least: usize,
    },
    None(Proof),
    /// No sentence of fewer tokens has two trees.
    NoneBelow(usize),
}

#[derive(Clone, Debug)]
pub struct Ambiguity {
    /// The parser that the author's generator would build, in whose table the trees part.
    pub machine: Arc<TableParser>,
    /// Of the rules, precedence aside.
    pub any: Finding,
    /// Where precedence settles the ambiguity that was found: of those that it does not settle.
    pub unsettled: Option<Finding>,
}

impl Ambiguity {
    /// The ambiguous sentences that were found.
    pub fn sentences(&self) -> impl Iterator<Item = &Vec<Terminal>> {
        let findings = [&self.any].into_iter().chain(&self.unsettled);
        findings.filter_map(Finding::witness).map(|witness| &witness.tokens)
    }
}

impl Finding {
    pub fn witness(&self) -> Option<&Ambiguous> {
        if let Self::Ambiguous { witness, .. } = self { Some(witness) } else { None }
    }
}

/// `known` may hold ambiguities that the search would not reach within its steps.
pub fn ambiguity(
    tables: &Tables,
    known: &[Explanation],
    steps: usize,
) -> Result<Ambiguity, Diagnostic> {
    let machine = tables.machine(authors_kind(tables))?;
    let language = Tables::new(tables.language().clone(), *tables.limits());
    if language.class(Kind::Lr1) == Some(true) {
        let is_written = tables.class(Kind::Lr1) == Some(true);
        let proof = if is_written { Proof::Lr1 } else { Proof::ReducedLr1 };
        return Ok(Ambiguity { machine, any: Finding::None(proof), unsettled: None });
    }
    let table = language.lr(Kind::Lalr)?;
    let grammar = SearchGrammar::new(&language);
    let paths = Paths::new(&grammar, table.automaton());
    let conflicts = known.iter().flat_map(|known| &known.groups).flat_map(|group| &group.conflicts);
    let known: Vec<_> = conflicts.filter_map(|conflict| conflict.ambiguous.as_ref()).collect();
    let search = Search { tables, machine: &machine, table: &table, paths: &paths, known, steps };
    let any = search.run(false);
    let unsettled = matches!(any, Finding::Ambiguous { settled: true, .. }).then(|| {
        if machine.conflicts() == 0 { Finding::None(Proof::Precedence) } else { search.run(true) }
    });
    Ok(Ambiguity { machine, any, unsettled })
}

struct Search<'a> {
    tables: &'a Tables,
    /// Of the written grammar, as are the trees that are `known`.
    machine: &'a TableParser,
    /// Of its language.
    table: &'a Table,
    paths: &'a Paths<'a>,
    known: Vec<&'a Ambiguous>,
    steps: usize,
}

impl Search<'_> {
    fn run(&self, only_unsettled: bool) -> Finding {
        let (cfg, language) = (self.tables.cfg(), self.tables.language());
        let seeds = self
            .seeds(|contest| if only_unsettled { &contest.remaining } else { &contest.actions });
        let mut unifier = Unifier::new(self.paths, false);
        let Unified { trees, least } =
            unifier.unify(seeds, &Guide::default(), &mut self.steps.clone());
        let found = trees
            .and_then(|trees| Ambiguous::checked(cfg, trees.map(|tree| tree.as_written(language))));
        let judged = found.iter().chain(self.known.iter().copied()).map(|witness| {
            let fork = witness.fork(cfg, self.machine);
            (witness, fork, fork.is_some_and(|fork| self.is_settled(fork)))
        });
        let best = judged
            .filter(|&(.., settled)| !(only_unsettled && settled))
            .min_by_key(|&(witness, _, settled)| (witness.tokens.len(), settled));
        match (best, least) {
            (Some((witness, fork, settled)), _) => Finding::Ambiguous {
                witness: witness.clone(),
                fork,
                settled,
                least: least.unwrap_or(0),
            },
            (None, Some(least)) => Finding::NoneBelow(least),
            (None, None) => Finding::None(Proof::Search),
        }
    }

    fn is_settled(&self, fork: Fork) -> bool {
        let TableParser::Lr(_, table) = self.machine else { return false };
        let left = table.actions(State(fork.cell.row), fork.cell.lookahead);
        table.contests().contains_key(&fork.cell)
            && !fork.actions.iter().all(|action| left.contains(action))
    }

    /// Items that compete in several states make one seed.
    fn seeds(
        &self,
        actions: impl Fn(&ContestedCell) -> &Vec<Action>,
    ) -> impl Iterator<Item = Seed> {
        let mut seeds = IndexMap::<_, Vec<State>>::new();
        'cells: for (cell, contest) in self.table.contests() {
            let feet = |&action| self.paths.feet(State(cell.row), cell.lookahead, action);
            for feet in rival_feet(&actions(contest).iter().map(feet).collect::<Vec<_>>()) {
                seeds.entry((cell.lookahead, feet)).or_default().push(State(cell.row));
                if seeds.len() >= most_seeds(self.steps) {
                    break 'cells;
                }
            }
        }
        seeds.into_iter().map(|((lookahead, feet), states)| Seed { states, lookahead, feet })
    }
}
