//! Judges whether words are in a grammar's language.

use super::attempt::{Attempt, FOREIGN};
use crate::base::wording::some_of;
use crate::grammar::{Order, Terminal};
use crate::key::claim::read::word::{Word, read_list};
use crate::key::text::quote;
use crate::key::verdict::Topic;

pub fn judge(line: usize, text: &str, claimed: bool, attempt: &mut Attempt<'_>) {
    for (text, word) in read_list(text, attempt.grammar) {
        match word {
            Word::Tokens(tokens) => judge_word(line, text, &tokens, claimed, attempt),
            Word::Variable => {}
            Word::WithForeignLetter if !claimed => {
                attempt.misfit += FOREIGN / 2;
                attempt.right(
                    line,
                    Topic::Membership,
                    format!("{} is not a sentence", quote(text)),
                );
            }
            Word::WithForeignLetter | Word::Unread => {
                let title = attempt.grammar.title();
                let reason = format!("{} is not made of the terminals of {title}", quote(text));
                attempt.unread(line, Topic::Membership, reason);
            }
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
