//! What every edit works with. An edit writes the output, or gives `None` if the text has no place for it.

use std::sync::Arc;

use super::corpus::Entry;
use super::depth::Depth;
use super::output::Output;
use super::pool::Pool;
use crate::base::choices::Rng;
use crate::generate::{Sentence, Texts};
use crate::lexer::Lexed;

/// libFuzzer's own mutation: the data, its size and the most that it may grow to.
pub type Bytewise = fn(&mut [u8], usize, usize) -> usize;

pub struct Editor {
    pub texts: Texts,
    pub pool: Pool,
    pub out: Output,
    pub rng: Rng,
    /// Another input of the corpus, to take parts from.
    pub donor: Arc<Entry>,
    /// The most bytes that the output may have.
    pub most: usize,
    pub bytewise: Bytewise,
    pub sentence: Sentence,
    pub bytes: Vec<u8>,
    /// Whether the last output was made to learn words from.
    pub has_probed: bool,
    pub depth: Depth,
}

impl Editor {
    pub fn new(mut texts: Texts) -> Self {
        let skips_spaces = texts.oracle.lexer.lex(" ") == Lexed::default();
        let gap = if skips_spaces {
            " ".into()
        } else {
            texts.speller.gaps().into_iter().next().unwrap_or_default()
        };
        Self {
            pool: Pool::new(&mut texts),
            texts,
            out: Output::new(gap),
            rng: Rng::new(0),
            donor: Arc::default(),
            most: 0,
            bytewise: |_, size, _| size,
            sentence: Sentence::default(),
            bytes: Vec::new(),
            has_probed: false,
            depth: Depth::default(),
        }
    }
}
