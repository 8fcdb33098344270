//! Whether two grammars have the same language, and their parsers the same sentences and trees.
//!
//! `pair` puts both over one alphabet. `search` compares the rules: by `proof`, by `fingerprint`,
//! by exact `slices` where ambiguity upsets the fingerprints, and by `sample` beyond. Then `tokens`
//! compares the lexers, and `parsers` the resolved parsers.

mod binary;
mod changes;
mod characters;
mod fingerprint;
mod outcome;
mod pair;
mod parsers;
mod proof;
mod sample;
mod search;
mod side;
mod slices;
mod terminals;
#[cfg(test)]
mod tests;
mod tokens;
mod witness;

use std::sync::Arc;

pub use outcome::{
    Cause, Comparison, Exhaustion, Parsers, Proof, Regrouping, Sampled, Spelled, Verdict, Witness,
};
pub use side::{Both, Side};

use crate::base::diagnostic::Result;
use crate::parser::Tables;
use changes::Changes;
use pair::Pair;

/// What is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// The languages of the rules, and nothing else.
    Rules,
    /// Also token patterns.
    Text,
    /// Also yacc's parsers, and the grouping that conflicts and precedence decide.
    Behaviour,
    /// Also the grouping that the rules themselves give.
    Trees,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Without a proof, every sentence of up to so many tokens is compared.
    pub max_length: usize,
    pub scope: Scope,
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_length: 40, scope: Scope::Behaviour, seed: 0 }
    }
}

/// Compares two grammars. An `Err` means that nothing could be compared, or a limit.
pub fn compare(old: &Arc<Tables>, new: &Arc<Tables>, options: &Options) -> Result<Comparison> {
    let mut pair = Pair::new(Both { old: old.clone(), new: new.clone() })?;
    let changes = Changes::new(&pair.languages);
    let mut comparison = search::compare_rules(&mut pair, &changes, options)?;
    let mut settled = comparison.proof.is_some() && !pair.ignores_space;
    if options.scope >= Scope::Text {
        settled &= tokens::compare(&mut pair, &mut comparison);
    }
    if options.scope >= Scope::Behaviour {
        settled &= parsers::compare(&mut pair, &changes, options, &mut comparison)?;
    }
    comparison.notes.splice(..0, std::mem::take(&mut pair.notes));
    comparison.verdict = if !comparison.witnesses.is_empty() {
        Verdict::Different
    } else if comparison.regrouping.is_some() {
        Verdict::Regrouped
    } else if settled {
        comparison.length = None;
        Verdict::Equivalent
    } else {
        Verdict::SameUpTo
    };
    Ok(comparison)
}
