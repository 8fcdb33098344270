//! The parts of a comparison's result: verdicts, proofs, witnesses and doubts.

use std::sync::Arc;

use super::side::{Both, Side};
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
    /// Of parsing expressions.
    Ordered,
}

impl Proof {
    #[cfg(feature = "cli")]
    pub fn key(self) -> &'static str {
        ["empty", "renaming", "automata", "normal-forms", "ll1", "embedding", "lockstep", "ordered"]
            [self as usize]
    }

    #[cfg(feature = "cli")]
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
            Self::Ordered => {
                "the expressions are the same after inlining, but for the order of alternatives that never compete"
            }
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
    #[cfg(feature = "cli")]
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
    #[cfg(feature = "cli")]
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
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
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
    pub(super) fn places(&self) -> (Side, Vec<String>) {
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
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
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
