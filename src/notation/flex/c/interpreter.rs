//! Runs an action along every way that it can take.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::library::Foreign;
use super::outcome::{Less, Outcome, Path, Result, Thread};
use super::program::{Op, Program, Variables};
use super::token::Token;
use super::value::{Value, Variable};

const MOST_STEPS: usize = 200_000;
/// After so many threads have parted at one condition, those that follow are joined, so that a loop
/// with a counter comes to an end.
const MOST_APART: usize = 4;

/// What is known when an action starts.
#[derive(Clone, Copy, Default)]
pub struct Start<'a> {
    pub condition: Option<usize>,
    pub variables: Option<&'a BTreeMap<Variable, Value>>,
    pub text: Option<&'a [u8]>,
}

/// All that an action can do.
#[derive(Default)]
pub struct Run {
    pub outcomes: Vec<Outcome>,
    /// It looked at the text, so it may do less once that is known.
    pub uses_text: bool,
    /// The variables that it read without knowing them.
    pub unknowns: BTreeSet<Variable>,
    /// The macros and functions of other files that might not return, and were taken to.
    pub foreign: BTreeSet<Token>,
}

pub struct Interpreter<'a> {
    pub program: &'a Program,
    pub variables: &'a Variables,
    pub text: Option<&'a [u8]>,
    /// The byte that `input` has just given.
    pub last_read: Option<u8>,
    pub run: Run,
    pending: Vec<Thread>,
    /// The threads that have parted at each condition. The last may be a join of several.
    parted: FxHashMap<(usize, Path), Vec<Thread>>,
}

impl Program {
    pub fn run(&self, variables: &Variables, start: Start<'_>) -> Run {
        let thread = Thread {
            variables: start.variables.cloned().unwrap_or_default(),
            path: Path { condition: start.condition, ..Path::default() },
            ..Thread::default()
        };
        Interpreter::new(self, variables, start.text, None).follow(thread)
    }

    /// Goes on from a call of `input` that gives this byte.
    pub fn resume(&self, variables: &Variables, thread: &Thread, byte: u8) -> Run {
        let mut thread = thread.clone();
        thread.stack.push(Value::of_byte(byte));
        Interpreter::new(self, variables, None, Some(byte)).follow(thread)
    }
}

impl Thread {
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or(Value::Unknown)
    }
}

impl<'a> Interpreter<'a> {
    fn new(
        program: &'a Program,
        variables: &'a Variables,
        text: Option<&'a [u8]>,
        last_read: Option<u8>,
    ) -> Self {
        let (run, pending, parted) = Default::default();
        Self { program, variables, text, last_read, run, pending, parted }
    }

    fn follow(mut self, first: Thread) -> Run {
        self.pending.push(first);
        let mut steps = 0;
        while let Some(mut thread) = self.pending.pop() {
            loop {
                steps += 1;
                if steps > MOST_STEPS {
                    self.run.outcomes =
                        vec![Outcome::of(Result::Unsure("it runs too long".into()))];
                    return self.run;
                }
                match self.step(&mut thread) {
                    Step::On => {}
                    Step::Covered => break,
                    Step::Ends(result) => break self.end(thread, result),
                }
            }
        }
        self.run
    }

    fn step(&mut self, thread: &mut Thread) -> Step {
        let op = &self.program.ops[thread.at];
        thread.at += 1;
        let value = match op {
            Op::Push(value) => value.clone(),
            Op::Load(variable) => thread.variables.get(variable).cloned().unwrap_or_else(|| {
                self.run.unknowns.insert(*variable);
                Value::Unknown
            }),
            Op::Store(variable) => {
                let value = thread.pop();
                self.store(thread, *variable, value.clone());
                value
            }
            Op::Read => match thread.pop() {
                Value::Address(variable) => {
                    thread.variables.get(&variable).cloned().unwrap_or(Value::Unknown)
                }
                pointer => match self.string(thread, &pointer) {
                    Some(bytes) => Value::of_byte(bytes.first().copied().unwrap_or(0)),
                    None => Value::Unknown,
                },
            },
            Op::Write => {
                let (pointer, value) = (thread.pop(), thread.pop());
                self.write(thread, &pointer, value.clone());
                value
            }
            Op::Unary(operator) => thread.pop().unary(operator),
            Op::Binary(operator) => {
                let right = thread.pop();
                thread.pop().binary(operator, right)
            }
            Op::Call(callee, count) => {
                let arguments = thread.stack.split_off(thread.stack.len().saturating_sub(*count));
                match self.call(thread, callee, &arguments) {
                    Ok(value) => value,
                    Err(result) => return Step::Ends(result),
                }
            }
            Op::Pop => {
                thread.pop();
                return Step::On;
            }
            Op::Forget(variable) => {
                self.store(thread, *variable, Value::Unknown);
                return Step::On;
            }
            Op::Jump(to) => {
                thread.at = *to;
                return Step::On;
            }
            Op::JumpUnless(to) => return self.branch(thread, *to),
            Op::Return => return Step::Ends(Result::Returns(thread.pop())),
            Op::Finish => return Step::Ends(Result::Continues),
            Op::GiveUp(reason) => return Step::Ends(Result::Unsure(reason.clone())),
        };
        thread.stack.push(value);
        Step::On
    }

    pub fn store(&self, thread: &mut Thread, variable: Variable, value: Value) {
        thread.variables.retain(|&known, _| !self.variables.is_part_of(known, variable));
        if value != Value::Unknown {
            thread.variables.insert(variable, value);
        }
    }

    pub fn write(&self, thread: &mut Thread, pointer: &Value, value: Value) {
        match pointer {
            Value::Address(variable) => self.store(thread, *variable, value),
            Value::Text(_) => thread.path.text_is_lost = true,
            _ => {}
        }
    }

    /// The bytes from a pointer to the end of its string.
    pub fn string<'v>(&self, thread: &Thread, pointer: &'v Value) -> Option<&'v [u8]>
    where
        'a: 'v,
    {
        match pointer {
            Value::String(text) => text.is_ascii().then_some(text.as_bytes()),
            Value::Text(at) if !thread.path.text_is_lost => {
                let text = match thread.path.effects.less {
                    Some(Less::First(kept)) => self.text?.get(..kept)?,
                    _ => self.text?,
                };
                let rest = text.get(usize::try_from(*at).ok()?..)?;
                rest.split(|&byte| byte == 0).next()
            }
            _ => None,
        }
    }

    fn branch(&mut self, thread: &mut Thread, otherwise: usize) -> Step {
        let condition = thread.pop();
        if let Some(truth) = condition.truth() {
            thread.at = if truth { thread.at } else { otherwise };
            return Step::On;
        }
        let earlier = self.parted.entry((thread.at, thread.path.clone())).or_default();
        if earlier.contains(thread) {
            return Step::Covered;
        } else if earlier.len() < MOST_APART {
            earlier.push(thread.clone());
        } else if earlier[MOST_APART - 1].join(thread) {
            *thread = earlier[MOST_APART - 1].clone();
        } else {
            return Step::Covered;
        }
        let mut other = Thread { at: otherwise, ..thread.clone() };
        other.path.is_abnormal |= condition == Value::Normally(true);
        thread.path.is_abnormal |= condition == Value::Normally(false);
        self.pending.push(other);
        Step::On
    }

    fn end(&mut self, thread: Thread, result: Result) {
        let Thread { variables, path, .. } = thread;
        let continues = result == Result::Continues;
        let goes_on = match &result {
            Result::Returns(value) => value.truth() == Some(true),
            _ => continues,
        };
        // After a pop, only the buffer below can be read on.
        let result = if goes_on && path.has_popped_buffer { Result::NewInput } else { result };
        let (result, rests_on) = match (result, path.foreign) {
            (Result::Refuses, _) | (_, Some((Foreign::Alarming, _))) if path.is_abnormal => return,
            (Result::Refuses, _) => (Result::Refuses, None),
            (_, Some((kind, name)))
                if kind == Foreign::Alarming || (kind == Foreign::Doubtful && continues) =>
            {
                let reason = format!("`{name}` is not defined in this file, and may not return");
                (Result::Unsure(reason.into()), None)
            }
            (result, Some((Foreign::Function, name))) if continues => (result, Some(name)),
            (result, _) => (result, None),
        };
        self.run.foreign.extend(rests_on.clone());
        let outcome = match result {
            Result::Returns(_) | Result::Continues => Outcome {
                result,
                effects: path.effects,
                variables,
                rests_on,
                is_abnormal: path.is_abnormal,
            },
            Result::Reads(_) | Result::Refuses | Result::NewInput | Result::Unsure(_) => {
                Outcome::of(result)
            }
        };
        let is_alike =
            |it: &&mut Outcome| it.result == outcome.result && it.effects == outcome.effects;
        match self.run.outcomes.iter_mut().find(is_alike) {
            Some(alike) => {
                alike
                    .variables
                    .retain(|variable, value| outcome.variables.get(variable) == Some(value));
                alike.is_abnormal &= outcome.is_abnormal;
                alike.rests_on = alike.rests_on.take().or(outcome.rests_on);
            }
            None => self.run.outcomes.push(outcome),
        }
    }
}

enum Step {
    On,
    /// Another thread has gone wherever this one can go.
    Covered,
    Ends(Result),
}
