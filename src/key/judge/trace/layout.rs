//! The ways to write a stack: its symbols, its states or both.

use super::machine::Configuration;
use crate::grammar::{Symbol, Terminal};
use crate::key::claim::read::trace_stack::Piece;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layout {
    Symbols,
    States,
    /// `0 E 1 + 6`.
    Mixed,
    /// `E 1 + 6`.
    MixedWithoutFirst,
    /// `(0, $) (1, E) (6, +)`.
    Pairs,
    TopState,
}

impl Layout {
    pub const ALL: [Self; 6] = [
        Self::Mixed,
        Self::States,
        Self::Symbols,
        Self::MixedWithoutFirst,
        Self::Pairs,
        Self::TopState,
    ];

    /// From the bottom up.
    pub fn pieces(self, at: &Configuration) -> Vec<Piece> {
        let symbols = at.symbols.iter().map(|&symbol| Piece::Symbol(symbol));
        let states = at.states.iter().map(|&state| Piece::State(state));
        let pairs =
            symbols.clone().zip(states.clone().skip(1).map(Some).chain(std::iter::repeat(None)));
        let mixed = pairs.clone().flat_map(|(symbol, state)| [Some(symbol), state]).flatten();
        let mut pieces: Vec<_> = match self {
            Self::Symbols => symbols.collect(),
            Self::States => states.collect(),
            Self::Mixed => states.take(1).chain(mixed).collect(),
            Self::MixedWithoutFirst => mixed.collect(),
            Self::Pairs => states
                .take(1)
                .chain(pairs.flat_map(|(symbol, state)| [state, Some(symbol)]).flatten())
                .collect(),
            Self::TopState => states.rev().take(1).collect(),
        };
        pieces.retain(|piece| !matches!(piece, Piece::Symbol(Symbol::T(Terminal::END))));
        pieces
    }
}
