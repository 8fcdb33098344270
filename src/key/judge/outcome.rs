//! The verdicts on one group of claims, and the grammar that they rest on.

use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::part::Group;
use crate::key::verdict::{Claim, Status};

pub struct Outcome<'a> {
    pub group: &'a Group,
    /// `None` if the group fits no grammar.
    pub grammar: Option<&'a Grammar>,
    /// Whether the text names that grammar.
    pub is_named: bool,
    pub claims: Vec<Claim>,
    /// The lines that turned out to be definitions.
    pub no_claims: Vec<usize>,
    /// The lines of earlier groups that turned out to be steps, each with the line of its result.
    pub superseded: Vec<(usize, usize)>,
}

impl<'a> Outcome<'a> {
    pub fn without_grammar(group: &'a Group, claims: Vec<Claim>) -> Self {
        let (no_claims, superseded) = (Vec::new(), Vec::new());
        Self { group, grammar: None, is_named: false, claims, no_claims, superseded }
    }

    pub fn count(&self, status: Status) -> usize {
        self.claims.iter().filter(|claim| claim.status == status).count()
    }
}
