//! How a block of rules stands to a grammar above it.

use indexmap::IndexSet;

use crate::grammar::Cfg;
use crate::key::claim::outline::rule_block::{Alternative, RuleBlock};
use crate::key::text::pattern;
use crate::key::words;

/// The lines of prose that may stand between two parts of one grammar.
const NEAR: usize = 6;

/// A name or a body without the marks that authors drop when they quote it.
fn bare(text: &str) -> String {
    if words::EMPTY.is(text) {
        return String::new();
    }
    let unmarked = pattern!(r#"<([^<>\s][^<>]*)>|"([^"]+)""#).replace_all(text, "$1$2");
    unmarked.split_whitespace().collect()
}

fn heads(block: &RuleBlock) -> IndexSet<String> {
    block.alternatives.iter().map(|rule| bare(&rule.head)).collect()
}

fn rules(block: &RuleBlock) -> IndexSet<(String, String)> {
    block.alternatives.iter().map(|rule| (bare(&rule.head), bare(&rule.body))).collect()
}

/// Whether each new rule is an old one, in full or shortened by an ellipsis.
pub fn only_repeats(new: &RuleBlock, old: &RuleBlock) -> bool {
    if !heads(old).contains(&bare(&new.alternatives[0].head)) {
        return false;
    }
    let old = rules(old);
    rules(new).iter().all(|rule @ (head, body)| {
        let shortens = |(own, whole): &(String, String)| {
            own == head && body.split('…').all(|piece| whole.contains(piece))
        };
        old.contains(rule) || (body.contains('…') && old.iter().any(shortens))
    })
}

/// Whether some rules are quoted from a grammar, and are no smaller grammar of their own.
pub fn is_quotation(new: &RuleBlock, old: &RuleBlock) -> bool {
    if new.exact || new.rewrite.is_some() || !only_repeats(new, old) {
        return false;
    }
    let (new_heads, old_heads, new_rules) = (heads(new), heads(old), rules(new));
    let mentions = |text: &str| new_rules.iter().any(|(_, body)| body.contains(text));
    let borrows = old_heads.difference(&new_heads).any(|head| mentions(head));
    let is_one_rule = new_rules.len() == 1 && !new.is_introduced;
    let is_part = borrows || new_heads[0] != old_heads[0] || new.inline || is_one_rule;
    mentions("…") || (is_part && new_rules.len() < rules(old).len())
}

/// A grammar made of some new rules and the rest of an old one.
pub struct Overlay {
    pub whole: RuleBlock,
    /// The new rules are a whole grammar too, and likelier that.
    pub stands_alone: bool,
    /// They only define names that the old grammar had left undefined.
    pub completes: bool,
}

/// Lays new rules over the grammar above, where either needs the other. Each `Cfg` is that of the
/// rules alone.
pub fn overlay(
    new: &RuleBlock,
    alone: Option<&Cfg>,
    old: &RuleBlock,
    above: Option<&Cfg>,
) -> Option<Overlay> {
    let (new_heads, old_heads) = (heads(new), heads(old));
    let needs = |cfg: Option<&Cfg>, heads: &IndexSet<String>| {
        cfg.is_some_and(|cfg| cfg.alphabet().any(|token| heads.contains(&bare(&cfg[token].label))))
    };
    // Among nonterminals such as `Loop`, a bare `loop` is a keyword and not the old `<loop>`.
    let is_capital = |name: &String| name.starts_with(char::is_uppercase);
    let is_in_style = |head: &&String| {
        new_heads.len() < 3 || new_heads.iter().any(|own| is_capital(own) == is_capital(head))
    };
    let borrows = needs(alone, &old_heads.iter().filter(is_in_style).cloned().collect());
    // A letter that an earlier grammar left undefined is free for the next exercise to use.
    let is_same_name = new.line <= old.end_line + NEAR || new_heads[0].chars().count() > 2;
    let completes = new_heads.is_disjoint(&old_heads) && needs(above, &new_heads) && is_same_name;
    let replaces = new_heads[0] != old_heads[0] && old_heads.contains(&new_heads[0]);
    if new.exact || !(borrows || completes || replaces) {
        return None;
    }
    let old = in_style_of(old, new);
    let is_kept = |rule: &&Alternative| !new_heads.contains(&bare(&rule.head));
    let place = old.iter().position(|rule| !is_kept(&rule)).unwrap_or_else(|| {
        // Only a rule that uses the old start symbol and is not used itself is a new start.
        let is_used = old.iter().any(|rule| rule.body.contains(&new_heads[0]));
        let uses_start = new.alternatives.iter().any(|rule| rule.body.contains(&old_heads[0]));
        if is_used || !uses_start { old.len() } else { 0 }
    });
    let (before, after) = old.split_at(place);
    let alternatives = before
        .iter()
        .chain(&new.alternatives)
        .chain(after.iter().filter(is_kept))
        .cloned()
        .collect();
    // Several new nonterminals and no old one are likelier a new exercise, with a terminal of that name.
    let is_all_new = new_heads.len() > 1 && new_heads.is_disjoint(&old_heads);
    let stands_alone = !completes && (!borrows || is_all_new);
    let whole = RuleBlock { alternatives, ..new.clone() };
    Some(Overlay { whole, stands_alone, completes })
}

/// The old rules, without the angle brackets round their names where the new ones have none.
fn in_style_of(old: &RuleBlock, new: &RuleBlock) -> Vec<Alternative> {
    let mut rules = old.alternatives.clone();
    if new.alternatives.iter().all(|rule| !rule.head.starts_with('<')) {
        for head in
            old.alternatives.iter().map(|rule| &rule.head).filter(|head| head.starts_with('<'))
        {
            for rule in &mut rules {
                rule.head = rule.head.replace(head, &bare(head));
                rule.body = rule.body.replace(head, &format!(" {} ", bare(head))).trim().to_owned();
            }
        }
    }
    rules
}

/// The outcome of a block that gives a grammar and then, without a break, new rules for some of
/// its nonterminals. Those are known by the primed symbols that they bring in.
pub fn rewritten(block: &RuleBlock) -> Option<RuleBlock> {
    let goes_on =
        |a: &Alternative, b: &Alternative| a.head == b.head && (b.continues || !a.continues);
    let runs: Vec<_> = block.alternatives.chunk_by(goes_on).take(200).collect();
    let is_replaced = |at: usize| {
        let (head, primed) = (&runs[at][0].head, format!("{}'", runs[at][0].head));
        let brings_in = |rule: &Alternative| rule.body.contains(&primed);
        !runs[at].iter().any(brings_in)
            && runs[at + 1..]
                .iter()
                .flat_map(|run| *run)
                .any(|rule| rule.head == *head && brings_in(rule))
    };
    let kept = (0..runs.len()).filter(|&at| !is_replaced(at)).flat_map(|at| runs[at]);
    let alternatives: Vec<_> = kept.cloned().collect();
    let start = block.start.clone().or_else(|| Some(runs.first()?[0].head.clone()));
    (alternatives.len() < block.alternatives.len() && runs.len() < 200 && !block.exact)
        .then(|| RuleBlock { alternatives, start, ..block.clone() })
}
