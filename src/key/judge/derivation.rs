//! Judges derivations step by step.

use super::attempt::{Attempt, UNRELATED};
use crate::base::wording::{count, some_of};
use crate::grammar::{Cfg, NonterminalInfo, Order, Symbol, TerminalInfo};
use crate::key::claim::grammar::steps;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::read::forms::{Form, forms, looks_like_one, read};
use crate::key::document::block::Line;
use crate::key::text::quote;
use crate::key::verdict::Topic;
use crate::key::words;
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

fn order(text: &str) -> Option<Order> {
    match (words::LEFTMOST.occur_in(text), words::RIGHTMOST.occur_in(text)) {
        (true, false) => Some(Order::Leftmost),
        (false, true) => Some(Order::Rightmost),
        _ => None,
    }
}

/// The order that a derivation is said to have: by a comment, its arrows, or the text before it.
fn announced(forms: &[Form], attempt: &Attempt<'_>) -> Option<Order> {
    let lead = attempt
        .context
        .lead
        .first()
        .map(|line| &line.text)
        .filter(|text| !words::NO_ORDER.occur_in(text));
    let by_arrows = forms.iter().find_map(|form| order(&form.mark.replace(['_', '^'], " ")));
    attempt
        .context
        .marks
        .order
        .or(by_arrows)
        .or_else(|| order(&forms[0].text))
        .or_else(|| order(lead?))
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
    let (grammar, cfg) = (attempt.grammar, attempt.cfg());
    let mut forms = forms(lines);
    for (at, form) in forms.iter_mut().enumerate() {
        form.symbols = read(&form.text, at == 0, grammar);
    }
    let unread: Vec<_> =
        forms.iter().filter(|form| form.symbols.is_none() && form.text != "…").collect();
    let has_nonterminal =
        |form: &Form| form.symbols.iter().flatten().any(|symbol| symbol.nonterminal().is_some());
    let is_start = |form: Option<&Form>| {
        form.and_then(|form| form.symbols.as_deref())
            .is_some_and(|symbols| matches!(symbols, [Symbol::N(_)]))
    };
    let is_reversed = is_start(forms.last())
        && !is_start(forms.first())
        && (forms.len() > 2 || lines[0].text.contains('⇐'));
    if forms.len() < 2
        || unread.len() * 2 >= forms.len()
        || !(is_reversed || has_nonterminal(&forms[0]))
        || (forms.len() == 2
            && !is_start(forms.first())
            && !is_reversed
            && !attempt.context.mentions(words::DERIVATION))
    {
        if looks_like_one(lines) {
            attempt.unrelated(
                lines[0].number,
                Topic::Derivation,
                "this derivation is not made of the symbols",
            );
        } else {
            attempt.misfit += UNRELATED;
        }
        return;
    }
    let order = announced(&forms, attempt).filter(|_| !is_reversed);
    let judged = judge_steps(&forms, is_reversed, order, grammar);
    let shortcuts = judged.iter().filter(|&&step| step == Step::Shortcut).count();
    let is_wrong = |step: Step| {
        step == Step::Wrong
            || (step == Step::Shortcut
                && shortcuts < 3
                && (shortcuts == 1 || judged.contains(&Step::Wrong)))
    };
    let (mut at, mut is_ordered) = (1, true);
    while let Some(form) = forms.get(at) {
        let step = judged[at - 1];
        if form.symbols.is_none() && form.text != "…" {
            let is_typo = form.text.split_whitespace().all(|word| {
                grammar.form(word).is_some()
                    || word.chars().filter(|c| grammar.symbol(&c.to_string()).is_none()).count()
                        == 1
                        && !word.contains(['…', '^'])
            });
            let message =
                format!("{} is not made of the symbols of {}", quote(&form.text), grammar.title());
            if is_typo {
                attempt.wrong(form.line, Topic::Derivation, message)
            } else {
                attempt.unread(form.line, Topic::Derivation, message)
            }
        } else if is_wrong(step) || (step == Step::OutOfOrder && std::mem::take(&mut is_ordered)) {
            let (from, to) =
                if is_reversed { (form, &forms[at - 1]) } else { (&forms[at - 1], form) };
            let line = if step == Step::Wrong
                && !is_reversed
                && is_detour(&forms, at - 1, &judged, grammar)
            {
                from.line
            } else {
                form.line
            };
            attempt.wrong(line, Topic::Derivation, message(cfg, from, to, step, order));
            at += 1;
        }
        at += 1;
    }
    if attempt.is_clean() {
        let kind = order
            .map_or("", |order| if order == Order::Leftmost { "leftmost " } else { "rightmost " });
        attempt.right(
            forms[0].line,
            Topic::Derivation,
            format!("{kind}derivation in {}", count(forms.len() - 1, "step")),
        );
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

fn judge_steps(
    forms: &[Form],
    is_reversed: bool,
    order: Option<Order>,
    grammar: &Grammar,
) -> Vec<Step> {
    let mut tried = 0;
    let mut judge = |pair: &[Form]| {
        let (Some(from), Some(to)) = (&pair[0].symbols, &pair[1].symbols) else {
            return Step::Right;
        };
        let (from, to) = if is_reversed { (to, from) } else { (from, to) };
        let places = steps::places(grammar.cfg(), from, to);
        if !places.is_empty() {
            return if order
                .is_none_or(|order| next_place(from, order).is_some_and(|at| places.contains(&at)))
            {
                Step::Right
            } else {
                Step::OutOfOrder
            };
        }
        // `⇒* a` is an arrow with a star, or a form that starts with one.
        let mark = &pair[1].mark;
        let starred = grammar.symbol(mark).map(|symbol| [&[symbol], &to[..]].concat());
        tried += 1;
        match mark.contains(['*', '+', '⁺']) || mark.contains(char::is_numeric) {
            _ if starred.is_some_and(|to| !steps::places(grammar.cfg(), from, &to).is_empty()) => {
                Step::Right
            }
            _ if tried > MOST_SHORTCUTS || !derives(&grammar.tables, from, to) => Step::Wrong,
            true => Step::Right,
            false if from == to => Step::Right,
            false => Step::Shortcut,
        }
    };
    forms.windows(2).map(&mut judge).collect()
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
