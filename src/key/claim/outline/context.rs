//! What the text around a claim says of it.

use super::comments::Comments;
use crate::key::document::block::{Block, Line};
use crate::key::text::pattern;
use crate::key::words;

/// What the text around a claim says of it.
#[derive(Clone, Default)]
pub struct Context {
    /// Its caption, the prose above it and its heading: the nearest first.
    pub lead: Vec<Line>,
    pub comments: Comments,
    /// The name of the grammar that the text last pointed to.
    pub named: Option<String>,
    /// Whether the text speaks of resolving conflicts.
    pub resolves: bool,
    /// Whether a parse table stands between it and its heading.
    pub is_after_table: bool,
    /// The line of its heading, or of its letter in a list.
    pub passage: usize,
    /// The exercise outside this file whose grammar the text last spoke of.
    pub cited: Option<String>,
}

impl Context {
    pub fn mentions(&self, words: words::Words) -> bool {
        self.lead.iter().any(|line| words.occur_in(&line.text))
    }
}

/// The lines with which some blocks start.
pub fn lines(blocks: &[Block]) -> impl Iterator<Item = &Line> + Clone {
    blocks.iter().map_while(|block| if let Block::Line(line) = block { Some(line) } else { None })
}

/// The one grammar that a text names: `G1`, `G'`, `grammar 2`.
pub fn grammar_name(text: &str) -> Option<String> {
    let name = pattern!(format!(
        r"(?-u:\b)G(\d+'*|'+|(?-u:\b))|{grammar} ?(\d+)(?:[^.\d]|\.?$)",
        grammar = words::GRAMMAR
    ));
    let mut names = name.captures_iter(text).map(|found| format!("G{}", found.extract::<1>().1[0]));
    let first = names.next()?;
    names.all(|other| other == first).then_some(first)
}
