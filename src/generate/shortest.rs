//! The sentences of a language in order of length.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::lengths::{Lengths, Tally};
use super::plan::Plan;
use crate::base::diagnostic::Diagnostic;
use crate::grammar::Terminal;

/// Keeps up to this many yields of each length. That is enough to find as many sentences.
struct Yields(usize);

impl Tally for Yields {
    type Value = BTreeSet<Vec<Terminal>>;

    fn single(&self, token: Option<Terminal>) -> Self::Value {
        BTreeSet::from([Vec::from_iter(token)])
    }

    fn add_product(&self, sum: &mut Self::Value, left: &Self::Value, right: &Self::Value) -> usize {
        let mut work = 1;
        for (left, right) in
            left.iter().flat_map(|left| right.iter().map(move |right| (left, right)))
        {
            if sum.len() >= self.0 {
                break;
            }
            work += 24 + 2 * (left.len() + right.len());
            sum.insert([&left[..], right].concat());
        }
        work
    }
}

/// The first `count` different sentences with a length in `lengths`, or all if there are fewer.
pub fn shortest(
    plan: &Plan,
    count: usize,
    lengths: RangeInclusive<usize>,
) -> Result<Vec<Vec<Terminal>>, Diagnostic> {
    let (start, least) = (plan.cfg.start(), plan.shortest_length());
    let (first, last) = (least.max(*lengths.start()), plan.most(start).min(*lengths.end()));
    let mut most = first;
    if first > last {
        return Ok(Vec::new());
    }
    loop {
        let mut table = Lengths::new(plan, &Yields(count), most)?;
        let by_length =
            std::mem::take(&mut table.nonterminals[start]).into_iter().skip(first - least);
        let found: Vec<_> = by_length.flatten().take(count).collect();
        if found.len() == count || most == last {
            return Ok(found);
        }
        most = last.min(most + 1 + (most - least) / 4);
    }
}
