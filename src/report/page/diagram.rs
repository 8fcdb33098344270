//! What a drawing of an LR automaton shows, whatever it is drawn in.

use rustc_hash::FxHashSet;

use crate::grammar::Symbol;
use crate::parser::lr::{State, Table};
use crate::parser::{Action, Tables, table_text};

pub struct Node {
    pub state: State,
    pub kernel: Vec<String>,
    pub closure: Vec<String>,
    pub accepts: bool,
    pub has_conflict: bool,
}

#[derive(Clone, Copy)]
pub struct Arrow {
    /// Indices of nodes.
    pub from: usize,
    pub to: usize,
    pub on: Symbol,
}

pub struct Diagram {
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
}

impl Diagram {
    /// Every state, with its closure and its lookaheads.
    pub fn whole(tables: &Tables, table: &Table) -> Self {
        let mut diagram = Self::kernels(tables, table, &Vec::from_iter(table.automaton().states()));
        for (node, set) in
            diagram.nodes.iter_mut().zip(table_text::item_sets(tables.cfg(), tables.sets(), table))
        {
            node.kernel = set.kernel().to_vec();
            node.closure = set.closure().to_vec();
        }
        diagram
    }

    /// The kernels of some different states, and the transitions among them.
    pub fn kernels(tables: &Tables, table: &Table, states: &[State]) -> Self {
        let automaton = table.automaton();
        let conflicts = table.contests().iter().filter(|(_, contest)| contest.is_conflict());
        let conflicted: FxHashSet<_> = conflicts.map(|(cell, _)| cell.row).collect();
        let node = |&state: &State| Node {
            state,
            kernel: (automaton.kernel(state).iter())
                .map(|&item| automaton.items().show(tables.cfg(), item))
                .collect(),
            closure: Vec::new(),
            accepts: table.reductions(state).any(|(action, _)| matches!(action, Action::Accept(_))),
            has_conflict: conflicted.contains(&state.0),
        };
        let indices: rustc_hash::FxHashMap<_, _> = states.iter().copied().zip(0..).collect();
        let mut arrows = Vec::new();
        for (from, &state) in states.iter().enumerate() {
            let moves = automaton.transitions(state);
            arrows.extend(
                moves.filter_map(|(on, to)| Some(Arrow { from, to: *indices.get(&to)?, on })),
            );
        }
        arrows.sort_by_key(|arrow| (arrow.from, arrow.to));
        Self { nodes: states.iter().map(node).collect(), arrows }
    }
}
