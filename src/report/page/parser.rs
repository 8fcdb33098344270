//! The parser at work: its automaton, its table and its traces. Of a large one, the parts in use.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::Page;
use super::automaton::automaton;
use super::diagram::Diagram;
use super::html::{aside, text};
use super::table::{Window, table};
use super::trace::Trace;
use crate::base::wording::{count, thousands};
use crate::grammar::Symbol;
use crate::parser::lr::State;
use crate::parser::{Cell, Kind, TableParser};
use crate::report::sentence::show_text;

/// An automaton of up to so many states is drawn whole, and a table of up to so many cells shown.
pub(super) const MOST_STATES: usize = 40;
const MOST_CELLS: usize = 12_000;
/// Of a larger table, the conflicts that are shown, and the rows and columns in all.
const MOST_CONFLICTS: usize = 12;
const MOST_ROWS: usize = 150;

impl Page<'_> {
    pub(super) fn parser(&self) -> String {
        let traces: Vec<_> = self
            .inputs
            .iter()
            .map(|input| Trace::new(self.tables().cfg(), self.machine, input))
            .collect();
        let option =
            |trace: &Trace<'_>| format!("<option>{}</option>", text(&show_text(&trace.input.text)));
        let controls = match &traces[..] {
            [] => aside("There is no sentence to trace. --input gives a text."),
            _ => format!(
                include_str!("stepper.html"),
                options = traces.iter().map(option).collect::<String>()
            ),
        };
        format!(
            "{controls}<div id=\"machine\" class=\"columns\">{}<div>{}</div></div>\n{}",
            self.drawing(&traces),
            self.main_table(&traces),
            traces.iter().map(Trace::html).collect::<String>(),
        )
    }

    /// One cell of each of the first groups of this parser's conflicts.
    fn conflict_cells(&self) -> impl Iterator<Item = Cell> {
        let own = self
            .explanations
            .iter()
            .filter(|explanation| explanation.machine.kind() == self.machine.kind());
        own.flat_map(|explanation| &explanation.groups)
            .map(|group| group.first().cell)
            .take(MOST_CONFLICTS)
    }

    fn drawing(&self, traces: &[Trace<'_>]) -> String {
        let TableParser::Lr(_, table) = self.machine else { return String::new() };
        let (cfg, all) = (self.tables().cfg(), table.automaton().state_count());
        let label = format!("The {} automaton", table.kind());
        if all <= MOST_STATES {
            return format!(
                "<div class=\"wide\">{}</div>",
                automaton(cfg, &Diagram::whole(self.tables(), table), &label)
            );
        }
        let visited = traces
            .iter()
            .flat_map(|trace| &trace.input.run.steps)
            .filter_map(|step| step.states.last());
        let visited: IndexSet<_> = [State(0)].iter().chain(visited).copied().collect();
        let states: Vec<_> = visited.iter().copied().take(2 * MOST_STATES).collect();
        let first = if states.len() < visited.len() { "first " } else { "" };
        format!(
            "<div class=\"wide\">{}{}</div>",
            automaton(cfg, &Diagram::kernels(self.tables(), table, &states), &label),
            aside(&format!(
                "Of {} states, the kernels of the {first}{} that the traces visit. Conflicts are drawn with their explanations.",
                thousands(all),
                states.len()
            )),
        )
    }

    fn main_table(&self, traces: &[Trace<'_>]) -> String {
        let (cfg, machine) = (self.tables().cfg(), self.machine);
        let mut window = Window::whole(cfg, machine);
        let legend = legend(machine);
        if window.cells() <= MOST_CELLS {
            return table(cfg, machine, &window) + &legend;
        }
        let action = |cell: Cell| (cell.row, Symbol::T(cell.lookahead));
        let used = traces.iter().flat_map(|trace| {
            trace.input.run.steps.iter().flat_map(|step| [step.cell.map(action), trace.goto(step)])
        });
        let (mut rows, mut columns) = (BTreeSet::new(), BTreeSet::new());
        for (row, column) in self.conflict_cells().map(action).chain(used.flatten()) {
            if rows.len() < MOST_ROWS {
                rows.insert(row);
            }
            if columns.len() < MOST_ROWS {
                columns.insert(column);
            }
        }
        let note = format!(
            "Of {} and {}, those that the traces use and those of the first conflicts.",
            count(window.rows.len(), "row"),
            count(window.columns.len(), "column")
        );
        window.rows = rows.into_iter().collect();
        window.columns.retain(|column| columns.contains(column));
        table(cfg, machine, &window) + &aside(&note) + &legend
    }

    /// The other kinds, where they are small.
    pub(super) fn other_tables(&self) -> String {
        let cfg = self.tables().cfg();
        let other = |kind: Kind| {
            let machine = self.parser_set.machine(kind).filter(|_| kind != self.machine.kind())?;
            let window =
                Some(Window::whole(cfg, machine)).filter(|window| window.cells() <= MOST_CELLS)?;
            let conflicts = match machine.conflicts() {
                0 => "no conflicts".to_owned(),
                conflicts => count(conflicts, "conflict"),
            };
            let open = if kind == Kind::Ll1 { " open" } else { "" };
            Some(format!(
                "<details{open}><summary>{kind}: {conflicts}</summary>{}{}</details>\n",
                table(cfg, machine, &window),
                legend(machine)
            ))
        };
        Kind::ALL.into_iter().filter_map(other).collect()
    }
}

fn legend(machine: &TableParser) -> String {
    let cells = machine.contested();
    let marks = [(true, "conflict", "a conflict"), (false, "settled", "settled by precedence")];
    let used = marks
        .iter()
        .filter(|(conflict, ..)| cells.iter().any(|&cell| machine.is_conflict(cell) == *conflict));
    let marks: String =
        used.map(|(_, class, words)| format!("<span class=\"{class}\">{words}</span> ")).collect();
    if marks.is_empty() { marks } else { format!("<p class=\"aside legend\">{marks}</p>\n") }
}
