//! Sentences and lists of terminals, for people and in JSON.

use serde_json::{Value, json};

use crate::base::wording::is_unprintable;
use crate::grammar::{Cfg, Terminal};
use crate::lexer::PlainTexts;

pub fn names(cfg: &Cfg, tokens: impl IntoIterator<Item = Terminal>) -> Vec<&str> {
    tokens.into_iter().map(|token| cfg[token].name.as_str()).collect()
}

/// The plainest text of some tokens; failing that, their names.
pub fn text(cfg: &Cfg, texts: &PlainTexts, tokens: &[Terminal]) -> String {
    texts.get(tokens).map_or_else(|| names(cfg, tokens.iter().copied()).join(" "), str::to_owned)
}

/// `{"tokens": […], "text": "…"}` for some tokens, plainly spelled.
pub fn json(cfg: &Cfg, texts: &PlainTexts, tokens: &[Terminal]) -> Value {
    spelled_json(cfg, tokens, &text(cfg, texts, tokens))
}

/// The same for tokens with their text. In a character-level grammar the tokens are the characters.
pub fn spelled_json(cfg: &Cfg, tokens: &[Terminal], text: &str) -> Value {
    if cfg.lexicon().character_level {
        return json!({ "tokens": text.chars().collect::<Vec<_>>(), "text": text });
    }
    json!({ "tokens": names(cfg, tokens.iter().copied()), "text": text })
}

/// The same for any text, with the names of its tokens.
pub fn text_json(tokens: &[String], text: &str) -> Value {
    json!({ "tokens": tokens, "text": text })
}

/// Whether a reader might miss or mistake a character: an odd space, a mark, a control, or one that
/// is private or unassigned.
pub fn is_invisible(c: char) -> bool {
    is_unprintable(c) || (!c.is_ascii() && c.escape_debug().len() > 1)
}

/// A text on one line of a report, cut in the middle if it is long.
pub fn show_text(text: &str) -> String {
    const MOST: usize = 300;
    let length = text.chars().count();
    if length > MOST {
        let part = |skip, take| {
            let escape = |c: char| {
                if is_invisible(c) { c.escape_debug().to_string() } else { c.to_string() }
            };
            text.chars().skip(skip).take(take).map(escape).collect::<String>()
        };
        return format!(
            "{} … {} ({length} characters)",
            part(0, MOST / 2),
            part(length - MOST / 4, MOST)
        );
    }
    match text {
        "" => "ε (the empty input)".to_owned(),
        _ if text.contains(is_invisible) || text.trim() != text => format!("{text:?}"),
        _ => text.to_owned(),
    }
}

/// One argument as a POSIX shell needs it.
pub fn shell_word(text: &str) -> String {
    if !text.is_empty()
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./=:,+@%".contains(c))
    {
        return text.to_owned();
    }
    if text.contains(is_unprintable) {
        let escape = |byte: u8| match byte {
            b'\n' => "\\n".to_owned(),
            _ if byte.is_ascii_alphanumeric() || byte == b' ' => char::from(byte).to_string(),
            _ => format!("\\{byte:03o}"),
        };
        // `$( )` drops the line breaks at its end. One is the third character of the shell's IFS.
        let start = text.trim_end_matches('\n');
        let breaks = "${IFS#??}".repeat(text.len() - start.len());
        return format!(
            "\"$(printf '{}'){breaks}\"",
            start.bytes().map(escape).collect::<String>()
        );
    }
    format!("'{}'", text.replace('\'', "'\\''"))
}
