//! The comments by which an author tells us what the text does not.

use crate::grammar::Order;
use crate::key::document::block::{Block, Line, Role};
use crate::key::text::quote;
use crate::key::words;
use crate::parser::Kind;

/// What a comment claims of the grammar below it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rewrite {
    pub line: usize,
    pub equivalent: bool,
    pub left_factored: bool,
    pub no_left_recursion: bool,
}

/// The comments that wait for their grammar, table or derivation.
#[derive(Clone, Default)]
pub struct Comments {
    pub kind: Option<Kind>,
    pub order: Option<Order>,
    pub rewrite: Option<Rewrite>,
    /// Conflict cells may show only the action chosen.
    pub resolved: bool,
    /// Rows and columns are left out on purpose.
    pub partial: bool,
    /// The next lines are a grammar with spaces between its symbols and no remarks.
    pub exact: bool,
    pub start: Option<String>,
}

impl Comments {
    pub fn add(&mut self, comment: &Line) -> Result<(), String> {
        let blank = Rewrite { line: comment.number, ..Rewrite::default() };
        let mut all = comment
            .text
            .split([' ', '\t', ',', '[', ']', '='])
            .filter(|word| !word.is_empty())
            .peekable();
        all.peek().ok_or("this comment says nothing")?;
        while let Some(word) = all.next() {
            match word.to_lowercase().as_str() {
                "equivalent" => self.rewrite.get_or_insert(blank).equivalent = true,
                "left-factored" => self.rewrite.get_or_insert(blank).left_factored = true,
                "no-left-recursion" => self.rewrite.get_or_insert(blank).no_left_recursion = true,
                "leftmost" => self.order = Some(Order::Leftmost),
                "rightmost" => self.order = Some(Order::Rightmost),
                "resolved" => self.resolved = true,
                "partial" => self.partial = true,
                "spaced" => self.exact = true,
                "start" => self.start = all.next().map(str::to_owned),
                "table" | "kind" | "compact" | "grammar" | "trace" | "items" | "on" => {}
                _ => {
                    let known = "equivalent, left-factored, no-left-recursion, ll1, lr0, slr, lalr, \
                                 lr1, resolved, partial, leftmost, rightmost, spaced, start, skip, off and on";
                    let kind = words::kinds(word).first().copied();
                    self.kind = Some(kind.ok_or_else(|| {
                        format!("{} is not a word of these comments; they are {known}", quote(word))
                    })?);
                }
            }
        }
        Ok(())
    }
}

/// Drops the block after each `skip`, and everything between `off` and `on`.
pub fn without_skipped(blocks: Vec<Block>) -> Vec<Block> {
    let says = |block: &Block, word: &str| {
        let Block::Comment(line) = block else { return false };
        line.text
            .split([' ', ':', ',', '.'])
            .next()
            .is_some_and(|first| first.eq_ignore_ascii_case(word))
    };
    let has_role =
        |block: &Block, role: Role| matches!(block, Block::Line(line) if line.role == role);
    let is_blank = |block: &Block| matches!(block, Block::Line(line) if line.text.is_empty() && line.role != Role::Code);
    let (mut kept, mut rest) = (Vec::new(), blocks.into_iter().peekable());
    while let Some(block) = rest.next() {
        if says(&block, "off") {
            rest.find(|block| says(block, "on"));
        } else if says(&block, "skip") || says(&block, "ignore") {
            while rest.next_if(|block| is_blank(block) || has_role(block, Role::Caption)).is_some()
            {
            }
            let first = rest.next();
            let section = first.as_ref().is_some_and(|first| has_role(first, Role::Heading));
            let mut whole = matches!(first, Some(Block::Table(_)));
            while !whole
                && let Some(next) = rest.next_if(|next| {
                    !has_role(next, Role::Heading)
                        && (section || !(is_blank(next) || matches!(next, Block::Comment(_))))
                })
            {
                whole = !section && matches!(next, Block::Table(_));
            }
        } else {
            kept.push(block);
        }
    }
    kept
}
