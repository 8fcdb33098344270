//! The classes of characters that no pattern of two lexicons tells apart.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::side::Both;
use crate::base::id::IdVec;
use crate::base::wording::is_unprintable;
use crate::grammar::Terminal;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::pattern::{CharSet, Pattern};

pub type Ranges = Vec<(char, char)>;

pub struct Letters {
    /// Each set that a pattern holds, with the classes that make it up.
    pub sets: IndexMap<Ranges, Vec<Terminal>>,
    /// A character of each class, the most readable first. The classes count from 1.
    pub examples: IdVec<Terminal, char>,
}

impl Letters {
    pub fn new(lexicons: Both<&Lexicon>) -> Self {
        let mut sets = IndexMap::new();
        for lexicon in [lexicons.old, lexicons.new] {
            let patterns = lexicon.rules.iter().map(|rule| &rule.pattern);
            for pattern in patterns.chain(lexicon.fragments.values()) {
                collect(pattern, &mut sets);
            }
        }
        let examples = partition(&mut sets);
        Self { sets, examples }
    }
}

pub fn ranges(set: &CharSet) -> Ranges {
    set.iter().map(|range| (range.start(), range.end())).collect()
}

fn collect(pattern: &Pattern, sets: &mut IndexMap<Ranges, Vec<Terminal>>) {
    match pattern {
        Pattern::Literal(text) => sets.extend(text.chars().map(|c| (vec![(c, c)], Vec::new()))),
        Pattern::Class(set) => _ = sets.insert(ranges(set), Vec::new()),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            for part in parts.iter() {
                collect(part, sets);
            }
        }
        Pattern::Repeat { body, .. } => collect(body, sets),
        Pattern::Call(_) | Pattern::End => {}
    }
}

fn oddness(c: &char) -> impl Ord + use<> {
    let is_odd = [!c.is_ascii_lowercase(), !c.is_ascii_alphanumeric(), !c.is_ascii_graphic()];
    (is_odd, is_unprintable(*c), *c)
}

/// Gives each set the classes that make it up, and a readable character of each class.
fn partition(sets: &mut IndexMap<Ranges, Vec<Terminal>>) -> IdVec<Terminal, char> {
    let ends = sets.keys().flatten().flat_map(|&(first, last)| [first as u32, last as u32 + 1]);
    let mut holders: BTreeMap<u32, Vec<usize>> = ends.map(|end| (end, Vec::new())).collect();
    for (index, set) in sets.keys().enumerate() {
        for &(first, last) in set {
            for (_, sets) in holders.range_mut(first as u32..=last as u32) {
                sets.push(index);
            }
        }
    }
    let mut classes = IndexMap::<&[usize], char>::new();
    for ((&first, holding), &end) in holders.iter().zip(holders.keys().skip(1)) {
        let plainest = (first..end).filter_map(char::from_u32).take(200).min_by_key(oddness);
        if let Some(c) = plainest.filter(|_| !holding.is_empty()) {
            let known = classes.entry(holding).or_insert(c);
            *known = std::cmp::min_by_key(*known, c, oddness);
        }
    }
    classes.sort_by(|_, a, _, b| oddness(a).cmp(&oddness(b)));
    let mut examples = IdVec::filled('$', 1);
    for (holding, c) in classes {
        let class = examples.push(c);
        for &set in holding.iter() {
            sets[set].push(class);
        }
    }
    examples
}
