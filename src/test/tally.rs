//! What a parser has answered so far: the counts, and the failures that wait for triage.

use super::counts::Counts;
use super::feed::Case;
use super::outcome::Stop;
use super::selection::Selection;
use super::subject::{Failure, Response};
use super::triage::Failing;
use crate::parser::oracle::Validity;

/// A parser that has accepted none of this many sentences is taken to reject everything.
const MOST_REFUSALS: usize = 100;

#[derive(Default)]
pub struct Tally {
    /// Answers that are not counted yet. That can be done while the parser works on the next cases.
    pub uncounted: Vec<(Case, Response)>,
    pub counts: Counts,
    /// Failures that have not been sorted, and the hangs among them apart.
    pub failures: Vec<Failing>,
    pub hangs: Vec<Failing>,
    /// A hang has happened twice, so later cases get little time.
    pub has_hung: bool,
}

impl Tally {
    pub fn catch_up(&mut self, source: &mut Selection<'_>) {
        for (case, response) in self.uncounted.drain(..) {
            self.counts.record(case.validity, &response);
            if case.validity == Validity::Valid {
                source.cover(&case, response.has_parsed());
            }
            source.triage.observe(&case.input, case.validity, &response);
            let pending =
                if response == Response::Hang { &mut self.hangs } else { &mut self.failures };
            pending.extend(Failing::new(case.input, case.validity, response));
        }
    }

    /// Until a parser has accepted something, its rejections may be about something else entirely.
    pub fn rejects_everything(
        &mut self,
        source: &mut Selection<'_>,
        is_last: bool,
    ) -> Option<Stop> {
        if self.has_parsed_any() {
            return None;
        }
        self.catch_up(source);
        let valid = self.counts.valid;
        let has_seen_enough =
            valid >= MOST_REFUSALS || (is_last && (source.drawn > 0 || valid > 1));
        let only_rejects = !self.has_parsed_any()
            && !self.has_hung
            && self.failures.iter().all(|own| own.failure == Failure::RejectsValid);
        if !(has_seen_enough && only_rejects) {
            return None;
        }
        let shortest = self.failures.drain(..).min_by_key(|own| own.input.len())?;
        Some(Stop::RejectsEverything(shortest.input, shortest.response))
    }

    fn has_parsed_any(&self) -> bool {
        self.counts.accepted + self.counts.other_errors > 0
    }
}
