//! From a pattern over bytes to patterns over characters, for the texts that are UTF-8.
//!
//! The automaton of the bytes is run over the encoding of every character at once, in ranges.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::texts::{alone, alphabet, is_within, overlap};
use crate::base::id::IdVec;
use crate::grammar::pattern::{CharSet, Fragment, Pattern, char_set, code_points};
use crate::lexer::{Explored, explore};

const MOST_STATES: usize = 4000;

#[derive(Clone)]
pub struct Decoded {
    /// The matches that end between two characters.
    pub whole: Pattern,
    /// The texts of which it matches all but the last character, and the first byte of that.
    pub to_lead_byte: Option<Pattern>,
    /// The same where it matches more of the last character.
    pub past_lead_byte: Option<Pattern>,
}

/// Where the bytes of a character lead.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Landing {
    state: Option<usize>,
    /// The bytes that are left of the character after the last match inside it.
    left_over: Option<u32>,
}

/// The characters or the offsets from the first to the last.
type Run = (u32, u32, Landing);

pub fn high_bytes() -> CharSet {
    char_set([('\u{80}', '\u{ff}')])
}

/// `None` if the pattern has too many states.
pub fn decode(bytes: &Pattern, fragments: &mut IdVec<Fragment, Pattern>) -> Option<Decoded> {
    if !overlap(&alphabet(bytes), &high_bytes()) {
        return Some(Decoded { whole: bytes.clone(), to_lead_byte: None, past_lead_byte: None });
    }
    let states = explore(&alone(bytes), &Vec::from_iter('\0'..='\u{ff}'), MOST_STATES)?;
    let mut decoder = Decoder { states: &states, tails: FxHashMap::default() };
    let runs: Vec<_> = (0..states.len()).map(|state| decoder.characters(state)).collect();
    let accepts = |state: Option<usize>| state.is_some_and(|state| states[state].rule.is_some());
    let mut cut = |past_lead_byte: bool| {
        let ending = |state: usize| {
            let is_cut = |&&(first, _, landing): &&Run| {
                let is_past = |left: u32| left + 1 < encoded_length(first);
                !accepts(landing.state) && landing.left_over.map(is_past) == Some(past_lead_byte)
            };
            let set = set_of(runs[state].iter().filter(is_cut));
            (!set.ranges().is_empty()).then_some(Pattern::Class(set))
        };
        as_pattern(&runs, (0..states.len()).map(ending).collect(), fragments)
    };
    let (to_lead_byte, past_lead_byte) = (cut(false), cut(true));
    let mut named = BTreeSet::new();
    let plain = widened(bytes, &mut named).filter(|plain| agrees(plain, named, &runs, &states));
    let whole = plain.or_else(|| {
        let endings = states.iter().map(|state| state.rule.map(|_| Pattern::literal("")));
        as_pattern(&runs, endings.collect(), fragments)
    });
    Some(Decoded {
        whole: whole.unwrap_or(Pattern::Choice(Vec::new())),
        to_lead_byte,
        past_lead_byte,
    })
}

/// A class of all the high bytes or none, as one of all the characters beyond ASCII or none.
pub fn widened_class(set: &CharSet) -> Option<CharSet> {
    let mut wide = set.clone();
    if is_within(&high_bytes(), set) {
        wide.union(&char_set([('\u{80}', char::MAX)]));
    } else if overlap(set, &high_bytes()) {
        return None;
    }
    Some(wide)
}

/// The pattern as its author most likely thought of it. `named` gets the characters of its literals.
pub fn widened(bytes: &Pattern, named: &mut BTreeSet<u32>) -> Option<Pattern> {
    let mut all =
        |parts: &[Pattern]| parts.iter().map(|it| widened(it, named)).collect::<Option<_>>();
    Some(match bytes {
        Pattern::Sequence(parts) => Pattern::Sequence(all(parts)?),
        Pattern::Choice(options) => Pattern::Choice(all(options)?),
        Pattern::Literal(text) => {
            let text = String::from_utf8(text.chars().map(|c| c as u8).collect()).ok()?;
            named.extend(text.chars().flat_map(|c| [c as u32, c as u32 + 1]));
            Pattern::Literal(text)
        }
        Pattern::Class(set) => Pattern::Class(widened_class(set)?),
        Pattern::Repeat { body, min, max, .. } => widened(body, named)?.repeat(*min, *max),
        Pattern::Call(_) | Pattern::End => return None,
    })
}

/// Whether a pattern over characters matches just what the automaton does.
fn agrees(
    plain: &Pattern,
    mut points: BTreeSet<u32>,
    runs: &[Vec<Run>],
    states: &[Explored],
) -> bool {
    points.extend((0..0x80).chain([0xe000]).chain(runs.iter().flatten().map(|run| run.0)));
    let letters: Vec<char> = points.into_iter().filter_map(char::from_u32).collect();
    let Some(own) = explore(&alone(plain), &letters, MOST_STATES) else { return false };
    let (mut pending, mut seen) = (vec![(Some(0), Some(0))], FxHashSet::default());
    while let Some((exact, other)) = pending.pop() {
        if !seen.insert((exact, other)) {
            continue;
        }
        let accepts =
            |states: &[Explored], at: Option<usize>| at.is_some_and(|at| states[at].rule.is_some());
        if accepts(states, exact) != accepts(&own, other) {
            return false;
        }
        for (index, &letter) in letters.iter().enumerate() {
            let run = exact.and_then(|state| {
                runs[state].get(runs[state].partition_point(|run| run.1 < letter as u32))
            });
            pending.push((
                run.and_then(|run| run.2.state),
                other.and_then(|it| next(&own[it], index)),
            ));
        }
    }
    true
}

fn next(state: &Explored, letter: usize) -> Option<usize> {
    let index = state.moves.binary_search_by_key(&letter, |&(letter, _)| letter).ok()?;
    Some(state.moves[index].1)
}

fn encoded_length(code: u32) -> u32 {
    1 + [0x80, 0x800, 0x1_0000].iter().filter(|&&least| code >= least).count() as u32
}

fn set_of<'a>(runs: impl Iterator<Item = &'a Run>) -> CharSet {
    let mut set = CharSet::empty();
    for &(first, last, _) in runs {
        set.union(&code_points(first, last).unwrap_or_else(|_| CharSet::empty()));
    }
    set
}

/// The texts that lead to a state and then match its ending, with a fragment for each state.
fn as_pattern(
    runs: &[Vec<Run>],
    endings: Vec<Option<Pattern>>,
    fragments: &mut IdVec<Fragment, Pattern>,
) -> Option<Pattern> {
    let targets =
        |state: usize| BTreeSet::from_iter(runs[state].iter().filter_map(|run| run.2.state));
    let mut can_end: Vec<bool> = endings.iter().map(Option::is_some).collect();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for state in (0..runs.len()).rev() {
            if !can_end[state] && targets(state).iter().any(|&target| can_end[target]) {
                can_end[state] = true;
                has_grown = true;
            }
        }
    }
    let mut called = FxHashMap::default();
    let mut pending = vec![0];
    let mut start = None;
    while let Some(state) = pending.pop().filter(|_| can_end[0]) {
        let mut options = Vec::from_iter(endings[state].clone());
        for target in targets(state).into_iter().filter(|&target| can_end[target]) {
            let step =
                Pattern::Class(set_of(runs[state].iter().filter(|it| it.2.state == Some(target))));
            let is_last = !targets(target).iter().any(|&further| can_end[further]);
            options.push(match endings[target].clone().filter(|_| is_last) {
                Some(Pattern::Literal(_)) => step,
                Some(ending) => Pattern::Sequence(vec![step, ending]),
                None => {
                    let fragment = *called.entry(target).or_insert_with(|| {
                        pending.push(target);
                        fragments.push(Pattern::End)
                    });
                    Pattern::Sequence(vec![step, Pattern::Call(fragment)])
                }
            });
        }
        let body = if options.len() == 1 { options.remove(0) } else { Pattern::Choice(options) };
        if let Some(&fragment) = called.get(&state) {
            fragments[fragment] = body.clone();
        }
        start.get_or_insert(body);
    }
    start
}

struct Decoder<'a> {
    states: &'a [Explored],
    tails: FxHashMap<(Option<usize>, u32), Vec<Run>>,
}

impl Decoder<'_> {
    /// Where each character leads from a state. No run holds encodings of two lengths.
    fn characters(&mut self, state: usize) -> Vec<Run> {
        let mut all = Vec::new();
        let kinds =
            [(0, 0, 0x7f), (0xc0, 0x80, 0x7ff), (0xe0, 0x800, 0xffff), (0xf0, 0x1_0000, 0x10_ffff)];
        for (following, (lead, least, most)) in (0..).zip(kinds) {
            let mut runs = Vec::new();
            for bits in 0..=most >> (6 * following) {
                for (first, last, landing) in self.after_byte(state, lead + bits, following) {
                    let base = bits << (6 * following);
                    add(&mut runs, ((base + first).max(least), (base + last).min(most), landing));
                }
            }
            all.extend(runs);
        }
        all
    }

    /// Where one byte and so many more lead, by the bits of the latter.
    fn after_byte(&mut self, state: usize, byte: u32, following: u32) -> Vec<Run> {
        let reached = next(&self.states[state], byte as usize);
        let mut runs = self.tail(reached, following);
        if following > 0 && reached.is_some_and(|it| self.states[it].rule.is_some()) {
            for (_, _, landing) in &mut runs {
                landing.left_over.get_or_insert(following);
            }
        }
        runs
    }

    /// Where so many continuation bytes lead, by their bits.
    fn tail(&mut self, from: Option<usize>, length: u32) -> Vec<Run> {
        let Some(state) = from.filter(|_| length > 0) else {
            return vec![(0, (1 << (6 * length)) - 1, Landing { state: from, left_over: None })];
        };
        if let Some(known) = self.tails.get(&(from, length)) {
            return known.clone();
        }
        let mut runs = Vec::new();
        for bits in 0..64 {
            let base = bits << (6 * (length - 1));
            for (first, last, landing) in self.after_byte(state, 0x80 + bits, length - 1) {
                add(&mut runs, (base + first, base + last, landing));
            }
        }
        self.tails.insert((from, length), runs.clone());
        runs
    }
}

fn add(runs: &mut Vec<Run>, run: Run) {
    match runs.last_mut() {
        _ if run.0 > run.1 => {}
        Some(last) if last.2 == run.2 => last.1 = run.1,
        _ => runs.push(run),
    }
}
