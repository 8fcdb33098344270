//! Judges whether words are in a grammar's language.

use super::Topic;
use super::bench::{Bench, FOREIGN};
use super::subject::Subject;
use super::text::{enclosed, pattern, quote};
use crate::base::words::some_of;
use crate::grammar::{Order, Terminal};
use crate::lexer::Lexer;

/// The most tokens that exponents may make.
const MOST_TOKENS: usize = 2_000;

/// The tokens of a word: the names of terminals, with exponents, or a text that the lexer takes.
fn tokens(word: &str, subject: &Subject) -> Option<Vec<Terminal>> {
    let inner = enclosed(word, &[('"', '"'), ('\'', '\'')]).unwrap_or(word);
    let powers = || {
        let raised: String = inner
            .chars()
            .flat_map(|c| {
                "⁰¹²³⁴⁵⁶⁷⁸⁹"
                    .chars()
                    .position(|digit| digit == c)
                    .map_or(vec![c], |digit| vec!['^', char::from(b'0' + digit as u8)])
            })
            .collect();
        let repeat = |found: &regex::Captures<'_>| {
            format!("{} ", found.get(1).map_or(&found[0][..1], |group| group.as_str()))
                .repeat(found[2].parse().unwrap_or(0))
        };
        subject
            .sentence(
                &pattern!(r"(?:\(([^()]{1,20})\)|[a-zA-Z0-9])\^\{?(\d\d?)\}?")
                    .replace_all(&raised, repeat),
            )
            .filter(|tokens| tokens.len() <= MOST_TOKENS)
    };
    let lexed = || {
        Some(Lexer::new(subject.cfg()).lex(inner))
            .filter(|lexed| lexed.error.is_none())
            .map(|lexed| lexed.tokens)
    };
    subject.sentence(word).or_else(|| subject.sentence(inner)).or_else(powers).or_else(lexed)
}

pub fn judge(line: usize, text: &str, claimed: bool, bench: &mut Bench<'_>) {
    let subject = bench.subject;
    let is_list = subject.symbol(",").is_none() || text.contains("\", \"");
    let words: Vec<_> = if is_list {
        pattern!(r",| and ").split(text).map(str::trim).filter(|word| !word.is_empty()).collect()
    } else {
        vec![text]
    };
    for word in words {
        let is_variable = pattern!(r"^[u-zωα-δ]\d?'?$").is_match(word);
        match tokens(word, subject) {
            Some(tokens) => judge_word(line, word, &tokens, claimed, bench),
            None if is_variable => {}
            // A word with a foreign letter is in no language of this grammar.
            None if !claimed
                && pattern!(r"^[a-z0-9]{2,}$").is_match(word)
                && word.chars().filter(|c| subject.symbol(&c.to_string()).is_none()).count()
                    == 1 =>
            {
                bench.misfit += FOREIGN / 2;
                bench.right(line, Topic::Membership, format!("{} is not a sentence", quote(word)));
            }
            None => bench.unread(
                line,
                Topic::Membership,
                format!("{} is not made of the terminals of {}", quote(word), subject.title()),
            ),
        }
    }
}

fn judge_word(line: usize, word: &str, tokens: &[Terminal], claimed: bool, bench: &mut Bench<'_>) {
    let (tables, cfg, word) = (&bench.subject.tables, bench.cfg(), quote(word));
    let mut earley = tables.earley();
    let verdict = match earley.recognize(tokens) {
        Ok(verdict) => verdict,
        Err(limit) => return bench.unread(line, Topic::Membership, limit.to_string()),
    };
    match verdict.position() {
        _ if verdict.accepts() == claimed => bench.right(
            line,
            Topic::Membership,
            format!("{word} is {}a sentence", if claimed { "" } else { "not " }),
        ),
        None => {
            let tree = earley
                .parse(tokens)
                .ok()
                .flatten()
                .unwrap_or_default()
                .as_written(tables.language());
            let forms = some_of(
                tree.forms(cfg, Order::Leftmost).map(|form| cfg.show_symbols(form)),
                " ⇒ ",
                12,
            );
            bench.wrong(
                line,
                Topic::Membership,
                format!("{word} is said not to be in the language, but is: {forms}"),
            );
        }
        Some(position) => {
            let expected = earley.expected(&tokens[..position]).unwrap_or_default();
            let show = |token: Terminal| {
                if token == Terminal::END { "the end" } else { &cfg[token].label }
            };
            let place = if position == 0 {
                "at the start".to_owned()
            } else {
                format!("after {}", quote(&cfg.show_tokens(&tokens[..position])))
            };
            let found = show(tokens.get(position).copied().unwrap_or(Terminal::END));
            let why = if expected.is_empty() {
                "the language is empty".to_owned()
            } else {
                format!(
                    "{place} comes {found}, where only {} can",
                    some_of(expected.into_iter().map(show), " or ", 8)
                )
            };
            bench.wrong(
                line,
                Topic::Membership,
                format!("{word} is said to be in the language, but is not: {why}"),
            );
        }
    }
}
