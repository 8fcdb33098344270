//! The verdicts on an answer key.
