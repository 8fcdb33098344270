//! Makes a grammar of literals character-level.

use rustc_hash::FxHashMap;

use crate::base::id::IdVec;
use crate::grammar::lexicon::{Effect, LexRule, Provenance};
use crate::grammar::pattern::Pattern;
use crate::grammar::{Draft, Symbol, Terminal, TerminalInfo};

/// Under `%skip none` without patterns, a literal stands for its characters.
pub fn split_into_characters(draft: &mut Draft) {
    let mut texts = IdVec::<Terminal, Option<&str>>::filled(None, draft.terminals.len());
    for rule in &draft.lexicon.rules {
        match (&rule.pattern, rule.effect) {
            (Pattern::Literal(text), Effect::Token(token)) if texts[token].is_none() => {
                texts[token] = Some(text)
            }
            (Pattern::Literal(_), Effect::Reject) => {}
            _ => return,
        }
    }
    let mut split = Draft::default();
    let mut known = FxHashMap::default();
    let mut characters = |(old, text): (Terminal, &Option<&str>)| -> Vec<Symbol> {
        let Some(text) = text else { return vec![Symbol::T(Terminal::END)] };
        let character = |c: char| {
            let (text_of_one, span) = (c.to_string(), draft.terminals[old].span.clone());
            let token = *known.entry(c).or_insert_with(|| {
                let token = split.terminals.push(TerminalInfo::quoted(&text_of_one, span));
                split.lexicon.rules.push(LexRule::new(
                    Pattern::Literal(text_of_one),
                    Effect::Token(token),
                    Provenance::Implied,
                ));
                token
            });
            if text.len() == c.len_utf8() {
                split.terminals[token].precedence = draft.terminals[old].precedence;
            }
            Symbol::T(token)
        };
        text.chars().map(character).collect()
    };
    let spelled: IdVec<Terminal, Vec<Symbol>> = texts.iter().map(&mut characters).collect();
    for rule in draft.rules.values_mut() {
        let expand = |symbol: &Symbol| {
            symbol.terminal().map_or(vec![*symbol], |token| spelled[token].clone())
        };
        rule.body = rule.body.iter().flat_map(expand).collect();
    }
    draft.terminals = split.terminals;
    draft.lexicon = split.lexicon;
    draft.lexicon.character_level = true;
}
