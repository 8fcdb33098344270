//! A parser beside the rows of a trace, under one guess at the trace's conventions.

use indexmap::IndexSet;

use super::layout::Layout;
use super::machine::{Configuration, Machine, Move};
use crate::key::claim::grammar::symbols::Numbering;
use crate::key::claim::read::trace_action::StatedAction;
use crate::key::claim::read::trace_rows::Row;
use crate::key::claim::read::trace_stack::{Piece, StackReader, Vote, starts_at_bottom};

/// The configurations that are kept in view at once.
pub const MOST_IN_VIEW: usize = 48;

#[derive(Clone, Copy)]
pub struct Replay<'a> {
    pub machine: Machine<'a>,
    pub stack: StackReader<'a>,
    pub rows: &'a [Row<'a>],
    pub numbering: &'a Numbering,
    /// The layout of each stack column, once it is known.
    pub layouts: Option<&'a [Layout]>,
    /// Whether the top of the stack is on the left.
    pub top_first: bool,
    /// Whether each action stands beside the configuration that it leads to.
    pub late: bool,
    /// Whether the input column holds only the next token.
    pub token_only: bool,
}

/// The part of a row that is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Stack(usize),
    Input,
    Matched,
    Made,
    Action,
    /// The row is right, but some steps before it are not there.
    Gap,
}

/// What the right cells of a trace show of its conventions.
#[derive(Clone, Default)]
pub struct Evidence {
    pub votes: Vec<Vote>,
    /// Each column, and a layout in which one of its cells was right.
    pub layouts: Vec<(usize, Layout)>,
}

impl Replay<'_> {
    /// The row whose action is taken from a row's configuration.
    pub fn acting(&self, row: usize) -> Option<&Row<'_>> {
        self.rows.get(row + usize::from(self.late))
    }

    pub fn stated(&self, row: usize) -> Option<&StatedAction> {
        Some(self.acting(row)?.action_of(self.machine.is_predictive()))
    }

    /// What some configurations lead to in up to `depth` allowed moves, the nearest first.
    pub fn reach(
        &self,
        from: &[Configuration],
        depth: usize,
        most: usize,
        allowed: impl Fn(Move) -> bool,
    ) -> Vec<Configuration> {
        let mut reached: IndexSet<_> = from.iter().cloned().collect();
        let mut done = 0;
        for _ in 0..depth {
            let level = done..reached.len();
            done = level.end;
            for index in level {
                let at = reached[index].clone();
                for step in self.machine.moves(&at) {
                    if allowed(step) && reached.len() < most {
                        reached.insert(self.machine.after(&at, step));
                    }
                }
            }
            if done == reached.len() {
                break;
            }
        }
        reached.into_iter().collect()
    }

    /// Some configurations, and those after the gotos that they wait for.
    pub fn with_gotos(&self, from: &[Configuration]) -> Vec<Configuration> {
        self.reach(from, 1, MOST_IN_VIEW, |step| matches!(step, Move::Goto(_)))
    }

    /// Those of some configurations that a row shows.
    pub fn shown_by(&self, row: &Row<'_>, among: &[Configuration]) -> Vec<Configuration> {
        let is_shown =
            |at: &&Configuration| self.faults(row, at, &mut Evidence::default()).is_empty();
        among.iter().filter(is_shown).cloned().collect()
    }

    /// The cells of a row that do not show a configuration. What the others show goes into `seen`.
    pub fn faults(&self, row: &Row<'_>, at: &Configuration, seen: &mut Evidence) -> Vec<Fault> {
        let (read, rest) = self.machine.tokens.split_at(at.position);
        let rest = if self.token_only { &rest[..rest.len().min(1)] } else { rest };
        let mut faults = Vec::new();
        if row.input.is_some() && row.tokens() != Some(rest) {
            faults.push(Fault::Input);
        }
        for (column, cell) in row.stacks.iter().enumerate() {
            if !cell.text.is_empty() && !self.shows_stack(&cell.text, column, at, seen) {
                faults.push(Fault::Stack(column));
            }
        }
        if let Some((_, Some(matched))) = &row.matched {
            let tokens: Option<Vec<_>> = matched.iter().map(|symbol| symbol.terminal()).collect();
            let is_one_token = |tokens: &[_]| {
                tokens.len() == 1 && (read.ends_with(tokens) || rest.starts_with(tokens))
            };
            if !tokens.is_some_and(|tokens| tokens == read || is_one_token(&tokens)) {
                faults.push(Fault::Matched);
            }
        }
        if let Some((_, Some(symbol))) = row.made
            && at.made() != Some(symbol)
        {
            faults.push(Fault::Made);
        }
        faults
    }

    fn shows_stack(
        &self,
        text: &str,
        column: usize,
        at: &Configuration,
        seen: &mut Evidence,
    ) -> bool {
        let layouts: &[Layout] = match self.layouts {
            Some(known) => &known[column..=column],
            None if self.machine.is_predictive() => &[Layout::Symbols],
            None => &Layout::ALL,
        };
        let mut is_shown = false;
        for &layout in layouts {
            if layout == Layout::TopState && starts_at_bottom(text) {
                continue;
            }
            let Some(votes) = self.stack.spells(text, &self.pieces(at, layout)) else { continue };
            if !is_shown {
                seen.votes.extend(votes);
            }
            seen.layouts.push((column, layout));
            is_shown = true;
        }
        is_shown
    }

    /// A stack in the order in which the author writes it.
    pub fn pieces(&self, at: &Configuration, layout: Layout) -> Vec<Piece> {
        let mut pieces = layout.pieces(at);
        if self.top_first {
            pieces.reverse();
        }
        pieces
    }
}
