//! A grammar as equations with regular right sides, brought to a normal form.
//!
//! Each right side is a minimal automaton, so factoring, grouping and the order of alternatives
//! leave no trace. Solving turns recursion at either end into a repeat. Nonterminals without a
//! partner are substituted away, unless they embed themselves. Every step keeps the least solution
//! of the equations, so two systems that end up the same but for names have one language.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::automaton::Automaton;
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::diff::matching::Partners;
use crate::diff::outcome::Proof;
use crate::diff::side::{Both, Budget, Side};
use crate::grammar::{Cfg, Nonterminal, Symbol};

/// How often a nonterminal is written out in one pair of equations to make them match.
const MOST_UNFOLDINGS: usize = 24;

/// How the equations of partners are solved. Those of other nonterminals always are in full.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Solving {
    Fully,
    /// As the usual removal of left recursion does, which leaves `E → E + E` its last `E`.
    LeftRecursion,
}

#[derive(Clone)]
struct System {
    /// The last is that of an added root, which derives the start symbol.
    equations: IdVec<Nonterminal, Automaton>,
    /// The nonterminals in use, each after those below it in a walk from the root.
    order: Vec<Nonterminal>,
    /// Whether a nonterminal is to be substituted wherever it stands.
    gone: IdVec<Nonterminal, bool>,
}

impl System {
    fn new(cfg: &Cfg, budget: &mut Budget) -> Option<Self> {
        let bodies = |head| cfg.alternatives(head).iter().map(|&rule| &cfg[rule].body[..]);
        let mut equations: IdVec<Nonterminal, _> = cfg
            .nonterminals()
            .map(|head| Automaton::of_bodies(bodies(head), budget))
            .collect::<Option<_>>()?;
        let root = equations
            .push(Automaton::of_bodies([&[Symbol::N(cfg.start())][..]].into_iter(), budget)?);
        let edges = equations
            .iter()
            .flat_map(|(head, right)| right.nonterminals().map(move |used| (head.0, used.0)));
        let graph = Graph::new(equations.len(), &edges.collect::<Vec<_>>());
        let (mut order, mut seen) = (Vec::new(), vec![false; equations.len()]);
        let mut path = vec![(root, graph.successors(root.index()).iter())];
        while let Some((head, rest)) = path.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut seen[next as usize], true)) {
                Some(&next) => {
                    path.push((Nonterminal(next), graph.successors(next as usize).iter()))
                }
                None => {
                    order.push(*head);
                    path.pop();
                }
            }
        }
        Some(Self { gone: IdVec::filled(false, equations.len()), equations, order })
    }

    fn root(&self) -> Nonterminal {
        Nonterminal::new(self.equations.len() - 1)
    }

    fn mentions_itself(&self, head: Nonterminal) -> bool {
        self.equations[head].nonterminals().any(|used| used == head)
    }

    /// Substitutes what is gone, and solves.
    fn normalize(&mut self, head: Nonterminal, both_ends: bool, budget: &mut Budget) -> Option<()> {
        while self.equations[head].nonterminals().any(|used| self.gone[used]) {
            let meaning = |_, used| self.gone[used].then(|| &self.equations[used]);
            self.equations[head] = self.equations[head].substitute(meaning, budget)?;
        }
        let (right, own) = (&self.equations[head], Symbol::N(head));
        let mut edges = right.0.iter().flat_map(|state| &state.edges);
        if right.next(0, own).is_some()
            || (both_ends && edges.any(|edge| edge.0 == own && right.0[edge.1].accepts))
        {
            self.equations[head] = right.solve(head, both_ends, budget)?;
        }
        Some(())
    }

    /// Does away with the nonterminals that have no partner, as far as it can, and counts them.
    fn eliminate(
        &mut self,
        partners: &IdVec<Nonterminal, Option<Nonterminal>>,
        budget: &mut Budget,
    ) -> Option<usize> {
        let mut count = 0;
        for head in self.order.clone() {
            if partners[head].is_none() && !self.gone[head] {
                self.normalize(head, true, budget)?;
                self.gone[head] = !self.mentions_itself(head);
                count += usize::from(self.gone[head]);
            }
        }
        Some(count)
    }

    /// Whether a string of `head` can start with `other`.
    fn leads_to(&self, head: Nonterminal, other: Nonterminal) -> bool {
        let (mut pending, mut seen) = (vec![head], FxHashSet::default());
        while let Some(head) = pending.pop() {
            let firsts =
                self.equations[head].0[0].edges.iter().filter_map(|edge| edge.0.nonterminal());
            pending.extend(firsts.filter(|&first| seen.insert(first)));
        }
        seen.contains(&other)
    }
}

/// How two right sides compare.
enum Walk {
    Same,
    /// They might match if this nonterminal were written out at this state.
    Unfold(Side, usize, Nonterminal),
    Differ,
}

#[derive(Clone)]
pub struct Systems {
    systems: Both<System>,
    partners: Partners,
}

impl Systems {
    pub fn new(languages: &Both<Arc<Cfg>>, budget: &mut Budget) -> Option<Self> {
        let systems = Both::try_each(|side| System::new(&languages[side], budget))?;
        Some(Self { systems, partners: Partners::default() })
    }

    pub fn prove(
        mut self,
        partners: Option<&Partners>,
        solving: Solving,
        budget: &mut Budget,
    ) -> Option<Proof> {
        let roots = Both::each(|side| self.systems[side].root());
        self.partners = Both::each(|side| {
            let guess = |head| partners.and_then(|partners| partners[side][head]);
            (0..roots[side].index())
                .map(Nonterminal::new)
                .map(guess)
                .chain([Some(roots[side.other()])])
                .collect()
        });
        let mut first_round = true;
        loop {
            let gone =
                Both::try_each(|side| self.systems[side].eliminate(&self.partners[side], budget))?;
            if !std::mem::take(&mut first_round) && gone.all(|&count| count == 0) {
                return None;
            }
            let failed = self.check_all(roots.old, solving, budget)?;
            if failed.is_empty() {
                let regular = self.systems.old.equations[roots.old].nonterminals().next().is_none();
                return Some(if regular { Proof::Automata } else { Proof::NormalForms });
            }
            // Partners that do not match may still do no harm where they are used.
            for old in failed.into_iter().filter(|&old| old != roots.old) {
                if let Some(new) = self.partners.old[old].take() {
                    self.partners.new[new] = None;
                }
            }
        }
    }

    /// The old nonterminals that do not match their partners, among those that the root needs.
    fn check_all(
        &mut self,
        root: Nonterminal,
        solving: Solving,
        budget: &mut Budget,
    ) -> Option<Vec<Nonterminal>> {
        let mut pending = vec![root];
        let mut seen = FxHashSet::default();
        let mut failed = Vec::new();
        while let Some(old) = pending.pop() {
            if self.check(Both { old, new: self.partners.old[old]? }, solving, budget)? {
                pending.extend(
                    self.systems.old.equations[old]
                        .nonterminals()
                        .filter(|&used| seen.insert(used)),
                );
            } else {
                failed.push(old);
            }
        }
        Some(failed)
    }

    fn check(
        &mut self,
        heads: Both<Nonterminal>,
        solving: Solving,
        budget: &mut Budget,
    ) -> Option<bool> {
        let mut before = None;
        for _ in 0..=MOST_UNFOLDINGS {
            Both::try_each(|side| {
                self.systems[side].normalize(heads[side], solving == Solving::Fully, budget)
            })?;
            let (side, state, used) = match self.walk(heads, budget)? {
                Walk::Same => return Some(true),
                Walk::Unfold(side, state, used) => (side, state, used),
                Walk::Differ => break,
            };
            before.get_or_insert_with(|| {
                Both::each(|side| self.systems[side].equations[heads[side]].clone())
            });
            let equations = &mut self.systems[side].equations;
            let meaning = |at, symbol| (at == state && symbol == used).then(|| &equations[used]);
            equations[heads[side]] = equations[heads[side]].substitute(meaning, budget)?;
        }
        if let Some(before) = before {
            self.systems.old.equations[heads.old] = before.old;
            self.systems.new.equations[heads.new] = before.new;
        }
        Some(false)
    }

    /// Walks two right sides in step. Nonterminals without partners that meet become partners.
    fn walk(&mut self, heads: Both<Nonterminal>, budget: &mut Budget) -> Option<Walk> {
        let (systems, partners) = (&self.systems, &mut self.partners);
        let rights = Both::each(|side| &systems[side].equations[heads[side]]);
        let mut pending = VecDeque::from([Both::<usize>::default()]);
        let mut seen = FxHashSet::default();
        while let Some(at) = pending.pop_front() {
            let states = Both::each(|side| &rights[side].0[at[side]]);
            budget.spend(1 + states.old.edges.len() / 4)?;
            let single = Both::each(|side| {
                let used = states[side].edges.iter().filter_map(|edge| edge.0.nonterminal());
                Vec::from_iter(used.filter(|&used| partners[side][used].is_none()))
            });
            for (&old, &new) in single.old.iter().zip(&single.new) {
                partners.old[old] = Some(new);
                partners.new[new] = Some(old);
            }
            let across = |side: Side, symbol: Symbol| {
                let symbol = symbol
                    .nonterminal()
                    .map_or(Some(symbol), |used| partners[side][used].map(Symbol::N));
                rights[side.other()].next(at[side.other()], symbol?)
            };
            let lone = |side: Side| states[side].edges.iter().map(move |edge| (side, edge.0));
            let lone: Vec<_> = lone(Side::Old)
                .chain(lone(Side::New))
                .filter(|&(side, symbol)| across(side, symbol).is_none())
                .collect();
            if !lone.is_empty() || states.old.accepts != states.new.accepts {
                let highest = highest(systems, partners, &lone);
                return Some(
                    highest.map_or(Walk::Differ, |(side, used)| Walk::Unfold(side, at[side], used)),
                );
            }
            let next =
                states.old.edges.iter().filter_map(|&(symbol, old)| {
                    Some(Both { old, new: across(Side::Old, symbol)? })
                });
            pending.extend(next.filter(|&next| seen.insert(next)));
        }
        Some(Walk::Same)
    }
}

/// Of the nonterminals that only one side has here, one with which none of the others starts.
fn highest(
    systems: &Both<System>,
    partners: &Partners,
    lone: &[(Side, Symbol)],
) -> Option<(Side, Nonterminal)> {
    let lone = lone.iter().filter_map(|&(side, symbol)| Some((side, symbol.nonterminal()?)));
    lone.reduce(|best, (side, used)| {
        let rival = if best.0 == side { Some(best.1) } else { partners[best.0][best.1] };
        if rival.is_some_and(|rival| systems[side].leads_to(used, rival)) {
            (side, used)
        } else {
            best
        }
    })
}
