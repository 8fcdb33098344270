//! Whether two grammars accept the same texts, and their parsers build the same trees.
//!
//! 1. `lexers` finds the classes of lexemes, and `pair` writes both grammars over them.
//! 2. `matching` pairs the rules, and `edits` finds where they part.
//! 3. `search` compares the rules: by `proof`, by `fingerprint`, by exact `slices` where ambiguity
//!    upsets the fingerprints, and by `sample` beyond.
//! 4. `list` finds a witness for each change, and `text` puts it to both sides again.
//! 5. `parsers` compares the resolved parsers, and `code` what cannot be run.
//!
//! `steps` does this for one start symbol, and this file for all of them. `peg` takes the place of
//! all this where a side is a parsing expression grammar.

mod alphabet;
mod blame;
mod by_length;
mod changes;
mod characters;
mod citation;
mod code;
mod comparison;
mod edits;
mod fingerprint;
mod letters;
mod lexers;
mod matching;
mod normal_form;
mod options;
mod outcome;
mod pair;
mod parsers;
mod peg;
mod proof;
mod resolved;
mod sample;
mod search;
mod side;
mod starts;
mod steps;
mod terminals;
#[cfg(test)]
mod tests;
mod text;
mod witness;

use std::sync::Arc;

#[cfg(feature = "cli")]
pub use citation::{Citation, cut};
pub use comparison::Comparison;
pub use options::{Options, Scope};
#[cfg(feature = "cli")]
pub use outcome::{Cause, Exhaustion, Grammars, Parsers, Proof, Regrouping, Spelled};
pub use outcome::{Evidence, Verdict, Witness};
pub use side::{Both, Side};
pub use terminals::Rename;

use crate::base::diagnostic::Result;
use crate::parser::Tables;

/// Compares two grammars. An `Err` means that nothing could be compared, or a limit.
pub fn compare(old: &Arc<Tables>, new: &Arc<Tables>, options: &Options) -> Result<Comparison> {
    compare_renamed(old, new, &[], options)
}

/// The same, with some tokens paired whatever their names.
pub fn compare_renamed(
    old: &Arc<Tables>,
    new: &Arc<Tables>,
    renames: &[Rename],
    options: &Options,
) -> Result<Comparison> {
    let tables = Both { old: old.clone(), new: new.clone() };
    if tables.any(|tables| tables.cfg().peg().is_some()) {
        for side in Side::BOTH.into_iter().filter(|_| !renames.is_empty()) {
            tables[side].cfg().require_context_free("--rename")?;
        }
        return peg::compare(
            tables,
            options.max_length,
            options.scope == Scope::Trees,
            options.seed,
        );
    }
    let starts = starts::pair(tables);
    let (mut all, mut proved) = steps::compare(starts.first, renames, options)?;
    for (name, tables) in starts.further {
        let (further, also) = steps::compare(tables, renames, options)?;
        all.absorb(further, &name);
        proved.inclusion = Both::each(|side| proved.inclusion[side] && also.inclusion[side]);
        proved.has_same_trees &= also.has_same_trees;
    }
    all.doubts.extend(starts.doubts);
    all.notes.extend(starts.notes);
    all.conclude(proved.inclusion, proved.has_same_trees);
    Ok(all)
}
