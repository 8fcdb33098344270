//! Turns a statement into what it asserts of the grammar's sets.

use super::chain::{Chain, Expression, Function, Operator, Relation, Term, next_call};
use super::members::{Member, Members, Set};
use super::world::{Key, World};
use crate::grammar::{RuleId, Symbol};
use crate::key::subject::{Cited, Subject};
use crate::key::text::{pattern, quote, split_unquoted};
use crate::key::words;

/// That a set has these members.
#[derive(Clone, Debug)]
pub struct Assertion {
    /// What the argument may stand for, the likeliest first. Each is the union of some sets.
    pub readings: Vec<Vec<Key>>,
    pub members: Members,
}

impl Assertion {
    pub fn key(&self) -> &Key {
        &self.readings[0][0]
    }
}

pub enum Meaning {
    /// A definition, or prose that only looks like a statement.
    Nothing,
    Values(Vec<Assertion>),
    /// A relation between sets, which [`holds`] can decide.
    Relation,
}

/// Why a statement was not read.
pub struct Unread(pub String);

fn stranger(argument: &str, subject: &Subject) -> Unread {
    Unread(format!(
        "{} is not made of the symbols or rules of {}",
        quote(argument),
        subject.title()
    ))
}

/// The rules that an argument names: by number, or written out with any alternatives.
fn rules(argument: &str, subject: &Subject) -> Option<Vec<RuleId>> {
    if let Some(number) = pattern!(r"^\(?[rRpP]?(\d{1,6})\)?$")
        .captures(argument)
        .filter(|_| subject.nonterminal(argument).is_none())
    {
        return Some(vec![
            subject
                .numberings()
                .last()
                .filter(|_| subject.is_augmented_in_effect())
                .unwrap_or(&subject.numberings()[0])
                .rule(number[1].parse().ok()?)?,
        ]);
    }
    let argument = pattern!(r"^\(?\d+[.):]\s*").replace(argument, "");
    let (head, bodies) = argument.split_once('→').or_else(|| argument.split_once(','))?;
    let rule = |body: &str| {
        if let Cited::Rule(rule) = subject.cited(subject.nonterminal(head), body) {
            Some(rule)
        } else {
            None
        }
    };
    rule(bodies)
        .map(|rule| vec![rule])
        .or_else(|| split_unquoted(bodies, '|').into_iter().map(rule).collect())
}

fn readings(function: Function, argument: &str, subject: &Subject) -> Option<Vec<Vec<Key>>> {
    let cfg = subject.cfg();
    let symbols = subject.symbols(argument).filter(|_| !argument.is_empty());
    let predicts =
        |rules: &[RuleId]| rules.iter().map(|&rule| Key::Predict(rule)).collect::<Vec<_>>();
    let by_rules = || {
        let rules = rules(argument, subject)?;
        let head = cfg[rules[0]].head;
        let bodies = |key: fn(Vec<Symbol>) -> Key| {
            rules.iter().map(|&rule| key(cfg.written_body(rule).collect())).collect()
        };
        let of_head = vec![Symbol::N(head)];
        Some(match function {
            Function::Nullable => vec![bodies(Key::Nullable), vec![Key::Nullable(of_head)]],
            Function::First => {
                vec![bodies(Key::First), vec![Key::First(of_head)], predicts(&rules)]
            }
            Function::Follow => vec![vec![Key::Follow(head)]],
            Function::Predict => vec![predicts(&rules)],
        })
    };
    let readings = match (function, symbols.as_deref()) {
        (Function::Nullable, Some(symbols)) => vec![vec![Key::Nullable(symbols.to_vec())]],
        (Function::First, Some(symbols)) => vec![vec![Key::First(symbols.to_vec())]],
        (Function::Follow, Some(&[Symbol::N(symbol)])) => vec![vec![Key::Follow(symbol)]],
        (Function::Predict, Some(symbols)) if rules(argument, subject).is_none() => {
            let own = subject.nonterminal(argument).map(|head| predicts(cfg.alternatives(head)));
            let with_body =
                cfg.rules().filter(|(_, rule)| rule.body == symbols).map(|(id, _)| predicts(&[id]));
            own.into_iter().chain(with_body).collect()
        }
        _ => by_rules()?,
    };
    Some(readings)
        .filter(|readings| !readings.is_empty() && readings.iter().all(|keys| !keys.is_empty()))
}

/// The value of an expression that holds no call, or of any in a given world.
fn value(
    expression: &Expression<'_>,
    subject: &Subject,
    world: Option<&World<'_>>,
) -> Option<Members> {
    let mut result = Members::default();
    for &(operator, term) in expression {
        let operand = match term {
            Term::Set(text) | Term::Bare(text) if next_call(text).is_some() => return None,
            Term::Set(text) | Term::Bare(text) => Members::read(text, ',', subject),
            Term::Call(function, argument) => {
                let (world, keys) =
                    (world?, readings(function?, argument, subject)?.swap_remove(0));
                Members {
                    set: keys.iter().flat_map(|key| world.get(key)).collect(),
                    ..Members::default()
                }
            }
        };
        result.strays.extend(operand.strays);
        result.perhaps = result.perhaps.or(operand.perhaps);
        match operator {
            Operator::Union => result.set.extend(operand.set),
            Operator::Intersection => result.set.retain(|member| operand.set.contains(member)),
            Operator::Difference => result.set.retain(|member| !operand.set.contains(member)),
        }
    }
    Some(result).filter(|_| !expression.is_empty())
}

/// Whether a relation holds, ε aside, and the values of its two sides.
pub fn holds(chain: &Chain<'_>, subject: &Subject, world: &World<'_>) -> Option<(bool, [Set; 2])> {
    let side = |expression: &Expression<'_>| {
        value(expression, subject, Some(world)).filter(|members| members.strays.is_empty())
    };
    let (left, right) = (side(chain.expressions.first()?)?.set, side(chain.expressions.last()?)?);
    let right = right.beside(&left);
    let solid =
        |set: &Set| set.iter().copied().filter(|&member| member != Member::Empty).collect::<Set>();
    let holds = match chain.relation {
        Relation::Equal => solid(&left) == solid(&right),
        Relation::Unequal => left != right,
        Relation::Within => solid(&left).is_subset(&right),
        Relation::Contains
            if right.len() == 1 && matches!(chain.expressions[1][..], [(_, Term::Bare(_))]) =>
        {
            right.is_subset(&left)
        }
        Relation::Contains => solid(&right).is_subset(&left),
        Relation::Lacks => left.is_disjoint(&right),
    };
    Some((holds, [left, right]))
}

pub fn meaning(chain: &Chain<'_>, subject: &Subject) -> Result<Meaning, Unread> {
    let is_general = |text: &str| {
        (crate::key::text::is_general(text) || text.contains('⇒'))
            && subject.symbols(text).is_none()
    };
    let terms = || chain.expressions.iter().flatten().map(|&(_, term)| term);
    if terms().any(|term| matches!(term, Term::Call(_, text) | Term::Set(text) if is_general(text)))
    {
        return Ok(Meaning::Nothing);
    }
    let lone = |expression: &Expression<'_>| match expression[..] {
        [(_, Term::Call(function, argument))] => Some((function, argument.to_owned())),
        _ => None,
    };
    let (function, argument) = match (lone(&chain.expressions[0]), chain.relation) {
        (Some((None, argument)), _) if subject.nonterminal(&argument).is_none() => {
            return Ok(Meaning::Nothing);
        }
        (Some((None, _)), _) => {
            return Err(Unread(format!(
                "{} is not about a set that is checked",
                quote(chain.text)
            )));
        }
        (Some((Some(function), argument)), Relation::Equal) => (function, argument),
        _ => return Ok(Meaning::Relation),
    };
    let Some(&(_, last)) = chain.expressions.last().and_then(|expression| expression.last()) else {
        return Ok(Meaning::Nothing);
    };
    let is_bare = matches!(last, Term::Bare(_));
    if function == Function::Nullable
        && let Term::Set(text) | Term::Bare(text) = last
        && (argument.is_empty() || (!is_bare && subject.nonterminal(&argument).is_none()))
    {
        return nullables(text, subject);
    }
    let members = match (function, last) {
        (Function::Nullable, Term::Set(text) | Term::Bare(text)) => {
            let word = text.split([' ', ',', ';']).next().unwrap_or("");
            let truth = words::truth(word)
                .or(word.is_empty().then_some(false))
                .or(words::EMPTY.is(word).then_some(true));
            let truth =
                truth.ok_or_else(|| Unread(format!("{} is neither yes nor no", quote(text))))?;
            Members {
                set: truth.then_some(Member::Empty).into_iter().collect(),
                ..Members::default()
            }
        }
        _ => match chain.expressions[1..]
            .iter()
            .rev()
            .find_map(|expression| value(expression, subject, None))
        {
            Some(members) => members,
            None => return Ok(Meaning::Relation),
        },
    };
    if function == Function::Follow
        && members.set.is_empty()
        && subject.symbol(&argument).is_some_and(|symbol| symbol.terminal().is_some())
    {
        return Ok(Meaning::Nothing);
    }
    let prose = members
        .strays
        .iter()
        .filter(|word| word.chars().count() > 1 && subject.symbol(word).is_none())
        .count();
    if members.strays.iter().any(|word| word.contains(['…', '{', '}', '\\']))
        || (is_bare && members.set.is_empty() && members.strays.iter().any(|word| word.len() > 2))
        || prose > usize::from(!is_bare || !members.set.is_empty())
    {
        return Err(Unread(format!(
            "the set in {} has words that are not terminals of {}",
            quote(chain.text),
            subject.title()
        )));
    }
    // A set of another kind in the middle of a chain is the author's working.
    let arguments =
        chain.expressions.iter().filter_map(lone).filter(|(own, _)| *own == Some(function));
    let assertion =
        |(at, (_, argument)): (usize, (_, String))| match readings(function, &argument, subject) {
            Some(readings) => Some(Ok(Assertion { readings, members: members.clone() })),
            None => (at == 0).then(|| Err(stranger(&argument, subject))),
        };
    arguments.enumerate().filter_map(assertion).collect::<Result<_, _>>().map(Meaning::Values)
}

/// The list of all nullable nonterminals.
fn nullables(text: &str, subject: &Subject) -> Result<Meaning, Unread> {
    let none = words::EMPTY_SET.is(text);
    let names = text.split([',', ' ', ';']).filter(|name| {
        !none
            && !name.is_empty()
            && !words::Words("and|y|e|et|und").is(name) | subject.nonterminal(name).is_some()
    });
    let listed: Vec<_> = names
        .map(|name| subject.nonterminal(name).ok_or_else(|| stranger(name, subject)))
        .collect::<Result<_, _>>()?;
    let assertion = |symbol| Assertion {
        readings: vec![vec![Key::Nullable(vec![Symbol::N(symbol)])]],
        members: Members {
            set: listed.contains(&symbol).then_some(Member::Empty).into_iter().collect(),
            ..Members::default()
        },
    };
    Ok(Meaning::Values(subject.cfg().nonterminals().map(assertion).collect()))
}
