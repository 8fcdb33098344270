//! Gives each claim of a key its verdict.
//!
//! Each kind of claim has a judge. `grammar_choice` tries a group of claims on the grammars that it
//! may be about, `doubt` withdraws the verdicts that are not certain, and `unrecognized` lists
//! what looks like a claim and has had none.

mod attempt;
mod class;
mod derivation;
mod doubt;
mod grammar_candidates;
mod grammar_choice;
mod items;
mod ll;
mod lr;
mod membership;
mod outcome;
mod rewrite;
mod sets;
mod table_cells;
mod trace;
mod unrecognized;
mod witness;

use rustc_hash::FxHashSet;

use super::claim::grammar::catalog::{Catalog, Step};
use super::claim::outline::end_marker::is_open_ended;
use super::claim::outline::part::{Body, Outline};
use super::document::pdf_text::Conversion;
use super::options::Options;
use super::verdict::{Checked, Status};
use attempt::EarlierClaims;
use grammar_candidates::Position;
use grammar_choice::Chooser;
use outcome::Outcome;
use rewrite::Rewrites;

pub fn judge(outline: Outline, conversion: Option<&Conversion>, options: &Options) -> Checked {
    let Outline { parts, passed_over, blocks } = outline;
    let (catalog, steps) = Catalog::new(&parts, options);
    let mut checked = Checked { grammars: catalog.assembled(), passed_over, ..Checked::default() };
    let mut outcomes =
        judge_in_order(&steps, &catalog, is_open_ended(&parts), options, &mut checked);
    for outcome in &mut outcomes {
        doubt::too_many::check(outcome);
    }
    doubt::steps_of_working::check(&mut outcomes);
    doubt::other_exercise::check(&mut outcomes);
    let read = lines_read(&steps, &outcomes, &checked);
    doubt::prose::check(&mut outcomes, &blocks, &read);
    doubt::pairing::check(&mut outcomes, &catalog, &blocks, &read);
    for outcome in outcomes {
        record(outcome, &mut checked);
    }
    checked.claims.extend(unrecognized::unread(&blocks, &catalog, &checked));
    if let Some(conversion) = conversion {
        doubt::pdf_damage::check(&mut checked, conversion);
    }
    checked.claims.sort_by_key(|claim| claim.line);
    checked
}

/// The outcome for each group of claims. Rewrites and quoted rules go straight into `checked`.
fn judge_in_order<'a>(
    steps: &'a [Step],
    catalog: &'a Catalog,
    is_open_ended: bool,
    options: &Options,
    checked: &mut Checked,
) -> Vec<Outcome<'a>> {
    let earlier = catalog.grammars.iter().map(|grammar| EarlierClaims::new(grammar, is_open_ended));
    let mut chooser =
        Chooser { catalog, earlier: earlier.collect(), position: Position::default() };
    let mut rewrites = Rewrites::new(catalog, options.seed);
    let mut outcomes = Vec::new();
    for step in steps {
        let above = chooser.position.above;
        match step {
            Step::Grammar => {
                checked.claims.extend(rewrites.judge(above));
                chooser.position = Position { above: above + 1, current: None };
            }
            &Step::Quotation(entry, [first, last]) => {
                checked.passed_over.extend((first..=last).map(|line| (line, "a quoted rule")));
                if entry + 1 < above {
                    chooser.position.current =
                        catalog.entries[entry].readings.iter().flatten().next().copied();
                }
            }
            Step::Claims(group) => outcomes.push(chooser.judge(group)),
        }
    }
    outcomes
}

/// The lines of grammars, of quoted rules, and of the claims other than prose that fit a grammar.
fn lines_read(steps: &[Step], outcomes: &[Outcome<'_>], checked: &Checked) -> FxHashSet<usize> {
    let mut lines = FxHashSet::default();
    for grammar in &checked.grammars {
        lines.extend(grammar.line..=grammar.end_line);
    }
    for step in steps {
        if let &Step::Quotation(_, [first, last]) = step {
            lines.extend(first..=last);
        }
    }
    for Outcome { group, grammar, .. } in outcomes {
        if grammar.is_some() && !matches!(group.body, Body::Prose(_)) {
            lines.extend(group.spans().into_iter().flatten());
        }
    }
    lines
}

/// Adds the claims of a group, each with its last line, and notes which lines were judged.
fn record(outcome: Outcome<'_>, checked: &mut Checked) {
    let Outcome { group, grammar, mut claims, no_claims, .. } = outcome;
    let mut spans = group.spans();
    let last = spans.iter().map(|span| *span.end()).max().unwrap_or(group.line);
    let is_given_up =
        grammar.is_none() && claims.len() == 1 && !matches!(group.body, Body::Sets(_));
    for claim in &mut claims {
        // A verdict on a whole statement covers all its lines. One on a row has that line only.
        let is_whole = claim.status == Status::Right
            || grammar.is_none()
            || matches!(group.body, Body::Sets(_));
        if is_given_up {
            claim.end_line = last.max(claim.line);
        } else if is_whole && let Some(own) = spans.iter().find(|span| span.contains(&claim.line)) {
            claim.end_line = *own.end();
        }
    }
    spans.retain(|span| !no_claims.contains(span.start()));
    checked.passed_over.extend(no_claims.into_iter().map(|line| (line, "a definition")));
    let is_no_derivation = claims.is_empty() && matches!(group.body, Body::Derivation(_));
    if grammar.is_some() && !is_no_derivation {
        checked.judged.extend(spans);
    }
    checked.claims.extend(claims);
}
