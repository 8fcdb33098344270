//! What a comparison found, how far it looked, and the verdict that follows.

use super::outcome::{
    Doubt, Evidence, Exhaustion, Parsers, Proof, Regrouping, Sampled, Spelled, Verdict, Witness,
};
use super::side::{Both, Side};
use crate::grammar::Terminal;

#[derive(Clone, Debug)]
pub struct Comparison {
    pub verdict: Verdict,
    /// Of the rules. The verdict is weaker where the parsers or the tokens were only sampled.
    pub proof: Option<Proof>,
    /// The rules agree on every sentence of up to so many tokens. `None` with
    /// [`Verdict::Equivalent`], and where they differ on the empty sentence.
    pub length: Option<usize>,
    pub exhaustion: Exhaustion,
    /// Whether lengths count characters, and not tokens.
    pub in_characters: bool,
    pub sampled: Sampled,
    pub parsers: Parsers,
    /// One for each separate change: the losses and then the gains, each the shortest first.
    pub changes: Vec<Witness>,
    /// The shortest change of each side, the shorter first.
    pub witnesses: Vec<Witness>,
    /// Of the losses, and of the gains.
    pub evidence: Both<Evidence>,
    pub doubts: Vec<Doubt>,
    pub regrouping: Option<Regrouping>,
    /// A sentence of both, in the old terminals, with different numbers of derivations.
    pub ambiguous: Option<Spelled>,
    /// The terminals that only one side uses.
    pub own_tokens: Both<Vec<Terminal>>,
    /// Two tokens that may be one under two names.
    pub likely_rename: Option<Both<Terminal>>,
    /// What else a reader must know to weigh the verdict.
    pub notes: Vec<String>,
}

impl Comparison {
    /// Before anything has been compared.
    pub(super) fn new(max_length: usize, in_characters: bool) -> Self {
        Self {
            verdict: Verdict::SameUpTo,
            proof: None,
            length: Some(max_length),
            exhaustion: Exhaustion::Fingerprints,
            in_characters,
            sampled: Sampled::default(),
            parsers: Parsers::NotCompared,
            changes: Vec::new(),
            witnesses: Vec::new(),
            evidence: Both::default(),
            doubts: Vec::new(),
            regrouping: None,
            ambiguous: None,
            own_tokens: Both::default(),
            likely_rename: None,
            notes: Vec::new(),
        }
    }

    /// In tokens, or in characters.
    pub fn size(&self, sentence: &Spelled) -> usize {
        if self.in_characters { sentence.text.chars().count() } else { sentence.tokens.len() }
    }

    pub fn only_in(&self, side: Side) -> impl Iterator<Item = &Witness> {
        self.changes.iter().filter(move |change| change.only_in == side)
    }

    pub fn has_changes(&self, side: Side) -> bool {
        self.only_in(side).next().is_some()
    }

    pub fn has_doubts(&self, side: Side) -> bool {
        self.doubts.iter().any(|doubt| doubt.bears_on(side))
    }

    /// Adds a change, unless its text is listed already.
    pub(super) fn add(&mut self, change: Witness) {
        if self.only_in(change.only_in).all(|known| known.sentence.text != change.sentence.text) {
            self.changes.push(change);
        }
    }

    /// Takes in what a comparison from a further start symbol adds.
    pub(super) fn absorb(&mut self, further: Self, start: &str) {
        let known: Vec<_> = self.changes.iter().map(Witness::places).collect();
        for mut change in further.changes {
            if !known.contains(&change.places()) {
                change.grammars.start = Some(start.to_owned());
                change.shortest = false;
                self.changes.push(change);
            }
        }
        if let (None, Some(mut regrouping)) = (&self.regrouping, further.regrouping) {
            regrouping.grammars.start = Some(start.to_owned());
            self.regrouping = Some(regrouping);
        }
        self.doubts.extend(further.doubts);
        if further.proof.is_none() && self.proof.take().is_some() {
            self.exhaustion = further.exhaustion;
            self.sampled = further.sampled;
        }
        self.length = self.length.min(further.length);
    }

    /// Whether it is proved that no difference of the first witness's kind is shorter.
    #[cfg(feature = "cli")]
    pub fn is_shortest(&self) -> bool {
        self.witnesses.first().is_some_and(|first| {
            first.shortest
                && self.size(&first.sentence) <= self.length.map_or(0, |length| length + 1)
        })
    }

    /// What is in doubt for each side is said once for both.
    fn join_doubts(&mut self) {
        for doubt in std::mem::take(&mut self.doubts) {
            match self.doubts.iter_mut().find(|known| known.what == doubt.what) {
                Some(known) if known.only_in != doubt.only_in => known.only_in = None,
                Some(_) => {}
                None => self.doubts.push(doubt),
            }
        }
    }

    /// Orders the changes, and draws the verdict from them. `is_proved` tells for each side that the
    /// other accepts all its texts, as far as they could be compared.
    pub(super) fn conclude(&mut self, is_proved: Both<bool>, has_same_trees: bool) {
        let mut changes = std::mem::take(&mut self.changes);
        changes.sort_by_key(|change| {
            let is_further = change.grammars.start.is_some();
            (change.only_in, is_further, self.size(&change.sentence), !change.shortest)
        });
        self.changes = changes;
        self.join_doubts();
        let firsts = Side::BOTH.into_iter().filter_map(|side| self.only_in(side).next().cloned());
        let mut witnesses: Vec<_> = firsts.collect();
        witnesses.sort_by_key(|witness| self.size(&witness.sentence));
        self.witnesses = witnesses;
        self.evidence = Both::each(|side| match self.has_changes(side) {
            true => Evidence::Found,
            false if is_proved[side] && !self.has_doubts(side) => Evidence::NoneProved,
            false => Evidence::NoneFound,
        });
        self.verdict = if !self.changes.is_empty() {
            Verdict::Different
        } else if self.regrouping.is_some() {
            Verdict::Regrouped
        } else if !self.doubts.is_empty() {
            Verdict::Undecided
        } else if is_proved.all(|&it| it) && has_same_trees {
            Verdict::Equivalent
        } else {
            Verdict::SameUpTo
        };
        if self.verdict == Verdict::Equivalent {
            self.length = None;
        }
    }
}
