//! What only all the modes of a scanner together tell: where tokens start, and how the input ends.

use std::sync::Arc;

use crate::base::id::{Id, IdVec};
use crate::base::source::Source;
use crate::grammar::lexicon::{
    Doubt, Effect, LexRule, Lexicon, Mode, ModeChange, ModeInfo, Provenance,
};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Draft, Symbol, Terminal};
use crate::notation::yacc;

/// The mode after a rule, unless it pops.
fn target(rule: &LexRule) -> Option<Mode> {
    match rule.changes.last() {
        None => Some(rule.mode),
        Some(&(ModeChange::Set(mode) | ModeChange::Push(mode))) => Some(mode),
        Some(ModeChange::Pop) => None,
    }
}

/// Whether a yacc grammar's actions may stop the parser once it has read this token.
pub fn stops_at(grammar: &Source, draft: &Draft, token: Terminal) -> bool {
    let holders = draft.rules.values().filter(|rule| rule.body.last() == Some(&Symbol::T(token)));
    let leaves = |end: usize| {
        let after = grammar.text()[end..].trim_start();
        let action = after.starts_with('{').then(|| yacc::code_length(after)).flatten();
        action
            .is_some_and(|length| ["return", "exit"].iter().any(|it| after[..length].contains(it)))
    };
    grammar.text().contains("YYACCEPT")
        || holders.filter_map(|rule| rule.span.as_ref()).any(|span| leaves(span.range().end))
}

/// A rule for the end that stays in its mode applies again and again. That works only if it makes
/// a token at which the parser stops, and then the input is taken to end after it.
pub fn end_once(lexicon: &mut Lexicon, stops_at: impl Fn(Terminal) -> bool) {
    let mut after_end = None;
    for ending in lexicon.endings.iter_mut().filter(|ending| ending.changes.is_empty()) {
        match ending.effect {
            Effect::Token(token) if stops_at(token) => {
                let ended = || {
                    lexicon.modes.push(ModeInfo { name: "<<EOF>>".to_owned(), is_inclusive: false })
                };
                ending.changes.push(ModeChange::Set(*after_end.get_or_insert_with(ended)));
            }
            Effect::Token(_) | Effect::Skip => {
                let reason =
                    "it never ends the input, and no action of the grammar stops there".into();
                ending.doubt =
                    Some(Arc::new(Doubt { reason, tokens: Vec::from_iter(ending.token()) }));
                ending.effect = Effect::Unread;
            }
            _ => {}
        }
    }
    lexicon.endings.retain(|ending| ending.effect != Effect::End || !ending.changes.is_empty());
}

/// To flex, the opening quote and the content of a string are skipped, and only the closing quote
/// makes a token. This makes them a part of that token.
pub fn join_pieces(lexicon: &mut Lexicon) {
    // A mode is inside a token if no token leads to it or stays in it, and only a token leaves it.
    let mut is_inside: IdVec<Mode, bool> =
        lexicon.modes.values().map(|it| !it.is_inclusive).collect();
    is_inside[Mode::default()] = false;
    for rule in lexicon.rules.iter().chain(&lexicon.endings).filter(|rule| rule.token().is_some()) {
        if let Some(mode) = target(rule) {
            is_inside[mode] = false;
        }
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for rule in lexicon.rules.iter().filter(|rule| rule.effect == Effect::Skip) {
            if is_inside[rule.mode] && !target(rule).is_some_and(|mode| is_inside[mode]) {
                is_inside[rule.mode] = false;
                has_changed = true;
            }
        }
    }
    for rule in lexicon.rules.iter_mut().filter(|rule| rule.effect == Effect::Skip) {
        if target(rule).is_some_and(|mode| is_inside[mode]) {
            rule.effect = Effect::More;
        }
    }
    // flex drops a token that the end of the text cuts short.
    for mode in (0..lexicon.modes.len()).map(Mode::new).filter(|&mode| is_inside[mode]) {
        if lexicon.ending(mode).is_none() {
            let end = LexRule::new(Pattern::literal(""), Effect::End, Provenance::Declared);
            lexicon.endings.push(LexRule { mode, ..end });
        }
    }
}
