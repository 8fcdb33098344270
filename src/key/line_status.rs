//! What became of each line of a key.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::verdict::{Checked, Status};

/// Where several apply to a line, the later one counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LineStatus {
    NoClaim,
    Grammar,
    /// Judged, with no mistake of its own: it may still follow from one on another line.
    Checked,
    Right,
    Unread,
    Wrong,
}

impl LineStatus {
    pub fn is_judged(self) -> bool {
        matches!(self, Self::Checked | Self::Right | Self::Wrong)
    }
}

pub struct LineStatuses(FxHashMap<usize, LineStatus>);

impl LineStatuses {
    pub fn new(checked: &Checked) -> Self {
        let mut statuses = FxHashMap::default();
        let mut raise = |lines: RangeInclusive<usize>, status: LineStatus| {
            for line in checked.source.range(lines) {
                let own = statuses.entry(line.number).or_insert(status);
                *own = status.max(*own);
            }
        };
        for grammar in &checked.grammars {
            raise(grammar.line..=grammar.end_line, LineStatus::Grammar);
        }
        for claim in &checked.claims {
            let status = match claim.status {
                Status::Right => LineStatus::Right,
                Status::Wrong => LineStatus::Wrong,
                Status::Unread => LineStatus::Unread,
            };
            raise(claim.line..=claim.end_line, status);
        }
        for lines in &checked.judged {
            // A part that could not be read may have kept the rest from being judged.
            let from = checked.claims.partition_point(|claim| claim.line < *lines.start());
            let mut own =
                checked.claims[from..].iter().take_while(|claim| lines.contains(&claim.line));
            let is_whole = own.all(|claim| claim.status != Status::Unread);
            for line in checked.source.range(lines.clone()) {
                let status = statuses.entry(line.number).or_insert(LineStatus::NoClaim);
                if *status <= LineStatus::Grammar {
                    *status = if is_whole { LineStatus::Checked } else { LineStatus::Unread };
                }
            }
        }
        Self(statuses)
    }

    pub fn of(&self, line: usize) -> LineStatus {
        self.0.get(&line).copied().unwrap_or(LineStatus::NoClaim)
    }
}
