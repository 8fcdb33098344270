//! The rules in one cell of an LL(1) table.

use std::collections::BTreeSet;

use crate::grammar::Nonterminal;
use crate::key::claim::grammar::symbols::{Cited, Grammar, Numbering};
use crate::key::claim::outline::remark::without_remark;
use crate::key::text::{enclosed, pattern};
use crate::key::words;

/// Only so many separators of a cell are tried.
const MOST_SEPARATORS: usize = 200;

pub type Rules = BTreeSet<Cited>;

/// Reads the cells of a row.
pub struct Reader<'a> {
    pub grammar: &'a Grammar,
    pub head: Nonterminal,
    pub numbering: &'a Numbering,
    /// Whether a bare number is that of a rule, even where it could be a body.
    pub by_number: bool,
}

impl Reader<'_> {
    /// Each way to read a cell, the likeliest first. None if it is not understood.
    pub fn readings(&self, text: &str) -> Vec<Rules> {
        let remark =
            pattern!(format!(r"(?i)[(\[]?\s*{conflict}[:!]?\s*[)\]]?", conflict = words::CONFLICT));
        let bare = remark.replace_all(text, "");
        let bare = bare.trim();
        let inner = enclosed(bare, &[('{', '}'), ('[', ']'), ('(', ')')])
            .filter(|inner| !inner.trim().is_empty());
        let texts = [text, bare, without_remark(bare)]
            .into_iter()
            .chain(inner)
            .filter(|text| !text.is_empty());
        let mut readings: Vec<_> = texts.filter_map(|text| self.list(text)).collect();
        if words::BLANK.is(text)
            || pattern!(format!(
                r"(?i)^(?:e|err\w* ?)\d+$|^{recovery}$",
                recovery = words::RECOVERY
            ))
            .is_match(text)
        {
            readings.insert(0, Rules::new());
        }
        if readings.is_empty() {
            let strange = match self.grammar.rules_in(bare) {
                mentioned if !mentioned.is_empty() => {
                    mentioned.into_iter().map(|(_, cited)| cited).collect()
                }
                _ => self.one(bare).into_iter().collect::<Rules>(),
            };
            let is_symbolic = |word: &str| {
                word.chars().count() == 1
                    || self.grammar.symbols(word).is_some()
                    || word
                        .chars()
                        .filter(|c| self.grammar.symbol(&c.to_string()).is_none())
                        .count()
                        == 1
            };
            let mut words = bare.split([' ', ',', '/', '|', '\n']).filter(|word| !word.is_empty());
            let looks_like_rule =
                bare.contains('→') || (!bare.is_empty() && words.all(is_symbolic));
            let pieces = || {
                bare.split([',', '/', '|', '\n'])
                    .map(|piece| self.one(piece.trim()).unwrap_or(Cited::Foreign(None)))
                    .collect()
            };
            readings.extend(if strange.is_empty() {
                looks_like_rule.then(pieces)
            } else {
                Some(strange)
            });
        }
        readings
    }

    /// A cell as rules of the grammar with separators between them, and nothing else.
    fn list(&self, text: &str) -> Option<Rules> {
        let separator = pattern!(format!(
            r"[/,;|\n\t]|\s(?:{or}|{and})\s|\s",
            or = words::OR,
            and = words::AND
        ));
        // A mere space parts two whole rules, or two numbers.
        let parts = |mark: &regex::Match<'_>| {
            let at_arrow =
                text[..mark.start()].ends_with('→') || text[mark.end()..].starts_with('→');
            mark.as_str() != " " || self.by_number || (text.matches('→').count() > 1 && !at_arrow)
        };
        let marks = separator.find_iter(text).filter(parts);
        let marks: Vec<_> = marks
            .take(MOST_SEPARATORS)
            .map(|mark| mark.range())
            .chain(std::iter::once(text.len()..text.len()))
            .collect();
        // The rules from each start on, found from the back.
        let mut tails: Vec<Option<Rules>> = vec![None; marks.len()];
        tails.push(Some(Rules::new()));
        for from in (0..marks.len()).rev() {
            let start = from.checked_sub(1).map_or(0, |before| marks[before].end);
            tails[from] = (from..marks.len()).rev().find_map(|to| {
                let (mut rules, piece) =
                    (tails[to + 1].clone()?, text[start..marks[to].start].trim());
                if !piece.is_empty()
                    || marks.len() == 1
                    || !text[start..].starts_with(char::is_whitespace)
                        && !text[..start].ends_with(char::is_whitespace)
                {
                    rules.insert(self.one(piece).filter(|cited| matches!(cited, Cited::Rule(_)))?);
                }
                Some(rules)
            });
        }
        tails.swap_remove(0).filter(|rules| !rules.is_empty())
    }

    /// `A → b C`, `b C`, `3` or `(3) A → b C`.
    fn one(&self, text: &str) -> Option<Cited> {
        let grammar = self.grammar;
        let number =
            pattern!(format!(r"^(?:{rule} ?|[rRpP#])?\(?(\d{{1,6}})\)?$", rule = words::RULE))
                .captures(text);
        let by_number = number.and_then(|found| found[1].parse().ok()).map(|number| {
            self.numbering
                .rule(number)
                .map_or(Cited::Foreign(None), |rule| Cited::Rule(grammar.first_like(rule)))
        });
        let written = |text: &str| match text.strip_prefix('→') {
            Some(body) => Some(grammar.cited(Some(self.head), body)),
            None => grammar.rule(text).or_else(|| {
                grammar
                    .symbols(text)
                    .filter(|_| !text.is_empty())
                    .map(|_| grammar.cited(Some(self.head), text))
            }),
        };
        let numbered = pattern!(r"^(?:\(?\d+[.):]|#\d+ )\s*(.+)$|^(.+?)\s*\(\d+\)$").captures(text);
        let beside_number = numbered.and_then(|found| written(found.extract::<1>().1[0]));
        let mut readings = [written(text), by_number, beside_number];
        if self.by_number {
            readings.swap(0, 1);
        }
        let readings = readings.into_iter().flatten();
        readings
            .clone()
            .find(|cited| self.by_number || matches!(cited, Cited::Rule(_)))
            .or_else(|| readings.clone().next())
    }
}
