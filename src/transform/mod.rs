//! Rewrites that keep the language.
