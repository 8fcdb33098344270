//! What a comparison found, and how far it looked.

use std::sync::Arc;

use super::{Both, Side};
use crate::base::source::Span;
use crate::grammar::{Cfg, Derivation, RuleId, Terminal};

/// The result of comparing two grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It is proved that both accept the same.
    Equivalent,
    /// No difference was found among all sentences up to a length, or in samples beyond it.
    SameUpTo,
    /// Some text is accepted by only one of them.
    Different,
    /// No text was found to differ, but one has another tree.
    Regrouped,
    /// Something that bears on the language changed, and could not be compared.
    Undecided,
}

impl Verdict {
    pub(crate) fn key(self) -> &'static str {
        ["equivalent", "same-up-to", "different", "regrouped", "undecided"][self as usize]
    }
}

/// What is known of the texts that only one of two grammars accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Evidence {
    /// There are some, and they are listed.
    Found,
    /// It is proved that there are none.
    NoneProved,
    /// None was found, which is no proof.
    #[default]
    NoneFound,
}

impl Evidence {
    pub(crate) fn key(self) -> &'static str {
        ["found", "none-proved", "none-found"][self as usize]
    }
}

/// Something that changed, and could not be compared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    /// The side that may have texts of its own for it, if only one may.
    pub only_in: Option<Side>,
    pub what: String,
}

impl Doubt {
    pub fn of(side: Side, what: String) -> Self {
        Self { only_in: Some(side), what }
    }

    pub fn of_both(what: String) -> Self {
        Self { only_in: None, what }
    }

    pub fn bears_on(&self, side: Side) -> bool {
        self.only_in != Some(side.other())
    }
}

/// How two sets of rules were proved to have one language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Empty,
    Renaming,
    Automata,
    NormalForms,
    Predictive,
    Embedding,
    /// Of yacc's resolved parsers, and not of the rules.
    Lockstep,
}

impl Proof {
    pub fn key(self) -> &'static str {
        ["empty", "renaming", "automata", "normal-forms", "ll1", "embedding", "lockstep"]
            [self as usize]
    }

    pub fn reason(self) -> &'static str {
        match self {
            Self::Empty => "both languages are empty",
            Self::Renaming => "the useful rules are the same but for names and order",
            Self::Automata => "both are regular, with the same minimal automaton",
            Self::NormalForms => {
                "the rules are the same after inlining, factoring and turning lists into repeats"
            }
            Self::Predictive => "their LL(1) parsers match each other step for step",
            Self::Embedding => "each grammar's rules embed in the other's",
            Self::Lockstep => "the resolved parsers make the same moves on every input",
        }
    }
}

/// How every sentence up to a length was compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Exhaustion {
    #[default]
    Fingerprints,
    Enumeration,
}

impl Exhaustion {
    pub fn key(self) -> &'static str {
        ["fingerprints", "enumeration"][self as usize]
    }
}

/// Where a difference lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Rules,
    /// Both sets of rules derive the sentence, and only one resolved parser accepts it.
    Parser,
    /// The lexers read the text differently.
    Tokens,
}

impl Cause {
    pub fn key(self) -> &'static str {
        ["rules", "parser", "tokens"][self as usize]
    }
}

/// A sentence in the terminals of one grammar, with a text.
#[derive(Clone, Debug, Default)]
pub struct Spelled {
    pub tokens: Vec<Terminal>,
    pub text: String,
    /// The text holds the names of tokens, and is no real input.
    pub has_names: bool,
}

/// The grammars in whose terminals and rules a finding is given.
#[derive(Clone, Debug)]
pub struct Grammars {
    pub cfgs: Both<Arc<Cfg>>,
    /// Their start symbol, unless it is the first one.
    pub start: Option<String>,
}

/// A sentence that only one side accepts.
#[derive(Clone, Debug)]
pub struct Witness {
    pub grammars: Grammars,
    pub only_in: Side,
    pub cause: Cause,
    /// In the terminals of the grammar that has it.
    pub sentence: Spelled,
    /// It is proved that no shorter sentence is only on this side, for this cause.
    pub shortest: bool,
    /// In the written rules of the grammar that has it.
    pub derivation: Derivation,
    /// The written rules of each side that make the difference, the nearest first.
    pub rules: Both<Vec<RuleId>>,
    /// The same for the lexer's rules.
    pub lexer_rules: Both<Vec<Span>>,
    /// Why the other side refuses it.
    pub refusal: String,
    /// A predicate or an action in its derivation that was taken to let it pass.
    pub condition: Option<Span>,
}

impl Witness {
    /// Its side, and where its rules stand.
    fn places(&self) -> (Side, Vec<String>) {
        let mut places = Vec::new();
        for side in Side::BOTH {
            let cfg = &self.grammars.cfgs[side];
            let spans = self.rules[side].iter().filter_map(|&rule| cfg[rule].span.as_ref());
            places.extend(spans.chain(&self.lexer_rules[side]).map(Span::to_string));
        }
        (self.only_in, places)
    }
}

/// A sentence that the two sides group differently.
#[derive(Clone, Debug)]
pub struct Regrouping {
    pub grammars: Grammars,
    /// In the terminals of the old grammar.
    pub sentence: Spelled,
    pub trees: Both<Derivation>,
    /// On each side, the rule of a group that the other lacks.
    pub rules: Both<RuleId>,
}

/// What is known of the resolved parsers, or of the trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Parsers {
    #[default]
    NotCompared,
    /// Neither table has a contested cell, so each parser accepts just its language.
    ConflictFree,
    /// The tables make the same moves on every input.
    Identical,
    /// Both were run on so many sentences.
    Sampled(usize),
}

/// The sentences beyond the exhausted length that both sides were asked about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sampled {
    pub sentences: usize,
    pub longest: usize,
}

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
            (self.exhaustion, self.sampled) = (further.exhaustion, further.sampled);
        }
        self.length = self.length.min(further.length);
    }

    /// Whether it is proved that no difference of the first witness's kind is shorter.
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
