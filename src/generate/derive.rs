//! Random derivations within a budget of tokens.

use std::sync::Arc;

use super::plan::{Choice, Plan};
use crate::base::choices::Choices;
use crate::grammar::{Cfg, Derivation, Node, Nonterminal, Place, RuleId, Symbol, Terminal};

/// Some tokens with the derivation that made them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sentence {
    pub tokens: Vec<Terminal>,
    pub derivation: Derivation,
}

impl Sentence {
    pub fn of(cfg: &Cfg, derivation: Derivation) -> Self {
        Self { tokens: derivation.tokens(cfg), derivation }
    }

    pub fn clear(&mut self) {
        self.tokens.clear();
        self.derivation.clear();
    }
}

/// A symbol that has yet to be derived.
#[derive(Clone, Copy)]
struct Pending {
    symbol: Symbol,
    /// Its share of the spare tokens.
    share: usize,
    /// Whether it lies on the route.
    guided: bool,
}

/// The way down from the root to a rule that a derivation has to use.
#[derive(Clone, Copy)]
struct Route<'a> {
    places: &'a [Place],
    last: RuleId,
}

/// How a derivation spends its spare tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spending {
    /// Any rule that fits, with equal chance.
    Freely,
    /// Shared out among the children, with rules that can use them preferred.
    Fully,
}

/// Draws sentences. Each method replaces `out`, and needs a `most` of at least the shortest length.
#[derive(Clone)]
pub struct Generator {
    pub plan: Arc<Plan>,
    pending: Vec<Pending>,
}

impl Generator {
    pub fn new(plan: Arc<Plan>) -> Self {
        Self { plan, pending: Vec::new() }
    }

    fn spare(&self, most: usize) -> usize {
        most.saturating_sub(self.plan.shortest_length())
    }

    /// Picks among the alternatives that fit with equal chance.
    #[cfg(feature = "cli")]
    pub fn plain(&mut self, most: usize, choices: &mut impl Choices, out: &mut Sentence) {
        self.expand(self.plan.cfg.start(), None, self.spare(most), Spending::Freely, choices, out);
    }

    /// A yield of a nonterminal with about `spare` tokens more than its shortest, and no more.
    pub fn sized(
        &mut self,
        root: Nonterminal,
        spare: usize,
        choices: &mut impl Choices,
        out: &mut Sentence,
    ) {
        self.expand(root, None, spare, Spending::Fully, choices, out);
    }

    /// A sentence that uses a rule of the plan, with up to `spare` tokens more than the shortest such.
    pub fn through(
        &mut self,
        rule: RuleId,
        spare: usize,
        choices: &mut impl Choices,
        out: &mut Sentence,
    ) {
        let places = self.plan.contexts.path(&self.plan.cfg, self.plan.cfg[rule].head);
        self.along(&places, rule, spare, choices, out);
    }

    /// The same, with the places that lead from the start symbol to the rule given.
    pub fn along(
        &mut self,
        places: &[Place],
        last: RuleId,
        spare: usize,
        choices: &mut impl Choices,
        out: &mut Sentence,
    ) {
        self.expand(
            self.plan.cfg.start(),
            Some(Route { places, last }),
            spare,
            Spending::Fully,
            choices,
            out,
        );
    }

    /// Mostly small sentences of every shape, and now and then a long or deeply nested one.
    pub fn mixed(&mut self, most: usize, choices: &mut impl Choices, out: &mut Sentence) {
        let (start, room) = (self.plan.cfg.start(), self.spare(most));
        let shape = choices.below(32);
        let spare = match shape {
            0..20 => choices.below(12) + choices.scale(24),
            20..24 => choices.scale(200),
            _ => choices.below(12),
        };
        let rule = self.plan.pick(&self.plan.rules, |rule| rule, choices);
        match most.checked_sub(self.plan.least_with(rule)) {
            _ if shape < 4 => {
                self.expand(start, None, room.min(2 * spare), Spending::Freely, choices, out)
            }
            Some(room) if shape % 2 == 1 => self.through(rule, room.min(spare), choices, out),
            _ => self.sized(start, room.min(spare), choices, out),
        }
        if shape >= 29 {
            for _ in 0..=usize::from(choices.one_in(4)) {
                self.pump(most, choices, out);
            }
        }
    }

    /// Repeats what lies between a node and a descendant with the same nonterminal.
    pub fn pump(&mut self, most: usize, choices: &mut impl Choices, sentence: &mut Sentence) {
        let cfg = &self.plan.cfg;
        let nodes = sentence.derivation.nodes(cfg);
        let Some((outer, inner)) = recursion(cfg, &nodes, choices) else { return };
        let growth = nodes[outer].tokens.len() - nodes[inner].tokens.len();
        let rules = &sentence.derivation;
        let (before, after) = (&rules[outer..inner], &rules[nodes[inner].end..nodes[outer].end]);
        let affordable = self.plan.limits.sentence / (before.len() + after.len());
        let room = (most.saturating_sub(sentence.tokens.len()) / growth).min(affordable);
        let times = choices.scale(room).max(choices.scale(room));
        let parts = [
            &rules[..inner],
            &before.repeat(times),
            &rules[inner..nodes[inner].end],
            &after.repeat(times),
            &rules[nodes[inner].end..],
        ];
        *sentence = Sentence::of(cfg, Derivation(parts.concat()));
    }

    fn expand(
        &mut self,
        root: Nonterminal,
        mut route: Option<Route<'_>>,
        spare: usize,
        spending: Spending,
        choices: &mut impl Choices,
        out: &mut Sentence,
    ) {
        let (plan, pending) = (&*self.plan, &mut self.pending);
        out.clear();
        pending.push(Pending { symbol: Symbol::N(root), share: spare, guided: route.is_some() });
        // Empty and unit rules cost no tokens, so the number of rules needs a bound of its own.
        let most_rules = (plan.smallest.of(root).nodes() + 64)
            .saturating_add(spare.saturating_mul(32))
            + route.map_or(0, |route| 4 * route.places.len());
        let mut unspent = 0;
        while let Some(Pending { symbol, share, guided }) = pending.pop() {
            let head = match symbol {
                Symbol::T(token) => {
                    out.tokens.push(token);
                    continue;
                }
                Symbol::N(head) => head,
            };
            unspent += share;
            let mut onward = None;
            let rule = match route.as_mut().filter(|_| guided) {
                Some(route) => route
                    .places
                    .split_off_first()
                    .map_or(route.last, |place| onward.insert(*place).rule),
                None if out.derivation.len() > most_rules => plan.smallest.rule(head),
                None => {
                    let choice =
                        choose(plan, plan.fitting(head, unspent), unspent, spending, choices);
                    choice
                        .inspect(|choice| unspent -= choice.least)
                        .map_or(plan.smallest.rule(head), |choice| choice.rule)
                }
            };
            out.derivation.push(rule);
            let first = pending.len();
            let children = plan.cfg[rule].body.iter().enumerate().rev();
            pending.extend(children.map(|(at, &symbol)| Pending {
                symbol,
                share: 0,
                guided: onward.is_some_and(|place| place.position == at),
            }));
            if spending == Spending::Fully && unspent > 0 {
                unspent = share_out(plan, &mut pending[first..], unspent, choices);
            }
        }
    }
}

#[inline]
fn choose(
    plan: &Plan,
    fitting: &[Choice],
    spare: usize,
    spending: Spending,
    choices: &mut impl Choices,
) -> Option<Choice> {
    if fitting.len() < 2 {
        return fitting.first().copied();
    }
    let mut choice = plan.pick(fitting, |choice| choice.rule, choices);
    if spending == Spending::Fully {
        // The more there is to spend, the harder it looks for a rule that can take it.
        for _ in 0..spare.min(24) / 2 {
            if choice.most >= spare {
                break;
            }
            choice = plan.pick(fitting, |choice| choice.rule, choices);
        }
    }
    Some(choice)
}

/// Divides spare tokens among the children that can grow, and gives what is left.
fn share_out(
    plan: &Plan,
    children: &mut [Pending],
    mut spare: usize,
    choices: &mut impl Choices,
) -> usize {
    let room = |child: &Pending| {
        child.symbol.nonterminal().map_or(0, |symbol| plan.most(symbol) - plan.least(symbol))
    };
    let mut takers = children.iter().filter(|child| room(child) > 0).count();
    for child in children.iter_mut().filter(|child| room(child) > 0) {
        let wish = if takers == 1 {
            spare
        } else {
            choices.below((2 * spare).div_ceil(takers).min(spare) + 1)
        };
        child.share = wish.min(room(child));
        spare -= child.share;
        takers -= 1;
    }
    spare
}

/// A node and a shorter descendant with the same nonterminal, if a few tries find such a pair.
pub fn recursion(cfg: &Cfg, nodes: &[Node], choices: &mut impl Choices) -> Option<(usize, usize)> {
    (0..16).find_map(|_| {
        let outer = choices.below(nodes.len());
        let alike = |&at: &usize| {
            cfg[nodes[at].rule].head == cfg[nodes[outer].rule].head
                && nodes[at].tokens.len() < nodes[outer].tokens.len()
        };
        let inner: Vec<_> = (outer + 1..nodes[outer].end).filter(alike).take(4).collect();
        (!inner.is_empty()).then(|| (outer, *choices.pick(&inner)))
    })
}
