//! Parse trees, stored flat as the rules of their leftmost derivations.

use std::ops::{Deref, DerefMut, Range};

use super::cfg::Cfg;
#[cfg(feature = "cli")]
use super::symbols::Nonterminal;
use super::symbols::{RuleId, Symbol, Terminal};

/// A tree as its rules in preorder. The leaves follow from the rules.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Derivation(pub Vec<RuleId>);

/// Which nonterminal each step of a derivation rewrites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg(feature = "cli")]
pub enum Order {
    Leftmost,
    Rightmost,
}

/// An inner node of a tree. Its index among [`Derivation::nodes`] is that of its rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub rule: RuleId,
    /// The index just after the node's last descendant.
    pub end: usize,
    /// The tokens that it derives.
    pub tokens: Range<usize>,
}

impl Derivation {
    /// The tree of a bottom-up parse, or `None` if these reductions do not make one tree.
    pub fn from_reductions(cfg: &Cfg, reductions: &[RuleId]) -> Option<Self> {
        let mut sizes = Vec::with_capacity(reductions.len());
        let mut open: Vec<usize> = Vec::new();
        for &rule in reductions {
            let children = open.len().checked_sub(cfg[rule].nonterminals().count())?;
            let size = 1 + open.drain(children..).sum::<usize>();
            open.push(size);
            sizes.push(size);
        }
        if open.len() != 1 {
            return None;
        }
        // Backwards, each node ends where its next sibling starts, or where its parent ends.
        let mut rules = vec![RuleId(0); reductions.len()];
        let mut parents = vec![(0, reductions.len())];
        for (&rule, &size) in reductions.iter().zip(&sizes).rev() {
            while parents.last().is_some_and(|(first, end)| first == end) {
                parents.pop();
            }
            let end = &mut parents.last_mut()?.1;
            *end -= size;
            let at = *end;
            rules[at] = rule;
            parents.push((at + 1, at + size));
        }
        Some(Self(rules))
    }

    /// The rules in the order in which a bottom-up parser reduces by them.
    #[cfg(feature = "cli")]
    pub fn reductions(&self, cfg: &Cfg) -> Vec<RuleId> {
        let mut reductions = Vec::with_capacity(self.len());
        self.reductions_into(cfg, &mut reductions);
        reductions
    }

    /// The same, in the place of what `out` holds.
    #[cfg(feature = "check")]
    pub fn reductions_into(&self, cfg: &Cfg, out: &mut Vec<RuleId>) {
        out.clear();
        self.walk(cfg, |event| {
            if let Event::Leave(rule) = event {
                out.push(rule);
            }
        });
    }

    /// The same tree in the rules of the written grammar, given its `language`.
    pub fn as_written(&self, language: &Cfg) -> Self {
        Self(self.iter().map(|&rule| language[rule].origin).collect())
    }

    /// The way back, for a grammar without `$`. `None` if the language lacks one of the rules.
    pub fn in_language(&self, written: &Cfg, language: &Cfg) -> Option<Self> {
        let own = |&rule: &RuleId| {
            let mut rules = language.alternatives(written[rule].head).iter().copied();
            rules.find(|&own| language[own].origin == rule)
        };
        self.iter().map(own).collect::<Option<_>>().map(Self)
    }

    /// The leaves, without any `$`.
    pub fn tokens(&self, cfg: &Cfg) -> Vec<Terminal> {
        let mut tokens = Vec::with_capacity(self.len());
        self.walk(cfg, |event| match event {
            Event::Leaf(token) if token != Terminal::END => tokens.push(token),
            _ => {}
        });
        tokens
    }

    /// Whether this is one whole tree from the start symbol with these leaves.
    #[cfg(feature = "check")]
    pub fn derives(&self, cfg: &Cfg, tokens: &[Terminal]) -> bool {
        let (mut rules, mut tokens) = (self.iter(), tokens.iter());
        let mut pending = vec![Symbol::N(cfg.start())];
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::T(expected) if *tokens.next().unwrap_or(&Terminal::END) == expected => {}
                Symbol::T(_) => return false,
                Symbol::N(expected) => match rules.next().map(|&rule| &cfg[rule]) {
                    Some(rule) if rule.head == expected => pending.extend(rule.body.iter().rev()),
                    _ => return false,
                },
            }
        }
        rules.next().is_none() && tokens.next().is_none()
    }

    /// Visits the tree depth first, from left to right.
    #[inline]
    pub fn walk(&self, cfg: &Cfg, mut visit: impl FnMut(Event)) {
        let mut open: Vec<(RuleId, std::slice::Iter<'_, Symbol>)> = Vec::with_capacity(32);
        for &rule in self.iter() {
            visit(Event::Enter(rule));
            open.push((rule, cfg[rule].body.iter()));
            while let Some((rule, rest)) = open.last_mut() {
                match rest.next() {
                    Some(&Symbol::T(token)) => visit(Event::Leaf(token)),
                    Some(Symbol::N(_)) => break,
                    None => {
                        visit(Event::Leave(*rule));
                        open.pop();
                    }
                }
            }
        }
    }

    pub fn nodes(&self, cfg: &Cfg) -> Vec<Node> {
        let mut nodes = Vec::<Node>::with_capacity(self.len());
        let mut open = Vec::new();
        let mut position = 0;
        self.walk(cfg, |event| match event {
            Event::Enter(rule) => {
                open.push(nodes.len());
                nodes.push(Node { rule, end: 0, tokens: position..position });
            }
            Event::Leaf(token) => position += usize::from(token != Terminal::END),
            Event::Leave(_) => {
                let end = nodes.len();
                if let Some(node) = open.pop().map(|at| &mut nodes[at]) {
                    node.end = end;
                    node.tokens.end = position;
                }
            }
        });
        nodes
    }

    /// The sentential forms from the root to the leaves.
    #[cfg(feature = "cli")]
    pub fn forms<'a>(
        &self,
        cfg: &'a Cfg,
        order: Order,
    ) -> impl Iterator<Item = Vec<Symbol>> + use<'a> {
        let mut rules = match order {
            Order::Leftmost => self.0.clone().into_iter(),
            Order::Rightmost => {
                self.reductions(cfg).into_iter().rev().collect::<Vec<_>>().into_iter()
            }
        };
        let root: Option<Nonterminal> = self.first().map(|&rule| cfg[rule].head);
        std::iter::successors(root.map(|root| vec![Symbol::N(root)]), move |form| {
            let mut places = (0..form.len()).filter(|&at| form[at].nonterminal().is_some());
            let at = if order == Order::Leftmost { places.next() } else { places.next_back() }?;
            let mut next = form.clone();
            next.splice(at..=at, cfg.written_body(rules.next()?));
            Some(next)
        })
    }
}

/// A step of [`Derivation::walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Enter(RuleId),
    Leaf(Terminal),
    Leave(RuleId),
}

impl Deref for Derivation {
    type Target = Vec<RuleId>;
    #[inline]
    fn deref(&self) -> &Vec<RuleId> {
        &self.0
    }
}

impl DerefMut for Derivation {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<RuleId> {
        &mut self.0
    }
}
