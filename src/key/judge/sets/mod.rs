//! Judges nullable, FIRST, FOLLOW and PREDICT.
//!
//! A wrong set makes those that are worked out from it wrong too. So the sets are worked out again
//! with the wrong one held as the author has it, and what then agrees is no mistake of its own.

pub mod assert;
mod names;
pub mod statement;
pub mod values;
pub mod why;

use super::attempt::{Attempt, FOREIGN};
use super::certainty::withdraw;
use crate::base::wording::some_of;
use crate::key::claim::outline::calls::{Function, next_call};
use crate::key::claim::outline::sets::Stated;
use crate::key::claim::read::set_chain::{self, Chain, Relation};
use crate::key::claim::read::set_members::{END, Member, show};
use crate::key::text::{is_general, pattern, quote};
use crate::key::verdict::{Status, Topic};
use assert::{Assertion, Meaning, Unread};
use statement::Statement;
use values::{Key, Overrides, Values};

/// Among so many wrong statements the one is sought that explains the most others.
const MOST_SUSPECTS: usize = 24;

pub fn topic(stated: &Stated) -> Option<Topic> {
    let function = stated.of.as_ref().map(|&(function, _)| function);
    function
        .or_else(|| {
            next_call(&stated.text).filter(|call| !call.argument.contains(['α', 'β']))?.function
        })
        .map(Function::topic)
}

pub fn judge(all: &[Stated], attempt: &mut Attempt<'_>) {
    let grammar = attempt.grammar;
    let (mut statements, mut relations) = (Vec::new(), Vec::new());
    let all = names::resolved(all, attempt);
    for stated in &all {
        let chains = match &stated.of {
            Some((function, argument)) => {
                vec![set_chain::of_cell(*function, argument, &stated.text, grammar)]
            }
            None if pattern!(r"=\s*\(\s*\pL+\([^=]*\)\s*=").is_match(&stated.text) => {
                // Equations inside brackets are working, and the claim is what they lead to.
                let outcome = stated.text.rsplit_once('⇒').map_or("", |(_, outcome)| outcome);
                set_chain::chains(outcome, grammar)
            }
            None => set_chain::chains(&stated.text, grammar),
        };
        let names_symbol =
            next_call(&stated.text).is_some_and(|call| grammar.form(call.argument).is_some());
        if chains.is_empty()
            && names_symbol
            && stated.text.contains(['{', '='])
            && !is_general(&stated.text)
        {
            let reason = format!("what {} says of the set was not understood", quote(&stated.text));
            attempt.unread(stated.line, topic(stated).unwrap_or(Topic::Other), reason);
        } else if chains.is_empty() {
            attempt.no_claims.push(stated.line);
        }
        for chain in chains {
            let own = next_call(chain.text)
                .and_then(|call| call.function)
                .filter(|_| stated.of.is_none());
            let topic = own.map(Function::topic).or_else(|| topic(stated)).unwrap_or(Topic::Other);
            match assert::meaning(&chain, grammar) {
                Ok(Meaning::Nothing) => attempt.no_claims.push(stated.line),
                // The rules for working sets out use the same capitals as any grammar.
                Ok(Meaning::Relation) if is_general(&stated.text) => {
                    attempt.no_claims.push(stated.line)
                }
                Ok(Meaning::Values(assertions)) => {
                    statements.push(Statement { stated, topic, assertions, needs_empty: false })
                }
                Ok(Meaning::Relation) => relations.push((stated.line, topic, chain)),
                Err(Unread(reason)) => attempt.unread(stated.line, topic, reason),
            }
        }
    }
    let truth = Values::new(&grammar.tables, Overrides::new());
    settle_conventions(&mut statements, &truth, attempt);
    let is_foreign = |statement: &&Statement<'_>| {
        statement.assertions[0].members.unknown.iter().any(|word| grammar.symbol(word).is_none())
    };
    let foreign = statements.iter().filter(is_foreign).count();
    attempt.misfit += foreign * FOREIGN;
    let unfit = foreign + attempt.claims.len();
    let total = statements.len() + attempt.claims.len();
    judge_values(&statements, &truth, attempt);
    for (line, topic, chain) in &relations {
        judge_relation(*line, *topic, chain, &statements, &truth, attempt);
    }
    // One stray terminal may be carried through many sets, but then it is one finding.
    let wrong = attempt.claims.iter().filter(|claim| claim.status == Status::Wrong).count();
    if unfit > 1 && unfit * 3 > total && (wrong > 1 || foreign < unfit) {
        let reason = format!("these sets do not seem to be those of {}", grammar.title());
        withdraw(&mut attempt.claims, Status::Wrong, &reason);
    }
}

/// Decides whether FIRST is written with ε, and whether ε stands for the end of the input.
fn settle_conventions(
    statements: &mut [Statement<'_>],
    truth: &Values<'_>,
    attempt: &mut Attempt<'_>,
) {
    let lists_empty = |statement: &Statement<'_>| {
        let nullable = |assertion: &Assertion| {
            matches!(assertion.key(), Key::First(symbols) if !symbols.is_empty())
                && truth.get(assertion.key()).contains(&Member::Empty)
        };
        statement
            .assertions
            .iter()
            .any(|assertion| nullable(assertion) && assertion.members.set.contains(&Member::Empty))
    };
    let in_tables = statements
        .iter()
        .any(|statement| statement.stated.beside_nullable && lists_empty(statement));
    attempt.memory.lists_empty |= statements
        .iter()
        .any(|statement| !statement.stated.beside_nullable && lists_empty(statement));
    for statement in statements.iter_mut() {
        statement.needs_empty =
            if statement.stated.beside_nullable { in_tables } else { attempt.memory.lists_empty };
    }
    let mut ends: Vec<_> = statements
        .iter_mut()
        .filter(|statement| statement.topic == Topic::Follow || statement.topic == Topic::Predict)
        .flat_map(|statement| &mut statement.assertions)
        .collect();
    if ends.iter().all(|assertion| !assertion.members.set.contains(&END)) {
        for assertion in &mut ends {
            if truth.get(assertion.key()).contains(&END)
                && assertion.members.set.remove(&Member::Empty)
            {
                assertion.members.set.insert(END);
            }
        }
    }
}

fn judge_values(statements: &[Statement<'_>], truth: &Values<'_>, attempt: &mut Attempt<'_>) {
    let fails = |at: &usize| {
        !statements[*at].unknown().is_empty() || !statements[*at].failing(truth, attempt).is_empty()
    };
    let (mut wrong, right): (Vec<_>, Vec<_>) = (0..statements.len()).partition(fails);
    let steps: Vec<_> = wrong
        .iter()
        .copied()
        .filter(|&at| statements[at].is_step(&statements[at + 1..], truth))
        .collect();
    let is_draft = |at: &usize| {
        steps.contains(at)
            && (statements[*at].stated.draft
                || (steps.len() > 1
                    && statements[*at].stated.of.is_none()
                    && statements[*at + 1..].iter().all(|later| later.stated.of.is_none())))
    };
    for at in right.into_iter().chain(wrong.extract_if(.., |at| is_draft(at))) {
        let Statement { stated, topic, assertions, .. } = &statements[at];
        let names = some_of(
            assertions.iter().map(|assertion| assertion.key().show(attempt.cfg())),
            ", ",
            6,
        );
        let leaves_empty_out = assertions.iter().any(|own| {
            matches!(own.key(), Key::First(_))
                && truth.get(own.key()).contains(&Member::Empty)
                && !own.members.set.contains(&Member::Empty)
        });
        let message = match topic {
            Topic::Nullable => format!("nullable: {names}"),
            _ if leaves_empty_out => {
                format!("{names}, by the convention that FIRST does not list ε")
            }
            _ => names,
        };
        attempt.right(
            stated.line,
            *topic,
            if steps.contains(&at) { format!("a step towards {message}") } else { message },
        );
    }
    for at in wrong
        .extract_if(.., |at| steps.contains(at) && statements[*at].stated.of.is_none())
        .collect::<Vec<_>>()
    {
        let statement = &statements[at];
        let reason = format!(
            "this may be a step towards a set that is stated again below: {}",
            statement.message(truth, attempt)
        );
        attempt.unread(statement.stated.line, statement.topic, reason);
    }
    let tables = &attempt.grammar.tables;
    let explained = |wrong: &[usize],
                     overrides: Overrides,
                     unknown: &[String],
                     attempt: &Attempt<'_>|
     -> Vec<usize> {
        let values = Values::new(tables, overrides);
        let follows = |at: &usize| {
            statements[*at].unknown().iter().all(|word| unknown.contains(word))
                && statements[*at].failing(&values, attempt).is_empty()
        };
        wrong.iter().copied().filter(follows).collect()
    };
    if !attempt.memory.overrides.is_empty() {
        let carried = explained(&wrong, attempt.memory.overrides.clone(), &[], attempt);
        wrong.retain(|at| !carried.contains(at));
        let is_convention = attempt.memory.is_open_ended && attempt.memory.overrides.len() == 1;
        for statement in carried.into_iter().filter(|_| is_convention).map(|at| &statements[at]) {
            let name = statement.assertions[0].key().show(attempt.cfg());
            attempt.right(
                statement.stated.line,
                statement.topic,
                format!("{name}, with no end marker"),
            );
        }
    }
    while !wrong.is_empty() {
        let suspects = if wrong.len() > MOST_SUSPECTS { &wrong[..1] } else { &wrong[..] };
        let effect = |&at: &usize| {
            (
                at,
                explained(
                    &wrong[..wrong.len().min(400)],
                    statements[at].overridden(truth, attempt),
                    statements[at].unknown(),
                    attempt,
                ),
            )
        };
        let Some((root, carried)) =
            suspects.iter().map(effect).min_by_key(|(_, carried)| std::cmp::Reverse(carried.len()))
        else {
            break;
        };
        let statement = &statements[root];
        let mut lines: Vec<_> = carried
            .iter()
            .map(|&at| statements[at].stated.line)
            .filter(|&line| line != statement.stated.line)
            .collect();
        lines.dedup();
        let mut message = statement.message(truth, attempt);
        if !lines.is_empty() {
            let plural = if lines.len() > 1 { "s" } else { "" };
            message += &format!(
                ". The mistake carries over to line{plural} {}",
                some_of(lines.iter().map(usize::to_string), ", ", 10)
            );
        }
        attempt.wrong(statement.stated.line, statement.topic, message);
        attempt.misfit += carried.len().saturating_sub(1).min(1);
        attempt.memory.overrides = statement.overridden(truth, attempt);
        wrong.retain(|at| *at != root && !carried.contains(at));
    }
}

fn judge_relation(
    line: usize,
    topic: Topic,
    chain: &Chain<'_>,
    statements: &[Statement<'_>],
    truth: &Values<'_>,
    attempt: &mut Attempt<'_>,
) {
    let (grammar, cfg) = (attempt.grammar, attempt.cfg());
    let Some((holds, [left, right])) = assert::holds(chain, grammar, truth) else {
        return attempt.unread(
            line,
            topic,
            format!("{} could not be worked out for {}", quote(chain.text), grammar.title()),
        );
    };
    // `FOLLOW(B) = FOLLOW(A)` is often said of one rule's share, on the way to the whole set.
    let is_share = chain.relation == Relation::Equal
        && chain.expressions[0].len() == 1
        && right.iter().all(|member| *member == Member::Empty || left.contains(member))
        && statements.iter().any(|statement| {
            statement.stated.line > line && truth.get(statement.assertions[0].key()) == left
        });
    if holds || is_share {
        attempt.right(line, topic, chain.text.trim());
    } else if pattern!(r"^[^=⊆⊇⊂⊃≠]*\)\s*→[^=⊆⊇⊂⊃≠]*$").is_match(chain.text) {
        let reason =
            format!("the arrow in {} may not mean that the sets are equal", quote(chain.text));
        attempt.unread(line, topic, reason);
    } else if !assert::holds(
        chain,
        grammar,
        &Values::new(&grammar.tables, attempt.memory.overrides.clone()),
    )
    .is_some_and(|(holds, _)| holds)
    {
        attempt.wrong(
            line,
            topic,
            format!(
                "{} does not hold: its sides are {} and {}",
                quote(chain.text),
                show(cfg, &left),
                show(cfg, &right)
            ),
        );
    }
}
