//! A flex file with its actions compiled, and the variables on which they depend.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::c::Storage;
use super::c::token::Token;
use super::c::{Definitions, Program, Value, Variable, Variables};
use super::codes::Codes;
use super::file::File;

/// For each variable on which an action depends, the start conditions in which it may yet be read.
pub type Tracked = BTreeMap<Variable, BTreeSet<usize>>;

pub type Values = BTreeMap<Variable, Value>;

pub struct Scanner<'a> {
    pub file: File<'a>,
    pub codes: Arc<Codes>,
    pub definitions: Definitions,
    /// For each rule, the tokens of its action and their program.
    pub actions: Vec<(Vec<Token>, Arc<Program>)>,
    pub variables: Arc<Variables>,
    /// The variables that nothing changes.
    pub constants: Values,
    /// The variables whose values tell states of the scanner apart.
    pub tracked: Tracked,
    pub first_condition: usize,
    /// The start condition that each call of `yylex` enters.
    pub entry_condition: Option<usize>,
    /// Code outside the actions that steers the scanner, and is not followed.
    pub unfollowed: Vec<Token>,
}

impl Scanner<'_> {
    /// The values with which scanning starts.
    pub fn initial_values(&self) -> Values {
        let own = |(variable, storage): (Variable, &Storage)| match storage {
            Storage::Own(value) if *value != Value::Unknown => Some((variable, value.clone())),
            _ => None,
        };
        self.variables.all.iter().map(|(id, info)| (id, &info.storage)).filter_map(own).collect()
    }
}
