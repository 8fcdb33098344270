//! Text to tokens, and tokens to text that lexes back the same.

mod compare;
mod dfa;
mod explore;
pub mod export;
mod layout;
mod lexed;
mod nfa;
mod pattern;
#[cfg(feature = "cli")]
mod plain_texts;
mod sample;
mod scan;
mod spell;
#[cfg(feature = "cli")]
mod spellings;

pub use compare::uncompared;
pub use dfa::{Dfa, State};
pub use explore::{Explored, explore};
pub use lexed::{Lexed, Piece, PieceKind};
pub use pattern::{PatternSampler, PatternSearch};
#[cfg(feature = "cli")]
pub use plain_texts::{PlainTexts, token_names};
pub use scan::Lexer;
pub use spell::{Spacing, Speller, Style};
#[cfg(feature = "cli")]
pub use spellings::{Missing, Spelled, Spellings};
