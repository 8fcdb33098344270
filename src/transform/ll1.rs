//! Looks for an LL(1) grammar with the same language. There may be none, so the search is bounded.
//!
//! After left recursion has gone, each round mends the conflicts that it sees. Alternatives that
//! can start alike have their leading nonterminals written out and are factored. A nullable
//! nonterminal that can start with what follows it takes that follower into its own rules.

use rustc_hash::FxHashMap;

use super::factor::{Tails, factor, left_factor};
use super::rules::{Body, Grown, Rules};
use super::{clean, recursion};
use crate::base::bits;
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::grammar::{Cfg, Nonterminal, Sets, Symbol, Terminal};

/// The rounds of a search, and the rules that all of its rounds together may look at.
#[derive(Clone, Copy)]
struct Effort {
    rounds: usize,
    rules: usize,
}

const QUICK: Effort = Effort { rounds: 8, rules: 4_000 };
#[cfg(feature = "cli")]
const THOROUGH: Effort = Effort { rounds: 24, rules: 200_000 };

/// An LL(1) grammar for the same language with the same terminals, if a quick search finds one.
pub fn to_ll1(cfg: &Cfg, limits: &Limits) -> Option<Cfg> {
    let language = clean::remove_useless(&cfg.language());
    let mut rules = Rules::new(&language, limits.rules);
    rules.allow_only(2 * language.rule_count() + 150);
    let (rules, conflicts) = search(rules, QUICK).ok()?;
    (conflicts == 0 && language.rule_count() > 0).then(|| rules.finish(&language))
}

/// The rules with the fewest conflicts that a longer search finds.
#[cfg(feature = "cli")]
pub fn approach(cfg: &Cfg, limits: &Limits) -> Grown<Rules> {
    let mut rules = Rules::new(cfg, limits.rules);
    let useful = cfg.useful();
    for head in cfg.nonterminals() {
        let usable = |body: &&Body| {
            useful[head]
                && body.iter().filter_map(|symbol| symbol.nonterminal()).all(|used| useful[used])
        };
        rules.set(head, rules.of(head).iter().filter(usable).cloned().collect())?;
    }
    Ok(search(rules, THOROUGH)?.0)
}

/// The best rules found, with the number of their nonterminals that have a conflict.
fn search(mut rules: Rules, effort: Effort) -> Grown<(Rules, usize)> {
    flatten_operators(&mut rules)?;
    recursion::remove(&mut rules)?;
    left_factor(&mut rules)?;
    let mut view = View::new(&rules);
    let mut best = (rules.clone(), view.conflicted.len());
    rules.allow_only(2 * view.cfg.rule_count() + effort.rules / 40);
    let mut mender = Rewriter { tails: Tails::of(&rules), joined: FxHashMap::default(), rules };
    for _ in 0..effort.rounds.min(effort.rules / view.cfg.rule_count().max(1)) {
        if view.conflicted.is_empty() || mender.round(&view).is_err() {
            break;
        }
        view = View::new(&mender.rules);
        if view.conflicted.len() < best.1 {
            best = (mender.rules.clone(), view.conflicted.len());
        }
    }
    Ok(best)
}

/// `E → E + E | - E | n` is ambiguous, and stays so under the usual removal of left recursion.
/// `E → E + E' | E'` with `E' → - E' | n` has the same language.
fn flatten_operators(rules: &mut Rules) -> Grown {
    for head in rules.heads() {
        let own = Some(&Symbol::N(head));
        let leads = |body: &Body| body.first() == own;
        let trails = |body: &Body| body.len() > 1 && body.last() == own;
        if !(rules.of(head).iter().any(leads) && rules.of(head).iter().any(trails)) {
            continue;
        }
        let operand = rules.fresh(head, rules.nullable[head]);
        let mut bodies = rules.of(head).to_vec();
        for body in bodies.iter_mut().filter(|body| trails(body)) {
            body.pop();
            body.push(Symbol::N(operand));
        }
        let (mut chains, operands): (Vec<_>, Vec<_>) = bodies.into_iter().partition(leads);
        chains.push(vec![Symbol::N(operand)]);
        rules.set(head, chains)?;
        rules.set(operand, operands)?;
    }
    Ok(())
}

/// The reachable rules at the start of a round.
struct View {
    cfg: Cfg,
    sets: Sets,
    conflicted: Vec<Nonterminal>,
}

impl View {
    fn new(rules: &Rules) -> Self {
        let cfg = useful_rules(&rules.snapshot());
        let sets = Sets::new(&cfg);
        let has_conflict = |&head: &Nonterminal| {
            let mut claimed = sets.empty_set();
            cfg.alternatives(head).iter().any(|&rule| {
                let own = sets.predict(&cfg, rule);
                let clash = meet(&own, &claimed);
                bits::union(&mut claimed, &own);
                clash
            })
        };
        let conflicted = cfg.nonterminals().filter(has_conflict).collect();
        Self { cfg, sets, conflicted }
    }

    /// FIRST of some symbols, with `$` standing for ε.
    fn first(&self, symbols: &[Symbol]) -> Vec<u64> {
        let mut set = self.sets.empty_set();
        if self.sets.add_first(symbols, &mut set) {
            bits::insert(&mut set, Terminal::END.index());
        }
        set
    }

    /// For each nonterminal, the tokens with which a nullable end of it can go on.
    fn open_ends(&self) -> bits::BitRows {
        let mut open = bits::BitRows::new(self.cfg.nonterminal_count(), self.cfg.terminal_count());
        for &head in self.conflicted.iter().filter(|&&head| self.sets.is_nullable(head)) {
            bits::union(open.row_mut(head.index()), self.sets.first(head));
        }
        let mut ends = Vec::new();
        for (_, rule) in self.cfg.rules() {
            for last in rule.body.iter().rev().map_while(|symbol| symbol.nonterminal()) {
                ends.push((rule.head.0, last.0));
                if !self.sets.is_nullable(last) {
                    break;
                }
            }
        }
        Graph::new(self.cfg.nonterminal_count(), &ends).propagate(&mut open);
        open
    }
}

/// The useful rules, whatever terminals they hold. Symbols keep their ids.
fn useful_rules(cfg: &Cfg) -> Cfg {
    let (useful, mut draft) = (cfg.useful(), cfg.to_draft());
    draft.rules = (cfg.rules().map(|(_, rule)| rule))
        .filter(|rule| useful[rule.head] && rule.nonterminals().all(|used| useful[used]))
        .cloned()
        .collect();
    draft.finish()
}

fn meet(one: &[u64], other: &[u64]) -> bool {
    one.iter().zip(other).any(|(a, b)| a & b != 0)
}

struct Rewriter {
    rules: Rules,
    tails: Tails,
    /// The nonterminal that stands for a nonterminal and its follower.
    joined: FxHashMap<(Nonterminal, Symbol), Nonterminal>,
}

impl Rewriter {
    fn round(&mut self, view: &View) -> Grown {
        let mut heights = IdVec::<Nonterminal, usize>::filled(0, view.cfg.nonterminal_count());
        let mut height = 0;
        view.cfg.left_corner_graph(&self.rules.nullable).components(|members| {
            height += 1;
            for &member in members.iter() {
                heights[Nonterminal(member)] = height;
            }
        });
        let mut unfolded = Vec::new();
        for &head in &view.conflicted {
            if self.unfold_rivals(head, view, &heights)? {
                unfolded.push(head);
            }
        }
        if unfolded.is_empty() {
            return self.absorb_followers(view);
        }
        unfolded.into_iter().try_for_each(|head| factor(&mut self.rules, head, &mut self.tails))
    }

    /// Writes out leading nonterminals, the highest first, until alternatives that can start alike
    /// start with the same symbol. Tells whether there were any such alternatives.
    fn unfold_rivals(
        &mut self,
        head: Nonterminal,
        view: &View,
        heights: &IdVec<Nonterminal, usize>,
    ) -> Grown<bool> {
        loop {
            let bodies = self.rules.of(head).to_vec();
            let mut by_start = FxHashMap::<Option<Symbol>, Vec<u64>>::default();
            for body in &bodies {
                let set =
                    by_start.entry(body.first().copied()).or_insert_with(|| view.sets.empty_set());
                bits::union(set, &view.first(body));
            }
            let (mut once, mut twice) = (view.sets.empty_set(), view.sets.empty_set());
            for (at, word) in by_start.values().flat_map(|set| set.iter().enumerate()) {
                twice[at] |= once[at] & word;
                once[at] |= word;
            }
            let rivals = by_start.iter().filter(|(_, set)| meet(set, &twice));
            let leaders = rivals.filter_map(|(start, _)| start.and_then(Symbol::nonterminal));
            let Some(highest) = leaders.max_by_key(|&leader| (heights[leader], leader)) else {
                return Ok(by_start.len() < bodies.len()
                    || bodies.len() != view.cfg.alternatives(head).len());
            };
            let mut unfolded = Vec::new();
            for body in &bodies {
                match body.split_first() {
                    Some((&first, rest)) if first == Symbol::N(highest) => {
                        self.rules.unfold(&mut unfolded, highest, rest)?;
                    }
                    _ => self.rules.join(&mut unfolded, &[body])?,
                }
            }
            self.rules.set(head, unfolded)?;
        }
    }

    /// Replaces `A x` by one nonterminal wherever `x` can start with what `A` can go on with.
    fn absorb_followers(&mut self, view: &View) -> Grown {
        let open = view.open_ends();
        for head in view.cfg.nonterminals() {
            let mut bodies = self.rules.of(head).to_vec();
            for body in &mut bodies {
                let clash = (1..body.len()).rev().find_map(|at| {
                    let used = body[at - 1]
                        .nonterminal()
                        .filter(|used| used.index() < view.cfg.nonterminal_count())?;
                    meet(open.row(used.index()), &view.first(&body[at..])).then_some((at, used))
                });
                if let Some((at, used)) = clash {
                    let joined = self.join(used, body[at])?;
                    body.splice(at - 1..=at, [Symbol::N(joined)]);
                }
            }
            self.rules.set(head, bodies)?;
        }
        Ok(())
    }

    fn join(&mut self, first: Nonterminal, follower: Symbol) -> Grown<Nonterminal> {
        if let Some(&known) = self.joined.get(&(first, follower)) {
            return Ok(known);
        }
        let joined = self.rules.fresh(first, self.rules.vanishes(&[Symbol::N(first), follower]));
        self.joined.insert((first, follower), joined);
        let mut bodies = Vec::new();
        self.rules.unfold(&mut bodies, first, &[follower])?;
        for body in &mut bodies {
            if let [.., Symbol::N(last), _] = body[..]
                && let Some(&known) = self.joined.get(&(last, follower))
            {
                body.splice(body.len() - 2.., [Symbol::N(known)]);
            }
        }
        self.rules.set(joined, bodies)?;
        Ok(joined)
    }
}
