//! The best sentences that hold some tokens in a row.
//!
//! This is the intersection of a grammar with the automaton of the phrase (Bar-Hillel, Perles and
//! Shamir, 1961). Its states count the tokens matched, and the first and the last take any token.

use std::collections::VecDeque;

use super::cheapest::{Cheapest, Cost};
use crate::base::id::{Id, IdVec};
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};

/// The rules whose further contexts are tried, and how many of those.
const MOST_VARIED: usize = 2;
const MOST_CONTEXTS: usize = 12;

/// A rule with the state before each of its symbols, and after the last.
#[derive(Clone)]
struct Way {
    cost: Cost,
    rule: RuleId,
    states: Vec<usize>,
}

pub struct Phrase<'a> {
    cheapest: &'a Cheapest<'a>,
    nullable: &'a IdVec<Nonterminal, bool>,
    /// For each token of the phrase, the shared terminals that it may be.
    tokens: Vec<Vec<Terminal>>,
    /// Nothing may follow it.
    at_end: bool,
    /// For each nonterminal, the best way from each state to each later one that it has.
    ways: IdVec<Nonterminal, Vec<Way>>,
}

impl<'a> Phrase<'a> {
    pub fn new(
        cheapest: &'a Cheapest<'a>,
        nullable: &'a IdVec<Nonterminal, bool>,
        tokens: Vec<Vec<Terminal>>,
        at_end: bool,
    ) -> Self {
        let ways = IdVec::filled(Vec::new(), cheapest.cfg.nonterminal_count());
        Self { cheapest, nullable, tokens, at_end, ways }
    }

    /// Up to `most` sentences, each with the phrase's position: the best for each rule that is the
    /// lowest to hold all of it. `None` if no sentence holds the phrase, which is not empty.
    pub fn sentences(mut self, most: usize) -> Option<Vec<(Vec<Terminal>, usize)>> {
        let (cheapest, cfg) = (self.cheapest, self.cheapest.cfg);
        let mut wholes = Vec::new();
        for way in self.fill().values().flatten() {
            let head = cfg[way.rule].head;
            let around = cheapest.of_context(head).filter(|_| !self.at_end || head == cfg.start());
            wholes.extend(around.map(|around| (way.cost + around, way.clone())));
        }
        if wholes.is_empty() {
            return None;
        }
        wholes.sort_by_key(|(cost, _)| *cost);
        let mut sentences = Vec::new();
        for (rank, (cost, way)) in wholes.iter().enumerate().take(most) {
            let Some((part, position)) = cost.is_bearable().then(|| self.part(way)).flatten()
            else {
                continue;
            };
            let varied = if rank < MOST_VARIED { MOST_CONTEXTS } else { 1 };
            for context in cheapest.contexts(cfg[way.rule].head, varied) {
                let position = context.before.len() + position;
                sentences.push((way.cost + context.cost, context.around(&part), position));
            }
        }
        sentences.sort();
        Some(sentences.into_iter().take(most).map(|(_, tokens, at)| (tokens, at)).collect())
    }

    /// Finds the ways, and gives for each rule its best through the whole phrase.
    fn fill(&mut self) -> IdVec<RuleId, Option<Way>> {
        let (cfg, last) = (self.cheapest.cfg, self.tokens.len());
        let holds = |symbol: &Symbol| {
            symbol.terminal().is_some_and(|token| self.tokens.iter().any(|it| it.contains(&token)))
        };
        let mut is_pending: IdVec<RuleId, bool> =
            cfg.rules().map(|(_, rule)| rule.body.iter().any(holds)).collect();
        let mut pending: VecDeque<_> = is_pending.ids().filter(|&rule| is_pending[rule]).collect();
        let mut wholes = IdVec::filled(None, cfg.rule_count());
        while let Some(rule) = pending.pop_front() {
            is_pending[rule] = false;
            let (head, mut has_improved) = (cfg[rule].head, false);
            for way in (0..last).flat_map(|from| self.through(rule, from)).collect::<Vec<_>>() {
                let is_whole = way.ends() == (0, last);
                if is_whole {
                    wholes[rule] = Some(way.clone());
                }
                // The sentence around a whole phrase is any context, unless it has to end there.
                if !is_whole || self.at_end {
                    has_improved |= self.keep(head, way);
                }
            }
            for &user in self.cheapest.uses.successors(head.index()).iter().filter(|_| has_improved)
            {
                if !std::mem::replace(&mut is_pending[RuleId(user)], true) {
                    pending.push_back(RuleId(user));
                }
            }
        }
        wholes
    }

    fn keep(&mut self, head: Nonterminal, way: Way) -> bool {
        match self.ways[head].iter_mut().find(|known| known.ends() == way.ends()) {
            Some(known) if known.cost <= way.cost => return false,
            Some(known) => *known = way,
            None => self.ways[head].push(way),
        }
        true
    }

    fn takes_any(&self, state: usize) -> bool {
        state == 0 || state == self.tokens.len() && !self.at_end
    }

    /// The best way through a rule from one state to each later one.
    fn through(&self, rule: RuleId, from: usize) -> Vec<Way> {
        let mut ways = vec![Way { cost: self.cheapest.of_step(rule), rule, states: vec![from] }];
        for &symbol in &self.cheapest.cfg[rule].body {
            let mut next = Vec::<Way>::new();
            for way in &ways {
                for (to, cost) in self.moves(way.ends().1, symbol) {
                    let cost = way.cost + cost;
                    if next.iter().all(|known| known.ends().1 != to || cost < known.cost) {
                        next.retain(|known| known.ends().1 != to);
                        next.push(Way { cost, rule, states: [&way.states[..], &[to]].concat() });
                    }
                }
            }
            ways = next;
        }
        ways.retain(|way| way.ends().1 > from);
        ways
    }

    fn moves(&self, from: usize, symbol: Symbol) -> Vec<(usize, Cost)> {
        let (mut moves, any) = (Vec::new(), self.cheapest.of(symbol));
        if self.takes_any(from) {
            moves.extend(any.map(|cost| (from, cost)));
        } else if symbol.nonterminal().is_some_and(|used| self.nullable[used]) {
            moves.push((from, Cost::default()));
        }
        match symbol {
            Symbol::T(token) if self.tokens.get(from).is_some_and(|it| it.contains(&token)) => {
                moves.extend(any.map(|cost| (from + 1, cost)));
            }
            Symbol::T(_) => {}
            Symbol::N(used) => {
                let ways = self.ways[used].iter().filter(|way| way.ends().0 == from);
                moves.extend(ways.map(|way| (way.ends().1, way.cost)));
            }
        }
        moves
    }

    /// The tokens of a way through the whole phrase, and the phrase's position among them.
    fn part(&self, whole: &Way) -> Option<(Vec<Terminal>, usize)> {
        let steps = |way: &Way| {
            let symbols = self.cheapest.cfg[way.rule].body.iter().zip(way.states.windows(2));
            Vec::from_iter(symbols.map(|(&symbol, two)| (symbol, two[0], two[1])).rev())
        };
        let mut tokens = Vec::new();
        let mut position = 0;
        let mut pending = steps(whole);
        while let Some((symbol, from, to)) = pending.pop() {
            match symbol {
                _ if from == to && self.takes_any(from) => {
                    tokens.extend(self.cheapest.tokens(&[symbol])?);
                }
                _ if from == to => {}
                Symbol::T(token) => {
                    position = tokens.len() - from;
                    tokens.push(token);
                }
                Symbol::N(used) => {
                    pending
                        .extend(steps(self.ways[used].iter().find(|it| it.ends() == (from, to))?));
                }
            }
        }
        Some((tokens, position))
    }
}

impl Way {
    fn ends(&self) -> (usize, usize) {
        (self.states[0], self.states[self.states.len() - 1])
    }
}
