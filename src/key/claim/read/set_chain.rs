//! Reads statements such as `FOLLOW(A) = FIRST(B) ∪ {$} = {b, $}`.

use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::remark::without_remark;
use crate::key::claim::outline::set_names::{Function, next_call};
use crate::key::text::{matching, pattern};
use crate::key::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Union,
    Intersection,
    Difference,
}

#[derive(Clone, Copy, Debug)]
pub enum Term<'a> {
    Call(Option<Function>, &'a str),
    /// The text between the braces of a set.
    Set(&'a str),
    /// Members without braces.
    Bare(&'a str),
}

pub type Expression<'a> = Vec<(Operator, Term<'a>)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Within,
    Contains,
    Lacks,
}

/// Two or more expressions with the same relation between them.
#[derive(Clone, Debug)]
pub struct Chain<'a> {
    pub text: &'a str,
    pub relation: Relation,
    pub expressions: Vec<Expression<'a>>,
}

impl Chain<'_> {
    /// Whether its only sign is an arrow, which may mean `=` as well as `⊆` or `⊇`.
    pub fn has_only_an_arrow(&self) -> bool {
        pattern!(r"^[^=⊆⊇⊂⊃≠]*\)\s*→[^=⊆⊇⊂⊃≠]*$").is_match(self.text)
    }
}

/// The statements of a line.
pub fn chains<'a>(mut text: &'a str, grammar: &Grammar) -> Vec<Chain<'a>> {
    let mut chains = Vec::new();
    while let Some(call) = next_call(text) {
        let member = pattern!(r"(?:^|[\s,:])([^\s,]+(?:, ?[^\s,]+)*)\s*([∈∉])\s*$")
            .captures(&text[..call.start]);
        if call.function == Some(Function::Nullable) && text.contains(['∧', '∨']) {
            // Only the outcome of such working is a claim.
            let outcome = text.rsplit('=').next().unwrap_or("").trim();
            chains.push(of_cell(Function::Nullable, call.argument, outcome, grammar));
            break;
        }
        let before = &text[..call.start];
        // A set that stands before the call is the first term of its statement.
        let leading = pattern!(r#"(?:\{(?:"[^"]*"|[^{}])*\}\s*[⊆⊂∩∪]\s*)+$"#).find(before);
        let start = leading.map_or(call.start, |found| found.start());
        if leading.is_none() && before.trim_end().ends_with(['∪', '∩']) {
            break;
        }
        let mut rest = &text[start..];
        let first = expression(&mut rest, grammar, false);
        if let Some([members, sign]) = member.map(|found| found.extract().1) {
            let relation = if sign == "∈" { Relation::Contains } else { Relation::Lacks };
            let members = vec![(Operator::Union, Term::Bare(members))];
            chains.push(Chain {
                text: &text[..text.len() - rest.len()],
                relation,
                expressions: vec![first.clone(), members],
            });
        }
        let mut chain = continued(first, &mut rest, grammar);
        chain.text = &text[start..text.len() - rest.len()];
        chains.extend((chain.expressions.len() > 1).then_some(chain));
        text = if rest.len() + call.end <= text.len() { rest } else { &text[call.end..] };
    }
    chains
}

/// The statement of a cell, whose row and column give the first term.
pub fn of_cell<'a>(
    function: Function,
    argument: &'a str,
    text: &'a str,
    grammar: &Grammar,
) -> Chain<'a> {
    let mut rest = text;
    let value = expression(&mut rest, grammar, true);
    let mut chain = continued(value, &mut rest, grammar);
    chain.expressions.insert(0, vec![(Operator::Union, Term::Call(Some(function), argument))]);
    Chain { text, ..chain }
}

fn continued<'a>(first: Expression<'a>, rest: &mut &'a str, grammar: &Grammar) -> Chain<'a> {
    let sign = pattern!(format!(
        r"^\s*(?:(≠|!=)|([⊆⊂])|([⊇⊃]|[+∪]=|{includes}:?)|:?=|[:→⇒]|{are}\s*:?\s*[{{\[])",
        includes = words::INCLUDES,
        are = words::ARE
    ));
    let mut chain = Chain { text: "", relation: Relation::Equal, expressions: vec![first] };
    while let Some(found) = sign.captures(rest) {
        let relations = [Relation::Unequal, Relation::Within, Relation::Contains];
        let relation = (1..)
            .zip(relations)
            .find(|&(group, _)| found.get(group).is_some())
            .map_or(Relation::Equal, |(_, relation)| relation);
        let is_first = chain.expressions.len() == 1;
        if !is_first
            && (relation != Relation::Equal || !found[0].contains('=') && !found[0].contains('→'))
        {
            break;
        }
        // After a set, an arrow may lead to a conclusion as well as to the next set.
        let after = rest[found[0].len()..].trim_start();
        if !is_first && found[0].contains('→') && term(after, grammar).is_none() {
            break;
        }
        chain.relation = if is_first { relation } else { chain.relation };
        *rest = &rest[found[0].trim_end_matches(['{', '[']).len()..];
        chain.expressions.push(expression(rest, grammar, true));
    }
    chain
}

fn expression<'a>(rest: &mut &'a str, grammar: &Grammar, may_be_bare: bool) -> Expression<'a> {
    let operator =
        pattern!(format!(r"^\s*(?:({union}|[Uu]\s|U)|(∩)|[-\\/])\s*", union = words::UNION));
    let mut terms = Vec::new();
    let mut next = Operator::Union;
    loop {
        let text = rest.trim_start();
        // Brackets round a part of an expression change nothing where it is read from the left.
        let inner = text
            .strip_prefix('(')
            .filter(|inner| next_call(inner).is_some_and(|call| call.start == 0));
        if let Some(mut inner) = inner {
            let grouped = expression_within(&mut inner, grammar);
            if terms.is_empty() {
                terms = grouped;
            } else {
                terms.push((next, Term::Call(None, "")));
            }
            *rest = inner.trim_start().strip_prefix(')').unwrap_or(inner);
        } else if let Some((term, length)) = term(text, grammar) {
            terms.push((next, term));
            *rest = &text[length..];
        } else if !terms.is_empty() || may_be_bare {
            let end = next_call(text).map_or(text.len(), |call| call.start);
            let word = pattern!(r"\s[=∪]|$").find(&text[..end]).map_or(end, |found| found.start());
            let end = if terms.is_empty()
                && !text[word..].trim_start().starts_with('∪')
                && !pattern!(r"=\s*[{\[]").is_match(text)
            {
                end
            } else {
                word
            };
            // A tick that stands first is the answer, and no remark on one.
            let tick = pattern!(r"^\s*[✓✔✗✘❌✅]").find(&text[..end]);
            let members = tick.map_or(without_remark(&text[..end]), |tick| tick.as_str().trim());
            terms.push((
                next,
                Term::Bare(if end < text.len() {
                    members.trim_end_matches([',', ';'])
                } else {
                    members
                }),
            ));
            *rest = &text[end..];
        }
        let Some(found) = operator.captures(rest).filter(|_| !terms.is_empty()) else {
            return terms;
        };
        let after = &rest[found[0].len()..];
        let is_operand = term(after, grammar).is_some()
            || after.starts_with(['(', 'ε', 'λ'])
            || found[0].contains('∪');
        if !is_operand || after.starts_with('=') || terms.len() > 200 {
            return terms;
        }
        next = found
            .get(1)
            .map(|_| Operator::Union)
            .or(found.get(2).map(|_| Operator::Intersection))
            .unwrap_or(Operator::Difference);
        *rest = after;
    }
}

/// An expression in brackets, which starts with a call and so does not nest further at once.
fn expression_within<'a>(rest: &mut &'a str, grammar: &Grammar) -> Expression<'a> {
    let close = pattern!(r"[}ελ)]\s*\)").find(rest).map_or(0, |found| found.end() - 1);
    let (mut inner, after) = rest.split_at(close);
    *rest = after;
    if inner.contains("((") || inner.matches('(').count() > 8 {
        vec![(Operator::Union, Term::Call(None, ""))]
    } else {
        expression(&mut inner, grammar, false)
    }
}

fn term<'a>(text: &'a str, grammar: &Grammar) -> Option<(Term<'a>, usize)> {
    if let Some(call) = next_call(text).filter(|call| call.start == 0) {
        return Some((Term::Call(call.function, call.argument), call.end));
    }
    if let Some(sign) = text.chars().next().filter(|sign| "∅φϕΦ".contains(*sign)) {
        return Some((Term::Set(""), sign.len_utf8()));
    }
    let close = [('{', '}'), ('[', ']')].into_iter().find(|&(open, _)| text.starts_with(open))?.1;
    let is_terminal = grammar.symbol(close.encode_utf8(&mut [0; 4])).is_some();
    let closes = |&at: &usize| {
        let (before, after) = (&text[1..at], text[at + 1..].trim_start());
        let quoted =
            ['\'', '"'].iter().any(|&quote| before.ends_with(quote) && after.starts_with(quote));
        let more = after.starts_with(close)
            || (after.contains(close)
                && next_call(after).is_none_or(|call| after[..call.start].contains(close))
                && !after.starts_with(['=', '∪']));
        !(quoted || (is_terminal && more))
    };
    let nested = (!is_terminal).then(|| matching(text, text.chars().next()?, close)).flatten();
    let end = nested.or_else(|| text.match_indices(close).map(|(at, _)| at).find(closes))?;
    // With `[` for a terminal, `[, a]` is a set but `[, ], a` is not.
    let is_list = is_terminal
        && text[end + 1..].trim_start().starts_with(',')
        && next_call(&text[end..]).is_none()
        && text[end + 1..].trim().len() > 1;
    (!is_list).then(|| (Term::Set(&text[1..end]), end + 1))
}
