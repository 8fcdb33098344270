//! Looks words up in `words.txt`, which lists them by meaning and by language.

use std::fmt;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::key::text::{fold, is_han};

/// The words for one meaning, in every language. It is the name of a section of `words.txt`.
#[derive(Clone, Copy)]
pub struct Words(pub(super) &'static str);

struct Word {
    written: &'static str,
    folded: String,
    is_stem: bool,
}

static SECTIONS: LazyLock<FxHashMap<&str, Vec<Word>>> = LazyLock::new(|| {
    let mut sections = FxHashMap::<_, Vec<_>>::default();
    let mut name = "";
    for line in include_str!("words.txt").lines().filter(|line| !line.starts_with('#')) {
        if let Some(heading) = line.strip_prefix('[') {
            name = heading.trim_end_matches(']');
        } else if let Some((_language, words)) = line.split_once(": ") {
            for word in words.split('|') {
                let written = word.trim_end_matches('*');
                let word = Word { written, folded: fold(written), is_stem: written != word };
                sections.entry(name).or_default().push(word);
            }
        }
    }
    sections
});

impl Words {
    fn all(self) -> &'static [Word] {
        &SECTIONS[self.0]
    }

    /// Each word or stem, [`fold`]ed.
    pub fn folded(self) -> impl Iterator<Item = &'static str> {
        self.all().iter().map(|word| word.folded.as_str())
    }

    /// A regular expression for any of the words, in which accents do make a difference.
    pub fn as_written(self) -> String {
        let choices: Vec<_> = self.all().iter().map(|word| regex::escape(word.written)).collect();
        format!("(?i:{})", choices.join("|"))
    }

    /// Whether the text is one of the words and nothing else.
    pub fn is(self, text: &str) -> bool {
        let text = fold(text.trim().trim_end_matches(['.', ':', '!', '?', '。']).trim_end());
        self.all().iter().any(|word| match text.strip_prefix(&word.folded) {
            Some(end) if word.is_stem => end.chars().all(is_letter),
            end => end == Some(""),
        })
    }

    pub fn occur_in(self, text: &str) -> bool {
        self.position(&fold(text)).is_some()
    }

    /// Where the first of the words starts in a folded text.
    pub fn position(self, folded: &str) -> Option<usize> {
        let first = |Word { folded: word, is_stem, .. }: &Word| {
            folded.match_indices(word.as_str()).map(|(at, _)| at).find(|&at| {
                let starts = !word.starts_with(is_letter) || !folded[..at].ends_with(is_letter);
                let ends =
                    !word.ends_with(is_letter) || !folded[at + word.len()..].starts_with(is_letter);
                starts && (ends || *is_stem)
            })
        };
        self.all().iter().filter(|word| folded.contains(&word.folded)).filter_map(first).min()
    }
}

/// A regular expression for any of the words, with or without its accents, the longest first.
impl fmt::Display for Words {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut choices = Vec::new();
        for word in self.all() {
            let ending = if word.is_stem { "[a-zà-ÿ]*" } else { "" };
            for spelling in [word.written, &word.folded] {
                choices.push(regex::escape(spelling) + ending);
            }
        }
        choices.dedup();
        choices.sort_by_key(|choice| std::cmp::Reverse(choice.len()));
        write!(out, "(?i:{})", choices.join("|"))
    }
}

/// A letter of a script that puts spaces between its words.
pub fn is_letter(c: char) -> bool {
    c.is_alphabetic() && !is_han(c)
}
