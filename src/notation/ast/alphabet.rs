//! The coarsest partition of the characters that some sets tell apart.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::grammar::pattern::{CharSet, char_set};

/// Splitting may take this many steps for each rule that the limit allows.
const STEPS_PER_RULE: usize = 100;

pub struct Alphabet {
    /// In the order of their first characters. A character that is in no set is in no block.
    pub blocks: Vec<CharSet>,
    /// The first character of each stretch in which no set starts or ends.
    cuts: Vec<char>,
    block_of: Vec<usize>,
}

impl Alphabet {
    pub fn new(sets: &[CharSet], limits: &Limits) -> Result<Self, Diagnostic> {
        let ranges = sets.iter().flat_map(CharSet::iter);
        let edges = |range: &regex_syntax::hir::ClassUnicodeRange| {
            [Some(range.start()), (range.end()..=char::MAX).nth(1)]
        };
        let mut cuts: Vec<char> = ranges.flat_map(edges).flatten().collect();
        cuts.sort_unstable();
        cuts.dedup();
        let mut alphabet = Self { blocks: Vec::new(), block_of: vec![0; cuts.len()], cuts };
        let mut seen = FxHashSet::default();
        let mut fresh = 0;
        let mut steps = 0;
        for set in sets {
            let key: Vec<_> = set.iter().map(|range| (range.start(), range.end())).collect();
            if !seen.insert(key) {
                continue;
            }
            let mut moved = FxHashMap::default();
            for stretch in alphabet.stretches(set).collect::<Vec<_>>() {
                let block = &mut alphabet.block_of[stretch];
                *block = *moved.entry(*block).or_insert_with(|| {
                    fresh += 1;
                    fresh
                });
                steps += 1;
            }
            limits.allow(
                Limit::Rules,
                steps / STEPS_PER_RULE,
                "with its classes split, the grammar",
            )?;
        }
        alphabet.collect_blocks();
        Ok(alphabet)
    }

    fn collect_blocks(&mut self) {
        let mut blocks = indexmap::IndexMap::<usize, Vec<(char, char)>>::new();
        for (stretch, block) in
            self.block_of.iter_mut().enumerate().filter(|(_, block)| **block > 0)
        {
            let first = self.cuts[stretch];
            let last = self.cuts.get(stretch + 1).and_then(|&next| (first..next).next_back());
            let entry = blocks.entry(*block);
            *block = entry.index();
            entry.or_default().push((first, last.unwrap_or(char::MAX)));
        }
        self.blocks = blocks.into_values().map(char_set).collect();
    }

    fn stretches(&self, set: &CharSet) -> impl Iterator<Item = usize> {
        set.iter().flat_map(|range| {
            self.cuts.partition_point(|&cut| cut < range.start())
                ..self.cuts.partition_point(|&cut| cut <= range.end())
        })
    }

    /// The blocks that make up one of the sets.
    pub fn blocks_of(&self, set: &CharSet) -> Vec<usize> {
        let mut blocks: Vec<_> =
            self.stretches(set).map(|stretch| self.block_of[stretch]).collect();
        blocks.sort_unstable();
        blocks.dedup();
        blocks
    }
}

/// A block as a class without spaces. Its first ranges are enough to tell it from the others.
pub fn name(block: &CharSet) -> String {
    const MOST_RANGES: usize = 4;
    let show = |c: char| match c {
        '!'..='~' if !"[]^-#".contains(c) => c.to_string(),
        _ => format!("#x{:X}", c as u32),
    };
    let ranges = block.iter().take(MOST_RANGES).map(|range| match range.start() == range.end() {
        true => show(range.start()),
        false => format!("{}-{}", show(range.start()), show(range.end())),
    });
    let more = if block.ranges().len() > MOST_RANGES { "…" } else { "" };
    format!("[{}{more}]", ranges.collect::<String>())
}
