//! Finds the grammars that are meant as rewrites of an earlier one, though no comment says so.

use super::catalog::{Catalog, Entry};
use super::symbols::Grammar;
use crate::grammar::Cfg;
use crate::key::claim::outline::rule_block::AnnouncedRewrite;
use crate::transform::is_left_factored;

/// A rewrite that only the text announces is compared up to this size.
const MOST_RULES: usize = 80;

/// How many grammars further up the original may be.
const REACH: usize = 3;

pub struct UnmarkedRewrite {
    /// The entry of the original.
    pub of: usize,
    /// Why a difference between the two may be no mistake.
    pub doubt: Option<&'static str>,
}

/// The original of an entry, if the text above calls it a rewrite or it has the looks of one.
pub fn unmarked_rewrite(catalog: &Catalog, entry: usize) -> Option<UnmarkedRewrite> {
    let Entry { block, completes, is_implied, .. } = &catalog.entries[entry];
    let new = catalog.grammar(entry)?;
    if *completes || *is_implied || new.cfg().rule_count() > MOST_RULES {
        return None;
    }
    for of in (0..entry).rev().take(REACH) {
        let (old, is_next) = (catalog.grammar(of)?, of + 1 == entry);
        let (had, has) = (old.alphabet(), new.alphabet());
        if had.intersection(&has).count() * 2 <= had.union(&has).count() {
            return None;
        }
        let is_announced =
            is_outcome(block.announced, old, new) || (block.announced.equivalent && is_next);
        if is_announced && is_next {
            return Some(UnmarkedRewrite { of, doubt: doubt(old, new) });
        } else if is_announced && had == has {
            let doubt = Some("the text does not say which grammar this is a rewrite of");
            return Some(UnmarkedRewrite { of, doubt });
        } else if is_next && had == has && has_the_looks(old, new) {
            let doubt =
                Some("the text does not say that this is a rewrite, though it looks like one");
            return Some(UnmarkedRewrite { of, doubt });
        }
    }
    None
}

/// The grammar under "Remove the left recursion" may as well be the one to remove it from.
fn is_outcome(announced: AnnouncedRewrite, old: &Grammar, new: &Grammar) -> bool {
    let (before, after) = (old.cfg(), new.cfg());
    let recursive = |cfg: &Cfg| cfg.left_recursive().iter().map(Vec::len).sum::<usize>();
    before.nonterminals().all(|symbol| new.nonterminal(&before[symbol].label).is_some())
        && after.nonterminal_count() > before.nonterminal_count()
        && ((announced.without_left_recursion && recursive(after) < recursive(before))
            || (announced.left_factored && !is_left_factored(before)))
}

/// Whether a grammar does away with left recursion or common prefixes, by new nonterminals that
/// are named after old ones, as `E'` is.
fn has_the_looks(old: &Grammar, new: &Grammar) -> bool {
    let (before, after) = (old.cfg(), new.cfg());
    let is_named_after_one = |name: &str| {
        before
            .nonterminals()
            .any(|symbol| name.contains(before[symbol].name.trim_matches(['<', '>'])))
    };
    let left_factored = is_left_factored(after);
    let either =
        AnnouncedRewrite { equivalent: false, without_left_recursion: true, left_factored };
    is_outcome(either, old, new)
        && after.nonterminals().all(|symbol| is_named_after_one(&after[symbol].name))
}

fn doubt(old: &Grammar, new: &Grammar) -> Option<&'static str> {
    let (before, after) = (old.cfg(), new.cfg());
    let has_empty_rule = after.rules().any(|(_, rule)| rule.body.is_empty());
    let old_start = new.nonterminal(&before[before.start()].label);
    if old.doubt.is_some() || new.doubt.is_some() || old.is_implied {
        Some("one of the two grammars may be misread")
    } else if old.alphabet() != new.alphabet() {
        Some("the two grammars do not have the same terminals")
    } else if before.nullable()[before.start()] && !has_empty_rule {
        Some("the new grammar may be meant to do without the empty sentence")
    } else if old_start.is_some_and(|start| start != after.start()) && !new.is_augmented_in_effect()
    {
        Some("the new grammar starts with another symbol")
    } else {
        None
    }
}
