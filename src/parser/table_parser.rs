//! A table-driven parser of either family, behind one set of methods.

use std::sync::Arc;

use super::action::{Action, Cell, Observer, Verdict};
use super::kind::Kind;
use super::ll;
use super::lr::{self, Driver, Fused, State};
use crate::grammar::{Cfg, Derivation, RuleId, Terminal};

/// A table-driven parser, its conflicts resolved.
#[derive(Clone, Debug)]
pub enum TableParser {
    Ll(Arc<ll::Table>),
    Lr(Driver, Arc<lr::Table>),
}

impl TableParser {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Ll(_) => Kind::Ll1,
            Self::Lr(_, table) => table.kind(),
        }
    }

    /// Parses. `stack` is scratch space.
    #[inline]
    pub fn run(
        &self,
        tokens: &[Terminal],
        stack: &mut Vec<u32>,
        observer: &mut impl Observer,
    ) -> Verdict {
        match self {
            Self::Ll(table) => table.run(tokens, stack, observer),
            Self::Lr(driver, _) => driver.run(tokens, stack, observer),
        }
    }

    pub fn verdict(&self, tokens: &[Terminal]) -> Verdict {
        self.run(tokens, &mut Vec::new(), &mut ())
    }

    /// The tree that the rules applied in an accepting run make, if they make one.
    pub fn tree(&self, cfg: &Cfg, applied: &[RuleId]) -> Option<Derivation> {
        match self {
            Self::Ll(_) => Some(Derivation(applied.to_vec())),
            Self::Lr(..) => Derivation::from_reductions(cfg, applied),
        }
    }

    /// The verdict, and on acceptance the tree.
    pub fn parse(&self, cfg: &Cfg, tokens: &[Terminal]) -> (Verdict, Option<Derivation>) {
        let mut applied = Vec::<RuleId>::new();
        let verdict = self.run(tokens, &mut Vec::new(), &mut applied);
        (verdict, verdict.accepts().then(|| self.tree(cfg, &applied)).flatten())
    }

    /// The cells that a run consults, each with the number of tokens read by then.
    pub fn path(&self, tokens: &[Terminal]) -> (Verdict, Vec<(Cell, usize)>) {
        let mut path = Vec::new();
        (self.run(tokens, &mut Vec::new(), &mut path), path)
    }

    /// The tokens that the parser would take after `prefix`, and `$` if it would accept there.
    pub fn expected(&self, cfg: &Cfg, prefix: &[Terminal]) -> Vec<Terminal> {
        let (mut input, mut stack) = (prefix.to_vec(), Vec::new());
        let takes = |&next: &Terminal| {
            input.truncate(prefix.len());
            if next != Terminal::END {
                input.push(next);
            }
            self.run(&input, &mut stack, &mut ())
                .position()
                .is_none_or(|position| position > prefix.len())
        };
        cfg.alphabet().chain([Terminal::END]).filter(takes).collect()
    }

    #[cfg(feature = "check")]
    pub fn rows(&self, cfg: &Cfg) -> usize {
        match self {
            Self::Ll(_) => cfg.nonterminal_count(),
            Self::Lr(_, table) => table.automaton().state_count(),
        }
    }

    /// What the parser does in a cell.
    #[inline]
    pub fn chosen(&self, cell: Cell) -> Action {
        match self {
            Self::Ll(table) => table.chosen(cell).map_or(Action::Error, Action::Apply),
            Self::Lr(driver, _) => driver.chosen(cell),
        }
    }

    /// The actions that claim a cell, precedence aside, if there are several.
    pub fn rivals(&self, cell: Cell) -> Option<Vec<Action>> {
        match self {
            Self::Ll(table) => {
                Some(table.conflicts().get(&cell)?.iter().copied().map(Action::Apply).collect())
            }
            Self::Lr(_, table) => Some(table.contests().get(&cell)?.actions.clone()),
        }
    }

    /// The cells that several actions claim, precedence aside.
    pub fn contested(&self) -> Vec<Cell> {
        match self {
            Self::Ll(table) => table.conflicts().keys().copied().collect(),
            Self::Lr(_, table) => table.contests().keys().copied().collect(),
        }
    }

    /// Whether a cell has several actions after precedence.
    pub fn is_conflict(&self, cell: Cell) -> bool {
        match self {
            Self::Ll(table) => table.conflicts().contains_key(&cell),
            Self::Lr(_, table) => {
                table.contests().get(&cell).is_some_and(lr::ContestedCell::is_conflict)
            }
        }
    }

    /// Whether `%nonassoc` makes a cell an error.
    pub fn is_forbidden(&self, cell: Cell) -> bool {
        matches!(self, Self::Lr(_, table) if table.contests().get(&cell).is_some_and(|contest| contest.forbidden))
    }

    /// The conflicts after precedence.
    pub fn conflicts(&self) -> usize {
        match self {
            Self::Ll(table) => table.conflicts().len(),
            Self::Lr(_, table) => table.shift_reduce() + table.reduce_reduce(),
        }
    }

    /// `state 4 on else`, or `[E, id]`.
    pub fn show_cell(&self, cfg: &Cfg, cell: Cell) -> String {
        let lookahead = &cfg[cell.lookahead].label;
        match self {
            Self::Ll(_) => {
                format!("cell [{}, {lookahead}]", cfg[crate::grammar::Nonterminal(cell.row)].label)
            }
            Self::Lr(..) => format!("state {} on {lookahead}", cell.row),
        }
    }

    /// `shift 4`, `reduce E → T`, or for a predictive parser just `E → T`.
    pub fn show_action(&self, cfg: &Cfg, action: Action) -> String {
        match action {
            Action::Shift(State(to)) => format!("shift {to}"),
            Action::Apply(rule) if self.kind() == Kind::Ll1 => cfg.show_rule(rule),
            Action::Apply(rule) => format!("reduce {}", cfg.show_rule(rule)),
            Action::Accept(_) => "accept".to_owned(),
            Action::Match => "match".to_owned(),
            Action::Error => "error".to_owned(),
        }
    }
}

/// A machine with its buffers, for many verdicts in a row.
pub struct Recognizer {
    machine: Arc<TableParser>,
    fused: Option<Fused>,
    stack: Vec<u32>,
}

impl Recognizer {
    pub fn new(cfg: &Cfg, machine: Arc<TableParser>) -> Self {
        let fused = if let TableParser::Lr(driver, table) = &*machine {
            Fused::new(cfg, table, driver)
        } else {
            None
        };
        Self { machine, fused, stack: Vec::new() }
    }

    pub fn machine(&self) -> &TableParser {
        &self.machine
    }

    pub fn verdict(&mut self, tokens: &[Terminal]) -> Verdict {
        let quick = self.fused.as_ref().and_then(|fused| fused.run(tokens, &mut self.stack));
        quick.unwrap_or_else(|| self.machine.run(tokens, &mut self.stack, &mut ()))
    }
}
