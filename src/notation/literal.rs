//! Quoted text with C's escapes.

/// The character of the escape that `text` starts with, after its backslash, and its length.
pub fn escape(text: &str) -> Option<(char, usize)> {
    let number = |skip: usize, most: usize, radix: u32| {
        let digits = text[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[skip..skip + digits], radix).ok()?;
        Some((char::from_u32(code)?, skip + digits))
    };
    let first = text.chars().next()?;
    match first {
        '0'..='7' => number(0, 3, 8),
        'x' => number(1, 2, 16),
        'u' if text[1..].starts_with('{') => number(2, 6, 16)
            .filter(|&(_, length)| text[length..].starts_with('}'))
            .map(|(c, length)| (c, length + 1)),
        'u' => number(1, 4, 16).filter(|&(_, length)| length == 5),
        'U' => number(1, 8, 16).filter(|&(_, length)| length == 9),
        '\\' | '\'' | '"' | '?' => Some((first, 1)),
        _ => "abfnrtv".find(first).map(|at| (b"\x07\x08\x0c\n\r\t\x0b"[at] as char, 1)),
    }
}

/// Reads up to an unescaped closing quote on the same line. `text` starts after the opening one.
///
/// Gives the content and the length read. An unknown escape stands for itself, backslash and all.
pub fn until(text: &str, closes: impl Fn(char) -> bool) -> Option<(String, usize)> {
    with_escapes(text, closes, escape)
}

/// The same as Bison reads it: `\x` takes every digit that follows, if they make a byte.
pub fn until_in_yacc(text: &str, closes: impl Fn(char) -> bool) -> Option<(String, usize)> {
    let byte = |text: &str| {
        let digits = text.strip_prefix('x')?.split(|c: char| !c.is_ascii_hexdigit()).next()?;
        Some((char::from(u8::from_str_radix(digits, 16).ok()?), 1 + digits.len()))
    };
    with_escapes(text, closes, |text| byte(text).or_else(|| escape(text)))
}

fn with_escapes(
    text: &str,
    closes: impl Fn(char) -> bool,
    escape: impl Fn(&str) -> Option<(char, usize)>,
) -> Option<(String, usize)> {
    let (mut content, mut at) = (String::new(), 0);
    loop {
        let c = text[at..].chars().next().filter(|&c| c != '\n')?;
        at += c.len_utf8();
        if closes(c) {
            return Some((content, at));
        }
        let (c, length) = (c == '\\').then(|| escape(&text[at..])).flatten().unwrap_or((c, 0));
        content.push(c);
        at += length;
    }
}

/// Reads the quoted text that `text` starts with, in straight quotes or a word processor's.
pub fn quoted(text: &str) -> Option<(String, usize)> {
    let open = text.chars().next()?;
    let closers = match open {
        '\'' => "'",
        '"' => "\"",
        '‘' | '’' | '‚' => "’‘'",
        '“' | '”' | '„' => "”“\"",
        _ => return None,
    };
    let rest = &text[open.len_utf8()..];
    let mut ahead = rest.chars();
    let first = ahead.next()?;
    let second = ahead.next();
    let third = ahead.next();
    // `'''` is a quote and `'\'` a backslash, as people write them without escapes.
    if let Some(close) = second.filter(|&c| closers.contains(c))
        && (first == '\\' || closers.contains(first))
        && third.is_none_or(|c| c.is_whitespace() || c == '|')
    {
        let content = if first == '\\' {
            first
        } else if closers.ends_with('"') {
            '"'
        } else {
            '\''
        };
        return Some((content.to_string(), open.len_utf8() + first.len_utf8() + close.len_utf8()));
    }
    until(rest, |c| closers.contains(c))
        .map(|(content, length)| (content, open.len_utf8() + length))
}
