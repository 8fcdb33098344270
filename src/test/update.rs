//! Makes today's differences the known ones.

use std::path::Path;

use super::campaign::{Campaign, Options};
use super::known::Known;
use super::outcome::{Outcome, Stop};
use super::selection::DEFAULT_CASES;
use super::subject::Subject;
use super::triage::Finding;
use crate::base::diagnostic::Result;
use crate::generate::Texts;

/// The runs in a row that must find nothing new.
const FEWEST_QUIET: usize = 5;
/// A parser whose later runs still found something has rare differences. For each such run, this
/// many more must be quiet.
const QUIET_PER_FINDING_RUN: usize = 3;
const MOST_RUNS: usize = 40;
/// A parser that differs at all is likely to have rare differences too. So the later runs have this
/// many times the cases, which costs less than as many more runs would.
const LENGTHENING: usize = 4;

pub struct Update {
    /// The first run, from which the known differences that no longer happen are seen.
    pub first: Outcome,
    pub last: Option<Outcome>,
    pub added: Vec<(Known, Finding)>,
    pub runs: usize,
    pub cases: usize,
    /// Whether the last runs found nothing new.
    pub is_settled: bool,
}

/// Runs with one seed after another until nothing new turns up. Each run starts from the known
/// texts alone, as a later one will. `save` is given them all after each run.
pub fn update_known(
    texts: &mut Texts,
    subject: &mut dyn Subject,
    options: Options<'_>,
    folder: &Path,
    save: &mut dyn FnMut(&[Known]) -> Result<()>,
) -> Result<Update> {
    let first = Campaign::new(texts, subject, options).run();
    let still_happen = options.known.iter().zip(&first.known).filter(|(_, cases)| cases.is_some());
    let mut known: Vec<_> = still_happen.map(|(known, _)| known.clone()).collect();
    let mut update =
        Update { first, last: None, added: Vec::new(), runs: 1, cases: 0, is_settled: false };
    let (mut quiet, mut needed) = (0, FEWEST_QUIET);
    loop {
        let outcome = update.last.as_ref().unwrap_or(&update.first);
        update.cases += outcome.counts.cases();
        if matches!(outcome.stop, Stop::Trouble(_) | Stop::RejectsEverything(..)) {
            return Ok(update);
        }
        let before = known.len();
        for finding in outcome.findings.iter().filter(|finding| !finding.flaky) {
            let entry = as_known(finding, folder);
            if known.iter().all(|old| old.path != entry.path) {
                known.push(entry.clone());
                update.added.push((entry, finding.clone()));
            }
        }
        known.sort_by(|first, second| first.path.cmp(&second.path));
        save(&known)?;
        if known.len() == before {
            quiet += 1;
        } else {
            quiet = 0;
            needed += if update.runs > 1 { QUIET_PER_FINDING_RUN } else { 0 };
        }
        update.is_settled = quiet >= needed && !outcome.has_failed();
        if quiet >= needed || update.runs == MOST_RUNS || options.budget.is_late() {
            return Ok(update);
        }
        let mut budget = options.budget;
        // Far from the seeds that people type, so that their runs are new ones.
        budget.seed = budget.seed.wrapping_add((update.runs as u64) << 40);
        if !known.is_empty() {
            budget.cases = Some(budget.total(DEFAULT_CASES).saturating_mul(LENGTHENING));
        }
        let options = Options { budget, known: &known, corpus: &[], ..options };
        update.last = Some(Campaign::new(texts, subject, options).run());
        update.runs += 1;
    }
}

/// A death by a signal is named as one, so that no test or fuzz target runs it in its own process.
fn as_known(finding: &Finding, folder: &Path) -> Known {
    let (failing, neighbours) = (&finding.smallest, finding.neighbours.clone());
    if failing.response.is_by_signal() {
        return Known { neighbours, ..Known::fatal_crash(folder, failing.input.clone()) };
    }
    Known::new(folder, failing.failure, failing.input.clone(), neighbours)
}
