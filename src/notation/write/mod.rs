//! Grammars as text, in each notation.
