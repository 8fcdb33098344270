//! Comments after a rule, whose marks could as well be terminals.

use std::ops::Range;

use super::file::{File, either_way};
use super::vocabulary::{is_empty_word, is_known};
use crate::base::diagnostic::{Diagnostic, Doubt};
use crate::notation::directive::Meaning;

/// The comments that end within their line, with their closing marks.
const CLOSED: [(&str, &str); 2] = [("/*", "*/"), ("(*", "*)")];

/// What opens a remark that runs to the end of its line.
const OPEN: [&str; 9] = ["/*", "--", "#", ";", "%", "<-", "←", "(", "{"];

pub const TAKEN: &str = "this is read as a comment, and so are others like it";

/// Only so much of a line is searched for a comment's words or its end.
const MOST_CHARACTERS: usize = 400;

/// The length of the comment with which the `rest` of a line starts. Where one may start, and
/// may not, `notes` gets a warning.
pub fn length(
    file: &File<'_>,
    rest: &Range<usize>,
    arrow: &str,
    notes: &mut Vec<Diagnostic>,
) -> Option<usize> {
    let text = file.text(rest);
    if text.starts_with("//") && text.len() > 2 {
        return Some(text.len());
    }
    if text.starts_with(char::is_alphanumeric) && file.marks(Meaning::Comment).next().is_none() {
        return None;
    }
    let near = text.char_indices().nth(MOST_CHARACTERS).map_or(text, |(at, _)| &text[..at]);
    let closed = CLOSED.iter().find_map(|&(open, close)| {
        let within = if arrow == ":" && open == "/*" { text } else { near };
        Some((open, within.strip_prefix(open)?.split_once(close)?.0))
    });
    let length = closed.map_or(text.len(), |(_, inside)| inside.len() + 4);
    if file.marks(Meaning::Comment).any(|mark| text.starts_with(mark)) {
        return Some(length);
    }
    let before = &file.source.text()[..rest.start];
    let is_apart = before.ends_with("  ") || before.ends_with('\t');
    let is_first = ["|", arrow].iter().any(|opener| before.trim_end().ends_with(opener));
    let mark = match closed {
        Some(("/*", inside)) if arrow == ":" || says_empty(inside) => return Some(length),
        Some((open, _)) if file.declared.contains(open) => return None,
        Some((_, inside)) if says_empty(inside) || Words::of(file, inside).is_prose() => {
            notes.push(file.note(&(rest.start..rest.start + length), TAKEN));
            return Some(length);
        }
        Some((open, inside)) => {
            // `comment -> (* text *)` describes a comment.
            let words = Words::of(file, inside);
            let is_described = is_first && words.strange + words.common + words.letters == 0;
            Some(open).filter(|_| !is_described && !inside.trim().is_empty())
        }
        None if before.ends_with(char::is_whitespace) => {
            remark_mark(file, near, is_apart, is_first)
        }
        None => None,
    }?;
    let message = format!("`{mark}` is read as a terminal, and not as the start of a comment");
    let doubt = file.doubt(Doubt::Remark, &(rest.start..rest.start + length), message);

    notes.push(doubt.help(match mark {
        "(" | "{" => format!("start a comment with //, or add the line `%terminals {mark}`"),
        _ => either_way(&format!("%comment {mark}"), mark),
    }));
    None
}

fn says_empty(comment: &str) -> bool {
    let comment = comment.trim().to_lowercase();
    is_empty_word(&comment)
        || ["empty", "nothing", "none", "null", "lambda"].contains(&comment.as_str())
}

/// The mark with which a text starts, if what follows reads like a remark.
fn remark_mark(
    file: &File<'_>,
    text: &str,
    is_apart: bool,
    is_first: bool,
) -> Option<&'static str> {
    let mark = OPEN.into_iter().find(|mark| text.starts_with(mark))?;
    if file.declared.contains(mark) {
        return None;
    }
    let after = text[mark.len()..].trim_end();
    let words = Words::of(file, after);
    let is_set_off = is_apart && words.strange > 0 && !(is_first && after.contains('|'));
    let is_remark = match mark {
        "#" if is_apart && after.starts_with(' ') => true,
        "/*" => words.strange > 0,
        "--" | "#" => {
            let own = Words::of(file, after.split('|').next().unwrap_or(after));
            // `-- id` is a decrement where it starts an alternative.
            let common = if is_first { 0 } else { own.common };
            is_set_off
                || own.is_prose()
                || (after.starts_with(' ') && own.strange + common > own.symbols)
        }
        "(" => {
            let is_number =
                after.strip_suffix(')').is_some_and(|inside| inside.parse::<u8>().is_ok());
            let is_last = after.find(')').is_some_and(|at| at + 1 == after.len());
            (is_apart && is_number)
                || (is_last && ((is_set_off && !after.starts_with(' ')) || words.is_prose()))
        }
        "{" => ["$$", "$1", ".val", ".code", "print("].iter().any(|sign| after.contains(sign)),
        _ => {
            // `; base case`, but not `; end loop` or `; step ) body`.
            let phrase: Vec<_> = after.split_whitespace().collect();
            let is_phrase = phrase.len() > usize::from(mark == ";")
                && !is_known(phrase[0])
                && words.symbols + words.letters == 0
                && phrase.iter().all(|word| word.chars().all(char::is_alphabetic));
            is_set_off || (is_phrase && !is_first) || (words.is_prose() && words.strange > 2)
        }
    };
    is_remark.then_some(mark)
}

/// How many words of each kind a text has.
#[derive(Default)]
struct Words {
    /// Nonterminals, declared terminals and what stands in quotes.
    symbols: usize,
    /// Single letters, and capitals as in `NUM` or `aSb`.
    letters: usize,
    /// Words that many grammars have as terminals.
    common: usize,
    strange: usize,
}

impl Words {
    fn of(file: &File<'_>, text: &str) -> Self {
        let mut words = Self::default();
        let is_in_word = |c: char| c.is_alphanumeric() || "_-'\"<>".contains(c);
        for word in text.split(|c| !is_in_word(c)).filter(|word| word.contains(char::is_alphabetic))
        {
            let is_symbol = file.heads.contains(word) || file.declared.contains(word);
            if is_symbol || word.starts_with(['"', '\'', '<']) {
                words.symbols += 1;
            } else if is_known(word) {
                words.common += 1;
            } else if word.len() == 1 || word.chars().skip(1).any(char::is_uppercase) {
                words.letters += 1;
            } else {
                words.strange += 1;
            }
        }
        words
    }

    fn is_prose(&self) -> bool {
        self.strange > 1 && self.strange > 2 * self.symbols
    }
}
