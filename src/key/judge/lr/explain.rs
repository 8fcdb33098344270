//! Says what a wrong cell of an LR table should hold, and why.

use super::reference::{Reference, actions};
use crate::base::wording::some_of;
use crate::grammar::Symbol;
use crate::key::claim::read::lr_table::{Entry, WrittenCell};
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::Member;
use crate::key::judge::sets::reasons;
use crate::key::judge::witness;
use crate::key::judge::witness::Move;
use crate::key::text::quote;
use crate::parser::lr::{Item, State};
use crate::parser::{Action, Kind};

pub struct Explainer<'a> {
    pub reference: &'a Reference<'a>,
    pub states: &'a [Option<State>],
}

impl Explainer<'_> {
    fn show_item(&self, item: Item) -> String {
        self.reference.table.automaton().items().show(self.reference.grammar.cfg(), item)
    }

    pub fn kernel(&self, state: State) -> String {
        let items =
            self.reference.table.automaton().kernel(state).iter().map(|&item| self.show_item(item));
        format!("{{{}}}", some_of(items, ", ", 3))
    }

    fn name(&self, state: State) -> String {
        let name = self.states.iter().position(|&own| own == Some(state));
        name.map_or_else(
            || format!("the state {}", self.kernel(state)),
            |at| self.reference.authored.names[at].clone(),
        )
    }

    fn action(&self, action: Action, symbol: Symbol) -> String {
        let (reference, cfg) = (self.reference, self.reference.grammar.cfg());
        match action {
            Action::Shift(to) => {
                match reference.compact.propagated(to).filter(|_| reference.authored.takes()) {
                    Some(rule) => format!("L{} ({})", reference.number(rule), cfg.show_rule(rule)),
                    None if symbol.terminal().is_some() => format!("shift to {}", self.name(to)),
                    None => format!("go to {}", self.name(to)),
                }
            }
            Action::Apply(rule) => {
                format!("reduce by rule {} ({})", reference.number(rule), cfg.show_rule(rule))
            }
            _ => "accept".to_owned(),
        }
    }

    fn why(&self, action: Action, state: State, symbol: Symbol) -> String {
        let (table, cfg) = (&self.reference.table, self.reference.grammar.cfg());
        let (items, shown) = (table.automaton().items(), cfg.label(symbol));
        match (action, symbol) {
            (Action::Shift(to), _) => {
                format!("on {shown}, the state's items lead to {}", self.kernel(to))
            }
            (Action::Apply(rule), Symbol::T(token)) => {
                let item = self.show_item(items.item(Some(rule), cfg[rule].body.len()));
                let follow = SetId::Follow(cfg[rule].head);
                match table.kind() {
                    Kind::Lr0 => {
                        format!("the state holds {item}, and LR(0) reduces on every terminal")
                    }
                    Kind::Slr => format!(
                        "the state holds {item}, and {shown} is in {}, since {}",
                        follow.show(cfg),
                        reasons::has(&self.reference.grammar.tables, &follow, Member::Token(token))
                    ),
                    _ => format!("the state holds {item} with the lookahead {shown}"),
                }
            }
            _ => format!("the state is {}, where the input may end", self.kernel(state)),
        }
    }

    fn why_not(&self, entry: &Entry, state: State, symbol: Symbol) -> String {
        let (reference, cfg) = (self.reference, self.reference.grammar.cfg());
        let (shown, kernel) = (cfg.label(symbol), self.kernel(state));
        let reduction =
            if let Entry::Reduce(Some(name)) = entry { reference.reduction(name) } else { None };
        match (entry, reduction) {
            (Entry::Go(_) | Entry::Take(_), _) => {
                format!("no item of the state {kernel} has its dot before {shown}")
            }
            (_, Some(action @ Action::Apply(rule)))
                if reference.table.reductions(state).any(|(own, _)| own == action) =>
            {
                match reference.table.kind() {
                    Kind::Slr => format!("{shown} is not in FOLLOW({})", cfg[cfg[rule].head].label),
                    _ => format!(
                        "{shown} is not a lookahead of {} in the state {kernel}",
                        cfg.show_rule(rule)
                    ),
                }
            }
            (_, Some(Action::Apply(rule))) => {
                format!("{} is not complete in the state {kernel}", cfg.show_rule(rule))
            }
            (Entry::Reduce(_), None) => "the grammar has no such rule".to_owned(),
            _ => format!("the state is {kernel}"),
        }
    }

    pub fn cell(&self, row: usize, column: usize, state: State) -> String {
        let (reference, authored) = (self.reference, self.reference.authored);
        let (written, symbol, expected) = (
            &authored.rows[row].cells[column],
            authored.columns[column],
            &reference.cells[state][column],
        );
        let reaches = |name: usize, state| self.states[name] == Some(state);
        let lacking = expected.iter().filter(|&&action| {
            !written.entries().iter().any(|entry| reference.means(entry, action, &reaches))
        });
        let mut reasons: Vec<_> = lacking.map(|&action| self.why(action, state, symbol)).collect();
        if reasons.is_empty() {
            let extra = written.entries().iter().filter(|entry| {
                !expected.iter().any(|&action| reference.means(entry, action, &reaches))
            });
            reasons.extend(extra.map(|entry| self.why_not(entry, state, symbol)));
        }
        let has = if written.entries().is_empty() {
            "is empty".to_owned()
        } else {
            format!("has {}", quote(&written.cell.text))
        };
        let actions: Vec<_> = expected.iter().map(|&action| self.action(action, symbol)).collect();
        let should = match &actions[..] {
            [] => "be empty".to_owned(),
            [one] if one.starts_with('L') => format!("be {one}"),
            [one] => one.clone(),
            _ => format!("show the conflict between {}", actions.join(" and ")),
        };
        let label = reference.grammar.cfg().label(symbol);
        format!(
            "in the {} table, state {} on {label} {has}, but should {should}: {}",
            reference.table.kind(),
            authored.names[row],
            some_of(reasons, "; ", 2)
        )
    }

    pub fn default(&self, row: usize, written: &WrittenCell<'_>, state: State) -> String {
        let reductions: Vec<_> = self
            .reference
            .table
            .reductions(state)
            .map(|(action, _)| self.action(action, Symbol::T(crate::grammar::Terminal::END)))
            .collect();
        let can = if reductions.is_empty() {
            "has no complete item".to_owned()
        } else {
            format!("can only {}", reductions.join(" or "))
        };
        format!(
            "state {} has the default {}, but is {} and {can}",
            self.reference.authored.names[row],
            quote(&written.cell.text),
            self.kernel(state)
        )
    }

    /// What goes wrong when these cells of the right table are as the author has them.
    pub fn sentence(&self, wrong: &[(usize, usize, State)]) -> String {
        let (reference, authored) = (self.reference, self.reference.authored);
        let of_action = |action| match action {
            Action::Shift(to) => Move::Go(to.0),
            Action::Apply(rule) => Move::Reduce(rule),
            _ => Move::Accept,
        };
        let of_entry = |entry: &Entry| match entry {
            Entry::Go(to) => Some(Move::Go(self.states[(*to)?]?.0)),
            Entry::Reduce(name) => reference.reduction(name.as_ref()?).map(of_action),
            Entry::Take(name) => {
                if let Action::Apply(rule) = reference.reduction(name)? {
                    Some(Move::Take(rule))
                } else {
                    None
                }
            }
            Entry::Accept => Some(Move::Accept),
            Entry::Conflict => None,
        };
        let cell = |own: bool, state: u32, symbol: Symbol| match wrong
            .iter()
            .find(|&&(_, column, at)| own && at.0 == state && authored.columns[column] == symbol)
        {
            Some(&(row, column, _)) => {
                let row = &authored.rows[row];
                let entries = row.cells[column].entries();
                let shift =
                    entries.iter().find(|entry| matches!(entry, Entry::Go(_) | Entry::Take(_)));
                of_entry(
                    shift
                        .or(entries.first())
                        .or_else(|| row.default.as_ref()?.entries().first())?,
                )
            }
            None => actions(&reference.table, State(state), symbol).first().copied().map(of_action),
        };
        witness::shortest(reference.tables, vec![0], |own, stack, token| {
            witness::feed_lr(
                reference.tables.cfg(),
                |state, symbol| cell(own, state, symbol),
                stack,
                token,
            )
        })
    }
}
