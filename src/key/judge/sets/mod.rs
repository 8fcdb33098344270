//! Judges nullable, FIRST, FOLLOW and PREDICT.

mod causes;
mod conventions;
pub mod reasons;
mod relation;
mod statement;
mod unknown_names;
pub mod values;
mod working;

use super::attempt::{Attempt, FOREIGN};
use crate::key::claim::outline::sets::StatedSet;
use crate::key::claim::read::set_statement::{self, Reading};
use crate::key::verdict::{Status, withdraw};
use statement::Statement;
use values::{Overrides, Values};
use working::Stage;

pub fn judge(all: &[StatedSet], attempt: &mut Attempt<'_>) {
    let grammar = attempt.grammar;
    let all = unknown_names::resolved(all, attempt);
    let (mut statements, mut relations) = (Vec::new(), Vec::new());
    for stated in &all {
        for reading in set_statement::read(stated, grammar) {
            match reading {
                Reading::NoClaim => attempt.no_claims.push(stated.line),
                Reading::Unread(topic, reason) => attempt.unread(stated.line, topic, reason),
                Reading::Relation(topic, chain) => relations.push((stated, topic, chain)),
                Reading::Values(topic, assertions) => {
                    statements.push(Statement { stated, topic, assertions, needs_empty: false })
                }
            }
        }
    }
    let unread = attempt.claims.len();
    let truth = Values::new(&grammar.tables, Overrides::new());
    conventions::settle(&mut statements, &truth, attempt);
    working::relate_to_earlier(&statements, &truth, attempt);
    judge_values(&statements, &truth, attempt);
    for (stated, topic, chain) in &relations {
        relation::judge(stated, *topic, chain, &statements, &truth, attempt);
    }
    weigh_foreign_symbols(&statements, unread, attempt);
}

fn judge_values(statements: &[Statement<'_>], truth: &Values<'_>, attempt: &mut Attempt<'_>) {
    let mut failing = Vec::new();
    for (at, statement) in statements.iter().enumerate() {
        if statement.agrees_with(truth, attempt) {
            let summary = statement.summary(truth, attempt);
            attempt.right(statement.stated.line, statement.topic, summary);
        } else {
            failing.push(at);
        }
    }
    let mut wrong = Vec::new();
    for (&at, stage) in failing.iter().zip(working::stages(statements, &failing, truth)) {
        let statement = &statements[at];
        let (line, topic) = (statement.stated.line, statement.topic);
        match stage {
            Stage::Final => wrong.push(statement),
            Stage::Step => {
                let summary = statement.summary(truth, attempt);
                attempt.right(line, topic, format!("a step towards {summary}"));
            }
            Stage::Unclear => {
                let message = statement.message(truth, attempt);
                let doubt = "this may be a step towards a set that is stated again";
                attempt.unread(line, topic, format!("{doubt}: {message}"));
            }
        }
    }
    causes::report(wrong, truth, attempt);
}

/// Sets of which many have symbols that the grammar lacks, or were not read, are another grammar's.
fn weigh_foreign_symbols(statements: &[Statement<'_>], unread: usize, attempt: &mut Attempt<'_>) {
    let grammar = attempt.grammar;
    let is_foreign = |statement: &&Statement<'_>| {
        statement.unknown().iter().any(|word| grammar.symbol(word).is_none())
    };
    let foreign = statements.iter().filter(is_foreign).count();
    attempt.misfit += foreign * FOREIGN;
    let (unfit, total) = (foreign + unread, statements.len() + unread);
    // One stray terminal may be carried through many sets, but then it is one finding.
    let findings = attempt.claims.iter().filter(|claim| claim.status != Status::Right).count();
    if unfit > 1 && unfit * 3 > total && findings > 1 {
        let reason = format!("these sets do not seem to be those of {}", grammar.title());
        withdraw(&mut attempt.claims, Status::Wrong, &reason);
    }
}
