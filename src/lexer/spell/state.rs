//! The speller's state: what it knows of the lexicon, and where it stands in its text.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::id::IdVec;
use crate::grammar::Terminal;
use crate::grammar::lexicon::Mode;
use crate::lexer::dfa::State;
use crate::lexer::pattern::PatternSampler;
use crate::lexer::sample::Sampler;
use crate::lexer::scan::Lexer;

/// What goes between tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// One space, where the lexicon skips that.
    Spaced,
    /// As little as keeps the tokens apart.
    Tight,
    /// Anything that is skipped, or nothing.
    Varied,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    pub spacing: Spacing,
    /// Draw each token's text from its pattern, and not just the plainest.
    pub vary_tokens: bool,
    /// Avoid line breaks and control characters wherever there is a choice.
    pub one_line: bool,
}

impl Style {
    pub const PLAIN: Self = Self { spacing: Spacing::Spaced, vary_tokens: false, one_line: true };
    pub const VARIED: Self = Self { spacing: Spacing::Varied, vary_tokens: true, one_line: false };
}

/// A lexicon's rules by what they do, as indices.
pub struct Catalog {
    pub(super) sampler: Sampler,
    pub(super) emitters: IdVec<Terminal, Vec<usize>>,
    /// The rules that skip text and stay in their mode.
    pub(super) gaps: Vec<usize>,
    /// For each mode, the rules that leave it without making a token.
    pub(super) bridges: FxHashMap<Mode, Vec<usize>>,
    /// The rules that add to a token and stay in their mode.
    pub(super) fillers: Vec<usize>,
    /// Where the whole text of some tokens is drawn from.
    pub(super) preferred: Vec<(Terminal, Arc<PatternSampler>)>,
    /// See [`Lexicon::is_plain`].
    pub(super) is_plain: bool,
}

impl Catalog {
    pub(super) fn bridges(&self, mode: Mode) -> &[usize] {
        self.bridges.get(&mode).map_or(&[], Vec::as_slice)
    }
}

/// A point in the text that spelling can return to.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    pub(super) length: usize,
    /// An index into `Speller::modes`.
    pub(super) modes: usize,
    /// The lexemes that could still grow, as a range of `Speller::open`.
    pub(super) open: (usize, usize),
}

/// Spells tokens. It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct Speller {
    pub(super) lexer: Lexer,
    pub(super) catalog: Arc<Catalog>,
    /// For each rule, once looked for, the plainest text on which it wins.
    pub(super) plainest: Vec<Option<Option<Arc<str>>>>,
    /// Stacks of modes that share their tails: a mode, and the index of the rest.
    pub(super) modes: Vec<(Mode, Option<usize>)>,
    pub(super) open: Vec<Open>,
    pub(super) routes: Routes,
    pub(super) words: Vec<Word>,
    pub(super) cursors: Vec<Cursor>,
    pub(super) text: String,
    pub(super) drawn: String,
    pub(super) avoids_names: bool,
    /// The token under way has to stand on the line of the last.
    pub(super) keeps_line: bool,
}

/// A token that a rule makes, and where it stands in its line.
#[derive(Clone, Copy)]
pub struct Word {
    pub token: Terminal,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// Any gap may come before it.
    Free,
    /// No line break may come before it.
    SameLine,
    /// It starts a line, inside so many blocks.
    NewLine(usize),
}

/// The routes from a stack of one mode, by their first rule and the rules or the mode at their end.
pub type Routes = FxHashMap<(usize, Vec<usize>, Option<Mode>), Option<VecDeque<usize>>>;

/// A lexeme whose automaton is still alive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Open {
    pub state: State,
    /// The rule that has to win on the text that follows, and then gives that text back.
    pub(super) awaits: Option<u32>,
    /// Whether the longest match so far is the one intended.
    pub(super) is_met: bool,
}
