//! The rules of one file, from the pairs that `pest_meta` parses it into.

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;
use pest_meta::parser::{self, Rule as Syntax};

use super::expr::{Expr, Kind, Rule, SKIPPED};
use super::nesting;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::{Source, Span};
use crate::grammar::pattern::char_set;

type Node<'a> = Pair<'a, Syntax>;

pub fn rules(source: &Source, limits: &Limits) -> Result<Vec<Rule>, Diagnostic> {
    nesting::check(source, limits)?;
    let nodes = parser::parse(Syntax::grammar_rules, source.text())
        .map_err(|error| syntax_error(source, &error))?;
    let (reader, mut rules) = (Reader { source, limits }, Vec::new());
    for node in nodes.filter(|node| node.as_rule() == Syntax::grammar_rule) {
        rules.extend(reader.rule(node)?);
    }
    Ok(rules)
}

fn syntax_error(source: &Source, error: &pest::error::Error<Syntax>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let message = match &error.variant {
        ErrorVariant::CustomError { message } => message.clone(),
        ErrorVariant::ParsingError { positives, .. } => {
            let mut expected: Vec<_> = positives.iter().map(|&syntax| describe(syntax)).collect();
            expected.sort_unstable();
            expected.dedup();
            format!("expected {}", expected.join(" or "))
        }
    };
    Diagnostic::error(message).at(source.span(at..at + 1))
}

fn describe(syntax: Syntax) -> String {
    match syntax {
        Syntax::sequence_operator => "`~`".to_owned(),
        Syntax::term | Syntax::expression => "an expression".to_owned(),
        Syntax::grammar_rule | Syntax::grammar_doc | Syntax::EOI => "a rule".to_owned(),
        Syntax::optional_operator | Syntax::repeat_operator | Syntax::repeat_once_operator => {
            "a repeat".to_owned()
        }
        other => parser::rename_meta_rule(&other).replace("hex_digit", "a hexadecimal digit"),
    }
}

fn child<'a>(node: &Node<'a>, syntax: Syntax) -> Option<Node<'a>> {
    node.clone().into_inner().find(|child| child.as_rule() == syntax)
}

/// An expression, how deep it is, and the product of the counts on its way down.
struct Measured {
    expr: Expr,
    depth: usize,
    repeats: usize,
}

struct Reader<'a> {
    source: &'a Source,
    limits: &'a Limits,
}

impl Reader<'_> {
    fn span(&self, node: &Node<'_>) -> Span {
        self.source.span(node.as_span().start()..node.as_span().end())
    }

    fn between(&self, first: &Span, last: &Span) -> Span {
        self.source.span(first.range().start..last.range().end)
    }

    fn unknown(&self, node: &Node<'_>) -> Diagnostic {
        Diagnostic::error("this part of pest's notation is not read").at(self.span(node))
    }

    fn required<'a>(&self, node: &Node<'a>, syntax: Syntax) -> Result<Node<'a>, Diagnostic> {
        child(node, syntax).ok_or_else(|| self.unknown(node))
    }

    /// `None` for a line of documentation.
    fn rule(&self, node: Node<'_>) -> Result<Option<Rule>, Diagnostic> {
        let Some(name) = child(&node, Syntax::identifier) else { return Ok(None) };
        let has = |mark| child(&node, mark).is_some();
        let is_atomic = has(Syntax::atomic_modifier);
        let is_tight =
            is_atomic || has(Syntax::compound_atomic_modifier) || SKIPPED.contains(&name.as_str());
        let skips =
            if is_tight { Some(false) } else { has(Syntax::non_atomic_modifier).then_some(true) };
        let body = self.expression(self.required(&node, Syntax::expression)?)?.expr;
        Ok(Some(Rule {
            name: name.as_str().to_owned(),
            span: self.span(&name),
            skips,
            is_atomic,
            body,
        }))
    }

    fn expression(&self, node: Node<'_>) -> Result<Measured, Diagnostic> {
        let mut options = vec![Vec::new()];
        let mut depth = 0;
        let mut repeats = 1;
        for child in node.into_inner() {
            match child.as_rule() {
                Syntax::choice_operator => options.push(Vec::new()),
                Syntax::sequence_operator => {}
                _ => {
                    let term = self.term(child)?;
                    depth = depth.max(term.depth);
                    repeats = repeats.max(term.repeats);
                    let last = options.len() - 1;
                    options[last].push(term.expr);
                }
            }
        }
        options.retain(|parts| !parts.is_empty());
        let whole = |all: &[Expr]| self.between(&all[0].span, &all[all.len() - 1].span);
        let sequence = |parts: Vec<Expr>| {
            let span = whole(&parts);
            Expr::sequence(parts, span)
        };
        let options: Vec<_> = options.into_iter().map(sequence).collect();
        let span = whole(&options);
        Ok(Measured { expr: Expr::choice(options, span), depth, repeats })
    }

    /// A tag, some lookahead operators, an operand and some repeats. The repeats bind tightest.
    fn term(&self, node: Node<'_>) -> Result<Measured, Diagnostic> {
        let (mut children, mut prefixes) = (node.clone().into_inner(), Vec::new());
        let mut term = loop {
            let child = children.next().ok_or_else(|| self.unknown(&node))?;
            match child.as_rule() {
                Syntax::assignment_operator => {}
                Syntax::tag_id
                | Syntax::positive_predicate_operator
                | Syntax::negative_predicate_operator => prefixes.push(child),
                Syntax::opening_paren => {
                    let mut group = self.expression(self.required(&node, Syntax::expression)?)?;
                    let closing = children.nth(1).ok_or_else(|| self.unknown(&node))?;
                    group.expr.span = self.between(&self.span(&child), &self.span(&closing));
                    group.depth += 1;
                    break group;
                }
                _ => break self.operand(child)?,
            }
        };
        for operator in children.chain(prefixes.into_iter().rev()) {
            term = self.apply(&operator, term)?;
        }
        Ok(term)
    }

    fn apply(&self, operator: &Node<'_>, operand: Measured) -> Result<Measured, Diagnostic> {
        let (own, inner) = (self.span(operator), operand.expr.span.clone());
        let is_prefix = own.range().start < inner.range().start;
        let span = if is_prefix { self.between(&own, &inner) } else { self.between(&inner, &own) };
        // A group and the operator on it are one level.
        let is_group = self.source.text()[inner.range()].ends_with(')') && !is_prefix;
        let (depth, mut repeats) = (operand.depth + usize::from(!is_group), operand.repeats);
        let body = Box::new(operand.expr);
        let kind = match operator.as_rule() {
            Syntax::tag_id => Kind::Tagged(operator.as_str().to_owned(), body),
            Syntax::positive_predicate_operator => Kind::Lookahead { body, is_positive: true },
            Syntax::negative_predicate_operator => Kind::Lookahead { body, is_positive: false },
            Syntax::repeat_once_operator => Kind::Plus(body),
            _ => {
                let (min, max) = self.counts(operator)?;
                repeats = repeats.saturating_mul(max.unwrap_or(min).max(1) as usize);
                Kind::Repeat(body, min, max)
            }
        };
        let allowed = self.limits.allow(Limit::Nesting, depth, "this expression");
        let allowed =
            allowed.and_then(|()| self.limits.allow(Limit::Repeat, repeats, "this count"));
        allowed.map_err(|refusal| refusal.at(own))?;
        Ok(Measured { expr: Expr { kind, span }, depth, repeats })
    }

    fn counts(&self, operator: &Node<'_>) -> Result<(u32, Option<u32>), Diagnostic> {
        let numbers = operator.clone().into_inner().filter(|it| it.as_rule() == Syntax::number);
        let numbers: Vec<u32> = numbers.map(|it| it.as_str().parse().unwrap_or(u32::MAX)).collect();
        let (min, max) = match (operator.as_rule(), &numbers[..]) {
            (Syntax::optional_operator, _) => (0, Some(1)),
            (Syntax::repeat_operator, _) => (0, None),
            (Syntax::repeat_exact, &[count]) => (count, Some(count)),
            (Syntax::repeat_min, &[min]) => (min, None),
            (Syntax::repeat_max, &[max]) => (0, Some(max)),
            (Syntax::repeat_min_max, &[min, max]) => (min.min(max), Some(max)),
            _ => return Err(self.unknown(operator)),
        };
        if max == Some(0) {
            return Err(Diagnostic::error("pest cannot repeat 0 times").at(self.span(operator)));
        }
        Ok((min, max))
    }

    fn operand(&self, node: Node<'_>) -> Result<Measured, Diagnostic> {
        let (mut depth, mut repeats) = (0, 1);
        let string = || self.unquote(&self.required(&node, Syntax::string)?);
        let kind = match node.as_rule() {
            Syntax::identifier => Kind::Name(node.as_str().to_owned()),
            Syntax::string => Kind::Text(self.unquote(&node)?),
            Syntax::insensitive_string => Kind::Caseless(string()?),
            Syntax::_push_literal => Kind::PushLiteral(string()?),
            Syntax::range => self.range(&node)?,
            Syntax::peek_slice => self.peek_slice(&node)?,
            Syntax::_push => {
                let pushed = self.expression(self.required(&node, Syntax::expression)?)?;
                depth = pushed.depth + 1;
                repeats = pushed.repeats;
                Kind::Push(Box::new(pushed.expr))
            }
            _ => return Err(self.unknown(&node)),
        };
        Ok(Measured { expr: Expr { kind, span: self.span(&node) }, depth, repeats })
    }

    /// One that ends before it starts matches nothing.
    fn range(&self, node: &Node<'_>) -> Result<Kind, Diagnostic> {
        let mut ends = Vec::new();
        for end in node.clone().into_inner().filter(|it| it.as_rule() == Syntax::character) {
            ends.extend(self.unquote(&end)?.chars());
        }
        let [first, last] = ends[..] else { return Err(self.unknown(node)) };
        Ok(Kind::Range(char_set((first <= last).then_some((first, last)))))
    }

    fn peek_slice(&self, node: &Node<'_>) -> Result<Kind, Diagnostic> {
        let dots = self.required(node, Syntax::range_operator)?.as_span().start();
        let (mut start, mut end) = (0, None);
        for index in node.clone().into_inner().filter(|it| it.as_rule() == Syntax::integer) {
            let too_large = |_| Diagnostic::error("this index is too large").at(self.span(&index));
            let value = index.as_str().parse().map_err(too_large)?;
            if index.as_span().start() < dots { start = value } else { end = Some(value) }
        }
        Ok(Kind::PeekSlice(start, end))
    }

    fn unquote(&self, node: &Node<'_>) -> Result<String, Diagnostic> {
        let quoted = node.as_str();
        unescape(&quoted[1..quoted.len() - 1]).ok_or_else(|| {
            Diagnostic::error("an escape here is no Unicode character").at(self.span(node))
        })
    }
}

/// The form of each escape has been checked, and its value has not.
fn unescape(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        let (letter, after) = escaped.split_at_checked(1)?;
        let code = |(digits, after): (&str, _)| {
            Some((char::from_u32(u32::from_str_radix(digits.trim(), 16).ok()?)?, after))
        };
        let (c, after) = match letter {
            "x" => code(after.split_at_checked(2)?)?,
            "u" => code(after.strip_prefix('{')?.split_once('}')?)?,
            "n" => ('\n', after),
            "r" => ('\r', after),
            "t" => ('\t', after),
            "0" => ('\0', after),
            _ => (letter.chars().next()?, after),
        };
        text.push(c);
        rest = after;
    }
    Some(text + rest)
}
