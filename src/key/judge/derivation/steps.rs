//! Whether each form of a derivation follows from the one before.

use crate::grammar::{NonterminalInfo, Order, Symbol, TerminalInfo};
use crate::key::claim::grammar::derivation_steps::places;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::claim::read::forms::{Derivation, Form};
use crate::parser::Tables;

/// Only so many steps of one derivation are tried as several steps in one.
const MOST_SHORTCUTS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Right,
    OutOfOrder,
    /// Several rules at once, under a plain arrow.
    Shortcut,
    Wrong,
}

pub fn judge_steps(derivation: &Derivation, grammar: &Grammar) -> Vec<Step> {
    let (cfg, mut steps, mut searches) = (grammar.cfg(), Vec::new(), 0);
    for (at, pair) in derivation.forms.windows(2).enumerate() {
        let is_after_ellipsis = at > 0 && pair[0].text == "…";
        let from = if is_after_ellipsis { &derivation.forms[at - 1] } else { &pair[0] };
        let (Some(from), Some(to)) = (&from.symbols, &pair[1].symbols) else {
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
        } else if is_after_ellipsis || pair[1].is_after_several_steps() || from == to {
            Step::Right
        } else {
            Step::Shortcut
        });
    }
    steps
}

/// Whether a form that follows from the one before is still the mistake: the derivation goes on from
/// the next one, which the form before could have led to.
pub fn is_detour(forms: &[Form], at: usize, judged: &[Step], grammar: &Grammar) -> bool {
    let symbols = |at: usize| forms.get(at)?.symbols.as_deref();
    let bypassed =
        || Some(derives(&grammar.tables, symbols(at.checked_sub(1)?)?, symbols(at + 1)?));
    let is_finished =
        symbols(at).is_some_and(|form| form.iter().all(|symbol| symbol.terminal().is_some()));
    judged.get(at + 1).map_or(is_finished, |&next| next == Step::Right) && bypassed() == Some(true)
}

pub fn next_place(form: &[Symbol], order: Order) -> Option<usize> {
    let is_open = |symbol: &Symbol| symbol.nonterminal().is_some();
    if order == Order::Leftmost {
        form.iter().position(is_open)
    } else {
        form.iter().rposition(is_open)
    }
}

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
