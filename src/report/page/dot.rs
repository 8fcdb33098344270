//! The LR automaton in Graphviz's DOT.

use std::fmt::Write;

use super::diagram::Diagram;
use crate::base::wording::printable;
use crate::parser::Tables;
use crate::parser::lr::Table;

/// With more states than this, only kernels are written.
const MOST_CLOSED: usize = 200;

/// Text for the inside of a quoted label. Graphviz reads entities there, and `\N` and its like.
fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"")
}

pub fn dot(tables: &Tables, table: &Table) -> String {
    let states: Vec<_> = table.automaton().states().collect();
    let diagram = if states.len() <= MOST_CLOSED {
        Diagram::whole(tables, table)
    } else {
        Diagram::kernels(tables, table, &states)
    };
    let mut out = format!("digraph \"{}\" {{\n  rankdir=LR;\n", table.kind());
    out += "  node [shape=box, fontname=\"monospace\"];\n  edge [fontname=\"monospace\"];\n";
    for node in &diagram.nodes {
        let kernel = node.kernel.iter().map(|item| format!("{}\\l", escape(item)));
        let closure = node.closure.iter().map(|item| format!("+ {}\\l", escape(item)));
        let (state, items) = (node.state.0, kernel.chain(closure).collect::<String>());
        let (note, colour) =
            if node.has_conflict { (" (conflict)", ", color=red") } else { ("", "") };
        let border = if node.accepts { ", peripheries=2" } else { "" };
        _ = writeln!(out, "  {state} [label=\"I{state}{note}\\n{items}\"{colour}{border}];");
    }
    for arrow in &diagram.arrows {
        let label = escape(tables.cfg().label(arrow.on));
        _ = writeln!(out, "  {} -> {} [label=\"{label}\"];", arrow.from, arrow.to);
    }
    out + "}\n"
}
