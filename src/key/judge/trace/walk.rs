//! Follows a trace row by row, and collects its mistakes.
//!
//! After a row that is wrong, the next may go on from the right configuration or from the wrong
//! one. Either way nothing more is reported until a row is right again.

use indexmap::IndexSet;

use super::machine::{Configuration, Move};
use super::mistake::{self, Mistake};
use super::replay::{Evidence, Fault, MOST_IN_VIEW, Replay};
use crate::key::claim::read::trace_action::Verb;

/// The configurations that are kept in view where rows are left out on purpose.
const MOST_SKIPPED: usize = 300;
/// The moves between two rows of a trace that states no actions.
const MOST_UNSTATED: usize = 10;
/// The moves within which the configuration of a wrong row is looked for.
const NEARBY: usize = 5;

#[derive(Clone, Default)]
pub struct Walk {
    pub mistakes: Vec<Mistake>,
    pub wrong_rows: usize,
    pub evidence: Evidence,
}

/// Gives up once more rows are wrong than `most`.
pub fn walk(replay: &Replay<'_>, most: usize) -> Walk {
    let mut walker = Walker::new(replay);
    for row in 0..replay.rows.len() {
        walker.take_unwritten_moves(row);
        let shown = replay.shown_by(&replay.rows[row], &walker.expected);
        if shown.is_empty() && walker.is_after_acceptance(row) {
            break;
        }
        let (here, in_cells) = walker.check_cells(row, shown);
        let (next, in_action) = walker.take_action(row, &here);
        walker.note(in_cells.or(in_action));
        if walker.walk.wrong_rows > most {
            break;
        }
        walker.move_on(here, next);
    }
    walker.walk
}

/// Whether the first rows make a guess worth following past many mistakes.
pub fn starts_well(replay: &Replay<'_>) -> bool {
    let start = Replay { rows: &replay.rows[..replay.rows.len().min(4)], ..*replay };
    walk(&start, 3).mistakes.first().is_none_or(|mistake| mistake.row > 1 || mistake.recovers)
}

struct Walker<'a> {
    replay: &'a Replay<'a>,
    states_actions: bool,
    /// Whether matching a token gets rows of its own.
    states_matches: bool,
    /// Where the parser may be at this row, and where it may have been at the row before.
    expected: Vec<Configuration>,
    before: Vec<Configuration>,
    /// Whether the row before was wrong.
    is_lost: bool,
    walk: Walk,
}

impl<'a> Walker<'a> {
    fn new(replay: &'a Replay<'a>) -> Self {
        let (mut states_actions, mut states_matches) = (false, false);
        for stated in (0..replay.rows.len()).filter_map(|row| replay.stated(row)) {
            states_actions |= stated.verb != Verb::Blank;
            states_matches |= matches!(stated.verb, Verb::Match | Verb::Shift | Verb::Vague);
        }
        let mut expected = vec![replay.machine.start()];
        // A predictive parser may start from the body of an added start rule.
        if replay.machine.is_predictive() && replay.stack.grammar.is_augmented_in_effect() {
            expected = replay.reach(&expected, 1, MOST_IN_VIEW, |_| true);
        }
        let (before, walk) = (Vec::new(), Walk::default());
        Self { replay, states_actions, states_matches, expected, before, is_lost: false, walk }
    }

    /// Adds the configurations after the moves that this trace gives no row.
    fn take_unwritten_moves(&mut self, row: usize) {
        let (replay, from) = (self.replay, &self.expected);
        let is_unwritten = |step: Move| match step {
            Move::Goto(_) => true,
            Move::Match(_) => !self.states_matches,
            _ => false,
        };
        self.expected = if replay.rows[row].after_gap {
            replay.reach(from, usize::MAX, MOST_SKIPPED, |_| true)
        } else if self.states_actions {
            replay.reach(from, usize::MAX, MOST_IN_VIEW, is_unwritten)
        } else {
            replay.reach(from, MOST_UNSTATED, MOST_IN_VIEW, |_| true)
        };
    }

    /// Some authors end with a row or two after shifting `$` or reducing by the start rule.
    fn is_after_acceptance(&self, row: usize) -> bool {
        let replay = self.replay;
        let Some(above) = row.checked_sub(1).and_then(|above| replay.stated(above)) else {
            return false;
        };
        let has_accepted = |at: &Configuration| {
            replay.machine.moves(at).contains(&Move::Accept) && replay.accepts(at, above)
        };
        row + 2 >= replay.rows.len()
            && !self.is_lost
            && !replay.machine.is_predictive()
            && above.verb != Verb::Accept
            && self.before.iter().any(has_accepted)
    }

    /// The configurations to go on from, and the mistake in a row's stack or input.
    /// `shown` are the expected ones that the row shows.
    fn check_cells(
        &mut self,
        row: usize,
        shown: Vec<Configuration>,
    ) -> (Vec<Configuration>, Option<Mistake>) {
        let (replay, cells) = (self.replay, &self.replay.rows[row]);
        if !shown.is_empty() {
            replay.faults(cells, likeliest(&shown), &mut self.walk.evidence);
            return (shown, None);
        }
        let recent = [&self.before[..], &self.expected].concat();
        let nearby = replay.reach(&recent, NEARBY, MOST_IN_VIEW * 2, |_| true);
        let shown = replay.shown_by(cells, &nearby);
        if self.is_lost && !shown.is_empty() {
            return (shown, None);
        }
        let mistake = mistake::of_row(replay, row, &self.expected, &self.before, shown.first());
        // The row may be a slip of the pen, or the place from which the trace goes on.
        ([&self.expected[..], &shown].concat(), Some(mistake))
    }

    /// The configurations that a row's action leads to, or the mistake that it is.
    fn take_action(
        &mut self,
        row: usize,
        here: &[Configuration],
    ) -> (Vec<Configuration>, Option<Mistake>) {
        let mut next = Vec::new();
        let Some(stated) = self.replay.stated(row) else { return (next, None) };
        for at in here {
            next.extend(self.replay.follow(at, stated, &mut self.walk.evidence.votes));
        }
        if !next.is_empty() {
            return (next, None);
        }
        let (at, before) = (likeliest(here).clone(), self.before.first().cloned());
        (next, Some(Mistake { row, spread: 0, fault: Fault::Action, at, before, recovers: false }))
    }

    fn note(&mut self, mistake: Option<Mistake>) {
        let was_lost = std::mem::replace(&mut self.is_lost, mistake.is_some());
        if let Some(mistake) = mistake {
            self.walk.wrong_rows += 1;
            if !was_lost || mistake.is_foreign_rule(self.replay) {
                self.walk.mistakes.push(mistake);
            } else if let Some(last) = self.walk.mistakes.last_mut() {
                last.spread = mistake.row.saturating_sub(last.row);
            }
        } else if let Some(last) = self.walk.mistakes.last_mut() {
            last.recovers = true;
        }
    }

    fn move_on(&mut self, here: Vec<Configuration>, mut next: Vec<Configuration>) {
        if self.is_lost {
            next.extend(self.replay.reach(&here, 2, MOST_IN_VIEW, |_| true));
        }
        let distinct: IndexSet<_> = next.into_iter().collect();
        self.expected = distinct.into_iter().take(MOST_IN_VIEW).collect();
        self.before = here;
    }
}

/// Few authors show a stack between a reduction and its goto.
fn likeliest(configurations: &[Configuration]) -> &Configuration {
    configurations.iter().find(|at| at.made().is_none()).unwrap_or(&configurations[0])
}
