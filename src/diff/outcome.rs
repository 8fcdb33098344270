//! What a comparison found, and how far it looked.

use super::{Both, Side};
use crate::grammar::{Derivation, RuleId, Terminal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Proved, and so is all else that was compared.
    Equivalent,
    /// No difference among the sentences of up to [`Comparison::length`] tokens, or in the samples.
    SameUpTo,
    Different,
    Regrouped,
}

impl Verdict {
    pub fn key(self) -> &'static str {
        ["equivalent", "same-up-to", "different", "regrouped"][self as usize]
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
}

impl Proof {
    pub fn key(self) -> &'static str {
        ["empty", "renaming", "automata", "normal-forms", "ll1"][self as usize]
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
}

#[derive(Clone, Debug)]
pub struct Witness {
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
    /// Why the other side refuses it.
    pub refusal: String,
}

/// A sentence that the two sides group differently.
#[derive(Clone, Debug)]
pub struct Regrouping {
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
    /// At most one for each side. The first is the one to show.
    pub witnesses: Vec<Witness>,
    pub regrouping: Option<Regrouping>,
    /// A sentence of both, in the old terminals, with different numbers of derivations.
    pub ambiguous: Option<Spelled>,
    /// The terminals that only one side uses.
    pub own_tokens: Both<Vec<Terminal>>,
    /// What else a reader must know to weigh the verdict.
    pub notes: Vec<String>,
}

impl Comparison {
    /// Whether it is proved that no difference of the first witness's kind is shorter.
    pub fn is_shortest(&self) -> bool {
        self.witnesses.first().is_some_and(|first| {
            let size = if self.in_characters {
                first.sentence.text.chars().count()
            } else {
                first.sentence.tokens.len()
            };
            first.shortest && size <= self.length.map_or(0, |length| length + 1)
        })
    }
}
