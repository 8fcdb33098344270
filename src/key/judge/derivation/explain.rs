//! Says what is wrong with a step of a derivation.

use super::steps::{Step, next_place};
use crate::base::wording::some_of;
use crate::grammar::{Cfg, Order, Symbol};
use crate::key::claim::read::forms::Form;
use crate::key::text::quote;

pub fn message(cfg: &Cfg, from: &Form, to: &Form, step: Step, order: Option<Order>) -> String {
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
