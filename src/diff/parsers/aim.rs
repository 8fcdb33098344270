//! Sentences that reach a contested cell of an LR table, and go on by one of its actions.
//!
//! Each is a viable prefix with the lookahead after it, finished along the items of its states.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::choices::{Choices, Rng};
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::generate::{Generator, Plan, Sentence};
use crate::grammar::{Cfg, Nonterminal, RuleId, Size, Symbol, Terminal};
use crate::parser::lr::{Automaton, Item, State, Table};
use crate::parser::{Action, TableParser, Tables};

/// The sentences for all cells together, as long as that leaves one for each action.
const SENTENCES: usize = 4_000;
/// The gotos that one search for a reduction's lookahead may visit.
const MOST_VISITS: usize = 2_000;

pub fn at_contests(tables: &Tables, machine: &TableParser, rng: &mut Rng) -> Vec<Vec<Terminal>> {
    let (TableParser::Lr(_, table), Ok(plan)) =
        (machine, Plan::new(tables.language().clone(), *tables.limits()))
    else {
        return Vec::new();
    };
    let contests = table.contests();
    if contests.is_empty() {
        return Vec::new();
    }
    let mut aimer = Aimer::new(tables.cfg(), table, Generator::new(plan));
    let mut sentences = Vec::new();
    let variants = (SENTENCES / (2 * contests.len())).clamp(1, 40);
    for (cell, contest) in contests.iter().step_by(1 + contests.len() / 20_000) {
        for (&action, variant) in contest
            .actions
            .iter()
            .flat_map(|action| (0..variants).map(move |variant| (action, variant)))
        {
            let (state, rng) = (State(cell.row), (variant > 0).then_some(&mut *rng));
            sentences.extend(aimer.sentence(state, cell.lookahead, action, rng));
        }
    }
    sentences
}

/// The symbols on a parser's stack, and the same with one nonterminal written out down to the cell.
struct Prefix {
    stack: Vec<Symbol>,
    symbols: Vec<Symbol>,
}

struct Aimer<'a> {
    cfg: &'a Cfg,
    table: &'a Table,
    automaton: &'a Automaton,
    generator: Generator,
    /// For each state, the fewest tokens that lead to it, and the last step of that way.
    ways: IdVec<State, (usize, Option<(State, Symbol)>)>,
    predecessors: Graph,
    origins: FxHashMap<(State, usize), Vec<State>>,
}

impl<'a> Aimer<'a> {
    fn new(cfg: &'a Cfg, table: &'a Table, generator: Generator) -> Self {
        let automaton = table.automaton();
        let mut ways = IdVec::filled((usize::MAX, None), automaton.state_count());
        let mut edges = Vec::new();
        let mut pending = BinaryHeap::from([Reverse((0, State(0)))]);
        ways[State(0)].0 = 0;
        while let Some(Reverse((cost, from))) = pending.pop() {
            for (symbol, to) in
                automaton.transitions(from).take(if cost == ways[from].0 { usize::MAX } else { 0 })
            {
                let Some(step) = least(cfg, &generator.plan, symbol) else { continue };
                edges.push((to.0, from.0));
                if cost + step < ways[to].0 {
                    ways[to] = (cost + step, Some((from, symbol)));
                    pending.push(Reverse((cost + step, to)));
                }
            }
        }
        let predecessors = Graph::new(automaton.state_count(), &edges);
        Self { cfg, table, automaton, generator, ways, predecessors, origins: FxHashMap::default() }
    }

    /// With `rng`, the context and the ending are drawn, and are not just the shortest.
    fn sentence(
        &mut self,
        state: State,
        lookahead: Terminal,
        action: Action,
        mut rng: Option<&mut Rng>,
    ) -> Option<Vec<Terminal>> {
        (self.ways[state].0 < usize::MAX).then_some(())?;
        let Prefix { mut stack, mut symbols } = match action {
            Action::Apply(rule) => {
                self.before_reduction(state, rule, lookahead, rng.as_deref_mut())?
            }
            _ => {
                let way = self.way_to(state, rng.as_deref_mut());
                Prefix { stack: way.clone(), symbols: way }
            }
        };
        if lookahead != Terminal::END {
            stack.push(Symbol::T(lookahead));
            symbols.push(Symbol::T(lookahead));
            symbols.extend(self.ending(&stack, rng.as_deref_mut())?);
        }
        let mut tokens = Vec::new();
        let mut part = Sentence::default();
        let mut plain = Rng::new(0);
        for symbol in symbols {
            least(self.cfg, &self.generator.plan, symbol)?;
            let Symbol::N(head) = symbol else {
                tokens.extend(symbol.terminal().filter(|&token| token != Terminal::END));
                continue;
            };
            let spare =
                rng.as_deref_mut().map_or(0, |rng| if rng.one_in(3) { rng.scale(4) } else { 0 });
            self.generator.sized(head, spare, rng.as_deref_mut().unwrap_or(&mut plain), &mut part);
            tokens.extend(&part.tokens);
        }
        Some(tokens)
    }

    /// A viable prefix that leads to a state: the shortest, but for a few random last steps.
    fn way_to(&self, mut state: State, rng: Option<&mut Rng>) -> Vec<Symbol> {
        let mut way = Vec::new();
        if let Some(rng) = rng {
            for _ in 0..rng.below(6) {
                let from = self.predecessors.successors(state.index());
                let Some(symbol) = self.automaton.entry_symbol(state).filter(|_| !from.is_empty())
                else {
                    break;
                };
                way.push(symbol);
                state = State(*rng.pick(from));
            }
        }
        way.extend(
            std::iter::successors(self.ways[state].1, |&(from, _)| self.ways[from].1)
                .map(|step| step.1),
        );
        way.reverse();
        way
    }

    /// The states that lie so many symbols before a state, the nearest to the start first.
    fn origins(&mut self, state: State, steps: usize) -> &[State] {
        self.origins.entry((state, steps)).or_insert_with(|| {
            (0..steps).fold(vec![state], |states, _| {
                let before =
                    states.iter().flat_map(|state| self.predecessors.successors(state.index()));
                let mut before: Vec<_> = before.map(|&from| State(from)).collect();
                before.sort_unstable_by_key(|&from| (self.ways[from].0, from));
                before.dedup();
                before
            })
        })
    }

    /// A prefix in which the lookahead can follow a reduction. The search goes outwards through the
    /// rules that end with the reduced symbol, as LALR lookaheads come inwards.
    fn before_reduction(
        &mut self,
        state: State,
        rule: RuleId,
        lookahead: Terminal,
        mut rng: Option<&mut Rng>,
    ) -> Option<Prefix> {
        let (cfg, items) = (self.cfg, self.automaton.items());
        let mut pending =
            VecDeque::from([(state, rule, cfg[rule].body.len(), cfg[rule].body.clone())]);
        let mut seen = FxHashSet::<(State, Nonterminal)>::default();
        while let Some((state, rule, steps, inner)) =
            pending.pop_front().filter(|_| seen.len() < MOST_VISITS)
        {
            let (head, count) = (cfg[rule].head, self.origins(state, steps).len());
            let first = rng.as_deref_mut().map_or(0, |rng| rng.below(count.max(1)));
            for index in (first..count).chain(0..first) {
                let origin = self.origins(state, steps)[index];
                let next = self
                    .automaton
                    .goto(origin, Symbol::N(head))
                    .filter(|_| seen.insert((origin, head)));
                let Some(next) = next else { continue };
                if let Some(empty) = self.reads(next, lookahead) {
                    let way = self.way_to(origin, None);
                    let stack = [&way[..], &[Symbol::N(head)], &empty].concat();
                    return Some(Prefix { stack, symbols: [way, inner].concat() });
                }
                for &item in self.automaton.kernel(next) {
                    if let Some(outer) = items.rule(item).filter(|_| self.rest(item) == Some(0)) {
                        let before = &cfg[outer].body[..items.dot(item) - 1];
                        pending.push_back((origin, outer, before.len(), [before, &inner].concat()));
                    }
                }
            }
        }
        None
    }

    /// The nullable symbols after which a state shifts a token, or accepts on it.
    fn reads(&self, state: State, lookahead: Terminal) -> Option<Vec<Symbol>> {
        let (mut pending, mut seen) = (VecDeque::from([(state, Vec::new())]), FxHashSet::default());
        while let Some((state, empty)) = pending.pop_front() {
            if self
                .table
                .claims(state, lookahead)
                .iter()
                .any(|action| !matches!(action, Action::Apply(_)))
            {
                return Some(empty);
            }
            for (symbol, to) in self.automaton.transitions(state) {
                if symbol.nonterminal().is_some()
                    && least(self.cfg, &self.generator.plan, symbol) == Some(0)
                    && seen.insert(to)
                {
                    pending.push_back((to, [&empty[..], &[symbol]].concat()));
                }
            }
        }
        None
    }

    /// The fewest tokens that finish an item.
    fn rest(&self, item: Item) -> Option<usize> {
        self.automaton
            .items()
            .rest(item)
            .map(|symbol| least(self.cfg, &self.generator.plan, symbol))
            .sum()
    }

    /// The symbols that finish a viable prefix in the fewest tokens, or with `rng` in a few more.
    fn ending(&self, stack: &[Symbol], mut rng: Option<&mut Rng>) -> Option<Vec<Symbol>> {
        let (items, mut states) = (self.automaton.items(), vec![State(0)]);
        for &symbol in stack {
            states.push(self.automaton.goto(states[states.len() - 1], symbol)?);
        }
        // Each way is the item last finished, and the way before it.
        let (mut ways, mut seen) = (Vec::<(Item, Option<usize>)>::new(), FxHashSet::default());
        let mut pending =
            BinaryHeap::from([Reverse((0, stack.len(), states.last().copied(), None))]);
        while let Some(Reverse((cost, depth, top, way))) = pending.pop() {
            let Some(top) = top else {
                let finished: Vec<_> =
                    std::iter::successors(way, |&way: &usize| ways[way].1).collect();
                return Some(
                    finished.iter().rev().flat_map(|&way| items.rest(ways[way].0)).collect(),
                );
            };
            for &item in self.automaton.kernel(top).iter().take(if seen.insert((depth, top)) {
                usize::MAX
            } else {
                0
            }) {
                let Some(tokens) = self.rest(item) else { continue };
                let below = depth - items.dot(item);
                // Only the item that accepts has no goto.
                let next = items.rule(item).and_then(|rule| {
                    self.automaton.goto(states[below], Symbol::N(self.cfg[rule].head))
                });
                let noise = rng.as_deref_mut().map_or(0, |rng| rng.below(6));
                ways.push((item, way));
                pending.push(Reverse((
                    cost + tokens + noise,
                    below + 1,
                    next,
                    Some(ways.len() - 1),
                )));
            }
        }
        None
    }
}

/// The tokens in a symbol's shortest yield, if it stands in any sentence of a bearable size.
fn least(cfg: &Cfg, plan: &Plan, symbol: Symbol) -> Option<usize> {
    match symbol {
        Symbol::T(token) => {
            (Some(token) != cfg.error_token()).then_some(usize::from(token != Terminal::END))
        }
        Symbol::N(head) => {
            let size = plan.smallest.of(head);
            (size != Size::NONE && size.nodes() <= plan.limits.sentence)
                .then_some(size.tokens as usize)
        }
    }
}
