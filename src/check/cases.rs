//! The inputs of a check. Each is a function of the seed and its number, so they run in any order.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::parser_set::ParserSet;
use crate::base::choices::{Choices, Rng};
use crate::base::id::Id;
use crate::generate::{Cover, Generator, Plan, Sentence};
use crate::grammar::{Derivation, Nonterminal, Place, RuleId, Symbol, Terminal};
use crate::parser::lr::{Automaton, State};

/// Where an input comes from, in the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Corpus,
    /// Every string up to some length.
    Short,
    Cover,
    /// Aimed at the rules of each state, and at each cell.
    Aimed,
    Random,
    NearMiss,
}

impl Stage {
    pub const ALL: [Self; 6] =
        [Self::Corpus, Self::Short, Self::Cover, Self::Aimed, Self::Random, Self::NearMiss];
}

/// The tree nodes that the default budget allows, over all its cases.
const DEFAULT_NODES: usize = 8_000_000;

const BASE_CASES: usize = 10_000;
/// The default budget has a case for every cell of a table with up to this many.
const MOST_CELLS: usize = 50_000;

/// And about this many more, which come to a cell with other symbols on the stack.
const FURTHER_CELLS: usize = 8000;

/// A way through an automaton: the index of the way one symbol shorter, and that symbol.
type Way = Option<(usize, Symbol)>;

/// A shortest way into each state, and then ways that differ in their last few states. A wrong
/// reduction pops those, so what it does depends on them.
fn ways(automaton: &Automaton, columns: usize) -> Vec<Way> {
    let mut ways: Vec<Way> = automaton
        .states()
        .map(|state| automaton.parent(state).map(|(from, on)| (from.index(), on)))
        .collect();
    let mut ends: Vec<[State; 4]> = Vec::new();
    let extend = |[_, a, b, c]: [State; 4], to: State| [a, b, c, to];
    for (state, way) in automaton.states().zip(&ways) {
        ends.push(way.map_or([state; 4], |(from, _)| extend(ends[from], state)));
    }
    let (mut seen, mut at) = (ends.iter().copied().collect::<FxHashSet<_>>(), 0);
    let most = ways.len() + FURTHER_CELLS / columns;
    while at < ways.len() && ways.len() < most {
        for (on, to) in automaton.transitions(ends[at][3]) {
            if ways.len() < most && seen.insert(extend(ends[at], to)) {
                ways.push(Some((at, on)));
                ends.push(extend(ends[at], to));
            }
        }
        at += 1;
    }
    ways
}

fn cell_count(parser_set: &ParserSet, plan: &Plan) -> usize {
    let columns = plan.alphabet.len() + 1;
    parser_set.finest_table().map_or(0, |table| ways(table.automaton(), columns).len() * columns)
}

/// More cases for more rules and cells, and fewer where each sentence is huge.
pub fn default_cases(parser_set: &ParserSet, plan: &Plan) -> usize {
    let nodes = |&rule: &RuleId| {
        (plan.contexts.size(plan.cfg[rule].head) + plan.smallest.of_rule(rule)).nodes()
    };
    let mean = plan.rules.iter().map(nodes).sum::<usize>() / plan.rules.len();
    let cells =
        Some(cell_count(parser_set, plan)).filter(|&cells| cells <= MOST_CELLS).unwrap_or(0);
    (BASE_CASES + 20 * plan.rules.len() + cells)
        .min(100_000)
        .min(DEFAULT_NODES / mean.max(1))
        .max(40)
}

/// A nonterminal that some state can start, and how that comes about.
struct Opening {
    head: Nonterminal,
    parent: Option<(usize, Place)>,
    /// The rules of all the openings before this one.
    rules_before: usize,
}

pub struct Cases {
    plan: Arc<Plan>,
    seed: u64,
    /// The most tokens in a random sentence.
    most: usize,
    /// The longest length at which every string runs, if even the empty one does.
    pub short_length: Option<usize>,
    short: usize,
    cover: Vec<Sentence>,
    ways: Vec<Way>,
    openings: Vec<Opening>,
    /// How many aimed cases there could be, for rules and for cells, and how many run.
    aimed_rules: (usize, usize),
    aimed_cells: (usize, usize),
}

impl Cases {
    /// The fixed stages leave some of `budget` for random cases, which go on for ever.
    pub fn new(parser_set: &ParserSet, plan: Arc<Plan>, seed: u64, budget: usize) -> Self {
        let (letters, cells) = (plan.alphabet.len(), cell_count(parser_set, &plan));
        let every_cell = cells + BASE_CASES <= budget;
        let budget = if every_cell { budget - cells } else { budget };
        let by_length = std::iter::successors(Some((1usize, 1usize)), |&(total, last)| {
            let next = last.checked_mul(letters).filter(|&next| next > 0)?;
            Some((total.checked_add(next)?, next))
        });
        let (short_length, short) = by_length
            .take(33)
            .take_while(|&(total, _)| total <= budget / 5)
            .enumerate()
            .last()
            .unzip();
        let mut nodes = 0;
        let affordable = |sentence: &Sentence| {
            nodes += sentence.derivation.len();
            nodes <= DEFAULT_NODES
        };
        let cover: Vec<_> = Cover::new(plan.clone(), usize::MAX)
            .take(budget.div_ceil(4))
            .take_while(affordable)
            .collect();
        let table = parser_set.finest_table();
        let openings = table.map_or(Vec::new(), |table| openings(&plan, table.automaton()));
        let rules =
            openings.last().map_or(0, |last| last.rules_before + plan.choices[last.head].len());
        let aimed_rules = (rules, (4 * rules).min(budget / 8));
        Self {
            // An ambiguous grammar can take Earley cubic time.
            most: plan.shortest_length() + if parser_set.unambiguous { 300 } else { 40 },
            short: short.map_or(0, |(total, _)| total),
            aimed_cells: (
                cells,
                if every_cell { cells } else { cells.min(budget / 3 - aimed_rules.1) },
            ),
            plan,
            seed,
            short_length,
            cover,
            ways: table.map_or(Vec::new(), |table| ways(table.automaton(), letters + 1)),
            openings,
            aimed_rules,
        }
    }

    pub fn cover(&self) -> &[Sentence] {
        &self.cover
    }

    /// Replaces `out` by the case with this number. It has no derivation unless it is known valid.
    pub fn make(
        &self,
        number: usize,
        generator: &mut Generator,
        scratch: &mut Sentence,
        out: &mut Sentence,
    ) -> Stage {
        let (mut rest, rng) = (number, &mut Rng::for_case(self.seed, number as u64));
        let mut within = |count: usize| {
            let index = (rest < count).then_some(rest);
            rest = rest.wrapping_sub(count);
            index
        };
        out.clear();
        if let Some(index) = within(self.short) {
            self.short_string(index, &mut out.tokens);
            return Stage::Short;
        }
        if let Some(index) = within(self.cover.len()) {
            out.clone_from(&self.cover[index]);
            return Stage::Cover;
        }
        let spread = |index: usize, (all, run): (usize, usize), rng: &mut Rng| {
            if run >= all { index % all } else { rng.below(all) }
        };
        if let Some(index) = within(self.aimed_rules.1) {
            self.through_opening(
                spread(index, self.aimed_rules, rng),
                index / self.aimed_rules.0,
                generator,
                rng,
                out,
            );
            return Stage::Aimed;
        }
        if let Some(index) = within(self.aimed_cells.1) {
            self.up_to_cell(spread(index, self.aimed_cells, rng), &mut out.tokens);
            return Stage::Aimed;
        }
        // Shards take every nth case, so the kind must not follow from the number.
        if rng.one_in(2) {
            generator.mixed(self.most, rng, out);
            return Stage::Random;
        }
        generator.mixed(self.most.min(self.plan.shortest_length() + 40), rng, scratch);
        generator.near_miss(scratch, rng, &mut out.tokens);
        Stage::NearMiss
    }

    /// The strings in order of length are the numbers in bijective base n.
    fn short_string(&self, mut index: usize, out: &mut Vec<Terminal>) {
        let alphabet = &self.plan.alphabet;
        while index > 0 {
            out.push(alphabet[(index - 1) % alphabet.len()]);
            index = (index - 1) / alphabet.len();
        }
    }

    fn through_opening(
        &self,
        index: usize,
        round: usize,
        generator: &mut Generator,
        rng: &mut Rng,
        out: &mut Sentence,
    ) {
        let opening = &self.openings
            [self.openings.partition_point(|opening| opening.rules_before <= index) - 1];
        let up = std::iter::successors(opening.parent, |&(parent, _)| self.openings[parent].parent);
        let mut route: Vec<Place> = up.map(|(_, place)| place).collect();
        route.reverse();
        let rule = self.plan.choices[opening.head][index - opening.rules_before].rule;
        generator.along(&route, rule, rng.below(2 + 3 * round), rng, out);
    }

    /// One of the ways into a state, and then one token or the end.
    fn up_to_cell(&self, index: usize, out: &mut Vec<Terminal>) {
        let (plan, columns) = (&*self.plan, self.plan.alphabet.len() + 1);
        let back: Vec<_> =
            std::iter::successors(self.ways[index / columns], |&(before, _)| self.ways[before])
                .collect();
        for &(_, symbol) in back.iter().rev() {
            match symbol {
                Symbol::T(token)
                    if token != Terminal::END && Some(token) != plan.cfg.error_token() =>
                {
                    out.push(token)
                }
                Symbol::N(head)
                    if out.len() + plan.smallest.of(head).nodes() <= plan.limits.sentence =>
                {
                    let mut derivation = Derivation::default();
                    plan.smallest.derive(&plan.cfg, head, &mut derivation);
                    out.extend(derivation.tokens(&plan.cfg));
                }
                _ => break,
            }
        }
        out.extend(plan.alphabet.get(index % columns));
    }
}

/// Every pair of a state and a nonterminal that a sentence can start there, breadth first.
fn openings(plan: &Plan, automaton: &Automaton) -> Vec<Opening> {
    let cfg = &plan.cfg;
    let mut openings = Vec::new();
    let mut rules_before = 0;
    let mut pending = VecDeque::from([(State(0), cfg.start(), None)]);
    let mut seen = FxHashSet::default();
    while let Some((state, head, parent)) = pending.pop_front() {
        for choice in plan.choices[head]
            .iter()
            .filter(|choice| cfg[choice.rule].nonterminals().next().is_some())
        {
            let mut at = Some(state);
            for (position, &symbol) in cfg[choice.rule].body.iter().enumerate() {
                let Some(here) = at else { break };
                if let Some(child) =
                    symbol.nonterminal().filter(|&child| seen.insert((here, child)))
                {
                    pending.push_back((
                        here,
                        child,
                        Some((openings.len(), Place { rule: choice.rule, position })),
                    ));
                }
                at = automaton.goto(here, symbol);
            }
        }
        openings.push(Opening { head, parent, rules_before });
        rules_before += plan.choices[head].len();
    }
    openings
}
