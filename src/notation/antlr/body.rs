//! The alternatives of one ANTLR rule. Labels, arguments and code are dropped here.

use super::scan::{Scanned, Scanner};
use super::sets::Set;
use super::syntax::{Alternative, Atom, Code, Command};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::grammar::pattern::Greed;
use crate::notation::ast::cursor::is_word;
use crate::notation::ast::{Count, Expr};

pub struct Body<'a, 'b> {
    pub scan: &'b mut Scanner<'a>,
    pub lexical: bool,
    pub code: &'b mut Vec<(Code, Span)>,
    pub notes: &'b mut Vec<Diagnostic>,
}

impl Body<'_, '_> {
    pub fn alternatives(&mut self) -> Scanned<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative()?];
        while self.scan.eat("|")? {
            alternatives.push(self.alternative()?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self) -> Scanned<Alternative> {
        let groups_right = self.element_options()?;
        let start = self.scan.cursor.at;
        let mut parts = Vec::new();
        let mut commands = Vec::new();
        loop {
            if self.action()? {
                continue;
            }
            let Some(element) = self.element()? else { break };
            parts.push(element);
        }
        let span = self.scan.cursor.since(start);
        let body = Expr::sequence(parts, span.clone());
        while self.lexical && self.scan.eat(if commands.is_empty() { "->" } else { "," })? {
            commands.push(self.command()?);
        }
        if self.scan.eat("#")? {
            self.scan.word("the alternative's label")?;
        }
        Ok(Alternative { body, span, groups_right, commands })
    }

    fn command(&mut self) -> Scanned<Command> {
        let (name, mut argument) = (self.scan.word("a lexer command")?, None);
        if self.scan.eat("(")? {
            argument = Some(self.scan.word("a name or a number")?);
            self.scan.expect(")")?;
        }
        Ok(Command { name, argument })
    }

    /// Takes `<name=value, …>` if it stands here, and tells whether it holds `assoc=right`.
    fn element_options(&mut self) -> Scanned<bool> {
        let mut right = false;
        if self.scan.eat("<")? {
            while !self.scan.eat(">")? {
                let name = self.scan.value()?;
                right |= self.scan.eat("=")?
                    && self.scan.value()?.text == "right"
                    && name.text == "assoc";
                self.scan.eat(",")?;
            }
        }
        Ok(right)
    }

    /// Takes an action or a predicate, if one stands here.
    fn action(&mut self) -> Scanned<bool> {
        let Some(span) = self.scan.code(b'{')? else { return Ok(false) };
        let kind = match (self.scan.eat("?")?, self.lexical) {
            (_, true) => Code::Lexer,
            (true, false) => Code::ParserPredicate,
            (false, false) => Code::ParserAction,
        };
        let inside = span.range().start + 1..span.range().end - 1;
        if !span.source().text()[inside].trim().is_empty() {
            self.code.push((kind, span));
        }
        self.element_options().map(|_| true)
    }

    fn element(&mut self) -> Scanned<Option<Expr<Atom>>> {
        let mut labelled = *self.scan;
        if labelled.cursor.peek().is_some_and(is_word) {
            labelled.word("a name")?;
            if labelled.eat("=")? || labelled.eat("+=")? {
                *self.scan = labelled;
            } else if labelled.cursor.sees(":") {
                // The next rule starts here, so a `;` is missing.
                return Ok(None);
            }
        }
        let start = self.scan.cursor.at;
        let Some(primary) = self.primary()? else { return Ok(None) };
        let options = self.scan.cursor.at;
        if self.element_options()? {
            let warning = Diagnostic::warning("`<assoc=right>` is ignored here, as it is by ANTLR");
            let help = "put it at the start of the alternative";
            self.notes.push(warning.at(self.scan.cursor.since(options)).help(help));
        }
        let Some(mut count) = self.scan.cursor.peek().and_then(Count::of_suffix) else {
            return Ok(Some(primary));
        };
        self.scan.cursor.take(1);
        self.scan.skip()?;
        if self.scan.eat("?")? {
            count.greed = Greed::Lazy;
        }
        Ok(Some(primary.repeated(count, self.scan.cursor.since(start))))
    }

    fn primary(&mut self) -> Scanned<Option<Expr<Atom>>> {
        let start = self.scan.cursor.at;
        let atom = match self.scan.cursor.peek() {
            Some('(') => return self.block().map(Some),
            Some('~') => {
                let depth = self.scan.cursor.enter()?;
                self.scan.expect("~")?;
                let set = self.primary()?.ok_or_else(|| self.scan.cursor.expected("a set"))?;
                self.scan.cursor.leave(depth);
                Atom::Not(Box::new(set))
            }
            Some('.') => self.scan.expect(".").map(|()| Atom::Any)?,
            Some('[') if self.lexical => Atom::Set(self.scan.set()?),
            Some('[') => {
                let error =
                    self.scan.cursor.error("a set of characters can stand only in a lexer rule");
                return Err(error.help("the name of a lexer rule starts with a capital"));
            }
            _ if self.scan.at_literal() => self.literal_or_range()?,
            Some(c) if c.is_alphabetic() => {
                let name = self.scan.word("a name")?;
                if !self.lexical && !super::syntax::is_token_name(&name.text) {
                    self.code.extend(self.scan.code(b'[')?.map(|span| (Code::ParserData, span)));
                }
                let atom = if name.text == "EOF" { Atom::End } else { Atom::Name(name.text) };
                return Ok(Some(Expr::atom(atom, name.span)));
            }
            _ => return Ok(None),
        };
        Ok(Some(Expr::atom(atom, self.scan.cursor.since(start))))
    }

    fn literal_or_range(&mut self) -> Scanned<Atom> {
        let start = self.scan.cursor.at;
        let first = self.scan.literal()?;
        let mut set = Set::empty();
        if !self.scan.eat("..")? {
            // No text holds half of a surrogate pair.
            let text: Option<String> = first.into_iter().map(char::from_u32).collect();
            return Ok(text.map_or(Atom::Set(set), Atom::Literal));
        }
        let last = if self.scan.at_literal() { self.scan.literal()? } else { Vec::new() };
        let added = match (&first[..], &last[..]) {
            _ if !self.lexical => Err(Diagnostic::error("a range can stand only in a lexer rule")),
            (&[first], &[last]) => set.add(first, last),
            _ => Err(Diagnostic::error("a range runs from one quoted character to another")),
        };
        added.map(|()| Atom::Set(set)).map_err(|error| error.at(self.scan.cursor.since(start)))
    }

    fn block(&mut self) -> Scanned<Expr<Atom>> {
        let (start, depth) = (self.scan.cursor.at, self.scan.cursor.enter()?);
        self.scan.expect("(")?;
        while self.scan.options()?.is_some() || self.scan.named_action()?.is_some() {}
        self.scan.eat(":")?;
        let alternatives = self.alternatives()?;
        if let Some(command) =
            alternatives.iter().flat_map(|alternative| &alternative.commands).next()
        {
            return Err(Diagnostic::error("a lexer command cannot stand inside a group")
                .at(command.name.span.clone()));
        }
        if self.scan.cursor.sees(";") || self.scan.cursor.peek().is_none() {
            return Err(self.scan.cursor.unclosed(start, "`(`"));
        }
        self.scan.expect(")")?;
        self.scan.cursor.leave(depth);
        let options = alternatives.into_iter().map(|alternative| alternative.body).collect();
        Ok(Expr::choice(options, self.scan.cursor.since(start)))
    }
}
