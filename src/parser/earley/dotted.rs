//! A grammar as one array of dotted rules.

use std::sync::Arc;

use crate::base::graph::Graph;
use crate::base::id::Id;
use crate::grammar::{Cfg, RuleId, Smallest, Symbol, Terminal};

/// A symbol as one number: the terminals, then the nonterminals.
pub type Code = u32;
/// An index into [`Dotted::dots`].
pub type Dot = u32;

/// What stands after the last dot of a rule.
pub const COMPLETE: Code = u32::MAX;
/// The first dot of the goal rule, which is the start symbol and then `$`.
pub const GOAL: Dot = 0;

#[derive(Clone, Copy)]
pub struct Position {
    /// The symbol after the dot.
    pub next: Code,
    pub head: Code,
    /// The symbol after the dot derives ε.
    pub nullable: bool,
    /// What is left of the rule derives ε and nothing else.
    pub spent: bool,
}

pub struct Dotted {
    pub cfg: Arc<Cfg>,
    pub smallest: Smallest,
    pub terminals: Code,
    pub dots: Vec<Position>,
    /// For each dot its rule, and the dot's position in it. The goal rule's are never read.
    pub places: Vec<(RuleId, u32)>,
    /// For each symbol, the dots before it that have only nullable symbols before them.
    pub leading: Graph,
    /// For each nonterminal, the symbols after such dots in its rules.
    pub corners: Graph,
}

impl Dotted {
    pub fn new(cfg: Arc<Cfg>) -> Self {
        let smallest = Smallest::new(&cfg);
        let terminals = cfg.terminal_count() as Code;
        let symbols = cfg.terminal_count() + cfg.nonterminal_count();
        let code = |symbol: Symbol| match symbol {
            Symbol::T(terminal) => terminal.0,
            Symbol::N(nonterminal) => terminals + nonterminal.0,
        };
        let nullable = |symbol: Symbol| {
            symbol.nonterminal().is_some_and(|symbol| smallest.of(symbol).tokens == 0)
        };
        let solid = reaching_terminals(&cfg);
        let nulling =
            |symbol: Symbol| nullable(symbol) && !solid[(code(symbol) - terminals) as usize];
        let mut dots = Vec::new();
        let mut places = Vec::new();
        let mut leading = Vec::new();
        let mut corners = Vec::new();
        let mut add = |rule: RuleId, head: Code, body: &[Symbol]| {
            let lead = body.iter().take_while(|&&symbol| nullable(symbol)).count();
            let spent =
                body.len() - body.iter().rev().take_while(|&&symbol| nulling(symbol)).count();
            for at in 0..=body.len() {
                let symbol = body.get(at).copied();
                let next = symbol.map_or(COMPLETE, code);
                if at <= lead && next != COMPLETE && head != COMPLETE {
                    leading.push((next, dots.len() as Dot));
                    corners.push((head, next));
                }
                dots.push(Position {
                    next,
                    head,
                    nullable: symbol.is_some_and(nullable),
                    spent: at >= spent,
                });
                places.push((rule, at as u32));
            }
        };
        add(RuleId(0), COMPLETE, &[Symbol::N(cfg.start()), Symbol::T(Terminal::END)]);
        for (id, rule) in cfg.rules() {
            add(id, code(Symbol::N(rule.head)), &rule.body);
        }
        let (leading, corners) = (Graph::new(symbols, &leading), Graph::new(symbols, &corners));
        Self { cfg, smallest, terminals, dots, places, leading, corners }
    }

    pub fn symbol_count(&self) -> usize {
        self.leading.nodes()
    }
}

/// The nonterminals from whose rules a terminal can be reached.
fn reaching_terminals(cfg: &Cfg) -> Vec<bool> {
    let holders =
        cfg.rules().filter(|(_, rule)| rule.body.iter().any(|symbol| symbol.terminal().is_some()));
    let mut pending: Vec<_> = holders.map(|(_, rule)| rule.head).collect();
    let (mut reaches, uses) = (vec![false; cfg.nonterminal_count()], cfg.uses());
    while let Some(next) = pending.pop() {
        if !std::mem::replace(&mut reaches[next.index()], true) {
            pending
                .extend(uses.successors(next.index()).iter().map(|&rule| cfg[RuleId(rule)].head));
        }
    }
    reaches
}
