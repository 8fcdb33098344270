//! Compiles expressions.

use super::definitions::Definitions;
use super::expression::{self, Expr};
use super::library::{self, Callee};
use super::macros;
use super::program::{Names, Op, Program, Storage, Variables};
use super::token::{self, Token};
use super::value::{Value, Variable};

/// What the compiler keeps for one action or one call.
#[derive(Default)]
pub struct Frame {
    /// `None` in an action.
    pub(super) function: Option<Token>,
    pub is_in_try: bool,
    pub(super) locals: Vec<(Token, Variable)>,
    /// The jumps that wait for the end of the function, the innermost loop or switch, or its step.
    pub(super) returns: Vec<usize>,
    pub(super) breaks: Vec<usize>,
    pub(super) continues: Vec<usize>,
    /// The labels of the innermost switch, `None` for its default.
    pub(super) cases: Vec<(Option<Expr>, usize)>,
    pub(super) labels: Vec<(Token, usize)>,
    pub(super) gotos: Vec<(Token, usize)>,
    pub(super) nesting: usize,
}

impl Frame {
    pub fn of_function(name: &str, is_in_try: bool) -> Self {
        Self { function: Some(name.into()), is_in_try, ..Self::default() }
    }

    pub fn declare(&mut self, name: Token, variable: Variable) {
        self.locals.push((name, variable));
    }

    pub fn local(&self, name: &str) -> Option<Variable> {
        self.locals.iter().rfind(|(own, _)| &**own == name).map(|&(_, variable)| variable)
    }
}

pub struct Compiler<'a> {
    pub definitions: &'a Definitions,
    pub names: &'a dyn Names,
    pub variables: Variables,
    pub(super) ops: Vec<Op>,
    /// The action or the function that is being compiled.
    pub(super) frame: Frame,
    /// The functions whose calls it is inside.
    pub(super) calls: Vec<Token>,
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
        Program { ops: std::mem::take(&mut self.ops), conditions: self.names.condition_count() }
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

    /// Adds operations that do what an expression does, and leave nothing.
    pub(super) fn effect(&mut self, expr: &Expr) {
        self.value(expr);
        self.emit(Op::Pop);
    }

    pub(super) fn forget(&mut self, expr: &Expr) {
        if let Some(variable) = self.variable(expr) {
            self.emit(Op::Forget(variable));
        }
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

fn is_flex_value(name: &str) -> bool {
    ["yytext", "yyleng", "YY_START", "YYSTATE", "YY_CURRENT_BUFFER"].contains(&name)
}
