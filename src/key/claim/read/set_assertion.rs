//! Turns a statement into what it asserts of the grammar's sets.

use super::set_chain::{Chain, Expression, Operator, Relation, Term};
use super::set_id::{SetId, readings};
use super::set_members::{Member, Members, Set};
use crate::grammar::Symbol;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::set_names::{Function, next_call};
use crate::key::text::{is_general, quote};
use crate::key::words;

/// That a set has these members.
#[derive(Clone, Debug)]
pub struct Assertion {
    /// What the argument may stand for, the likeliest first. Each is the union of some sets.
    pub readings: Vec<Vec<SetId>>,
    pub members: Members,
}

impl Assertion {
    pub fn id(&self) -> &SetId {
        &self.readings[0][0]
    }
}

pub enum Meaning {
    /// A definition, or prose that only looks like a statement.
    Nothing,
    Values(Vec<Assertion>),
    /// A relation between sets.
    Relation,
}

/// Why a statement was not read.
pub struct Unread(pub String);

fn foreign_argument(argument: &str, grammar: &Grammar) -> Unread {
    Unread(format!(
        "{} is not made of the symbols or rules of {}",
        quote(argument),
        grammar.title()
    ))
}

/// The value of an expression. `sets` gives that of a call, or `None` if calls are not to be followed.
pub fn value(
    expression: &Expression<'_>,
    grammar: &Grammar,
    sets: &dyn Fn(&SetId) -> Option<Set>,
) -> Option<Members> {
    let mut result = Members::default();
    for &(operator, term) in expression {
        let operand = match term {
            Term::Set(text) | Term::Bare(text) if next_call(text).is_some() => return None,
            Term::Set(text) | Term::Bare(text) => Members::read(text, ',', grammar),
            Term::Call(function, argument) => {
                let mut union = Members::default();
                for id in &readings(function?, argument, grammar)?[0] {
                    union.set.extend(sets(id)?);
                }
                union
            }
        };
        result.unknown.extend(operand.unknown);
        result.perhaps = result.perhaps.or(operand.perhaps);
        match operator {
            Operator::Union => result.set.extend(operand.set),
            Operator::Intersection => result.set.retain(|member| operand.set.contains(member)),
            Operator::Difference => result.set.retain(|member| !operand.set.contains(member)),
        }
    }
    Some(result).filter(|_| !expression.is_empty())
}

/// Whether a term may be part of a definition: it is no call on a symbol of the grammar.
fn is_placeholder(term: Term<'_>, grammar: &Grammar) -> bool {
    match term {
        Term::Call(_, argument) => {
            argument.chars().count() < 3 && grammar.symbols(argument).is_none()
        }
        Term::Set(text) | Term::Bare(text) => {
            text.is_empty() || words::END.is(text) || words::EMPTY.is(text)
        }
    }
}

fn lone_call<'a>(expression: &Expression<'a>) -> Option<(Option<Function>, &'a str)> {
    match expression[..] {
        [(_, Term::Call(function, argument))] => Some((function, argument)),
        _ => None,
    }
}

pub fn meaning(chain: &Chain<'_>, grammar: &Grammar) -> Result<Meaning, Unread> {
    let is_schema =
        |text: &str| (is_general(text) || text.contains('⇒')) && grammar.symbols(text).is_none();
    let terms = || chain.expressions.iter().flatten().map(|&(_, term)| term);
    if terms().any(|term| matches!(term, Term::Call(_, text) | Term::Set(text) if is_schema(text)))
    {
        return Ok(Meaning::Nothing);
    }
    match (lone_call(&chain.expressions[0]), chain.relation) {
        (Some((None, argument)), _) if grammar.nonterminal(argument).is_none() => {
            Ok(Meaning::Nothing)
        }
        (Some((None, _)), _) => {
            Err(Unread(format!("{} is not about a set that is checked", quote(chain.text))))
        }
        (Some((Some(function), argument)), Relation::Equal) => {
            equation(function, argument, chain, grammar)
        }
        _ if terms().all(|term| is_placeholder(term, grammar)) => Ok(Meaning::Nothing),
        _ => Ok(Meaning::Relation),
    }
}

/// The meaning of a chain that starts with `FUNCTION(argument) =`.
fn equation(
    function: Function,
    argument: &str,
    chain: &Chain<'_>,
    grammar: &Grammar,
) -> Result<Meaning, Unread> {
    let Some(&(_, last)) = chain.expressions.last().and_then(|expression| expression.last()) else {
        return Ok(Meaning::Nothing);
    };
    let is_bare = matches!(last, Term::Bare(_));
    let members = match (function, last) {
        (Function::Nullable, Term::Set(text) | Term::Bare(text)) => {
            if argument.is_empty() || (!is_bare && grammar.nonterminal(argument).is_none()) {
                return nullables(text, grammar);
            }
            yes_or_no(text)?
        }
        _ => {
            let mut results = chain.expressions[1..].iter().rev();
            match results.find_map(|expression| value(expression, grammar, &|_| None)) {
                Some(members) => members,
                None => return Ok(Meaning::Relation),
            }
        }
    };
    let of_terminal = matches!(grammar.symbol(argument), Some(Symbol::T(_)));
    if function == Function::Follow && members.set.is_empty() && of_terminal {
        return Ok(Meaning::Nothing);
    }
    let text = quote(chain.text);
    if function == Function::First && of_terminal && members.set.len() > 1 {
        return Err(Unread(format!("{} has no rules in {}", quote(argument), grammar.title())));
    }
    if !members.is_read_whole(is_bare, grammar) {
        let title = grammar.title();
        return Err(Unread(format!(
            "the set in {text} has words that are not terminals of {title}"
        )));
    }
    if function != Function::Nullable && writes_out_another_set(chain, &members, grammar) {
        return Err(Unread(format!("the sets that {text} writes out are not the same")));
    }
    let own =
        readings(function, argument, grammar).ok_or_else(|| foreign_argument(argument, grammar))?;
    let mut assertions = vec![Assertion { readings: own, members: members.clone() }];
    // A set of another kind in the middle of a chain is the author's working.
    for (other, argument) in chain.expressions[1..].iter().filter_map(lone_call) {
        if other == Some(function)
            && let Some(readings) = readings(function, argument, grammar)
        {
            assertions.push(Assertion { readings, members: members.clone() });
        }
    }
    Ok(Meaning::Values(assertions))
}

fn yes_or_no(text: &str) -> Result<Members, Unread> {
    let word = text.split([' ', ',', ';']).next().unwrap_or("");
    match words::truth(word) {
        Some(is_nullable) => Ok(Members::of_nullable(is_nullable)),
        None if word.is_empty() => Ok(Members::of_nullable(false)),
        None if words::EMPTY.is(word) => Ok(Members::of_nullable(true)),
        None => Err(Unread(format!("{} is neither yes nor no", quote(text)))),
    }
}

/// Whether a link of a chain, written out in full, differs from the result in more than ε.
fn writes_out_another_set(chain: &Chain<'_>, result: &Members, grammar: &Grammar) -> bool {
    let is_written_out = |expression: &&Expression<'_>| {
        expression.iter().all(|(_, term)| matches!(term, Term::Set(_)))
    };
    let differs = |link: Members| {
        link.unknown.is_empty()
            && link.perhaps.is_none()
            && link.set.symmetric_difference(&result.set).any(|&member| member != Member::Empty)
    };
    let links = chain.expressions[1..].iter().filter(is_written_out);
    result.perhaps.is_none()
        && links.filter_map(|link| value(link, grammar, &|_| None)).any(differs)
}

/// The list of all nullable nonterminals.
fn nullables(text: &str, grammar: &Grammar) -> Result<Meaning, Unread> {
    let none = words::EMPTY_SET.is(text);
    let names = text.split([',', ' ', ';']).filter(|name| {
        !none && !name.is_empty() && !words::AND.is(name) | grammar.nonterminal(name).is_some()
    });
    let listed: Vec<_> = names
        .map(|name| grammar.nonterminal(name).ok_or_else(|| foreign_argument(name, grammar)))
        .collect::<Result<_, _>>()?;
    let assertion = |symbol| Assertion {
        readings: vec![vec![SetId::Nullable(vec![Symbol::N(symbol)])]],
        members: Members::of_nullable(listed.contains(&symbol)),
    };
    Ok(Meaning::Values(grammar.cfg().nonterminals().map(assertion).collect()))
}
