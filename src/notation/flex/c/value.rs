//! What is known of a value, and the operators on that.

use std::sync::Arc;

use crate::base::id::id;
use crate::grammar::Terminal;

id!(
    /// A variable, or a member of one.
    Variable
);

/// No buffer is taken to be smaller.
const LEAST_CAPACITY: i64 = 16;

/// What a number that `yylex` returns means to the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    Token(Terminal),
    /// A token that no rule uses, with a number that tells it from others.
    Unused(usize),
    End,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Unknown,
    Int(i64),
    /// A named token. Its number is not known, and is no character's.
    Token(Code),
    /// A byte beyond ASCII, which is negative where `char` is signed.
    HighByte,
    /// A pointer to this byte of `yytext`.
    Text(i64),
    /// `yyleng` and so many more, where the text is not known.
    Length(i64),
    String(Arc<str>),
    Address(Variable),
    /// The size of a buffer, from another file.
    Capacity,
    /// True or false so, unless memory or a buffer has run out.
    Normally(bool),
}

impl Value {
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Int(number) => Some(*number != 0),
            Self::Token(code) => Some(*code != Code::End),
            Self::HighByte | Self::Text(_) | Self::String(_) | Self::Address(_) => Some(true),
            Self::Unknown | Self::Length(_) | Self::Capacity | Self::Normally(_) => None,
        }
    }

    pub fn of_byte(byte: u8) -> Self {
        if byte.is_ascii() { Self::Int(byte.into()) } else { Self::HighByte }
    }

    pub fn of_truth(truth: bool) -> Self {
        Self::Int(truth.into())
    }

    pub fn unary(self, operator: &str) -> Self {
        match (operator, self) {
            ("!", Self::Normally(truth)) => Self::Normally(!truth),
            ("!", value) => value.truth().map_or(Self::Unknown, |truth| Self::of_truth(!truth)),
            ("-", Self::Int(number)) => int(number.checked_neg()),
            ("narrow", Self::Int(number)) if !(0..128).contains(&number) => Self::Unknown,
            ("+" | "narrow", value) => value,
            ("new", _) => Self::Normally(true),
            _ => Self::Unknown,
        }
    }

    pub fn binary(self, operator: &str, right: Self) -> Self {
        match (self, operator, right) {
            (left, "!=", right) => left.binary("==", right).unary("!"),
            (left, ">", right) => right.binary("<", left),
            (left, ">=", right) => left.binary("<", right).unary("!"),
            (left, "<=", right) => right.binary("<", left).unary("!"),
            (left, "==", right) => {
                left.equals(&right).or_else(|| right.equals(&left)).unwrap_or(Self::Unknown)
            }
            (Self::Int(left), _, Self::Int(right)) => arithmetic(left, operator, right),
            (Self::Text(left), "-" | "<", Self::Text(right)) => arithmetic(left, operator, right),
            (Self::Text(at), "+" | "-", Self::Int(by)) => moved(at, operator, by, Self::Text),
            (Self::Length(at), "+" | "-", Self::Int(by)) => moved(at, operator, by, Self::Length),
            (Self::Capacity, "+" | "-" | "/", Self::Int(_)) => Self::Capacity,
            (length, "<", Self::Capacity) | (Self::Capacity, "<", length)
                if length.may_be_long() =>
            {
                Self::Unknown
            }
            (_, "<", Self::Capacity) => Self::Normally(true),
            (Self::Capacity, "<", _) => Self::Normally(false),
            (Self::Token(code), "<", Self::Int(..=0)) if code != Code::End => Self::Int(0),
            (Self::Int(..=0), "<", Self::Token(code)) if code != Code::End => Self::Int(1),
            _ => Self::Unknown,
        }
    }

    /// Whether this is the length of a match that may not fit a buffer.
    fn may_be_long(&self) -> bool {
        matches!(self, Self::Length(_) | Self::Int(LEAST_CAPACITY..))
    }

    fn equals(&self, other: &Self) -> Option<Self> {
        let truth = match (self, other) {
            (Self::Int(left), Self::Int(right)) | (Self::Text(left), Self::Text(right)) => {
                left == right
            }
            (Self::Token(left), Self::Token(right)) => left == right,
            (Self::Token(Code::End), Self::Int(number)) => *number == 0,
            // No byte of UTF-8 is 0xFF, so none is taken for `EOF`.
            (Self::Token(_) | Self::HighByte, Self::Int(-1..128)) => false,
            (Self::Text(_) | Self::String(_) | Self::Address(_), Self::Int(0)) => false,
            (Self::Normally(truth), Self::Int(0)) => return Some(Self::Normally(!truth)),
            (Self::Capacity, length) if !length.may_be_long() => {
                return Some(Self::Normally(false));
            }
            _ => return None,
        };
        Some(Self::of_truth(truth))
    }
}

/// Types are not followed, so a result is known only where every type of `int`'s size agrees.
fn int(number: Option<i64>) -> Value {
    number.filter(|&number| i32::try_from(number).is_ok()).map_or(Value::Unknown, Value::Int)
}

fn moved(from: i64, operator: &str, by: i64, kind: fn(i64) -> Value) -> Value {
    if let Value::Int(to) = arithmetic(from, operator, by) { kind(to) } else { Value::Unknown }
}

fn arithmetic(left: i64, operator: &str, right: i64) -> Value {
    int(match operator {
        "<" => Some((left < right).into()),
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => left.checked_div(right),
        "%" => left.checked_rem(right),
        "&" => Some(left & right),
        "|" => Some(left | right),
        "^" => Some(left ^ right),
        "<<" if (0..32).contains(&right) => left.checked_mul(1 << right),
        ">>" if (0..32).contains(&right) => Some(left >> right),
        _ => None,
    })
}
