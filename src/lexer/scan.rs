//! Text to tokens: the longest match, with modes, lookahead and layout.

use std::ops::Range;
use std::sync::Arc;

use super::dfa::{Dfa, Match};
use super::layout;
use super::lexed::{Lexed, Piece, PieceKind};
use crate::base::wording::run_together;
use crate::grammar::Cfg;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode, ModeChange};

/// After this many empty matches in a row, the modes are taken to go round in a circle.
const MOST_STALLS: usize = 64;

/// Splits text by longest match. It caches as it goes, so each thread takes a clone.
#[derive(Clone)]
pub struct Lexer {
    pub(super) lexicon: Arc<Lexicon>,
    pub(super) dfa: Dfa,
    /// Text that no rule matches may be that of a token without a spelling.
    lacks_spellings: bool,
    /// Where the lines of the last text start, if indentation counts.
    pub(super) line_starts: Vec<usize>,
}

/// Why lexing ends before the text does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    /// A rule ended the input.
    End,
    Error,
    Unsure,
}

/// How far lexing has come.
#[derive(Default)]
struct Position {
    pub(super) mode: Mode,
    saved: Vec<Mode>,
    /// Where the token under way starts.
    pub(super) start: usize,
    pub(super) at: usize,
}

impl Position {
    /// Does what a rule says with the text up to here.
    #[inline]
    fn obey(&mut self, rule: &LexRule, out: &mut Lexed) -> Result<(), Stop> {
        for &change in &rule.changes {
            self.mode = match change {
                ModeChange::Set(next) => next,
                ModeChange::Push(next) => {
                    self.saved.push(self.mode);
                    next
                }
                ModeChange::Pop => self.saved.pop().ok_or(Stop::Error)?,
            };
        }
        match rule.effect {
            Effect::Token(token) => {
                out.tokens.push(token);
                out.ranges.push(self.start..self.at);
                self.start = self.at;
            }
            Effect::Skip => self.start = self.at,
            Effect::More => {}
            Effect::Reject => return Err(Stop::Error),
            Effect::Unread => return Err(Stop::Unsure),
            Effect::End => return Err(Stop::End),
        }
        Ok(())
    }
}

/// The rule that applies to a match of the rule at `index`, and the part of it that is kept.
#[inline]
pub fn resolve<'a>(
    lexicon: &Lexicon,
    mut index: usize,
    matched: &'a str,
) -> Option<(usize, &'a str)> {
    let rule = &lexicon.rules[index];
    if let Some(action) = &rule.action {
        let seen = rule.cut.as_ref().map_or(Some(matched), |cut| cut.apply(matched))?;
        index += action.choose(seen)?;
    }
    match &lexicon.rules[index].cut {
        Some(cut) => Some((index, cut.apply(matched)?)),
        None => Some((index, matched)),
    }
}

impl Lexer {
    pub fn new(cfg: &Cfg) -> Self {
        Self::of_lexicon(cfg.lexicon().clone())
    }

    pub fn of_lexicon(lexicon: Lexicon) -> Self {
        let lexicon = Arc::new(lexicon);
        Self {
            dfa: Dfa::new(&lexicon),
            lacks_spellings: lexicon.is_declared() && !lexicon.unspelled().is_empty(),
            line_starts: Vec::new(),
            lexicon,
        }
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
        self.line_starts.clear();
        let mut position = Position::default();
        let stop = match self.read_text(text, &mut position, out) {
            Ok(()) => self.read_end(&mut position, out),
            Err(stop) => stop,
        };
        out.error = (stop != Stop::End).then_some(position.start);
        out.unsure = stop == Stop::Unsure;
        if !self.lexicon.stand_ins.is_empty() {
            layout::put_stand_ins(&self.lexicon.stand_ins, out);
        }
        if let Some(indentation) = &self.lexicon.indentation {
            layout::put_indentation(indentation, text, &self.line_starts, out);
        }
    }

    fn read_text(&mut self, text: &str, here: &mut Position, out: &mut Lexed) -> Result<(), Stop> {
        let (mut line_start, mut stalls) = (true, 0);
        while here.at < text.len() {
            self.dfa.trim();
            let start = self.dfa.start_at(here.mode, line_start);
            let no_match = if self.lacks_spellings { Stop::Unsure } else { Stop::Error };
            let (index, end) = match self.dfa.longest_match(start, text, here.at) {
                Match::Rule { rule, end } => (rule, end),
                Match::None if stalls == MOST_STALLS => return Err(no_match),
                Match::None => (self.empty_match(here.mode).ok_or(no_match)?, here.at),
                Match::Unknown => return Err(Stop::Unsure),
            };
            let matched = &text[here.at..end];
            let (index, kept) = resolve(&self.lexicon, index, matched).ok_or(Stop::Unsure)?;
            let rule = &self.lexicon.rules[index];
            if !kept.is_empty() {
                stalls = 0;
            } else if stalls == MOST_STALLS {
                return Err(Stop::Unsure);
            } else if rule.changes != [ModeChange::Pop] {
                // Only pops can go on for long without repeating themselves.
                stalls += 1;
            }
            let is_context = rule.cut.as_ref().is_some_and(|cut| cut.is_context);
            if let Some(&last) = if is_context { kept } else { matched }.as_bytes().last() {
                line_start = last == b'\n';
            }
            if self.lexicon.indentation.is_some() && rule.effect == Effect::Skip {
                let offset = layout::line_start_in(kept);
                self.line_starts.extend(offset.map(|offset| here.at + offset));
            }
            here.at += kept.len();
            here.obey(rule, out)?;
        }
        Ok(())
    }

    fn read_end(&self, here: &mut Position, out: &mut Lexed) -> Stop {
        for _ in 0..MOST_STALLS + here.saved.len() {
            let Some(ending) = self.lexicon.ending(here.mode) else {
                return if here.start < here.at { Stop::Unsure } else { Stop::End };
            };
            if let Err(stop) = here.obey(ending, out) {
                return stop;
            }
        }
        Stop::Unsure
    }

    /// The rule that matches empty text in a mode, if it also leaves that mode.
    #[cold]
    fn empty_match(&mut self, mode: Mode) -> Option<usize> {
        let start = self.dfa.start(mode);
        self.dfa.accepted(start).filter(|&rule| !self.lexicon.rules[rule].changes.is_empty())
    }

    /// All of a text in order, as tokens and the stretches between them: skipped, or not lexable.
    pub fn pieces(&mut self, text: &str) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut base = 0;
        let mut lexed = Lexed::default();
        while base < text.len() {
            self.lex_into(&text[base..], &mut lexed);
            let mut at = base;
            let mut add = |kind, end: usize| {
                if end > at {
                    pieces.push(Piece { kind, range: at..end });
                }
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
