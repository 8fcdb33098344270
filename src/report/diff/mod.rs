//! A comparison of two grammars: for a terminal, for a pull request, and in JSON.

mod finding;
mod json;
mod markdown;
mod summary;
mod text;

use crate::diff::{Both, Comparison};
use crate::grammar::Cfg;

pub struct Report<'a> {
    pub comparison: &'a Comparison,
    pub cfgs: Both<&'a Cfg>,
    /// The files, as the user named them.
    pub names: Both<&'a str>,
}
