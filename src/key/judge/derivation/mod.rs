//! Judges derivations step by step.

mod explain;
mod steps;

use super::attempt::{Attempt, UNRELATED};
use crate::base::wording::count;
use crate::grammar::Order;
use crate::key::claim::grammar::derivation_steps::rules_between;
use crate::key::claim::grammar::symbols::Cited;
use crate::key::claim::read::forms::{Derivation, Form, looks_like_one, read};
use crate::key::document::block::Line;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use explain::message;
use steps::{Step, is_detour, judge_steps};

pub fn judge(lines: &[Line], attempt: &mut Attempt<'_>) {
    let Some(derivation) = read(lines, attempt.context, attempt.grammar) else {
        if looks_like_one(lines) {
            let reason = "this derivation is not made of the symbols";
            attempt.unrelated(lines[0].number, Topic::Derivation, reason);
        } else {
            attempt.misfit += UNRELATED;
        }
        return;
    };
    report_steps(&derivation, attempt);
    report_cited_rules(&derivation, attempt);
    if attempt.is_clean() {
        let kind = match derivation.order {
            Some(Order::Leftmost) => "leftmost ",
            Some(Order::Rightmost) => "rightmost ",
            None => "",
        };
        let summary = format!("{kind}derivation in {}", count(derivation.forms.len() - 1, "step"));
        attempt.right(derivation.forms[0].line, Topic::Derivation, summary);
    }
}

fn report_steps(derivation: &Derivation, attempt: &mut Attempt<'_>) {
    let (grammar, forms) = (attempt.grammar, &derivation.forms);
    let steps = judge_steps(derivation, grammar);
    // An author who skips steps again and again means to.
    let shortcuts = steps.iter().filter(|&&step| step == Step::Shortcut).count();
    let skips_on_purpose = shortcuts > 2 || (shortcuts == 2 && !steps.contains(&Step::Wrong));
    let (mut at, mut has_broken_order) = (1, false);
    while let Some(form) = forms.get(at) {
        let step = steps[at - 1];
        let is_wrong = match step {
            Step::Right => false,
            Step::OutOfOrder => !has_broken_order,
            Step::Shortcut => !skips_on_purpose,
            Step::Wrong => true,
        };
        if form.is_unread() {
            report_foreign_form(form, attempt);
        } else if is_wrong {
            has_broken_order |= step == Step::OutOfOrder;
            let above = &forms[if forms[at - 1].symbols.is_none() { at - 2 } else { at - 1 }];
            let (from, to) = if derivation.is_reversed { (form, above) } else { (above, form) };

            let is_earlier = step == Step::Wrong
                && !derivation.is_reversed
                && is_detour(forms, at - 1, &steps, grammar);
            let message = message(attempt.cfg(), from, to, step, derivation.order);
            attempt.wrong(
                if is_earlier { from.line } else { form.line },
                Topic::Derivation,
                message,
            );
            // The step from a wrong form is no mistake of its own.
            at += 1;
        }
        at += 1;
    }
}

/// A rule beside a form has to be that of the step to it or of the step from it.
fn report_cited_rules(derivation: &Derivation, attempt: &mut Attempt<'_>) {
    let (cfg, forms) = (attempt.cfg(), &derivation.forms);
    for (at, form) in forms.iter().enumerate() {
        let Some(cited) = &form.cited else { continue };
        let mut used = Vec::new();
        for pair in forms[at.saturating_sub(1)..forms.len().min(at + 2)].windows(2) {
            let (Some(from), Some(to)) = (&pair[0].symbols, &pair[1].symbols) else { continue };
            let (from, to) = if derivation.is_reversed { (to, from) } else { (from, to) };
            used.push(rules_between(cfg, from, to));
        }
        let is_reported = attempt.claims.iter().any(|claim| claim.line == form.line);
        // A step that takes several rules may cite any of them.
        let fits = |rule| used.iter().any(|rules| rules.is_empty() || rules.contains(rule));
        match cited {
            _ if is_reported => {}
            Cited::Rule(rule) if !fits(rule) => {
                let rule = cfg.show_rule(*rule);
                let message =
                    format!("{rule} is the rule of neither the step to this form nor the next");
                attempt.wrong(form.line, Topic::Derivation, message);
            }
            Cited::Foreign(_) => {
                let reason = format!(
                    "the rule in {} is not one of {}",
                    quote(&form.text),
                    attempt.grammar.title()
                );
                attempt.unread(form.line, Topic::Derivation, reason);
            }
            Cited::Rule(_) | Cited::Added => {}
        }
    }
}

fn report_foreign_form(form: &Form, attempt: &mut Attempt<'_>) {
    let title = attempt.grammar.title();
    let message = format!("{} is not made of the symbols of {title}", quote(&form.text));
    if form.is_mistyped(attempt.grammar) {
        attempt.wrong(form.line, Topic::Derivation, message)
    } else {
        attempt.unread(form.line, Topic::Derivation, message)
    }
}
