//! Which mistake lies behind a row that shows none of the configurations that it may.

use super::machine::Configuration;
use super::replay::{Evidence, Fault, Replay};

#[derive(Clone, Debug)]
pub struct Mistake {
    pub row: usize,
    /// How many of the next rows are wrong along with it.
    pub spread: usize,
    pub fault: Fault,
    /// Where the parser is, and where it was a row before.
    pub at: Configuration,
    pub before: Option<Configuration>,
    /// Whether a later row is right.
    pub recovers: bool,
}

impl Mistake {
    /// Whether it is a rule that the grammar lacks, which no convention or earlier mistake explains.
    pub fn is_foreign_rule(&self, replay: &Replay<'_>) -> bool {
        self.fault == Fault::Action
            && replay.stated(self.row).is_some_and(|stated| stated.cites_foreign_rule())
    }
}

/// The parser is in one of `expected`, and was in one of `before`. The row may show a configuration
/// nearby. If the trace goes on from there, the fault is in the way to it and not in the row.
pub fn of_row(
    replay: &Replay<'_>,
    row: usize,
    expected: &[Configuration],
    before: &[Configuration],
    shown: Option<&Configuration>,
) -> Mistake {
    let (fault, at) = nearest(replay, row, expected);
    let own =
        Mistake { row, spread: 0, fault, at, before: before.first().cloned(), recovers: false };
    let Some(shown) = shown else { return own };
    if !goes_on_from(replay, row, shown) || goes_on_from(replay, row, &own.at) {
        return own;
    }
    if let Some(from) = before.iter().find(|from| is_other_choice(replay, from, shown)) {
        let at = from.clone();
        return Mistake {
            row: row - 1,
            spread: 0,
            fault: Fault::Action,
            at,
            before: None,
            recovers: true,
        };
    }
    if before.contains(shown) { own } else { Mistake { fault: Fault::Gap, recovers: true, ..own } }
}

/// The configuration from which a row differs in the fewest cells, and the first of those.
fn nearest(replay: &Replay<'_>, row: usize, among: &[Configuration]) -> (Fault, Configuration) {
    let faults = |at| replay.faults(&replay.rows[row], at, &mut Evidence::default());
    match among.iter().min_by_key(|at| (faults(at).len(), at.made().is_some())) {
        Some(at) => (faults(at).first().copied().unwrap_or(Fault::Action), at.clone()),
        None => (Fault::Action, replay.machine.start()),
    }
}

/// Whether the action of a row can be taken from a configuration, and leads to the next row.
fn goes_on_from(replay: &Replay<'_>, row: usize, from: &Configuration) -> bool {
    let next_row = replay.rows.get(row + 1);
    let Some(stated) = replay.stated(row) else { return next_row.is_none() };
    let after = replay.follow(from, stated, &mut Vec::new());
    !after.is_empty()
        && next_row.is_none_or(|next| !replay.shown_by(next, &replay.with_gotos(&after)).is_empty())
}

/// Whether one of the actions of a conflict leads from one configuration to another.
fn is_other_choice(replay: &Replay<'_>, from: &Configuration, to: &Configuration) -> bool {
    let moves = replay.machine.moves(from);
    let after: Vec<_> = moves.iter().map(|&step| replay.machine.after(from, step)).collect();
    moves.len() > 1 && replay.with_gotos(&after).contains(to)
}
