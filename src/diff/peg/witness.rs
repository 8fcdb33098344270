//! From the texts on which two sides differ to one shrunk witness for each rule that is to blame.

use std::collections::{BTreeMap, BTreeSet};

use super::judges::Judges;
use crate::base::source::Span;
use crate::base::wording::printable;
use crate::diff::comparison::Comparison;
use crate::diff::outcome::{Cause, Doubt, Grammars, Regrouping, Spelled, Witness};
use crate::diff::side::{Both, Side};
use crate::generate::Texts;
use crate::grammar::{Cfg, Node, Nonterminal, Role, RuleId};
use crate::shrink::shrink_bytes;

/// For each side, so many rules are blamed, and the text of each is shrunk in so many runs.
const MOST_CHANGES: usize = 20;
const MOST_RUNS: usize = 2000;

/// A written rule, with its white space taken out.
#[derive(PartialEq)]
struct Definition {
    /// From its name to its first alternative. For pest that holds its modifier.
    heading: String,
    alternatives: Vec<String>,
}

struct Blamer {
    definitions: Both<BTreeMap<String, (Nonterminal, Definition)>>,
    /// The names whose definitions differ, or that only one side has.
    changed: BTreeSet<String>,
}

/// `shortest` is, for each side, a length below which it is known to have no text of its own.
pub fn report(
    judges: &mut Judges,
    generators: &mut Both<Option<Texts>>,
    shortest: Both<usize>,
    comparison: &mut Comparison,
) {
    let blamer = Blamer::new(judges);
    for side in Side::BOTH {
        let mut texts = std::mem::take(&mut judges.only_in[side]);
        texts.sort_by_key(|text| text.chars().count());
        let mut blamed = Vec::new();
        for mut text in texts {
            let name = blamer.rule_to_blame(judges, side, &text);
            if blamed.len() == MOST_CHANGES || blamed.contains(&name) {
                continue;
            }
            if let Some(generator) = &mut generators[side] {
                let shrunk = shrink_bytes(text.as_bytes(), generator, MOST_RUNS, |candidate| {
                    let candidate = std::str::from_utf8(candidate).ok()?;
                    let separates = judges.separates(side, candidate);
                    Some(separates && blamer.rule_to_blame(judges, side, candidate) == name)
                });
                text = String::from_utf8(shrunk).unwrap_or(text);
            }
            let is_shortest = text.chars().count() <= shortest[side];
            comparison.add(Witness {
                shortest: is_shortest,
                ..blamer.witness(judges, side, text, &name)
            });
            blamed.push(name);
        }
        if let Some(text) = &judges.unsure[side] {
            let other = side.other().name();
            let what = format!(
                "the {other} grammar has no verdict on {text:?}, which the {} accepts",
                side.name()
            );
            comparison.doubts.push(Doubt::of(side, what));
        }
    }
    comparison.sampled = judges.sampled;
    comparison.regrouping = judges.regrouped.take().and_then(|text| regrouping(judges, text));
}

fn grammars(judges: &Judges) -> Grammars {
    Grammars { cfgs: Both::each(|side| judges.cfg(side).clone()), start: None }
}

fn spelled(judges: &mut Judges, side: Side, text: String) -> Spelled {
    Spelled { tokens: judges.oracles[side].lexer.lex(&text).tokens, text, has_names: false }
}

fn regrouping(judges: &mut Judges, text: String) -> Option<Regrouping> {
    let trees = Both::try_each(|side| judges.tree(side, &text))?;
    let groups = Both::each(|side| judges.groups(side, &trees[side]));
    let pairs = groups.old.iter().zip(&groups.new);
    let alike = pairs.take_while(|(old, new)| (&old.0, &old.1) == (&new.0, &new.1)).count();
    let rules = Both::try_each(|side| Some(groups[side].get(alike).or(groups[side].last())?.2))?;
    Some(Regrouping {
        grammars: grammars(judges),
        sentence: spelled(judges, Side::Old, text),
        trees,
        rules,
    })
}

fn definitions(cfg: &Cfg) -> BTreeMap<String, (Nonterminal, Definition)> {
    let bare = |text: &str| text.split_whitespace().collect::<String>();
    let mut definitions = BTreeMap::new();
    for head in cfg.nonterminals().filter(|&head| cfg[head].role == Role::Written) {
        let spans: Vec<&Span> =
            cfg.alternatives(head).iter().filter_map(|&it| cfg[it].span.as_ref()).collect();
        let alternatives =
            spans.iter().map(|span| bare(&span.source().text()[span.range()])).collect();
        let heading = cfg[head].span.as_ref().zip(spans.first()).and_then(|(name, first)| {
            name.source().text().get(name.range().end..first.range().start)
        });
        let heading = bare(heading.unwrap_or("")).split('{').take(1).collect();
        definitions.insert(cfg[head].name.clone(), (head, Definition { heading, alternatives }));
    }
    definitions
}

fn owner(cfg: &Cfg, rule: RuleId) -> &str {
    let head = cfg[rule].head;
    &cfg[if let Role::Helper(owner) = cfg[head].role { owner } else { head }].name
}

/// The byte at which a side rejects a text.
fn stop(judges: &mut Judges, side: Side, text: &str) -> usize {
    let lexed = judges.oracles[side].lexer.lex(text);
    let token = judges.oracles[side].first_error(text, &lexed.tokens);
    lexed.ranges.get(token).map(|range| range.start).or(lexed.error).unwrap_or(text.len())
}

impl Blamer {
    fn new(judges: &Judges) -> Self {
        let definitions = Both::each(|side| definitions(judges.cfg(side)));
        let of = |side: Side, name: &str| definitions[side].get(name).map(|(_, own)| own);
        let names = definitions.old.keys().chain(definitions.new.keys());
        let changed =
            names.filter(|name| of(Side::Old, name) != of(Side::New, name)).cloned().collect();
        Self { definitions, changed }
    }

    fn definition(&self, side: Side, name: &str) -> Option<&Definition> {
        self.definitions[side].get(name).map(|(_, definition)| definition)
    }

    /// The changed rule of a text's tree that is nearest to where the other side stops. If the tree
    /// has none, the change lies in a lookahead or in an alternative that this side passes over.
    fn rule_to_blame(&self, judges: &mut Judges, side: Side, text: &str) -> String {
        let (cfg, stop) = (judges.cfg(side).clone(), stop(judges, side.other(), text));
        let nodes = judges.tree(side, text).unwrap_or_default().nodes(&cfg);
        let ranges = judges.oracles[side].lexer.lex(text).ranges;
        let stop = ranges.partition_point(|range| range.end <= stop);
        let distance = |node: &&Node| {
            let outside =
                node.tokens.start.saturating_sub(stop) + stop.saturating_sub(node.tokens.end);
            (outside, node.tokens.is_empty(), node.tokens.len())
        };
        let changed =
            nodes.iter().rev().filter(|node| self.changed.contains(owner(&cfg, node.rule)));
        if let Some(node) = changed.min_by_key(distance) {
            return owner(&cfg, node.rule).to_owned();
        }
        self.changed.first().unwrap_or(&cfg[cfg.start()].name).clone()
    }

    /// The alternatives of a rule that only this side has, or else the first that has moved.
    fn changed_alternatives(&self, cfg: &Cfg, side: Side, name: &str) -> Vec<RuleId> {
        let Some((head, own)) = self.definitions[side].get(name) else { return Vec::new() };
        let others =
            self.definition(side.other(), name).map_or(&[][..], |other| &other.alternatives);
        let rules = || cfg.alternatives(*head).iter().copied().zip(&own.alternatives);
        let added: Vec<_> =
            rules().filter(|(_, text)| !others.contains(text)).map(|(rule, _)| rule).collect();
        let is_reordered = added.is_empty() && others.len() == own.alternatives.len();
        let moved =
            rules().zip(others).find(|((_, text), other)| text != other).map(|((rule, _), _)| rule);
        if is_reordered { Vec::from_iter(moved) } else { added }
    }

    fn witness(&self, judges: &mut Judges, side: Side, text: String, name: &str) -> Witness {
        let stop = stop(judges, side.other(), &text);
        let refusal = match text[stop..].chars().next().map(String::from) {
            Some(c) => format!(
                "it stops at character {}, `{}`",
                text[..stop].chars().count() + 1,
                printable(&c)
            ),
            None => "it needs more at the end".to_owned(),
        };
        let rules = Both::each(|side| self.changed_alternatives(judges.cfg(side), side, name));
        // Where no alternative has changed, the line of the rule's name shows its modifier.
        let heading = |side: Side| {
            let (head, _) =
                self.definitions[side].get(name).filter(|_| rules.all(Vec::is_empty))?;
            judges.cfg(side)[*head].span.clone()
        };
        Witness {
            grammars: grammars(judges),
            only_in: side,
            cause: Cause::Rules,
            lexer_rules: Both::each(|side| Vec::from_iter(heading(side))),
            derivation: judges.tree(side, &text).unwrap_or_default(),
            sentence: spelled(judges, side, text),
            shortest: false,
            rules,
            refusal,
            condition: None,
        }
    }
}
