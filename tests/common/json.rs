//! A small JSON recognizer, with faults that can be switched on one at a time.

// Each user takes its own part of this.
#![allow(dead_code)]

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    TrailingComma,
    MissingColon,
    TrailingText,
    LeadingZero,
    BareDot,
    RawControl,
    ShortEscape,
    NoCapitalE,
    NoSlashEscape,
    NoCarriageReturn,
    /// Rejects more than 64 levels.
    Shallow,
    /// Panics on an empty object right after an empty array.
    Neighbours,
}

/// Each fault with a shortest input that shows it.
pub fn faults() -> Vec<(Fault, String)> {
    let deep = "[".repeat(65) + &"]".repeat(65);
    let faults = [
        (Fault::TrailingComma, "[0,]"),
        (Fault::MissingColon, "{\"\"0}"),
        (Fault::TrailingText, "0a"),
        (Fault::LeadingZero, "00"),
        (Fault::BareDot, "0."),
        (Fault::RawControl, "\"\x01\""),
        (Fault::ShortEscape, "\"\\u0\""),
        (Fault::NoCapitalE, "0E0"),
        (Fault::NoSlashEscape, "\"\\/\""),
        (Fault::NoCarriageReturn, "0\r"),
        (Fault::Shallow, &deep),
        (Fault::Neighbours, "[[],{}"),
    ];
    faults.map(|(fault, least)| (fault, least.to_owned())).to_vec()
}

pub fn accepts(text: &str, fault: Option<Fault>) -> bool {
    let mut parser = Parser { rest: text.as_bytes(), fault };
    parser.value(0).is_some() && (parser.rest.is_empty() || parser.has(Fault::TrailingText))
}

struct Parser<'a> {
    rest: &'a [u8],
    fault: Option<Fault>,
}

#[derive(PartialEq)]
enum Value {
    EmptyArray,
    EmptyObject,
    Other,
}

impl Parser<'_> {
    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    fn eat(&mut self, bytes: &[u8]) -> bool {
        self.rest.first().is_some_and(|byte| bytes.contains(byte))
            && self.rest.split_off_first().is_some()
    }

    fn run(&mut self, bytes: &[u8], most: usize) -> usize {
        (0..most).take_while(|_| self.eat(bytes)).count()
    }

    fn blanks(&mut self) {
        self.run(if self.has(Fault::NoCarriageReturn) { b" \t\n" } else { b" \t\n\r" }, usize::MAX);
    }

    fn value(&mut self, depth: usize) -> Option<Value> {
        self.blanks();
        let word = [&b"true"[..], b"false", b"null"]
            .into_iter()
            .find_map(|word| self.rest.strip_prefix(word));
        let value = match self.rest.first()? {
            b'[' | b'{' if depth == 64 && self.has(Fault::Shallow) => return None,
            b'[' => self.items(b']', depth)?,
            b'{' => self.items(b'}', depth)?,
            b'"' => self.string()?,
            _ if word.is_some() => word.map(|rest| self.rest = rest).map(|()| Value::Other)?,
            _ => self.number()?,
        };
        self.blanks();
        Some(value)
    }

    fn items(&mut self, close: u8, depth: usize) -> Option<Value> {
        self.rest = &self.rest[1..];
        self.blanks();
        if self.eat(&[close]) {
            return Some(if close == b']' { Value::EmptyArray } else { Value::EmptyObject });
        }
        let mut before = Value::Other;
        loop {
            if close == b'}' {
                self.string()?;
                self.blanks();
                (self.eat(b":") || self.has(Fault::MissingColon)).then_some(())?;
            }
            let value = self.value(depth + 1)?;
            assert!(
                !(self.has(Fault::Neighbours)
                    && before == Value::EmptyArray
                    && value == Value::EmptyObject),
                "planted"
            );
            before = value;
            let more = self.eat(b",");
            self.blanks();
            if (!more || (close == b']' && self.has(Fault::TrailingComma))) && self.eat(&[close]) {
                return Some(Value::Other);
            }
            more.then_some(())?;
        }
    }

    fn string(&mut self) -> Option<Value> {
        self.eat(b"\"").then_some(())?;
        loop {
            let sound = match *self.rest.split_off_first()? {
                b'"' => return Some(Value::Other),
                b'\\' if self.eat(b"u") => {
                    self.run(b"0123456789abcdefABCDEF", 4)
                        >= if self.has(Fault::ShortEscape) { 1 } else { 4 }
                }
                b'\\' => {
                    self.eat(b"\"\\bfnrt") || (!self.has(Fault::NoSlashEscape) && self.eat(b"/"))
                }
                byte => byte >= 0x20 || self.has(Fault::RawControl),
            };
            sound.then_some(())?;
        }
    }

    fn number(&mut self) -> Option<Value> {
        let digits = |parser: &mut Self| parser.run(b"0123456789", usize::MAX) > 0;
        self.eat(b"-");
        let whole = (!self.has(Fault::LeadingZero) && self.eat(b"0")) || digits(self);
        let fraction = !self.eat(b".") || digits(self) || self.has(Fault::BareDot);
        let exponent = !self.eat(if self.has(Fault::NoCapitalE) { b"e" } else { b"eE" }) || {
            self.eat(b"+-");
            digits(self)
        };
        (whole && fraction && exponent).then_some(Value::Other)
    }
}
