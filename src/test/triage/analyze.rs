//! Takes texts apart into examples.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::example::{Example, FirstError, Lexeme, LexemeKind};
use super::tree::Tree;
use crate::base::choices::stable_hash;
use crate::grammar::lexicon::Mode;
use crate::lexer::{Dfa, Lexed, PieceKind, State};
use crate::parser::earley::Forks;
use crate::parser::oracle::{Oracle, Validity};

pub struct Analyzer {
    pub oracle: Oracle,
    dfa: Dfa,
    /// The hash of each state's continuations.
    hashes: FxHashMap<State, u32>,
}

impl Analyzer {
    pub fn new(oracle: Oracle) -> Self {
        Self { dfa: Dfa::new(oracle.cfg().lexicon()), oracle, hashes: FxHashMap::default() }
    }

    pub fn analyze(&mut self, input: &[u8]) -> Example {
        let text = String::from_utf8_lossy(input).into_owned();
        let lexed = self.oracle.lexer.lex(&text);
        // Whether bytes that are not UTF-8 are wrong depends on an encoding, which no grammar gives.
        let is_text = text.as_bytes() == input;
        let validity =
            if is_text { self.oracle.judge_lexed(&text, &lexed) } else { Validity::Unsure };
        let lexemes = Vec::new();
        let tokens = Vec::new();
        let ranges = Vec::new();
        let mut example = Example {
            text,
            validity,
            lexemes,
            tokens,
            ranges,
            states: Vec::new(),
            kinds: 0,
            tree: None,
            forks: Forks::default(),
            error: None,
            fixes: OnceLock::new(),
        };
        self.trim();
        self.cut(&mut example, &lexed);
        self.follow_lexemes(&mut example);
        match validity {
            Validity::Valid => {
                let derivation = self.oracle.tree_in_language(&example.text, &lexed.tokens);
                example.tree = derivation.map(|own| Tree::new(self.oracle.earley.cfg(), &own));
                example.forks = self.oracle.forks();
            }
            Validity::Invalid => example.error = Some(self.first_error(&example, &lexed)),
            Validity::Unsure => {}
        }
        example
    }

    fn trim(&mut self) {
        let before = self.dfa.words();
        self.dfa.trim();
        if self.dfa.words() < before {
            self.hashes.clear();
        }
    }

    /// The ASCII characters that can go on with a lexeme from a state.
    fn continuations(&mut self, state: State) -> String {
        ('\0'..='\x7f').filter(|&c| self.dfa.step(state, c) != State::DEAD).collect()
    }

    fn follow_lexemes(&mut self, example: &mut Example) {
        example.states = vec![0; example.text.len() + 1];
        for lexeme in &example.lexemes {
            example.kinds |= lexeme.kind.bit();
            let mut state = self.dfa.start(Mode::default());
            for (at, c) in example.text[lexeme.range.clone()].char_indices() {
                state = self.dfa.step(state, c);
                if !self.hashes.contains_key(&state) {
                    let hash = stable_hash(self.continuations(state).as_bytes());
                    self.hashes.insert(state, hash as u32);
                }
                example.states[lexeme.range.start + at] = self.hashes[&state];
            }
        }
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
        let (text, token) = (&example.text, self.oracle.first_error(&example.text, &lexed.tokens));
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
            if scan.reach > 0 {
                continuations = self.continuations(scan.state);
            }
        }
        let mut expected =
            self.oracle.expected(text, &lexed.tokens, lexeme.token).unwrap_or_default();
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
