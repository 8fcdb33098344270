//! Works out what a key for a grammar says: its tables, its classes, and the parses of some inputs.

mod names;

use std::sync::Arc;

use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::wording::thousands;
use crate::grammar::{Derivation, Terminal};
use crate::parser::oracle::Oracle;
use crate::parser::{Kind, Step, TableParser, Tables, Verdict, lr};
use names::{Renamed, renamed};

/// Nobody reads an automaton with more states than this.
const MOST_STATES: usize = 500;
/// Nor a derivation or a trace with more steps than this.
const MOST_STEPS: usize = 1_000;

pub struct WorkedKey {
    /// The grammar, under names that a key can hold.
    pub tables: Arc<Tables>,
    /// The new names, each with the old.
    pub legend: Vec<(String, String)>,
    /// The LR tables that are small enough to show.
    pub lr: Vec<Arc<lr::Table>>,
    pub inputs: Vec<WorkedInput>,
    /// What was left out, and why.
    pub notes: Vec<Diagnostic>,
}

pub struct WorkedInput {
    pub tokens: Vec<Terminal>,
    pub is_sentence: bool,
    pub derivation: Option<Derivation>,
    /// The parsers whose traces are shown, with their steps.
    pub traces: Vec<(Arc<TableParser>, Vec<Step>)>,
}

impl WorkedKey {
    pub fn new(tables: &Tables, inputs: &[Vec<Terminal>]) -> Result<Self> {
        let Renamed { cfg, terminals, legend } = renamed(tables.cfg());
        if let Some(bare) = cfg.nonterminals().find(|&symbol| cfg.alternatives(symbol).is_empty()) {
            return Err(Error::new(format!(
                "`{}` has no rule, so a key could not show it",
                cfg[bare].label
            )));
        }
        let rename = |&token: &Terminal| {
            terminals[token].ok_or_else(|| {
                Error::new(format!(
                    "no rule uses the token `{}` of an input",
                    tables.cfg()[token].label
                ))
            })
        };
        let inputs = inputs
            .iter()
            .map(|tokens| tokens.iter().map(rename).collect())
            .collect::<Result<Vec<Vec<_>>>>()?;
        let tables = Arc::new(Tables::new(cfg, *tables.limits()));

        let mut oracle = Oracle::new(tables.clone());
        let mut key =
            Self { tables, legend, lr: Vec::new(), inputs: Vec::new(), notes: Vec::new() };
        for kind in [Kind::Lr0, Kind::Slr, Kind::Lalr, Kind::Lr1] {
            match key.tables.lr(kind) {
            Ok(table) if table.automaton().state_count() <= MOST_STATES => key.lr.push(table),
            _ => key.notes.push(Diagnostic::note(format!(
                "the {kind} table has more than {MOST_STATES} states or passes a limit, and is left out"
            ))),
        }
        }
        for tokens in inputs {
            let input = key.input(tokens, &mut oracle)?;
            key.inputs.push(input);
        }
        Ok(key)
    }

    fn input(&mut self, tokens: Vec<Terminal>, oracle: &mut Oracle) -> Result<WorkedInput> {
        let shown = self.tables.cfg().show_tokens(&tokens);
        if tokens.len() > MOST_STEPS || shown.len() > 10 * MOST_STEPS {
            return Err(Error::new(
                "an input of a key may have 1,000 tokens and 10,000 characters",
            ));
        }
        let (verdict, derivation) = oracle.parse(&shown, &tokens)?;
        let is_sentence = verdict.accepts();
        let mut input = WorkedInput { tokens, is_sentence, derivation, traces: Vec::new() };
        if input.derivation.take_if(|tree| tree.0.len() > MOST_STEPS).is_some() {
            let most = thousands(MOST_STEPS);
            self.notes
                .push(Diagnostic::note(format!("a parse of more than {most} steps is left out")));
            return Ok(input);
        }
        for kind in self.kinds_to_trace() {
            let machine = self.tables.machine(kind)?;
            let (own, path) = machine.path(&input.tokens);
            let is_refused = path.last().is_some_and(|&(cell, _)| machine.is_forbidden(cell));
            let agrees = !matches!(own, Verdict::Loop(_)) && own.accepts() == is_sentence;
            if agrees && !is_refused && path.len() <= 3 * MOST_STEPS {
                let steps = machine.trace(self.tables.cfg(), &input.tokens).1.collect();
                input.traces.push((machine, steps));
            } else {
                self.notes.push(Diagnostic::note(format!(
                "the resolved {kind} parser does not finish `{shown}` as the grammar has it, so its trace is left out"
            )));
            }
        }
        Ok(input)
    }

    /// LL(1) if it fits, and the simplest LR table without conflicts or else the one that yacc uses.
    fn kinds_to_trace(&self) -> Vec<Kind> {
        let fits = |kind: &Kind| self.tables.class(*kind) == Some(true);
        let shown = || self.lr.iter().map(|table| table.kind());
        let lr = shown().find(fits).or_else(|| shown().find(|&kind| kind == Kind::Lalr));
        Some(Kind::Ll1).filter(fits).into_iter().chain(lr).collect()
    }
}
