//! The result of comparing two grammars.
