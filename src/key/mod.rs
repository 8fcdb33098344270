//! Checks answer keys.
//!
//! `document` reads any file format as lines and tables, and `outline` finds the grammars and the
//! claims among them. `shelf` decides which grammar a group of claims belongs to, and one judge
//! for each kind of claim does the rest. A grammar's [`Memory`](bench::Memory) keeps the mistakes
//! found so far, so that what was built on them is not reported again.

mod bench;
mod classes;
mod derivation;
mod document;
mod grid;
mod items;
mod ll;
mod lr;
mod membership;
mod outline;
mod reading;
mod rewrite;
mod sets;
mod shelf;
mod subject;
mod text;
mod trace;
mod witness;
mod words;

use std::sync::Arc;

pub use document::{CONVERT, EXTENSIONS, UNREADABLE, has_extension};
pub use subject::is_plain_name;

use crate::base::diagnostic::{Diagnostic, Result};
use crate::base::limits::{Limit, Limits};
use crate::parser::Tables;

#[derive(Clone, Default)]
pub struct Options {
    /// The grammar of the claims that have none above them.
    pub grammar: Option<Arc<Tables>>,
    pub limits: Limits,
    pub seed: u64,
}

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
    pub topic: Topic,
    pub status: Status,
    pub message: String,
    /// The line of the grammar that it was held to, if that is in the same file.
    pub grammar: Option<usize>,
}

impl Claim {
    fn new(line: usize, topic: Topic, status: Status, message: impl Into<String>) -> Self {
        Self { line, topic, status, message: message.into(), grammar: None }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Checked {
    /// In the order of their lines.
    pub claims: Vec<Claim>,
    pub notes: Vec<Diagnostic>,
}

/// Judges every claim of a key. The name gives the format, and nothing outside is touched.
pub fn check(name: &str, bytes: &[u8], options: &Options) -> Result<Checked> {
    options.limits.allow(Limit::FileSize, bytes.len(), name)?;
    let mut notes = Vec::new();
    let blocks = document::read(name, bytes, &mut notes)?;
    let mut claims = shelf::judge(&outline::outline(blocks), options);
    claims.sort_by_key(|claim| claim.line);
    Ok(Checked { claims, notes })
}
