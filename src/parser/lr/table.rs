//! An LR table: an automaton, the lookaheads of its reductions, and how its conflicts are settled.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::automaton::Automaton;
use super::canonical::{self, Closer};
use super::items::{Item, Items};
use super::lalr;
use crate::base::bits::{self, BitRows};
use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::Limits;
use crate::grammar::{Associativity, Cfg, RuleId, Sets, Symbol, Terminal, terminals_in};
use crate::parser::action::{Action, Cell, State};
use crate::parser::kind::Kind;

/// A cell that several actions claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ContestedCell {
    /// Every claim, precedence aside: the shift or accept first, then reductions in rule order.
    pub actions: Vec<Action>,
    /// Those that precedence leaves, in the same order.
    pub remaining: Vec<Action>,
    /// `%nonassoc` makes the cell an error.
    pub forbidden: bool,
}

impl ContestedCell {
    pub fn chosen(&self) -> Action {
        self.remaining.first().copied().filter(|_| !self.forbidden).unwrap_or(Action::Error)
    }

    /// Whether precedence leaves more than one action.
    pub fn is_conflict(&self) -> bool {
        self.remaining.len() > 1
    }

    /// Settles the claims as Bison does: rule by rule, for as long as the shift stands.
    fn new(cfg: &Cfg, lookahead: Terminal, actions: Vec<Action>) -> Self {
        let mut shift = Some(actions[0]).filter(|action| !matches!(action, Action::Apply(_)));
        let (mut remaining, mut forbidden) = (Vec::new(), false);
        for &action in &actions[usize::from(shift.is_some())..] {
            let rule = if let Action::Apply(rule) = action { cfg[rule].precedence } else { None };
            let (keep_shift, keep_reduction) = match (shift, rule, cfg[lookahead].precedence) {
                (Some(_), Some(rule), Some(token)) => {
                    match (rule.level.cmp(&token.level), token.associativity) {
                        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => {
                            (true, false)
                        }
                        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => {
                            (false, true)
                        }
                        (Ordering::Equal, Associativity::Forbidden) => (false, false),
                        (Ordering::Equal, Associativity::Unspecified) => (true, true),
                    }
                }
                _ => (true, true),
            };
            shift = shift.filter(|_| keep_shift);
            if keep_reduction {
                remaining.push(action);
            }
            forbidden |= !keep_shift && !keep_reduction;
        }
        remaining.splice(..0, shift);
        Self { actions, remaining, forbidden }
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    kind: Kind,
    automaton: Arc<Automaton>,
    /// For each completed item of the automaton, its action and the lookaheads on which it claims.
    reductions: Vec<Action>,
    lookaheads: BitRows,
    /// For LR(1), one row for each kernel item.
    kernel_lookaheads: Option<BitRows>,
    contests: BTreeMap<Cell, ContestedCell>,
}

impl Table {
    /// The LR(0), SLR or LALR table over an LR(0) automaton.
    pub fn over(kind: Kind, cfg: &Cfg, sets: &Sets, automaton: Arc<Automaton>) -> Self {
        if kind == Kind::Lalr {
            let lookaheads = lalr::lookaheads(cfg, sets, &automaton);
            return Self::new(kind, cfg, automaton, lookaheads, None);
        }
        let (mut every, mut end) = (sets.empty_set(), sets.empty_set());
        for terminal in cfg.columns() {
            bits::insert(&mut every, terminal.index());
        }
        bits::insert(&mut end, Terminal::END.index());
        let mut lookaheads = BitRows::new(0, cfg.terminal_count());
        for &item in &automaton.completed.values {
            lookaheads.push(match reduction(cfg, automaton.items().rule(item)) {
                Action::Apply(rule) if kind == Kind::Slr => sets.follow(cfg[rule].head),
                Action::Apply(_) => &every,
                _ => &end,
            });
        }
        Self::new(kind, cfg, automaton, lookaheads, None)
    }

    pub fn canonical(
        cfg: &Cfg,
        sets: &Sets,
        items: Arc<Items>,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let built = canonical::build(cfg, sets, items, limits)?;
        Ok(Self::new(
            Kind::Lr1,
            cfg,
            Arc::new(built.automaton),
            built.lookaheads,
            Some(built.kernel_lookaheads),
        ))
    }

    fn new(
        kind: Kind,
        cfg: &Cfg,
        automaton: Arc<Automaton>,
        lookaheads: BitRows,
        kernels: Option<BitRows>,
    ) -> Self {
        let reductions = automaton
            .completed
            .values
            .iter()
            .map(|&item| reduction(cfg, automaton.items().rule(item)));
        let reductions = reductions.collect();
        let mut table = Self {
            kind,
            automaton,
            reductions,
            lookaheads,
            kernel_lookaheads: kernels,
            contests: BTreeMap::new(),
        };
        let words = bits::words_for(cfg.terminal_count());
        let mut claimed = vec![0; words];
        let mut contested = vec![0; words];
        let mut contests = Vec::new();
        for state in table
            .automaton
            .states()
            .filter(|&state| !table.automaton.completed.of(state).is_empty())
        {
            claimed.fill(0);
            contested.fill(0);
            for &(on, _) in table.automaton.shifts.of(state).iter() {
                bits::insert(&mut claimed, on as usize);
            }
            for slot in table.automaton.completed.range(state) {
                for (word, &claims) in table.lookaheads.row(slot).iter().enumerate() {
                    contested[word] |= claimed[word] & claims;
                    claimed[word] |= claims;
                }
            }
            for lookahead in bits::ones(&contested).map(Terminal::new) {
                let actions = table.claims(state, lookahead);
                if actions.len() > 1 {
                    contests.push((
                        Cell { row: state.0, lookahead },
                        ContestedCell::new(cfg, lookahead, actions),
                    ));
                }
            }
        }
        table.contests = contests.into_iter().collect();
        table
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// A state's reductions and its accept, with the lookaheads that each claims.
    pub fn reductions(&self, state: State) -> impl Iterator<Item = (Action, &[u64])> {
        self.automaton
            .completed
            .range(state)
            .map(|slot| (self.reductions[slot], self.lookaheads.row(slot)))
    }

    /// Every action that claims a cell, precedence aside.
    pub fn claims(&self, state: State, lookahead: Terminal) -> Vec<Action> {
        let claiming =
            self.reductions(state).filter(|(_, on)| bits::contains(on, lookahead.index()));
        let mut actions: Vec<_> = claiming.map(|(action, _)| action).collect();
        actions.sort_by_key(|action| matches!(action, Action::Apply(_)));
        // Accepting is shifting `$`, so a rule that would also shift it makes no conflict.
        if !matches!(actions.first(), Some(Action::Accept(_))) {
            actions
                .splice(..0, self.automaton.goto(state, Symbol::T(lookahead)).map(Action::Shift));
        }
        actions
    }

    /// The actions that a cell shows: those that precedence leaves. The parser takes the first.
    pub fn actions(&self, state: State, lookahead: Terminal) -> Vec<Action> {
        match self.contests.get(&Cell { row: state.0, lookahead }) {
            Some(contest) if contest.forbidden => Vec::new(),
            Some(contest) => contest.remaining.clone(),
            None => self.claims(state, lookahead),
        }
    }

    /// The cells that several actions claim, whether or not precedence settles them.
    pub fn contests(&self) -> &BTreeMap<Cell, ContestedCell> {
        &self.contests
    }

    /// Shift/reduce conflicts after precedence: one for each cell, as Bison counts.
    pub fn shift_reduce(&self) -> usize {
        let conflicts = self.contests.values().filter(|contest| contest.is_conflict());
        conflicts.filter(|contest| !matches!(contest.remaining[0], Action::Apply(_))).count()
    }

    /// Reduce/reduce conflicts after precedence: one for each reduction past a cell's first.
    pub fn reduce_reduce(&self) -> usize {
        let surplus: usize =
            self.contests.values().map(|contest| contest.remaining.len().saturating_sub(1)).sum();
        surplus - self.shift_reduce()
    }

    /// Each state's closure, with the lookaheads of each item for LALR and LR(1).
    pub fn item_sets(&self, cfg: &Cfg, sets: &Sets) -> Vec<Vec<(Item, Vec<Terminal>)>> {
        let (automaton, items) = (self.automaton(), self.automaton.items());
        let mut closer = Closer::new(cfg, sets, items);
        let kernels = match self.kind {
            Kind::Lalr => Some(self.lalr_kernel_lookaheads(cfg, &mut closer)),
            _ => self.kernel_lookaheads.clone(),
        };
        let item_set = |state: State| {
            let closure = items.closure(automaton.kernel(state)).into_iter();
            let Some(kernels) = &kernels else {
                return closure.map(|item| (item, Vec::new())).collect();
            };
            let range = automaton.kernels.range(state);
            closer.close(range.clone().map(|at| (automaton.kernels.values[at], kernels.row(at))));
            let with_lookaheads = closure.enumerate().map(|(at, item)| match items.rule(item) {
                Some(rule) if at >= range.len() => {
                    (item, terminals_in(closer.lookaheads(cfg[rule].head)).collect())
                }
                _ => (item, terminals_in(kernels.row(range.start + at)).collect::<Vec<_>>()),
            });
            with_lookaheads.filter(|(_, on)| self.kind == Kind::Lalr || !on.is_empty()).collect()
        };
        automaton.states().map(item_set).collect()
    }

    /// Spreads lookaheads over the kernels until nothing changes.
    fn lalr_kernel_lookaheads(&self, cfg: &Cfg, closer: &mut Closer<'_>) -> BitRows {
        let (automaton, items) = (self.automaton(), self.automaton.items());
        let mut kernels = BitRows::new(automaton.kernels.values.len(), cfg.terminal_count());
        for at in automaton.kernels.range(State(0)) {
            bits::insert(kernels.row_mut(at), Terminal::END.index());
        }
        let mut pending = std::collections::BTreeSet::from([State(0)]);
        while let Some(state) = pending.pop_first() {
            let own = automaton.kernels.range(state);
            closer.close(own.clone().map(|at| (automaton.kernels.values[at], kernels.row(at))));
            for (_, to) in automaton.transitions(state) {
                for at in automaton.kernels.range(to) {
                    let item = automaton.kernels.values[at];
                    let changed = match own
                        .clone()
                        .find(|&from| automaton.kernels.values[from].advanced() == item)
                    {
                        Some(from) => kernels.merge(at, from),
                        None => (items.rule(item)).is_some_and(|rule| {
                            bits::union(kernels.row_mut(at), closer.lookaheads(cfg[rule].head))
                        }),
                    };
                    if changed {
                        pending.insert(to);
                    }
                }
            }
        }
        kernels
    }
}

/// What a completed item of this rule does.
fn reduction(cfg: &Cfg, rule: Option<RuleId>) -> Action {
    match rule {
        Some(rule) if !(cfg.is_augmented() && cfg[rule].head == cfg.start()) => Action::Apply(rule),
        rule => Action::Accept(rule),
    }
}
