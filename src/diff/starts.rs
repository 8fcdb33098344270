//! Pairs the start symbols of two grammars that have several.

use std::sync::Arc;

use super::outcome::Doubt;
use super::side::{Both, Side};
use crate::grammar::ignored::Ignored;
use crate::grammar::{Cfg, Dialect, Draft};
use crate::parser::Tables;

pub struct Starts {
    pub first: Both<Arc<Tables>>,
    /// Each with its name.
    pub further: Vec<(String, Both<Arc<Tables>>)>,
    pub doubts: Vec<Doubt>,
    pub notes: Vec<String>,
}

pub fn pair(mut first: Both<Arc<Tables>>) -> Starts {
    let mut others = Both::each(|side| further(&first[side]));
    let name = |tables: &Tables| tables.cfg()[tables.cfg().start()].name.clone();
    // The reader may have picked another of the same start symbols.
    if let Some(same) = others.new.iter_mut().find(|new| name(new) == name(&first.old)) {
        std::mem::swap(same, &mut first.new);
    }
    let mut starts = Starts { first, further: Vec::new(), doubts: Vec::new(), notes: Vec::new() };
    others.old.retain(|old| {
        let Some(at) = others.new.iter().position(|new| name(new) == name(old)) else {
            return true;
        };
        starts.further.push((name(old), Both { old: old.clone(), new: others.new.remove(at) }));
        false
    });
    for side in Side::BOTH {
        for tables in &others[side] {
            let what = format!("only the {} grammar can start at `{}`", side.name(), name(tables));
            // ANTLR can start at any rule, so one that ends in `EOF` is no promise.
            match tables.cfg().dialect() {
                Dialect::Plain => starts.notes.push(what),
                _ => starts.doubts.push(Doubt::of(side, what)),
            }
        }
    }
    starts
}

/// The grammar from each further start symbol.
fn further(tables: &Tables) -> Vec<Arc<Tables>> {
    let cfg = tables.cfg();
    let Some(starts) = &cfg.ignored().starts else { return Vec::new() };
    let from = |&start| {
        let (nonterminals, rules) = (starts.nonterminals.clone(), starts.rules.clone());
        let ignored = Ignored { starts: None, ..cfg.ignored().clone() };
        let whole: Cfg = Draft { nonterminals, rules, start, ignored, ..cfg.to_draft() }.finish();
        let (is_useful, mut draft) = (whole.useful(), whole.to_draft());
        draft.retain_nonterminals(|symbol| is_useful[symbol]);
        Arc::new(Tables::new(draft.finish(), *tables.limits()))
    };
    starts.symbols.iter().map(from).collect()
}
