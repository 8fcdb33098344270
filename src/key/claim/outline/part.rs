//! The parts of an outline: grammars, and groups of claims.

use super::context::Context;
use super::item_set::ItemSet;
use super::prose::ProseClaim;
use super::rule_block::RuleBlock;
use super::sets::StatedSet;
use crate::key::document::block::Block;
use crate::key::document::block::{Line, Table};
use crate::key::verdict::Topic;
use std::ops::RangeInclusive;

#[derive(Clone)]
pub enum Body {
    Sets(Vec<StatedSet>),
    Items(Vec<ItemSet>),
    /// A parse table, and whether it looks like one even without a grammar to read it by.
    Table(Table, bool),
    /// `M[A, a] = A → b` or `ACTION[0, a] = s2`: the row, the column and the entry.
    Entry([String; 3]),
    Trace(Table),
    Derivation(Vec<Line>),
    Prose(ProseClaim),
    Unread(Topic, String),
}

#[derive(Clone)]
pub struct Group {
    pub line: usize,
    pub body: Body,
    pub context: Context,
}

pub enum Part {
    Grammar(RuleBlock),
    Claims(Group),
}

pub struct Outline {
    pub parts: Vec<Part>,
    /// The lines that look like claims and are none, each with what it is.
    pub passed_over: Vec<(usize, &'static str)>,
    /// The whole document, less what its comments skip.
    pub blocks: Vec<Block>,
}

impl Group {
    /// The lines of each of its statements.
    pub fn spans(&self) -> Vec<RangeInclusive<usize>> {
        match &self.body {
            Body::Sets(all) => all.iter().map(|stated| stated.line..=stated.end_line).collect(),
            Body::Items(sets) => sets.iter().map(|set| set.line..=set.end_line()).collect(),
            Body::Table(table, _) | Body::Trace(table) => vec![self.line..=table.end_line()],
            Body::Derivation(lines) => {
                let filled = lines.iter().filter(|line| !line.text.is_empty());
                vec![self.line..=filled.map(|line| line.number).fold(self.line, usize::max)]
            }
            Body::Entry(_) | Body::Prose(_) | Body::Unread(..) => vec![self.line..=self.line],
        }
    }
}
