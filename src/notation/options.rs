//! The notations, how a grammar is to be read, and what comes of reading it.

use std::path::Path;

use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::grammar::Cfg;

/// A way of writing grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Notation {
    /// What people write on a board: `E -> E + T | T`.
    #[cfg_attr(feature = "cli", value(alias = "bnf", alias = "cfg"))]
    Textbook,
    /// A yacc or Bison file.
    #[cfg_attr(feature = "cli", value(alias = "bison"))]
    Yacc,
    /// ABNF, as in RFCs.
    Abnf,
    /// EBNF, the W3C's or ISO 14977: the content tells which.
    #[cfg_attr(feature = "cli", value(aliases = ["w3c", "iso", "ebnf-w3c", "ebnf-iso"]))]
    Ebnf,
    /// An ANTLR 4 grammar, combined or split.
    #[cfg_attr(feature = "cli", value(alias = "antlr4", alias = "g4"))]
    Antlr,
    /// A grammar saved by JFLAP.
    #[cfg_attr(feature = "cli", value(alias = "jff"))]
    Jflap,
    /// A LALRPOP file. Reading one needs the feature `lalrpop`.
    Lalrpop,
    /// A `.y` file of grmtools. Reading one needs the feature `grmtools`.
    #[cfg_attr(feature = "cli", value(alias = "lrpar"))]
    Grmtools,
    /// A parsing expression grammar for pest. Reading one needs the feature `pest`.
    Pest,
}

impl Notation {
    /// The notation that a file's extension stands for.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "cfg" | "bnf" | "txt" => Some(Self::Textbook),
            "y" | "yy" | "ypp" | "yxx" => Some(Self::Yacc),
            "abnf" => Some(Self::Abnf),
            "ebnf" | "iso-ebnf" | "isoebnf" => Some(Self::Ebnf),
            "g4" => Some(Self::Antlr),
            "lalrpop" => Some(Self::Lalrpop),
            "jff" => Some(Self::Jflap),
            "pest" => Some(Self::Pest),
            _ => None,
        }
    }
}

/// How to read a grammar.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub notation: Option<Notation>,
    pub start: Option<String>,
    /// Files of `%token` and `%skip` lines, flex files and keyword tables. A later one overrides an earlier.
    /// For pest, the further files of the grammar.
    pub lexicons: Vec<Source>,
    pub limits: Limits,
}

/// A grammar, and what its reader has to say about it.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Loaded {
    pub cfg: Cfg,
    /// The one in which it was read.
    pub notation: Notation,
    pub notes: Vec<Diagnostic>,
}

/// Where the files that a grammar names come from: an ANTLR grammar's lexer and imports.
pub trait Neighbours {
    /// The file called `name` in the folder of `source`.
    fn open(
        &self,
        source: &Source,
        name: &str,
        limits: &Limits,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Source>;
}
