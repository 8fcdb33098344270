//! How many faults `diff` lists when the same commit removes something on purpose.
//!
//! A fault changes the language if `diff` or sampling shows a sentence on which the faulty commit
//! parts from the intended one, and that sentence also parts it from the old grammar. It is listed
//! if one of the changes between the old grammar and the faulty one has such a sentence.

use std::path::Path;

use serde_json::Value;

use crate::binary::{accepts_all, diff, samples, tokens};
use crate::grammar::{Dice, Grammar};

/// Of so many removals, the one with the shortest loss is made, since that hides the most.
const REMOVALS: usize = 4;
/// The faults for each removal that is made up.
const FAULTS_A_REMOVAL: usize = 5;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    faults: usize,
    effective: usize,
    /// Those that change only what the commit itself adds or removes.
    within_commit: usize,
    listed: usize,
    unconfirmed: usize,
}

impl Tally {
    pub fn print(&self, name: &str) {
        let Self { faults, effective, within_commit, listed, unconfirmed } = *self;
        println!(
            "{name}, beside a removal: {faults} faults, {within_commit} only within what the commit \
             changes, {effective} others change the language, {listed} of them listed \
             ({unconfirmed} witnesses not confirmed)"
        );
    }
}

/// Each change as its sentence, and whether that is a loss.
fn changes(result: &Value) -> Vec<(String, bool)> {
    let changes = result["changes"].as_array().expect("a list of changes").iter();
    changes.map(|change| (tokens(&change["sentence"]), change["only_in"] == "old")).collect()
}

fn accepts(grammar: &Path, sentence: &str) -> bool {
    accepts_all(grammar, &[sentence.to_owned()])
}

/// The grammar without one rule that some short sentence needs.
fn with_removal(name: &str, grammar: &Grammar, old: &Path, dice: &mut Dice) -> Grammar {
    let mut removals = Vec::new();
    while removals.len() < REMOVALS {
        let smaller = grammar.with_fault(0, dice).0;
        let result = diff(old, &smaller.save(&format!("{name}-intended.y")));
        if let Some(loss) = result["witness"]["tokens"].as_array() {
            removals.push((loss.len(), smaller));
        }
    }
    removals.into_iter().min_by_key(|(length, _)| *length).expect("a removal").1
}

/// Without a `commit`, removals are made up.
pub fn inject(
    name: &str,
    grammar: &Grammar,
    commit: Option<&Grammar>,
    count: usize,
    total: &mut Tally,
) {
    let (mut tally, mut dice) = (Tally::default(), Dice(0xbe51de));
    let old = grammar.save(&format!("{name}.y"));
    let mut base = commit.unwrap_or(grammar).clone();
    for number in 0..count {
        if commit.is_none() && number % FAULTS_A_REMOVAL == 0 {
            base = with_removal(name, grammar, &old, &mut dice);
        }
        let (faulty, what) = base.with_fault(number, &mut dice);
        let intended = base.save(&format!("{name}-intended.y"));
        let new = faulty.save(&format!("{name}-masked-{number}.y"));
        let separates = |before: &Path, (sentence, is_loss): &(String, bool)| {
            accepts(before, sentence) == *is_loss && accepts(&new, sentence) != *is_loss
        };
        let mut shown = changes(&diff(&old, &new));
        shown.retain(|(sentence, is_loss)| accepts(&intended, sentence) == *is_loss);
        let confirmed = shown.iter().filter(|change| separates(&old, change)).count();
        let is_listed = confirmed > 0;
        let effects = if is_listed { Vec::new() } else { changes(&diff(&intended, &new)) };
        let is_effective = is_listed
            || effects.iter().any(|change| separates(&old, change))
            || effects.is_empty()
                && !(accepts_all(&new, &samples(&intended))
                    && accepts_all(&intended, &samples(&new)));
        for tally in [&mut tally, &mut *total] {
            tally.faults += 1;
            tally.effective += usize::from(is_effective);
            tally.within_commit += usize::from(!is_effective && !effects.is_empty());
            tally.listed += usize::from(is_listed);
            tally.unconfirmed += shown.len() - confirmed;
        }
        if is_effective && !is_listed {
            println!("  {name}-masked-{number}.y is not listed: {what}");
        } else {
            std::fs::remove_file(new).expect("a scratch file");
        }
    }
    tally.print(name);
}
