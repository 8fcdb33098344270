//! What a walk through two lexers finds.

use indexmap::IndexMap;

use crate::diff::side::{Both, Side};
use crate::grammar::Terminal;

/// The texts that are kept for each class.
const MOST_EXAMPLES: usize = 4;

/// A part of a text, with the tokens that one lexer makes of it.
#[derive(Clone, Debug, Default)]
pub struct Excerpt {
    pub text: String,
    pub tokens: Vec<Terminal>,
}

/// A text that one lexer reads, and that the other cuts differently or does not read.
#[derive(Debug)]
pub struct Divergence {
    pub excerpt: Excerpt,
    /// A text from the start of the input that leads to the excerpt's modes.
    pub before: Excerpt,
    /// The lexers part only if nothing follows.
    pub at_end: bool,
    /// The first rule that each lexer applies there.
    pub rules: Both<Option<usize>>,
    /// The lexer whose first match is the longer, if one is.
    pub longer: Option<Side>,
}

impl Divergence {
    /// The rules that make the difference.
    pub fn cause(&self) -> Both<Option<usize>> {
        Both::each(|side| self.rules[side].filter(|_| self.longer != Some(side.other())))
    }
}

/// The lexemes that are the same token to one lexer, and the same token to the other, are a class.
/// Each has a few texts, the shortest first. `None` is a text that is no token of that side.
#[derive(Default)]
pub struct Classes(pub IndexMap<Both<Option<Terminal>>, Vec<String>>);

impl Classes {
    /// An empty text is no example.
    pub fn add(&mut self, tokens: Both<Option<Terminal>>, text: &str) {
        let examples = self.0.entry(tokens).or_default();
        let is_news = !text.is_empty() && examples.iter().all(|known| known != text);
        if is_news && examples.len() < MOST_EXAMPLES {
            examples.push(text.to_owned());
        }
    }
}

/// Of the texts of one side.
#[derive(Default)]
pub struct Findings {
    pub divergences: Vec<Divergence>,
    /// The rules whose effect is not known, and that match where the other lexer differs.
    pub unknown_rules: Vec<(Side, usize)>,
    /// Some texts were not followed.
    pub is_partial: bool,
    /// At some point the lexers are in modes with different numbers.
    pub mixes_modes: bool,
}
