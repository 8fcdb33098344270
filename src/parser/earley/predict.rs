//! The predicted items of an Earley set, and what they become over a symbol.
//!
//! All predicted items start where the set stands, so this depends only on which nonterminals
//! were predicted. It is worked out when first needed, and kept between inputs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::dotted::{COMPLETE, Code, Dot, Dotted};
use super::forks::Readers;

/// The nonterminals that a set predicts. 0 is none.
pub type Prediction = u32;
/// An index into [`Predictions::moves`].
pub type MoveId = u32;

const UNKNOWN: u32 = u32::MAX;
/// The cache is emptied between inputs once it takes about this many words.
const MOST_WORDS: usize = 6 << 20;
/// With up to this many symbols, each prediction has a row of its moves and needs no hashing.
const MOST_SYMBOLS_IN_A_ROW: usize = 256;

/// An item that a move makes.
#[derive(Clone, Copy)]
pub struct Made {
    pub dot: Dot,
    /// The symbol after the dot.
    pub next: Code,
    /// The dot before the symbol that was passed. Any others between the two are empty.
    pub passed: Dot,
}

/// What a prediction's items become over one symbol, and over the nonterminals that this completes.
#[derive(Clone)]
pub struct Move {
    /// In `made`: the items before a terminal, sorted by it.
    pub scanning: Range<u32>,
    /// In `made`: the items before a nonterminal.
    pub waiting: Range<u32>,
    /// In `spanned`: the symbol and what it completes, sorted.
    pub spanned: Range<u32>,
    /// Bit `code % 64` of each symbol spanned.
    pub filter: u64,
    /// The heads of the items that stood before the symbol itself.
    pub readers: Readers,
}

#[derive(Clone)]
pub struct Predictions {
    /// Each prediction's nonterminals, sorted.
    members: Vec<Box<[Code]>>,
    by_members: FxHashMap<Box<[Code]>, Prediction>,
    by_seed: Vec<Prediction>,
    by_seeds: FxHashMap<Box<[Code]>, Prediction>,
    /// `row_width` moves for each prediction, or none.
    rows: Vec<MoveId>,
    row_width: usize,
    hashed: FxHashMap<(Prediction, Code), MoveId>,
    pub moves: Vec<Move>,
    pub made: Vec<Made>,
    /// A symbol, with the dot whose passing completed it; [`COMPLETE`] for the move's own symbol.
    pub spanned: Vec<(Code, Dot)>,
    marks: Vec<bool>,
    words: usize,
}

impl Predictions {
    pub fn new(rules: &Dotted) -> Self {
        let symbols = rules.symbol_count();
        let row_width = if symbols <= MOST_SYMBOLS_IN_A_ROW { symbols } else { 0 };
        Self {
            members: vec![Box::default()],
            by_members: FxHashMap::default(),
            by_seed: vec![UNKNOWN; symbols],
            by_seeds: FxHashMap::default(),
            rows: vec![UNKNOWN; row_width],
            row_width,
            hashed: FxHashMap::default(),
            moves: Vec::new(),
            made: Vec::new(),
            spanned: Vec::new(),
            marks: vec![false; symbols],
            words: 0,
        }
    }

    pub fn trim(&mut self, rules: &Dotted) {
        if self.words + 3 * self.made.len() + 2 * self.spanned.len() + 12 * self.moves.len()
            > MOST_WORDS
        {
            *self = Self::new(rules);
        }
    }

    pub fn members(&self, prediction: Prediction) -> &[Code] {
        &self.members[prediction as usize]
    }

    /// The prediction of a set whose items wait for one nonterminal.
    #[inline]
    pub fn of_seed(&mut self, rules: &Dotted, seed: Code) -> Prediction {
        if self.by_seed[seed as usize] == UNKNOWN {
            self.by_seed[seed as usize] = self.close(rules, &[seed]);
        }
        self.by_seed[seed as usize]
    }

    /// The same for several.
    pub fn of_seeds(&mut self, rules: &Dotted, seeds: &[Code]) -> Prediction {
        if let Some(&known) = self.by_seeds.get(seeds) {
            return known;
        }
        let prediction = self.close(rules, seeds);
        self.by_seeds.insert(seeds.into(), prediction);
        self.words += seeds.len() + 8;
        prediction
    }

    #[cold]
    fn close(&mut self, rules: &Dotted, seeds: &[Code]) -> Prediction {
        let (mut members, mut pending) = (Vec::new(), seeds.to_vec());
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut self.marks[next as usize], true) {
                members.push(next);
                pending.extend(
                    rules
                        .corners
                        .successors(next as usize)
                        .iter()
                        .filter(|&&code| code >= rules.terminals),
                );
            }
        }
        for &member in members.iter() {
            self.marks[member as usize] = false;
        }
        members.sort_unstable();
        *self.by_members.entry(members.into()).or_insert_with_key(|members| {
            self.words += 2 * members.len() + self.row_width + 16;
            self.rows.resize(self.rows.len() + self.row_width, UNKNOWN);
            self.members.push(members.clone());
            self.members.len() as Prediction - 1
        })
    }

    #[inline]
    pub fn move_over(&mut self, rules: &Dotted, prediction: Prediction, symbol: Code) -> MoveId {
        let known = match self.rows.get(prediction as usize * self.row_width + symbol as usize) {
            Some(&known) => known,
            None => self.hashed.get(&(prediction, symbol)).copied().unwrap_or(UNKNOWN),
        };
        if known == UNKNOWN { self.work_out(rules, prediction, symbol) } else { known }
    }

    #[cold]
    fn work_out(&mut self, rules: &Dotted, prediction: Prediction, symbol: Code) -> MoveId {
        let members = &self.members[prediction as usize];
        let mut made = Vec::new();
        let mut spanned = vec![(symbol, COMPLETE)];
        let mut at = 0;
        let mut readers = Readers::None;
        self.marks[symbol as usize] = true;
        while let Some(&(over, _)) = spanned.get(at) {
            let leading = rules.leading.successors(over as usize).iter();
            for &passed in leading
                .filter(|&&dot| members.binary_search(&rules.dots[dot as usize].head).is_ok())
            {
                if over == symbol {
                    readers = readers.with(rules.dots[passed as usize].head);
                }
                for dot in passed + 1.. {
                    let position = rules.dots[dot as usize];
                    if !position.spent {
                        made.push(Made { dot, next: position.next, passed });
                    } else if !std::mem::replace(&mut self.marks[position.head as usize], true) {
                        spanned.push((position.head, passed));
                    }
                    if position.spent || !position.nullable {
                        break;
                    }
                }
            }
            at += 1;
        }
        for &(code, _) in spanned.iter() {
            self.marks[code as usize] = false;
        }
        spanned.sort_unstable();
        made.sort_by_key(|made| (made.next, made.dot));
        made.dedup_by_key(|made| made.dot);
        let (first, from) = (self.made.len() as u32, self.spanned.len() as u32);
        let middle = first + made.partition_point(|made| made.next < rules.terminals) as u32;
        let id = self.moves.len() as MoveId;
        self.moves.push(Move {
            scanning: first..middle,
            waiting: middle..first + made.len() as u32,
            spanned: from..from + spanned.len() as u32,
            filter: spanned.iter().fold(0, |filter, (code, _)| filter | 1 << (code % 64)),
            readers,
        });
        self.made.extend(made);
        self.spanned.extend(spanned);
        match self.rows.get_mut(prediction as usize * self.row_width + symbol as usize) {
            Some(cell) => *cell = id,
            None => _ = self.hashed.insert((prediction, symbol), id),
        }
        id
    }

    /// How a move spans a symbol, if it does.
    pub fn how_spanned(&self, by: &Move, symbol: Code) -> Option<Dot> {
        let spanned = &self.spanned[by.spanned.start as usize..by.spanned.end as usize];
        spanned.binary_search_by_key(&symbol, |&(code, _)| code).ok().map(|at| spanned[at].1)
    }

    #[inline]
    pub fn spans(&self, by: &Move, symbol: Code) -> bool {
        by.filter >> (symbol % 64) & 1 == 1
            && (self.marks.len() <= 64 || self.how_spanned(by, symbol).is_some())
    }
}
