//! A grammar's tables, each built when it is first asked for.

use std::sync::{Arc, OnceLock};

use super::action::Action;
use super::earley::Earley;
use super::kind::Kind;
use super::ll;
use super::lr::{self, Automaton, Driver, Items};
use super::peg::Matcher;
use super::table_parser::TableParser;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::grammar::{Cfg, Sets, Smallest};

/// A table may have this many cells for each state that the limits allow.
const CELLS_A_STATE: usize = 250;

type Built<T> = OnceLock<Result<Arc<T>, Diagnostic>>;

/// The sets and tables of a grammar as written. An `Err` is a limit, or says that a parsing
/// expression grammar has no table.
pub struct Tables {
    cfg: Arc<Cfg>,
    limits: Limits,
    language: OnceLock<Arc<Cfg>>,
    sets: OnceLock<Sets>,
    automaton: Built<Automaton>,
    ll: Built<ll::Table>,
    lr: [Built<lr::Table>; Kind::ALL.len()],
    machines: [Built<TableParser>; Kind::ALL.len()],
}

impl Tables {
    pub fn new(cfg: impl Into<Arc<Cfg>>, limits: Limits) -> Self {
        let (language, sets, automaton, ll) = Default::default();
        Self {
            cfg: cfg.into(),
            limits,
            language,
            sets,
            automaton,
            ll,
            lr: Default::default(),
            machines: Default::default(),
        }
    }

    pub fn cfg(&self) -> &Arc<Cfg> {
        &self.cfg
    }

    /// See [`Cfg::language`].
    pub fn language(&self) -> &Arc<Cfg> {
        self.language.get_or_init(|| Arc::new(self.cfg.language()))
    }

    /// A new Earley parser for the language.
    pub fn earley(&self) -> Earley {
        Earley::new(self.language().clone(), self.limits)
    }

    /// A new matcher, if this is a parsing expression grammar. Earley then parses only its shadow.
    pub fn matcher(&self) -> Option<Matcher> {
        Matcher::new(&self.cfg, self.limits)
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn sets(&self) -> &Sets {
        self.sets.get_or_init(|| Sets::new(&self.cfg))
    }

    fn allow_cells(&self, kind: Kind, cells: usize) -> Result<(), Diagnostic> {
        let most = self.limits.states.saturating_mul(CELLS_A_STATE).min((1 << 30) - 1);
        if cells <= most {
            return Ok(());
        }
        let what = format!("at {CELLS_A_STATE} cells to a state, the {kind} table");
        Err(self.limits.refusal(Limit::States, &what))
    }

    /// The LR(0) automaton.
    pub fn automaton(&self) -> Result<Arc<Automaton>, Diagnostic> {
        self.cfg.require_context_free("an LR automaton")?;
        let build = || Automaton::lr0(Arc::new(Items::new(&self.cfg)), &self.limits).map(Arc::new);
        self.automaton.get_or_init(build).clone()
    }

    pub fn ll(&self) -> Result<Arc<ll::Table>, Diagnostic> {
        self.cfg.require_context_free("an LL(1) table")?;
        let build = || {
            self.allow_cells(
                Kind::Ll1,
                self.cfg.terminal_count() * (self.cfg.nonterminal_count() + 1),
            )?;
            Ok(Arc::new(ll::Table::new(&self.cfg, self.sets())))
        };
        self.ll.get_or_init(build).clone()
    }

    /// The table of a kind other than LL(1).
    pub fn lr(&self, kind: Kind) -> Result<Arc<lr::Table>, Diagnostic> {
        self.cfg.require_context_free("an LR table")?;
        if kind == Kind::Ll1 {
            return Err(Diagnostic::error("an LL(1) table has no states")
                .help("pick lr0, slr, lalr or lr1"));
        }
        let build = || {
            if kind == Kind::Lr1 {
                return lr::Table::canonical(
                    &self.cfg,
                    self.sets(),
                    Arc::new(Items::new(&self.cfg)),
                    &self.limits,
                );
            }
            let automaton = self.automaton()?;
            // Lookahead sets take a bit where a parser's table takes a word.
            self.allow_cells(kind, automaton.state_count() * self.cfg.terminal_count() / 32)?;
            Ok(lr::Table::over(kind, &self.cfg, self.sets(), automaton))
        };
        self.lr[kind as usize].get_or_init(|| build().map(Arc::new)).clone()
    }

    /// The resolved parser of a kind.
    pub fn machine(&self, kind: Kind) -> Result<Arc<TableParser>, Diagnostic> {
        let build = || {
            // A parser builds each empty subtree step by step, between two tokens.
            let smallest = Smallest::new(&self.cfg);
            let empty = self
                .cfg
                .nonterminals()
                .map(|symbol| smallest.of(symbol))
                .filter(|size| size.tokens == 0);
            let largest = empty.map(|size| size.nodes()).max().unwrap_or(0);
            self.limits.allow(Limit::Sentence, largest, "the smallest derivation of ε")?;
            if kind == Kind::Ll1 {
                return Ok(TableParser::Ll(self.ll()?));
            }
            let table = self.lr(kind)?;
            self.allow_cells(kind, Driver::cells(&self.cfg, &table))?;
            Ok(TableParser::Lr(Driver::new(&self.cfg, &table), table))
        };
        self.machines[kind as usize].get_or_init(|| build().map(Arc::new)).clone()
    }

    /// Whether the table of a kind has no conflict, precedence aside. `None` at a limit.
    pub fn class(&self, kind: Kind) -> Option<bool> {
        if kind == Kind::Ll1 {
            return self.ll().ok().map(|table| table.conflicts().is_empty());
        }
        // Merging LR(1) states adds no shift/reduce conflict, so LALR often answers for LR(1).
        if kind == Kind::Lr1 && self.cfg.productive().values().all(|&productive| productive) {
            let lalr = self.lr(Kind::Lalr).ok()?;
            if lalr.contests().is_empty() {
                return Some(true);
            }
            if lalr
                .contests()
                .values()
                .any(|contest| !matches!(contest.actions[0], Action::Apply(_)))
            {
                return Some(false);
            }
        }
        self.lr(kind).ok().map(|table| table.contests().is_empty())
    }
}
