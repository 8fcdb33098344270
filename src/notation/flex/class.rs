//! The bytes of a flex pattern: escapes, and classes in brackets.

use crate::base::diagnostic::Diagnostic;
use crate::grammar::pattern::{CharSet, char_set};

type Parsed<T> = Result<T, Diagnostic>;

pub fn bad<T>(what: &str) -> Parsed<T> {
    Err(Diagnostic::error(format!("bad flex pattern: {what}")))
}

/// The text of a pattern, in front of which definitions are put.
pub struct Text<'a> {
    /// The last is read first.
    pending: Vec<u8>,
    source: &'a [u8],
    taken: usize,
}

impl<'a> Text<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { pending: Vec::new(), source: source.as_bytes(), taken: 0 }
    }

    /// How many bytes of the source have been read.
    pub fn taken(&self) -> usize {
        self.taken
    }

    pub fn is_inside_definition(&self) -> bool {
        !self.pending.is_empty()
    }

    pub fn put_back(&mut self, text: &str) {
        self.pending.extend(text.bytes().rev());
    }

    pub fn peek(&self, ahead: usize) -> Option<u8> {
        match ahead.checked_sub(self.pending.len()) {
            Some(beyond) => self.source.get(self.taken + beyond).copied(),
            None => Some(self.pending[self.pending.len() - 1 - ahead]),
        }
    }

    pub fn next(&mut self) -> Option<u8> {
        self.pending.pop().or_else(|| {
            let byte = *self.source.get(self.taken)?;
            self.taken += 1;
            Some(byte)
        })
    }

    fn starts_with(&self, prefix: &str) -> bool {
        prefix.bytes().enumerate().all(|(ahead, byte)| self.peek(ahead) == Some(byte))
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.starts_with(prefix);
        for _ in 0..if found { prefix.len() } else { 0 } {
            self.next();
        }
        found
    }

    /// Takes the text up to and with `closer`, and gives it without.
    pub fn through(&mut self, closer: &str) -> Parsed<Vec<u8>> {
        let mut content = Vec::new();
        while !self.eat(closer) {
            let Some(byte) = self.next() else { return bad(&format!("a `{closer}` is missing")) };
            content.push(byte);
        }
        Ok(content)
    }

    /// One byte, or one escape.
    pub fn byte(&mut self) -> Parsed<u8> {
        let is_escape = self.eat("\\");
        if is_escape && let Some(byte) = self.number("", 8, 3).or_else(|| self.number("x", 16, 2)) {
            return Ok(byte);
        }
        let Some(byte) = self.next().filter(|&byte| byte != b'\n') else {
            return bad("it ends too early");
        };
        let named = b"abfnrtv".iter().position(|&letter| is_escape && letter == byte);
        Ok(named.map_or(byte, |index| b"\x07\x08\x0c\n\r\t\x0b"[index]))
    }

    fn number(&mut self, prefix: &str, radix: u32, most: usize) -> Option<u8> {
        let digit = |ahead: usize| char::from(self.peek(prefix.len() + ahead)?).to_digit(radix);
        let digits: Vec<u32> = (0..most).map_while(digit).collect();
        if digits.is_empty() || !self.eat(prefix) {
            return None;
        }
        for _ in digits.iter() {
            _ = self.next();
        }
        Some(digits.iter().fold(0, |number, digit| number * radix + digit) as u8)
    }
}

pub fn all_but(excluded: &CharSet) -> CharSet {
    let mut set = char_set([('\0', '\u{ff}')]);
    set.difference(excluded);
    set
}

pub fn bytes(members: impl IntoIterator<Item = u8>) -> CharSet {
    char_set(members.into_iter().map(|byte| (byte.into(), byte.into())))
}

/// A class with those that `{-}` and `{+}` join to it.
pub fn read(text: &mut Text<'_>, is_caseless: bool) -> Parsed<CharSet> {
    let mut set = bracketed(text, is_caseless)?;
    loop {
        if text.eat("{-}") {
            set.difference(&bracketed(text, is_caseless)?);
        } else if text.eat("{+}") {
            set.union(&bracketed(text, is_caseless)?);
        } else {
            return Ok(set);
        }
    }
}

fn bracketed(text: &mut Text<'_>, is_caseless: bool) -> Parsed<CharSet> {
    if !text.eat("[") {
        return bad("a class must follow `{-}` or `{+}`");
    }
    let is_negated = text.eat("^");
    let mut set = CharSet::empty();
    let mut is_first = true;
    while std::mem::take(&mut is_first) || !text.eat("]") {
        if starts_named(text) {
            text.eat("[:");
            set.union(&named(&String::from_utf8_lossy(&text.through(":]")?), is_caseless)?);
            continue;
        }
        let low = text.byte()?;
        let high = if !text.starts_with("-]") && text.eat("-") { text.byte()? } else { low };
        if low > high {
            return bad("a range ends before it starts");
        }
        set.union(&bytes(low..=high));
        // flex adds the other case only where both ends are letters.
        if is_caseless && low.is_ascii_alphabetic() && high.is_ascii_alphabetic() {
            set.union(&bytes(low ^ 0x20..=high ^ 0x20));
        }
    }
    Ok(if is_negated { all_but(&set) } else { set })
}

fn starts_named(text: &Text<'_>) -> bool {
    let is_letter =
        |ahead: &usize| text.peek(*ahead).is_some_and(|it| it.is_ascii_alphabetic() || it == b'^');
    let end = 2 + (2..).take_while(is_letter).count();
    text.starts_with("[:")
        && end > 2
        && (text.peek(end), text.peek(end + 1)) == (Some(b':'), Some(b']'))
}

fn named(written: &str, is_caseless: bool) -> Parsed<CharSet> {
    let (name, is_negated) = (written.trim_start_matches('^'), written.starts_with('^'));
    let holds: fn(&u8) -> bool = match name.to_ascii_lowercase().as_str() {
        // flex warns that these two are ambiguous, and leaves them out.
        "lower" | "upper" if is_caseless && is_negated => return Ok(CharSet::empty()),
        "lower" | "upper" if is_caseless => u8::is_ascii_alphabetic,
        "alnum" => u8::is_ascii_alphanumeric,
        "alpha" => u8::is_ascii_alphabetic,
        "blank" => |byte| b" \t".contains(byte),
        "cntrl" => u8::is_ascii_control,
        "digit" => u8::is_ascii_digit,
        "graph" => u8::is_ascii_graphic,
        "lower" => u8::is_ascii_lowercase,
        "print" => |byte| (b' '..=b'~').contains(byte),
        "punct" => u8::is_ascii_punctuation,
        "space" => |byte| byte.is_ascii_whitespace() || *byte == 0x0b,
        "upper" => u8::is_ascii_uppercase,
        "xdigit" => u8::is_ascii_hexdigit,
        _ => return bad(&format!("there is no class `[:{written}:]`")),
    };
    Ok(bytes((0..=u8::MAX).filter(|byte| holds(byte) != is_negated)))
}
