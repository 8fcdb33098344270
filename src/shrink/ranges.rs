//! Shrinking that needs no tree (after Zeller and Hildebrandt's delta debugging).

use super::target::Target;
use crate::generate::Plan;

/// Up to this many units, the passes that take quadratic time run too.
const SMALL: usize = 24;

/// Deletes ranges of halving length. Tells whether it changed anything.
pub(super) fn delete<T: Target>(units: &mut Vec<T::Unit>, target: &mut T) -> bool {
    let (before, mut length) = (units.len(), units.len());
    while length > 0 {
        let small = units.len() <= SMALL;
        let mut at = 0;
        while at < units.len() && !target.is_spent() {
            let candidate = [&units[..at], &units[units.len().min(at + length)..]].concat();
            if target.improves(&candidate) {
                *units = candidate;
            } else {
                at += if small || length <= 2 { 1 } else { length };
            }
        }
        length = if small { length.min(units.len() + 1) - 1 } else { length / 2 };
    }
    units.len() < before
}

/// Tries two deletions at once, as of a pair of brackets, and one plain token for a range.
pub(super) fn rearrange<T: Target>(units: &mut Vec<T::Unit>, plan: &Plan, target: &mut T) -> bool {
    let (all, count) = (units.clone(), units.len());
    if count > SMALL {
        return false;
    }
    let ranges = || (0..count).flat_map(|start| (start + 1..=count).map(move |end| (start, end)));
    let kept = ranges().map(|(start, end)| all[start..end].to_vec());
    let unwrapped = ranges()
        .filter(|(start, end)| end - start > 2)
        .map(|(start, end)| [&all[..start], &all[start + 1..end - 1], &all[end..]].concat());
    let plain: Vec<_> = plan
        .alphabet
        .iter()
        .take(if count <= SMALL / 2 { 16 } else { 0 })
        .filter_map(|&token| target.fresh(token))
        .collect();
    let short = ranges().filter(|(start, end)| end - start <= 3);
    let replaced = short.flat_map(|range| plain.iter().map(move |unit| (range, unit)));
    let replaced = replaced.map(|((start, end), unit)| {
        [&all[..start], std::slice::from_ref(unit), &all[end..]].concat()
    });
    kept.chain(unwrapped)
        .chain(replaced)
        .find(|candidate| target.improves(candidate))
        .map(|better| *units = better)
        .is_some()
}
