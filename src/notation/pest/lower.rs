//! pest's expressions as ordered rules, with the implicit white space written out.
//!
//! A rule that is called both inside and outside an atomic one becomes two nonterminals. Rules that
//! the start does not lead to become none.

use std::sync::Arc;

use indexmap::IndexMap;

use super::builder::{Builder, Part};
use super::builtins;
use super::expr::{Expr, Kind, Rules, SKIPPED};
use super::first::{self, Firsts, in_either_case};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Limits;
use crate::base::source::Span;
use crate::grammar::pattern::{CharSet, single};
use crate::grammar::peg::{Entries, Operator, Peg, Recall};
use crate::grammar::{Draft, Nonterminal};

type Lowered<T> = Result<T, Diagnostic>;

pub fn lower(rules: &Rules, start: usize, limits: &Limits) -> Lowered<Draft> {
    let needs_extras = |expr: &Expr| matches!(expr.kind, Kind::Tagged(..) | Kind::PushLiteral(_));
    let mut lowering = Lowering {
        rules,
        builder: Builder::new(limits),
        firsts: Firsts::new(rules),
        has_extras: rules.values().flat_map(|rule| rule.body.descendants()).any(needs_extras),
        called: IndexMap::new(),
        skips: SKIPPED.iter().any(|&name| rules.contains_key(name)),
        skip: None,
        entry: None,
        pushed: Vec::new(),
    };
    lowering.call(start);
    let mut done = 0;
    while let Some((&(rule, skips), &head)) = lowering.called.get_index(done) {
        lowering.skips = skips;
        lowering.builder.owner = head;
        lowering.define(head, &rules[rule].body)?;
        done += 1;
    }
    lowering.define_entry()?;
    let (mut draft, operators) = lowering.builder.finish()?;
    draft.peg = Some(Arc::new(Peg { operators, skip: lowering.skip }));
    Ok(draft)
}

struct Lowering<'a> {
    rules: &'a Rules,
    builder: Builder<'a>,
    firsts: Firsts<'a>,
    /// Whether the file uses what only `grammar-extras` has.
    has_extras: bool,
    /// The nonterminal of each rule, by its index and whether it skips.
    called: IndexMap<(usize, bool), Nonterminal>,
    /// Whether the rule at hand skips white space.
    skips: bool,
    skip: Option<Nonterminal>,
    /// See [`Recall`].
    entry: Option<Nonterminal>,
    pushed: Vec<(Nonterminal, Span)>,
}

impl<'a> Lowering<'a> {
    fn call(&mut self, index: usize) -> Nonterminal {
        let rule = &self.rules[index];
        let can_skip = SKIPPED.iter().any(|&name| self.rules.contains_key(name));
        let skips = can_skip && rule.skips.unwrap_or(self.skips);
        let declare = || self.builder.written(&rule.name, &rule.span);
        *self.called.entry((index, skips)).or_insert_with(declare)
    }

    fn define(&mut self, head: Nonterminal, expr: &'a Expr) -> Lowered<()> {
        for option in expr.options() {
            let body = self.body(option)?;
            self.builder.rule(head, body, &option.span)?;
        }
        Ok(())
    }

    fn helper(&mut self, operator: Operator, body: Vec<Part>, span: &Span) -> Lowered<Nonterminal> {
        let helper = self.builder.helper(operator, span);
        self.builder.rule(helper, body, span)?;
        Ok(helper)
    }

    fn nonterminal(&mut self, expr: &'a Expr) -> Lowered<Nonterminal> {
        match &self.body(expr)?[..] {
            &[Part::Call(only)] => Ok(only),
            body => self.helper(Operator::Choice, body.to_vec(), &expr.span),
        }
    }

    /// An expression as one part, so that a repeat of it stays small.
    fn part(&mut self, expr: &'a Expr) -> Lowered<Part> {
        match &self.body(expr)?[..] {
            &[only] => Ok(only),
            body => self.helper(Operator::Choice, body.to_vec(), &expr.span).map(Part::Call),
        }
    }

    fn characters(
        &mut self,
        text: &str,
        set: fn(char) -> CharSet,
        span: &Span,
    ) -> Lowered<Vec<Part>> {
        self.builder.allow(text.len(), span)?;
        Ok(text.chars().map(|c| self.builder.set(set(c), span)).collect())
    }

    fn body(&mut self, expr: &'a Expr) -> Lowered<Vec<Part>> {
        let span = &expr.span;
        let called = match &expr.kind {
            Kind::Text(text) => return self.characters(text, single, span),
            Kind::Caseless(text) => return self.characters(text, in_either_case, span),
            Kind::Range(set) => return Ok(vec![self.builder.set(set.clone(), span)]),
            Kind::Name(name) => return Ok(vec![self.name(name, span)?]),
            Kind::Sequence(parts) => return self.sequence(parts, span),
            Kind::Tagged(_, tagged) => return self.body(tagged),
            &Kind::Repeat(ref item, min, max) => return self.repeat(item, min, max, span),
            Kind::Plus(item) if !self.has_extras => return self.repeat(item, 1, None, span),
            Kind::Plus(item) => {
                let item = self.part(item)?;
                return Ok(vec![item, self.further_items(item, span)?]);
            }
            Kind::Choice(_) => {
                let choice = self.builder.helper(Operator::Choice, span);
                self.define(choice, expr)?;
                choice
            }
            &Kind::Lookahead { ref body, is_positive } => {
                let body = self.nonterminal(body)?;
                self.helper(Operator::Lookahead { body, is_positive }, Vec::new(), span)?
            }
            Kind::Push(pushed) => {
                let body = self.body(pushed)?;
                let push = self.helper(Operator::Push, body, span)?;
                self.pushed.push((push, span.clone()));
                push
            }
            Kind::PushLiteral(text) => {
                let body = self.characters(text, single, span)?;
                let literal = self.helper(Operator::Choice, body, span)?;
                self.pushed.push((literal, span.clone()));
                self.helper(Operator::PushLiteral(literal), Vec::new(), span)?
            }
            &Kind::PeekSlice(start, end) => {
                self.recall(Recall { entries: Entries::Slice(start, end), pops: false }, span)?
            }
        };
        Ok(vec![Part::Call(called)])
    }

    fn name(&mut self, name: &str, span: &Span) -> Lowered<Part> {
        if let Some(index) = self.rules.get_index_of(name) {
            return Ok(Part::Call(self.call(index)));
        }
        match builtins::operator(name) {
            Some(Operator::Recall(recall)) => return self.recall(recall, span).map(Part::Call),
            Some(operator) => return self.helper(operator, Vec::new(), span).map(Part::Call),
            None => {}
        }
        if name == builtins::NEWLINE {
            let newline = self.builder.helper(Operator::Choice, span);
            for text in builtins::LINE_ENDS {
                let body = self.characters(text, single, span)?;
                self.builder.rule(newline, body, span)?;
            }
            return Ok(Part::Call(newline));
        }
        let unknown =
            || Diagnostic::error(format!("pest has no table for `{name}`")).at(span.clone());
        Ok(self.builder.set(builtins::class(name).ok_or_else(unknown)?, span))
    }

    fn sequence(&mut self, mut parts: &'a [Expr], span: &Span) -> Lowered<Vec<Part>> {
        let mut body = Vec::new();
        while !parts.is_empty() {
            let is_lookahead = |part: &&Expr| matches!(part.kind, Kind::Lookahead { .. });
            let (lookaheads, rest) = parts.split_at(parts.iter().take_while(is_lookahead).count());
            let can_narrow = !self.skips && !lookaheads.is_empty();
            let class =
                rest.first().filter(|_| can_narrow).and_then(|it| first::class(it, self.rules));
            let (taken, later) = parts.split_at(parts.len().min(lookaheads.len() + 1));
            match class {
                Some(class) => body.extend(self.narrowed(lookaheads, class, &rest[0].span)?),
                None => {
                    for part in taken {
                        body.extend(self.body(part)?);
                        body.extend(self.skip()?);
                    }
                }
            }
            self.builder.allow(body.len(), span)?;
            parts = later;
        }
        if self.skips {
            body.pop();
        }
        Ok(body)
    }

    /// A class less what the lookaheads before it rule out, after those that still matter.
    fn narrowed(
        &mut self,
        lookaheads: &'a [Expr],
        mut class: CharSet,
        span: &Span,
    ) -> Lowered<Vec<Part>> {
        let mut kept = Vec::new();
        for lookahead in lookaheads {
            let Kind::Lookahead { body, is_positive } = &lookahead.kind else { continue };
            let first = self.firsts.of(body);
            if *is_positive {
                class.intersect(&first.possible)
            } else {
                class.difference(&first.sure)
            }
            if !first.is_exact() {
                kept.extend(self.body(lookahead)?);
            }
        }
        let whole = span.source().span(lookaheads[0].span.range().start..span.range().end);
        kept.push(self.builder.set(class, &whole));
        Ok(kept)
    }

    /// pest writes a count out as a sequence, so white space is skipped even before a missing item.
    fn repeat(
        &mut self,
        item: &'a Expr,
        min: u32,
        max: Option<u32>,
        span: &Span,
    ) -> Lowered<Vec<Part>> {
        let item = self.part(item)?;
        let mut items = vec![item; min as usize];
        match max {
            Some(max) if max == min => {}
            Some(max) => items.resize(max as usize, self.option(vec![item], span)?),
            None if self.skips => {
                let further = self.further_items(item, span)?;
                items.push(self.option(vec![item, further], span)?);
            }
            None => items.push(self.further_items(item, span)?),
        }
        let skip = if items.len() > 1 { self.skip()? } else { None };
        let mut body = Vec::new();
        for item in items {
            if !body.is_empty() {
                body.extend(skip);
            }
            body.push(item);
        }
        Ok(body)
    }

    fn option(&mut self, body: Vec<Part>, span: &Span) -> Lowered<Part> {
        let option = self.helper(Operator::Greedy, body, span)?;
        self.builder.rule(option, Vec::new(), span)?;
        Ok(Part::Call(option))
    }

    /// Any number of an item, each after white space where that is skipped.
    fn further_items(&mut self, item: Part, span: &Span) -> Lowered<Part> {
        let before = self.skip()?;
        self.list(before.into_iter().chain([item]).collect(), span).map(Part::Call)
    }

    fn list(&mut self, mut item: Vec<Part>, span: &Span) -> Lowered<Nonterminal> {
        let list = self.builder.helper(Operator::Greedy, span);
        item.push(Part::Call(list));
        self.builder.rule(list, item, span)?;
        self.builder.rule(list, Vec::new(), span)?;
        Ok(list)
    }

    /// What stands between two parts of a sequence in the rule at hand.
    fn skip(&mut self) -> Lowered<Option<Part>> {
        if self.skips && self.skip.is_none() {
            let skipped: Vec<_> =
                SKIPPED.iter().filter_map(|&it| self.rules.get_index_of(it)).collect();
            let (span, first) = (&self.rules[skipped[0]].span, self.call(skipped[0]));
            let owner = std::mem::replace(&mut self.builder.owner, first);
            let item = self.builder.helper(Operator::Choice, span);
            for index in skipped {
                let body = vec![Part::Call(self.call(index))];
                self.builder.rule(item, body, &self.rules[index].span)?;
            }
            self.skip = Some(self.list(vec![Part::Call(item)], span)?);
            self.builder.owner = owner;
        }
        Ok(self.skip.filter(|_| self.skips).map(Part::Call))
    }

    fn recall(&mut self, recall: Recall, span: &Span) -> Lowered<Nonterminal> {
        let entry = *self.entry.get_or_insert_with(|| self.builder.helper(Operator::Choice, span));
        let recalled = match recall.entries {
            Entries::Top => entry,
            Entries::All | Entries::Slice(..) => self.list(vec![Part::Call(entry)], span)?,
        };
        self.helper(Operator::Recall(recall), vec![Part::Call(recalled)], span)
    }

    fn define_entry(&mut self) -> Lowered<()> {
        let Some(entry) = self.entry else { return Ok(()) };
        for (pushed, span) in std::mem::take(&mut self.pushed) {
            self.builder.rule(entry, vec![Part::Call(pushed)], &span)?;
        }
        Ok(())
    }
}
