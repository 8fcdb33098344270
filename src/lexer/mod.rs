//! Text to tokens, and tokens to text that lexes back the same.

mod dfa;
mod explore;
pub mod export;
mod nfa;
mod sample;
mod spell;

use std::ops::Range;
use std::sync::Arc;

pub use explore::{Explored, explore};
pub use spell::{Spacing, Speller, Style};

use crate::grammar::lexicon::{Effect, Lexicon, Mode, ModeChange};
use crate::grammar::{Cfg, Terminal};
pub use dfa::{Dfa, State};

/// A text as tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lexed {
    pub tokens: Vec<Terminal>,
    /// The bytes of each token.
    pub ranges: Vec<Range<usize>>,
    /// Where lexing stopped, if no token starts there.
    pub error: Option<usize>,
    /// It stopped at a rule that was not understood, so the real lexer may well go on.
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

    /// The same, reusing the buffers of `out`.
    pub fn lex_into(&mut self, text: &str, out: &mut Lexed) {
        out.tokens.clear();
        out.ranges.clear();
        out.unsure = false;
        let (mut mode, mut saved) = (Mode::default(), Vec::new());
        let (mut start, mut at) = (0, 0);
        while at < text.len() {
            self.dfa.trim();
            let Some((rule, end)) = self.dfa.longest_match(mode, text, at) else { break };
            let rule = &self.lexicon.rules[rule];
            at = end;
            match rule.effect {
                Effect::Token(token) => {
                    out.tokens.push(token);
                    out.ranges.push(start..at);
                    start = at;
                }
                Effect::Skip => start = at,
                Effect::More => {}
                Effect::Reject | Effect::Unread => {
                    out.unsure = rule.effect == Effect::Unread;
                    break;
                }
            }
            for &change in &rule.changes {
                match change {
                    ModeChange::Set(next) => mode = next,
                    ModeChange::Push(next) => saved.push(std::mem::replace(&mut mode, next)),
                    ModeChange::Pop => mode = saved.pop().unwrap_or_default(),
                }
            }
        }
        out.error = (start < text.len()).then_some(start);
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
