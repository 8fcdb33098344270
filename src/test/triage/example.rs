//! A text taken apart: its lexemes, and its tree or its first error.

use std::cell::OnceCell;
use std::ops::Range;

use super::fix::Fixes;
use super::tree::Tree;
use crate::base::choices::stable_hash;
use crate::grammar::Terminal;
use crate::grammar::lexicon::Mode;
use crate::lexer::{Dfa, Lexed, PieceKind, State};
use crate::oracle::{Oracle, Validity};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LexemeKind {
    Token(Terminal),
    /// Skipped text, with the index of its lexical rule where that is known.
    Gap(Option<usize>),
    /// Text that does not lex.
    Junk,
    /// The end of the text.
    End,
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub range: Range<usize>,
    /// The index of its own token, or else of the next.
    pub token: usize,
}

/// One character of a text, or its end.
#[derive(Clone, Copy, Debug)]
pub struct Site<'a> {
    pub example: &'a Example,
    pub lexeme: &'a Lexeme,
    pub at: usize,
}

/// The first character of an invalid text that no sentence has there.
#[derive(Clone, Debug)]
pub struct FirstError {
    pub at: usize,
    /// The token that cannot stand, or the part of one that has been read.
    pub lexeme: Lexeme,
    /// The tokens that could stand in its place, in order.
    pub expected: Vec<Terminal>,
    /// Inside a token, the ASCII characters that could go on with it.
    pub continuations: String,
}

impl FirstError {
    /// The same for two errors at which the same was expected and the same came.
    pub fn signature(&self) -> (LexemeKind, u64, u64) {
        (self.lexeme.kind, self.expected_hash(), stable_hash(self.continuations.as_bytes()))
    }

    pub fn expected_hash(&self) -> u64 {
        let bytes: Vec<_> = self.expected.iter().flat_map(|token| token.0.to_le_bytes()).collect();
        stable_hash(&bytes)
    }
}

#[derive(Debug)]
pub struct Example {
    pub text: String,
    pub validity: Validity,
    /// All of the text in order, and last its end.
    pub lexemes: Vec<Lexeme>,
    pub tokens: Vec<Terminal>,
    /// The bytes of each token.
    pub ranges: Vec<Range<usize>>,
    pub tree: Option<Tree>,
    pub error: Option<FirstError>,
    /// The edits that mend it, once they have been asked for.
    pub fixes: OnceCell<Fixes>,
}

impl Example {
    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.lexemes.iter().flat_map(|lexeme| self.sites_of(lexeme))
    }

    pub fn sites_of<'a>(&'a self, lexeme: &'a Lexeme) -> impl Iterator<Item = Site<'a>> {
        let Range { start, end } = lexeme.range;
        let offsets = (start..end.max(start + 1)).filter(|&at| self.text.is_char_boundary(at));
        offsets.map(move |at| Site { example: self, lexeme, at })
    }

    pub fn error_site(&self) -> Option<Site<'_>> {
        self.error.as_ref().map(|error| Site { example: self, lexeme: &error.lexeme, at: error.at })
    }

    /// The bytes of some tokens, with the gaps between them.
    pub fn bytes_of(&self, tokens: &Range<usize>) -> Range<usize> {
        let start = self.ranges.get(tokens.start).map_or(self.text.len(), |first| first.start);
        start..if tokens.is_empty() { start } else { self.ranges[tokens.end - 1].end }
    }

    /// The bytes of the character at an offset.
    pub fn character_at(&self, at: usize) -> Range<usize> {
        at..at + self.text[at..].chars().next().map_or(0, char::len_utf8)
    }

    /// The text with other text in the place of a range.
    pub fn edited(&self, range: &Range<usize>, new: &str) -> String {
        [&self.text[..range.start], new, &self.text[range.end..]].concat()
    }
}

/// Takes texts apart.
pub struct Analyzer {
    pub oracle: Oracle,
    dfa: Dfa,
}

impl Analyzer {
    pub fn new(oracle: Oracle) -> Self {
        Self { dfa: Dfa::new(oracle.cfg().lexicon()), oracle }
    }

    pub fn analyze(&mut self, input: &[u8]) -> Example {
        let text = String::from_utf8_lossy(input).into_owned();
        let lexed = self.oracle.lexer.lex(&text);
        // Whether bytes that are not UTF-8 are wrong depends on an encoding, which no grammar gives.
        let is_text = text.as_bytes() == input;
        let validity = if is_text { self.oracle.judge_lexed(&lexed) } else { Validity::Unsure };
        let (lexemes, tokens, ranges) = (Vec::new(), Vec::new(), Vec::new());
        let mut example = Example {
            text,
            validity,
            lexemes,
            tokens,
            ranges,
            tree: None,
            error: None,
            fixes: OnceCell::new(),
        };
        self.dfa.trim();
        self.cut(&mut example, &lexed);
        match validity {
            Validity::Valid => {
                let derivation = self.oracle.earley.parse(&lexed.tokens).ok().flatten();
                example.tree = derivation.map(|own| Tree::new(self.oracle.earley.cfg(), &own));
            }
            Validity::Invalid => example.error = Some(self.first_error(&example, &lexed)),
            Validity::Unsure => {}
        }
        example
    }

    /// Fills in the lexemes and the tokens. Lexing goes on after an error.
    fn cut(&mut self, example: &mut Example, lexed: &Lexed) {
        let mut pieces = Vec::new();
        if lexed.error.is_some() {
            let found = self.oracle.lexer.pieces(&example.text);
            pieces.extend(found.into_iter().map(|piece| (piece.kind, piece.range)));
        } else {
            // These hold the tokens without text too, such as an indentation.
            let mut at = 0;
            for (&token, range) in lexed.tokens.iter().zip(&lexed.ranges) {
                pieces.push((PieceKind::Skipped, at..range.start.max(at)));
                pieces.push((PieceKind::Token(token), range.clone()));
                at = range.end;
            }
            pieces.push((PieceKind::Skipped, at..example.text.len()));
        }
        for (kind, range) in pieces {
            let token = example.tokens.len();
            match kind {
                PieceKind::Token(own) => {
                    example.tokens.push(own);
                    example.ranges.push(range.clone());
                    example.lexemes.push(Lexeme { kind: LexemeKind::Token(own), range, token });
                }
                PieceKind::Skipped => self.cut_gap(example, range),
                PieceKind::Junk => {
                    example.lexemes.push(Lexeme { kind: LexemeKind::Junk, range, token })
                }
            }
        }
        let (end, token) = (example.text.len(), example.tokens.len());
        example.lexemes.push(Lexeme { kind: LexemeKind::End, range: end..end, token });
    }

    /// Tells a comment from the white space beside it, by the rules of the lexer's first mode.
    fn cut_gap(&mut self, example: &mut Example, Range { mut start, end }: Range<usize>) {
        while start < end {
            let matched = self.scan(&example.text[start..end]).matched;
            let (rule, length) =
                matched.map_or((None, end - start), |(rule, own)| (Some(rule), own));
            let (kind, token) = (LexemeKind::Gap(rule), example.tokens.len());
            example.lexemes.push(Lexeme { kind, range: start..start + length, token });
            start += length;
        }
    }

    fn scan(&mut self, text: &str) -> Scan {
        let mut scan = Scan { reach: 0, state: self.dfa.start(Mode::default()), matched: None };
        for c in text.chars() {
            let next = self.dfa.step(scan.state, c);
            if next == State::DEAD || next == State::OVERFLOW {
                break;
            }
            scan.state = next;
            scan.reach += c.len_utf8();
            if let Some(rule) = self.dfa.accepted(next) {
                scan.matched = Some((rule, scan.reach));
            }
        }
        scan
    }

    fn first_error(&mut self, example: &Example, lexed: &Lexed) -> FirstError {
        let (text, token) = (&example.text, self.oracle.first_error(&lexed.tokens));
        let (kind, range) = match (lexed.tokens.get(token), lexed.error) {
            (Some(&own), _) => (LexemeKind::Token(own), lexed.ranges[token].clone()),
            (None, Some(at)) => (LexemeKind::Junk, at..at),
            (None, None) => (LexemeKind::End, text.len()..text.len()),
        };
        let mut lexeme = Lexeme { kind, range, token };
        // In `1.x` the lexer stops at the dot, but a number could have gone on from there.
        let before = token.checked_sub(1).map(|before| lexed.ranges[before].clone());
        if let Some(before) = before.filter(|before| before.end == lexeme.range.start)
            && self.scan(&text[before.start..]).reach > before.len()
        {
            lexeme = Lexeme { kind: LexemeKind::Junk, range: before, token: token - 1 };
        }
        let (mut at, mut continuations) = (lexeme.range.start, String::new());
        if lexeme.kind == LexemeKind::Junk {
            let scan = self.scan(&text[at..]);
            at += scan.reach;
            lexeme.range.end = example.character_at(at).end;
            let goes_on = |&c: &char| scan.reach > 0 && self.dfa.step(scan.state, c) != State::DEAD;
            continuations = ('\0'..='\x7f').filter(goes_on).collect();
        }
        let mut expected =
            self.oracle.earley.expected(&lexed.tokens[..lexeme.token]).unwrap_or_default();
        expected.sort_unstable();
        FirstError { at, lexeme, expected, continuations }
    }
}

/// How far some lexical rule could read from the start of a text.
struct Scan {
    reach: usize,
    state: State,
    /// The rule and the length of the longest match.
    matched: Option<(usize, usize)>,
}
