//! Compiles expressions. A function of the file is compiled anew at each call.

use super::definitions::{Definitions, Function};
use super::expression::{self, Expr};
use super::library::{self, Callee, Foreign};
use super::macros;
use super::program::{Names, Op, Program, Storage, Variable, Variables};
use super::statement::Frame;
use super::token::{self, Token};
use super::value::Value;

/// The operations of one action, past which no more functions are followed.
const MOST_OPS: usize = 100_000;
const MOST_CALL_DEPTH: usize = 12;

pub struct Compiler<'a> {
    pub definitions: &'a Definitions,
    pub names: &'a dyn Names,
    pub variables: Variables,
    pub(super) ops: Vec<Op>,
    /// The action or the function that is being compiled.
    pub(super) frame: Frame,
    /// The functions whose calls it is inside.
    calls: Vec<Token>,
}

impl<'a> Compiler<'a> {
    pub fn new(definitions: &'a Definitions, names: &'a dyn Names) -> Self {
        let (variables, ops, frame, calls) = Default::default();
        Self { definitions, names, variables, ops, frame, calls }
    }

    pub fn action(&mut self, code: &[Token]) -> Program {
        self.frame = Frame::default();
        if self.body(code).is_none() {
            self.ops = vec![Op::GiveUp("its code could not be parsed".into())];
        }
        self.ops.push(Op::Finish);
        Program { ops: std::mem::take(&mut self.ops) }
    }

    /// The value of an initializer. An empty one is 0.
    pub fn constant(&self, code: &[Token]) -> Value {
        let Some(code) = macros::expand(code, &self.definitions.macros) else {
            return Value::Unknown;
        };
        match expression::parse(&code) {
            _ if code.is_empty() => Value::Int(0),
            Expr::Number(number) => Value::Int(number),
            Expr::Unary("-", operand) => match *operand {
                Expr::Number(number) => Value::Int(-number),
                _ => Value::Unknown,
            },
            Expr::Name(name) => self.named_constant(&name).unwrap_or(Value::Unknown),
            _ => Value::Unknown,
        }
    }

    /// Adds an operation, and gives its index.
    pub(super) fn emit(&mut self, op: Op) -> usize {
        self.ops.push(op);
        self.ops.len() - 1
    }

    /// Makes the jump at `jump` lead to the next operation.
    pub(super) fn land(&mut self, jump: usize) {
        let here = self.ops.len();
        if let Op::Jump(to) | Op::JumpUnless(to) = &mut self.ops[jump] {
            *to = here;
        }
    }

    pub(super) fn give_up(&mut self, reason: String) {
        self.emit(Op::GiveUp(reason.into()));
    }

    fn named_constant(&self, name: &str) -> Option<Value> {
        let condition = self.names.condition(name).map(|number| Value::Int(number as i64));
        condition
            .or_else(|| self.names.token(name).map(Value::Token))
            .or_else(|| library::constant(name))
    }

    /// The variable that an expression is, if it is a name or a chain of members.
    pub(super) fn variable(&mut self, expr: &Expr) -> Option<Variable> {
        match expr {
            Expr::Name(name) => self.frame.local(name).or_else(|| {
                let is_variable = self.named_constant(name).is_none() && !is_flex_value(name);
                is_variable.then(|| self.variables.named(None, name, Storage::Shared))
            }),
            Expr::Member(whole, member) => {
                let whole = self.variable(whole)?;
                Some(self.variables.named(Some(whole), member, Storage::Shared))
            }
            _ => None,
        }
    }

    /// Adds operations that leave the value of an expression on the stack.
    pub(super) fn value(&mut self, expr: &Expr) {
        if let Some(variable) = self.variable(expr) {
            return self.ops.push(Op::Load(variable));
        }
        let last = match expr {
            Expr::Number(number) => Op::Push(Value::Int(*number)),
            Expr::String(text) => Op::Push(Value::String(text.as_str().into())),
            Expr::Unknown => Op::Push(Value::Unknown),
            Expr::Name(name) => match (self.named_constant(name), library::of_flex(name)) {
                (None, Some(callee)) => Op::Call(callee, 0),
                (value, _) => Op::Push(value.unwrap_or(Value::Unknown)),
            },
            Expr::Member(whole, _) => return self.unknown_after(whole),
            Expr::Call(callee, arguments) => return self.call(callee, arguments),
            Expr::Opaque(tokens) => return self.opaque(tokens),
            Expr::Unary("&", operand) => match self.variable(operand) {
                Some(variable) => Op::Push(Value::Address(variable)),
                None => return self.unknown_after(operand),
            },
            Expr::Unary("throw", _) if self.frame.is_in_try => {
                Op::GiveUp("it catches what it throws".into())
            }
            Expr::Unary(operator, operand) => {
                self.value(operand);
                match *operator {
                    "*" => Op::Read,
                    "BEGIN" => Op::Call(Callee::Begin, 1),
                    "throw" => Op::Call(Callee::Refuse, 1),
                    _ => Op::Unary(operator),
                }
            }
            Expr::Binary(operator, left, right) => return self.binary(operator, left, right),
            Expr::Assign(target, value) => {
                self.value(value);
                return self.store(target);
            }
            Expr::Step(target, step) => {
                self.value(target);
                self.ops.extend([Op::Push(Value::Int(*step)), Op::Binary("+".into())]);
                self.store(target);
                self.emit(Op::Push(Value::Int(*step)));
                Op::Binary("-".into())
            }
            Expr::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                return self.either(condition, |it| it.value(then), |it| it.value(otherwise));
            }
        };
        self.emit(last);
    }

    fn unknown_after(&mut self, expr: &Expr) {
        self.value(expr);
        self.ops.extend([Op::Pop, Op::Push(Value::Unknown)]);
    }

    fn either(
        &mut self,
        condition: &Expr,
        then: impl Fn(&mut Self),
        otherwise: impl Fn(&mut Self),
    ) {
        self.value(condition);
        let skip = self.emit(Op::JumpUnless(0));
        then(self);
        let over = self.emit(Op::Jump(0));
        self.land(skip);
        otherwise(self);
        self.land(over);
    }

    fn binary(&mut self, operator: &Token, left: &Expr, right: &Expr) {
        let truth = |compiler: &mut Self| {
            compiler.value(right);
            compiler.ops.extend([Op::Unary("!"), Op::Unary("!")]);
        };
        match &**operator {
            "&&" => self.either(left, truth, |it| it.value(&Expr::Number(0))),
            "||" => self.either(left, |it| it.value(&Expr::Number(1)), truth),
            "," => {
                self.value(left);
                self.emit(Op::Pop);
                self.value(right);
            }
            _ => {
                self.value(left);
                self.value(right);
                self.emit(Op::Binary(operator.clone()));
            }
        }
    }

    /// Stores the value on the stack, and leaves it there.
    fn store(&mut self, target: &Expr) {
        if let Some(variable) = self.variable(target) {
            return self.ops.push(Op::Store(variable));
        }
        match target {
            Expr::Unary("*", pointer) => self.value(pointer),
            Expr::Name(name) if is_flex_value(name) => self.ops.push(Op::Push(Value::Text(0))),
            other => self.unknown_after(other),
        }
        self.emit(Op::Write);
    }

    fn call(&mut self, callee: &Expr, arguments: &[Expr]) {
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
            arguments.iter().for_each(|argument| self.effect(argument));
            return self.ops.push(Op::Push(Value::Token(code)));
        }
        if let (true, [first, rest @ ..]) = (TOKEN_TYPES.contains(&name), arguments) {
            rest.iter().for_each(|argument| self.effect(argument));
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
        object.into_iter().for_each(|object| self.effect(object));
        arguments.iter().for_each(|argument| self.value(argument));
        self.emit(Op::Call(known.unwrap_or_else(|| library::foreign(name, kind)), arguments.len()));
        if is_foreign {
            // C++ may pass any of them by reference.
            arguments.iter().chain(object).for_each(|argument| self.forget(argument));
        }
    }

    /// Adds operations that do what an expression does, and leave nothing.
    pub(super) fn effect(&mut self, expr: &Expr) {
        self.value(expr);
        self.emit(Op::Pop);
    }

    fn forget(&mut self, expr: &Expr) {
        if let Some(variable) = self.variable(expr) {
            self.emit(Op::Forget(variable));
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
        ends.into_iter().for_each(|end| self.land(end));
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
        arguments.iter().skip(function.parameters.len()).for_each(|argument| self.effect(argument));
        let (caller, start) = (std::mem::replace(&mut self.frame, frame), self.ops.len());
        self.calls.push(name.into());
        if self.body(&function.body).is_none() {
            self.ops.truncate(start);
            self.give_up(format!("it calls `{name}`, whose code could not be parsed"));
        }
        self.calls.pop();
        self.frame = caller;
    }

    /// Code that was not taken apart may call each function in it, and change each variable.
    fn opaque(&mut self, tokens: &[Token]) {
        for (index, word) in tokens.iter().enumerate().filter(|(_, word)| token::is_name(word)) {
            let steers = ["return", "goto", "break", "continue", "throw"].contains(&&**word)
                || library::is_unfollowed(word)
                || (library::of_flex(word).is_some() && !is_flex_value(word));
            let name = Expr::Name(word.clone());
            if steers {
                return self.give_up(format!("its code around `{word}` could not be parsed"));
            } else if token::at(tokens, index + 1) == "(" {
                let call = Expr::Call(Box::new(name), Vec::new());
                self.either(&Expr::Unknown, |it| it.effect(&call), |_| {});
            } else {
                self.forget(&name);
            }
        }
        self.emit(Op::Push(Value::Unknown));
    }
}

/// Bison's types, whose constructors take a token first.
const TOKEN_TYPES: [&str; 4] = ["symbol_type", "token_type", "token_kind_type", "yytokentype"];

fn is_flex_value(name: &str) -> bool {
    ["yytext", "yyleng", "YY_START", "YYSTATE", "YY_CURRENT_BUFFER"].contains(&name)
}
