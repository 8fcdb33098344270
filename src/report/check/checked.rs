//! What `check` found in one grammar.

use std::path::PathBuf;

use crate::check::{Outcome, ParserSet};
use crate::grammar::Terminal;
use crate::lexer::PlainTexts;
use crate::parser::Kind;
use crate::parser::oracle::Validity;
use crate::test::corpus::Form;

/// A file of the corpus on which the grammar says the opposite of its folder.
pub struct Misfiled {
    pub path: PathBuf,
    pub text: String,
    /// The names of its tokens.
    pub tokens: Vec<String>,
    pub form: Form,
    pub expected: Validity,
}

pub struct Checked {
    pub name: String,
    /// `sentential parse GRAMMAR`, with the options that it was read with.
    pub command: String,
    pub parser_set: ParserSet,
    pub outcome: Outcome,
    pub denies_lost: bool,
    pub denies_conflicts: bool,
    /// With conflicts denied, the parsers that have other ones than the file expects, each with a
    /// sentence that meets one.
    pub conflicts: Vec<(Kind, Option<Vec<Terminal>>)>,
    /// The texts of the findings, and of those sentences.
    pub texts: PlainTexts,
    pub misfiled: Vec<Misfiled>,
    /// Files of the corpus that do not lex.
    pub unlexed: usize,
    /// Where each finding was saved.
    pub saved: Vec<Option<PathBuf>>,
}

/// How much to print.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Nothing, unless the check fails.
    Failures,
    Summary,
    Everything,
}
