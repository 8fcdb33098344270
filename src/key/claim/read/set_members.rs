//! The members of a written set.

use std::collections::BTreeSet;

use crate::grammar::{Cfg, Symbol, Terminal};
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::text::enclosed;
use crate::key::text::split_unquoted;
use crate::key::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Member {
    Token(Terminal),
    Empty,
}

pub type Set = BTreeSet<Member>;

pub const END: Member = Member::Token(Terminal::END);

impl Member {
    pub fn show(self, cfg: &Cfg) -> &str {
        match self {
            Self::Token(token) if cfg[token].label == "," => "','",
            Self::Token(token) => &cfg[token].label,
            Self::Empty => "ε",
        }
    }
}

/// `{a, b, $}`.
pub fn show(cfg: &Cfg, set: &Set) -> String {
    let members = set.iter().filter(|&&member| member != END).chain(set.get(&END));
    format!("{{{}}}", members.map(|member| member.show(cfg)).collect::<Vec<_>>().join(", "))
}

#[derive(Clone, Debug, Default)]
pub struct Members {
    pub set: Set,
    /// A comma that may as well be a separator.
    pub perhaps: Option<Member>,
    /// What is no terminal of the grammar.
    pub unknown: Vec<String>,
}

impl Members {
    /// Nullable is taken for a set that is `{ε}` or empty.
    pub fn of_nullable(is_nullable: bool) -> Self {
        let set = if is_nullable { Set::from([Member::Empty]) } else { Set::new() };
        Self { set, ..Self::default() }
    }

    /// Whether what is no terminal can only be a member that does not belong, and is neither prose
    /// nor markup. `is_bare` is for a list without braces.
    pub fn is_read_whole(&self, is_bare: bool, grammar: &Grammar) -> bool {
        let is_mark = |word: &str| !word.contains(char::is_alphanumeric);
        let is_name = |word: &str| word.chars().all(|c| c.is_alphanumeric() || c == '_');
        // Where the grammar names its tokens, as in `PLUS`, a mark may be the text of one of them.
        let names_tokens =
            || grammar.alphabet().iter().all(|name| name.len() > 1 && !is_mark(name));
        let mut words = 0;
        for word in &self.unknown {
            let is_long = word.chars().count() > 1;
            if is_bare && self.set.is_empty() && word.len() > 2 {
                return false;
            }
            if grammar.symbol(word).is_some() {
                continue;
            }
            let is_markup =
                word.contains(['…', '{', '}', '\\']) || !word.is_ascii() && is_mark(word);
            let bare = enclosed(word, &[('"', '"'), ('\'', '\'')]).unwrap_or(word);
            let is_garbled = bare.chars().count() > 1 && !is_name(bare);
            if is_markup || is_garbled || (is_mark(word) && names_tokens()) {
                return false;
            }
            words += usize::from(is_long);
        }
        words <= usize::from(!is_bare)
    }

    /// Reads a list that has this mark, or just spaces, between its members.
    pub fn read(text: &str, separator: char, grammar: &Grammar) -> Self {
        let mut members = Self::default();
        let text = text.trim();
        if grammar.symbol(text).is_none()
            && !grammar.is_empty_word(text)
            && (text.is_empty() || words::EMPTY_SET.is(text))
        {
            return members;
        }
        let pieces = split_unquoted(text, separator);
        if let Some(Symbol::T(token)) = grammar.symbol(separator.encode_utf8(&mut [0; 4])) {
            let empty = pieces.iter().filter(|piece| piece.trim().is_empty()).count();
            let spaced =
                pieces.windows(2).any(|pair| pair[0].ends_with(' ') && pair[1].starts_with(' '));
            if empty > 1 || (empty == 1 && !text.ends_with(separator)) {
                members.set.insert(Member::Token(token));
            } else if empty == 1
                || spaced
                || (pieces.len() == 2
                    && !text.contains(' ')
                    && !text.contains(char::is_alphanumeric))
            {
                members.perhaps = Some(Member::Token(token));
            }
        }
        for (at, piece) in pieces.iter().enumerate() {
            if piece.trim() == "…"
                && at > 0
                && let Some(range) =
                    pieces.get(at + 1).and_then(|last| range(pieces[at - 1], last, grammar))
            {
                members.set.extend(range);
            } else if !members.add(piece.trim(), grammar) {
                piece.split_whitespace().for_each(|word| members.add_word(word, grammar));
            }
        }
        members
    }

    fn add(&mut self, word: &str, grammar: &Grammar) -> bool {
        let member = match grammar.lone_symbol(word) {
            _ if grammar.empty_word.as_deref() == Some(word) => Member::Empty,
            Some(Symbol::T(token)) => Member::Token(token),
            _ if grammar.is_empty_word(word) => Member::Empty,
            _ => return word.is_empty(),
        };
        self.set.insert(member);
        true
    }

    fn add_word(&mut self, word: &str, grammar: &Grammar) {
        let is_separator =
            |c: char| ";|/.".contains(c) && grammar.symbol(c.encode_utf8(&mut [0; 4])).is_none();
        if self.add(word, grammar) {
            return;
        }
        if enclosed(word, &[('"', '"'), ('\'', '\'')])
            .is_some_and(|inner| !inner.contains(['"', '\'']))
        {
            return self.unknown.push(word.to_owned());
        }
        for part in word.split(is_separator) {
            if self.add(part, grammar) {
                continue;
            }
            // `+)$`: marks need no separator, but letters that run together are a mistake.
            let symbols = grammar
                .symbols(part)
                .filter(|_| !part.chars().all(|c| c.is_alphanumeric() || c == '_'));
            match symbols.and_then(|symbols| {
                symbols.into_iter().map(Symbol::terminal).collect::<Option<Vec<_>>>()
            }) {
                Some(tokens) => self.set.extend(
                    tokens
                        .into_iter()
                        .map(Member::Token)
                        .chain(part.contains('ε').then_some(Member::Empty)),
                ),
                None => self.unknown.push(part.to_owned()),
            }
        }
    }

    /// The set, with the doubtful comma if `truth` has it.
    pub fn beside(&self, truth: &Set) -> Set {
        self.set.iter().copied().chain(self.perhaps.filter(|comma| truth.contains(comma))).collect()
    }
}

/// The terminals from one letter or digit to another, if the grammar has them all.
fn range(first: &str, last: &str, grammar: &Grammar) -> Option<Vec<Member>> {
    let [first, last] = [first, last]
        .map(|end| end.trim().parse::<char>().ok().filter(char::is_ascii_alphanumeric));
    let member = |c: char| Some(Member::Token(grammar.symbol(&c.to_string())?.terminal()?));
    (first?..=last?).map(member).collect()
}
