//! Turns the rules of a mode from bytes to characters.
//!
//! A match may end inside a character, as that of `.` does. Such matches get rules of their own, after
//! all others, and these have a verdict only where the rest of the character cannot matter.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::utf8::{self, Decoded};
use super::{class, texts};
use crate::base::id::IdVec;
use crate::grammar::lexicon::{Cut, Effect, Kept, LexRule};
use crate::grammar::pattern::{Fragment, Pattern};

pub struct Characters<'a> {
    fragments: &'a mut IdVec<Fragment, Pattern>,
    /// By the pattern over bytes, written out. Most rules apply in several modes.
    known: FxHashMap<String, Option<Decoded>>,
}

impl<'a> Characters<'a> {
    pub fn new(fragments: &'a mut IdVec<Fragment, Pattern>) -> Self {
        Self { fragments, known: FxHashMap::default() }
    }

    pub fn convert(&mut self, rules: Vec<LexRule>) -> Vec<LexRule> {
        let skips_rest = skips_continuation_bytes(&rules);
        let mut whole = Vec::new();
        let mut far = Vec::new();
        let mut near = Vec::new();
        for rule in rules {
            if !texts::overlap(&texts::alphabet(&rule.pattern), &utf8::high_bytes()) {
                whole.push(rule);
                continue;
            }
            let entry = self.known.entry(format!("{:?}", rule.pattern));
            let decoded = entry.or_insert_with(|| utf8::decode(&rule.pattern, self.fragments));
            let Some(decoded) = decoded.clone() else {
                let pattern = utf8::widened(&rule.pattern, &mut BTreeSet::new());
                whole.push(unread(&rule, pattern.unwrap_or_else(|| rule.pattern.clone())));
                continue;
            };
            let gives_back =
                matches!(rule.cut, Some(Cut { kept: Kept::First(_) | Kept::While(_), .. }));
            let is_sure = match rule.effect {
                Effect::Reject | Effect::End => true,
                Effect::Skip if rule.changes.is_empty() && rule.cut.is_none() => skips_rest,
                _ => gives_back && rule.action.is_none(),
            };
            far.extend(decoded.past_lead_byte.map(|pattern| unread(&rule, pattern)));
            near.extend(decoded.to_lead_byte.map(|pattern| match is_sure {
                true => LexRule {
                    pattern,
                    is_drawn: rule.is_drawn && rule.effect != Effect::Reject,
                    ..rule.clone()
                },
                false => unread(&rule, pattern),
            }));
            if decoded.whole != Pattern::Choice(Vec::new()) {
                whole.push(LexRule { pattern: decoded.whole, ..rule });
            }
        }
        [whole, far, near].concat()
    }
}

fn unread(rule: &LexRule, pattern: Pattern) -> LexRule {
    LexRule {
        span: rule.span.clone(),
        mode: rule.mode,
        at_line_start: rule.at_line_start,
        is_drawn: false,
        ..LexRule::new(pattern, Effect::Unread, rule.provenance)
    }
}

/// Whether each byte that goes on with a character is skipped by itself.
fn skips_continuation_bytes(rules: &[LexRule]) -> bool {
    let mut left = class::bytes(0x80..=0xbf);
    let all = left.clone();
    for rule in rules.iter().filter(|rule| !rule.at_line_start) {
        let first = texts::starts(&rule.pattern).first;
        if texts::overlap(&first, &all) && texts::fixed_length(&rule.pattern) != Some(1) {
            return false;
        }
        let skips = rule.effect == Effect::Skip && rule.changes.is_empty() && rule.cut.is_none();
        if texts::overlap(&first, &left) && !skips {
            return false;
        }
        left.difference(&first);
    }
    left.ranges().is_empty()
}
