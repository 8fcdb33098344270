//! A comparison of two grammars, for people and in JSON.

mod json;

use std::fmt::Write;

use super::sentence::{names, show_text};
use super::tree::Tree;
use super::{BAD, CAUTION, GOOD, STRONG};
use crate::base::words::{count, printable, some_of};
use crate::diff::{
    Both, Cause, Comparison, Exhaustion, Parsers, Regrouping, Side, Spelled, Verdict, Witness,
};
use crate::grammar::{Cfg, Derivation, Dialect, Role, RuleId, Symbol};

/// A tree or a rule is cut at this many characters.
const MOST_SHOWN: usize = 600;
/// A longer tree shows only its groups.
const MOST_IN_FULL: usize = 90;

pub struct Report<'a> {
    pub comparison: &'a Comparison,
    pub cfgs: Both<&'a Cfg>,
    /// The files, as the user named them.
    pub names: Both<&'a str>,
}

fn cut(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(at, _)| format!("{} …", &text[..at]))
}

fn inline(cfg: &Cfg, derivation: &Derivation) -> String {
    let tree = Tree::new(cfg, derivation);
    let full = tree.inline(cfg, false);
    if full.chars().count() <= MOST_IN_FULL { full } else { groups(cfg, derivation) }
}

/// A tree with only the nodes that group several tokens, and the innermost of those that coincide.
fn groups(cfg: &Cfg, derivation: &Derivation) -> String {
    let (tokens, mut nodes) = (derivation.tokens(cfg), derivation.nodes(cfg));
    nodes.retain(|node| node.tokens.len() > 1 && cfg[cfg[node.rule].head].role == Role::Written);
    nodes.reverse();
    nodes.dedup_by_key(|node| node.tokens.clone());
    let mut words: Vec<_> = tokens.iter().map(|&token| cfg[token].label.clone()).collect();
    for node in nodes {
        words[node.tokens.start].insert_str(0, &format!("[{} ", cfg[cfg[node.rule].head].label));
        words[node.tokens.end - 1].push(']');
    }
    if words.is_empty() { "ε".to_owned() } else { cut(&words.join(" "), MOST_SHOWN) }
}

/// A rule in its author's words: a reader's helpers give way to the source that they stand for.
fn rule_text(cfg: &Cfg, id: RuleId) -> String {
    let rule = &cfg[id];
    let is_helper =
        |symbol: &Symbol| symbol.nonterminal().is_some_and(|used| cfg[used].role != Role::Written);
    let head = if let Role::Helper(owner) = cfg[rule.head].role { owner } else { rule.head };
    let lowered =
        head != rule.head || rule.body.iter().any(is_helper) || cfg.lexicon().character_level;
    let body = match &rule.span {
        Some(span) if lowered && cfg.dialect() == Dialect::Plain && !span.range().is_empty() => {
            let source =
                Vec::from_iter(span.source().text()[span.range()].split_whitespace()).join(" ");
            let part = if head == rule.head { "" } else { "… " };
            format!("{part}{}", printable(&source))
        }
        _ => cfg.show_symbols(cfg.written_body(id).filter(|symbol| !is_helper(symbol))),
    };
    cut(&format!("{} → {body}", cfg[head].label), MOST_SHOWN / 3)
}

impl Report<'_> {
    fn unit(&self, number: usize) -> String {
        count(number, if self.comparison.in_characters { "character" } else { "token" })
    }

    pub fn text(&self) -> String {
        let comparison = self.comparison;
        let mut text = self.headline() + "\n";
        for witness in &comparison.witnesses {
            text += &self.witness(witness);
        }
        text.extend(comparison.regrouping.iter().map(|regrouping| self.regrouping(regrouping)));
        let remarks = self.remarks();
        if !remarks.is_empty()
            && matches!(comparison.verdict, Verdict::Different | Verdict::Regrouped)
        {
            text.push('\n');
        }
        text.extend(remarks.iter().map(|remark| format!("{}\n", printable(remark))));
        text
    }

    fn headline(&self) -> String {
        let comparison = self.comparison;
        let (style, claim) = match (comparison.verdict, comparison.witnesses.first()) {
            (Verdict::Equivalent, _) => (
                GOOD,
                format!(
                    "it is proved that {}",
                    comparison.proof.map_or("", |proof| proof.reason())
                ),
            ),
            (Verdict::SameUpTo, _) => {
                let length = self.unit(comparison.length.unwrap_or(0));
                (CAUTION, format!("the rules agree on all sentences of up to {length}"))
            }
            (Verdict::Regrouped, _) => {
                (BAD, "no sentence was found to differ, but a tree does".to_owned())
            }
            (Verdict::Different, first) => {
                let claim = match first.map(|witness| witness.cause) {
                    Some(Cause::Parser) => {
                        "the difference lies in the parser, and not in the rules"
                    }
                    Some(Cause::Tokens) => "the difference lies in the token patterns",
                    _ => "the languages differ",
                };
                (BAD, claim.to_owned())
            }
        };
        format!("{style}{}{style:#}: {claim}", comparison.verdict.key())
    }

    fn sentence(&self, cfg: &Cfg, sentence: &Spelled) -> String {
        let mut text = format!("  {STRONG}{}{STRONG:#}\n", show_text(&sentence.text));
        let spelled_out = names(cfg, sentence.tokens.iter().copied()).join(" ");
        if spelled_out != sentence.text && !cfg.lexicon().character_level {
            _ = writeln!(text, "  tokens: {}", cut(&spelled_out, MOST_SHOWN));
        }
        text
    }

    fn rule_line(&self, side: Side, rule: RuleId) -> String {
        let cfg = self.cfgs[side];
        let place = cfg[rule].span.as_ref().map_or(self.names[side].to_owned(), |span| {
            format!("{}:{}", span.source().name(), span.line())
        });
        let mark = if side == Side::Old { '-' } else { '+' };
        format!("  {mark} {}: {}\n", printable(&place), rule_text(cfg, rule))
    }

    fn witness(&self, witness: &Witness) -> String {
        let (side, cfg) = (witness.only_in, self.cfgs[witness.only_in]);
        let what = if witness.cause == Cause::Parser { "parser" } else { "grammar" };
        let size = if self.comparison.in_characters {
            witness.sentence.text.chars().count()
        } else {
            witness.sentence.tokens.len()
        };
        let shortest = if witness.shortest { ", the shortest" } else { "" };
        let (name, other) = (printable(self.names[side]), side.other().name());
        let mut text = format!(
            "\nOnly the {} {what} ({name}) accepts ({}{shortest}):\n",
            side.name(),
            self.unit(size)
        );
        text += &self.sentence(cfg, &witness.sentence);
        if !witness.derivation.is_empty() {
            _ = writeln!(text, "  derivation: {}", inline(cfg, &witness.derivation));
        }
        let derives = if witness.cause == Cause::Parser {
            format!("rules derive it, but the {other} parser")
        } else {
            what.to_owned()
        };
        _ = writeln!(text, "  The {other} {derives} rejects it: {}.", printable(&witness.refusal));
        let mut lines: Vec<_> = (Side::BOTH.into_iter())
            .flat_map(|side| {
                witness.rules[side].iter().map(move |&rule| self.rule_line(side, rule))
            })
            .collect();
        lines.dedup();
        text + &lines.concat()
    }

    fn regrouping(&self, regrouping: &Regrouping) -> String {
        let mut text = String::from("\nBoth accept this, and group it differently:\n");
        text += &self.sentence(self.cfgs.old, &regrouping.sentence);
        for side in Side::BOTH {
            let tree = groups(self.cfgs[side], &regrouping.trees[side]);
            _ = writeln!(text, "  {} tree: {tree}", side.name());
        }
        text + &Side::BOTH.map(|side| self.rule_line(side, regrouping.rules[side])).concat()
    }

    /// What was done to reach the verdict, and what to keep in mind.
    fn remarks(&self) -> Vec<String> {
        let (comparison, mut remarks) = (self.comparison, Vec::new());
        let by_rules = comparison.witnesses.iter().any(|witness| witness.cause == Cause::Rules);
        match (comparison.proof, comparison.length) {
            (Some(proof), Some(_)) => remarks.push(format!(
                "The rules have one language: it is proved that {}.",
                proof.reason()
            )),
            (None, Some(length)) if !by_rules => remarks.extend(self.extent(length)),
            (None, Some(length)) if !comparison.is_shortest() => {
                remarks.push(format!("No sentence of up to {} differs.", self.unit(length)));
            }
            _ => {}
        }
        remarks.extend(match comparison.parsers {
            _ if by_rules => None,
            Parsers::NotCompared => None,
            Parsers::ConflictFree => Some("Neither parser has a conflict to settle.".to_owned()),
            Parsers::Identical => {
                Some("The resolved parsers make the same moves on every input.".to_owned())
            }
            Parsers::Sampled(_) if comparison.verdict != Verdict::SameUpTo => None,
            Parsers::Sampled(number) => Some(format!(
                "The resolved parsers agree on {}, some aimed at each conflict; that is no proof.",
                count(number, "sentence")
            )),
        });
        for side in Side::BOTH.into_iter().filter(|&side| !comparison.own_tokens[side].is_empty()) {
            let labels =
                comparison.own_tokens[side].iter().map(|&token| &self.cfgs[side][token].label);
            remarks.push(format!(
                "Tokens that only the {} grammar uses: {}",
                side.name(),
                some_of(labels, " ", 20)
            ));
        }
        remarks.extend(comparison.notes.iter().map(|note| format!("Note: {note}.")));
        remarks
    }

    /// How far the rules were compared, where they were not proved alike.
    fn extent(&self, length: usize) -> Vec<String> {
        let comparison = self.comparison;
        let how = match comparison.exhaustion {
            Exhaustion::Fingerprints => "by fingerprints",
            Exhaustion::Enumeration => "by enumeration",
        };
        let mut remarks = vec![format!(
            "No proof was found. The rules were compared to {} {how}.",
            self.unit(length)
        )];
        if let Some(sentence) = &comparison.ambiguous {
            let text = show_text(&sentence.text);
            remarks.push(format!("One grammar is ambiguous, so fingerprints do not apply. It has more derivations of: {text}"));
        }
        remarks.push(match comparison.sampled.sentences {
            0 => "No longer sentence was found to sample.".to_owned(),
            number => format!(
                "Beyond that, {} of up to {} agree, aimed at the changed rules and at those out of reach.",
                count(number, "sampled sentence"),
                self.unit(comparison.sampled.longest)
            ),
        });
        remarks
    }
}
