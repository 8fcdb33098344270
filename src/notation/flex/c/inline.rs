//! Compiles calls. A function of the file is compiled anew at each one.

use super::compile::{Compiler, Frame};
use super::definitions::Function;
use super::expression::Expr;
use super::library::{self, Callee, Foreign};
use super::program::{Op, Storage};
use super::token;
use super::value::Value;

/// The operations of one action, past which no more functions are followed.
const MOST_OPS: usize = 100_000;
const MOST_CALL_DEPTH: usize = 12;
/// Bison's types, whose constructors take a token first.
const TOKEN_TYPES: [&str; 4] = ["symbol_type", "token_type", "token_kind_type", "yytokentype"];

impl Compiler<'_> {
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr]) {
        let (name, object) = match callee {
            Expr::Name(name) => (name.rsplit("::").next().unwrap_or(name), None),
            Expr::Member(object, name) => (&**name, Some(&**object)),
            other => {
                self.value(other);
                self.emit(Op::Pop);
                ("a pointer", None)
            }
        };
        if library::is_unfollowed(name) {
            return self.give_up(format!("it calls `{name}`"));
        }
        if let Some(code) = self.names.constructor(name) {
            for argument in arguments.iter() {
                self.effect(argument);
            }
            return self.ops.push(Op::Push(Value::Token(code)));
        }
        if let (true, [first, rest @ ..]) = (TOKEN_TYPES.contains(&name), arguments) {
            for argument in rest.iter() {
                self.effect(argument);
            }
            return self.value(first);
        }
        let of_flex = library::of_flex(name).filter(|_| object.is_none() || name.starts_with("yy"));
        let of_flex = of_flex.or(self.names.is_error_function(name).then_some(Callee::Refuse));
        let defined = self.definitions.functions.get(name).filter(|_| of_flex.is_none());
        if let Some(functions) = defined {
            return self.inline(name, functions, arguments);
        }
        if of_flex.is_none() && self.definitions.unparsed.contains(name) {
            return self.give_up(format!("it calls `{name}`, whose code could not be parsed"));
        }
        let is_message = |it: &Expr| matches!(it, Expr::String(text) if text.trim().contains(' '));
        let kind = match object {
            _ if arguments.iter().any(is_message) => Foreign::Doubtful,
            Some(_) => Foreign::Method,
            None => Foreign::Function,
        };
        let of_library = if object.is_some() { library::of_method } else { library::of_library };
        let known = of_flex.or_else(|| of_library(name));
        let is_foreign = known.is_none();
        if let Some(object) = object {
            self.effect(object);
        }
        for argument in arguments.iter() {
            self.value(argument);
        }
        self.emit(Op::Call(known.unwrap_or_else(|| library::foreign(name, kind)), arguments.len()));
        if is_foreign {
            // C++ may pass any of them by reference.
            for argument in arguments.iter().chain(object) {
                self.forget(argument);
            }
        }
    }

    fn inline(&mut self, name: &str, functions: &[Function], arguments: &[Expr]) {
        let is_too_deep = self.calls.len() > MOST_CALL_DEPTH || self.ops.len() > MOST_OPS;
        if is_too_deep || self.calls.iter().any(|call| &**call == name) {
            return self.give_up(format!("it calls `{name}`, which is recursive or too long"));
        }
        let fitting: Vec<_> =
            functions.iter().filter(|it| it.parameters.len() == arguments.len()).collect();
        let candidates = if fitting.is_empty() { functions.iter().collect() } else { fitting };
        let mut ends = Vec::new();
        for (index, function) in candidates.iter().enumerate() {
            self.emit(Op::Push(if index + 1 == candidates.len() {
                Value::Int(1)
            } else {
                Value::Unknown
            }));
            let next = self.emit(Op::JumpUnless(0));
            self.inline_one(name, function, arguments);
            ends.push(self.emit(Op::Jump(0)));
            self.land(next);
        }
        for end in ends {
            self.land(end);
        }
    }

    fn inline_one(&mut self, name: &str, function: &Function, arguments: &[Expr]) {
        let mut frame = Frame::of_function(name, self.frame.is_in_try);
        for (index, declaration) in function.parameters.iter().enumerate() {
            let Some(parameter) = declaration.iter().rfind(|word| token::is_name(word)) else {
                continue;
            };
            let argument = arguments.get(index).unwrap_or(&Expr::Unknown);
            let is_reference = declaration.iter().any(|word| &**word == "&");
            let referred = if is_reference { self.variable(argument) } else { None };
            let variable = referred.unwrap_or_else(|| self.variables.fresh(Storage::Local));
            if referred.is_none() {
                self.value(argument);
                self.ops.extend([Op::Store(variable), Op::Pop]);
            }
            frame.declare(parameter.clone(), variable);
        }
        for argument in arguments.iter().skip(function.parameters.len()) {
            self.effect(argument);
        }
        let (caller, start) = (std::mem::replace(&mut self.frame, frame), self.ops.len());
        self.calls.push(name.into());
        if self.body(&function.body).is_none() {
            self.ops.truncate(start);
            self.give_up(format!("it calls `{name}`, whose code could not be parsed"));
        }
        self.calls.pop();
        self.frame = caller;
    }
}
