//! What can be said of the texts of a pattern over bytes.

use super::class::bytes;
use crate::base::choices::{Choices, Rng};
use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Provenance};
use crate::grammar::pattern::{CharSet, Pattern};

/// A pattern with more texts than this is not taken one text at a time.
const MOST_LISTED: usize = 300;
const SAMPLES: usize = 120;
/// The bytes past which a sample stops growing.
const LONGEST_SAMPLE: usize = 200;

fn members(set: &CharSet) -> impl Iterator<Item = u8> + '_ {
    set.iter().flat_map(|range| range.start() as u8..=range.end() as u8)
}

/// A lexicon whose one rule has this pattern.
pub fn alone(pattern: &Pattern) -> Lexicon {
    let rule = LexRule::new(pattern.clone(), Effect::Skip, Provenance::Implied);
    Lexicon { rules: vec![rule], ..Lexicon::default() }
}

/// The pattern of some texts, with those of one byte as a class.
pub fn pattern_of(texts: &[Vec<u8>]) -> Pattern {
    let literal = |text: &Vec<u8>| Pattern::Literal(text.iter().copied().map(char::from).collect());
    let (single, longer): (Vec<_>, Vec<_>) = texts.iter().partition(|text| text.len() == 1);
    let mut options: Vec<_> = longer.into_iter().map(literal).collect();
    match single[..] {
        [] => {}
        [only] => options.push(literal(only)),
        _ => options.push(Pattern::Class(bytes(single.iter().map(|text| text[0])))),
    }
    if options.len() == 1 { options.remove(0) } else { Pattern::Choice(options) }
}

/// All its texts, if they are few.
pub fn listed(pattern: &Pattern) -> Option<Vec<Vec<u8>>> {
    let product = |heads: &[Vec<u8>], tails: &[Vec<u8>]| {
        let joined =
            heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
        (heads.len() * tails.len() <= MOST_LISTED).then(|| joined.collect::<Vec<_>>())
    };
    let mut texts = Vec::new();
    match pattern {
        Pattern::Literal(text) => texts.push(text.chars().map(|c| c as u8).collect()),
        Pattern::Class(set) => texts.extend(members(set).map(|byte| vec![byte])),
        Pattern::Sequence(parts) => {
            texts.push(Vec::new());
            for part in parts {
                texts = product(&texts, &listed(part)?)?;
            }
        }
        Pattern::Choice(options) => {
            for option in options {
                texts.extend(listed(option)?);
            }
        }
        Pattern::Repeat { body, min, max, .. } => {
            let (body, mut repeated) = (listed(body)?, vec![Vec::new()]);
            for count in 0..=max.filter(|&max| max as usize <= MOST_LISTED)? {
                if count > 0 {
                    repeated = product(&repeated, &body)?;
                }
                if count >= *min {
                    texts.extend(repeated.iter().cloned());
                }
            }
        }
        Pattern::Call(_) | Pattern::End => return None,
    }
    texts.sort();
    texts.dedup();
    (texts.len() <= MOST_LISTED).then_some(texts)
}

/// Some of its texts, short and long, in printable ASCII.
pub fn samples(pattern: &Pattern) -> Vec<Vec<u8>> {
    fn draw(pattern: &Pattern, most: usize, rng: &mut Rng, out: &mut Vec<u8>) -> Option<()> {
        match pattern {
            _ if out.len() > LONGEST_SAMPLE => return None,
            Pattern::Literal(text) => out.extend(text.chars().map(|c| c as u8)),
            Pattern::Class(set) => {
                let plain: Vec<_> =
                    members(set).filter(|byte| (b'\t'..=b'~').contains(byte)).collect();
                out.push(*plain.get(rng.below(plain.len().max(1)))?);
            }
            Pattern::Sequence(parts) => parts.iter().try_for_each(|it| draw(it, most, rng, out))?,
            Pattern::Choice(options) => {
                draw(options.get(rng.below(options.len().max(1)))?, most, rng, out)?
            }
            Pattern::Repeat { body, min, max, .. } => {
                let count = (min + rng.below(most + 1) as u32).min(max.unwrap_or(u32::MAX));
                (0..count).try_for_each(|_| draw(body, most / 4, rng, out))?;
            }
            Pattern::Call(_) | Pattern::End => return None,
        }
        Some(())
    }
    let (mut rng, mut texts) = (Rng::new(0), Vec::new());
    for index in 0..SAMPLES {
        let mut text = Vec::new();
        if draw(pattern, [0, 1, 2, 4, 12][index % 5], &mut rng, &mut text).is_some()
            && !text.is_empty()
        {
            texts.push(text);
        }
    }
    texts.sort();
    texts.dedup();
    texts
}

/// The length of its texts, if all have the same.
pub fn fixed_length(pattern: &Pattern) -> Option<usize> {
    match pattern {
        Pattern::Literal(text) => Some(text.chars().count()),
        Pattern::Class(_) => Some(1),
        Pattern::Sequence(parts) => parts.iter().map(fixed_length).sum(),
        Pattern::Choice(options) => {
            let lengths: Vec<_> = options.iter().map(fixed_length).collect::<Option<_>>()?;
            lengths.first().copied().filter(|first| lengths.iter().all(|length| length == first))
        }
        Pattern::Repeat { body, min, max, .. } => {
            fixed_length(body).filter(|_| *max == Some(*min))?.checked_mul(*min as usize)
        }
        Pattern::Call(_) | Pattern::End => None,
    }
}

/// The bytes that its texts can hold.
pub fn alphabet(pattern: &Pattern) -> CharSet {
    let mut set = CharSet::empty();
    match pattern {
        Pattern::Literal(text) => set = bytes(text.chars().map(|c| c as u8)),
        Pattern::Class(own) => set = own.clone(),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            for part in parts.iter() {
                set.union(&alphabet(part));
            }
        }
        Pattern::Repeat { body, .. } => set = alphabet(body),
        Pattern::Call(_) | Pattern::End => {}
    }
    set
}

/// How its texts start.
pub struct Starts {
    pub can_be_empty: bool,
    /// The first bytes of all.
    pub first: CharSet,
    /// Those that are a whole text.
    pub whole: CharSet,
}

pub fn starts(pattern: &Pattern) -> Starts {
    let mut all = Starts { can_be_empty: false, first: CharSet::empty(), whole: CharSet::empty() };
    match pattern {
        Pattern::Literal(text) => {
            all.can_be_empty = text.is_empty();
            all.first = bytes(text.chars().take(1).map(|c| c as u8));
            if text.chars().count() == 1 {
                all.whole = all.first.clone();
            }
        }
        Pattern::Class(set) => (all.first, all.whole) = (set.clone(), set.clone()),
        Pattern::Sequence(parts) => {
            all.can_be_empty = true;
            for part in parts.iter().map(starts) {
                if !part.can_be_empty {
                    all.whole = CharSet::empty();
                }
                if all.can_be_empty {
                    all.first.union(&part.first);
                    all.whole.union(&part.whole);
                }
                all.can_be_empty &= part.can_be_empty;
            }
        }
        Pattern::Choice(options) => {
            for option in options.iter().map(starts) {
                all.can_be_empty |= option.can_be_empty;
                all.first.union(&option.first);
                all.whole.union(&option.whole);
            }
        }
        Pattern::Repeat { max: Some(0), .. } => all.can_be_empty = true,
        Pattern::Repeat { body, min, .. } => {
            all = starts(body);
            if *min > 1 && !all.can_be_empty {
                all.whole = CharSet::empty();
            }
            all.can_be_empty |= *min == 0;
        }
        Pattern::Call(_) | Pattern::End => {}
    }
    all
}

/// Whether `part` lies within `whole`.
pub fn is_within(part: &CharSet, whole: &CharSet) -> bool {
    let mut outside = part.clone();
    outside.difference(whole);
    outside.ranges().is_empty()
}

pub fn overlap(one: &CharSet, other: &CharSet) -> bool {
    let mut both = one.clone();
    both.intersect(other);
    !both.ranges().is_empty()
}
