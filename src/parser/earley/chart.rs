//! The Earley sets of one input.
//!
//! The one operation is "symbol X spans from set j to here". It moves the predicted items of set
//! j, and its waiting items. A set keeps only the items that wait for a nonterminal: one that
//! waits for a terminal is dropped at once unless that terminal comes next.

use super::dotted::{Code, Dot, Dotted, GOAL};
use super::forks::{Forks, Readers};
use super::history::{History, NONE};
use super::predict::{MoveId, Prediction, Predictions};
use super::seen::Seen;
use crate::grammar::Terminal;
use crate::parser::action::Verdict;

/// An item that stands before a nonterminal.
#[derive(Clone, Copy)]
pub struct Waiting {
    pub symbol: Code,
    pub dot: Dot,
    pub origin: u32,
    /// Where the item ends with this symbol: what then spans, and from which set, at the top of
    /// the chain of completions that it starts. Otherwise [`NONE`].
    pub top: (Code, u32),
}

#[derive(Clone, Copy)]
struct Set {
    prediction: Prediction,
    /// The range of its items in `waiting`.
    first: u32,
    end: u32,
}

#[derive(Clone)]
pub struct Chart {
    pub(super) predictions: Predictions,
    pub(super) waiting: Vec<Waiting>,
    pub(super) history: History,
    pub(super) forks: Forks,
    sets: Vec<Set>,
    /// The items of this set that stand before the next token, and those of the set before.
    scanning: Vec<(Dot, u32, u32)>,
    scanned: Vec<(Dot, u32, u32)>,
    /// Symbols that span up to here and have yet to move anything: symbol, origin, cause.
    agenda: Vec<(Code, u32, u32)>,
    /// Keys are dots, and after them symbols.
    seen: Seen,
    seeds: Vec<Code>,
    lookahead: Code,
    /// In the last set, the terminals that items stand before, and the moves that made others.
    last_terminals: Vec<Code>,
    last_moves: Vec<MoveId>,
    steps: usize,
}

/// What a step costs that leaves an item in memory for good, so that the limit bounds memory too.
const STEPS_AN_ITEM: usize = 32;

impl Chart {
    pub fn new(rules: &Dotted) -> Self {
        Self {
            predictions: Predictions::new(rules),
            waiting: Vec::new(),
            history: History::default(),
            forks: Forks::default(),
            sets: Vec::new(),
            scanning: Vec::new(),
            scanned: Vec::new(),
            agenda: Vec::new(),
            seen: Seen::new(rules.dots.len() + rules.symbol_count()),
            seeds: Vec::new(),
            lookahead: 0,
            last_terminals: Vec::new(),
            last_moves: Vec::new(),
            steps: 0,
        }
    }

    /// `None` once it has taken `most_steps`. With `TREE` it records how each item came about.
    pub fn run<const TREE: bool>(
        &mut self,
        rules: &Dotted,
        tokens: &[Terminal],
        most_steps: usize,
    ) -> Option<Verdict> {
        self.predictions.trim(rules);
        self.history.clear();
        self.forks.clear();
        self.waiting.clear();
        self.sets.clear();
        self.scanning.clear();
        self.last_terminals.clear();
        self.last_moves.clear();
        self.steps = 0;
        let at = |position: usize| tokens.get(position).unwrap_or(&Terminal::END).0;
        self.lookahead = at(0);
        self.seen.next_set();
        self.add::<TREE>(rules, GOAL, 0, NONE);
        self.finish_set::<TREE>(rules);
        for (position, token) in tokens.iter().enumerate() {
            std::mem::swap(&mut self.scanning, &mut self.scanned);
            self.scanning.clear();
            self.lookahead = at(position + 1);
            self.seen.next_set();
            let over = self.predictions.move_over(rules, self.sets[position].prediction, token.0);
            let moved = &self.predictions.moves[over as usize];
            if self.scanned.is_empty()
                && moved.scanning.start == moved.waiting.end
                && moved.spanned.len() == 1
            {
                return Some(Verdict::Reject(position));
            }
            for at in 0..self.scanned.len() {
                let (dot, origin, before) = self.scanned[at];
                let link = if TREE { self.history.link(before, dot, NONE) } else { NONE };
                self.add::<TREE>(rules, dot + 1, origin, link);
            }
            self.span::<TREE>(rules, over, position as u32, NONE);
            while let Some((symbol, origin, cause)) = self.agenda.pop() {
                let over = self.predictions.move_over(
                    rules,
                    self.sets[origin as usize].prediction,
                    symbol,
                );
                self.span::<TREE>(rules, over, origin, cause);
            }
            self.finish_set::<TREE>(rules);
            if TREE {
                self.note_fork(rules, over, position);
            }
            if self.steps + STEPS_AN_ITEM * (self.waiting.len() + self.history.len() / 2)
                > most_steps
            {
                return None;
            }
        }
        Some(if self.goal().is_some() { Verdict::Accept } else { Verdict::Reject(tokens.len()) })
    }

    /// Notes whether readings parted or met at the token that has just been read.
    fn note_fork(&mut self, rules: &Dotted, over: MoveId, position: usize) {
        let heads = self.scanned.iter().map(|&(dot, ..)| rules.dots[dot as usize].head);
        let predicted = self.predictions.moves[over as usize].readers;
        if heads.fold(predicted, Readers::with) == Readers::Several {
            self.forks.tokens.push(position);
        }
        if self.seen.has_repeat {
            self.forks.last_meeting = position + 1;
        }
    }

    /// The link of the goal item that stands before `$`, if the last set has it.
    pub(super) fn goal(&self) -> Option<u32> {
        self.scanning.iter().find(|&&(dot, ..)| dot == GOAL + 1).map(|&(.., link)| link)
    }

    /// Moves the items of set `origin` over a symbol that spans from there to here.
    #[inline(always)]
    fn span<const TREE: bool>(&mut self, rules: &Dotted, over: MoveId, origin: u32, cause: u32) {
        let event = if TREE { self.history.event(over, cause) } else { NONE };
        let moved = self.predictions.moves[over as usize].clone();
        let before_terminals =
            &self.predictions.made[moved.scanning.start as usize..moved.scanning.end as usize];
        let skipped = if before_terminals.len() > 8 {
            before_terminals.partition_point(|made| made.next < self.lookahead)
        } else {
            0
        };
        for made in
            before_terminals[skipped..].iter().take_while(|made| made.next <= self.lookahead)
        {
            if made.next == self.lookahead && self.seen.is_new(made.dot, origin) {
                let link = if TREE { self.history.link(NONE, made.passed, event) } else { NONE };
                self.scanning.push((made.dot, origin, link));
            }
        }
        if self.lookahead == Terminal::END.0 {
            self.last_moves.push(over);
        }
        for at in moved.waiting.clone() {
            let made = self.predictions.made[at as usize];
            // The move has made the items after this one too, so `add` need not come by again.
            if self.seen.is_new(made.dot, origin) {
                let link = if TREE { self.history.link(NONE, made.passed, event) } else { NONE };
                self.wait::<TREE>(made.next, made.dot, origin, link);
            }
        }
        let set = self.sets[origin as usize];
        self.steps += 1 + moved.waiting.len() + (set.end - set.first) as usize;
        for at in set.first..set.end {
            let item = self.waiting[at as usize];
            if self.predictions.spans(&moved, item.symbol) {
                self.steps += 4;
                if item.top.0 == NONE {
                    let link = if TREE { self.history.pass(at, item.dot, event) } else { NONE };
                    self.add::<TREE>(rules, item.dot + 1, item.origin, link);
                } else if self.seen.is_new(rules.dots.len() as u32 + item.top.0, item.top.1) {
                    let link = if TREE { self.history.pass(at, item.dot, event) } else { NONE };
                    self.agenda.push((item.top.0, item.top.1, link));
                }
            }
        }
    }

    /// Adds an item, and those that it becomes over nullable symbols.
    #[inline(always)]
    fn add<const TREE: bool>(&mut self, rules: &Dotted, first: Dot, origin: u32, link: u32) {
        for dot in first.. {
            let position = rules.dots[dot as usize];
            if position.spent {
                if self.seen.is_new(rules.dots.len() as u32 + position.head, origin) {
                    self.agenda.push((position.head, origin, link));
                }
                return;
            }
            if position.next >= rules.terminals {
                if !self.seen.is_new(dot, origin) {
                    return;
                }
                self.wait::<TREE>(position.next, dot, origin, link);
            } else if position.next == self.lookahead {
                if self.seen.is_new(dot, origin) {
                    self.scanning.push((dot, origin, link));
                }
            } else if self.lookahead == Terminal::END.0 {
                self.last_terminals.push(position.next);
            }
            if !position.nullable {
                return;
            }
        }
    }

    #[inline(always)]
    fn wait<const TREE: bool>(&mut self, symbol: Code, dot: Dot, origin: u32, link: u32) {
        self.waiting.push(Waiting { symbol, dot, origin, top: (NONE, NONE) });
        if TREE {
            self.history.wait(link);
        }
    }

    /// Names the set's predictions, and finds the top of each chain that one of its items starts.
    #[inline(always)]
    fn finish_set<const TREE: bool>(&mut self, rules: &Dotted) {
        let (first, end) = (self.sets.last().map_or(0, |set| set.end), self.waiting.len() as u32);
        let prediction = match &self.waiting[first as usize..] {
            [] => 0,
            [one, rest @ ..] if rest.iter().all(|item| item.symbol == one.symbol) => {
                self.predictions.of_seed(rules, one.symbol)
            }
            items => {
                self.seeds.clear();
                self.seeds.extend(items.iter().map(|item| item.symbol));
                self.seeds.sort_unstable();
                self.seeds.dedup();
                self.predictions.of_seeds(rules, &self.seeds)
            }
        };
        self.sets.push(Set { prediction, first, end });
        for at in first as usize..end as usize {
            let item = self.waiting[at];
            let after = rules.dots[item.dot as usize + 1];
            if after.spent {
                let above = self.sole_successor(rules, after.head, item.origin);
                self.waiting[at].top = above.map_or((after.head, item.origin), |(_, above)| {
                    self.waiting[above as usize].top
                });
                if let Some((over, above)) = above.filter(|_| TREE) {
                    self.history.chain(at, over, above);
                }
            }
        }
    }

    /// If a symbol that spans from set `origin` does nothing but end one waiting item: that item.
    #[inline(always)]
    fn sole_successor(
        &mut self,
        rules: &Dotted,
        symbol: Code,
        origin: u32,
    ) -> Option<(MoveId, u32)> {
        let set = self.sets[origin as usize];
        let over = self.predictions.move_over(rules, set.prediction, symbol);
        let moved = &self.predictions.moves[over as usize];
        if moved.scanning.start != moved.waiting.end {
            return None;
        }
        self.steps += (set.end - set.first) as usize;
        let mut moving = (set.first..set.end)
            .filter(|&at| self.predictions.spans(moved, self.waiting[at as usize].symbol));
        let only = moving.next().filter(|&at| self.waiting[at as usize].top.0 != NONE)?;
        moving.next().is_none().then_some((over, only))
    }

    /// The terminals that items of the last set stand before, after a run that read all its input.
    pub fn expected(&self, rules: &Dotted) -> Vec<Terminal> {
        let predicted =
            self.sets.last().map_or(&[][..], |set| self.predictions.members(set.prediction));
        let predicted =
            predicted.iter().flat_map(|&member| rules.corners.successors(member as usize)).copied();
        let moved = self
            .last_moves
            .iter()
            .flat_map(|&over| self.predictions.moves[over as usize].scanning.clone());
        let moved = moved.map(|at| self.predictions.made[at as usize].next);
        let codes = predicted.chain(moved).chain(self.last_terminals.iter().copied());
        let mut expected: Vec<_> =
            codes.filter(|code| (1..rules.terminals).contains(code)).map(Terminal).collect();
        expected.sort_unstable();
        expected.dedup();
        expected.extend(self.goal().map(|_| Terminal::END));
        expected
    }
}
