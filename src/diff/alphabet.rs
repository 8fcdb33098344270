//! The terminals that two grammars share, and each grammar written over them.

use super::side::{Both, Side};
use super::terminals::TokenPartners;
use crate::base::id::{Id, IdVec};
use crate::grammar::ignored::Ignored;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::{Cfg, NonterminalInfo, Symbol, Terminal, TerminalInfo};

/// For each shared terminal, what it is to each side.
pub type Classes = IdVec<Terminal, Both<Option<Terminal>>>;

/// What the shared terminals stand for.
pub enum Alphabet {
    /// A token of one grammar or of both. Where lexers are compared it is a class of lexemes, and a
    /// token may have several, as a name has where the other side knows more keywords.
    Tokens(Classes),
    /// A class of characters that neither grammar tells apart, given by one of them.
    Characters(IdVec<Terminal, char>),
}

/// Starts the name of a nonterminal that stands for a token. No name that is read can hold it.
const TOKEN: char = '\0';

pub fn is_token(info: &NonterminalInfo) -> bool {
    info.name.starts_with(TOKEN)
}

/// Each language with the shared terminals in the place of its own. A token with several classes
/// becomes a nonterminal, and its rules come after all others.
pub fn languages(own: Both<&Cfg>, classes: &Classes, partners: &TokenPartners) -> Both<Cfg> {
    let members = Both::each(|side| {
        let mut members = IdVec::<Terminal, _>::filled(Vec::new(), own[side].terminal_count());
        for (class, tokens) in classes.iter() {
            if let Some(token) = tokens[side] {
                members[token].push(class);
            }
        }
        members
    });
    Both::each(|side| {
        let mut draft = own[side].to_draft();
        draft.terminals = IdVec::filled(TerminalInfo::named("", None), classes.len());
        draft.lexicon = Lexicon::default();
        draft.ignored = Ignored::default();
        draft.error = None;
        let mut symbols = IdVec::filled(Symbol::T(Terminal::END), own[side].terminal_count());
        let mut new_rules = Vec::new();
        for token in own[side].alphabet() {
            let partner = partners[side][token];
            let is_split_there = partner.is_some_and(|it| members[side.other()][it].len() > 1);
            symbols[token] = match members[side][token][..] {
                [class] if !is_split_there => Symbol::T(class),
                _ => {
                    // Partners get one name.
                    let (named_after, namesake) = match (side, partner) {
                        (Side::New, Some(old)) => (Side::Old, old),
                        _ => (side, token),
                    };
                    let name = format!("{TOKEN}{} {}", named_after.name(), namesake.index());
                    let head = draft
                        .nonterminals
                        .push(NonterminalInfo { name, ..NonterminalInfo::named("", None) });
                    new_rules.extend(members[side][token].iter().map(|&class| (head, class)));
                    Symbol::N(head)
                }
            };
        }
        for symbol in draft.rules.values_mut().flat_map(|rule| &mut rule.body) {
            *symbol = symbol.terminal().map_or(*symbol, |token| symbols[token]);
        }
        for (head, class) in new_rules {
            draft.rule(head, vec![Symbol::T(class)], None);
        }
        let is_whole = draft.nonterminals.len() == own[side].nonterminal_count();
        if is_whole { draft.finish() } else { draft.finish().language() }
    })
}
