//! A worked key for a grammar: its sets, tables and classes, and the parses of some inputs.

use super::names::{Renamed, renamed};
use super::page::Page;
use crate::base::diagnostic::{Diagnostic, Error, Result};
use crate::base::words::thousands;
use crate::grammar::{Order, RuleId, Terminal};
use crate::oracle::Oracle;
use crate::parser::lr::{self, Compact};
use crate::parser::{Kind, Lookahead, Tables, Verdict, sheet};
use crate::report::grid::{Format, Grid};
use crate::report::{sets, table, trace};

/// Nobody reads an automaton with more states than this.
const MOST_STATES: usize = 500;
/// Nor a derivation or a trace with more steps than this.
const MOST_STEPS: usize = 1_000;

/// The key, and notes on what was left out of it.
pub fn worked_key(
    title: &str,
    tables: &Tables,
    inputs: &[Vec<Terminal>],
    format: Format,
) -> Result<(String, Vec<Diagnostic>)> {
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
    let tables = std::sync::Arc::new(Tables::new(cfg, *tables.limits()));
    let mut writer = Writer {
        page: Page::new(format, "Worked key"),
        tables: &tables,
        notes: Vec::new(),
        written: Vec::new(),
    };
    writer.grammar(title, &legend);
    writer.predictive()?;
    [Kind::Lr0, Kind::Slr, Kind::Lalr, Kind::Lr1]
        .into_iter()
        .for_each(|kind| writer.shift_reduce(kind));
    writer.classes();
    let mut oracle = Oracle::new(tables.clone());
    for (number, tokens) in (1..).zip(&inputs) {
        writer.page.heading(1, &format!("Input {number}"));
        writer.input(tokens, &mut oracle)?;
    }
    Ok((writer.page.finish(), writer.notes))
}

struct Writer<'a> {
    page: Page,
    tables: &'a Tables,
    notes: Vec<Diagnostic>,
    /// The kinds of the LR tables that are in the key.
    written: Vec<Kind>,
}

impl Writer<'_> {
    fn grammar(&mut self, title: &str, legend: &[(String, String)]) {
        let cfg = self.tables.cfg();
        self.page.comment("skip");
        let names = legend.iter().map(|(new, old)| format!("Here {new} stands for {old}"));
        self.page.lines([format!("For {title}.")].into_iter().chain(names));
        self.page.heading(1, "Grammar");
        let is_first = cfg[RuleId(0)].head == cfg.start();
        let start = &cfg[cfg.start()].label;
        if !is_first {
            self.page.lines([format!("The start symbol is {start}.")]);
        }
        self.page.comment(&if is_first {
            "spaced".to_owned()
        } else {
            format!("spaced start={start}")
        });
        self.page
            .lines(cfg.rules().map(|(id, _)| format!("({}) {}", id.number(), cfg.show_rule(id))));
    }

    fn predictive(&mut self) -> Result<()> {
        let (cfg, sets) = (self.tables.cfg(), self.tables.sets());
        self.page.heading(1, "Sets");
        self.page.table(&sets::grid(cfg, sets));
        self.page.table(&sets::predict_grid(cfg, sets));
        self.page.heading(1, "LL(1) table");
        self.page.table(&table::ll_grid(cfg, &*self.tables.ll()?));
        Ok(())
    }

    fn shift_reduce(&mut self, kind: Kind) {
        let cfg = self.tables.cfg();
        let Some(lr) =
            self.tables.lr(kind).ok().filter(|lr| lr.automaton().state_count() <= MOST_STATES)
        else {
            return self.notes.push(Diagnostic::note(format!("the {kind} table has more than {MOST_STATES} states or passes a limit, and is left out")));
        };
        if kind != Kind::Slr {
            self.page.heading(1, &format!("{kind} item sets"));
            self.page.comment(kind.key());
            self.item_sets(&lr);
        }
        self.lr_table(&format!("{kind} table"), &lr, &table::lr_grid(cfg, &lr));
        if kind == Kind::Lalr {
            let compacted = sheet::compact(cfg, &Compact::new(cfg, lr.clone())).into();
            self.lr_table(&format!("Compacted {kind} table"), &lr, &compacted);
        }
        self.written.push(kind);
    }

    fn item_sets(&mut self, lr: &lr::Table) {
        let (cfg, automaton) = (self.tables.cfg(), lr.automaton());
        for (state, set) in automaton.states().zip(lr.item_sets(cfg, self.tables.sets())) {
            let item = |(item, lookaheads): &(lr::Item, Vec<Terminal>)| match (
                automaton.items().show(cfg, *item),
                &lookaheads[..],
            ) {
                (shown, []) => shown,
                (shown, _) => format!(
                    "[{shown}, {{{}}}]",
                    lookaheads
                        .iter()
                        .map(|&token| cfg[token].label.as_str())
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
            };
            let moves = automaton
                .transitions(state)
                .map(|(symbol, to)| format!("on {} go to I{}", cfg.label(symbol), to.0));
            self.page.lines(
                [format!("I{}:", state.0)].into_iter().chain(set.iter().map(item)).chain(moves),
            );
        }
    }

    fn lr_table(&mut self, title: &str, lr: &lr::Table, grid: &Grid) {
        self.page.heading(1, title);
        let is_settled = lr
            .contests()
            .values()
            .any(|contest| contest.remaining != contest.actions || contest.forbidden);
        if is_settled {
            self.page.lines(["Where precedence settles a conflict, the cell shows the outcome."]);
        }
        self.page.comment(&format!(
            "{}{}",
            lr.kind().key(),
            if is_settled { " resolved" } else { "" }
        ));
        self.page.table(grid);
    }

    fn classes(&mut self) {
        let answer = |holds: bool| if holds { "yes" } else { "no" };
        let mut lines: Vec<_> = Kind::ALL
            .into_iter()
            .filter_map(|kind| Some(format!("{kind}: {}", answer(self.tables.class(kind)?))))
            .collect();
        if let Lookahead::Least(k @ 2..) = self.tables.least_lookahead() {
            lines.insert(1, format!("LL({k}): yes"));
        }
        self.page.heading(1, "Classes");
        self.page.lines(lines);
    }

    fn input(&mut self, tokens: &[Terminal], oracle: &mut Oracle) -> Result<()> {
        let cfg = self.tables.cfg();
        if tokens.len() > MOST_STEPS || cfg.show_tokens(tokens).len() > 10 * MOST_STEPS {
            return Err(Error::new(
                "an input of a key may have 1,000 tokens and 10,000 characters",
            ));
        }
        let (verdict, tree) = oracle.parse(tokens)?;
        self.page.lines([format!(
            "\"{}\" {} L(G)",
            cfg.show_tokens(tokens),
            if verdict.accepts() { '∈' } else { '∉' }
        )]);
        if tree.as_ref().is_some_and(|tree| tree.0.len() > MOST_STEPS) {
            self.notes.push(Diagnostic::note(format!(
                "a parse of more than {} steps is left out",
                thousands(MOST_STEPS)
            )));
            return Ok(());
        }
        for (tree, (order, title)) in tree.iter().flat_map(|tree| {
            [(Order::Leftmost, "Leftmost"), (Order::Rightmost, "Rightmost")]
                .map(|order| (tree, order))
        }) {
            self.page.heading(2, &format!("{title} derivation"));
            let line = |(at, form): (usize, Vec<_>)| {
                format!("{}{}", if at > 0 { "⇒ " } else { "" }, cfg.show_symbols(form))
            };
            self.page.lines(tree.forms(cfg, order).enumerate().map(line));
        }
        // The simplest table without conflicts, and failing that the one that yacc would use.
        let exact =
            self.written.iter().copied().find(|&kind| self.tables.class(kind) == Some(true));
        let lr = exact.or_else(|| self.written.contains(&Kind::Lalr).then_some(Kind::Lalr));
        for kind in
            (self.tables.class(Kind::Ll1) == Some(true)).then_some(Kind::Ll1).into_iter().chain(lr)
        {
            let machine = self.tables.machine(kind)?;
            let (own, path) = machine.path(tokens);
            let is_refused = path.last().is_some_and(|&(cell, _)| machine.is_forbidden(cell));
            if matches!(own, Verdict::Loop(_))
                || is_refused
                || own.accepts() != verdict.accepts()
                || path.len() > 3 * MOST_STEPS
            {
                self.notes.push(Diagnostic::note(format!("the resolved {kind} parser does not finish `{}` as the grammar has it, so its trace is left out", cfg.show_tokens(tokens))));
                continue;
            }
            self.page.heading(2, &format!("{kind} trace"));
            self.page.table(&trace::grid(cfg, &machine, tokens));
        }
        Ok(())
    }
}
