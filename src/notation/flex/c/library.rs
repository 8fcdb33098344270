//! The functions and constants of flex and of the C library.

use super::token::{self, Token};
use super::value::Value;

/// They return, and change nothing but what their arguments point to.
const HARMLESS: &str = "printf fprintf sprintf snprintf vprintf vfprintf vsnprintf puts fputs putchar putc \
    fputc fwrite fflush perror sscanf strcpy strncpy strlcpy strcat strncat strlcat strcmp strncmp strcasecmp \
    strncasecmp stricmp strrchr strspn strcspn strpbrk strerror memcpy memmove memset memcmp memchr free \
    abs min max move string to_string string_view va_start va_end ECHO output yyset_lineno yyget_lineno yyset_column \
    yyget_column yyset_extra yyget_extra yyget_lval yyget_lloc yy_top_state yy_delete_buffer fclose lineno";
/// Methods of the standard strings and containers, and of Bison's locations, which do as little.
const HARMLESS_METHODS: &str = "push_back emplace_back emplace append assign insert clear reserve resize pop_back \
    c_str data str substr size length empty back step lines columns";
/// They change the input or the choice of a rule in ways that are not followed.
const UNFOLLOWED: &str = "REJECT yyreject yylex yy_set_bol yy_flush_buffer YY_FLUSH_BUFFER getc getchar fgetc \
    fgets fread scanf fscanf ungetc yy_start";
const NEW_INPUT: &str = "yy_switch_to_buffer yypush_buffer_state yy_scan_string yy_scan_bytes yy_scan_buffer \
    yyrestart YY_NEW_FILE switch_streams";
/// A function from elsewhere with one of these in its name may report an error, or never return.
const ALARMS: [&str; 14] = [
    "err",
    "fatal",
    "abort",
    "panic",
    "fail",
    "die",
    "exit",
    "throw",
    "raise",
    "invalid",
    "illegal",
    "unexpected",
    "complain",
    "unreachable",
];
/// With one of these, its capitals or its message are no reason to think so.
const TRACING: [&str; 3] = ["debug", "trace", "dbg"];
/// And a macro from elsewhere with one of these may steer the scanner.
const STEERING: [&str; 6] = ["RET", "BEGIN", "STATE", "PUSH", "POP", "LESS"];

#[derive(Clone, Debug)]
pub enum Callee {
    Begin,
    PushState,
    PopState,
    /// `YY_START`
    Condition,
    Text,
    Length,
    Less,
    More,
    Input,
    Unput,
    /// `yyterminate`
    Terminate,
    /// `yyerror`, `abort`, `throw`: the input is refused.
    Refuse,
    Exit,
    Assert,
    /// Goes on with another file or buffer.
    NewInput,
    PopBuffer,
    CurrentBuffer,
    /// One whose result follows from its arguments.
    Pure(Pure),
    Harmless,
    /// One that the scanner's file does not define.
    Foreign(Token, Foreign),
}

#[derive(Clone, Copy, Debug)]
pub enum Pure {
    Strlen,
    Strchr,
    Strstr,
    /// `atoi`, `strtol` and the like.
    Integer {
        is_signed: bool,
    },
    /// `atof`, `strtod` and the like.
    Float,
    Class(fn(&u8) -> bool),
    Case(fn(&u8) -> u8),
    Allocate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Foreign {
    Method,
    Function,
    /// It is written in capitals or without parentheses, or is given a message.
    Doubtful,
    /// Its name suggests that it does not simply return.
    Alarming,
}

fn among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|known| known == name)
}

pub fn is_unfollowed(name: &str) -> bool {
    among(UNFOLLOWED, name)
}

/// What flex provides, and a file cannot define as a function.
pub fn of_flex(name: &str) -> Option<Callee> {
    Some(match name {
        "BEGIN" | "yybegin" => Callee::Begin,
        "yy_push_state" => Callee::PushState,
        "yy_pop_state" => Callee::PopState,
        "YY_START" | "YYSTATE" | "yystart" => Callee::Condition,
        "yytext" | "YYText" | "yyget_text" => Callee::Text,
        "yyleng" | "YYLeng" | "yyget_leng" => Callee::Length,
        "yyless" => Callee::Less,
        "yymore" => Callee::More,
        "input" | "yyinput" => Callee::Input,
        "unput" | "yyunput" => Callee::Unput,
        "yyterminate" => Callee::Terminate,
        "yyerror" | "YY_FATAL_ERROR" | "yy_fatal_error" | "LexerError" => Callee::Refuse,
        "yypop_buffer_state" => Callee::PopBuffer,
        "YY_CURRENT_BUFFER" => Callee::CurrentBuffer,
        _ if among(NEW_INPUT, name) => Callee::NewInput,
        _ => return None,
    })
}

pub fn of_library(name: &str) -> Option<Callee> {
    Some(Callee::Pure(match name {
        "strlen" => Pure::Strlen,
        "strchr" => Pure::Strchr,
        "strstr" => Pure::Strstr,
        "atoi" | "atol" | "atoll" | "strtol" | "strtoll" => Pure::Integer { is_signed: true },
        "strtoul" | "strtoull" => Pure::Integer { is_signed: false },
        "atof" | "strtod" | "strtof" | "strtold" => Pure::Float,
        "isdigit" => Pure::Class(u8::is_ascii_digit),
        "isxdigit" => Pure::Class(u8::is_ascii_hexdigit),
        "isalpha" => Pure::Class(u8::is_ascii_alphabetic),
        "isalnum" => Pure::Class(u8::is_ascii_alphanumeric),
        "isupper" => Pure::Class(u8::is_ascii_uppercase),
        "islower" => Pure::Class(u8::is_ascii_lowercase),
        "isspace" => Pure::Class(|byte| byte.is_ascii_whitespace() || *byte == 0x0b),
        "isprint" => Pure::Class(|byte| byte.is_ascii_graphic() || *byte == b' '),
        "tolower" => Pure::Case(u8::to_ascii_lowercase),
        "toupper" => Pure::Case(u8::to_ascii_uppercase),
        "abort" | "longjmp" | "siglongjmp" => return Some(Callee::Refuse),
        "assert" => return Some(Callee::Assert),
        "exit" | "_exit" => return Some(Callee::Exit),
        _ if name.ends_with("alloc") || name.ends_with("dup") => Pure::Allocate,
        "make_shared" | "make_unique" => Pure::Allocate,
        _ => return among(HARMLESS, name).then_some(Callee::Harmless),
    }))
}

pub fn of_method(name: &str) -> Option<Callee> {
    among(HARMLESS_METHODS, name).then_some(Callee::Harmless)
}

pub fn foreign(name: &str, kind: Foreign) -> Callee {
    let lower = name.to_lowercase();
    let is_macro = token::is_capitals(name) && kind != Foreign::Method;
    let steers = is_macro && STEERING.iter().any(|word| name.contains(word));
    let kind = if steers || ALARMS.iter().any(|word| lower.contains(word)) {
        Foreign::Alarming
    } else if TRACING.iter().any(|word| lower.contains(word)) {
        kind.min(Foreign::Function)
    } else if is_macro {
        Foreign::Doubtful
    } else {
        kind
    };
    Callee::Foreign(name.into(), kind)
}

pub fn constant(name: &str) -> Option<Value> {
    let is_capacity = token::is_capitals(name)
        && ["LEN", "SIZ", "MAX_STR", "PATH_MAX"].iter().any(|word| name.contains(word));
    Some(Value::Int(match name {
        "NULL" | "nullptr" | "false" | "YY_NULL" | "EXIT_SUCCESS" => 0,
        "true" | "EXIT_FAILURE" => 1,
        "EOF" => -1,
        "EINVAL" => 22,
        "ERANGE" => 34,
        "INT_MIN" | "INT32_MIN" => i32::MIN.into(),
        "INT_MAX" | "INT32_MAX" => i32::MAX.into(),
        "UINT_MAX" | "UINT32_MAX" => u32::MAX.into(),
        // Numbers that are known are far smaller, so these need not be exact.
        "LONG_MIN" | "LLONG_MIN" | "INT64_MIN" => i64::MIN,
        "LONG_MAX" | "LLONG_MAX" | "INT64_MAX" | "ULONG_MAX" | "ULLONG_MAX" | "UINT64_MAX" => {
            i64::MAX
        }
        _ => return (is_capacity || name == "sizeof").then_some(Value::Capacity),
    }))
}

/// What `strtol` makes of a text without an error: its value if that is small, and the bytes that it
/// takes. Base 0 goes by the prefix.
pub fn read_integer(text: &[u8], base: u32, is_signed: bool) -> Option<(Value, usize)> {
    let sign = usize::from(matches!(text.first(), Some(b'+' | b'-')));
    let is_hex =
        matches!(text[sign..], [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit());
    let (base, start) = match base {
        0 | 16 if is_hex => (16, sign + 2),
        0 if text.get(sign) == Some(&b'0') => (8, sign),
        0 => (10, sign),
        _ => (base, sign),
    };
    let length = text[start..].iter().take_while(|&&byte| (byte as char).is_digit(base)).count();
    let digits = String::from_utf8_lossy(&text[start..start + length]);
    let number = i64::from_str_radix(&digits, base).ok()?;
    let value = match text.starts_with(b"-") {
        _ if number > i32::MAX.into() => Value::Unknown,
        true if is_signed => Value::Int(-number),
        true => Value::Unknown,
        false => Value::Int(number),
    };
    Some((value, start + length))
}

/// Whether a text is one decimal number that is surely neither too large nor too small for a `float`.
pub fn is_modest_float(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    let is_modest = |number: f64| number.is_finite() && (1e-30..1e30).contains(&number.abs());
    let is_zero = !text.contains(|c| ('1'..='9').contains(&c));
    text.parse().is_ok_and(|number| is_modest(number) || is_zero)
}
