//! Whether two grammars have the same language.
