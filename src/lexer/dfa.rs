//! The subset construction, done as the text asks for it.
//!
//! A state is an ordered list of threads. Once a rule has matched, its less preferred threads
//! that went through a lazy repeat are dropped: that is how `'/*' .*? '*/'` stops at the first
//! `*/` although the longest match wins. A regex crate cannot do this, nor recursive rules.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::nfa::{Nfa, Node, NodeId, RETURN};
use crate::base::id::Id;
use crate::grammar::lexicon::{Lexicon, Mode};
use crate::grammar::pattern::{Greed, set_contains};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State(u32);

impl State {
    pub const DEAD: Self = Self(0);
    /// Recursive rules matched in too many ways to follow. No text leads out of this state.
    pub const OVERFLOW: Self = Self(1);
    const UNKNOWN: Self = Self(u32::MAX);
}

#[derive(Clone, Copy)]
pub enum Match {
    Rule {
        rule: usize,
        end: usize,
    },
    None,
    /// See [`State::OVERFLOW`].
    Unknown,
}

const NO_RULE: u32 = u32::MAX;
/// The cache is emptied when its states and their threads take about this many words.
const MOST_WORDS: usize = 8 << 20;
/// One token may fill the cache this many times over.
const MOST_FILLS: usize = 12;
/// Recursion may add this many threads to a state.
const MOST_THREADS: usize = 400_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    node: NodeId,
    /// 0, or 1 + an index into `Dfa::frames`.
    frame: u32,
    rule: u32,
    lazy: bool,
}

#[derive(Clone)]
pub struct Dfa {
    nfa: Arc<Nfa>,
    states: IndexSet<(Vec<Thread>, u32), FxBuildHasher>,
    accepts: Vec<u32>,
    ascii: Vec<[State; 128]>,
    /// `None` is the end of the text.
    others: FxHashMap<(State, Option<char>), State>,
    /// Two for each mode: within a line, and at its start.
    starts: Vec<State>,
    /// Where a call returns to, and the frame below.
    frames: IndexSet<(NodeId, u32), FxBuildHasher>,
    words: usize,
}

impl Dfa {
    pub fn new(lexicon: &Lexicon) -> Self {
        Self::empty(Arc::new(Nfa::new(lexicon)))
    }

    fn empty(nfa: Arc<Nfa>) -> Self {
        Self {
            states: IndexSet::from_iter([(Vec::new(), NO_RULE), (Vec::new(), NO_RULE - 1)]),
            accepts: vec![NO_RULE; 2],
            ascii: vec![[State::DEAD; 128], [State::OVERFLOW; 128]],
            others: FxHashMap::default(),
            starts: vec![State::UNKNOWN; 2 * nfa.modes.len()],
            frames: IndexSet::default(),
            words: 0,
            nfa,
        }
    }

    /// About how much memory the states take.
    pub fn words(&self) -> usize {
        self.words
    }

    /// Bounds the cache. Every [`State`] held from before is void after this.
    #[inline]
    pub fn trim(&mut self) {
        if self.words > MOST_WORDS {
            *self = Self::empty(self.nfa.clone());
        }
    }

    /// The state before a token within a line.
    #[inline]
    pub fn start(&mut self, mode: Mode) -> State {
        self.start_at(mode, false)
    }

    #[inline]
    pub fn start_at(&mut self, mode: Mode, line_start: bool) -> State {
        match self.starts.get(2 * mode.index() + usize::from(line_start)) {
            Some(&State::UNKNOWN) => self.build_start(mode, line_start),
            known => known.copied().unwrap_or(State::DEAD),
        }
    }

    pub fn is_start(&self, state: State) -> bool {
        self.starts.contains(&state)
    }

    /// The index of the rule that has matched on reaching a state.
    #[inline]
    pub fn accepted(&self, state: State) -> Option<usize> {
        let rule = self.accepts[state.0 as usize];
        (rule != NO_RULE).then_some(rule as usize)
    }

    #[inline]
    pub fn step(&mut self, state: State, c: char) -> State {
        match self.ascii[state.0 as usize].get(c as usize) {
            Some(&next) if next != State::UNKNOWN => next,
            _ => self.step_slowly(state, Some(c)),
        }
    }

    /// The state that a whole text leads to.
    pub fn run(&mut self, state: State, text: &str) -> State {
        text.chars().fold(state, |state, c| self.step(state, c))
    }

    /// The longest match at `from`, of at least one character.
    #[inline]
    pub fn longest_match(&mut self, mut state: State, text: &str, from: usize) -> Match {
        let (mut best, mut rest) = (Match::None, text[from..].chars());
        while let Some(c) = rest.next() {
            state = self.step(state, c);
            match state {
                State::DEAD => return best,
                State::OVERFLOW => return Match::Unknown,
                _ => {}
            }
            if let Some(rule) = self.accepted(state) {
                best = Match::Rule { rule, end: text.len() - rest.as_str().len() };
            }
        }
        self.accepted_at_end(state).map_or(best, |rule| Match::Rule { rule, end: text.len() })
    }

    /// The rule that matches only because the text ends in this state.
    pub fn accepted_at_end(&mut self, state: State) -> Option<usize> {
        let last = self.step_slowly(state, None);
        self.accepted(last)
    }

    #[cold]
    fn build_start(&mut self, mode: Mode, line_start: bool) -> State {
        let entries = self.nfa.modes[mode].iter().filter(|rule| line_start || !rule.at_line_start);
        let threads = entries.map(|entry| Thread {
            node: entry.node,
            frame: 0,
            rule: entry.rule,
            lazy: false,
        });
        let state = self.close(threads.collect());
        self.starts[2 * mode.index() + usize::from(line_start)] = state;
        state
    }

    #[inline(never)]
    fn step_slowly(&mut self, state: State, c: Option<char>) -> State {
        if state == State::OVERFLOW || self.words > MOST_FILLS * MOST_WORDS {
            return State::OVERFLOW;
        }
        if let Some(&next) = self.others.get(&(state, c)) {
            return next;
        }
        let advance = |thread: &Thread| match (&self.nfa.nodes[thread.node], c) {
            (&Node::Char(expected, node), Some(c)) if c == expected => {
                Some(Thread { node, ..*thread })
            }
            (&Node::Class(ref set, node), Some(c)) if set_contains(set, c) => {
                Some(Thread { node, ..*thread })
            }
            (&Node::End(node), None) => Some(Thread { node, ..*thread }),
            _ => None,
        };
        let next = self.close(self.states[state.0 as usize].0.iter().filter_map(advance).collect());
        match c.and_then(|c| self.ascii[state.0 as usize].get_mut(c as usize)) {
            Some(cell) => *cell = next,
            None => {
                self.others.insert((state, c), next);
                self.words += 8;
            }
        }
        next
    }

    /// The state of these threads once each has gone as far as it can without reading.
    fn close(&mut self, mut pending: Vec<Thread>) -> State {
        pending.reverse();
        let (mut threads, mut seen) = (Vec::new(), FxHashSet::default());
        let (mut accepted, mut last_matched) = (NO_RULE, NO_RULE);
        while let Some(thread) = pending.pop() {
            if !seen.insert(thread) {
                continue;
            }
            if seen.len() > MOST_THREADS + self.nfa.nodes.len() {
                return State::OVERFLOW;
            }
            match self.nfa.nodes[thread.node] {
                Node::Fork(ref options, greed) => {
                    let lazy = thread.lazy || greed == Greed::Lazy;
                    pending.extend(options.iter().rev().map(|&node| Thread {
                        node,
                        lazy,
                        ..thread
                    }));
                }
                // A call at the end of a rule needs no frame, so such recursion has few states.
                Node::Call(fragment, RETURN) => {
                    pending.push(Thread { node: self.nfa.fragments[fragment], ..thread });
                }
                Node::Call(fragment, back) => {
                    let frame = self.frames.insert_full((back, thread.frame)).0 as u32 + 1;
                    pending.push(Thread { node: self.nfa.fragments[fragment], frame, ..thread });
                }
                Node::Return if thread.frame > 0 => {
                    let (node, frame) = self.frames[thread.frame as usize - 1];
                    pending.push(Thread { node, frame, ..thread });
                }
                Node::Return => (accepted, last_matched) = (accepted.min(thread.rule), thread.rule),
                _ if thread.lazy && thread.rule == last_matched => {}
                _ => threads.push(thread),
            }
        }
        let words = 128 + 4 * threads.len();
        let (index, new) = self.states.insert_full((threads, accepted));
        if new {
            self.accepts.push(accepted);
            self.ascii.push([State::UNKNOWN; 128]);
            self.words += words;
        }
        State(index as u32)
    }
}
