//! Judges derivations step by step.

use super::attempt::{Attempt, UNRELATED};
use crate::base::wording::{count, some_of};
use crate::grammar::{Cfg, NonterminalInfo, Order, Symbol, TerminalInfo};
use crate::key::claim::grammar::derivation_steps::places;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::read::forms::{Derivation, Form, looks_like_one, read};
use crate::key::document::block::Line;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use crate::parser::Tables;

/// Only so many steps of one derivation are tried as several steps in one.
const MOST_SHORTCUTS: usize = 200;

/// Whether one form derives another in any number of steps: Earley on a grammar in which the first
/// is the start rule, and each nonterminal may also stay as it is.
fn derives(tables: &Tables, from: &[Symbol], to: &[Symbol]) -> bool {
    let mut draft = tables.cfg().to_draft();
    let stand_ins: Vec<_> = tables
        .cfg()
        .nonterminals()
        .map(|symbol| (symbol, draft.terminals.push(TerminalInfo::named("", None))))
        .collect();
    stand_ins
        .iter()
        .for_each(|&(symbol, token)| _ = draft.rule(symbol, vec![Symbol::T(token)], None));
    (draft.start, draft.augmented, draft.error) =
        (draft.nonterminals.push(NonterminalInfo::named("", None)), false, None);
    draft.rule(draft.start, from.to_vec(), None);
    let token = |symbol: &Symbol| match *symbol {
        Symbol::T(token) => token,
        Symbol::N(symbol) => stand_ins[symbol.0 as usize].1,
    };
    Tables::new(draft.finish(), *tables.limits())
        .earley()
        .accepts(&to.iter().map(token).collect::<Vec<_>>())
        == Some(true)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Right,
    OutOfOrder,
    /// Several rules at once, under a plain arrow.
    Shortcut,
    Wrong,
}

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
            let (from, to) = if derivation.is_reversed {
                (form, &forms[at - 1])
            } else {
                (&forms[at - 1], form)
            };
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

fn report_foreign_form(form: &Form, attempt: &mut Attempt<'_>) {
    let title = attempt.grammar.title();
    let message = format!("{} is not made of the symbols of {title}", quote(&form.text));
    if form.is_mistyped(attempt.grammar) {
        attempt.wrong(form.line, Topic::Derivation, message)
    } else {
        attempt.unread(form.line, Topic::Derivation, message)
    }
}

/// Whether a form that follows from the one before is still the mistake: the derivation goes on from
/// the next one, which the form before could have led to.
fn is_detour(forms: &[Form], at: usize, judged: &[Step], grammar: &Grammar) -> bool {
    let symbols = |at: usize| forms.get(at)?.symbols.as_deref();
    let bypassed =
        || Some(derives(&grammar.tables, symbols(at.checked_sub(1)?)?, symbols(at + 1)?));
    let is_finished =
        symbols(at).is_some_and(|form| form.iter().all(|symbol| symbol.terminal().is_some()));
    judged.get(at + 1).map_or(is_finished, |&next| next == Step::Right) && bypassed() == Some(true)
}

fn judge_steps(derivation: &Derivation, grammar: &Grammar) -> Vec<Step> {
    let (cfg, mut steps, mut searches) = (grammar.cfg(), Vec::new(), 0);
    for pair in derivation.forms.windows(2) {
        let (Some(from), Some(to)) = (&pair[0].symbols, &pair[1].symbols) else {
            steps.push(Step::Right);
            continue;
        };
        let (from, to) = if derivation.is_reversed { (to, from) } else { (from, to) };
        let rewritten = places(cfg, from, to);
        if !rewritten.is_empty() {
            let keeps = |order| next_place(from, order).is_some_and(|at| rewritten.contains(&at));
            steps.push(if derivation.order.is_none_or(keeps) {
                Step::Right
            } else {
                Step::OutOfOrder
            });
            continue;
        }
        // `⇒* a` is an arrow with a star, or a form that starts with one.
        let starred = grammar.symbol(&pair[1].mark).map(|star| [&[star], &to[..]].concat());
        searches += 1;
        steps.push(if starred.is_some_and(|to| !places(cfg, from, &to).is_empty()) {
            Step::Right
        } else if searches > MOST_SHORTCUTS || !derives(&grammar.tables, from, to) {
            Step::Wrong
        } else if pair[1].is_after_several_steps() || from == to {
            Step::Right
        } else {
            Step::Shortcut
        });
    }
    steps
}

fn next_place(form: &[Symbol], order: Order) -> Option<usize> {
    let is_open = |symbol: &Symbol| symbol.nonterminal().is_some();
    if order == Order::Leftmost {
        form.iter().position(is_open)
    } else {
        form.iter().rposition(is_open)
    }
}

fn message(cfg: &Cfg, from: &Form, to: &Form, step: Step, order: Option<Order>) -> String {
    let (from, to) =
        (from.symbols.as_deref().unwrap_or_default(), to.symbols.as_deref().unwrap_or_default());
    let show = |form: &[Symbol]| quote(&cfg.show_symbols(form.iter().copied()));
    let differs = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    let changed = (differs..from.len())
        .chain((0..differs).rev())
        .find(|&at| from[at].nonterminal().is_some());
    let place = order.and_then(|order| next_place(from, order)).or(changed);
    let Some((at, head)) = place.and_then(|at| Some((at, from[at].nonterminal()?))) else {
        return format!(
            "{} does not follow from {}, which has no nonterminal left",
            show(to),
            show(from)
        );
    };
    let results = cfg
        .alternatives(head)
        .iter()
        .map(|&rule| show(&[&from[..at], &cfg[rule].body, &from[at + 1..]].concat()));
    let options = format!("a rule for {} gives {}", cfg[head].label, some_of(results, " or ", 4));
    match step {
        Step::OutOfOrder => {
            let side = if order == Some(Order::Leftmost) { "leftmost" } else { "rightmost" };
            format!(
                "the step from {} to {} does not rewrite the {side} nonterminal: {options}",
                show(from),
                show(to)
            )
        }
        Step::Shortcut => {
            format!("{} takes more than one step from {}: {options}", show(to), show(from))
        }
        _ => format!("{} does not follow from {}: {options}", show(to), show(from)),
    }
}
