//! How much of a long job to do, and on how many threads.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Instant;

/// One of several parts into which a run is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// From 0.
    index: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Every number belongs to exactly one shard.
    pub fn owns(self, number: u64) -> bool {
        number % self.count == self.index
    }

    pub fn count(self) -> u64 {
        self.count
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.parse::<u64>().ok().zip(count.parse().ok()));
        let valid = numbers.filter(|&(index, count)| (1..=count).contains(&index));
        valid
            .map(|(index, count)| Self { index: index - 1, count })
            .ok_or("expected I/N with I from 1 to N, as in 2/4")
    }
}

/// The size of a run. Only a deadline makes its result depend on the machine.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Budget {
    /// Cases over all shards. `None` is the job's default, or with a deadline no bound.
    pub cases: Option<usize>,
    pub deadline: Option<Instant>,
    pub shard: Shard,
    pub seed: u64,
    pub jobs: NonZeroUsize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { cases: None, deadline: None, shard: Shard::WHOLE, seed: 0, jobs: NonZeroUsize::MIN }
    }
}

impl Budget {
    /// The number of cases to run.
    pub fn total(&self, default: usize) -> usize {
        self.cases.unwrap_or(if self.deadline.is_some() { usize::MAX } else { default })
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// Runs `work` on each of `workers` at once, and gives the results in order.
#[cfg(feature = "check")]
pub fn in_parallel<W: Send, R: Send>(
    workers: impl IntoIterator<Item = W>,
    work: impl Fn(W) -> R + Sync,
) -> Vec<R> {
    let (mut workers, work) = (workers.into_iter(), &work);
    let own = workers.next();
    std::thread::scope(|scope| {
        let others: Vec<_> = workers.map(|worker| scope.spawn(move || work(worker))).collect();
        let joined = others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        own.map(work).into_iter().chain(joined).collect()
    })
}
