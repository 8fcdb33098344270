//! Finds the variables whose values are a part of a scanner's state.
//!
//! A variable that is left out is merely unknown, so a miss here costs verdicts and makes none wrong.

use std::collections::BTreeSet;

use super::c::{Change, Effects, Program, Result, Run, Start, Storage, Value, Variable, Variables};
use super::scanner::{Scanner, Tracked, Values};

/// The variables that only the actions can change, and none does.
pub fn constants(scanner: &Scanner<'_>) -> Values {
    let (mut constants, changed) = (scanner.initial_values(), changed(scanner));
    constants.retain(|variable, _| !changed.contains(variable));
    constants
}

fn changed(scanner: &Scanner<'_>) -> BTreeSet<Variable> {
    scanner.actions.iter().flat_map(|(_, program)| program.changed()).collect()
}

fn run_with(scanner: &Scanner<'_>, program: &Program, known: Option<(Variable, Value)>) -> Run {
    let mut values = scanner.constants.clone();
    values.extend(known);
    program.run(&scanner.variables, Start { variables: Some(&values), ..Start::default() })
}

fn results(run: Run) -> Vec<(Result, Effects)> {
    run.outcomes.into_iter().map(|outcome| (outcome.result, outcome.effects)).collect()
}

pub fn tracked(scanner: &Scanner<'_>) -> Tracked {
    let (changed, mut tracked) = (changed(scanner), Tracked::new());
    for (_, program) in &scanner.actions {
        let blind = run_with(scanner, program, None);
        let unknowns = Vec::from_iter(blind.unknowns.intersection(&changed).copied());
        let blind = results(blind);
        if matches!(blind[..], [(Result::Continues | Result::Refuses, _)]) {
            continue;
        }
        for variable in unknowns {
            let matters = |number: i64| {
                let known =
                    results(run_with(scanner, program, Some((variable, Value::Int(number)))));
                known.len() != blind.len() || known.iter().any(|result| !blind.contains(result))
            };
            let is_local = scanner.variables.all[variable].storage == Storage::Local;
            let is_new =
                !is_local && variable != Variables::ERRNO && !tracked.contains_key(&variable);
            if is_new && (0..2).any(matters) {
                tracked.insert(variable, live_in(scanner, variable));
            }
        }
    }
    tracked
}

/// The start conditions from which some action can read a variable before another sets it.
fn live_in(scanner: &Scanner<'_>, variable: Variable) -> BTreeSet<usize> {
    const UNTOUCHED: Value = Value::Length(i64::MAX);
    let file = &scanner.file;
    let mut live = BTreeSet::new();
    let mut flows = BTreeSet::new();
    for (rule, (_, program)) in file.rules.iter().zip(&scanner.actions) {
        let conditions: Vec<_> =
            (0..file.conditions.len()).filter(|&it| file.applies(rule, it)).collect();
        if program.is_live(variable, 0) {
            live.extend(conditions);
            continue;
        }
        for outcome in run_with(scanner, program, Some((variable, UNTOUCHED))).outcomes {
            if let Some(&(Change::Begin(next) | Change::Push(next))) =
                outcome.effects.changes.last()
                && outcome.variables.get(&variable) == Some(&UNTOUCHED)
            {
                flows.extend(conditions.iter().map(|&from| (from, next)));
            }
        }
    }
    while let Some(&(from, _)) =
        flows.iter().find(|(from, to)| live.contains(to) && !live.contains(from))
    {
        live.insert(from);
    }
    live
}
