//! Withdraws the verdicts on sentences that may not speak of the grammar above them.
//!
//! A sentence such as "the grammar is LL(1)" has no symbols by which to tell its grammar.

use rustc_hash::FxHashSet;

use crate::key::claim::outline::classes::Class;
use crate::key::claim::outline::part::Body;
use crate::key::claim::outline::prose::{ProseClaim, Statement};
use crate::key::document::block::{Block, Role};
use crate::key::judge::outcome::Outcome;
use crate::key::verdict::{Status, withdraw};

/// After more headings than this without a grammar or a claim, the subject may be a new one.
const MOST_HEADINGS: usize = 2;
/// The same for lines of text.
const MOST_LINES: usize = 20;

/// `read` has the lines of grammars and of claims other than prose.
pub fn check(outcomes: &mut [Outcome<'_>], blocks: &[Block], read: &FxHashSet<usize>) {
    let said: Vec<_> = outcomes.iter().filter_map(class_claim).collect();
    let far = far_lines(blocks, read);
    for outcome in outcomes.iter_mut().filter(|outcome| outcome.count(Status::Wrong) > 0) {
        let Body::Prose(claim) = &outcome.group.body else { continue };
        let opposite = class_claim(outcome).map(|(grammar, class, holds)| (grammar, class, !holds));
        let is_far = far.contains(&outcome.group.line);
        let reason = if opposite.is_some_and(|opposite| said.contains(&opposite)) {
            "the key also says the opposite, so this may be of another grammar"
        } else if is_far && !outcome.is_named && claim.named.is_none() {
            "this stands far from the grammar, and may be of another"
        } else {
            continue;
        };
        withdraw(&mut outcome.claims, Status::Wrong, reason);
    }
}

/// The line of the grammar, the class, and whether it is said to be in it.
fn class_claim(outcome: &Outcome<'_>) -> Option<(Option<usize>, Class, bool)> {
    match outcome.group.body {
        Body::Prose(ProseClaim { statement: Statement::Class(class), holds, .. }) => {
            Some((outcome.grammar?.line, class, holds))
        }
        _ => None,
    }
}

fn far_lines(blocks: &[Block], read: &FxHashSet<usize>) -> FxHashSet<usize> {
    let (mut far, mut headings, mut lines) = (FxHashSet::default(), 0, 0);
    for block in blocks {
        match block {
            Block::Table(table) if read.contains(&table.end_line()) => (headings, lines) = (0, 0),
            Block::Line(line) if read.contains(&line.number) => (headings, lines) = (0, 0),
            Block::Line(line) if !line.text.is_empty() => {
                headings += usize::from(line.role == Role::Heading);
                lines += 1;
                if headings > MOST_HEADINGS || lines > MOST_LINES {
                    far.insert(line.number);
                }
            }
            _ => {}
        }
    }
    far
}
