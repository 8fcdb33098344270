//! Near misses inside tokens: a slip of one character, or text from a pattern with one part damaged.

use crate::base::choices::Choices;
use crate::grammar::Terminal;
use crate::grammar::lexicon::{Effect, Lexicon};
use crate::grammar::pattern::{CharSet, Pattern};

/// Characters that lenient lexers let through.
const STRAYS: &str =
    "\0\u{1}\t\n\u{b}\u{c}\r\u{1f}\u{7f}\u{85}\u{a0}é٣\u{2028}\u{feff}😀 \"'\\/+-.,_#0xeE";
/// What other languages allow between tokens or as one.
const FOREIGN: [&str; 10] =
    ["/**/", "//\n", "#\n", "''", "\"\"", "NaN", "Infinity", "0x1", "nil", "\\\n"];
/// A damaged token need not be whole, so its drawing simply stops at this many steps.
const MOST_STEPS: usize = 300;

pub struct Typos {
    lexicon: Lexicon,
    /// The characters that the lexicon names, and those just outside its classes.
    telling: Vec<char>,
    strays: Vec<char>,
}

impl Typos {
    pub fn new(lexicon: &Lexicon) -> Self {
        fn collect(pattern: &Pattern, found: &mut Vec<char>) {
            match pattern {
                Pattern::Literal(text) => found.extend(text.chars()),
                Pattern::Class(set) => found.extend(edges(set)),
                Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                    parts.iter().for_each(|part| collect(part, found))
                }
                Pattern::Repeat { body, .. } => collect(body, found),
                Pattern::Call(_) | Pattern::End => {}
            }
        }
        let mut telling = vec![' '];
        for pattern in
            lexicon.rules.iter().map(|rule| &rule.pattern).chain(lexicon.fragments.values())
        {
            collect(pattern, &mut telling);
        }
        telling.sort_unstable();
        telling.dedup();
        Self { lexicon: lexicon.clone(), telling, strays: STRAYS.chars().collect() }
    }

    fn any_character(&self, choices: &mut impl Choices) -> char {
        match choices.below(8) {
            0..3 => *choices.pick(&self.telling),
            3..7 => *choices.pick(&self.strays),
            _ => char::from(choices.below(128) as u8),
        }
    }

    /// A piece of text with one slip in it. `kin` is other text of its kind, to borrow from.
    pub fn mistype(&self, text: &str, kin: &str, choices: &mut impl Choices) -> String {
        let mut chars: Vec<char> = text.chars().collect();
        let borrowed = kin.chars().nth(choices.below(4 * kin.len() + 1));
        let other = borrowed.unwrap_or_else(|| self.any_character(choices));
        let (at, gap) = (choices.below(chars.len().max(1)), choices.below(chars.len() + 1));
        match choices.below(16) {
            15 => return (*choices.pick(&FOREIGN)).to_owned(),
            edit if edit < 6 || chars.is_empty() => chars.insert(gap, other),
            ..9 => chars[at] = other,
            9..11 => drop(chars.remove(at)),
            11 => chars.insert(at, chars[at]),
            12 => chars.truncate(at),
            13 => drop(chars.drain(at..chars.len().min(at + 2 + choices.below(3)))),
            _ => {
                chars[at] = if chars[at].is_lowercase() {
                    chars[at].to_ascii_uppercase()
                } else {
                    chars[at].to_ascii_lowercase()
                }
            }
        }
        chars.into_iter().collect()
    }

    /// A short text of a token whose pattern has one part wrong. `None` for a literal.
    pub fn damaged(&self, token: Terminal, choices: &mut impl Choices) -> Option<String> {
        let rule = self
            .lexicon
            .rules
            .iter()
            .find(|rule| rule.effect == Effect::Token(token))
            .filter(|rule| !matches!(rule.pattern, Pattern::Literal(_)))?;
        let mut drawing = Drawing { typos: self, choices, text: String::new(), steps: 0 };
        drawing.damaged(&rule.pattern);
        Some(drawing.text)
    }
}

/// The ends of a class's first ranges, and their neighbours outside it.
fn edges(set: &CharSet) -> impl Iterator<Item = char> + '_ {
    let around = |range: &regex_syntax::hir::ClassUnicodeRange| {
        [
            (range.start() as u32).saturating_sub(1),
            range.start() as u32,
            range.end() as u32,
            range.end() as u32 + 1,
        ]
    };
    set.iter().take(8).flat_map(around).filter_map(char::from_u32)
}

struct Drawing<'a, C> {
    typos: &'a Typos,
    choices: &'a mut C,
    text: String,
    steps: usize,
}

impl<C: Choices> Drawing<'_, C> {
    fn is_spent(&mut self) -> bool {
        self.steps += 1;
        self.steps > MOST_STEPS
    }

    fn sound(&mut self, pattern: &Pattern) {
        match pattern {
            _ if self.is_spent() => {}
            Pattern::Literal(text) => self.text.push_str(text),
            Pattern::Class(set) if !set.ranges().is_empty() => {
                let range = self.choices.pick(set.ranges());
                self.text.push(range.start());
            }
            Pattern::Sequence(parts) => parts.iter().for_each(|part| self.sound(part)),
            Pattern::Choice(options) if !options.is_empty() => {
                let option = self.choices.pick(options);
                self.sound(option);
            }
            Pattern::Repeat { body, min, max, .. } => {
                let extra = u32::from(*max != Some(*min) && self.choices.one_in(4));
                self.times(body, min + extra);
            }
            Pattern::Call(fragment) => self.sound(&self.typos.lexicon.fragments[*fragment]),
            Pattern::Class(_) | Pattern::Choice(_) | Pattern::End => {}
        }
    }

    fn times(&mut self, pattern: &Pattern, times: u32) {
        for _ in 0..times.min(MOST_STEPS as u32) {
            self.sound(pattern);
        }
    }

    /// Goes down one path, and at some point on it breaks what the pattern asks for there.
    fn damaged(&mut self, pattern: &Pattern) {
        let here = self.choices.one_in(3);
        match pattern {
            _ if self.is_spent() => {}
            Pattern::Sequence(parts) if !parts.is_empty() => {
                // The parts with more in them have more ways to be wrong.
                let weight = |part: &Pattern| {
                    if matches!(part, Pattern::Literal(_) | Pattern::Class(_)) { 1 } else { 4 }
                };
                let mut point = self.choices.below(parts.iter().map(weight).sum());
                for part in parts {
                    if point < weight(part) {
                        self.damaged(part)
                    } else {
                        self.sound(part)
                    }
                    point = point.wrapping_sub(weight(part));
                }
            }
            Pattern::Choice(_) if here => self.times(pattern, 2),
            Pattern::Choice(options) if !options.is_empty() => {
                let option = self.choices.pick(options);
                self.damaged(option);
            }
            Pattern::Repeat { body, min, max, .. } => {
                match (min.checked_sub(1), max.map(|max| max + 1)) {
                    (Some(fewer), more) if here && (more.is_none() || self.choices.one_in(2)) => {
                        self.times(body, fewer)
                    }
                    (_, Some(more)) if here => self.times(body, more),
                    _ => {
                        self.times(body, min.saturating_sub(1));
                        self.damaged(body);
                    }
                }
            }
            Pattern::Call(fragment) => self.damaged(&self.typos.lexicon.fragments[*fragment]),
            Pattern::Class(set) if here && !set.ranges().is_empty() => {
                self.text.push(*self.choices.pick(&edges(set).collect::<Vec<_>>()))
            }
            Pattern::Literal(text) if !here => {
                self.text += &self.typos.mistype(text, "", self.choices)
            }
            _ if self.choices.one_in(3) => {}
            _ => self.text.push(self.typos.any_character(self.choices)),
        }
    }
}
