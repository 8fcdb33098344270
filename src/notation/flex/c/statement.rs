//! Compiles statements.

use super::compile::{Compiler, Frame};
use super::expression::{self, Expr};
use super::library::{self, Foreign};
use super::macros;
use super::program::{Op, Storage};
use super::token::{self, Token, at, is_name};
use super::value::Value;

const MOST_NESTING: usize = 100;

/// What is between the brackets that some tokens start with, and what follows them.
fn bracketed(tokens: &[Token]) -> Option<(&[Token], &[Token])> {
    let close = token::closing(tokens, 0)?;
    Some((&tokens[1..close], &tokens[close + 1..]))
}

/// The index of the first declared name, if these tokens are a declaration.
fn declared_name(tokens: &[Token]) -> Option<usize> {
    let (mut index, mut names) = (0, 0);
    loop {
        match at(tokens, index) {
            "BEGIN" | "throw" | "delete" | "new" => return None,
            "::" => names = 0.max(names - 1),
            "*" | "&" if names > 0 => {}
            "<" => index = expression::after_template(tokens, index)? - 1,
            word if is_name(word) => names += 1,
            "" | "=" | "," | "[" | "(" | "{" if names > 1 && is_name(at(tokens, index - 1)) => {
                return Some(index - 1);
            }
            _ => return None,
        }
        index += 1;
    }
}

impl Compiler<'_> {
    /// Compiles the code of the current frame. That of a function leaves its result.
    pub(super) fn body(&mut self, code: &[Token]) -> Option<()> {
        self.block(&macros::expand(code, &self.definitions.macros)?)?;
        for (label, jump) in std::mem::take(&mut self.frame.gotos) {
            let target = self.frame.labels.iter().find(|(own, _)| *own == label);
            let elsewhere = || Op::GiveUp(format!("it goes to `{label}`").into());
            self.ops[jump] = target.map_or_else(elsewhere, |&(_, to)| Op::Jump(to));
        }
        // In an action, these two go on with the next match.
        let Frame { breaks, continues, returns, .. } = &mut self.frame;
        let (stray, returns) = ([&breaks[..], &continues[..]].concat(), std::mem::take(returns));
        for jump in stray {
            self.land(jump);
        }
        if self.frame.function.is_some() {
            self.emit(Op::Push(Value::Unknown));
        }
        for jump in returns {
            self.land(jump);
        }
        Some(())
    }

    fn block(&mut self, mut tokens: &[Token]) -> Option<()> {
        let outer = self.frame.locals.len();
        while !tokens.is_empty() {
            tokens = self.statement(tokens)?;
        }
        self.frame.locals.truncate(outer);
        Some(())
    }

    /// Compiles the statement that some tokens start with, and gives the rest.
    fn statement<'t>(&mut self, tokens: &'t [Token]) -> Option<&'t [Token]> {
        self.frame.nesting += 1;
        let rest = tokens.get(1..).filter(|_| self.frame.nesting <= MOST_NESTING)?;
        let rest = match at(tokens, 0) {
            "{" => bracketed(tokens).and_then(|(inner, rest)| self.block(inner).map(|()| rest)),
            "if" => self.conditional(rest),
            "while" | "for" | "do" => self.repetition(at(tokens, 0), rest),
            "switch" => self.switch(rest),
            "try" => self.attempt(rest),
            "case" | "default" => {
                let colon = token::find(rest, ":")?;
                let label = (colon > 0).then(|| expression::parse(&rest[..colon]));
                self.frame.cases.push((label, self.ops.len()));
                Some(&rest[colon + 1..])
            }
            "else" | "catch" => None,
            label if is_name(label) && at(tokens, 1) == ":" => {
                self.frame.labels.push((tokens[0].clone(), self.ops.len()));
                Some(&tokens[2..])
            }
            _ => {
                let end = token::find(tokens, ";").unwrap_or(tokens.len());
                self.simple(&tokens[..end]);
                Some(tokens.get(end + 1..).unwrap_or_default())
            }
        };
        self.frame.nesting -= 1;
        rest
    }

    /// A statement that holds no other, without its semicolon.
    fn simple(&mut self, tokens: &[Token]) {
        let jump = self.ops.len();
        match at(tokens, 0) {
            "" | "using" | "typedef" | "extern" | "[" => return,
            "return" => return self.leave(&tokens[1..]),
            "break" | "YY_BREAK" => self.frame.breaks.push(jump),
            "continue" => self.frame.continues.push(jump),
            "goto" => self.frame.gotos.push((at(tokens, 1).into(), jump)),
            _ => return self.declaration_or_expression(tokens),
        }
        self.emit(Op::Jump(0));
    }

    fn leave(&mut self, result: &[Token]) {
        self.value(&expression::parse(result));
        if self.frame.function.is_none() {
            return self.ops.push(Op::Return);
        }
        let jump = self.emit(Op::Jump(0));
        self.frame.returns.push(jump);
    }

    fn declaration_or_expression(&mut self, tokens: &[Token]) {
        let steers = |word: &Token| ["return", "if", "BEGIN", "break"].contains(&&**word);
        let first = declared_name(tokens).filter(|&first| !tokens[..=first].iter().any(steers));
        let Some(first) = first else {
            return match expression::parse(tokens) {
                // A name alone can only be a macro.
                Expr::Name(name) if self.frame.local(&name).is_none() => self.bare_name(&name),
                expr => self.effect(&expr),
            };
        };
        let has = |word: &str| tokens[..first].iter().any(|own| &**own == word);
        for declarator in token::split(&tokens[first..], ",") {
            let Some(name) = declarator.iter().position(|word| is_name(word)) else { continue };
            let (name, rest) = (declarator[name].clone(), &declarator[name + 1..]);
            let initial = rest.get(1..).filter(|_| at(rest, 0) == "=");
            if has("static") {
                let value = self.constant(initial.unwrap_or(rest));
                let variable = match &self.frame.function {
                    // Each call has its own copy of the code, and all share the variable.
                    Some(function) => {
                        let name = format!("{function}::{name}").into();
                        self.variables.named(None, &name, Storage::Shared)
                    }
                    None => self.variables.fresh(Storage::Own(value)),
                };
                self.frame.declare(name, variable);
                continue;
            }
            let initial = initial.map_or_else(|| Expr::Opaque(rest.to_vec()), expression::parse);
            let referred = if has("&") { self.variable(&initial) } else { None };
            let variable = referred.unwrap_or_else(|| self.variables.fresh(Storage::Local));
            self.value(&initial);
            self.ops.extend([Op::Store(variable), Op::Pop]);
            self.frame.declare(name, variable);
        }
    }

    fn bare_name(&mut self, name: &str) {
        if library::is_unfollowed(name) {
            return self.give_up(format!("it uses `{name}`"));
        }
        let known = library::of_flex(name).or_else(|| library::of_library(name));
        let callee = known.unwrap_or_else(|| library::foreign(name, Foreign::Doubtful));
        self.ops.extend([Op::Call(callee, 0), Op::Pop]);
    }

    fn conditional<'t>(&mut self, mut tokens: &'t [Token]) -> Option<&'t [Token]> {
        let mut ends = Vec::new();
        // A loop, since a chain of `else if` can be longer than statements may nest.
        loop {
            let (condition, rest) = bracketed(tokens)?;
            self.value(&expression::parse(condition));
            let skip = self.emit(Op::JumpUnless(0));
            tokens = self.statement(rest)?;
            ends.push(self.emit(Op::Jump(0)));
            self.land(skip);
            match (at(tokens, 0), at(tokens, 1)) {
                ("else", "if") => tokens = &tokens[2..],
                ("else", _) => break tokens = self.statement(&tokens[1..])?,
                _ => break,
            }
        }
        for end in ends {
            self.land(end);
        }
        Some(tokens)
    }

    fn repetition<'t>(&mut self, keyword: &str, tokens: &'t [Token]) -> Option<&'t [Token]> {
        let (head, body) = if keyword == "do" { (&[][..], tokens) } else { bracketed(tokens)? };
        let locals = self.frame.locals.len();
        let (condition, step) = match token::split(head, ";")[..] {
            [first, condition, step] => {
                self.simple(first);
                (condition, step)
            }
            _ => (head, &[][..]),
        };
        let outer =
            (std::mem::take(&mut self.frame.breaks), std::mem::take(&mut self.frame.continues));
        let top = self.ops.len();
        self.break_unless(condition);
        let mut rest = self.statement(body)?;
        for jump in std::mem::replace(&mut self.frame.continues, outer.1) {
            self.land(jump);
        }
        self.simple(step);
        if keyword == "do" {
            let (condition, after) = bracketed(rest.get(1..).filter(|_| at(rest, 0) == "while")?)?;
            self.break_unless(condition);
            rest = &after[usize::from(at(after, 0) == ";")..];
        }
        self.emit(Op::Jump(top));
        for jump in std::mem::replace(&mut self.frame.breaks, outer.0) {
            self.land(jump);
        }
        self.frame.locals.truncate(locals);
        Some(rest)
    }

    fn break_unless(&mut self, condition: &[Token]) {
        if !condition.is_empty() {
            self.value(&expression::parse(condition));
            let jump = self.emit(Op::JumpUnless(0));
            self.frame.breaks.push(jump);
        }
    }

    /// The body comes first, and then the comparisons that jump back into it.
    fn switch<'t>(&mut self, tokens: &'t [Token]) -> Option<&'t [Token]> {
        let (subject, body) = bracketed(tokens)?;
        let subject = expression::parse(subject);
        let variable =
            self.variable(&subject).unwrap_or_else(|| self.variables.fresh(Storage::Local));
        self.value(&subject);
        self.ops.extend([Op::Store(variable), Op::Pop]);
        let dispatch = self.emit(Op::Jump(0));
        let outer = (std::mem::take(&mut self.frame.breaks), std::mem::take(&mut self.frame.cases));
        let rest = self.statement(body)?;
        let end = self.emit(Op::Jump(0));
        self.land(dispatch);
        let mut cases = std::mem::replace(&mut self.frame.cases, outer.1);
        cases.sort_by_key(|(label, _)| label.is_none());
        for (label, target) in cases {
            let Some(label) = label else {
                self.emit(Op::Jump(target));
                continue;
            };
            self.emit(Op::Load(variable));
            self.value(&label);
            self.emit(Op::Binary("==".into()));
            let next = self.emit(Op::JumpUnless(0));
            // Under its label, the subject is known.
            self.value(&label);
            self.ops.extend([Op::Store(variable), Op::Pop, Op::Jump(target)]);
            self.land(next);
        }
        for jump in std::mem::replace(&mut self.frame.breaks, outer.0).into_iter().chain([end]) {
            self.land(jump);
        }
        Some(rest)
    }

    /// Any handler may run in place of the block.
    fn attempt<'t>(&mut self, tokens: &'t [Token]) -> Option<&'t [Token]> {
        let was_in_try = std::mem::replace(&mut self.frame.is_in_try, true);
        let mut ends = Vec::new();
        let mut rest = tokens;
        loop {
            let has_handler = at(bracketed(rest)?.1, 0) == "catch";
            self.emit(Op::Push(if has_handler { Value::Unknown } else { Value::Int(1) }));
            let next = self.emit(Op::JumpUnless(0));
            rest = self.statement(rest)?;
            self.frame.is_in_try = was_in_try;
            ends.push(self.emit(Op::Jump(0)));
            self.land(next);
            if !has_handler {
                for end in ends {
                    self.land(end);
                }
                return Some(rest);
            }
            rest = bracketed(&rest[1..])?.1;
        }
    }
}
