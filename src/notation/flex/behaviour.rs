//! The one thing that an action does in a state of the scanner, if it can do only one.

use std::sync::Arc;

use super::c::token::Token;
use super::c::{
    Change, Code, Effects, Outcome, Program, Result, Run, Start, Thread, Value, Variables,
};
use super::codes::Codes;
use super::scanner::Values;
use crate::grammar::lexicon::{Action, Effect};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Behaviour {
    /// With the values that are known afterwards.
    Does(Effect, Effects, Values),
    /// It calls `input`.
    Reads(Box<Thread>),
    Unsure(Token),
}

impl Behaviour {
    pub fn unsure(reason: &str) -> Self {
        Self::Unsure(reason.into())
    }

    pub fn is_unsure(&self) -> bool {
        matches!(self, Self::Unsure(_))
    }

    /// What holds whichever of the two happens, if they do the same.
    pub fn merged(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::Does(effect, effects, values), Self::Does(same, alike, others))
                if effect == same && effects == alike =>
            {
                let mut values = values.clone();
                values.retain(|variable, value| others.get(variable) == Some(value));
                Some(Self::Does(*effect, effects.clone(), values))
            }
            (Self::Unsure(_), Self::Unsure(_)) => Some(self.clone()),
            _ => (self == other).then(|| self.clone()),
        }
    }
}

/// An action in one state of the scanner.
#[derive(Clone, Debug)]
pub struct Setting {
    pub program: Arc<Program>,
    pub variables: Arc<Variables>,
    pub codes: Arc<Codes>,
    pub condition: usize,
    pub values: Values,
    /// Whether text is skipped although a function of another file is called on it.
    pub trusts_functions: bool,
    /// The tokens of a keyword table, if the text is none of its words. Then the ways that return one
    /// of them, or whatever a lookup has found, are not taken.
    pub keywords: Option<Vec<Code>>,
}

impl Setting {
    pub fn run(&self, text: Option<&[u8]>) -> Run {
        let start = Start { condition: Some(self.condition), variables: Some(&self.values), text };
        self.program.run(&self.variables, start)
    }

    pub fn behaviour_on(&self, text: &[u8]) -> Behaviour {
        self.behaviour(&self.run(Some(text)).outcomes)
    }

    pub fn behaviour(&self, outcomes: &[Outcome]) -> Behaviour {
        let is_keyword = |outcome: &&Outcome| match (&outcome.result, &self.keywords) {
            (Result::Returns(Value::Unknown), Some(_)) => true,
            (Result::Returns(Value::Token(code)), Some(keywords)) => keywords.contains(code),
            _ => false,
        };
        let mut each = Vec::new();
        for outcome in outcomes.iter().filter(|outcome| !is_keyword(outcome)) {
            match self.of(outcome) {
                Behaviour::Does(Effect::Reject | Effect::End, ..) if outcome.is_abnormal => {}
                behaviour => each.push(behaviour),
            }
        }
        if let Some(unsure) = each.iter().find(|it| it.is_unsure()) {
            return unsure.clone();
        }
        let Some(first) = each.first() else {
            return Behaviour::unsure("what it returns is not known");
        };
        let merged = each.iter().try_fold(first.clone(), |all, next| all.merged(next));
        merged.unwrap_or_else(|| {
            Behaviour::unsure("what it does depends on a condition that is not known")
        })
    }

    fn of(&self, outcome: &Outcome) -> Behaviour {
        let effect = match (&outcome.result, &outcome.rests_on) {
            (Result::Returns(value), _) => match self.codes.effect(value) {
                Some(effect) => effect,
                None => return Behaviour::unsure("what it returns is not known"),
            },
            (Result::Continues, Some(name))
                if !self.trusts_functions && outcome.effects.changes.is_empty() =>
            {
                return Behaviour::unsure(&format!(
                    "`{name}` is not defined in this file, and may read on or complain"
                ));
            }
            (Result::Continues, _) => Effect::Skip,
            (Result::Refuses, _) => Effect::Reject,
            (Result::Reads(thread), _) => return Behaviour::Reads(thread.clone()),
            (Result::NewInput, _) => return Behaviour::unsure("it goes on with other input"),
            (Result::Unsure(reason), _) => return Behaviour::Unsure(reason.clone()),
        };
        match effect {
            // Only a pop can still make an error of the end of the input.
            Effect::Reject | Effect::End
                if effect == Effect::Reject || !outcome.effects.changes.contains(&Change::Pop) =>
            {
                Behaviour::Does(effect, Effects::default(), Values::new())
            }
            _ => Behaviour::Does(effect, outcome.effects.clone(), outcome.variables.clone()),
        }
    }
}

/// An action that is run on each text that it matches.
#[derive(Debug)]
pub struct Interpreted {
    pub setting: Setting,
    /// Those for which there are rules.
    pub behaviours: Vec<Behaviour>,
}

impl Action for Interpreted {
    fn choose(&self, text: &str) -> Option<usize> {
        let found = self.setting.behaviour_on(text.as_bytes());
        let covers = |known: &Behaviour| known.merged(&found).as_ref() == Some(known);
        Some(1 + self.behaviours.iter().position(covers)?)
    }
}
