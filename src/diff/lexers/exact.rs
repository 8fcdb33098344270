//! Tells whether a lexer decides nothing that the rules would not.
//!
//! Such a grammar accepts just the texts that it derives with its patterns written out as rules. So
//! it can be compared with one that cuts the same text into other tokens.

use rustc_hash::FxHashSet;

use super::adjacency::Adjacency;
use crate::diff::letters::Letters;
use crate::diff::side::Both;
use crate::grammar::Cfg;
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Mode};
use crate::grammar::pattern::{Greed, Pattern};
use crate::lexer::{Explored, explore};

const MOST_RULES: usize = 200;
const MOST_STATES: usize = 2_000;

/// Whether nothing is skipped, every text of a token is read as that token, and no token can grow
/// into one that may follow it.
pub fn decides_nothing(language: &Cfg) -> bool {
    let lexicon = language.lexicon();
    let is_token = |rule: &LexRule| {
        matches!(rule.effect, Effect::Token(_) | Effect::Reject)
            && (rule.mode == Mode::default() && rule.changes.is_empty())
            && lexicon.is_active(rule)
    };
    let mut patterns =
        lexicon.rules.iter().map(|rule| &rule.pattern).chain(lexicon.fragments.values());
    lexicon.is_plain()
        && lexicon.rules.len() <= MOST_RULES
        && lexicon.rules.iter().all(is_token)
        && patterns.all(is_greedy)
        && reads_as_written(language) == Some(true)
}

/// `None` if the automata are too large.
fn reads_as_written(language: &Cfg) -> Option<bool> {
    let (lexicon, adjacency) = (language.lexicon(), Adjacency::new(language));
    let examples = Letters::new(Both { old: lexicon, new: lexicon }).examples;
    let letters: Vec<char> = examples.values().skip(1).copied().collect();
    let whole = explore(lexicon, &letters, MOST_STATES)?;
    let token_at = |state: usize| lexicon.rules[whole[state].rule?].token();
    for rule in &lexicon.rules {
        let Some(token) = rule.token().filter(|&token| adjacency.is_used(token)) else { continue };
        let alone = Lexicon { rules: vec![rule.clone()], ..lexicon.clone() };
        let alone = explore(&alone, &letters, MOST_STATES)?;
        let starts_with = |&(letter, _): &(usize, usize)| next(&alone[0], letter).is_some();
        let swallows = |state: usize| {
            token_at(state).is_some_and(|before| adjacency.allows(before, token))
                && whole[state].moves.iter().any(starts_with)
        };
        if alone[0].rule.is_some() || (0..whole.len()).any(swallows) {
            return Some(false);
        }
        let (mut pending, mut seen) = (vec![(0, 0)], FxHashSet::default());
        while let Some((own, state)) = pending.pop() {
            if alone[own].rule.is_some() && token_at(state) != Some(token) {
                return Some(false);
            }
            for &(letter, own) in &alone[own].moves {
                let both = (own, next(&whole[state], letter)?);
                if seen.insert(both) {
                    pending.push(both);
                }
            }
        }
    }
    Some(true)
}

fn next(state: &Explored, letter: usize) -> Option<usize> {
    state.moves.iter().find(|&&(on, _)| on == letter).map(|&(_, to)| to)
}

/// Whether a pattern means the same as a rule of a grammar.
fn is_greedy(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().all(is_greedy),
        Pattern::Repeat { body, greed, .. } => *greed == Greed::Greedy && is_greedy(body),
        Pattern::End => false,
        Pattern::Literal(_) | Pattern::Class(_) | Pattern::Call(_) => true,
    }
}
