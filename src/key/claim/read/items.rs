//! Reads written items: `A → b • C`, `[A → b . C, x/y]`.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::set_members::{Member, Members};
use crate::grammar::{Nonterminal, Symbol, Terminal};
use crate::key::claim::grammar::symbols::{Cited, Grammar};
use crate::key::claim::outline::remark::without_remark;
use crate::key::text::pattern;
use crate::key::text::{enclosed, split_unquoted, unquoted};
use crate::parser::lr::{Item, Items};

#[derive(Clone, Debug)]
pub struct WrittenItem {
    pub line: usize,
    pub text: String,
    pub reading: Reading,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    /// With its lookaheads, if it lists any.
    Item(Item, BTreeSet<Terminal>),
    /// `S' → S $ •`, which no state of ours holds.
    AfterEnd,
    /// It has the grammar's symbols, and is none of its items.
    Foreign,
    Unread,
}

pub struct Reader<'a> {
    pub grammar: &'a Grammar,
    pub items: &'a Items,
}

impl Reader<'_> {
    pub fn line(&self, line: usize, text: &str) -> Vec<WrittenItem> {
        let head = |arrow: usize| {
            let (name, head) = self.grammar.head_before(&text[..arrow])?;
            Some((text[..arrow].trim_end().len() - name.len(), arrow + '→'.len_utf8(), head))
        };
        let heads: Vec<_> = unquoted(text, '→').filter_map(head).collect();
        let mut written = Vec::new();
        if heads.is_empty() && !text.trim_matches(['{', '}', '[', ']', ' ', '∅', 'φ']).is_empty()
        {
            written.push(WrittenItem { line, text: text.to_owned(), reading: Reading::Unread });
        }
        for (at, &(start, body, head)) in heads.iter().enumerate() {
            let end = heads.get(at + 1).map_or(text.len(), |next| next.0.max(body));
            let bracket =
                text[..start].trim_end().chars().next_back().filter(|open| "[(".contains(*open));
            let close =
                bracket.and_then(|open| text[body..end].rfind(if open == '[' { ']' } else { ')' }));
            let whole = &text[body..close.map_or(end, |close| body + close)];
            let dots = unquoted(whole, '•').count().max(unquoted(whole, '.').count());
            let bodies = Some(split_unquoted(whole, '|'))
                .filter(|bodies| bodies.len() == dots)
                .unwrap_or_else(|| vec![whole]);
            for body_text in bodies {
                let trims = close.is_none();
                let (shown, reading) = self.item(head, body_text.trim(), trims, end < text.len());
                written.push(WrittenItem {
                    line,
                    text: format!("{} {shown}", &text[start..body]),
                    reading,
                });
            }
        }
        written
    }

    /// Reads a body, after which the marks of the list that it is in may follow.
    fn item<'t>(
        &self,
        head: Option<Nonterminal>,
        text: &'t str,
        trims: bool,
        is_followed: bool,
    ) -> (&'t str, Reading) {
        let mut texts = vec![text];
        if trims {
            let mut rest = without_remark(text);
            let aside = pattern!(r"\s\(\p{Ll}{4,}\)$|,?\s*…\s*\}?$|\s*\}\s*=\s*\S+$").find(rest);
            rest = aside.map_or(rest, |aside| &rest[..aside.start()]);
            texts.push(rest);
            while let Some(shorter) =
                rest.strip_suffix([',', ';', '}', '.', '|', ')']).filter(|_| texts.len() < 6)
            {
                rest = shorter.trim_end();
                texts.push(rest);
            }
        }
        // Before another item, a last comma is the separator even where it could be a terminal.
        if is_followed && trims && text.ends_with([',', ';']) && texts.len() > 2 {
            texts.swap(0, 2);
        }
        let readings = texts.iter().map(|&text| (text, self.exact(head, text)));
        let rank = |(_, reading): &(&str, Reading)| match reading {
            Reading::Item(..) | Reading::AfterEnd => 0,
            Reading::Foreign => 1,
            Reading::Unread => 2,
        };
        readings.min_by_key(rank).unwrap_or((text, Reading::Unread))
    }

    fn exact(&self, head: Option<Nonterminal>, text: &str) -> Reading {
        let grammar = self.grammar;
        let mark = if unquoted(text, '•').next().is_some() { '•' } else { '.' };
        let mut splits: Vec<_> = unquoted(text, mark)
            .take(8)
            .map(|at| (&text[..at], &text[at + mark.len_utf8()..]))
            .collect();
        if splits.is_empty() && (text.is_empty() || grammar.is_empty_word(text)) {
            splits.push(("", ""));
        }
        let mut best = Reading::Unread;
        for (before, after) in splits {
            let Some(before) = grammar.symbols(before) else { continue };
            let cuts = after
                .match_indices([',', ';', '{', '[', '|', '\t'])
                .map(|(at, _)| at)
                .take(40)
                .chain(after.find("  "))
                .chain([after.len()]);
            // In `A → •, {x}` the comma is first taken for the separator, and then for a terminal.
            let is_after_separator = |cut: usize| {
                after[..cut].ends_with(", ")
                    && !after[..cut].ends_with(" , ")
                    && after[cut..].starts_with('{')
            };
            let mut cuts: Vec<_> = cuts.collect();
            cuts.sort_unstable_by_key(|&cut| (is_after_separator(cut), Reverse(cut)));
            for cut in cuts {
                let (Some(rest), Some(lookaheads)) =
                    (grammar.symbols(&after[..cut]), self.lookaheads(&after[cut..]))
                else {
                    continue;
                };
                let body = grammar.cfg().show_symbols(before.iter().chain(&rest).copied());
                let is_after_end = before.last() == Some(&Symbol::T(Terminal::END));
                match grammar.cited(head, &body) {
                    Cited::Rule(_) | Cited::Added if is_after_end => return Reading::AfterEnd,
                    Cited::Rule(rule) if before.len() <= grammar.cfg()[rule].body.len() => {
                        return Reading::Item(
                            self.items.item(Some(rule), before.len()),
                            lookaheads,
                        );
                    }
                    Cited::Added if before.len() <= 1 => {
                        return Reading::Item(self.items.item(None, before.len()), lookaheads);
                    }
                    _ if head.is_some() => best = Reading::Foreign,
                    _ => {}
                }
            }
        }
        best
    }

    /// `, a/b`, `{a, b}` or nothing.
    fn lookaheads(&self, text: &str) -> Option<BTreeSet<Terminal>> {
        let list = text.trim().strip_prefix([',', ';', '|']).unwrap_or(text).trim();
        if list.is_empty() || list == "?" {
            return Some(BTreeSet::new()).filter(|_| text.trim().is_empty() || list == "?");
        }
        let list = enclosed(list, &[('{', '}'), ('[', ']')])
            .filter(|inner| !inner.is_empty())
            .unwrap_or(list);
        let parts = |mark: char| {
            list.len() > 1 && unquoted(list, mark).next().is_some() && !list.contains(", ")
        };
        let members = Members::read(
            list,
            ['/', '|'].into_iter().find(|&mark| parts(mark)).unwrap_or(','),
            self.grammar,
        );
        let token = |member| if let Member::Token(token) = member { token } else { Terminal::END };
        (members.unknown.is_empty() && !members.set.is_empty())
            .then(|| members.set.into_iter().map(token).collect())
    }
}
