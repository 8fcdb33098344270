//! Walks the automata of two lexers in step.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use crate::base::words::is_unprintable;
use crate::diff::{Both, Side};
use crate::grammar::lexicon::{Effect, Lexicon, Mode, ModeChange};
use crate::grammar::pattern::Pattern;
use crate::lexer::{Dfa, State};

/// The steps of the product that are looked at.
const STEPS: usize = 4_000_000;
/// The walk ends once it has so many texts.
const MOST_TEXTS: usize = 200;

/// A text that the lexers take for different things, or only one for anything.
pub struct Clash {
    pub text: String,
    pub effects: Both<Option<Effect>>,
}

/// The shortest text for each way in which the lexers part. `None` if there are too many states.
pub fn clashes(lexicons: &Both<Lexicon>) -> Option<Vec<Clash>> {
    let outline = |side: Side| {
        lexicons[side]
            .rules
            .iter()
            .map(|rule| (&rule.pattern, rule.effect, rule.mode, &rule.changes))
    };
    if outline(Side::Old).eq(outline(Side::New)) && lexicons.old.fragments == lexicons.new.fragments
    {
        return Some(Vec::new());
    }
    let (mut dfas, letters) = (Both::each(|side| Dfa::new(&lexicons[side])), letters(lexicons));
    let mut blanks = Both::each(|side| Blanks::new(&lexicons[side]));
    let enter =
        |modes: Both<Mode>, dfas: &mut Both<Dfa>| Both::each(|side| dfas[side].start(modes[side]));
    let mut pending = VecDeque::from([(enter(Both::default(), &mut dfas), String::new())]);
    let (mut seen, mut clashes) = (FxHashSet::default(), Vec::new());
    while let Some((states, text)) = pending.pop_front().filter(|_| clashes.len() < MOST_TEXTS) {
        if seen.len() * letters.len() > STEPS || text.len() > 2_000 {
            return (!clashes.is_empty()).then_some(clashes);
        }
        let at_end = Both::each(|side| {
            dfas[side].accepted_at_end(states[side]).or(dfas[side].accepted(states[side]))
        });
        let matched = [Both::each(|side| dfas[side].accepted(states[side])), at_end];
        for rules in matched.iter().filter(|_| !text.is_empty()) {
            let rules = Both::each(|side| rules[side].map(|rule| &lexicons[side].rules[rule]));
            let effects = Both::each(|side| rules[side].map(|rule| rule.effect));
            let moves = Both::each(|side| rules[side].map_or(&[][..], |rule| &rule.changes));
            let entered = entered_modes(moves);
            let harmless = |side: Side| {
                effects[side] == Some(Effect::Skip)
                    && effects[side.other()].is_none()
                    && blanks[side.other()].cover(&text)
            };
            if entered.is_none()
                || (effects.old != effects.new && !Side::BOTH.into_iter().any(harmless))
            {
                clashes.push(Clash { text: text.clone(), effects });
                break;
            }
            let starts = entered.into_iter().flatten().map(|modes| enter(modes, &mut dfas));
            pending.extend(
                starts.filter(|&start| seen.insert(start)).map(|start| (start, String::new())),
            );
        }
        for &letter in &letters {
            let next = Both::each(|side| dfas[side].step(states[side], letter));
            if next.any(|&state| state != State::DEAD) && seen.insert(next) {
                pending.push_back((next, format!("{text}{letter}")));
            }
        }
    }
    Some(clashes)
}

/// The modes that two rules enter, or `None` if they do not change modes alike.
fn entered_modes(moves: Both<&[ModeChange]>) -> Option<Vec<Both<Mode>>> {
    let pair = |(old, new): (&ModeChange, &ModeChange)| match (*old, *new) {
        (ModeChange::Set(old), ModeChange::Set(new))
        | (ModeChange::Push(old), ModeChange::Push(new)) => Some(Both { old, new }),
        (ModeChange::Pop, ModeChange::Pop) => Some(Both::default()),
        _ => None,
    };
    (moves.old.len() == moves.new.len())
        .then(|| moves.old.iter().zip(moves.new).map(pair).collect())?
}

/// Tells which characters a lexer skips one at a time, whatever follows.
struct Blanks {
    skips: Dfa,
    others: Dfa,
}

impl Blanks {
    fn new(lexicon: &Lexicon) -> Self {
        // With modes, what is skipped in one place may be a token in another.
        let modal = lexicon.rules.iter().any(|rule| !rule.changes.is_empty());
        let only = |skipping: bool| {
            let mut part = lexicon.clone();
            part.rules.retain(|rule| skipping == (rule.effect == Effect::Skip && !modal));
            Dfa::new(&part)
        };
        Self { skips: only(true), others: only(false) }
    }

    /// So `/\s+/` and `/\s/` come out the same.
    fn cover(&mut self, text: &str) -> bool {
        let after = |dfa: &mut Dfa, c| {
            let start = dfa.start(Mode::default());
            dfa.step(start, c)
        };
        text.chars().all(|c| {
            let skipped = after(&mut self.skips, c);
            self.skips.accepted(skipped).is_some() && after(&mut self.others, c) == State::DEAD
        })
    }
}

/// A character from each stretch that no pattern cuts, the readable ones first.
fn letters(lexicons: &Both<Lexicon>) -> Vec<char> {
    let mut pending: Vec<_> = [&lexicons.old, &lexicons.new]
        .iter()
        .flat_map(|lexicon| {
            lexicon.rules.iter().map(|rule| &rule.pattern).chain(lexicon.fragments.values())
        })
        .collect();
    let mut starts = BTreeSet::from(['0', 'A', 'a', '\u{e000}'].map(u32::from));
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Literal(text) => {
                starts.extend(text.chars().flat_map(|c| [c as u32, c as u32 + 1]))
            }
            Pattern::Class(set) => starts.extend(
                set.iter().flat_map(|range| [range.start() as u32, range.end() as u32 + 1]),
            ),
            Pattern::Sequence(parts) | Pattern::Choice(parts) => pending.extend(parts),
            Pattern::Repeat { body, .. } => pending.push(body),
            Pattern::Call(_) | Pattern::End => {}
        }
    }
    let mut letters: Vec<_> = starts.into_iter().filter_map(char::from_u32).collect();
    letters.sort_by_key(|&c| (is_unprintable(c), !c.is_ascii_alphanumeric()));
    letters
}
