//! What a check gives: a verdict on each claim, and the grammars that they were held to.

use std::ops::RangeInclusive;

use super::document::source::Source;
use crate::base::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Right,
    Wrong,
    /// It looks like a claim, and was not judged.
    Unread,
}

impl Status {
    pub fn key(self) -> &'static str {
        ["right", "wrong", "unread"][self as usize]
    }
}

/// What a claim is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Nullable,
    First,
    Follow,
    Predict,
    Closure,
    Goto,
    Items,
    Table,
    Class,
    Membership,
    Derivation,
    Trace,
    Rewrite,
    /// A comment of ours, or something that could not be told apart.
    Other,
}

impl Topic {
    /// The name in JSON.
    pub fn key(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A claim that holds, one mistake, or something that could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub line: usize,
    /// The last line of a claim that takes several, such as a table that is right.
    pub end_line: usize,
    pub topic: Topic,
    pub status: Status,
    pub message: String,
    /// The line of the grammar that it was held to, if that is in the same file.
    pub grammar: Option<usize>,
}

impl Claim {
    pub fn new(line: usize, topic: Topic, status: Status, message: impl Into<String>) -> Self {
        Self { line, end_line: line, topic, status, message: message.into(), grammar: None }
    }
}

/// Makes the claims of one status unread, and puts the reason before what was found.
pub fn withdraw(claims: &mut [Claim], status: Status, reason: &str) {
    for claim in claims.iter_mut().filter(|claim| claim.status == status) {
        claim.status = Status::Unread;
        claim.message = format!("{reason}: {}", claim.message);
    }
}

/// A grammar as it was put together from the key's lines.
#[derive(Clone, Debug)]
pub struct AssembledGrammar {
    /// What [`Claim::grammar`] refers to.
    pub line: usize,
    pub end_line: usize,
    /// Its rules, with spaces between the symbols, or why it could not be read.
    pub rules: Result<Vec<String>, String>,
    /// The line of the grammar that it was laid over, where it rewrites only some rules.
    pub laid_over: Option<usize>,
    /// Why it may have been misread.
    pub doubt: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Checked {
    /// In the order of their lines.
    pub claims: Vec<Claim>,
    pub grammars: Vec<AssembledGrammar>,
    /// The lines that were judged. One that is in no claim is a right row of a wrong table, or
    /// follows from a mistake that is reported elsewhere.
    pub judged: Vec<RangeInclusive<usize>>,
    /// Lines that look like claims and are none, each with what it is: a task, a definition.
    pub passed_over: Vec<(usize, &'static str)>,
    pub source: Source,
    pub notes: Vec<Diagnostic>,
}
