//! What a call of a function of flex or of the C library does to a thread.

use super::interpreter::Interpreter;
use super::library::{self, Callee, Foreign, Pure};
use super::outcome::{Change, Less, Result, Thread};
use super::program::{Storage, Variables};
use super::value::Value;

/// A loop that changes the start condition more often is not followed.
const MOST_CHANGES: usize = 8;

/// The value of a call, or how it ends the action.
type Called = std::result::Result<Value, Result>;

fn unsure(reason: &str) -> Result {
    Result::Unsure(reason.into())
}

impl Interpreter<'_> {
    pub(super) fn call(
        &mut self,
        thread: &mut Thread,
        callee: &Callee,
        arguments: &[Value],
    ) -> Called {
        let first = arguments.first().unwrap_or(&Value::Unknown);
        let condition = || match *first {
            Value::Int(number) if (0..self.program.conditions as i64).contains(&number) => {
                Ok(number as usize)
            }
            _ => Err(unsure("the start condition that it enters is not known")),
        };
        match callee {
            Callee::Begin => change(thread, Change::Begin(condition()?))?,
            Callee::PushState => change(thread, Change::Push(condition()?))?,
            Callee::PopState => change(thread, Change::Pop)?,
            Callee::Condition => {
                return Ok(thread
                    .path
                    .condition
                    .map_or(Value::Unknown, |it| Value::Int(it as i64)));
            }
            Callee::Text => {
                self.run.uses_text = true;
                return Ok(Value::Text(0));
            }
            Callee::Length => return Ok(self.length(thread)),
            Callee::Less => self.less(thread, first)?,
            Callee::More => thread.path.effects.more = true,
            Callee::Input => return Err(self.input(thread)),
            Callee::Unput => self.unput(thread, first)?,
            Callee::Terminate => return Err(Result::Returns(Value::Int(0))),
            Callee::Refuse => return Err(Result::Refuses),
            Callee::Exit if first.truth() == Some(true) => return Err(Result::Refuses),
            Callee::Exit => return Err(unsure("it may exit with success")),
            Callee::Assert if first.truth() == Some(false) => {
                return Err(unsure("an assertion fails"));
            }
            Callee::Assert => {}
            Callee::NewInput => return Err(Result::NewInput),
            Callee::PopBuffer => thread.path.has_popped_buffer = true,
            // Text on which a buffer is pushed has no verdict, so the one popped was the last.
            Callee::CurrentBuffer => return Ok(Value::of_truth(!thread.path.has_popped_buffer)),
            Callee::Pure(function) => return Ok(self.pure(thread, *function, arguments)),
            Callee::Harmless => self.forget_referred(thread, arguments),
            Callee::Foreign(name, kind) => {
                self.forget_referred(thread, arguments);
                thread.variables.retain(|&it, _| self.variables.all[it].storage != Storage::Shared);
                if thread.path.foreign.as_ref().is_none_or(|(worst, _)| kind > worst) {
                    thread.path.foreign = Some((*kind, name.clone()));
                }
                if *kind == Foreign::Doubtful {
                    self.run.foreign.insert(name.clone());
                }
            }
        }
        Ok(Value::Unknown)
    }

    fn forget_referred(&self, thread: &mut Thread, arguments: &[Value]) {
        for argument in arguments.iter().filter(|it| matches!(it, Value::Address(_))) {
            self.write(thread, argument, Value::Unknown);
        }
    }

    fn length(&mut self, thread: &Thread) -> Value {
        self.run.uses_text = true;
        match self.text {
            _ if thread.path.text_is_lost || thread.path.effects.less.is_some() => Value::Unknown,
            Some(text) => Value::Int(text.len() as i64),
            None => Value::Length(0),
        }
    }

    fn less(&mut self, thread: &mut Thread, length: &Value) -> std::result::Result<(), Result> {
        let is_first = thread.path.effects.less.is_none() && self.last_read.is_none();
        let less = match (length, self.text.map(<[u8]>::len)) {
            (&Value::Int(kept), None) if is_first && kept >= 0 => Less::First(kept as usize),
            (&Value::Int(kept), Some(all)) if is_first && (0..=all as i64).contains(&kept) => {
                if kept as usize == all {
                    return Ok(());
                }
                Less::First(kept as usize)
            }
            (&Value::Length(more), _) if is_first && more <= 0 => Less::AllBut(-more as usize),
            _ => return Err(unsure("what it gives back with `yyless` is not known")),
        };
        thread.path.effects.less = Some(less);
        Ok(())
    }

    /// Only the byte that was read last can be put back.
    fn unput(&self, thread: &mut Thread, byte: &Value) -> std::result::Result<(), Result> {
        let last = self.last_read.or_else(|| self.text?.last().copied());
        if thread.path.effects.less.is_some() || last.map(Value::of_byte).as_ref() != Some(byte) {
            return Err(unsure("it changes the input with `unput`"));
        }
        thread.path.effects.less = Some(Less::AllBut(1));
        thread.path.text_is_lost = true;
        Ok(())
    }

    fn input(&self, thread: &Thread) -> Result {
        if thread.path.effects.less.is_some() {
            return unsure("it reads on after giving text back");
        }
        let mut waiting = thread.clone();
        waiting.path.text_is_lost = true;
        // Threads that differ only in what is never read again are one state of the scanner.
        waiting.variables.retain(|&variable, _| {
            let is_own = matches!(self.variables.all[variable].storage, Storage::Own(_));
            is_own || self.program.is_live(variable, thread.at)
        });
        Result::Reads(Box::new(waiting))
    }

    fn pure(&mut self, thread: &mut Thread, function: Pure, arguments: &[Value]) -> Value {
        let argument = |index: usize| arguments.get(index).unwrap_or(&Value::Unknown);
        let text = self.string(thread, argument(0));
        let byte = |index: usize| match *argument(index) {
            Value::Int(byte) => u8::try_from(byte).ok(),
            _ => None,
        };
        let pointer = |offset: Option<usize>| match (offset, argument(0)) {
            (None, _) => Value::Int(0),
            (Some(offset), Value::Text(at)) => Value::Text(at + offset as i64),
            (Some(offset), Value::String(text)) => Value::String(text[offset..].into()),
            _ => Value::Unknown,
        };
        let known = match function {
            Pure::Allocate => Some(Value::Normally(true)),
            Pure::Strlen if self.text.is_none() && *argument(0) == Value::Text(0) => {
                Some(self.length(thread))
            }
            Pure::Strlen => text.map(|text| Value::Int(text.len() as i64)),
            Pure::Strchr => text
                .zip(byte(1).filter(|&byte| byte != 0))
                .map(|(text, wanted)| pointer(text.iter().position(|&byte| byte == wanted))),
            Pure::Strstr => text.zip(self.string(thread, argument(1))).map(|(text, wanted)| {
                pointer((0..=text.len()).find(|&at| text[at..].starts_with(wanted)))
            }),
            Pure::Class(holds) => byte(0).map(|byte| Value::of_truth(holds(&byte))),
            Pure::Case(change) => byte(0).map(|byte| Value::of_byte(change(&byte))),
            Pure::Integer { .. } | Pure::Float => {
                let base = if arguments.len() < 3 { Some(10) } else { byte(2) };
                let base = base.filter(|&base| base != 1 && base <= 36);
                let number = match (function, text, base) {
                    (Pure::Integer { is_signed }, Some(text), Some(base)) => {
                        library::read_integer(text, base.into(), is_signed)
                    }
                    (Pure::Float, Some(text), _) if library::is_modest_float(text) => {
                        Some((Value::Unknown, text.len()))
                    }
                    _ => None,
                };
                let end =
                    number.as_ref().map_or(Value::Unknown, |&(_, length)| pointer(Some(length)));
                self.write(thread, argument(1), end);
                if number.is_none() {
                    self.store(thread, Variables::ERRNO, Value::Unknown);
                }
                number.map(|(value, _)| value)
            }
        };
        known.unwrap_or(Value::Unknown)
    }
}

fn change(thread: &mut Thread, change: Change) -> std::result::Result<(), Result> {
    let path = &mut thread.path;
    let changes = &mut path.effects.changes;
    match (change, changes.last()) {
        (Change::Begin(next), _) if path.condition == Some(next) => return Ok(()),
        (Change::Begin(_), Some(Change::Begin(_))) => _ = changes.pop(),
        _ if changes.len() == MOST_CHANGES => {
            return Err(unsure("it changes the start condition in a loop"));
        }
        _ => {}
    }
    changes.push(change);
    path.condition = match change {
        Change::Begin(next) | Change::Push(next) => Some(next),
        Change::Pop => None,
    };
    Ok(())
}
