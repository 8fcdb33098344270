//! The words that a claim of membership names, as the tokens of a grammar.

use crate::grammar::Terminal;
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::text::{enclosed, pattern};
use crate::key::words;
use crate::lexer::Lexer;

/// The most tokens that exponents may make.
const MOST_TOKENS: usize = 2_000;

pub enum Word {
    Tokens(Vec<Terminal>),
    /// `w` and its like, which stand for any word.
    Variable,
    /// It has one letter that is no terminal, and so is in no language of this grammar.
    WithForeignLetter,
    Unread,
}

/// Each word of a list, as it is written and as it is read.
pub fn read_list<'t>(text: &'t str, grammar: &Grammar) -> Vec<(&'t str, Word)> {
    let is_list = grammar.symbol(",").is_none() || text.contains("\", \"");
    if !is_list {
        return vec![(text, read(text, grammar))];
    }
    let mut texts: Vec<_> = text.split(',').collect();
    let link = pattern!(format!(r" ({and}) ", and = words::AND));
    if let Some(last) = texts.pop() {
        match link.captures(last).filter(|found| grammar.symbol(&found[1]).is_none()) {
            Some(_) => texts.extend(link.split(last)),
            None => texts.push(last),
        }
    }
    let texts = texts.into_iter().map(str::trim).filter(|word| !word.is_empty());
    texts.map(|word| (word, read(word, grammar))).collect()
}

fn read(word: &str, grammar: &Grammar) -> Word {
    let foreign = word.chars().filter(|c| grammar.symbol(&c.to_string()).is_none());
    match tokens(word, grammar) {
        Some(tokens) => Word::Tokens(tokens),
        None if pattern!(r"^[u-zωα-δ]\d?'?$").is_match(word) => Word::Variable,
        None if pattern!(r"^[a-z0-9]{2,}$").is_match(word) && foreign.count() == 1 => {
            Word::WithForeignLetter
        }
        None => Word::Unread,
    }
}

/// A word is the names of terminals, perhaps with exponents, or a text that the lexer takes.
fn tokens(word: &str, grammar: &Grammar) -> Option<Vec<Terminal>> {
    let inner = enclosed(word, &[('"', '"'), ('\'', '\'')]).unwrap_or(word);
    let raised =
        || grammar.sentence(&multiplied_out(inner)).filter(|tokens| tokens.len() <= MOST_TOKENS);
    let lexed = || {
        let lexed = Lexer::new(grammar.cfg()).lex(inner);
        lexed.error.is_none().then_some(lexed.tokens)
    };
    grammar.sentence(word).or_else(|| grammar.sentence(inner)).or_else(raised).or_else(lexed)
}

/// `a²(bc)^2` as `a a bc bc`.
fn multiplied_out(word: &str) -> String {
    let mut plain = String::new();
    for c in word.chars() {
        match "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c) {
            Some(digit) => plain += &format!("^{digit}"),
            None => plain.push(c),
        }
    }
    let repeat = |found: &regex::Captures<'_>| {
        let base = found.get(1).map_or(&found[0][..1], |group| group.as_str());
        format!("{base} ").repeat(found[2].parse().unwrap_or(0))
    };
    pattern!(r"(?:\(([^()]{1,20})\)|[a-zA-Z0-9])\^\{?(\d\d?)\}?")
        .replace_all(&plain, repeat)
        .into_owned()
}
