//! Quotes and brackets: what they enclose, and which marks stand outside them.

/// Text between backquotes for a message, on one line and of bounded length.
pub fn quote(text: &str) -> String {
    let line = text.replace('\n', " / ").split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(120) {
        Some((cut, _)) => format!("`{}…`", &line[..cut]),
        None => format!("`{line}`"),
    }
}

/// The text inside one pair of brackets or quotes that encloses all of it.
pub fn enclosed<'a>(text: &'a str, pairs: &[(char, char)]) -> Option<&'a str> {
    pairs.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

/// The offset of the `close` that matches the bracket with which `text` starts.
pub fn matching(text: &str, open: char, close: char) -> Option<usize> {
    let (mut depth, mut escaped) = (0usize, false);
    for (at, c) in text.char_indices() {
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => escaped = true,
            c if c == open => depth += 1,
            c if c == close && depth <= 1 => return Some(at),
            c if c == close => depth -= 1,
            _ => {}
        }
    }
    None
}

/// The offsets of a mark where it is not part of a quoted terminal.
pub fn unquoted(text: &str, mark: char) -> impl Iterator<Item = usize> + '_ {
    text.match_indices(mark).map(|(at, _)| at).filter(move |&at| {
        let is_quoted = |quote: char| {
            // `'||'` and `'..'` hold more marks than one, but `'a','b'` has its comma outside.
            let is_mark = |c: &char| c.is_ascii_punctuation() && *c != quote;
            let front = text[..at].chars().rev().take(2).take_while(is_mark).count();
            let end = at + mark.len_utf8();
            let back = text[end..].chars().take(2).take_while(is_mark).count();
            let opens = |rest: &str| {
                !rest.ends_with(|c: char| c.is_alphanumeric() || c == quote)
                    && !closes(rest, quote)
                    && (quote != '"' || rest.matches('"').count().is_multiple_of(2))
            };
            text[..at - front].strip_suffix(quote).is_some_and(opens)
                && text[end + back..].starts_with(quote)
        };
        !is_quoted('\'') && !is_quoted('"')
    })
}

/// Whether a quote after this text would close a quoted mark, as the second of `'+'` does.
fn closes(text: &str, quote: char) -> bool {
    let mut back = text.chars().rev();
    let (mark, opening, outside) = (back.next(), back.next(), back.next());
    mark.is_some_and(|c| c.is_ascii_punctuation())
        && opening == Some(quote)
        && outside.is_none_or(|c| " {[(,".contains(c))
}

/// The pieces between the [`unquoted`] marks.
pub fn split_unquoted(text: &str, mark: char) -> Vec<&str> {
    let (mut pieces, mut from) = (Vec::new(), 0);
    for at in unquoted(text, mark) {
        pieces.push(&text[from..at]);
        from = at + mark.len_utf8();
    }
    pieces.push(&text[from..]);
    pieces
}
