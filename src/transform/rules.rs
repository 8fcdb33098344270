//! A grammar while it is rewritten: the bodies of each nonterminal, within a budget.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::id::{Id, IdVec};
use crate::grammar::{Cfg, Draft, Nonterminal, NonterminalInfo, Role, Symbol, TerminalInfo};

/// A rewrite may write this many symbols for each rule that the limits allow.
pub const SYMBOLS_A_RULE: usize = 25;

pub type Body = Vec<Symbol>;

#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

pub type Grown<T = ()> = Result<T, TooLarge>;

#[derive(Clone)]
pub struct Rules {
    bodies: IdVec<Nonterminal, Vec<Body>>,
    /// The author's nonterminal that each one was made for, or that it is.
    families: IdVec<Nonterminal, Nonterminal>,
    pub nullable: IdVec<Nonterminal, bool>,
    pub start: Nonterminal,
    terminals: usize,
    count: usize,
    most_rules: usize,
    symbols_left: usize,
    rewritten: bool,
}

impl Rules {
    pub fn new(cfg: &Cfg, most_rules: usize) -> Self {
        let bodies = |head| cfg.alternatives(head).iter().map(|&id| cfg[id].body.clone()).collect();
        Self {
            bodies: cfg.nonterminals().map(bodies).collect(),
            families: cfg.nonterminals().collect(),
            nullable: cfg.nullable(),
            start: cfg.start(),
            terminals: cfg.terminal_count(),
            count: cfg.rule_count(),
            most_rules,
            symbols_left: most_rules.saturating_mul(SYMBOLS_A_RULE),
            rewritten: false,
        }
    }

    pub fn heads(&self) -> impl Iterator<Item = Nonterminal> + use<> {
        self.bodies.ids()
    }

    #[cfg(feature = "cli")]
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn of(&self, head: Nonterminal) -> &[Body] {
        &self.bodies[head]
    }

    pub fn vanishes(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|symbol| symbol.nonterminal().is_some_and(|used| self.nullable[used]))
    }

    /// Lowers the budget to `more` rules beyond those that there are.
    pub fn allow_only(&mut self, more: usize) {
        self.most_rules = self.most_rules.min(self.count + more);
        self.symbols_left = self.symbols_left.min(self.most_rules * SYMBOLS_A_RULE);
    }

    /// A new nonterminal without rules, named after `parent`.
    pub fn fresh(&mut self, parent: Nonterminal, nullable: bool) -> Nonterminal {
        self.families.push(self.families[parent]);
        self.nullable.push(nullable);
        self.bodies.push(Vec::new())
    }

    /// Adds to `bodies` the one that these parts make.
    pub fn join(&mut self, bodies: &mut Vec<Body>, parts: &[&[Symbol]]) -> Grown {
        let size = 1 + parts.iter().map(|part| part.len()).sum::<usize>();
        self.symbols_left = self.symbols_left.checked_sub(size).ok_or(TooLarge)?;
        bodies.push(parts.concat());
        if bodies.len() > self.most_rules { Err(TooLarge) } else { Ok(()) }
    }

    /// Adds to `bodies` what a body becomes once its leading nonterminal is written out.
    pub fn unfold(&mut self, bodies: &mut Vec<Body>, first: Nonterminal, rest: &[Symbol]) -> Grown {
        self.of(first).to_vec().iter().try_for_each(|own| self.join(bodies, &[own, rest]))
    }

    /// Replaces a nonterminal's bodies, each taken once.
    pub fn set(&mut self, head: Nonterminal, bodies: Vec<Body>) -> Grown {
        let bodies = Vec::from_iter(IndexSet::<_, FxBuildHasher>::from_iter(bodies));
        self.count = self.count + bodies.len() - self.bodies[head].len();
        self.rewritten |= bodies != self.bodies[head];
        self.bodies[head] = bodies;
        if self.count > self.most_rules { Err(TooLarge) } else { Ok(()) }
    }

    /// The rules as a grammar without names, to analyse.
    pub fn snapshot(&self) -> Cfg {
        let mut draft = Draft {
            terminals: IdVec::filled(TerminalInfo::named("", None), self.terminals),
            nonterminals: IdVec::filled(NonterminalInfo::named("", None), self.bodies.len()),
            start: self.start,
            ..Draft::default()
        };
        for (head, bodies) in self.bodies.iter() {
            for body in bodies.iter() {
                _ = draft.rule(head, body.clone(), None);
            }
        }
        draft.finish()
    }

    /// The productive nonterminals that the start reaches, or that one does which `original` had
    /// already left unreached: those are the author's to remove.
    fn needed(&self, original: &Cfg) -> IdVec<Nonterminal, bool> {
        let (productive, reached) = (self.snapshot().productive(), original.reachable(|_| true));
        let mut needed = IdVec::filled(false, self.bodies.len());
        let mut pending: Vec<_> = original.nonterminals().filter(|&head| !reached[head]).collect();
        pending.push(self.start);
        while let Some(head) = pending.pop() {
            if productive[head] && !std::mem::replace(&mut needed[head], true) {
                let used = |body: &'_ Body| -> Vec<_> {
                    body.iter().filter_map(|symbol| symbol.nonterminal()).collect()
                };
                let usable = |used: &Vec<Nonterminal>| used.iter().all(|&one| productive[one]);
                pending.extend(self.of(head).iter().map(used).filter(usable).flatten());
            }
        }
        needed
    }

    /// The grammar in the terminals of `original`, each new nonterminal after its parent.
    pub fn finish(&self, original: &Cfg) -> Cfg {
        if !self.rewritten {
            return original.clone();
        }
        let needed = self.needed(original);
        let mut order: Vec<_> =
            self.heads().filter(|&head| needed[head] || head == self.start).collect();
        order.sort_by_key(|&head| (head != self.start, self.families[head]));
        let mut draft = original.to_draft();
        for terminal in draft.terminals.values_mut() {
            terminal.precedence = None;
        }
        (draft.nonterminals, draft.rules) = Default::default();
        let mut names = Names::new(original);
        let mut renamed = IdVec::<Nonterminal, _>::filled(None, self.bodies.len());
        for &head in &order {
            let parent = self.families[head];
            let info = if head == parent { original[head].clone() } else { names.primed(parent) };
            renamed[head] =
                Some(draft.nonterminals.push(NonterminalInfo { role: Role::Written, ..info }));
        }
        for (new, &head) in draft.nonterminals.ids().zip(&order) {
            let rename = |symbol: &Symbol| match *symbol {
                Symbol::N(used) => renamed[used].filter(|_| needed[used]).map(Symbol::N),
                terminal => Some(terminal),
            };
            for body in self.of(head).iter().filter_map(|body| body.iter().map(rename).collect()) {
                draft.rule(new, body, original[self.families[head]].span.clone());
            }
        }
        draft.start = Nonterminal::new(0);
        draft.augmented &=
            draft.rules.values().all(|rule| !rule.body.contains(&Symbol::N(draft.start)));
        draft.finish()
    }
}

/// Names new nonterminals as a textbook would: `E'`, `E''`, `E'''`, and then `E_4`.
struct Names<'a> {
    cfg: &'a Cfg,
    taken: FxHashSet<String>,
    made: IdVec<Nonterminal, usize>,
}

impl<'a> Names<'a> {
    fn new(cfg: &'a Cfg) -> Self {
        let heads = cfg.nonterminals().map(|head| cfg[head].name.clone());
        let taken = heads.chain(cfg.columns().map(|token| cfg[token].name.clone())).collect();
        Self { cfg, taken, made: IdVec::filled(0, cfg.nonterminal_count()) }
    }

    fn primed(&mut self, parent: Nonterminal) -> NonterminalInfo {
        let info = &self.cfg[parent];
        let stem = info.name.trim_end_matches('\'');
        loop {
            self.made[parent] += 1;
            let name = match self.made[parent] {
                primes @ ..=3 => format!("{stem}{}", "'".repeat(primes)),
                number => format!("{stem}_{number}"),
            };
            if self.taken.insert(name.clone()) {
                let label =
                    if info.label.starts_with('<') { format!("<{name}>") } else { name.clone() };
                return NonterminalInfo { name, label, ..info.clone() };
            }
        }
    }
}
