//! A language in a form that can be worked through length by length: nothing is empty, no body has
//! more than two symbols, and nothing derives itself.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::graph::Graph;
use crate::base::id::{IdVec, id};
use crate::grammar::{
    Cfg, Contexts, Draft, Nonterminal, NonterminalInfo, Size, Smallest, Symbol, Terminal,
    TerminalInfo,
};

id!(
    /// A set of strings. It comes after every node of which it holds a [`Term::Unit`].
    Node
);

#[derive(Clone, Copy, Debug)]
pub enum Term {
    Leaf(Terminal),
    Unit(Node),
    Product(Node, Node),
}

pub struct Sum {
    pub terms: Vec<Term>,
    least: usize,
    /// The fewest tokens that stand around it in a sentence.
    context: usize,
}

impl Sum {
    /// Whether a sentence of at most `most` tokens can hold a string of this `length` from here.
    #[inline]
    pub fn fits(&self, length: usize, most: usize) -> bool {
        self.least <= length && length + self.context <= most
    }
}

pub struct Binary {
    pub nodes: IdVec<Node, Sum>,
    /// `None` if there is no sentence but perhaps the empty one.
    pub start: Option<Node>,
    pub has_empty: bool,
}

impl Binary {
    pub fn new(language: &Cfg) -> Self {
        let cfg = Splitter::split(language);
        let smallest = Smallest::new(&cfg);
        let contexts = Contexts::new(&cfg, &smallest);
        let useful = |head| smallest.of(head) != Size::NONE && contexts.size(head) != Size::NONE;
        let rules = || {
            cfg.rules()
                .filter(|&(id, rule)| useful(rule.head) && smallest.of_rule(id) != Size::NONE)
        };
        let units = rules().filter_map(|(_, rule)| match rule.body[..] {
            [Symbol::N(unit)] => Some((rule.head.0, unit.0)),
            _ => None,
        });
        // Nonterminals that derive each other have the same strings, and become one node.
        let mut nodes = IdVec::<Node, Sum>::default();
        let mut node_of = IdVec::<Nonterminal, Node>::filled(Node(0), cfg.nonterminal_count());
        Graph::new(cfg.nonterminal_count(), &units.collect::<Vec<_>>()).components(|members| {
            let first = Nonterminal(members[0]);
            if useful(first) {
                let least = smallest.of(first).tokens as usize;
                let context = contexts.size(first).tokens as usize;
                let node = nodes.push(Sum { terms: Vec::new(), least, context });
                for &member in members.iter() {
                    node_of[Nonterminal(member)] = node;
                }
            }
        });
        for (_, rule) in rules() {
            let node = node_of[rule.head];
            nodes[node].terms.extend(match rule.body[..] {
                [Symbol::T(token)] => Some(Term::Leaf(token)),
                [Symbol::N(unit)] if node_of[unit] != node => Some(Term::Unit(node_of[unit])),
                [Symbol::N(left), Symbol::N(right)] => {
                    Some(Term::Product(node_of[left], node_of[right]))
                }
                _ => None,
            });
        }
        let start = useful(cfg.start()).then(|| node_of[cfg.start()]);
        Self { nodes, start, has_empty: language.nullable()[language.start()] }
    }
}

/// Cuts bodies into pairs. Each nonterminal stands for what it derived but for ε.
struct Splitter {
    draft: Draft,
    nullable: IdVec<Nonterminal, bool>,
    leaves: FxHashMap<Terminal, Nonterminal>,
    pairs: FxHashMap<(Nonterminal, Nonterminal), Nonterminal>,
}

impl Splitter {
    fn split(cfg: &Cfg) -> Cfg {
        let draft = Draft {
            terminals: IdVec::filled(TerminalInfo::named("", None), cfg.terminal_count()),
            nonterminals: IdVec::filled(NonterminalInfo::named("", None), cfg.nonterminal_count()),
            start: cfg.start(),
            ..Draft::default()
        };
        let (leaves, pairs) = Default::default();
        let mut splitter = Self { draft, nullable: cfg.nullable(), leaves, pairs };
        let mut seen = FxHashSet::default();
        let mut starts = IndexMap::<_, Vec<Nonterminal>, FxBuildHasher>::default();
        for (_, rule) in cfg.rules().filter(|(_, rule)| seen.insert((rule.head, &rule.body))) {
            match rule.body[..] {
                [] => {}
                [only] => _ = splitter.draft.rule(rule.head, vec![only], None),
                [first, ref middle @ .., last] => {
                    let last = splitter.node(last);
                    let rest =
                        middle.iter().rev().fold(last, |rest, &symbol| splitter.pair(symbol, rest));
                    let first = splitter.node(first);
                    if splitter.nullable[rest] {
                        splitter.add_pair(rule.head, first, rest);
                    } else {
                        starts.entry((rule.head, first)).or_default().push(rest);
                    }
                }
            }
        }
        // Products cost far more than sums, so rules that start alike share one.
        for ((head, first), rests) in starts {
            let rest = splitter.any_of(&rests);
            splitter.add_pair(head, first, rest);
        }
        splitter.draft.finish()
    }

    fn fresh(&mut self, nullable: bool) -> Nonterminal {
        self.nullable.push(nullable);
        self.draft.nonterminals.push(NonterminalInfo::named("", None))
    }

    /// One of these, none of which is nullable.
    fn any_of(&mut self, options: &[Nonterminal]) -> Nonterminal {
        if let [only] = *options {
            return only;
        }
        let head = self.fresh(false);
        for &option in options.iter() {
            _ = self.draft.rule(head, vec![Symbol::N(option)], None);
        }
        head
    }

    fn node(&mut self, symbol: Symbol) -> Nonterminal {
        match symbol {
            Symbol::N(own) => own,
            Symbol::T(token) => self.leaves.get(&token).copied().unwrap_or_else(|| {
                let leaf = self.fresh(false);
                self.draft.rule(leaf, vec![symbol], None);
                *self.leaves.entry(token).or_insert(leaf)
            }),
        }
    }

    fn pair(&mut self, first: Symbol, rest: Nonterminal) -> Nonterminal {
        let first = self.node(first);
        self.pairs.get(&(first, rest)).copied().unwrap_or_else(|| {
            let head = self.fresh(self.nullable[first] && self.nullable[rest]);
            self.add_pair(head, first, rest);
            *self.pairs.entry((first, rest)).or_insert(head)
        })
    }

    fn add_pair(&mut self, head: Nonterminal, first: Nonterminal, rest: Nonterminal) {
        self.draft.rule(head, vec![Symbol::N(first), Symbol::N(rest)], None);
        for (absent, alone) in [(first, rest), (rest, first)] {
            if self.nullable[absent] {
                self.draft.rule(head, vec![Symbol::N(alone)], None);
            }
        }
    }
}
