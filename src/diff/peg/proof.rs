//! Proves that two parsing expression grammars match alike: unfolded, they are the same expression.
//!
//! Names do not matter, nor where a rule or a group starts and ends, nor how a set of characters is
//! written. Two alternatives may change places only if no text can start with a match of both.

use rustc_hash::FxHashSet;

use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::diff::letters::{Ranges, ranges};
use crate::diff::side::{Both, Budget, Side};
use crate::grammar::pattern::{CharSet, Pattern, char_set};
use crate::grammar::peg::{Operator, Peg};
use crate::grammar::{Cfg, Nonterminal, Sets, Symbol, Terminal, terminals_in};

const MOST_STEPS: usize = 20_000_000;
/// So many of its first characters can tell an alternative from another.
const MOST_PREFIX: usize = 40;

/// What a sequence starts with, once the nonterminals that have one rule are written out.
enum Part {
    Set(CharSet),
    Operator(Nonterminal),
}

#[derive(Clone)]
enum Alternative {
    Set(CharSet),
    /// The first symbol is the last.
    Sequence(Vec<Symbol>),
}

struct Unfolder<'a> {
    cfg: &'a Cfg,
    sets: Sets,
    terminals: IdVec<Terminal, CharSet>,
    /// For each nonterminal that is a choice of single characters.
    classes: IdVec<Nonterminal, Option<CharSet>>,
    /// If so, an alternative that is bound to fail may first make pest panic.
    reads_stack: bool,
}

pub fn match_alike(cfgs: Both<&Cfg>) -> bool {
    cfgs.all(|cfg| cfg.peg().is_some())
        && prove(&Both::each(|side| Unfolder::new(cfgs[side]))).is_some()
}

/// Each pair of operators is assumed to match alike once it has been met, as in a bisimulation.
fn prove(sides: &Both<Unfolder<'_>>) -> Option<()> {
    let (budget, mut assumed) = (&mut Budget(MOST_STEPS), FxHashSet::default());
    let mut goals = vec![Both::each(|side| vec![Symbol::N(sides[side].cfg.start())])];
    while let Some(mut goal) = goals.pop() {
        loop {
            match (sides.old.next(&mut goal.old, budget)?, sides.new.next(&mut goal.new, budget)?) {
                (None, None) => break,
                (Some(Part::Set(old)), Some(Part::Set(new))) if old == new => {}
                (Some(Part::Operator(old)), Some(Part::Operator(new))) => {
                    if assumed.insert((old, new)) {
                        goals.extend(subgoals(sides, Both { old, new }, budget)?);
                    }
                }
                _ => return None,
            }
        }
    }
    Some(())
}

/// The pairs of sequences that have to match alike if two operators are to.
fn subgoals(
    sides: &Both<Unfolder<'_>>,
    heads: Both<Nonterminal>,
    budget: &mut Budget,
) -> Option<Vec<Both<Vec<Symbol>>>> {
    let calls =
        |old, new| Some(vec![Both { old: vec![Symbol::N(old)], new: vec![Symbol::N(new)] }]);
    let alternatives = match (sides.old.cfg.operator(heads.old), sides.new.cfg.operator(heads.new))
    {
        (
            Operator::Lookahead { body: old, is_positive },
            Operator::Lookahead { body: new, is_positive: is_new_positive },
        ) if is_positive == is_new_positive => return calls(old, new),
        (Operator::PushLiteral(old), Operator::PushLiteral(new)) => return calls(old, new),
        (Operator::Recall(old), Operator::Recall(new)) => return (old == new).then(Vec::new),
        (Operator::Choice | Operator::Greedy, Operator::Choice | Operator::Greedy) => {
            Both::try_each(|side| sides[side].alternatives(heads[side], budget))?
        }
        (old, new) if old == new && !matches!(old, Operator::Lookahead { .. }) => {
            let only =
                |side: Side| sides[side].bodies(heads[side]).map(Alternative::Sequence).collect();
            Both::each(only)
        }
        _ => return None,
    };
    if alternatives.old.len() != alternatives.new.len() {
        return None;
    }
    let mut goals = Vec::new();
    for pair in alternatives.old.into_iter().zip(alternatives.new) {
        match pair {
            (Alternative::Set(old), Alternative::Set(new)) if old == new => {}
            (Alternative::Sequence(old), Alternative::Sequence(new)) => {
                goals.push(Both { old, new })
            }
            _ => return None,
        }
    }
    Some(goals)
}

fn are_disjoint(left: &[CharSet], right: &[CharSet]) -> bool {
    left.iter().zip(right).any(|(left, right)| {
        let mut shared = left.clone();
        shared.intersect(right);
        shared.ranges().is_empty()
    })
}

impl<'a> Unfolder<'a> {
    fn new(cfg: &'a Cfg) -> Self {
        let mut terminals = IdVec::filled(CharSet::empty(), cfg.terminal_count());
        for rule in &cfg.lexicon().rules {
            let Some(token) = rule.token() else { continue };
            match &rule.pattern {
                Pattern::Class(set) => terminals[token] = set.clone(),
                Pattern::Literal(text) => terminals[token] = char_set(text.chars().map(|c| (c, c))),
                _ => {}
            }
        }
        let classes = IdVec::filled(None, cfg.nonterminal_count());
        let reads_stack = cfg.peg().is_some_and(Peg::reads_stack);
        let mut this = Self { cfg, sets: Sets::new(cfg), terminals, classes, reads_stack };
        let calls =
            cfg.rules().flat_map(|(_, rule)| rule.nonterminals().map(|it| (rule.head.0, it.0)));
        Graph::new(cfg.nonterminal_count(), &Vec::from_iter(calls)).components(|members| {
            let head = Nonterminal::new(members[0] as usize);
            this.classes[head] = this.class_of_rules(head);
        });
        this
    }

    fn class_of_rules(&self, head: Nonterminal) -> Option<CharSet> {
        let mut all = (self.cfg.operator(head) == Operator::Choice).then(CharSet::empty)?;
        for body in self.bodies(head) {
            match body[..] {
                [Symbol::T(token)] => all.union(&self.terminals[token]),
                [Symbol::N(called)] => all.union(self.classes[called].as_ref()?),
                _ => return None,
            }
        }
        Some(all)
    }

    /// Each with its first symbol last.
    fn bodies(&self, head: Nonterminal) -> impl DoubleEndedIterator<Item = Vec<Symbol>> {
        let rules = self.cfg.alternatives(head).iter();
        rules.map(|&rule| self.cfg[rule].body.iter().rev().copied().collect())
    }

    /// Takes the first part off a sequence. The outer `None` is the end of the budget.
    fn next(&self, rest: &mut Vec<Symbol>, budget: &mut Budget) -> Option<Option<Part>> {
        loop {
            budget.spend(1)?;
            let head = match rest.pop() {
                None => return Some(None),
                Some(Symbol::T(token)) => {
                    return Some(Some(Part::Set(self.terminals[token].clone())));
                }
                Some(Symbol::N(head)) => head,
            };
            match (&self.classes[head], self.cfg.alternatives(head)) {
                (Some(class), _) => return Some(Some(Part::Set(class.clone()))),
                (None, &[only]) if self.cfg.operator(head) == Operator::Choice => {
                    budget.spend(self.cfg[only].body.len())?;
                    rest.extend(self.cfg[only].body.iter().rev());
                }
                _ => return Some(Some(Part::Operator(head))),
            }
        }
    }

    /// The alternatives of a choice, with those of the choices among them, in a standard order.
    fn alternatives(&self, head: Nonterminal, budget: &mut Budget) -> Option<Vec<Alternative>> {
        let mut pending: Vec<_> = self.bodies(head).rev().collect();
        let mut flat: Vec<(Alternative, Vec<CharSet>)> = Vec::new();
        while let Some(body) = pending.pop() {
            let mut rest = body.clone();
            match (self.next(&mut rest, budget)?, self.next(&mut rest, budget)?) {
                (Some(Part::Operator(inner)), None)
                    if self.cfg.operator(inner) == Operator::Choice =>
                {
                    pending.extend(self.bodies(inner).rev());
                }
                (Some(Part::Set(set)), None) => self.add_set(&mut flat, set),
                _ => flat.push((Alternative::Sequence(body.clone()), self.prefix(body, budget)?)),
            }
        }
        budget.spend(flat.len() * flat.len())?;
        Some(in_standard_order(flat))
    }

    /// A set joins the last one before it, if it can pass all that stand between them.
    fn add_set(&self, flat: &mut Vec<(Alternative, Vec<CharSet>)>, set: CharSet) {
        let own = vec![set.clone()];
        for (alternative, prefix) in flat.iter_mut().rev() {
            if let Alternative::Set(earlier) = alternative {
                earlier.union(&set);
                for first in prefix.iter_mut() {
                    first.union(&set);
                }
                return;
            }
            if !are_disjoint(prefix, &own) {
                break;
            }
        }
        flat.push((Alternative::Set(set), own));
    }

    /// Sets in which the first characters of every match of a sequence lie, as far as they are known.
    fn prefix(&self, mut rest: Vec<Symbol>, budget: &mut Budget) -> Option<Vec<CharSet>> {
        let mut prefix = Vec::new();
        while prefix.len() < MOST_PREFIX {
            match self.next(&mut rest, budget)? {
                Some(Part::Set(set)) => prefix.push(set),
                Some(Part::Operator(head)) if !self.reads_stack => {
                    let symbols: Vec<_> =
                        [Symbol::N(head)].into_iter().chain(rest.drain(..).rev()).collect();
                    let (mut tokens, mut first) = (self.sets.empty_set(), CharSet::empty());
                    if !self.sets.add_first(&symbols, &mut tokens) {
                        for token in terminals_in(&tokens) {
                            first.union(&self.terminals[token]);
                        }
                        prefix.push(first);
                    }
                }
                _ => break,
            }
        }
        Some(prefix)
    }
}

/// Again and again, takes the least of the alternatives that can pass all those before them.
fn in_standard_order(flat: Vec<(Alternative, Vec<CharSet>)>) -> Vec<Alternative> {
    let blocks = |earlier: usize, later: usize| !are_disjoint(&flat[earlier].1, &flat[later].1);
    let keys: Vec<Vec<Ranges>> =
        flat.iter().map(|(_, prefix)| prefix.iter().map(ranges).collect()).collect();
    let count = |later: usize| (0..later).filter(|&earlier| blocks(earlier, later)).count();
    let mut blockers: Vec<_> = (0..flat.len()).map(|later| Some(count(later))).collect();
    let mut ordered = Vec::new();
    while let Some(least) =
        (0..flat.len()).filter(|&at| blockers[at] == Some(0)).min_by_key(|&at| &keys[at])
    {
        blockers[least] = None;
        for later in (least + 1..flat.len()).filter(|&later| blocks(least, later)) {
            blockers[later] = blockers[later].map(|number| number - 1);
        }
        ordered.push(flat[least].0.clone());
    }
    ordered
}
