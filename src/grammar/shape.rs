//! Which nonterminals are nullable, productive, reachable, cyclic or left-recursive.

use super::cfg::Cfg;
use super::symbols::{Nonterminal, Rule, RuleId, Symbol, Terminal};
use crate::base::graph::Graph;
use crate::base::id::{Id, IdVec};

type Flags = IdVec<Nonterminal, bool>;

impl Cfg {
    /// For each nonterminal, the rules that use it, once for each use.
    pub fn uses(&self) -> Graph {
        let uses =
            self.rules().flat_map(|(id, rule)| rule.nonterminals().map(move |used| (used.0, id.0)));
        Graph::new(self.nonterminal_count(), &uses.collect::<Vec<_>>())
    }

    /// The nonterminals that derive some string of the `allowed` terminals.
    pub fn deriving(&self, allowed: impl Fn(Terminal) -> bool) -> Flags {
        let blocks = |symbol: &&Symbol| !symbol.terminal().is_some_and(&allowed);
        let mut missing: IdVec<RuleId, usize> =
            self.rules().map(|(_, rule)| rule.body.iter().filter(blocks).count()).collect();
        let mut ready: Vec<RuleId> = missing.ids().filter(|&rule| missing[rule] == 0).collect();
        let uses = self.uses();
        let mut derives = Flags::filled(false, self.nonterminal_count());
        while let Some(rule) = ready.pop() {
            let head = self[rule].head;
            if !std::mem::replace(&mut derives[head], true) {
                for user in uses.successors(head.index()).iter().map(|&user| RuleId(user)) {
                    missing[user] -= 1;
                    if missing[user] == 0 {
                        ready.push(user);
                    }
                }
            }
        }
        derives
    }

    pub fn nullable(&self) -> Flags {
        self.deriving(|_| false)
    }

    pub fn productive(&self) -> Flags {
        self.deriving(|_| true)
    }

    /// The nonterminals that the start symbol reaches through the `usable` rules.
    pub fn reachable(&self, usable: impl Fn(&Rule) -> bool) -> Flags {
        let mut reached = Flags::filled(false, self.nonterminal_count());
        let mut pending = vec![self.start()];
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut reached[next], true) {
                let rules = self.alternatives(next).iter().map(|&rule| &self[rule]);
                pending.extend(rules.filter(|rule| usable(rule)).flat_map(Rule::nonterminals));
            }
        }
        reached
    }

    /// The nonterminals that stand in the derivation of some string of terminals.
    pub fn useful(&self) -> Flags {
        let productive = self.productive();
        let reached = self.reachable(|rule| rule.nonterminals().all(|used| productive[used]));
        self.nonterminals().map(|symbol| productive[symbol] && reached[symbol]).collect()
    }

    /// The positions in a rule's body of the nonterminals that can make up all of its yield.
    pub fn unit_positions(&self, rule: RuleId, nullable: &Flags) -> Vec<(usize, Nonterminal)> {
        let body = &self[rule].body;
        let vanishes =
            |symbol: &Symbol| symbol.nonterminal().is_some_and(|symbol| nullable[symbol]);
        let solid = body.iter().filter(|symbol| !vanishes(symbol)).count();
        let alone = |(at, symbol): (usize, &Symbol)| {
            symbol
                .nonterminal()
                .filter(|_| solid == usize::from(!vanishes(symbol)))
                .map(|child| (at, child))
        };
        body.iter().enumerate().filter_map(alone).collect()
    }

    /// An edge from A to B where A ⇒ α B β and α β is nullable.
    pub fn unit_graph(&self, nullable: &Flags) -> Graph {
        let edges = self.rules().flat_map(|(id, rule)| {
            self.unit_positions(id, nullable).into_iter().map(|(_, child)| (rule.head.0, child.0))
        });
        Graph::new(self.nonterminal_count(), &edges.collect::<Vec<_>>())
    }

    /// An edge from A to B where A ⇒ α B β and α is nullable.
    pub fn left_corner_graph(&self, nullable: &Flags) -> Graph {
        let mut edges = Vec::new();
        for (_, rule) in self.rules() {
            for corner in rule.body.iter().map_while(|symbol| symbol.nonterminal()) {
                edges.push((rule.head.0, corner.0));
                if !nullable[corner] {
                    break;
                }
            }
        }
        Graph::new(self.nonterminal_count(), &edges)
    }

    /// The groups of nonterminals that derive themselves.
    pub fn cycles(&self) -> Vec<Vec<Nonterminal>> {
        groups(&self.unit_graph(&self.nullable()))
    }

    /// The groups of left-recursive nonterminals, hidden left recursion included.
    pub fn left_recursive(&self) -> Vec<Vec<Nonterminal>> {
        groups(&self.left_corner_graph(&self.nullable()))
    }
}

fn groups(graph: &Graph) -> Vec<Vec<Nonterminal>> {
    graph.cycles().into_iter().map(|group| group.into_iter().map(Nonterminal).collect()).collect()
}
