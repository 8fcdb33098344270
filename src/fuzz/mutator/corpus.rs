//! The inputs of libFuzzer's corpus, each lexed and parsed once.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::{Node, Terminal};
use crate::lexer::PieceKind;
use crate::parser::oracle::Oracle;

/// The cache is emptied when its texts come to this many bytes.
const MOST_CACHED: usize = 2 << 20;

/// A text with its tokens, and its tree if it is a sentence.
#[derive(Default)]
pub struct Entry {
    pub text: String,
    /// A character with which no token starts stands here as `$`.
    pub tokens: Vec<Terminal>,
    pub ranges: Vec<Range<usize>>,
    pub nodes: Vec<Node>,
}

impl Entry {
    fn lex(input: &[u8], oracle: &mut Oracle) -> Self {
        let text = String::from_utf8_lossy(input).into_owned();
        let lexed = oracle.lexer.lex(&text);
        if lexed.error.is_none() {
            return Self { text, tokens: lexed.tokens, ranges: lexed.ranges, nodes: Vec::new() };
        }
        let mut entry = Self::default();
        for piece in oracle.lexer.pieces(&text) {
            entry.tokens.push(match piece.kind {
                PieceKind::Token(token) => token,
                PieceKind::Junk => Terminal::END,
                PieceKind::Skipped => continue,
            });
            entry.ranges.push(piece.range);
        }
        Self { text, ..entry }
    }

    fn parse(input: &[u8], oracle: &mut Oracle) -> Self {
        let mut entry = Self::lex(input, oracle);
        if !entry.tokens.contains(&Terminal::END)
            && let Some(tree) = oracle.tree_in_language(&entry.text, &entry.tokens)
        {
            entry.nodes = tree.nodes(oracle.earley.cfg());
        }
        entry
    }

    pub fn bytes(&self, tokens: &Range<usize>) -> Range<usize> {
        let start = self.ranges.get(tokens.start).map_or(self.text.len(), |first| first.start);
        start..if tokens.is_empty() { start } else { self.ranges[tokens.end - 1].end }
    }

    pub fn text_of(&self, tokens: &Range<usize>) -> &str {
        &self.text[self.bytes(tokens)]
    }
}

#[derive(Default)]
pub struct Entries {
    cache: FxHashMap<Box<[u8]>, Arc<Entry>>,
    bytes: usize,
}

impl Entries {
    pub fn get(&self, input: &[u8]) -> Option<Arc<Entry>> {
        self.cache.get(input).cloned()
    }

    pub fn add(&mut self, input: &[u8], oracle: &mut Oracle) -> Arc<Entry> {
        if self.bytes > MOST_CACHED {
            *self = Self::default();
        }
        let entry = Arc::new(Entry::parse(input, oracle));
        self.bytes += input.len() + 16;
        self.cache.insert(input.into(), entry.clone());
        entry
    }
}
