//! Near misses aimed at each rule in turn, in its shortest context (after Raselimo, Taljaard and
//! Fischer, "Breaking Parsers", 2019).
//!
//! A lenient parser lets in one slip in one construct, and a random slip seldom hits that. So each
//! rule is written out twice, bare and with its optional parts, and each part is in turn dropped,
//! doubled, swapped, or replaced by something that is its alternative elsewhere.

use std::ops::Range;

use indexmap::IndexSet;

use super::derive::{Generator, Sentence};
use super::plan::Plan;
use super::text::Texts;
use crate::base::choices::{Choices, Rng};
use crate::base::id::IdVec;
use crate::grammar::{Derivation, Nonterminal, RuleId, Symbol, Terminal};

/// A rule is left out if its shortest sentence has this many tokens more than the shortest of all.
const MOST_EXTRA_TOKENS: usize = 60;
/// So many parts in a row are doubled together, as an operator and its operand are.
const LONGEST_DOUBLED: usize = 2;
const MOST_STAND_INS: usize = 4;
/// A chain of unit rules is followed through at most so many nonterminals.
const MOST_IN_CHAIN: usize = 100;
/// The spare tokens with which an optional part is drawn, until it is not empty.
const SPARES: [usize; 16] = [1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 6, 8, 12, 20];

/// One symbol of a rule, and the tokens that it takes in a sentence.
struct Part {
    symbol: Symbol,
    tokens: Range<usize>,
}

/// Strings of tokens, most of them no sentences. The seed gives the order of the rules.
pub struct Mutants {
    generator: Generator,
    rng: Rng,
    rules: Vec<RuleId>,
    /// The nonterminals that `%prefer` spells. Tokens cannot say how, so no mutant holds one.
    is_preferred: IdVec<Nonterminal, bool>,
    /// For each nonterminal, the heads of the rules that can be just it.
    unit_parents: IdVec<Nonterminal, Vec<Nonterminal>>,
    /// The sentence at hand, and the edits of it that are still to come.
    sentence: Vec<Terminal>,
    edits: Vec<(Range<usize>, Vec<Terminal>)>,
    /// The rule that has been written out with its optional parts, and not yet bare.
    still_bare: Option<RuleId>,
}

impl Mutants {
    pub fn new(texts: &Texts, mut rng: Rng) -> Self {
        let plan = texts.plan().clone();
        let most = texts.most.min(plan.shortest_length() + MOST_EXTRA_TOKENS);
        let mut rules = plan.rules.clone();
        // What can be done to a rule of one symbol is done to the rules that use it.
        rules.retain(|&rule| plan.least_with(rule) <= most && plan.cfg[rule].body.len() > 1);
        rules.sort_by_cached_key(|_| rng.word());
        let mut unit_parents = IdVec::filled(Vec::new(), plan.cfg.nonterminal_count());
        for &rule in &plan.rules {
            for child in units(&plan, rule) {
                unit_parents[child].push(plan.cfg[rule].head);
            }
        }
        Self {
            is_preferred: plan.cfg.nonterminals().map(|head| texts.is_preferred(head)).collect(),
            generator: Generator::new(plan),
            rng,
            rules,
            unit_parents,
            sentence: Vec::new(),
            edits: Vec::new(),
            still_bare: None,
        }
    }

    /// Makes the shortest sentence with a rule the one at hand, and gives its parts that are not empty.
    fn write_out(&mut self, rule: RuleId, with_optional_parts: bool) -> Option<Vec<Part>> {
        let plan = self.generator.plan.clone();
        let path = plan.contexts.path(&plan.cfg, plan.cfg[rule].head);
        if self.holds_preferred(path.iter().map(|place| place.rule).chain([rule])) {
            return None;
        }
        let (mut tokens, mut parts) = (Vec::new(), Vec::new());
        for place in &path {
            tokens.extend(self.shortest(&plan.cfg[place.rule].body[..place.position])?);
        }
        for &symbol in &plan.cfg[rule].body {
            let start = tokens.len();
            tokens.extend(self.shortest(&[symbol])?);
            if let Symbol::N(head) = symbol
                && with_optional_parts
                && tokens.len() == start
            {
                tokens.extend(self.short_and_not_empty(head).unwrap_or_default());
            }
            if tokens.len() > start {
                parts.push(Part { symbol, tokens: start..tokens.len() });
            }
        }
        for place in path.iter().rev() {
            tokens.extend(self.shortest(&plan.cfg[place.rule].body[place.position + 1..])?);
        }
        self.sentence = tokens;
        Some(parts)
    }

    /// The shortest yield of some symbols, unless it holds a preferred nonterminal.
    fn shortest(&self, symbols: &[Symbol]) -> Option<Vec<Terminal>> {
        let (plan, mut tokens) = (&*self.generator.plan, Vec::new());
        for &symbol in symbols {
            match symbol {
                Symbol::T(token) => tokens.push(token),
                Symbol::N(head) => {
                    let mut derivation = Derivation::default();
                    plan.smallest.derive(&plan.cfg, head, &mut derivation);
                    if self.holds_preferred(derivation.iter().copied()) {
                        return None;
                    }
                    tokens.extend(derivation.tokens(&plan.cfg));
                }
            }
        }
        Some(tokens)
    }

    fn short_and_not_empty(&mut self, head: Nonterminal) -> Option<Vec<Terminal>> {
        let mut part = Sentence::default();
        for spare in SPARES {
            self.generator.sized(head, spare, &mut self.rng, &mut part);
            if !part.tokens.is_empty() && !self.holds_preferred(part.derivation.iter().copied()) {
                return Some(part.tokens);
            }
        }
        None
    }

    fn holds_preferred(&self, mut rules: impl Iterator<Item = RuleId>) -> bool {
        rules.any(|rule| self.is_preferred[self.generator.plan.cfg[rule].head])
    }

    fn plan_edits(&mut self, parts: &[Part]) {
        for (at, part) in parts.iter().enumerate() {
            let own = part.tokens.clone();
            self.edits.push((own.clone(), Vec::new()));
            for last in parts[at..].iter().take(LONGEST_DOUBLED) {
                let doubled = self.sentence[own.start..last.tokens.end].to_vec();
                self.edits.push((own.start..own.start, doubled));
            }
            if let Some(next) = parts.get(at + 1) {
                let swapped = [&self.sentence[next.tokens.clone()], &self.sentence[own.clone()]];
                self.edits.push((own.start..next.tokens.end, swapped.concat()));
            }
            if let Symbol::N(head) = part.symbol {
                for stand_in in self.stand_ins(head) {
                    self.edits.push((own.clone(), stand_in));
                }
            }
        }
    }

    /// What a parser takes in the place of a nonterminal if it calls a more general function there:
    /// the shortest such yield, and a few others.
    fn stand_ins(&mut self, head: Nonterminal) -> Vec<Vec<Terminal>> {
        let plan = &*self.generator.plan;
        let own = unit_descendants(plan, [head]);
        let parents = own.iter().flat_map(|&member| &self.unit_parents[member]).copied();
        let wider = unit_descendants(plan, parents.filter(|parent| !own.contains(parent)));
        let mut yields = Vec::new();
        for choice in wider.difference(&own).flat_map(|&other| &plan.choices[other]) {
            let is_short = plan.smallest.of_rule(choice.rule).tokens as usize <= MOST_EXTRA_TOKENS;
            if is_short && !self.holds_preferred([choice.rule].into_iter()) {
                yields.extend(self.shortest(&plan.cfg[choice.rule].body));
            }
        }
        yields.retain(|tokens| !tokens.is_empty());
        yields.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        yields.dedup();
        while yields.len() > MOST_STAND_INS {
            yields.swap_remove(1 + self.rng.below(yields.len() - 1));
        }
        yields
    }
}

impl Iterator for Mutants {
    type Item = Vec<Terminal>;

    fn next(&mut self) -> Option<Vec<Terminal>> {
        loop {
            if let Some((range, new)) = self.edits.pop() {
                let (before, after) = (&self.sentence[..range.start], &self.sentence[range.end..]);
                return Some([before, &new, after].concat());
            }
            let parts = match self.still_bare.take() {
                Some(rule) => self.write_out(rule, false),
                None => {
                    let rule = self.rules.pop()?;
                    self.still_bare = Some(rule);
                    self.write_out(rule, true)
                }
            };
            self.plan_edits(&parts.unwrap_or_default());
        }
    }
}

/// The nonterminals of a rule beside which all else can be empty.
fn units(plan: &Plan, rule: RuleId) -> impl Iterator<Item = Nonterminal> {
    let least = plan.smallest.of_rule(rule).tokens as usize;
    plan.cfg[rule].nonterminals().filter(move |&child| plan.least(child) == least)
}

/// Some nonterminals, and those that they can be just one of.
fn unit_descendants(
    plan: &Plan,
    heads: impl IntoIterator<Item = Nonterminal>,
) -> IndexSet<Nonterminal> {
    let mut found: IndexSet<_> = heads.into_iter().take(MOST_IN_CHAIN).collect();
    let mut done = 0;
    while done < found.len() && found.len() < MOST_IN_CHAIN {
        for choice in &plan.choices[found[done]] {
            found.extend(units(plan, choice.rule));
        }
        done += 1;
    }
    found
}
