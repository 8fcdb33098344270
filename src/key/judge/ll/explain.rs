//! Says what a wrong cell of an LL(1) table should hold, and why.

use super::compare::{Cells, Compared, Place};
use crate::base::wording::some_of;
use crate::grammar::{Symbol, Terminal};
use crate::key::claim::grammar::symbols::Cited;
use crate::key::claim::read::ll_cell::Rules;
use crate::key::claim::read::set_id::SetId;
use crate::key::claim::read::set_members::Member;
use crate::key::judge::attempt::Attempt;
use crate::key::judge::sets::reasons;
use crate::key::judge::witness;
use crate::key::text::quote;

pub fn name((head, token): Place, attempt: &Attempt<'_>) -> String {
    format!("cell [{}, {}]", attempt.cfg()[head].label, attempt.cfg()[token].label)
}

pub fn message(cell: &Compared<'_>, right: &Cells, attempt: &Attempt<'_>) -> String {
    let (cfg, tables, none) = (attempt.cfg(), &attempt.grammar.tables, Rules::new());
    let (written, expected) =
        (cell.written.as_ref().unwrap_or(&none), right.get(&cell.place).unwrap_or(&none));
    let (head, member) = (cell.place.0, Member::Token(cell.place.1));
    let rule = |cited: &Cited| if let Cited::Rule(rule) = cited { Some(*rule) } else { None };
    let extra = written.difference(expected).map(|cited| match rule(cited) {
        Some(rule) if cfg[rule].head == head => {
            reasons::lacks(tables, &SetId::Predict(rule), member)
        }
        Some(rule) => format!("{} is not a rule for {}", cfg.show_rule(rule), cfg[head].label),
        None => "what stands there is no rule of the grammar".to_owned(),
    });
    let missing = expected
        .difference(written)
        .filter_map(rule)
        .map(|rule| reasons::has(tables, &SetId::Predict(rule), member));
    let reasons = some_of(extra.chain(missing), "; ", 3);
    let has = if written.is_empty() {
        "is empty".to_owned()
    } else {
        format!("has {}", quote(&cell.cell.text))
    };
    let rules: Vec<_> =
        expected.iter().filter_map(rule).map(|rule| quote(&cfg.show_rule(rule))).collect();
    let should = if rules.is_empty() {
        "be empty".to_owned()
    } else {
        format!("have {}", rules.join(" and "))
    };
    format!("{} {has}, but should {should}: {reasons}", name(cell.place, attempt))
}

/// What goes wrong when these cells of the right table are as the author has them.
pub fn sentence(wrong: &[&Compared<'_>], attempt: &Attempt<'_>) -> String {
    let (cfg, tables) = (attempt.cfg(), &attempt.grammar.tables);
    let Ok(table) = tables.ll() else { return String::new() };
    let body = |own: bool, top: Symbol, token: Terminal| {
        let head = top.nonterminal()?;
        let chosen = table.chosen(crate::parser::Cell { row: head.0, lookahead: token });
        let written = wrong
            .iter()
            .find(|cell| own && cell.place == (head, token))
            .and_then(|cell| cell.written.as_ref());
        match written
            .filter(|rules| chosen.is_none_or(|rule| !rules.contains(&Cited::Rule(rule))))
            .map(Rules::first)
        {
            None => Some(cfg[chosen?].body.clone()),
            Some(Some(Cited::Rule(rule))) => Some(cfg[*rule].body.clone()),
            Some(Some(Cited::Foreign(body))) => body.clone(),
            Some(_) => None,
        }
    };
    witness::shortest(tables, vec![Symbol::N(cfg.start())], |own, stack, token| {
        witness::feed_ll(|top, token| body(own, top, token), stack, token)
    })
}
