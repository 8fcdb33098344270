//! Takes `^`, `$` and `\b` out of a rule's regex, which our patterns do not have.
//!
//! lrlex matches each rule against the rest of the text, so an assertion at the start sees nothing
//! before it. One at the end is dropped, and the texts on which it would fail get a regex of their own.

use regex_syntax::hir::{Class, Hir, HirKind, Look, Repetition};

use crate::grammar::pattern::{CharSet, char_set, single};

/// A regex without assertions.
pub struct Relaxed {
    /// It matches all that the rule can.
    pub regex: Hir,
    /// A match of `regex` with a next character that the assertion forbids.
    pub failure: Option<Hir>,
}

/// `None` if an assertion stands inside the regex, or its effect depends on the match.
pub fn relax(regex: &Hir) -> Option<Relaxed> {
    relax_part(regex, Place { whole: regex, is_first: true, is_last: true })
}

/// A regex that matches all that this one can, in whichever way it would choose.
pub fn widen(regex: &Hir) -> Hir {
    match regex.kind() {
        HirKind::Look(_) => Hir::empty(),
        HirKind::Repetition(repeat) => {
            Hir::repetition(Repetition { greedy: true, ..repeat.with(widen(&repeat.sub)) })
        }
        HirKind::Capture(group) => widen(&group.sub),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(widen).collect()),
        HirKind::Alternation(options) => Hir::alternation(options.iter().map(widen).collect()),
        _ => regex.clone(),
    }
}

/// Where a part stands in the whole regex.
#[derive(Clone, Copy)]
struct Place<'a> {
    whole: &'a Hir,
    is_first: bool,
    is_last: bool,
}

fn relax_part(part: &Hir, place: Place<'_>) -> Option<Relaxed> {
    if part.properties().look_set().is_empty() {
        return Some(Relaxed { regex: part.clone(), failure: None });
    }
    match part.kind() {
        HirKind::Look(look) if place.is_first && holds_at_start(*look, place.whole) => {
            Some(Relaxed { regex: Hir::empty(), failure: None })
        }
        HirKind::Look(look) if place.is_last => {
            let failure = Hir::class(Class::Unicode(forbidden_after(*look, place.whole)?));
            Some(Relaxed { regex: Hir::empty(), failure: Some(failure) })
        }
        HirKind::Capture(group) => relax_part(&group.sub, place),
        HirKind::Concat(parts) => relax_sequence(&without_lazy_end(parts, place.whole), place),
        HirKind::Alternation(options) => {
            let (mut regexes, mut failures) = (Vec::new(), Vec::new());
            for option in options {
                let relaxed = relax_part(option, place)?;
                regexes.push(relaxed.regex);
                failures.extend(relaxed.failure);
            }
            let failure = (!failures.is_empty()).then(|| Hir::alternation(failures));
            Some(Relaxed { regex: Hir::alternation(regexes), failure })
        }
        _ => None,
    }
}

fn relax_sequence(parts: &[Hir], place: Place<'_>) -> Option<Relaxed> {
    let (mut regexes, mut failure) = (Vec::new(), None);
    for (at, part) in parts.iter().enumerate() {
        let is_first = place.is_first && at == 0;
        let is_last = place.is_last && at + 1 == parts.len();
        let relaxed = relax_part(part, Place { is_first, is_last, ..place })?;
        failure = relaxed.failure.map(|end| Hir::concat([&regexes[..], &[end]].concat()));
        regexes.push(relaxed.regex);
    }
    Some(Relaxed { regex: Hir::concat(regexes), failure })
}

/// `.*?$` stops where `$` first holds, and so is `[^\n]*$`.
fn without_lazy_end(parts: &[Hir], whole: &Hir) -> Vec<Hir> {
    if let [start @ .., before, end] = parts
        && let (HirKind::Repetition(repeat), HirKind::Look(look)) = (before.kind(), end.kind())
        && let HirKind::Class(Class::Unicode(repeated)) = repeat.sub.kind()
        && let Some(mut taken) = forbidden_after(*look, whole)
        && !repeat.greedy
        && repeat.max.is_none()
    {
        taken.intersect(repeated);
        let least = Repetition { max: Some(repeat.min), greedy: true, ..repeat.clone() };
        let sub = Box::new(Hir::class(Class::Unicode(taken)));
        let more = Repetition { min: 0, max: None, greedy: true, sub };
        return [start, &[Hir::repetition(least), Hir::repetition(more), end.clone()]].concat();
    }
    parts.to_vec()
}

fn holds_at_start(look: Look, whole: &Hir) -> bool {
    matches!(look, Look::Start | Look::StartLF | Look::StartCRLF)
        || word_characters(look).is_some_and(|word| has_edge_in(whole, Edge::First, &word))
}

/// The characters before which an assertion fails at the end of any match.
fn forbidden_after(look: Look, whole: &Hir) -> Option<CharSet> {
    let mut forbidden = char_set([('\0', char::MAX)]);
    match look {
        Look::End => {}
        Look::EndLF => forbidden.difference(&single('\n')),
        _ => return word_characters(look).filter(|word| has_edge_in(whole, Edge::Last, word)),
    }
    Some(forbidden)
}

/// Those of `\w`, if the assertion is `\b`.
fn word_characters(look: Look) -> Option<CharSet> {
    let class = match look {
        Look::WordUnicode => r"\w",
        Look::WordAscii => "[0-9A-Za-z_]",
        _ => return None,
    };
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Edge {
    First,
    Last,
}

/// Whether every match has a first or last character, and that is in a set.
fn has_edge_in(regex: &Hir, edge: Edge, set: &CharSet) -> bool {
    let mut outside = edge_characters(regex, edge);
    outside.difference(set);
    outside.ranges().is_empty() && !can_be_empty(regex)
}

fn can_be_empty(regex: &Hir) -> bool {
    regex.properties().minimum_len().is_none_or(|length| length == 0)
}

fn edge_characters(regex: &Hir, edge: Edge) -> CharSet {
    let mut found = CharSet::empty();
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            let c =
                if edge == Edge::First { text.chars().next() } else { text.chars().next_back() };
            found = char_set(c.map(|c| (c, c)));
        }
        HirKind::Class(Class::Unicode(set)) => found = set.clone(),
        HirKind::Class(Class::Bytes(set)) => {
            found = char_set(set.iter().map(|range| (range.start().into(), range.end().into())));
        }
        HirKind::Repetition(_) | HirKind::Capture(_) | HirKind::Alternation(_) => {
            for part in regex.kind().subs() {
                found.union(&edge_characters(part, edge));
            }
        }
        HirKind::Concat(parts) => {
            let mut parts: Vec<_> = parts.iter().collect();
            if edge == Edge::Last {
                parts.reverse();
            }
            for part in parts {
                found.union(&edge_characters(part, edge));
                if !can_be_empty(part) {
                    break;
                }
            }
        }
    }
    found
}
