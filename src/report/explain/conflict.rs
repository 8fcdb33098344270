//! What is said of a conflict, on a terminal and on a page alike.

use indexmap::IndexSet;

use super::cause::{cause, why};
use super::{advice, contrast};
use crate::base::wording::{count, some_of};
use crate::grammar::{Cfg, RuleId, Terminal};
use crate::parser::explain::{Ambiguous, Conflict, Example, Explanation, Fork, Group};
use crate::parser::{Action, Cell, Kind, TableParser};

/// Of the actions in one cell, and of the items that shift in it.
const MOST_ACTIONS: usize = 6;
const MOST_ITEMS: usize = 2;
/// The tokens shown on each side of the conflict.
const MOST_TOKENS: usize = 40;

pub struct ConflictText {
    pub cause: String,
    pub place: String,
    pub why: String,
    /// Each has a label, unless it goes on from the line before.
    pub lines: Vec<(&'static str, String)>,
}

/// `LALR(1): 168 conflicts in 30 groups`.
pub fn heading(explanation @ Explanation { machine, groups }: &Explanation) -> String {
    let told = explanation.count();
    let grouped =
        if told > 1 { format!(" in {}", count(groups.len(), "group")) } else { String::new() };
    let others = match machine.conflicts() - told {
        0 => String::new(),
        more => format!(", beside {more} that a stronger table has too"),
    };
    format!("{}: {}{grouped}{others}", machine.kind(), count(told, "conflict"))
}

/// Tokens with a dot among them, cut at both ends if they are many.
pub(super) fn dotted(cfg: &Cfg, tokens: &[Terminal], dot: usize) -> String {
    let (start, end) = (dot.saturating_sub(MOST_TOKENS), tokens.len().min(dot + MOST_TOKENS));
    let mut words: Vec<_> = tokens[start..end].iter().map(|&token| &*cfg[token].label).collect();
    words.insert(dot - start, "•");
    words.splice(..0, (start > 0).then_some("…"));
    if end < tokens.len() {
        words.push("…");
    }
    words.join(" ")
}

/// The rules behind an action, each as an item where the table has items.
pub(super) fn items(
    cfg: &Cfg,
    machine: &TableParser,
    action: Action,
) -> Vec<(Option<RuleId>, String)> {
    let TableParser::Lr(_, table) = machine else {
        let Action::Apply(rule) = action else { return Vec::new() };
        return vec![(Some(rule), cfg.show_rule(rule))];
    };
    let items = table.automaton().items();
    let show = |rule, dot| (rule, items.show(cfg, items.item(rule, dot)));
    match action {
        Action::Shift(to) => (table.automaton().kernel(to).iter())
            .map(|&item| show(items.rule(item), items.dot(item) - 1))
            .collect(),
        Action::Apply(rule) | Action::Accept(Some(rule)) => {
            vec![show(Some(rule), cfg[rule].body.len())]
        }
        _ => vec![show(None, 1)],
    }
}

pub(super) fn line_of(cfg: &Cfg, rule: Option<RuleId>) -> Option<usize> {
    Some(cfg[rule?].span.as_ref()?.line())
}

pub(super) fn verb(kind: Kind, action: Action) -> &'static str {
    match action {
        Action::Shift(_) => "shift",
        Action::Apply(_) if kind == Kind::Ll1 => "expand",
        Action::Apply(_) => "reduce",
        _ => "accept",
    }
}

/// What tells each of two trees from the other: `shift`, `reduce by rule 2`.
pub(super) fn choices(kind: Kind, fork: Option<Fork>) -> [String; 2] {
    [0, 1].map(|side| match fork.map(|fork| fork.actions[side]) {
        Some(action @ (Action::Apply(rule) | Action::Accept(Some(rule)))) => {
            format!("{} by rule {}", verb(kind, action), rule.number())
        }
        Some(action) => verb(kind, action).to_owned(),
        None => format!("tree {}", side + 1),
    })
}

/// A line for each tree, of the part in which they differ.
pub(super) fn tree_lines(cfg: &Cfg, machine: &TableParser, ambiguous: &Ambiguous) -> [String; 2] {
    let choices = choices(machine.kind(), ambiguous.fork(cfg, machine));
    let trees = contrast::inline(cfg, &ambiguous.trees);
    [0, 1].map(|side| format!("{}  ({})", trees[side], choices[side]))
}

impl ConflictText {
    pub fn of(cfg: &Cfg, machine: &TableParser, conflict: &Conflict) -> Self {
        let (kind, cell) = (machine.kind(), conflict.cell);
        let mut lines = Vec::new();
        if let Some(input) = &conflict.input {
            let tokens = [&input.tokens[..], &[cell.lookahead]].concat();
            // A predictive parser with a conflict seldom gets far.
            let aside = if input.as_resolved || kind == Kind::Ll1 {
                ""
            } else {
                "  (the resolved parser turns off earlier)"
            };
            lines.push(("input", dotted(cfg, &tokens, input.tokens.len()) + aside));
        }
        for at in 0..conflict.actions.len().min(MOST_ACTIONS) {
            action(cfg, machine, conflict, at, &mut lines);
        }
        if conflict.actions.len() > MOST_ACTIONS {
            lines.push((
                "…",
                format!("and {}", count(conflict.actions.len() - MOST_ACTIONS, "more rule")),
            ));
        }
        if let Some(ambiguous) = &conflict.ambiguous {
            let dot = ambiguous.fork(cfg, machine).map_or(0, |fork| fork.position);
            lines.push(("both", dotted(cfg, &ambiguous.tokens, dot)));
            lines.extend(tree_lines(cfg, machine, ambiguous).map(|line| ("tree", line)));
        }
        let sort = match kind {
            Kind::Ll1 => "",
            _ if conflict.shifts() => "shift/reduce in ",
            _ => "reduce/reduce in ",
        };
        Self {
            cause: cause(kind, conflict),
            place: format!("{sort}{}", machine.show_cell(cfg, cell)),
            why: why(cfg, kind, conflict),
            lines,
        }
    }

    /// Of the group's first conflict, with the places of the others and a fix for all.
    pub fn of_group(cfg: &Cfg, machine: &TableParser, group: &Group) -> Self {
        let mut account = Self::of(cfg, machine, group.first());
        if machine.kind() != Kind::Ll1 {
            let heads: IndexSet<_> =
                group.first().rules().map(|rule| &cfg[cfg[rule].head].label).collect();
            account.place += &format!(", reducing {}", some_of(heads, ", ", 3));
        }
        if group.conflicts.len() > 1 {
            account.place += &format!(" ({})", count(group.count(machine.kind()), "conflict"));
            let cells: Vec<_> = group.conflicts[1..].iter().map(|conflict| conflict.cell).collect();
            account.lines.push(("also", places(cfg, machine.kind(), cells)));
        }
        account.lines.extend(advice::fix(cfg, machine.kind(), group).map(|fix| ("fix", fix)));
        account
    }

    /// The captions of the two trees of an ambiguity.
    pub fn captions(cfg: &Cfg, machine: &TableParser, ambiguous: &Ambiguous) -> [String; 2] {
        choices(machine.kind(), ambiguous.fork(cfg, machine))
    }
}

fn action(
    cfg: &Cfg,
    machine: &TableParser,
    conflict: &Conflict,
    at: usize,
    lines: &mut Vec<(&'static str, String)>,
) {
    let (action, example) = (conflict.actions[at], &conflict.examples[at]);
    let mut items = items(cfg, machine, action);
    items.sort_by_key(|(rule, _)| {
        !example.iter().any(|example| rule.is_some_and(|rule| example.tree.contains(&rule)))
    });
    for (index, (rule, item)) in items.iter().enumerate().take(MOST_ITEMS) {
        let mut notes = Vec::from_iter(rule.map(|rule| format!("rule {}", rule.number())));
        notes.extend(line_of(cfg, *rule).map(|line| format!("line {line}")));
        if index == 0 && machine.chosen(conflict.cell) == action {
            notes.push("chosen".to_owned());
        }
        let more = items.len() - index - 1;
        let more = if index + 1 == MOST_ITEMS && more > 0 {
            format!(" and {more} more")
        } else {
            String::new()
        };
        let notes =
            if notes.is_empty() { String::new() } else { format!("  ({})", notes.join(", ")) };
        lines.push((
            if index == 0 { verb(machine.kind(), action) } else { "" },
            format!("{item}{notes}{more}"),
        ));
    }
    let is_told = |example: &Example| {
        conflict.ambiguous.as_ref().is_some_and(|both| both.trees.contains(&example.tree))
    };
    match example {
        Some(example) if is_told(example) => {}
        Some(example) => {
            lines.push(("", format!("as in  {}", dotted(cfg, &example.tokens, example.position))))
        }
        None if conflict.impossible[at] => {
            lines.push(("", "which is right for no sentence".to_owned()))
        }
        None => {}
    }
}

/// `state 7 on + *; state 8 on +`.
fn places(cfg: &Cfg, kind: Kind, mut cells: Vec<Cell>) -> String {
    cells.sort_unstable();
    let row = |cells: &[Cell]| {
        let tokens = some_of(cells.iter().map(|cell| &cfg[cell.lookahead].label), " ", 6);
        if kind == Kind::Ll1 {
            format!("on {tokens}")
        } else {
            format!("state {} on {tokens}", cells[0].row)
        }
    };
    some_of(cells.chunk_by(|one, other| one.row == other.row).map(row), "; ", 4)
}
