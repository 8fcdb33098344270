//! The parser whose trees a shrinker follows. It only proposes, and gives no verdict.

use crate::grammar::{Cfg, Derivation, Terminal};
use crate::parser::Verdict;
use crate::parser::earley::Earley;
use crate::parser::peg::Matcher;

/// Each answer is `None` where the parser has none, as at a limit.
pub trait TreeParser {
    /// The rules of its trees.
    fn rules(&self) -> &Cfg;

    fn verdict(&mut self, tokens: &[Terminal]) -> Option<Verdict>;

    /// The tokens that could stand at a position.
    fn expected_at(&mut self, tokens: &[Terminal], position: usize) -> Option<Vec<Terminal>>;

    fn tree(&mut self, tokens: &[Terminal]) -> Option<Derivation>;
}

impl TreeParser for Earley {
    fn rules(&self) -> &Cfg {
        self.cfg()
    }

    fn verdict(&mut self, tokens: &[Terminal]) -> Option<Verdict> {
        self.recognize(tokens).ok()
    }

    fn expected_at(&mut self, tokens: &[Terminal], position: usize) -> Option<Vec<Terminal>> {
        self.expected(&tokens[..position]).ok()
    }

    fn tree(&mut self, tokens: &[Terminal]) -> Option<Derivation> {
        self.parse(tokens).ok()?
    }
}

impl TreeParser for Matcher {
    fn rules(&self) -> &Cfg {
        self.cfg()
    }

    fn verdict(&mut self, tokens: &[Terminal]) -> Option<Verdict> {
        self.recognize(None, tokens).ok()
    }

    fn expected_at(&mut self, tokens: &[Terminal], position: usize) -> Option<Vec<Terminal>> {
        self.expected(None, tokens, position).ok()
    }

    fn tree(&mut self, tokens: &[Terminal]) -> Option<Derivation> {
        self.parse(self.cfg().start(), None, tokens).ok()?
    }
}
