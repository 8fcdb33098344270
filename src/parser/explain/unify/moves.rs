//! A pair of growing trees, and the moves that grow it.

use super::lists::{Entry, List};
use super::stacks::States;
use super::unifier::{Seed, Style, Unifier};
use crate::base::bits;
use crate::base::id::Id;
use crate::grammar::{Nonterminal, Place, RuleId, Symbol, Terminal};
use crate::parser::explain::search::{self, Cost, Visit, ranked};

type Edge = search::Edge<Pair, Move>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    root: Nonterminal,
    /// The states in which the root may start.
    start: States,
    /// What the root has yet to derive.
    pending: List,
    /// The symbols that this tree covers to the left of the other, the nearest first.
    overhang: List,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pair {
    sides: [Side; 2],
    /// The conflict's lookahead, until it has been derived.
    owed: Option<Terminal>,
}

impl Pair {
    /// Of a pair whose sides have met.
    pub fn root(&self) -> (States, Nonterminal) {
        (self.sides[0].start, self.sides[0].root)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Which {
    First,
    Second,
    Both,
}

const SIDES: [Which; 2] = [Which::First, Which::Second];

#[derive(Clone, Copy)]
pub enum Move {
    /// Starts from the seed with this index.
    Sow(usize),
    /// Puts the root in a parent.
    Climb(Which, Place),
    /// Replaces the next nonterminal by a rule's body.
    Expand(Which, RuleId),
    /// Takes one more turn of the tail that is next.
    Wrap(Which, RuleId),
    /// Ends that tail, or reads a token in both.
    Drop(Which),
    /// Derives the next nonterminal of both in its smallest way.
    Cancel,
    /// Derives all that is pending in its smallest way.
    Flush(Which),
}

impl Move {
    pub fn moves(self, side: usize) -> bool {
        match self {
            Self::Sow(_) | Self::Cancel => true,
            Self::Climb(which, _)
            | Self::Expand(which, _)
            | Self::Wrap(which, _)
            | Self::Drop(which)
            | Self::Flush(which) => which != SIDES[1 - side],
        }
    }
}

impl Unifier<'_> {
    pub(super) fn sow(&mut self, index: usize, seed: &Seed) -> Option<Edge> {
        let (start, empty) = (self.stacks.set(seed.states.clone()), List::default());
        let side = Side { root: Nonterminal::default(), start, pending: empty, overhang: empty };
        let (mut pair, mut tokens) = (Pair { sides: [side; 2], owed: Some(seed.lookahead) }, 0);
        for (side, foot) in seed.feet.into_iter().enumerate() {
            tokens += self.enter(&mut pair, side, foot, self.paths.grammar.from(foot))?;
        }
        self.edge(pair, Move::Sow(index), tokens)
    }

    pub(super) fn visit(&mut self, pair: &Pair, edges: &mut Vec<Edge>) -> Visit {
        let met = pair.sides[0] == pair.sides[1];
        if met && pair.owed.is_none() {
            return Visit::Goal;
        }
        match pair.sides.map(|side| self.lists.split(side.pending)) {
            [Some(first), Some(second)] => self.derive(pair, [first, second], edges),
            next => {
                let side = match next {
                    [None, None] => self.inner(pair),
                    _ => usize::from(next[0].is_some()),
                };
                // Without this the sides would meet too, but only further up.
                if next[1 - side].is_some() && self.lists.cost(pair.sides[1 - side].pending) == 0 {
                    let by = Move::Flush(SIDES[1 - side]);
                    edges.extend(self.replace(pair, 1 - side, List::default(), by));
                }
                self.climb(pair, side, met || self.one_spine, edges);
            }
        }
        // A look at a state costs far less than an edge does.
        Visit::Expanded(std::mem::take(&mut self.work) + std::mem::take(&mut self.stacks.work) / 8)
    }

    /// The side whose root may lie inside that of the other.
    fn inner(&self, pair: &Pair) -> usize {
        let [first, second] =
            pair.sides.map(|side| (side.overhang != List::default(), self.heights[side.root]));
        usize::from(second < first)
    }

    fn climb(&mut self, pair: &Pair, side: usize, both: bool, edges: &mut Vec<Edge>) {
        let (which, sides) = if both { (Which::Both, 0..2) } else { (SIDES[side], side..side + 1) };
        for &place in self.stacks.parents(pair.sides[side].start, pair.sides[side].root).iter() {
            let (mut next, rest) = (*pair, self.paths.grammar.after(place));
            let tokens: Option<Cost> =
                sides.clone().map(|side| self.enter(&mut next, side, place, rest)).sum();
            edges.extend(
                tokens.and_then(|tokens| self.edge(next, Move::Climb(which, place), tokens)),
            );
        }
    }

    /// Makes a rule the root of a side. Gives the tokens on the left that both sides now share.
    fn enter(
        &mut self,
        pair: &mut Pair,
        side: usize,
        place: Place,
        rest: &[Symbol],
    ) -> Option<Cost> {
        let (grammar, mut shared) = (self.paths.grammar, 0);
        let [own, other] = pair.sides.get_disjoint_mut([side, 1 - side]).ok()?;
        let mut left: Vec<_> = grammar.before(place).to_vec();
        self.work += 1;
        while let (Some(&symbol), Some((entry, more))) =
            (left.last(), self.lists.split(other.overhang))
        {
            if entry != Entry::Symbol(symbol) {
                return None;
            }
            other.overhang = more;
            shared += grammar.cost(&[symbol]);
            left.pop();
        }
        left.reverse();
        for (list, symbols) in [(&mut own.overhang, &left[..]), (&mut own.pending, rest)] {
            if !symbols.is_empty() {
                let (longer, copied) = self.lists.append(*list, symbols);
                *list = longer;
                self.work += copied + symbols.len() / 4;
            }
        }
        let symbols = grammar.before(place).iter().rev();
        own.start = symbols.fold(own.start, |set, &symbol| self.stacks.below(set, symbol));
        own.root = grammar.head(place);
        Some(shared)
    }

    fn derive(&mut self, pair: &Pair, next: [(Entry, List); 2], edges: &mut Vec<Edge>) {
        let grammar = self.paths.grammar;
        match next.map(|(entry, _)| entry) {
            // `edge` has seen to it that these are the same token, and the one that is owed.
            [Entry::Symbol(Symbol::T(_)), Entry::Symbol(Symbol::T(_))] => {
                let mut read = Pair { owed: None, ..*pair };
                read.sides[0].pending = next[0].1;
                read.sides[1].pending = next[1].1;
                return edges.extend(self.edge(read, Move::Drop(Which::Both), 1));
            }
            [Entry::Symbol(Symbol::N(head)), Entry::Symbol(Symbol::N(other))]
                if head == other && pair.owed.is_none() =>
            {
                let mut read = *pair;
                for (side, (_, rest)) in read.sides.iter_mut().zip(next) {
                    side.pending = self.lists.after(head, rest);
                }
                edges.extend(self.edge(read, Move::Cancel, grammar.cost(&[Symbol::N(head)])));
                // Which of some keywords it derives can make no difference.
                let is_token = |rule: RuleId| matches!(grammar.cfg[rule].body[..], [Symbol::T(_)]);
                if self.style == Style::Hasty || grammar.alternatives(head).all(is_token) {
                    return;
                }
            }
            _ => {}
        }
        // The higher of two nonterminals goes first, as it may come down to the other.
        let [first, second] = next.map(|(entry, _)| match entry {
            Entry::Symbol(symbol) => symbol.nonterminal().map_or(0, |head| self.heights[head]),
            Entry::Tail(_) => usize::MAX,
        });
        let side = usize::from(second > first);
        self.expand(pair, side, next[side], edges);
    }

    fn expand(&mut self, pair: &Pair, side: usize, next: (Entry, List), edges: &mut Vec<Edge>) {
        let (grammar, which) = (self.paths.grammar, SIDES[side]);
        match next {
            (Entry::Tail(head), rest) => {
                edges.extend(self.replace(pair, side, rest, Move::Drop(which)));
                for rule in self.lists.wraps[head].clone() {
                    let (body, tail) = (&grammar.cfg[rule].body[1..], pair.sides[side].pending);
                    edges.extend(self.prepend(pair, side, body, tail, Move::Wrap(which, rule)));
                }
            }
            (Entry::Symbol(Symbol::N(head)), rest) => {
                let rest = self.lists.after(head, rest);
                for rule in grammar.alternatives(head) {
                    let body = &grammar.cfg[rule].body;
                    if body.first() != Some(&Symbol::N(head)) {
                        edges.extend(self.prepend(
                            pair,
                            side,
                            body,
                            rest,
                            Move::Expand(which, rule),
                        ));
                    }
                }
            }
            (Entry::Symbol(Symbol::T(_)), _) => {}
        }
    }

    fn prepend(
        &mut self,
        pair: &Pair,
        side: usize,
        body: &[Symbol],
        rest: List,
        by: Move,
    ) -> Option<Edge> {
        // Most rules fail on their first token, and are not worth a list.
        if let Some(&Symbol::T(token)) = body.first()
            && (pair.owed.is_some_and(|owed| owed != token)
                || self.next_tokens(&pair.sides[1 - side], token.index() / 64)
                    >> (token.index() % 64)
                    & 1
                    == 0)
        {
            self.stacks.work += 1;
            return None;
        }
        self.work += 1 + body.len() / 4;
        let pending = self.lists.prepend(body, rest);
        self.replace(pair, side, pending, by)
    }

    fn replace(&mut self, pair: &Pair, side: usize, pending: List, by: Move) -> Option<Edge> {
        let mut next = *pair;
        next.sides[side].pending = pending;
        self.edge(next, by, 0)
    }

    /// One word of the set of tokens that a side may derive next.
    fn next_tokens(&self, side: &Side, word: usize) -> u64 {
        let follows = self.lists.cost(side.pending) == 0;
        let follow = if follows { self.paths.grammar.sets.follow(side.root)[word] } else { 0 };
        self.lists.first(side.pending)[word] | follow
    }

    /// The edge to a pair, unless its sides plainly cannot agree.
    fn edge(&mut self, to: Pair, by: Move, tokens: Cost) -> Option<Edge> {
        let common =
            |word| self.next_tokens(&to.sides[0], word) & self.next_tokens(&to.sides[1], word);
        let agree = match to.owed {
            Some(owed) => bits::contains(&[common(owed.index() / 64)], owed.index() % 64),
            None => (0..self.lists.first(List::default()).len()).any(|word| common(word) != 0),
        };
        if !agree {
            return None;
        }
        let mut rest = 0;
        for side in to.sides {
            let (around, _) = self.stacks.around(side.start, side.root)?;
            rest =
                rest.max(around + self.lists.cost(side.pending) + self.lists.cost(side.overhang));
        }
        let (cost, estimate) = match self.style {
            Style::Exact => (ranked(tokens, 1), ranked(rest, 0)),
            Style::Hasty => {
                let open = to.sides.iter().flat_map(|side| [side.pending, side.overhang]);
                (
                    2 * tokens + 1,
                    2 * rest + 3 * open.map(|list| self.lists.cost(list)).sum::<Cost>(),
                )
            }
        };
        Some(Edge { to, by, cost, estimate })
    }
}
