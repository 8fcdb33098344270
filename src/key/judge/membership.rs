//! Judges whether words are in a grammar's language.

use super::attempt::{Attempt, FOREIGN};
use crate::base::wording::some_of;
use crate::grammar::{Order, Terminal};
use crate::key::claim::grammar::symbols::Grammar;
use crate::key::text::{enclosed, pattern, quote};
use crate::key::verdict::Topic;
use crate::lexer::Lexer;

/// The most tokens that exponents may make.
const MOST_TOKENS: usize = 2_000;

/// The tokens of a word: the names of terminals, with exponents, or a text that the lexer takes.
fn tokens(word: &str, grammar: &Grammar) -> Option<Vec<Terminal>> {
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
        grammar
            .sentence(
                &pattern!(r"(?:\(([^()]{1,20})\)|[a-zA-Z0-9])\^\{?(\d\d?)\}?")
                    .replace_all(&raised, repeat),
            )
            .filter(|tokens| tokens.len() <= MOST_TOKENS)
    };
    let lexed = || {
        Some(Lexer::new(grammar.cfg()).lex(inner))
            .filter(|lexed| lexed.error.is_none())
            .map(|lexed| lexed.tokens)
    };
    grammar.sentence(word).or_else(|| grammar.sentence(inner)).or_else(powers).or_else(lexed)
}

pub fn judge(line: usize, text: &str, claimed: bool, attempt: &mut Attempt<'_>) {
    let grammar = attempt.grammar;
    let is_list = grammar.symbol(",").is_none() || text.contains("\", \"");
    let words: Vec<_> = if is_list {
        pattern!(r",| and ").split(text).map(str::trim).filter(|word| !word.is_empty()).collect()
    } else {
        vec![text]
    };
    for word in words {
        let is_variable = pattern!(r"^[u-zωα-δ]\d?'?$").is_match(word);
        match tokens(word, grammar) {
            Some(tokens) => judge_word(line, word, &tokens, claimed, attempt),
            None if is_variable => {}
            // A word with a foreign letter is in no language of this grammar.
            None if !claimed
                && pattern!(r"^[a-z0-9]{2,}$").is_match(word)
                && word.chars().filter(|c| grammar.symbol(&c.to_string()).is_none()).count()
                    == 1 =>
            {
                attempt.misfit += FOREIGN / 2;
                attempt.right(
                    line,
                    Topic::Membership,
                    format!("{} is not a sentence", quote(word)),
                );
            }
            None => attempt.unread(
                line,
                Topic::Membership,
                format!("{} is not made of the terminals of {}", quote(word), grammar.title()),
            ),
        }
    }
}

fn judge_word(
    line: usize,
    word: &str,
    tokens: &[Terminal],
    claimed: bool,
    attempt: &mut Attempt<'_>,
) {
    let (tables, cfg, word) = (&attempt.grammar.tables, attempt.cfg(), quote(word));
    let mut earley = tables.earley();
    let verdict = match earley.recognize(tokens) {
        Ok(verdict) => verdict,
        Err(limit) => return attempt.unread(line, Topic::Membership, limit.to_string()),
    };
    match verdict.position() {
        _ if verdict.accepts() == claimed => attempt.right(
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
            attempt.wrong(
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
            attempt.wrong(
                line,
                Topic::Membership,
                format!("{word} is said to be in the language, but is not: {why}"),
            );
        }
    }
}
