//! Makes a pattern choose among its matches as a Rust regex does, and not by their length.
//!
//! To a regex the first alternative that matches is the match, so `<|<=` never matches `<=`.

use crate::grammar::lexicon::{Effect, LexRule, Lexicon, Provenance};
use crate::grammar::pattern::{CharSet, Greed, Pattern, char_set, single};
use crate::lexer::explore;

/// A larger pattern, or one with more states, is not shown to prefer its longest match.
const MOST_PARTS: usize = 2_000;
const MOST_STATES: usize = 2_000;

/// The same pattern with the choices of a regex.
///
/// Once a rule has matched, the lexer drops its less preferred ways that went through a lazy
/// repeat. So a lazy repeat of nothing at the start makes it drop them all.
pub fn leftmost_first(pattern: &Pattern) -> Pattern {
    let body = Box::new(Pattern::literal(""));
    let nothing = Pattern::Repeat { body, min: 0, max: Some(1), greed: Greed::Lazy };
    Pattern::Sequence(vec![nothing, with_regex_loops(pattern)])
}

/// A regex reads `x*` as `(x+)?`, which chooses otherwise where `x` can be empty.
fn with_regex_loops(pattern: &Pattern) -> Pattern {
    let each = |parts: &[Pattern]| parts.iter().map(with_regex_loops).collect();
    match *pattern {
        Pattern::Sequence(ref parts) => Pattern::Sequence(each(parts)),
        Pattern::Choice(ref options) => Pattern::Choice(each(options)),
        Pattern::Repeat { ref body, min, max, greed } => {
            let repeat = |body, min, max| Pattern::Repeat { body: Box::new(body), min, max, greed };
            let is_simple = matches!(**body, Pattern::Class(_) | Pattern::Literal(_));
            match (min, max) {
                (0, None) if !is_simple => {
                    repeat(repeat(with_regex_loops(body), 1, None), 0, Some(1))
                }
                _ => repeat(with_regex_loops(body), min, max),
            }
        }
        _ => pattern.clone(),
    }
}

/// Whether `preferring` is shown to match every text that `longest` does, and so to take the same.
pub fn takes_longest(preferring: &Pattern, longest: &Pattern) -> bool {
    if longest.expanded_size() > MOST_PARTS {
        return false;
    }
    let rule =
        |pattern: &Pattern| LexRule::new(pattern.clone(), Effect::Skip, Provenance::Declared);
    let lexicon = Lexicon { rules: vec![rule(preferring), rule(longest)], ..Lexicon::default() };
    let mut classes = vec![char_set([('\0', char::MAX)])];
    split_classes(preferring, &mut classes);
    let letters: Vec<_> = classes.iter().map(|class| class.ranges()[0].start()).collect();
    let states = explore(&lexicon, &letters, MOST_STATES);
    states.is_some_and(|states| states.iter().all(|state| state.rule != Some(1)))
}

/// Splits classes of characters until the pattern tells no two characters of one apart.
fn split_classes(pattern: &Pattern, classes: &mut Vec<CharSet>) {
    match pattern {
        Pattern::Literal(text) => {
            for c in text.chars() {
                split_by(&single(c), classes);
            }
        }
        Pattern::Class(set) => split_by(set, classes),
        Pattern::Sequence(parts) | Pattern::Choice(parts) => {
            for part in parts {
                split_classes(part, classes);
            }
        }
        Pattern::Repeat { body, .. } => split_classes(body, classes),
        Pattern::Call(_) | Pattern::End => {}
    }
}

fn split_by(set: &CharSet, classes: &mut Vec<CharSet>) {
    for mut outside in std::mem::take(classes) {
        let mut inside = outside.clone();
        inside.intersect(set);
        outside.difference(set);
        classes.extend([inside, outside].into_iter().filter(|part| !part.ranges().is_empty()));
    }
}
