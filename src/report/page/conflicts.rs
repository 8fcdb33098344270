//! The two trees of an ambiguity, and a card for each group of conflicts.

use indexmap::IndexSet;

use super::automaton::automaton;
use super::diagram::Diagram;
use super::html::{aside, dotted, text};
use super::parser::MOST_STATES;
use super::tree::tree;
use super::{Page, grounds};
use crate::base::wording::count;
use crate::grammar::Symbol;
use crate::parser::explain::{Ambiguous, Explanation, Finding, Group};
use crate::parser::lr::{State, Table};
use crate::parser::{Action, Cell, TableParser};
use crate::report::explain::{ConflictText, drawable, heading, summaries};

/// Of one table's groups: those that get a card, those with drawings, and those that start open.
const MOST_CARDS: usize = 200;
const MOST_DRAWN: usize = 60;
const MOST_OPEN: usize = 3;

impl Page<'_> {
    pub(super) fn conflicts(&self) -> String {
        let (cfg, mut out) = (self.tables().cfg(), String::new());
        if let Ok(ambiguity) = self.ambiguity {
            for (finding, summary) in summaries(cfg, ambiguity) {
                let Finding::Ambiguous { witness, fork, settled, .. } = finding else { continue };
                let (machine, word) = (&ambiguity.machine, summary.word);
                out += &format!(
                    "<h3>{word}</h3><p>{}</p>{}",
                    grounds(&summary),
                    self.two_trees(machine, witness)
                );
                // A conflict that precedence leaves has a card of its own.
                if let Some(fork) = fork.filter(|_| *settled) {
                    let place = machine.show_cell(cfg, fork.cell);
                    out += &aside(&format!("The trees part in {place}, which precedence settles."));
                    out += &self.surroundings(machine, fork.cell, &fork.actions);
                }
            }
        }
        for explanation @ Explanation { machine, groups } in self.explanations {
            out += &format!("<h3>{}</h3>\n", text(&heading(explanation)));
            out.extend(
                groups
                    .iter()
                    .take(MOST_CARDS)
                    .enumerate()
                    .map(|(at, group)| self.card(machine, group, at)),
            );
            if groups.len() > MOST_CARDS {
                out += &aside(&format!(
                    "`analyze --all-conflicts` shows {}.",
                    count(groups.len() - MOST_CARDS, "more group")
                ));
            }
        }
        out
    }

    fn two_trees(&self, machine: &TableParser, witness: &Ambiguous) -> String {
        let cfg = self.tables().cfg();
        let figure = |(drawn, caption): (_, String)| {
            format!(
                "<figure><figcaption>{}</figcaption>{}</figure>",
                text(&caption),
                tree(cfg, drawn, &caption, &[], &[])
            )
        };
        let trees = drawable(cfg, &witness.trees);
        let captions = ConflictText::captions(cfg, machine, witness);
        format!(
            "<div class=\"columns\">{}</div>\n",
            trees.iter().zip(captions).map(figure).collect::<String>()
        )
    }

    fn card(&self, machine: &TableParser, group: &Group, at: usize) -> String {
        let (cfg, conflict) = (self.tables().cfg(), group.first());
        let account = ConflictText::of_group(cfg, machine, group);
        let mut drawings = String::new();
        if at < MOST_DRAWN {
            let shown = self.ambiguity.as_ref().ok().and_then(|ambiguity| ambiguity.any.witness());
            let is_new = |witness: &&Ambiguous| {
                shown.is_none_or(|shown| {
                    !witness.trees.iter().all(|tree| shown.trees.contains(tree))
                })
            };
            drawings.extend(
                conflict
                    .ambiguous
                    .iter()
                    .filter(is_new)
                    .map(|witness| self.two_trees(machine, witness)),
            );
            drawings += &self.surroundings(machine, conflict.cell, &conflict.actions);
        }
        let line = |(label, line): &(&str, String)| {
            let term = if label.is_empty() { String::new() } else { format!("<dt>{label}</dt>") };
            format!("{term}<dd><code>{}</code></dd>\n", dotted("b", line))
        };
        format!(
            "<details class=\"card\"{}><summary><strong>{}</strong>: {}</summary><p>{}</p><dl>\n{}</dl>{drawings}</details>\n",
            if at < MOST_OPEN { " open" } else { "" },
            text(&account.cause),
            text(&account.place),
            text(&account.why),
            account.lines.iter().map(line).collect::<String>(),
        )
    }

    /// A drawing of the states around a cell, unless its automaton is drawn whole.
    fn surroundings(&self, machine: &TableParser, cell: Cell, actions: &[Action]) -> String {
        let TableParser::Lr(_, table) = machine else { return String::new() };
        if table.automaton().state_count() <= MOST_STATES && table.kind() == self.machine.kind() {
            return String::new();
        }
        let diagram =
            Diagram::kernels(self.tables(), table, &self.neighbours(table, cell, actions));
        automaton(self.tables().cfg(), &diagram, "The states around the conflict")
    }

    /// The last states on a way to a conflict, and those that its actions lead to.
    fn neighbours(&self, table: &Table, cell: Cell, actions: &[Action]) -> Vec<State> {
        let (automaton, cfg) = (table.automaton(), self.tables().cfg());
        let mut stack = vec![State(0)];
        for symbol in automaton.prefix(State(cell.row)) {
            stack.extend(automaton.goto(stack[stack.len() - 1], symbol));
        }
        let after = actions.iter().take(4).filter_map(|action| match *action {
            Action::Shift(to) => Some(to),
            Action::Apply(rule) => automaton
                .goto(*stack.iter().rev().nth(cfg[rule].body.len())?, Symbol::N(cfg[rule].head)),
            _ => None,
        });
        let before = stack[stack.len().saturating_sub(2)..].iter().copied();
        let states: IndexSet<_> = before.chain(after).collect();
        // A goto from a state that is not drawn would float free.
        let is_joined = |&to: &State| {
            stack.contains(&to)
                || states
                    .iter()
                    .any(|&from| automaton.transitions(from).any(|(_, next)| next == to))
        };
        states.iter().copied().filter(is_joined).collect()
    }
}
