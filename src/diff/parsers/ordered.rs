//! The tree that ANTLR builds for an ambiguous sentence.
//!
//! At each choice it takes the first alternative that leads to a whole parse. A left-recursive rule
//! is a loop over its operators, by precedence climbing. Here each nonterminal gives, for each place
//! at which it can end, its first tree, and these come in the order in which ANTLR would try them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::bits;
use crate::base::id::Id;
use crate::grammar::{
    Associativity, Cfg, Derivation, Nonterminal, Role, RuleId, Sets, Symbol, Terminal,
};
use crate::parser::Tables;

/// The search recurses, so it gives up on trees deeper than this.
const MOST_DEPTH: usize = 300;

/// Where a part ends, and its rules in preorder.
type Parse = (usize, Vec<RuleId>);

/// The nonterminal that ends an operator's alternative takes only operators of at least this level.
type Operand = Option<(Nonterminal, usize)>;

pub fn tree(tables: &Tables, tokens: &[Terminal]) -> Option<Derivation> {
    let (cfg, known) = (&**tables.cfg(), FxHashMap::default());
    let mut parser = Parser { cfg, sets: tables.sets(), tokens, known, depth: 0 };
    let parses = parser.nonterminal(cfg.start(), 0, None)?;
    parses.iter().find(|(end, _)| *end == tokens.len()).map(|(_, tree)| Derivation(tree.clone()))
}

/// Whether a helper stands for `??`, `*?` or `+?`.
pub fn is_lazy(cfg: &Cfg, head: Nonterminal) -> bool {
    let text = cfg[head].span.as_ref().map_or("", |span| &span.source().text()[span.range()]);
    cfg[head].role != Role::Written && ["??", "*?", "+?"].iter().any(|end| text.ends_with(end))
}

struct Parser<'a> {
    cfg: &'a Cfg,
    sets: &'a Sets,
    tokens: &'a [Terminal],
    known: FxHashMap<(Nonterminal, usize, Operand), Rc<[Parse]>>,
    depth: usize,
}

impl Parser<'_> {
    fn nonterminal(
        &mut self,
        head: Nonterminal,
        at: usize,
        operand: Operand,
    ) -> Option<Rc<[Parse]>> {
        let cfg = self.cfg;
        let next = self.tokens.get(at).copied().unwrap_or(Terminal::END);
        if !self.sets.is_nullable(head) && !bits::contains(self.sets.first(head), next.index()) {
            return Some(Rc::new([]));
        }
        let operand = operand.filter(|&(own, _)| own == head || cfg[head].role != Role::Written);
        if let Some(known) = self.known.get(&(head, at, operand)) {
            return Some(known.clone());
        }
        // ANTLR refuses left recursion through other rules.
        self.known.insert((head, at, operand), Rc::new([]));
        let mut rules = cfg.alternatives(head).to_vec();
        if is_lazy(cfg, head) && rules.iter().all(|&rule| !self.is_loop(rule)) {
            rules.rotate_right(1);
        }
        let (mut parses, mut seen) = (Vec::new(), Vec::new());
        for rule in rules {
            if !self.is_loop(rule) {
                let last = self.last_operand(rule, operand);
                for parse in self.sequence(&cfg[rule].body, (at, vec![rule]), last)? {
                    self.repeat(head, parse, operand, &mut seen, &mut parses)?;
                }
            }
        }
        let parses: Rc<[Parse]> = parses.into();
        self.known.insert((head, at, operand), parses.clone());
        Some(parses)
    }

    fn is_loop(&self, rule: RuleId) -> bool {
        self.cfg[rule].body.first() == Some(&Symbol::N(self.cfg[rule].head))
    }

    /// Adds a parse, and those that the left-recursive rules make of it.
    fn repeat(
        &mut self,
        head: Nonterminal,
        (end, tree): Parse,
        operand: Operand,
        seen: &mut Vec<usize>,
        parses: &mut Vec<Parse>,
    ) -> Option<()> {
        if seen.contains(&end) {
            return Some(());
        }
        seen.push(end);
        let (cfg, first) = (self.cfg, parses.len());
        let least = operand.filter(|&(own, _)| own == head).map_or(0, |(_, level)| level);
        for &rule in cfg.alternatives(head) {
            if self.is_loop(rule) && self.level(rule) >= least {
                let start = [&[rule], &tree[..]].concat();
                let last = self.last_operand(rule, operand);
                for longer in self.sequence(&cfg[rule].body[1..], (end, start), last)? {
                    self.depth += 1;
                    self.repeat(head, longer, operand, seen, parses)?;
                    self.depth -= 1;
                }
            }
        }
        parses.insert(if is_lazy(cfg, head) { first } else { parses.len() }, (end, tree));
        Some(())
    }

    fn sequence(&mut self, symbols: &[Symbol], start: Parse, last: Operand) -> Option<Vec<Parse>> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return None;
        }
        let mut parses = vec![start];
        for (position, &symbol) in symbols.iter().enumerate() {
            let mut next = Vec::<Parse>::new();
            for (at, tree) in parses {
                match symbol {
                    Symbol::T(token) if self.tokens.get(at) == Some(&token) => {
                        next.push((at + 1, tree))
                    }
                    Symbol::T(Terminal::END) if at == self.tokens.len() => next.push((at, tree)),
                    Symbol::T(_) => {}
                    Symbol::N(used) => {
                        let operand = last.filter(|_| position + 1 == symbols.len());
                        for (end, part) in self.nonterminal(used, at, operand)?.iter() {
                            if next.iter().all(|(known, _)| known != end) {
                                next.push((*end, [&tree[..], part].concat()));
                            }
                        }
                    }
                }
            }
            parses = next;
        }
        self.depth -= 1;
        Some(parses)
    }

    /// The first alternative has the highest.
    fn level(&self, rule: RuleId) -> usize {
        let all = self.cfg.alternatives(self.cfg[rule].head);
        all.len() - all.partition_point(|&other| other < rule)
    }

    /// A helper hands on what it was given, since it holds the rest of its alternative.
    fn last_operand(&self, id: RuleId, given: Operand) -> Operand {
        let (cfg, rule) = (self.cfg, &self.cfg[id]);
        if cfg[rule.head].role != Role::Written {
            return given;
        }
        let text = rule.span.as_ref().map_or("", |span| &span.source().text()[span.range()]);
        let precedence = rule.precedence.filter(|_| !text.ends_with([')', '?', '*', '+']))?;
        let groups_left = self.is_loop(id) && precedence.associativity != Associativity::Right;
        Some((rule.head, self.level(id) + usize::from(groups_left)))
    }
}
