//! Lists the changes that show in the rules over the shared terminals.

use rustc_hash::FxHashSet;

use super::Lister;
use super::cheapest::Cheapest;
use super::parts::Parts;
use super::probe::{Found, Probe};
use crate::base::diagnostic::Result;
use crate::diff::alphabet::Alphabet;
use crate::diff::blame::Spot;
use crate::diff::edits::Edit;
use crate::diff::outcome::{Spelled, Witness};
use crate::diff::pair::Pair;
use crate::diff::search::Difference;
use crate::diff::{text, witness};
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};
use crate::parser::earley::Earley;

/// Edits in one rule are one change if they have the same start or the same symbol, as when a token
/// is put before or after some optional parts.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Start(Nonterminal),
    Symbol(Option<Symbol>),
}

impl Lister<'_> {
    /// `shortest` is what the search through all sentences found.
    pub(super) fn list_rules(&mut self, shortest: Option<Difference>) -> Result<Vec<Witness>> {
        let found = self.probe_edits();
        let listed: FxHashSet<RuleId> = found.iter().map(|found| found.edit.rule).collect();
        let mut changes = Vec::<(Option<RuleId>, Witness)>::new();
        let mut keys = FxHashSet::default();
        for Found { edit, shared, sentence, at, .. } in found {
            let spot = Spot { at, owner: Some(edit.owner) };
            let (witness, rule) = self.explain(shared, sentence, Some(spot))?;
            let step = &self.edits.cfg[edit.rule];
            let same_start = !keys.insert((rule, Key::Start(step.head)));
            let same_symbol = !keys.insert((rule, Key::Symbol(step.body.first().copied())));
            if !same_start && !same_symbol {
                changes.push((Some(edit.rule), witness));
            }
        }
        if let Some(shortest) = shortest {
            self.add_shortest(shortest, &listed, &mut changes)?;
        }
        Ok(changes.into_iter().map(|(_, witness)| witness).collect())
    }

    fn size(&self, witness: &Witness) -> usize {
        match self.pair.alphabet {
            Alphabet::Characters(_) => witness.sentence.text.chars().count(),
            Alphabet::Tokens(_) => witness.sentence.tokens.len(),
        }
    }

    /// The witness of a sentence, with the innermost rule that is to blame.
    fn explain(
        &mut self,
        shared: Vec<Terminal>,
        sentence: Spelled,
        spot: Option<Spot>,
    ) -> Result<(Witness, Option<RuleId>)> {
        let ended = text::with_terminator(self.pair, self.side, &shared);
        let (shared, sentence) = ended.unwrap_or((shared, sentence));
        witness::of_sentence(self.pair, self.matching, self.side, (&shared, sentence), spot)
    }

    /// The shortest first.
    fn probe_edits(&mut self) -> Vec<Found> {
        let all = &self.edits.edits;
        if all.is_empty() {
            return Vec::new();
        }
        let mut parts = Parts::new(self.pair, self.matching, self.side, self.edits);
        let mut found = self.probe(all, &mut parts);
        // The edits that have turned out harmless need not be avoided, which may shorten a witness.
        let mut listed: Vec<_> = found.iter().map(|found| found.edit).collect();
        listed.dedup_by_key(|edit| edit.rule);
        if !listed.is_empty() && listed.len() < all.len() {
            for again in self.probe(&listed, &mut parts) {
                let mut same = found.iter_mut().filter(|it| it.edit.rule == again.edit.rule);
                if let (Some(only), None) = (same.next(), same.next())
                    && again.shared.len() < only.shared.len()
                {
                    *only = again;
                }
            }
        }
        found.sort_by_key(|found| (found.sentence.has_names, found.shared.len()));
        found
    }

    fn probe(&mut self, edits: &[Edit], parts: &mut Parts) -> Vec<Found> {
        let rules: Vec<_> = edits.iter().map(|edit| edit.rule).collect();
        let mut probe = Probe {
            pair: self.pair,
            matching: self.matching,
            side: self.side,
            edits: self.edits,
            parts,
            cheapest: &Cheapest::new(&self.edits.cfg, self.costs, &rules),
            contexts: Default::default(),
            unconfirmed: &mut self.unconfirmed,
        };
        probe.run(edits)
    }

    /// Adds the shortest difference as a change of its own, or as the witness of the one it shows.
    fn add_shortest(
        &mut self,
        Difference { sentence: shared, is_shortest }: Difference,
        listed: &FxHashSet<RuleId>,
        changes: &mut Vec<(Option<RuleId>, Witness)>,
    ) -> Result<()> {
        let length = shared.len();
        let as_short = changes.iter().position(|(_, witness)| self.size(witness) <= length);
        let shown = self.listed_edits_in(&shared, listed)?;
        if let Some(index) = as_short {
            changes[index].1.shortest = is_shortest;
            if !shown.is_empty() {
                return Ok(());
            }
        }
        let (side, matching) = (self.side, self.matching);
        let culprit = |pair: &mut Pair, shared: &[Terminal]| {
            pair.is_only_in(side, shared).then(|| witness::innermost(pair, matching, side, shared))
        };
        let before = culprit(self.pair, &shared);
        let shared =
            text::with_identifiers(self.pair, side, shared, |pair, it| culprit(pair, it) == before);
        let Some(sentence) = text::confirm(self.pair, self.side, &shared) else {
            self.unconfirmed = Some(shared);
            return Ok(());
        };
        if sentence.has_names && !shown.is_empty() && self.pair.lexers.is_some() {
            return Ok(());
        }
        let (witness, _) = self.explain(shared, sentence, None)?;
        let is_shortest = is_shortest && self.size(&witness) == length;
        if let [only] = shown[..] {
            let replaced = changes.iter().position(|(edit, _)| *edit == Some(only));
            if let Some(index) = replaced {
                _ = changes.remove(index);
            }
        }
        changes
            .insert(0, (None, Witness { shortest: is_shortest && as_short.is_none(), ..witness }));
        Ok(())
    }

    /// The listed edits in a tree of a sentence. There are none if it can do without them.
    fn listed_edits_in(
        &self,
        shared: &[Terminal],
        listed: &FxHashSet<RuleId>,
    ) -> Result<Vec<RuleId>> {
        if listed.is_empty() {
            return Ok(Vec::new());
        }
        let (cfg, limits) = (&self.edits.cfg, self.pair.limits());
        let mut draft = cfg.to_draft();
        let others = cfg.rules().filter(|(id, _)| !listed.contains(id));
        draft.rules = others.map(|(_, rule)| rule.clone()).collect();
        if Earley::new(draft.finish().language(), limits).accepts(shared) == Some(true) {
            return Ok(Vec::new());
        }
        let language = cfg.language();
        let tree = Earley::new(language.clone(), limits).parse(shared)?.unwrap_or_default();
        let mut shown = tree.as_written(&language).0;
        shown.retain(|rule| listed.contains(rule));
        shown.sort_unstable();
        shown.dedup();
        Ok(shown)
    }
}
