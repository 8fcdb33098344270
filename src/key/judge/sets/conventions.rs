//! The conventions that a group of sets shows: ε in FIRST, and ε for the end of the input.

use super::statement::Statement;
use super::values::Values;
use crate::key::claim::read::set_assertion::Assertion;
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::{END, Member};
use crate::key::judge::attempt::Attempt;
use crate::key::verdict::Topic;

/// Decides whether FIRST is written with ε, and whether ε stands for the end of the input.
pub fn settle(statements: &mut [Statement<'_>], truth: &Values<'_>, attempt: &mut Attempt<'_>) {
    let lists_empty = |statement: &Statement<'_>| {
        let nullable = |assertion: &Assertion| {
            matches!(assertion.id(), SetId::First(symbols) if !symbols.is_empty())
                && truth.get(assertion.id()).contains(&Member::Empty)
        };
        statement
            .assertions
            .iter()
            .any(|assertion| nullable(assertion) && assertion.members.set.contains(&Member::Empty))
    };
    let in_tables = statements
        .iter()
        .any(|statement| statement.stated.beside_nullable && lists_empty(statement));
    attempt.earlier.lists_empty |= statements
        .iter()
        .any(|statement| !statement.stated.beside_nullable && lists_empty(statement));
    for statement in statements.iter_mut() {
        statement.needs_empty =
            if statement.stated.beside_nullable { in_tables } else { attempt.earlier.lists_empty };
    }
    let mut ends: Vec<_> = statements
        .iter_mut()
        .filter(|statement| statement.topic == Topic::Follow || statement.topic == Topic::Predict)
        .flat_map(|statement| &mut statement.assertions)
        .collect();
    if ends.iter().all(|assertion| !assertion.members.set.contains(&END)) {
        for assertion in &mut ends {
            if truth.get(assertion.id()).contains(&END)
                && assertion.members.set.remove(&Member::Empty)
            {
                assertion.members.set.insert(END);
            }
        }
    }
}
