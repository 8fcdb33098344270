//! The exact matcher of a parsing expression grammar: a packrat parser that never recurses (Ford,
//! "Packrat Parsing", 2002).
//!
//! `run` matches, `stack` is pest's stack, and `tree` keeps what was matched. `departure` finds where
//! the matcher would leave a derivation of the grammar's shadow.

mod departure;
mod memory;
mod program;
mod run;
mod stack;
mod tree;

use std::sync::Arc;

pub use departure::Departure;

use super::action::Verdict;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::grammar::{Cfg, Derivation, Nonterminal, Terminal};
use memory::Memory;
use program::Program;
use run::Run;
use stack::Input;

/// It keeps its buffers between inputs, so each thread takes a clone.
///
/// An input is a text with its tokens, one for each character. Without the text, what is recalled
/// from the stack is compared by its tokens, which is good enough to draw and shrink texts but is no
/// verdict. An `Err` is a limit, or an input on which pest's own parsers panic or never end.
#[derive(Clone)]
pub struct Matcher {
    program: Arc<Program>,
    memory: Memory,
}

impl Matcher {
    /// `None` unless the grammar is a parsing expression grammar.
    pub fn new(cfg: &Arc<Cfg>, limits: Limits) -> Option<Self> {
        Some(Self { program: Arc::new(Program::new(cfg, limits)?), memory: Memory::default() })
    }

    pub fn cfg(&self) -> &Arc<Cfg> {
        &self.program.cfg
    }

    fn start<'a>(&'a mut self, text: Option<&str>, tokens: &'a [Terminal]) -> Run<'a> {
        let text = text.filter(|_| self.program.reads_stack);
        let input = Input { tokens, characters: text.map(|text| text.chars().collect()) };
        self.memory.stacks.clear();
        Run::new(&self.program, &mut self.memory, input)
    }

    /// Whether the start rule matches all of an input. An error lies at the furthest place at which
    /// something outside a lookahead failed.
    pub fn recognize(
        &mut self,
        text: Option<&str>,
        tokens: &[Terminal],
    ) -> Result<Verdict, Diagnostic> {
        let root = self.cfg().start();
        let mut run = self.start(text, tokens);
        Ok(run.whole(root)?.map_or(Verdict::Reject(run.furthest), |_| Verdict::Accept))
    }

    /// The tree of an input that a nonterminal matches all of, in the written rules.
    pub fn parse(
        &mut self,
        root: Nonterminal,
        text: Option<&str>,
        tokens: &[Terminal],
    ) -> Result<Option<Derivation>, Diagnostic> {
        let mut run = self.start(text, tokens);
        run.builds_tree = true;
        let Some(matched) = run.whole(root)? else { return Ok(None) };
        self.memory.forest.derivation(&self.program, matched.node, tokens.len()).map(Some)
    }

    /// The tokens that the matcher tries in vain at a position, and `$` last if it tries the end.
    pub fn expected(
        &mut self,
        text: Option<&str>,
        tokens: &[Terminal],
        position: usize,
    ) -> Result<Vec<Terminal>, Diagnostic> {
        let (cfg, none) = (self.cfg().clone(), self.program.sets.empty_set());
        let mut run = self.start(text, tokens);
        run.watched = Some((position, none));
        let is_whole = run.whole(cfg.start())?.is_some() && position == tokens.len();
        let tried = run.watched.map_or(Vec::new(), |(_, tried)| tried);
        let was_tried = |&token: &Terminal| {
            crate::base::bits::contains(&tried, token.0 as usize)
                || (is_whole && token == Terminal::END)
        };
        Ok(cfg.columns().filter(was_tried).collect())
    }

    /// Whether the matcher rejects some tokens without looking past them, and so rejects every input
    /// that starts with them.
    pub fn rejects_all_after(&mut self, text: &str, tokens: &[Terminal]) -> bool {
        let root = self.cfg().start();
        let mut run = self.start(Some(text), tokens);
        matches!(run.whole(root), Ok(None)) && !run.has_seen_end
    }

    /// Each place at which the matcher would not follow a derivation in the written rules, if it
    /// came there. It accepts the tokens if there is none.
    pub fn departures(
        &mut self,
        derivation: &Derivation,
        tokens: &[Terminal],
    ) -> Result<Vec<Departure>, Diagnostic> {
        departure::all(&mut self.start(None, tokens), derivation)
    }

    /// Whether one of the last [`Self::departures`] is still there, after an edit behind its start.
    pub fn still_departs(&mut self, departure: &Departure, tokens: &[Terminal]) -> bool {
        let input = Input { tokens, characters: None };
        departure.recurs(&mut Run::new(&self.program, &mut self.memory, input)).unwrap_or(true)
    }
}
