//! Sentences as text, and texts as the names of their tokens: what a report shows of an input.

use rustc_hash::FxHashMap;

use super::lexed::PieceKind;
use super::scan::Lexer;
use super::spell::Speller;
use crate::grammar::{Cfg, Terminal};

/// The plainest text of each of some sentences.
#[derive(Default)]
pub struct PlainTexts(FxHashMap<Vec<Terminal>, Option<String>>);

impl PlainTexts {
    pub fn new<'a>(cfg: &Cfg, sentences: impl IntoIterator<Item = &'a Vec<Terminal>>) -> Self {
        let (mut texts, mut speller) = (FxHashMap::default(), None);
        for tokens in sentences {
            let speller = speller.get_or_insert_with(|| Speller::new(cfg));
            texts.insert(tokens.clone(), speller.plain(tokens).map(str::to_owned));
        }
        Self(texts)
    }

    /// The text of one of the sentences, or `None` if no text lexes to it.
    pub fn get(&self, tokens: &[Terminal]) -> Option<&str> {
        self.0[tokens].as_deref()
    }
}

/// The names of a text's tokens. A character with which no token starts stands for itself, as does
/// each character in a character-level grammar.
pub fn token_names(cfg: &Cfg, lexer: &mut Lexer, text: &str) -> Vec<String> {
    let is_character_level = cfg.lexicon().character_level;
    // Pieces leave out the tokens that have no text, such as those of indentation.
    if !cfg.lexicon().is_plain() {
        let lexed = lexer.lex(text);
        if lexed.error.is_none() && is_character_level {
            return text.chars().map(String::from).collect();
        }
        if lexed.error.is_none() {
            return lexed.tokens.iter().map(|&token| cfg[token].name.clone()).collect();
        }
    }
    let mut names = Vec::new();
    for piece in lexer.pieces(text) {
        match piece.kind {
            PieceKind::Token(token) if !is_character_level => names.push(cfg[token].name.clone()),
            PieceKind::Skipped => {}
            _ => names.push(text[piece.range].to_owned()),
        }
    }
    names
}
