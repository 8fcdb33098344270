//! Tells failures apart by their likely causes, without a look inside the parser.

use std::collections::BTreeSet;

use super::{Failure, Response};
use crate::grammar::Terminal;
use crate::lexer::PieceKind;
use crate::oracle::{Oracle, Validity};

/// A token, or a kind of character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Token(Terminal),
    Character(char),
}

fn kind_of(c: char) -> Mark {
    Mark::Character(match c {
        '0'..='9' => '0',
        'a'..='z' | 'A'..='Z' => 'a',
        _ if c.is_ascii_control() => '\0',
        _ if !c.is_ascii() => 'é',
        _ => c,
    })
}

/// What is known of a failure from its text and from what the parser said.
#[derive(Clone, Debug)]
pub struct Cause {
    failure: Failure,
    pub complaint: String,
    /// The text with each token by its name, and all else by the kinds of its characters.
    shape: Vec<Mark>,
    /// For an invalid text, what stands before and at its first error.
    error: Vec<Mark>,
    features: BTreeSet<Mark>,
    length: usize,
}

impl Cause {
    pub fn new(oracle: &mut Oracle, text: &str, failure: Failure, response: &Response) -> Self {
        let mut cause = Self {
            failure,
            complaint: complaint(response),
            shape: Vec::new(),
            error: Vec::new(),
            features: text
                .chars()
                .map(|c| if c.is_ascii_whitespace() { Mark::Character(c) } else { kind_of(c) })
                .collect(),
            length: text.len(),
        };
        let pieces = oracle.lexer.pieces(text);
        for piece in pieces.clone() {
            match piece.kind {
                PieceKind::Token(token) => {
                    cause.features.insert(Mark::Token(token));
                    cause.shape.push(Mark::Token(token));
                    // What is unusual in a token's text may be the whole of the fault.
                    cause.shape.extend(
                        text[piece.range]
                            .chars()
                            .filter(|c| !c.is_ascii_alphanumeric())
                            .map(kind_of)
                            .collect::<BTreeSet<_>>(),
                    );
                }
                _ => cause.shape.extend(text[piece.range].chars().map(kind_of)),
            }
        }
        cause.shape.dedup();
        // Where the tokens alone make a sentence, what matters is what stands between them.
        let (tokens, between): (Vec<_>, Vec<_>) =
            pieces.into_iter().partition(|piece| matches!(piece.kind, PieceKind::Token(_)));
        let bare: String = tokens.into_iter().map(|piece| &text[piece.range]).collect();
        let odd = between.into_iter().flat_map(|piece| text[piece.range].chars());
        let odd: BTreeSet<_> = odd
            .filter(|&c| c != ' ' || oracle.judge(&bare) == Validity::Valid)
            .map(kind_of)
            .collect();
        let blank = |mark: &Mark| matches!(mark, Mark::Character(' ' | '\0' | 'é'));
        if !odd.is_empty() && odd.iter().all(blank) && oracle.judge(&bare) == Validity::Valid {
            cause.shape = odd.into_iter().collect();
        }
        if failure == Failure::AcceptsInvalid {
            let lexed = oracle.lexer.lex(text);
            let at = oracle.first_error(&lexed.tokens);
            cause.error = lexed.tokens[at.saturating_sub(1)..lexed.tokens.len().min(at + 1)]
                .iter()
                .copied()
                .map(Mark::Token)
                .collect();
            if let Some(stop) = lexed.error.filter(|_| at == lexed.tokens.len()) {
                cause.error = text[stop..]
                    .chars()
                    .take(24)
                    .map(kind_of)
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .collect();
            }
        }
        cause
    }

    /// Whether two shrunk failures are one finding.
    pub fn is_same(&self, other: &Self) -> bool {
        let located = self.failure == Failure::Crash && self.complaint.contains('\n');
        // What will not shrink below this size has met a limit, and can do so in many shapes.
        let sized = self.length.min(other.length) > 60 && self.complaint == other.complaint;
        self.failure == other.failure
            && (self.complaint == other.complaint || self.failure != Failure::Crash)
            && (located || sized || self.shape == other.shape)
    }

    /// Whether this shrunk failure is probably all that is wrong in another, larger one.
    pub fn explains(&self, other: &Self) -> bool {
        let alike = self.failure == other.failure
            && self.complaint == other.complaint
            && self.length <= other.length;
        alike
            && if self.failure == Failure::AcceptsInvalid {
                self.error == other.error
            } else {
                self.features.is_subset(&other.features)
            }
    }
}

/// What a parser said, without what depends on the input. A crash keeps the place of its panic.
pub fn complaint(response: &Response) -> String {
    let mut lines = response.message().lines();
    if matches!(response, Response::Crash(_)) || response.message().contains("panicked at ") {
        let place = lines.clone().find_map(|line| {
            line.split_once("panicked at ")
                .map(|(_, place)| place)
                .or(line.contains("Assertion").then_some(line))
        });
        let signal = lines.next().filter(|line| !line.contains("panicked at ")).unwrap_or("");
        return place.map_or(signal.to_owned(), |place| format!("{signal}\n{place}"));
    }
    let last = lines.rfind(|line| line.contains(char::is_alphabetic)).unwrap_or("");
    last.split_whitespace()
        .filter(|word| {
            word.len() > 2
                && word.trim_end_matches([':', ',', '.']).chars().all(|c| c.is_ascii_alphabetic())
        })
        .take(5)
        .collect::<Vec<_>>()
        .join(" ")
}
