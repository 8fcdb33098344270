//! Makes what a sentence recalls from the stack equal to what it has pushed.

use std::ops::Range;

use crate::grammar::peg::{Entries, Operator, Recall};
use crate::grammar::shadow::RecallRules;
use crate::grammar::{Cfg, Derivation, Nonterminal};

/// Copies of copies can double a derivation at each step, so past this many rules none is made.
const MOST_RULES: usize = 100_000;

/// A derivation, and for each of its tokens the index of the first one that it is a copy of.
pub struct Copied {
    pub derivation: Derivation,
    originals: Vec<usize>,
}

/// A text on the stack: its source, and its rules and tokens in the new derivation.
#[derive(Clone)]
struct Pushed {
    source: Nonterminal,
    /// `None` for a literal.
    place: Option<(Range<usize>, Range<usize>)>,
}

/// A nonterminal that is still being derived.
struct Open {
    head: Nonterminal,
    symbols_left: Range<usize>,
    first_rule: usize,
    first_token: usize,
}

impl Copied {
    /// A part that recalls what the stack does not have stays as it is.
    pub fn new(cfg: &Cfg, old: &Derivation) -> Self {
        let mut new = Self { derivation: Derivation::default(), originals: Vec::new() };
        let (nodes, mut index) = (old.nodes(cfg), 0);
        let (mut stack, mut open) = (Vec::<Pushed>::new(), Vec::<Open>::new());
        while let Some(node) = nodes.get(index) {
            let (head, body) = (cfg[node.rule].head, &cfg[node.rule].body);
            if let Operator::Recall(recall) = cfg.operator(head) {
                if new.recall(cfg, head, recall, &mut stack).is_none() {
                    new.derivation.extend_from_slice(&old[index..node.end]);
                    new.add_tokens(node.tokens.len());
                }
                index = node.end;
            } else {
                let (first_rule, first_token) = (new.derivation.len(), new.originals.len());
                open.push(Open { head, symbols_left: 0..body.len(), first_rule, first_token });
                new.derivation.push(node.rule);
                index += 1;
            }
            new.up_to_next_node(cfg, &mut open, &mut stack);
        }
        new
    }

    fn add_tokens(&mut self, count: usize) {
        let known = self.originals.len();
        self.originals.extend(known..known + count);
    }

    /// Passes over tokens, and does to the stack what each nonterminal that ends does.
    fn up_to_next_node(&mut self, cfg: &Cfg, open: &mut Vec<Open>, stack: &mut Vec<Pushed>) {
        while let Some(own) = open.last_mut() {
            match own.symbols_left.next().map(|at| cfg[self.derivation[own.first_rule]].body[at]) {
                Some(symbol) if symbol.terminal().is_some() => self.add_tokens(1),
                Some(_) => return,
                None => {
                    let rules = own.first_rule..self.derivation.len();
                    let place = Some((rules, own.first_token..self.originals.len()));
                    match cfg.operator(own.head) {
                        Operator::Push => stack.push(Pushed { source: own.head, place }),
                        Operator::PushLiteral(source) => stack.push(Pushed { source, place: None }),
                        Operator::Drop => _ = stack.pop(),
                        _ => {}
                    }
                    open.pop();
                }
            }
        }
    }

    fn recall(
        &mut self,
        cfg: &Cfg,
        head: Nonterminal,
        recall: Recall,
        stack: &mut Vec<Pushed>,
    ) -> Option<()> {
        let indices = recall.entries.select(stack.len())?;
        let size = |&index: &usize| stack[index].place.as_ref().map_or(1, |(rules, _)| rules.len());
        if self.derivation.len() + indices.iter().map(size).sum::<usize>() > MOST_RULES {
            return None;
        }
        let rules = RecallRules::of(cfg, head);
        self.derivation.push(rules.own);
        for Pushed { source, place } in indices.iter().map(|&index| stack[index].clone()) {
            self.derivation.extend(rules.list.map(|[more, _]| more));
            self.derivation.push(rules.entry_rule(cfg, source));
            if let Some((rules, tokens)) = place {
                self.derivation.extend_from_within(rules);
                self.originals.extend_from_within(tokens);
            } else {
                let literal = cfg.alternatives(source)[0];
                self.derivation.push(literal);
                self.add_tokens(cfg[literal].body.len());
            }
        }
        self.derivation.extend(rules.list.map(|[_, end]| end));
        if recall.pops {
            stack.truncate(if recall.entries == Entries::Top { stack.len() - 1 } else { 0 });
        }
        Some(())
    }

    /// A spelling of the derivation's tokens, with each copy spelled as its original is.
    pub fn respell(&self, text: &str) -> String {
        let characters: Vec<char> = text.chars().collect();
        self.originals.iter().filter_map(|&original| characters.get(original)).collect()
    }
}
