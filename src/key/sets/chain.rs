//! Reads statements such as `FOLLOW(A) = FIRST(B) ∪ {$} = {b, $}`.

use crate::key::Topic;
use crate::key::subject::Subject;
use crate::key::text::{fold, is_han, matching, pattern, without_remark};
use crate::key::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Nullable,
    First,
    Follow,
    Predict,
}

impl Function {
    const NAMES: [(Self, words::Words); 4] = [
        (Self::Predict, words::PREDICT),
        (Self::First, words::FIRST),
        (Self::Follow, words::FOLLOW),
        (Self::Nullable, words::NULLABLE),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.into_iter().find(|(_, names)| names.is(name)).map(|(function, _)| function)
    }

    /// Chinese puts no spaces round a name.
    pub fn in_chinese(text: &str) -> Option<Self> {
        let occurs = |names: words::Words| {
            names
                .0
                .split('|')
                .any(|name| name.starts_with(is_han) && name != "预测" && text.contains(name))
        };
        Self::NAMES.into_iter().find(|&(_, names)| occurs(names)).map(|(function, _)| function)
    }

    fn misspelled(name: &str) -> Option<Self> {
        let name = fold(name);
        let near = |right: &str| strsim::damerau_levenshtein(&name, right) == 1;
        [("first", Self::First), ("follow", Self::Follow), ("predict", Self::Predict)]
            .into_iter()
            .find(|(right, _)| near(right))
            .map(|(_, function)| function)
    }

    pub fn topic(self) -> Topic {
        [Topic::Nullable, Topic::First, Topic::Follow, Topic::Predict][self as usize]
    }
}

/// `FIRST(a B)` in a text.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    pub start: usize,
    pub end: usize,
    /// `None` for a set that we do not know, such as `FIRST2(A)` or `LAST(A)`.
    pub function: Option<Function>,
    pub argument: &'a str,
}

pub fn next_call(text: &str) -> Option<Call<'_>> {
    let opening = pattern!(
        r"(\p{Latin}+(?:\^?\+|⁺)?|\p{Han}+)_?(\d|k)?(?:[ -]?(?i:sets?|menge)|集合?)? ?([(\[])"
    );
    opening.captures_iter(text).take(200).find_map(|found| {
        let (name, bracket) = (found.get(1)?, found.get(3)?);
        let bare = name.as_str().trim_end_matches("set").trim_end_matches("Set");
        let known = Function::named(bare)
            .or_else(|| Function::in_chinese(bare))
            .or_else(|| Function::misspelled(bare));
        let is_other = name.start() == 0
            && name.len() > 2
            && pattern!(r"^\(\p{Lu}\w?'*\)\s*=\s*\{[^→]*$").is_match(&text[bracket.start()..]);
        if known.is_none() && !is_other {
            return None;
        }
        let rest = &text[bracket.start()..];
        let (open, close) = if bracket.as_str() == "(" { ('(', ')') } else { ('[', ']') };
        let before_set = pattern!(r"[)\]]\s*[=:]\s*(?:[{\[∅]|\pL{3,}\(|$)")
            .find(rest)
            .map(|found| found.start());
        let balanced = matching(rest, open, close).filter(|&at| {
            let between = before_set.and_then(|end| rest.get(at + 1..end));
            at > 1
                && between
                    .is_none_or(|between| pattern!(r"\pL{3}\s?[(\[]|[{∪∩,.;]").is_match(between))
        });
        let end = balanced.or(before_set).or_else(|| Some(rest.get(2..)?.find(close)? + 2))?;
        let end = end.max(1);
        let is_related = pattern!(r"^\s*[=:∪∩]").is_match(&rest[end + 1..])
            || text[..name.start()].trim_end().ends_with(['=', '∪']);
        let function = known.filter(|_| found.get(2).is_none_or(|k| k.as_str() == "1"));
        let is_word = bare.chars().count() < 4
            || text[..bracket.start()].ends_with(' ')
            || words::EMPTY.is(bare)
            || bare == "null";
        (is_related || !is_word).then_some(Call {
            start: name.start(),
            end: bracket.start() + end + 1,
            function,
            argument: rest[1..end].trim(),
        })
    })
}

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

/// The statements of a line.
pub fn chains<'a>(mut text: &'a str, subject: &Subject) -> Vec<Chain<'a>> {
    let mut chains = Vec::new();
    while let Some(call) = next_call(text) {
        let member = pattern!(r"(?:^|[\s,:])([^\s,]+(?:, ?[^\s,]+)*)\s*([∈∉])\s*$")
            .captures(&text[..call.start]);
        if call.function == Some(Function::Nullable) && text.contains(['∧', '∨']) {
            // Only the outcome of such working is a claim.
            let outcome = text.rsplit('=').next().unwrap_or("").trim();
            chains.push(of_cell(Function::Nullable, call.argument, outcome, subject));
            break;
        }
        let mut rest = &text[call.start..];
        let first = expression(&mut rest, subject, false);
        if let Some([members, sign]) = member.map(|found| found.extract().1) {
            let relation = if sign == "∈" { Relation::Contains } else { Relation::Lacks };
            let members = vec![(Operator::Union, Term::Bare(members))];
            chains.push(Chain {
                text: &text[..text.len() - rest.len()],
                relation,
                expressions: vec![first.clone(), members],
            });
        }
        let mut chain = continued(first, &mut rest, subject);
        chain.text = &text[call.start..text.len() - rest.len()];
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
    subject: &Subject,
) -> Chain<'a> {
    let mut rest = text;
    let value = expression(&mut rest, subject, true);
    let mut chain = continued(value, &mut rest, subject);
    chain.expressions.insert(0, vec![(Operator::Union, Term::Call(Some(function), argument))]);
    Chain { text, ..chain }
}

fn continued<'a>(first: Expression<'a>, rest: &mut &'a str, subject: &Subject) -> Chain<'a> {
    let sign = pattern!(
        r"^\s*(?:(≠|!=)|([⊆⊂])|([⊇⊃]|[+∪]=)|:?=|[:→]|(?:is|are|es|são|ist|est|为|是)\s*:?\s*[{\[])"
    );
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
        chain.relation = if is_first { relation } else { chain.relation };
        *rest = &rest[found[0].trim_end_matches(['{', '[']).len()..];
        chain.expressions.push(expression(rest, subject, true));
    }
    chain
}

fn expression<'a>(rest: &mut &'a str, subject: &Subject, may_be_bare: bool) -> Expression<'a> {
    let operator = pattern!(r"^\s*(?:([∪+并]|[Uu]\s|U)|(∩)|[-\\/])\s*");
    let mut terms = Vec::new();
    let mut next = Operator::Union;
    loop {
        let text = rest.trim_start();
        // Brackets round a part of an expression change nothing where it is read from the left.
        let inner = text
            .strip_prefix('(')
            .filter(|inner| next_call(inner).is_some_and(|call| call.start == 0));
        if let Some(mut inner) = inner {
            let grouped = expression_within(&mut inner, subject);
            if terms.is_empty() {
                terms = grouped;
            } else {
                terms.push((next, Term::Call(None, "")));
            }
            *rest = inner.trim_start().strip_prefix(')').unwrap_or(inner);
        } else if let Some((term, length)) = term(text, subject) {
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
        let is_operand = term(after, subject).is_some()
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
fn expression_within<'a>(rest: &mut &'a str, subject: &Subject) -> Expression<'a> {
    let close = pattern!(r"[}ελ)]\s*\)").find(rest).map_or(0, |found| found.end() - 1);
    let (mut inner, after) = rest.split_at(close);
    *rest = after;
    if inner.contains("((") || inner.matches('(').count() > 8 {
        vec![(Operator::Union, Term::Call(None, ""))]
    } else {
        expression(&mut inner, subject, false)
    }
}

fn term<'a>(text: &'a str, subject: &Subject) -> Option<(Term<'a>, usize)> {
    if let Some(call) = next_call(text).filter(|call| call.start == 0) {
        return Some((Term::Call(call.function, call.argument), call.end));
    }
    if let Some(sign) = text.chars().next().filter(|sign| "∅φϕΦ".contains(*sign)) {
        return Some((Term::Set(""), sign.len_utf8()));
    }
    let close = [('{', '}'), ('[', ']')].into_iter().find(|&(open, _)| text.starts_with(open))?.1;
    let is_terminal = subject.symbol(close.encode_utf8(&mut [0; 4])).is_some();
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
