//! A worked key for a grammar: its sets, tables and classes, and the parses of some inputs.

use std::sync::Arc;

use super::page::Page;
use crate::base::diagnostic::Result;
use crate::grammar::{Order, RuleId, Terminal};
use crate::key::write::{WorkedInput, WorkedKey};
use crate::parser::lr::{self, Compact};
use crate::parser::{Kind, Lookahead, Tables, table_text};
use crate::report::grid::{Format, Grid};
use crate::report::{sets, table, trace};

pub fn worked_key(title: &str, key: &WorkedKey, format: Format) -> Result<String> {
    let mut writer = Writer { page: Page::new(format, "Worked key"), tables: &key.tables };
    writer.grammar(title, &key.legend);
    writer.predictive()?;
    for table in &key.lr {
        writer.shift_reduce(table);
    }
    writer.classes();
    for (number, input) in (1..).zip(&key.inputs) {
        writer.page.heading(1, &format!("Input {number}"));
        writer.input(input);
    }
    Ok(writer.page.finish())
}

struct Writer<'a> {
    page: Page,
    tables: &'a Tables,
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

    fn shift_reduce(&mut self, lr: &Arc<lr::Table>) {
        let (cfg, kind) = (self.tables.cfg(), lr.kind());
        if kind != Kind::Slr {
            self.page.heading(1, &format!("{kind} item sets"));
            self.page.comment(kind.key());
            self.item_sets(lr);
        }
        self.lr_table(&format!("{kind} table"), lr, &table::lr_grid(cfg, lr));
        if kind == Kind::Lalr {
            let compacted = table_text::compact(cfg, &Compact::new(cfg, lr.clone())).into();
            self.lr_table(&format!("Compacted {kind} table"), lr, &compacted);
        }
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

    fn input(&mut self, input: &WorkedInput) {
        let cfg = self.tables.cfg();
        let sign = if input.is_sentence { '∈' } else { '∉' };
        self.page.lines([format!("\"{}\" {sign} L(G)", cfg.show_tokens(&input.tokens))]);
        if let Some(tree) = &input.derivation {
            for (order, title) in [(Order::Leftmost, "Leftmost"), (Order::Rightmost, "Rightmost")] {
                self.page.heading(2, &format!("{title} derivation"));
                let line = |(at, form): (usize, Vec<_>)| {
                    format!("{}{}", if at > 0 { "⇒ " } else { "" }, cfg.show_symbols(form))
                };
                self.page.lines(tree.forms(cfg, order).enumerate().map(line));
            }
        }
        for (machine, steps) in &input.traces {
            self.page.heading(2, &format!("{} trace", machine.kind()));
            let rows = steps.iter().map(|step| trace::row(cfg, machine, &input.tokens, step));
            self.page.table(&trace::grid(rows));
        }
    }
}
