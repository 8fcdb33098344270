//! Where one way through an action stands, and how it ends.

use std::collections::BTreeMap;

use super::library::Foreign;
use super::token::Token;
use super::value::{Value, Variable};

/// A change of the start condition, which is given by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    Begin(usize),
    Push(usize),
    Pop,
}

/// How much of its match an action keeps, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Less {
    First(usize),
    AllBut(usize),
}

/// What an action has done to the scanner.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects {
    pub changes: Vec<Change>,
    pub less: Option<Less>,
    /// It has called `yymore`.
    pub more: bool,
}

/// One way through an action, at one operation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Thread {
    pub(super) at: usize,
    pub(super) stack: Vec<Value>,
    /// Those whose values are known.
    pub variables: BTreeMap<Variable, Value>,
    pub(super) path: Path,
}

/// All that tells two threads at one operation apart, but their values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Path {
    /// Not known after a pop.
    pub condition: Option<usize>,
    pub effects: Effects,
    /// `yytext` no longer holds the match.
    pub text_is_lost: bool,
    pub has_popped_buffer: bool,
    /// It is taken only when memory or a buffer has run out.
    pub is_abnormal: bool,
    /// The most suspect of the calls into other files.
    pub foreign: Option<(Foreign, Token)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Result {
    /// `yylex` returns this, which may be unknown.
    Returns(Value),
    /// Scanning goes on.
    Continues,
    /// An error is reported.
    Refuses,
    /// It calls `input`, and this thread goes on with the byte.
    Reads(Box<Thread>),
    /// Scanning goes on with another file.
    NewInput,
    Unsure(Token),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub result: Result,
    pub effects: Effects,
    pub variables: BTreeMap<Variable, Value>,
    /// A function of another file on which it rests that the action continues.
    pub rests_on: Option<Token>,
    /// It comes about only when memory or a buffer has run out.
    pub is_abnormal: bool,
}

impl Outcome {
    pub fn of(result: Result) -> Self {
        Self {
            result,
            effects: Effects::default(),
            variables: BTreeMap::new(),
            rests_on: None,
            is_abnormal: false,
        }
    }
}

impl Thread {
    /// Keeps what is known in both. True if that is less than before.
    pub(super) fn join(&mut self, other: &Self) -> bool {
        let before = self.clone();
        self.variables.retain(|variable, value| other.variables.get(variable) == Some(value));
        for (own, other) in self.stack.iter_mut().zip(&other.stack) {
            if own != other {
                *own = Value::Unknown;
            }
        }
        *self != before
    }
}
