//! An item set as it stands in a key.

use crate::key::document::block::Line;
use crate::key::text::unquoted;

#[derive(Clone, Debug)]
pub enum Origin {
    /// The closure of some items, or of a named set.
    Closure(String),
    /// The goto of some items or of a named set, on a symbol.
    Goto(String, String),
}

#[derive(Clone, Debug, Default)]
pub struct ItemSet {
    pub line: usize,
    pub name: Option<String>,
    pub origins: Vec<Origin>,
    /// The lines that hold its items. There are none in `goto(I0, a) = I3`.
    pub items: Vec<Line>,
    /// An ellipsis stands for more items.
    pub is_elided: bool,
}

impl ItemSet {
    pub fn end_line(&self) -> usize {
        self.items.iter().map(|line| line.number).fold(self.line, usize::max)
    }

    /// Whether this is the first state of a collection other than the one above.
    pub fn starts_anew(&self, above: &[Self]) -> bool {
        let listed = |set: &&Self| !set.items.is_empty() && set.name.is_some();
        let mut named = above.iter().filter(listed);
        listed(&self)
            && named.next().is_some_and(|first| first.name == self.name)
            && named.next().is_some()
    }
}

/// Whether a rule in this text has a dot.
pub fn has_item(text: &str) -> bool {
    unquoted(text, '→').next().is_some_and(|arrow| {
        ['•', '.'].into_iter().any(|dot| unquoted(&text[arrow..], dot).next().is_some())
    })
}
