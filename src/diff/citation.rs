//! The rules of a finding, in their authors' words.

use super::outcome::{Grammars, Regrouping, Witness};
use super::side::Side;
use crate::base::source::Span;
use crate::base::wording::printable;
use crate::grammar::{Cfg, Dialect, Role, RuleId, Symbol};

/// A rule is cut at this many characters.
const MOST_SHOWN: usize = 200;
/// A name and an arrow; and the words before a change that are kept.
const HEAD_WORDS: usize = 2;
const KEPT_WORDS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Citation {
    pub side: Side,
    /// The file and the line.
    pub place: Option<(String, usize)>,
    pub text: String,
}

impl Citation {
    /// `- old.y:3: list → item`. `file` stands in where the rule has no place.
    pub fn line(&self, file: &str) -> String {
        let place =
            self.place.as_ref().map_or(file.to_owned(), |(file, line)| format!("{file}:{line}"));
        let mark = if self.side == Side::Old { '-' } else { '+' };
        format!("{mark} {}: {}", printable(&place), self.text)
    }
}

impl Witness {
    /// The old side's first.
    pub fn citations(&self) -> Vec<Citation> {
        let mut citations = Vec::new();
        for side in Side::BOTH {
            let rules = self.rules[side].iter().map(|&rule| of_rule(&self.grammars, side, rule));
            citations
                .extend(rules.chain(self.lexer_rules[side].iter().map(|span| of_line(side, span))));
        }
        citations.dedup();
        shorten(citations)
    }
}

impl Regrouping {
    #[cfg(feature = "cli")]
    pub fn citations(&self) -> Vec<Citation> {
        shorten(Side::BOTH.map(|side| of_rule(&self.grammars, side, self.rules[side])).into())
    }
}

/// Cuts long rules. Two versions of one lose the start that they share, so that the change shows.
fn shorten(mut citations: Vec<Citation>) -> Vec<Citation> {
    let texts: Vec<_> = citations.iter().map(|citation| citation.text.clone()).collect();
    for (citation, own) in citations.iter_mut().zip(&texts) {
        let words: Vec<_> = own.split(' ').collect();
        let shared = |other: &String| {
            words.iter().zip(other.split(' ')).take_while(|(a, b)| *a == b).count()
        };
        let shared = texts.iter().filter(|other| *other != own).map(shared).max().unwrap_or(0);
        if own.chars().count() > MOST_SHOWN && shared > HEAD_WORDS + KEPT_WORDS {
            citation.text =
                [&words[..HEAD_WORDS], &["…"], &words[shared - KEPT_WORDS..]].concat().join(" ");
        }
        citation.text = cut(&citation.text, MOST_SHOWN);
    }
    citations
}

pub fn cut(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(at, _)| format!("{} …", &text[..at]))
}

fn place(span: &Span) -> (String, usize) {
    (span.source().name().to_owned(), span.line())
}

fn on_one_line(source: &str) -> String {
    printable(&Vec::from_iter(source.split_whitespace()).join(" ")).into_owned()
}

/// A lexer's rule is known by its line. Where that has only its name, the next belongs to it.
fn of_line(side: Side, span: &Span) -> Citation {
    let (source, mut line) = (span.source().text(), span.line_range());
    if source[span.range().end.min(line.end)..line.end]
        .trim_matches([' ', '\t', '\r', ':'])
        .is_empty()
    {
        let next = source[line.end..].trim_start();
        line.end = source.len() - next.len() + next.find('\n').unwrap_or(next.len());
    }
    Citation { side, place: Some(place(span)), text: on_one_line(&source[line]) }
}

fn of_rule(grammars: &Grammars, side: Side, rule: RuleId) -> Citation {
    let cfg = &grammars.cfgs[side];
    Citation { side, place: cfg[rule].span.as_ref().map(place), text: rule_text(cfg, rule) }
}

/// A reader's helpers give way to the source that they stand for.
fn rule_text(cfg: &Cfg, id: RuleId) -> String {
    let rule = &cfg[id];
    let is_helper =
        |symbol: &Symbol| symbol.nonterminal().is_some_and(|used| cfg[used].role != Role::Written);
    let head = if let Role::Helper(owner) = cfg[rule.head].role { owner } else { rule.head };
    let lowered =
        head != rule.head || rule.body.iter().any(is_helper) || cfg.lexicon().character_level;
    let body = match &rule.span {
        Some(span) if lowered && cfg.dialect() == Dialect::Plain && !span.range().is_empty() => {
            let part = if head == rule.head { "" } else { "… " };
            format!("{part}{}", on_one_line(&span.source().text()[span.range()]))
        }
        _ => cfg.show_symbols(cfg.written_body(id).filter(|symbol| !is_helper(symbol))),
    };
    format!("{} → {body}", cfg[head].label)
}
