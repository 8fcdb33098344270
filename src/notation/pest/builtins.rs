//! The names that pest defines.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::grammar::pattern::{CharSet, char_set};
use crate::grammar::peg::{Entries, Operator, Recall};

pub const NEWLINE: &str = "NEWLINE";
/// What [`NEWLINE`] tries, in order.
pub const LINE_ENDS: [&str; 3] = ["\n", "\r\n", "\r"];

const CLASSES: [(&str, &[(char, char)]); 11] = [
    ("ANY", &[('\0', char::MAX)]),
    ("ASCII", &[('\0', '\x7f')]),
    ("ASCII_DIGIT", &[('0', '9')]),
    ("ASCII_NONZERO_DIGIT", &[('1', '9')]),
    ("ASCII_BIN_DIGIT", &[('0', '1')]),
    ("ASCII_OCT_DIGIT", &[('0', '7')]),
    ("ASCII_HEX_DIGIT", &[('0', '9'), ('a', 'f'), ('A', 'F')]),
    ("ASCII_ALPHA_LOWER", &[('a', 'z')]),
    ("ASCII_ALPHA_UPPER", &[('A', 'Z')]),
    ("ASCII_ALPHA", &[('a', 'z'), ('A', 'Z')]),
    ("ASCII_ALPHANUMERIC", &[('0', '9'), ('a', 'z'), ('A', 'Z')]),
];

const OPERATORS: [(&str, Operator); 7] = [
    ("SOI", Operator::StartOfInput),
    ("EOI", Operator::EndOfInput),
    ("DROP", Operator::Drop),
    ("PEEK", Operator::Recall(Recall { entries: Entries::Top, pops: false })),
    ("POP", Operator::Recall(Recall { entries: Entries::Top, pops: true })),
    ("PEEK_ALL", Operator::Recall(Recall { entries: Entries::All, pops: false })),
    ("POP_ALL", Operator::Recall(Recall { entries: Entries::All, pops: true })),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    let own = CLASSES.iter().map(|&(name, _)| name).chain(OPERATORS.iter().map(|&(name, _)| name));
    own.chain([NEWLINE]).chain(pest::unicode::unicode_property_names())
}

/// Whether no rule may have this name. A rule hides any other built-in of its name.
pub fn is_keyword(name: &str) -> bool {
    operator(name).is_some() || ["ANY", "_"].contains(&name)
}

pub fn operator(name: &str) -> Option<Operator> {
    OPERATORS.iter().find(|&&(own, _)| own == name).map(|&(_, operator)| operator)
}

pub fn any() -> CharSet {
    char_set([('\0', char::MAX)])
}

/// The characters of a built-in that matches one.
pub fn class(name: &str) -> Option<CharSet> {
    match CLASSES.iter().find(|&&(own, _)| own == name) {
        Some((_, ranges)) => Some(char_set(ranges.iter().copied())),
        None => unicode_property(name),
    }
}

/// From pest's own tables, so that the version of Unicode is pest's. They only answer for one
/// character at a time, so each property is worked out once.
fn unicode_property(name: &str) -> Option<CharSet> {
    static KNOWN: Mutex<BTreeMap<String, CharSet>> = Mutex::new(BTreeMap::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if !known.contains_key(name) {
        let holds = pest::unicode::by_name(name)?;
        let (mut ranges, mut is_open) = (Vec::<(char, char)>::new(), false);
        for c in '\0'..=char::MAX {
            let is_member = holds(c);
            match ranges.last_mut() {
                Some(last) if is_member && is_open => last.1 = c,
                _ if is_member => ranges.push((c, c)),
                _ => {}
            }
            is_open = is_member;
        }
        known.insert(name.to_owned(), char_set(ranges));
    }
    known.get(name).cloned()
}
