//! The lexer as a finished automaton, to print in a generated parser.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::dfa::State;
use super::scan::Lexer;
use crate::grammar::lexicon::{Effect, LexRule, Mode};
use crate::grammar::pattern::Pattern;

const MOST_STATES: usize = 5000;

/// A state of the automaton. The first is the start.
pub struct LexerState {
    /// What a match that ends here does.
    pub effect: Option<Effect>,
    /// The first and last character of a range, and the index of the state that it leads to.
    pub edges: Vec<(char, char, usize)>,
}

impl Lexer {
    /// `None` for a lexicon that is too large, or that needs more than one finite automaton.
    pub fn export(&mut self) -> Option<Vec<LexerState>> {
        let lexicon = self.lexicon.clone();
        let mut starts = BTreeSet::from(['\0']);
        let mut patterns =
            lexicon.rules.iter().map(|rule| &rule.pattern).chain(lexicon.fragments.values());
        // Text without a verdict may as well be refused, unless tokens are known to hide in it.
        let is_simple = |rule: &LexRule| match rule.effect {
            Effect::More | Effect::End => false,
            Effect::Unread => !rule.is_drawn,
            _ => rule.changes.is_empty(),
        };
        let simple = lexicon.is_plain() && lexicon.rules.iter().all(is_simple);
        if !simple || !patterns.all(|pattern| boundaries(pattern, &mut starts)) {
            return None;
        }
        let ends =
            starts.iter().skip(1).filter_map(|&next| ('\0'..next).next_back()).chain([char::MAX]);
        let ranges: Vec<(char, char)> = starts.iter().copied().zip(ends).collect();
        let mut known = IndexSet::from([self.dfa.start(Mode::default())]);
        let mut states = Vec::new();
        while let Some(&state) = known.get_index(states.len()) {
            let (mut edges, mut before) = (Vec::<(char, char, usize)>::new(), State::DEAD);
            for &(first, last) in &ranges {
                let next = self.dfa.step(state, first);
                match edges.last_mut() {
                    _ if next == State::DEAD => {}
                    Some(edge) if next == before => edge.1 = last,
                    _ => edges.push((first, last, known.insert_full(next).0)),
                }
                before = next;
            }
            states.push(LexerState {
                effect: self.dfa.accepted(state).map(|rule| lexicon.rules[rule].effect),
                edges,
            });
            if known.len() > MOST_STATES {
                return None;
            }
        }
        Some(states)
    }
}

/// Adds the characters at which a pattern's behaviour can change. False if it matches the end.
fn boundaries(pattern: &Pattern, starts: &mut BTreeSet<char>) -> bool {
    let mut add = |first: char, last: char| {
        starts.extend([first].into_iter().chain((last..=char::MAX).nth(1)))
    };
    match pattern {
        Pattern::Literal(text) => text.chars().for_each(|c| add(c, c)),
        Pattern::Class(set) => set.iter().for_each(|range| add(range.start(), range.end())),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            return parts.iter().all(|part| boundaries(part, starts));
        }
        Pattern::Repeat { body, .. } => return boundaries(body, starts),
        Pattern::Call(_) => {}
        Pattern::End => return false,
    }
    true
}
