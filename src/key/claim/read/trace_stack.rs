//! Whether the text of a cell spells a given stack of symbols and states.

use std::collections::BTreeMap;

use crate::grammar::{Symbol, Terminal};
use crate::key::claim::grammar::lexemes::lexeme;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::text::{enclosed, pattern};
use crate::key::words;
use crate::parser::lr::State;

#[derive(Clone, Copy)]
pub enum Piece {
    Symbol(Symbol),
    State(State),
}

/// The author's names for states, as far as they are known.
#[derive(Clone, Debug, Default)]
pub struct StateNames(pub BTreeMap<State, String>);

impl StateNames {
    pub fn allow(&self, state: State, name: &str) -> bool {
        self.0
            .get(&state)
            .map_or_else(|| !self.0.values().any(|other| other == name), |own| own == name)
    }

    pub fn show(&self, state: State) -> &str {
        self.0.get(&state).map_or("?", String::as_str)
    }
}

/// A name that was seen to stand for a state.
pub type Vote = (State, String);

#[derive(Clone, Copy)]
pub struct StackReader<'a> {
    pub grammar: &'a Grammar,
    pub names: &'a StateNames,
}

impl StackReader<'_> {
    /// The names of states that a text uses, if it spells these pieces in this order.
    pub fn spells(&self, text: &str, pieces: &[Piece]) -> Option<Vec<Vote>> {
        let says_empty = |word: &str| word.len() > 2 && words::EMPTY.is(word);
        if enclosed(text, &[('(', ')')]).is_some_and(says_empty) {
            return pieces.is_empty().then(Vec::new);
        }
        // States of one digit may be run together, as in `035`.
        [usize::MAX, 1].into_iter().find_map(|digits| self.consume(text, pieces, digits))
    }

    fn consume(&self, mut text: &str, pieces: &[Piece], most_digits: usize) -> Option<Vec<Vote>> {
        let mut votes = Vec::new();
        for &piece in pieces {
            loop {
                if let Some(length) = self.piece_length(text, piece, most_digits, &mut votes) {
                    text = &text[length..];
                    break;
                }
                text = self.without_filler(text)?;
            }
        }
        while !text.is_empty() {
            text = self.without_filler(text)?;
        }
        Some(votes)
    }

    fn piece_length(
        &self,
        text: &str,
        piece: Piece,
        most_digits: usize,
        votes: &mut Vec<Vote>,
    ) -> Option<usize> {
        let state = match piece {
            Piece::Symbol(symbol) => {
                let named = self.grammar.prefixes(text).find(|&(_, own)| own == Some(symbol));
                return named
                    .map(|(length, _)| length)
                    .or_else(|| self.lexeme_length(text, symbol));
            }
            Piece::State(state) => state,
        };
        let prefixed = text
            .strip_prefix(['s', 'S', 'I', 'e', 'E', 'q', 'z', 'Z'])
            .filter(|_| self.grammar.symbol(&text[..1]).is_none() || !text[1..].starts_with(' '));
        [Some(text), prefixed].into_iter().flatten().find_map(|rest| {
            let digits = rest.bytes().take(most_digits).take_while(u8::is_ascii_digit).count();
            let known = self.names.0.get(&state).map(String::as_str).filter(|name| {
                rest.starts_with(name) && (most_digits == 1 || digits <= name.len())
            });
            let name = known.or(Some(&rest[..digits])
                .filter(|name| !name.is_empty() && self.names.allow(state, name)))?;
            votes.push((state, name.to_owned()));
            Some(text.len() - rest.len() + name.len())
        })
    }

    /// The length of the name or number with which a text starts, if it stands for a terminal.
    fn lexeme_length(&self, text: &str, symbol: Symbol) -> Option<usize> {
        let token = symbol.terminal().filter(|&token| {
            self.grammar.lexemes.has(token) && text.starts_with(char::is_alphanumeric)
        })?;
        let word = lexeme().find(text)?.as_str();
        (self.grammar.lexemes.token(word) == Some(token) && self.grammar.symbols(word).is_none())
            .then_some(word.len())
    }

    /// The text after a mark that only parts or frames what is on the stack.
    fn without_filler<'t>(&self, text: &'t str) -> Option<&'t str> {
        if let Some(rest) = text.strip_prefix([' ', '\t', '\n']) {
            return Some(rest);
        }
        let filler = pattern!(format!(
            r"^(?:[,;:|_./()\[\]<>{{}}$#⊥⊣§∅—•-]|EOF|eof|Z0|γ0|{empty})",
            empty = words::EMPTY
        ))
        .find(text)?;
        let is_free = self
            .grammar
            .symbol(filler.as_str())
            .is_none_or(|symbol| symbol == Symbol::T(Terminal::END));
        is_free.then(|| &text[filler.end()..])
    }
}

/// Whether a cell starts with state 0 and goes on, so that it holds more than the top state.
pub fn starts_at_bottom(text: &str) -> bool {
    text.len() > 1 && text.starts_with('0')
}
