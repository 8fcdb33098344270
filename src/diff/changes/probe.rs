//! Looks for a witness of each edit: a part that the other side's nonterminal does not derive, and
//! then a sentence around it that the other side does not accept in some other way.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cheapest::{Cheapest, Context};
use super::parts::Parts;
use super::variants::{Variant, Variants};
use crate::diff::edits::{Edit, Edits};
use crate::diff::matching::Matching;
use crate::diff::outcome::Spelled;
use crate::diff::pair::Pair;
use crate::diff::side::{Budget, Side};
use crate::diff::text;
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};

/// The tokens that are parsed for all edits together, and the least and most for one.
const TOKENS: usize = 200_000;
const LEAST_TOKENS: usize = 300;
const MOST_TOKENS: usize = 20_000;
/// The contexts for the first few parts of an edit, and for the later ones.
const MOST_CONTEXTS: usize = 300;
const FEW_CONTEXTS: usize = 3;
const FIRST_PARTS: usize = 3;
/// The sentences of one part that differ by the rules, and have no text that does.
const MOST_UNCONFIRMED: usize = 100;

pub struct Found {
    pub edit: Edit,
    pub shared: Vec<Terminal>,
    pub sentence: Spelled,
    /// The token at which the difference starts.
    pub at: usize,
    pub depth: usize,
}

pub struct Probe<'a> {
    pub pair: &'a mut Pair,
    pub matching: &'a Matching,
    pub side: Side,
    pub edits: &'a Edits,
    pub parts: &'a mut Parts,
    pub cheapest: &'a Cheapest<'a>,
    pub contexts: FxHashMap<Nonterminal, Rc<[Context]>>,
    /// The shortest sentence that only this side derives, for which no text was found to differ.
    pub unconfirmed: &'a mut Option<Vec<Terminal>>,
}

impl Probe<'_> {
    pub fn run(&mut self, edits: &[Edit]) -> Vec<Found> {
        let (cheapest, mut edits) = (self.cheapest, edits.to_vec());
        edits.sort_by_cached_key(|edit| {
            let context = cheapest.of_context(cheapest.cfg[edit.rule].head);
            context.zip(cheapest.of_rule(edit.rule)).map(|(around, within)| around + within)
        });
        let share = (TOKENS / edits.len().max(1)).clamp(LEAST_TOKENS, MOST_TOKENS);
        let (mut found, mut listed) = (Vec::new(), FxHashSet::default());
        // The edits that show at once come first, so that no variant of another has them.
        for varies in [false, true] {
            edits.retain(|edit| !listed.contains(&edit.rule));
            for &edit in &edits {
                let own = self.of_edit(edit, varies, &listed, Budget(share)).unwrap_or_default();
                if !own.is_empty() {
                    listed.insert(edit.rule);
                }
                found.extend(own);
            }
        }
        found
    }

    /// Tries the best tree, or if it `varies` the others. The nearest that differs is the change,
    /// and so is each that chooses a changed rule, as where many lie below one edit.
    fn of_edit(
        &mut self,
        edit: Edit,
        varies: bool,
        listed: &FxHashSet<RuleId>,
        mut budget: Budget,
    ) -> Option<Vec<Found>> {
        let cfg = self.cheapest.cfg;
        let before = self.cheapest.steps_before(edit)?;
        let (mut nearest, mut further) = (None::<Found>, Vec::new());
        let (mut tried, mut failed) = (0, FxHashSet::default());
        let (skipped, taken) = if varies { (1, usize::MAX) } else { (0, 1) };
        let variants = Variants::new(self.cheapest, edit).skip(skipped).take(taken);
        for Variant { tree, node, depth } in variants {
            let origin = self.edits.origins[tree[node]];
            let is_changed = origin.is_some_and(|rule| self.matching.is_changed(self.side, rule));
            let part = tree.tokens(cfg);
            if budget.spend(2 + part.len()).is_none() {
                break;
            }
            let is_better = nearest.as_ref().is_none_or(|known| known.depth == depth);
            let is_other = |rule: &RuleId| listed.contains(rule) && !before.contains(rule);
            let holds_other = tree.iter().any(|rule| is_other(rule) || failed.contains(rule));
            if holds_other || !(is_changed || is_better) || !self.parts.lacks(edit.owner, &part) {
                continue;
            }
            tried += 1;
            let most = if tried <= FIRST_PARTS { MOST_CONTEXTS } else { FEW_CONTEXTS };
            let Some((context, sentence)) = self.in_context(edit.owner, &part, most, &mut budget)
            else {
                continue;
            };
            let at = context.before.len() + tree.nodes(cfg)[node].tokens.start;
            let found = Found { edit, shared: context.around(&part), sentence, at, depth };
            failed.insert(tree[node]);
            if is_changed {
                further.push(found);
            } else if nearest.as_ref().is_none_or(|known| found.shared.len() < known.shared.len()) {
                nearest = Some(found);
            }
        }
        Some(nearest.into_iter().chain(further).collect())
    }

    fn in_context(
        &mut self,
        owner: Nonterminal,
        part: &[Terminal],
        most: usize,
        budget: &mut Budget,
    ) -> Option<(Context, Spelled)> {
        // Most parts differ in their best context, and the others take time to list.
        let best = self.cheapest.context(owner)?;
        if let Some(sentence) = self.confirm(&best.around(part)) {
            return Some((best, sentence));
        }
        let cheapest = self.cheapest;
        let all = || cheapest.contexts(owner, MOST_CONTEXTS).into();
        let contexts = self.contexts.entry(owner).or_insert_with(all).clone();
        let (other, usual) = (self.side.other(), cheapest.tokens(&[Symbol::N(owner)])?);
        let mut unconfirmed = 0;
        for context in contexts.iter().take(most) {
            let shared = context.around(part);
            budget.spend(2 + shared.len())?;
            // A context with an edit of its own must not be what makes the difference.
            let is_fair = |pair: &mut Pair| {
                context.cost.edits <= best.cost.edits
                    || pair.derives(other, &context.around(&usual)) == Some(true)
            };
            if self.pair.derives(other, &shared) != Some(false) || !is_fair(self.pair) {
                continue;
            }
            if let Some(sentence) = self.confirm(&shared) {
                return Some((context.clone(), sentence));
            }
            unconfirmed += 1;
            if unconfirmed == MOST_UNCONFIRMED {
                break;
            }
        }
        None
    }

    fn confirm(&mut self, shared: &[Terminal]) -> Option<Spelled> {
        if !self.pair.is_only_in(self.side, shared) {
            return None;
        }
        let sentence = text::confirm(self.pair, self.side, shared);
        let is_shorter = self.unconfirmed.as_ref().is_none_or(|known| shared.len() < known.len());
        if sentence.is_none() && is_shorter {
            *self.unconfirmed = Some(shared.to_vec());
        }
        sentence
    }
}
