//! The states in which a scanner can be between two matches. Each becomes a mode.

use indexmap::IndexSet;

use super::c::{Change, Storage, Thread, Value};
use super::scanner::{Scanner, Values};
use crate::base::id::Id;
use crate::grammar::lexicon::{Mode, ModeChange};

/// Past so many states, new ones know no variable.
const MOST_STATES: usize = 96;
/// The states of one action that reads on by itself.
const MOST_READING: usize = 24;
/// How far a counter, such as the depth of a nested comment, is followed.
const MOST_COUNTED: i64 = 6;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub condition: usize,
    pub values: Values,
    /// After `yymore`, `yytext` holds more than the match.
    pub has_prefix: bool,
    /// The index of a rule, and where its action waits for `input`.
    pub reading: Option<(usize, Box<Thread>)>,
}

impl State {
    pub fn blank(condition: usize) -> Self {
        Self { condition, values: Values::new(), has_prefix: false, reading: None }
    }
}

pub struct States<'a> {
    scanner: &'a Scanner<'a>,
    all: IndexSet<State>,
}

impl<'a> States<'a> {
    pub fn new(scanner: &'a Scanner<'a>) -> Self {
        let mut states = Self { scanner, all: IndexSet::new() };
        let mut values = scanner.initial_values();
        states.keep_relevant(&mut values);
        states.mode(State { values, ..State::blank(scanner.first_condition) });
        states
    }

    pub fn get(&self, mode: Mode) -> Option<&State> {
        self.all.get_index(mode.index())
    }

    pub fn mode(&mut self, mut state: State) -> Mode {
        state.values.retain(|it, _| self.scanner.tracked[it].contains(&state.condition));
        if self.all.len() >= MOST_STATES && !self.all.contains(&state) {
            state.values.clear();
        }
        Mode::new(self.all.insert_full(state).0)
    }

    /// Keeps the tracked variables that hold a count, a start condition, a token or a quote.
    pub fn keep_relevant(&self, values: &mut Values) {
        let most = MOST_COUNTED.max(self.scanner.file.conditions.len() as i64);
        values.retain(|variable, value| {
            let is_few = match *value {
                Value::Int(number) => {
                    (-2..=most).contains(&number)
                        || u8::try_from(number).is_ok_and(|it| it.is_ascii_punctuation())
                }
                ref other => matches!(other, Value::Token(_)),
            };
            is_few && self.scanner.tracked.contains_key(variable)
        });
    }

    /// The mode in which the action of a rule waits for a byte. `None` if it has too many.
    pub fn reading(&mut self, from: &State, rule: usize, thread: Box<Thread>) -> Option<Mode> {
        let state = State { reading: Some((rule, thread)), ..State::blank(from.condition) };
        let is_own = |it: &&State| {
            it.condition == from.condition && it.reading.as_ref().is_some_and(|it| it.0 == rule)
        };
        let has_room =
            self.all.contains(&state) || self.all.iter().filter(is_own).count() < MOST_READING;
        has_room.then(|| self.mode(state))
    }

    /// How the mode changes when an action makes these changes, and leaves these values.
    pub fn changes(
        &mut self,
        from: Mode,
        changes: &[Change],
        mut values: Values,
        has_prefix: bool,
        returns: bool,
    ) -> Vec<ModeChange> {
        let on_entry = self.scanner.entry_condition.filter(|_| returns).map(Change::Begin);
        let mut condition = Some(self.all[from.index()].condition);
        let (mut current, mut out) = (Some(from), Vec::new());
        for change in changes.iter().copied().chain(on_entry) {
            match change {
                Change::Begin(next) => condition = Some(next),
                // The stack holds start conditions, and variables may have changed by the next pop.
                Change::Push(next) => {
                    let saved = condition.map(|condition| self.mode(State::blank(condition)));
                    out.extend(saved.filter(|_| saved != current).map(ModeChange::Set));
                    let entered = self.mode(State::blank(next));
                    out.push(ModeChange::Push(entered));
                    condition = Some(next);
                    current = Some(entered);
                }
                Change::Pop => {
                    out.push(ModeChange::Pop);
                    condition = None;
                    current = None;
                }
            }
        }
        let Some(condition) = condition else { return out };
        self.keep_relevant(&mut values);
        // Once a token is returned, the parser may change what it can see.
        if returns {
            values.retain(|&it, _| self.scanner.variables.all[it].storage != Storage::Shared);
        }
        let last = self.mode(State { condition, values, has_prefix, reading: None });
        match out.last_mut() {
            Some(ModeChange::Push(entered)) => *entered = last,
            _ if current == Some(last) => {}
            _ => out.push(ModeChange::Set(last)),
        }
        out
    }
}
