//! Every short text, over one character of each class that the two sides tell apart.

use rustc_hash::FxHashSet;

use super::judges::Judges;
use crate::diff::letters::Letters;
use crate::diff::side::{Both, Side};
use crate::grammar::pattern::Pattern;
use crate::grammar::peg::Operator;
use crate::grammar::{Cfg, Symbol};
use crate::parser::oracle::Oracle;

/// A length is begun only if all its texts fit in what is left of this number.
const MOST_TEXTS: usize = 20_000;

/// One character of each class.
pub fn letters(judges: &Judges) -> Vec<char> {
    let letters = Letters::new(Both::each(|side| judges.cfg(side).lexicon()));
    letters.examples.values().skip(1).copied().collect()
}

/// Gives the length up to which every text has been compared.
pub fn compare_all(judges: &mut Judges, max_length: usize) -> usize {
    let letters = letters(judges);
    let most = Side::BOTH.into_iter().map(|side| longest_by_classes(&judges.oracles[side])).min();
    let most = most.unwrap_or(0).min(max_length);
    let mut prefixes = vec![String::new()];
    let mut length = 0;
    let mut left = MOST_TEXTS;
    judges.compare("");
    while length < most {
        let Some(rest) = left.checked_sub(prefixes.len() * letters.len()) else { break };
        let mut longer = Vec::new();
        for prefix in &prefixes {
            for letter in &letters {
                let text = format!("{prefix}{letter}");
                if Side::BOTH.into_iter().any(|side| may_go_on(&mut judges.oracles[side], &text)) {
                    judges.compare(&text);
                    longer.push(text);
                }
            }
        }
        prefixes = longer;
        left = rest;
        length = if prefixes.is_empty() { most } else { length + 1 };
    }
    length
}

/// The length up to which a verdict depends only on the classes of a text's characters.
fn longest_by_classes(oracle: &Oracle) -> usize {
    match oracle.cfg().peg() {
        Some(peg) if peg.reads_stack() && can_push_a_class(oracle.cfg()) => 1,
        None if !oracle.cfg().lexicon().is_plain() => 0,
        _ => usize::MAX,
    }
}

/// Whether a text on the stack can hold a token that stands for several characters.
fn can_push_a_class(cfg: &Cfg) -> bool {
    let classes =
        cfg.lexicon().rules.iter().filter(|rule| matches!(rule.pattern, Pattern::Class(_)));
    let classes: Vec<_> = classes.filter_map(|rule| rule.token().map(Symbol::T)).collect();
    let mut pending: Vec<_> =
        cfg.nonterminals().filter(|&it| cfg.operator(it) == Operator::Push).collect();
    let mut seen = FxHashSet::default();
    while let Some(head) = pending.pop() {
        for &rule in cfg.alternatives(head) {
            if cfg[rule].body.iter().any(|symbol| classes.contains(symbol)) {
                return true;
            }
            pending.extend(cfg[rule].nonterminals().filter(|&called| seen.insert(called)));
        }
    }
    false
}

/// False only if a side rejects every text that starts with this one.
fn may_go_on(oracle: &mut Oracle, text: &str) -> bool {
    let lexed = oracle.lexer.lex(text);
    if let Some(matcher) = &mut oracle.matcher {
        return !matcher.rejects_all_after(text, &lexed.tokens);
    }
    !oracle.cfg().lexicon().character_level
        || (lexed.error.is_none() && oracle.first_error(text, &lexed.tokens) == lexed.tokens.len())
}
