//! The grammars of a key, each in every way in which it may be meant.

use std::collections::BTreeSet;

use super::overlay::{self, Overlay};
use super::symbols::{Cited, Grammar};
use super::terminal_hints::TerminalHints;
use super::{assemble, derivation_steps, implied};
use crate::base::limits::Limits;
use crate::key::claim::outline::context::Context;
use crate::key::claim::outline::part::{Body, Group, Part};
use crate::key::claim::outline::rule_block::RuleBlock;
use crate::key::options::Options;
use crate::key::verdict::AssembledGrammar;

/// How many grammars further up a claim or a quoted rule may be from.
pub const REACH: usize = 8;

pub struct Entry {
    pub block: RuleBlock,
    /// The line of the grammar whose other rules it keeps.
    pub laid_over: Option<usize>,
    /// Whether it only defines what the entry before had left undefined.
    pub completes: bool,
    /// Whether the key does not state it, and only its claims spell it out.
    pub is_implied: bool,
    /// Its readings among the grammars, the likelier first.
    pub readings: Result<Vec<usize>, String>,
}

/// A part of the key, now that its grammars are read.
pub enum Step {
    /// The next entry of the catalog.
    Grammar,
    /// Some rules of an entry, and the first and last line that they take.
    Quotation(usize, [usize; 2]),
    Claims(Box<Group>),
}

pub struct Catalog {
    pub entries: Vec<Entry>,
    pub grammars: Vec<Grammar>,
    /// The grammar of `--grammar`.
    pub given: Option<usize>,
    limits: Limits,
}

impl Catalog {
    pub fn new(parts: &[Part], options: &Options) -> (Self, Vec<Step>) {
        let given = options.grammar.iter().map(|tables| Grammar::new(None, tables.clone(), None));
        let grammars: Vec<_> = given.collect();
        let given = grammars.first().map(|_| 0);
        let mut catalog = Self { entries: Vec::new(), grammars, given, limits: options.limits };
        let mut steps = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            match part {
                Part::Grammar(block) => steps.extend(catalog.add(block, &parts[at + 1..])),
                Part::Claims(group) => {
                    steps.extend(catalog.add_implied(group, &parts[at..]));
                    push_group(group, &mut steps);
                }
            }
        }
        (catalog, steps)
    }

    pub fn readings(&self, entry: usize) -> Result<Vec<&Grammar>, String> {
        let Entry { readings, block, .. } = &self.entries[entry];
        let readings = readings.as_ref().map_err(|reason| {
            format!("the grammar at line {} could not be read: {reason}", block.line)
        })?;
        Ok(readings.iter().map(|&at| &self.grammars[at]).collect())
    }

    /// The likeliest reading of an entry.
    pub fn grammar(&self, entry: usize) -> Option<&Grammar> {
        Some(&self.grammars[self.entries.get(entry)?.readings.as_ref().ok()?[0]])
    }

    /// A grammar and its rewrites have the same terminals.
    pub fn alphabet(&self, entry: usize) -> BTreeSet<&str> {
        self.grammar(entry).map(Grammar::alphabet).unwrap_or_default()
    }

    /// The entries that a part below them all may refer to, the nearest first.
    fn recent(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        (0..self.entries.len()).rev().take(REACH)
    }

    fn add(&mut self, block: &RuleBlock, below: &[Part]) -> Option<Step> {
        let is_quoted = |&entry: &usize| overlay::is_quotation(block, &self.entries[entry].block);
        let last = self.recent().next();
        let quoted = last.filter(is_quoted).or_else(|| {
            // The first step of a rewrite may be the same in two exercises.
            self.recent().filter(|_| !block.announced.is_rewrite()).find(is_quoted)
        });
        if let Some(entry) = quoted {
            return Some(Step::Quotation(entry, [block.line, block.end_line]));
        }
        let above = last.and_then(|last| self.grammar(last));
        let mut recent = self.recent().take(3).filter_map(|entry| self.grammar(entry));
        if let Some(lines) =
            recent.find_map(|grammar| derivation_steps::as_derivation(block, grammar))
        {
            let (body, context) = (Body::Derivation(lines), Context::default());
            return Some(Step::Claims(Box::new(Group { line: block.line, body, context })));
        }
        let hints = TerminalHints::new(block, below);
        let read = |block: &RuleBlock| assemble::grammars(block, &hints, self.limits);
        let mut readings = read(block);
        if let (Ok(own), Some(Ok(last))) =
            (&mut readings, overlay::rewritten(block).as_ref().map(read))
        {
            own.extend(last);
        }
        let alone = readings.as_ref().ok().map(|readings| &readings[0]);
        if block.inline && alone.is_none_or(|grammar| grammar.doubt.is_some()) {
            return None;
        }
        let old = last.map(|last| &self.entries[last].block);
        let overlay = old.and_then(|old| {
            overlay::overlay(block, alone.map(Grammar::cfg), old, above.map(Grammar::cfg))
        });
        let mut entry = Entry::new(block);
        if let (Some(Overlay { whole, stands_alone, completes }), Ok(own)) =
            (overlay, &mut readings)
            && let Ok(laid) = read(&whole)
        {
            if stands_alone {
                own.extend(laid);
            } else {
                // Rules that lack a part of themselves are no grammar to hold a claim to.
                *own = laid;
                entry =
                    Entry { block: whole, laid_over: old.map(|old| old.line), completes, ..entry };
            }
        }
        Some(self.push(entry, readings))
    }

    fn push(&mut self, mut entry: Entry, readings: Result<Vec<Grammar>, String>) -> Step {
        let first = self.grammars.len();
        entry.readings = readings.map(|readings| {
            self.grammars.extend(readings);
            (first..self.grammars.len()).collect()
        });
        self.entries.push(entry);
        Step::Grammar
    }

    /// Adds the grammar that a group spells out, if that is whole and is like none of the key's.
    fn add_implied(&mut self, group: &Group, from_here: &[Part]) -> Option<Step> {
        let block = implied::spelled_out(group)?;
        let known = self.recent().filter_map(|entry| self.readings(entry).ok()).flatten();
        let known: Vec<_> = known.chain(self.given.map(|at| &self.grammars[at])).collect();
        let has_most_rules = |grammar: &&Grammar| {
            let rules = block.alternatives.iter();
            let cited =
                rules.map(|rule| grammar.cited(grammar.nonterminal(&rule.head), &rule.body));
            cited.filter(|cited| !matches!(cited, Cited::Foreign(_))).count() * 3
                >= block.alternatives.len() * 2
        };
        if known.iter().any(has_most_rules) {
            return None;
        }
        let mut readings =
            assemble::grammars(&block, &TerminalHints::new(&block, from_here), self.limits).ok()?;
        let (cfg, alphabet) = (readings[0].cfg(), readings[0].alphabet());
        let useful = cfg.useful();
        let is_whole =
            readings[0].doubt.is_none() && cfg.nonterminals().all(|symbol| useful[symbol]);
        // Under a grammar with the same terminals, the claims may be badly wrong about that one.
        let is_below_its_like =
            known.first().is_some_and(|above| !above.is_implied && above.alphabet() == alphabet);
        if !is_whole || is_below_its_like {
            return None;
        }
        for grammar in &mut readings {
            grammar.is_implied = true;
            if matches!(group.body, Body::Trace(_)) {
                grammar.doubt = Some("has only the rules that a trace uses".to_owned());
            }
        }
        Some(self.push(Entry { is_implied: true, ..Entry::new(&block) }, Ok(readings)))
    }

    /// Each grammar in its likeliest reading.
    pub fn assembled(&self) -> Vec<AssembledGrammar> {
        let assembled = |entry: &Entry| {
            let grammar = entry.readings.as_ref().map(|readings| &self.grammars[readings[0]]);
            let rules = |grammar: &Grammar| {
                grammar.cfg().rules().map(|(id, _)| grammar.cfg().show_rule(id)).collect()
            };
            AssembledGrammar {
                line: entry.block.line,
                end_line: entry.block.end_line,
                rules: grammar.map(rules).map_err(String::clone),
                laid_over: entry.laid_over,
                doubt: grammar.ok().and_then(|grammar| grammar.doubt.clone()),
            }
        };
        self.entries.iter().map(assembled).collect()
    }
}

impl Entry {
    fn new(block: &RuleBlock) -> Self {
        let readings = Ok(Vec::new());
        Self {
            block: block.clone(),
            laid_over: None,
            completes: false,
            is_implied: false,
            readings,
        }
    }
}

/// Adds a group. Sets that only quoted rules stand between are one group.
fn push_group(group: &Group, steps: &mut Vec<Step>) {
    let is_aside = |step: &&mut Step| match step {
        Step::Quotation(..) => true,
        Step::Claims(other) => matches!(other.body, Body::Derivation(_) | Body::Prose(_)),
        Step::Grammar => false,
    };
    if let Body::Sets(more) = &group.body
        && let Some(Step::Claims(above)) =
            steps.iter_mut().rev().take(100).find(|step| !is_aside(step))
        && (above.context.passage, &above.context.named)
            == (group.context.passage, &group.context.named)
        && let Body::Sets(all) = &mut above.body
    {
        all.extend(more.iter().cloned());
    } else {
        steps.push(Step::Claims(Box::new(group.clone())));
    }
}
