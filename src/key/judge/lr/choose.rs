//! Decides which table a written one is meant to be: its kind, its augmentation, its rule numbers.

use std::collections::BTreeMap;

use super::align::{Aligner, Alignment};
use super::reference::Reference;
use crate::base::id::Id;
use crate::key::claim::grammar::symbols::Numbering;
use crate::key::claim::outline::context::Context;
use crate::key::claim::read::lr_table::{Entry, RuleName, WrittenTable};
use crate::key::document::block::{Line, Role};
use crate::key::judge::attempt::Attempt;
use crate::key::words;
use crate::parser::{Action, Kind};

const KINDS: [Kind; 4] = [Kind::Slr, Kind::Lalr, Kind::Lr1, Kind::Lr0];
/// The most cells of a right table that is built for comparison.
const MOST_CELLS: usize = 8_000_000;
/// The alignments that are mended.
const FINALISTS: usize = 4;

#[derive(Clone)]
pub struct Choice<'a> {
    pub reference: Reference<'a>,
    pub alignment: Alignment,
}

impl Choice<'_> {
    /// The states that should have a row and have none.
    pub fn missing(&self) -> Vec<crate::parser::lr::State> {
        let Reference { authored, compact, cells, .. } = &self.reference;
        let mut has_row = vec![false; cells.len()];
        self.alignment.states[..authored.rows.len()]
            .iter()
            .flatten()
            .for_each(|state| has_row[state.index()] = true);
        let takes = authored.takes();
        let is_needed = |&state: &_| {
            !(takes && compact.propagated(state).is_some())
                && cells[state].iter().any(|actions| !actions.is_empty())
        };
        cells.ids().filter(|state| !has_row[state.index()]).filter(is_needed).collect()
    }

    /// Wrong cells weigh most. Missing rows and unshown conflicts tell kinds apart.
    pub fn cost(&self) -> usize {
        let Reference { authored, cells, .. } = &self.reference;
        let rows = authored
            .rows
            .iter()
            .zip(&self.alignment.states)
            .filter_map(|(row, state)| Some(row.cells.iter().zip(&cells[(*state)?])));
        let unshown = rows
            .flatten()
            .filter(|(written, right)| right.len() > written.entries().len().max(1))
            .count();
        4 * self.alignment.cost + 2 * self.missing().len().min(2) + unshown.min(3)
    }
}

/// The kinds that the text says a table is. A kind that it merely mentions is not binding.
pub fn announced(context: &Context) -> Vec<Kind> {
    let of_lr =
        |kinds: Vec<Kind>| kinds.into_iter().filter(|&kind| kind != Kind::Ll1).collect::<Vec<_>>();
    if let Some(kind) = context.comments.kind {
        return of_lr(vec![kind]);
    }
    let nearest = context
        .lead
        .iter()
        .enumerate()
        .find(|(_, line)| !of_lr(words::kinds(&line.text)).is_empty());
    let is_title = |&(at, line): &(usize, &Line)| {
        if line.role == Role::Heading { !context.is_after_table } else { at == 0 }
    };
    nearest.filter(is_title).map_or(Vec::new(), |(_, line)| of_lr(words::table_kinds(&line.text)))
}

/// The likeliest of the tables of some kinds, or of any kind if none is given.
pub fn best<'a>(
    authored: &'a WrittenTable<'a>,
    kinds: &[Kind],
    attempt: &Attempt<'a>,
) -> Option<Choice<'a>> {
    let grammar = attempt.grammar;
    let mentioned = attempt
        .context
        .lead
        .iter()
        .flat_map(|line| words::kinds(&line.text))
        .filter(|kind| *kind != Kind::Ll1 && *kind != Kind::Lr0);
    let kinds: indexmap::IndexSet<_> = if kinds.is_empty() {
        mentioned.chain(KINDS).collect()
    } else {
        kinds.iter().copied().collect()
    };
    let known = |name: &str| attempt.earlier.named.last()?.states.get(name).copied();
    let mut choices = Vec::new();
    for (&kind, tables) in kinds
        .iter()
        .flat_map(|kind| grammar.variants().into_iter().map(move |tables| (kind, tables)))
    {
        let Some(table) = tables
            .lr(kind)
            .ok()
            .filter(|table| table.automaton().state_count() * authored.columns.len() <= MOST_CELLS)
        else {
            continue;
        };
        let unnumbered = Reference::new(grammar, authored, tables, table);
        let inferred =
            std::iter::once_with(
                || if grammar.is_numbered() { None } else { inferred(&unnumbered) },
            );
        for (at, numbering) in
            grammar.numberings().into_iter().map(Some).chain(inferred).enumerate()
        {
            let Some(numbering) = numbering else { continue };
            // A numbering that only the table itself shows must explain more than one cell.
            let handicap = if at < grammar.numberings().len() { 0 } else { 6 };
            let reference = Reference { numbering: Some(numbering), ..unnumbered.clone() };
            let choice = Choice { alignment: Aligner::new(&reference, known).align(), reference };
            if choice.cost() + handicap == 0 {
                return Some(choice);
            }
            choices.push((handicap, choice));
        }
    }
    choices.sort_by_cached_key(|(handicap, choice)| handicap + choice.cost());
    choices.truncate(FINALISTS);
    for (_, choice) in &mut choices {
        choice.alignment = Aligner::new(&choice.reference, known).mend(choice.alignment.clone());
    }
    choices
        .into_iter()
        .min_by_key(|(handicap, choice)| handicap + choice.cost())
        .map(|(_, choice)| choice)
}

/// The numbers of the rules as the table uses them, for a grammar that does not show them.
fn inferred(reference: &Reference<'_>) -> Option<Numbering> {
    let states = Aligner::new(reference, |_| None).align().states;
    let mut votes = BTreeMap::<_, usize>::new();
    for (row, state) in
        reference.authored.rows.iter().zip(states).filter_map(|(row, state)| Some((row, state?)))
    {
        for (written, right) in row.cells.iter().zip(&reference.cells[state]) {
            for (entry, action) in written
                .entries()
                .iter()
                .flat_map(|entry| right.iter().map(move |action| (entry, action)))
            {
                if let (Entry::Reduce(Some(RuleName::Number(number))), Action::Apply(rule)) =
                    (entry, action)
                {
                    *votes.entry((*rule, *number)).or_default() += 1;
                }
            }
        }
    }
    let mut votes: Vec<_> = votes.into_iter().collect();
    votes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let count = reference.grammar.cfg().rule_count();
    let mut numbers = vec![None; count];
    for ((rule, number), _) in votes {
        if numbers[rule.index()].is_none()
            && number <= count + 1
            && !numbers.contains(&Some(number))
        {
            numbers[rule.index()] = Some(number);
        }
    }
    let mut spare = (usize::from(!reference.tables.cfg().is_augmented())..)
        .filter(|number| !numbers.contains(&Some(*number)));
    let numbering = Numbering(
        numbers.iter().map(|number| number.or_else(|| spare.next())).collect::<Option<_>>()?,
    );
    // Where only one rule's number is odd, that is a mistake and not a numbering.
    let is_near =
        |usual: &Numbering| usual.0.iter().zip(&numbering.0).filter(|(a, b)| a != b).count() <= 1;
    (!reference.grammar.numberings().iter().any(is_near)).then_some(numbering)
}
