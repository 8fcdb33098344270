//! Text to tokens, and tokens to text that lexes back the same.

mod dfa;
mod explore;
pub mod export;
mod nfa;
mod sample;
mod single;
mod spell;

use std::ops::Range;
use std::sync::Arc;

pub use explore::{Explored, explore};
pub use single::{PatternSampler, PatternSearch};
pub use spell::{Spacing, Speller, Style};

use crate::base::words::run_together;
use crate::grammar::lexicon::{Effect, Lexicon, Mode, ModeChange};
use crate::grammar::{Cfg, Terminal};
use dfa::Match;
pub use dfa::{Dfa, State};

/// After this many empty matches in a row, the modes are taken to go round in a circle.
const MOST_STALLS: usize = 64;

/// A text as tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lexed {
    pub tokens: Vec<Terminal>,
    /// The bytes of each token.
    pub ranges: Vec<Range<usize>>,
    /// Where lexing stopped, if no token starts there.
    pub error: Option<usize>,
    /// The real lexer may well go on: a rule was not understood or too costly to follow, or the
    /// text ends inside a token made with `more`, which ANTLR drops without a word.
    pub unsure: bool,
}

/// Splits text by longest match. It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct Lexer {
    lexicon: Arc<Lexicon>,
    dfa: Dfa,
}

impl Lexer {
    pub fn new(cfg: &Cfg) -> Self {
        let lexicon = Arc::new(cfg.lexicon().clone());
        Self { dfa: Dfa::new(&lexicon), lexicon }
    }

    pub fn lex(&mut self, text: &str) -> Lexed {
        let mut lexed = Lexed::default();
        self.lex_into(text, &mut lexed);
        lexed
    }

    /// Whether two tokens of a text run together as one word.
    pub fn joins_words(&mut self, text: &str) -> bool {
        let touch = |pair: &[Range<usize>]| {
            pair[0].end == pair[1].start
                && run_together(&text[pair[0].clone()], &text[pair[1].clone()])
        };
        self.lex(text).ranges.windows(2).any(touch)
    }

    /// The same, reusing the buffers of `out`.
    pub fn lex_into(&mut self, text: &str, out: &mut Lexed) {
        out.tokens.clear();
        out.ranges.clear();
        out.unsure = false;
        let (mut mode, mut saved) = (Mode::default(), Vec::new());
        let (mut start, mut at, mut stalls) = (0, 0, 0);
        'text: while at < text.len() {
            self.dfa.trim();
            let rule = match self.dfa.longest_match(mode, text, at) {
                Match::Rule { rule, end } => {
                    (at, stalls) = (end, 0);
                    rule
                }
                Match::None => match self.empty_match(mode) {
                    // Only pops can go on for long without repeating themselves.
                    Some(rule) if stalls < MOST_STALLS => {
                        stalls +=
                            usize::from(self.lexicon.rules[rule].changes != [ModeChange::Pop]);
                        rule
                    }
                    _ => break,
                },
                Match::Unknown => {
                    out.unsure = true;
                    break;
                }
            };
            let rule = &self.lexicon.rules[rule];
            for &change in &rule.changes {
                mode = match change {
                    ModeChange::Set(next) => next,
                    ModeChange::Push(next) => {
                        saved.push(mode);
                        next
                    }
                    ModeChange::Pop => match saved.pop() {
                        Some(below) => below,
                        None => break 'text,
                    },
                };
            }
            match rule.effect {
                Effect::Token(token) => {
                    out.tokens.push(token);
                    out.ranges.push(start..at);
                    start = at;
                }
                Effect::Skip => start = at,
                Effect::More => out.unsure = at == text.len(),
                Effect::Reject | Effect::Unread => {
                    out.unsure = rule.effect == Effect::Unread;
                    break;
                }
            }
        }
        out.error = (start < text.len()).then_some(start);
    }

    /// The rule that matches empty text in a mode, if it also leaves that mode.
    #[cold]
    fn empty_match(&mut self, mode: Mode) -> Option<usize> {
        let start = self.dfa.start(mode);
        self.dfa.accepted(start).filter(|&rule| !self.lexicon.rules[rule].changes.is_empty())
    }

    /// All of a text in order, as tokens and the stretches between them: skipped, or not lexable.
    pub fn pieces(&mut self, text: &str) -> Vec<Piece> {
        let (mut pieces, mut base, mut lexed) = (Vec::new(), 0, Lexed::default());
        while base < text.len() {
            self.lex_into(&text[base..], &mut lexed);
            let mut at = base;
            let mut add = |kind, end: usize| {
                pieces.extend((end > at).then_some(Piece { kind, range: at..end }));
                at = end;
            };
            for (&token, range) in lexed.tokens.iter().zip(&lexed.ranges) {
                add(PieceKind::Skipped, base + range.start);
                add(PieceKind::Token(token), base + range.end);
            }
            let stop = lexed.error.map_or(text.len(), |error| base + error);
            add(PieceKind::Skipped, stop);
            base = stop + text[stop..].chars().next().map_or(0, char::len_utf8);
            add(PieceKind::Junk, base);
        }
        pieces
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub kind: PieceKind,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    Token(Terminal),
    Skipped,
    /// One character with which no token starts.
    Junk,
}
