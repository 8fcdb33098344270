//! The `plain` strategy as flat code, for grammars in which every token has one text.
//!
//! A random choice is a branch that no processor can predict, and compiled generators spend most
//! of their time recovering from those. Here every step is the same straight code: copy some
//! bytes, push a return address or not, and pick the next step by arithmetic.

use rustc_hash::FxHashMap;

use super::plan::Plan;
use crate::base::choices::Rng;
use crate::base::id::IdVec;
use crate::grammar::lexicon::Effect;
use crate::grammar::pattern::Pattern;
use crate::grammar::{Nonterminal, Symbol, Terminal};

/// The most entries that widening gives a nonterminal, in a grammar of at most so many rules.
const MOST_ENTRIES: usize = 256;
const MOST_RULES_WIDENED: usize = 500;
const WIDTH: usize = 16;
/// Step 0 ends the sentence. As a return address it means that there is nothing to push.
const END: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Step {
    bytes: [u8; WIDTH],
    length: u16,
    /// The tokens that this takes beyond its nonterminal's shortest yield, if it starts a rule.
    cost: u16,
    resume: u32,
    /// The next step is one of `count` from `first` on, or with a count of 0 the last one pushed.
    first: u32,
    count: u32,
}

pub struct Flat {
    steps: Vec<Step>,
    start: Step,
    spare: usize,
    most_steps: usize,
    /// The space after the last token, which is dropped.
    trailing: usize,
    text: Vec<u8>,
    stack: Vec<u32>,
}

impl Flat {
    /// `None` unless tokens can just be written one after another, with a space where that is skipped.
    pub fn new(plan: &Plan, most: usize) -> Option<Self> {
        let (cfg, lexicon) = (&plan.cfg, plan.cfg.lexicon());
        let gap = if lexicon.character_level { "" } else { " " };
        let mut texts = IdVec::<Terminal, Option<String>>::filled(None, cfg.terminal_count());
        for rule in lexicon.rules.iter().filter(|rule| rule.effect != Effect::Skip) {
            match (&rule.pattern, rule.effect) {
                (Pattern::Literal(text), Effect::Token(token))
                    if texts[token].is_none()
                        && (gap.is_empty() || !text.contains(char::is_whitespace)) =>
                {
                    texts[token] = Some(format!("{text}{gap}"));
                }
                _ => return None,
            }
        }
        if !lexicon.character_level && lexicon.is_declared() {
            return None;
        }
        let widest = if cfg.rule_count() <= MOST_RULES_WIDENED { MOST_ENTRIES } else { 0 };
        let tables: IdVec<Nonterminal, Vec<Entry>> =
            cfg.nonterminals().map(|head| entries(plan, head, widest)).collect();
        // Each nonterminal's entries stand side by side, the shortest first.
        let firsts: IdVec<Nonterminal, u32> = tables
            .values()
            .scan(1, |next, table| Some(std::mem::replace(next, *next + table.len() as u32)))
            .collect();
        let call = |head: Nonterminal| Step {
            first: firsts[head],
            count: tables[head].len() as u32,
            ..Step::default()
        };
        let mut steps = vec![Step::default(); 1 + tables.values().map(Vec::len).sum::<usize>()];
        let mut compiled = FxHashMap::<&[Symbol], usize>::default();
        for (start, (cost, body)) in (1..).zip(tables.values().flatten()) {
            let mut at = *compiled.entry(body).or_insert(start);
            steps[start] = Step { cost: (*cost).try_into().ok()?, ..steps[at] };
            for (position, &symbol) in
                body.iter().enumerate().take(if at == start { usize::MAX } else { 0 })
            {
                match symbol {
                    Symbol::T(token) => texts[token]
                        .as_ref()?
                        .bytes()
                        .for_each(|byte| append(&mut steps, &mut at, byte)),
                    Symbol::N(used) => {
                        steps[at].first = call(used).first;
                        steps[at].count = call(used).count;
                        if position + 1 < body.len() {
                            (steps[at].resume, at) = (steps.len() as u32, steps.len());
                            steps.push(Step::default());
                        }
                    }
                }
            }
        }
        let spare = most - plan.shortest_length();
        let most_steps = (plan.smallest.of(cfg.start()).nodes() + 64)
            .saturating_add(spare.saturating_mul(32))
            .saturating_mul(2);
        Some(Self {
            steps,
            start: call(cfg.start()),
            spare,
            most_steps,
            trailing: gap.len(),
            text: vec![0; 4096],
            stack: vec![END; 256],
        })
    }

    /// The text of the next sentence.
    pub fn next(&mut self, rng: &mut Rng) -> &[u8] {
        let steps = &self.steps[..];
        let mut spare = self.spare;
        let mut fuel = self.most_steps;
        let mut step = &self.start;
        let mut length = 0;
        let mut top = 0;
        let mut rng_state = rng.clone();
        loop {
            if length + WIDTH > self.text.len() || top + 1 >= self.stack.len() {
                self.text.resize(self.text.len().max(2 * length + WIDTH), 0);
                self.stack.resize(self.stack.len().max(2 * top + 2), END);
            }
            self.text[length..length + WIDTH].copy_from_slice(&step.bytes);
            length += usize::from(step.length);
            let returns = step.count == 0;
            let resumed = self.stack[top];
            let chosen =
                step.first + (((rng_state.word() >> 32) * u64::from(step.count)) >> 32) as u32;
            self.stack[top + 1] = step.resume;
            let mut next = std::hint::select_unpredictable(returns, resumed, chosen) as usize;
            if next == END as usize {
                *rng = rng_state;
                return &self.text[..length.saturating_sub(self.trailing)];
            }
            top = top + usize::from(step.resume != END) - usize::from(returns);
            fuel = fuel.saturating_sub(1);
            if (usize::from(steps[next].cost) > spare || fuel == 0) && !returns {
                let fitting = steps[step.first as usize..][..step.count as usize]
                    .partition_point(|rule| usize::from(rule.cost) <= spare);
                next = step.first as usize
                    + if fuel == 0 {
                        0
                    } else {
                        (((rng_state.word() >> 32) * fitting as u64) >> 32) as usize
                    };
            }
            step = &steps[next];
            spare -= usize::from(step.cost);
        }
    }
}

/// Adds a byte to step `at`, or if that is full to a new one after it.
fn append(steps: &mut Vec<Step>, at: &mut usize, byte: u8) {
    if usize::from(steps[*at].length) == WIDTH {
        (steps[*at].first, steps[*at].count, *at) = (steps.len() as u32, 1, steps.len());
        steps.push(Step::default());
    }
    let step = &mut steps[*at];
    step.bytes[usize::from(step.length)] = byte;
    step.length += 1;
}

/// A way to start a nonterminal: the tokens that it takes beyond the shortest yield, and its symbols.
type Entry = (usize, Vec<Symbol>);

/// A nonterminal's rules, widened so that one step makes several choices. Each first nonterminal
/// gives way to its own rules, and entries are repeated so that all keep the same chance.
fn entries(plan: &Plan, head: Nonterminal, most: usize) -> Vec<Entry> {
    let mut entries: Vec<Entry> = plan.choices[head]
        .iter()
        .map(|choice| (choice.least, plan.cfg[choice.rule].body.clone()))
        .collect();
    let first = |body: &[Symbol]| {
        body.iter()
            .enumerate()
            .find_map(|(at, symbol)| Some((at, &plan.choices[symbol.nonterminal()?])))
    };
    for _ in 0..4 {
        let mut counts: Vec<usize> = entries
            .iter()
            .filter_map(|(_, body)| first(body))
            .map(|(_, choices)| choices.len())
            .collect();
        counts.sort_unstable();
        let widen = |copies: usize, count: usize| {
            (1..=most / entries.len())
                .find(|more| more.is_multiple_of(copies) && more.is_multiple_of(count))
                .unwrap_or(copies)
        };
        let copies = counts.into_iter().fold(1, widen);
        let variant = |(cost, body): &Entry, copy: usize| match first(body)
            .filter(|(_, choices)| most > 0 && copies.is_multiple_of(choices.len()))
        {
            Some((at, choices)) => {
                let choice = choices[copy % choices.len()];
                (
                    cost + choice.least,
                    [&body[..at], &plan.cfg[choice.rule].body, &body[at + 1..]].concat(),
                )
            }
            None => (*cost, body.clone()),
        };
        entries =
            entries.iter().flat_map(|entry| (0..copies).map(|copy| variant(entry, copy))).collect();
    }
    entries.sort_by_key(|&(cost, _)| cost);
    entries
}
