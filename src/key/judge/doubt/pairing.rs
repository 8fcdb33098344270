//! Withdraws the mistakes of claims that may not be about the grammar that they were held to.
//!
//! Claims that hold speak for a grammar, since sets and tables do not agree with a wrong one by
//! chance. A mistake stands without such support only if nothing suggests another grammar.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::key::claim::grammar::catalog::Catalog;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::outline::part::Body;
use crate::key::claim::outline::passage::{announces_grammar, opens_exercise};
use crate::key::claim::read::shapes::mentions_foreign_rule;
use crate::key::document::block::{Block, Line};
use crate::key::judge::outcome::Outcome;
use crate::key::verdict::{Status, withdraw};
use crate::key::words;

/// So many mistakes need as much support, even where nothing suggests another grammar.
const MANY: usize = 3;
/// The support of a table or a trace, which fits in many cells even if it has mistakes.
const TABLE: usize = 3;

/// A derivation of more lines than this speaks for its grammar even if it has a mistake.
const LONG: usize = 4;

/// What suggests that the claims from a line on are about another grammar, by that line.
type Signs = BTreeMap<usize, String>;

pub fn check(
    outcomes: &mut [Outcome<'_>],
    catalog: &Catalog,
    blocks: &[Block],
    read: &FxHashSet<usize>,
) {
    for grammar in &catalog.grammars {
        let is_own =
            |outcome: &Outcome<'_>| outcome.grammar.is_some_and(|own| std::ptr::eq(own, grammar));
        let needs_support = |own: &&Outcome<'_>| is_own(own) && mistakes(own) > 0;
        let Some(last) = outcomes.iter().rfind(needs_support) else { continue };
        let end = last.group.line;
        let mut signs = in_grammars(grammar, catalog);
        signs.extend(in_claims(grammar, outcomes));
        signs.extend(in_text(grammar, blocks, end, read));
        let mut own: Vec<_> = outcomes.iter_mut().filter(|outcome| is_own(outcome)).collect();
        withdraw_unsupported(&mut own, &signs, grammar);
    }
}

fn withdraw_unsupported(own: &mut [&mut Outcome<'_>], signs: &Signs, grammar: &Grammar) {
    let title = grammar.title();
    let totals = |outcomes: &[&mut Outcome<'_>]| {
        let sum = |of: fn(&Outcome<'_>) -> usize| outcomes.iter().map(|own| of(own)).sum::<usize>();
        (sum(support), sum(mistakes))
    };
    let (all_support, all_mistakes) = totals(own);
    let sign_above = |outcome: &Outcome<'_>| signs.range(..=outcome.group.line).next_back();
    for run in own.chunk_by_mut(|a, b| sign_above(a) == sign_above(b)) {
        let (support, count) = totals(run);
        let reason = match sign_above(run[0]) {
            Some((_, sign)) if support < 2 * count => {
                format!("this may not be about {title}, since {sign}")
            }
            _ if all_mistakes >= MANY && all_support < all_mistakes => {
                format!("most claims fail by {title}, which may be misread or not be theirs")
            }
            _ => continue,
        };
        for outcome in run.iter_mut().filter(|own| mistakes(own) > 0 && !own.is_named) {
            withdraw(&mut outcome.claims, Status::Wrong, &reason);
        }
    }
}

/// How strongly a group speaks for its grammar. A yes or no is right by chance half of the time.
fn support(outcome: &Outcome<'_>) -> usize {
    match &outcome.group.body {
        Body::Table(..) | Body::Trace(_) => TABLE,
        Body::Prose(_) => 0,
        Body::Derivation(lines) if lines.len() > LONG || outcome.count(Status::Right) > 0 => 2,
        _ => outcome.count(Status::Right),
    }
}

/// The mistakes that need support.
fn mistakes(outcome: &Outcome<'_>) -> usize {
    match outcome.group.body {
        Body::Table(..) | Body::Trace(_) => 0,
        _ => outcome.count(Status::Wrong),
    }
}

/// The grammar's own flaws, which often come from misreading it, and the next grammar of the key.
fn in_grammars(grammar: &Grammar, catalog: &Catalog) -> Signs {
    let (mut signs, cfg) = (Signs::new(), grammar.cfg());
    let Some(line) = grammar.line else { return signs };
    let useful = cfg.useful();
    if let Some(symbol) = cfg.nonterminals().find(|&symbol| !useful[symbol]) {
        signs.insert(line, format!("its {} is in no sentence", cfg[symbol].label));
    }
    let mut below = catalog.entries.iter().filter(|entry| entry.block.line > line);
    if let Some(next) = below.find(|entry| !entry.completes) {
        let line = next.block.line;
        signs.insert(line, format!("line {line} has another grammar"));
    }
    signs
}

/// The tables, traces and item sets below a grammar that fit none.
fn in_claims(grammar: &Grammar, outcomes: &[Outcome<'_>]) -> Signs {
    let mut signs = Signs::new();
    for Outcome { group, .. } in outcomes.iter().filter(|own| own.grammar.is_none()) {
        let is_telling =
            matches!(group.body, Body::Table(_, true) | Body::Items(_) | Body::Trace(_));
        if is_telling && grammar.line.is_none_or(|line| line < group.line) {
            signs.insert(group.line, format!("what stands at line {} does not fit it", group.line));
        }
    }
    signs
}

/// The rules that were not read, the grammars that are announced and not given, and the exercises
/// after the grammar's own. `read` has the lines of grammars and of claims other than prose.
fn in_text(grammar: &Grammar, blocks: &[Block], end: usize, read: &FxHashSet<usize>) -> Signs {
    let (mut signs, start) = (Signs::new(), grammar.line.unwrap_or(0));
    let mut lines = Vec::new();
    for block in blocks {
        match block {
            Block::Line(line) if !line.text.is_empty() => lines.push(line.clone()),
            Block::Table(table) => {
                lines.extend(table.cells().map(|cell| Line::new(cell.line, &cell.text)))
            }
            _ => {}
        }
    }
    let is_in_exercise = lines.iter().any(|line| line.number <= start && opens_exercise(line));
    let mut exercise = None;
    for (at, line) in lines.iter().enumerate().take_while(|(_, line)| line.number <= end) {
        let number = line.number;
        // A rule right above the grammar may be its first.
        if number + 1 < start || read.contains(&number) {
            continue;
        }
        let is_followed_up =
            || lines[at + 1..].iter().take(2).any(|next| read.contains(&next.number));
        if mentions_foreign_rule(&line.text, grammar) {
            signs.insert(number, format!("line {number} has rules that are not in it"));
        } else if number <= start {
            continue;
        } else if words::SAME.occur_in(&line.text) && words::GRAMMAR.occur_in(&line.text) {
            if let Some(opening) = exercise.take() {
                signs.remove(&opening);
            }
        } else if announces_grammar(line) && !is_followed_up() {
            signs.insert(number, format!("line {number} announces a grammar that was not found"));
        } else if is_in_exercise && opens_exercise(line) {
            signs.insert(number, format!("another exercise starts at line {number}"));
            exercise = Some(number);
        }
    }
    signs
}
